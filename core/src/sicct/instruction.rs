//! The instructions of both modes (SICCT 5.5.6, 5.5.7; gemSpec_KT 3.7.2).

/// The command set that a terminal speaks.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Mode {
    /// Class 80.
    #[default]
    Sicct,
    /// The basic command set of older terminals, class 20.
    Bcs,
}

pub(super) const SICCT_CLASS: u8 = 0x80;
pub(super) const BCS_CLASS: u8 = 0x20;
pub(super) const HEALTH_CLASS: u8 = 0x81;

const SICCT: Option<u8> = Some(SICCT_CLASS);
const BCS: Option<u8> = Some(BCS_CLASS);
const HEALTH: Option<u8> = Some(HEALTH_CLASS);

macro_rules! instructions {
    ($($variant:ident = $code:literal, $sicct:expr, $bcs:expr, $name:literal, $title:literal;)*) => {
        /// What a command to the terminal does.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        #[non_exhaustive]
        pub enum Instruction {
            $(#[doc = concat!("`", stringify!($code), "`: ", $title, ".")] $variant,)*
        }

        impl Instruction {
            /// Every instruction.
            pub const ALL: &[Self] = &[$(Self::$variant),*];

            /// INS.
            pub const fn code(self) -> u8 {
                match self { $(Self::$variant => $code,)* }
            }

            /// CLA, if the mode has this instruction.
            pub const fn class(self, mode: Mode) -> Option<u8> {
                match (self, mode) {
                    $((Self::$variant, Mode::Sicct) => $sicct, (Self::$variant, Mode::Bcs) => $bcs,)*
                }
            }

            /// The stable name, such as `request_icc`.
            pub const fn name(self) -> &'static str {
                match self { $(Self::$variant => $name,)* }
            }

            /// The standard's name, such as `REQUEST ICC`.
            pub const fn title(self) -> &'static str {
                match self { $(Self::$variant => $title,)* }
            }
        }
    };
}

instructions! {
    B1Reset = 0x10, None, BCS, "b1_reset", "RESET";
    Reset = 0x11, SICCT, BCS, "reset", "RESET CT / ICC";
    RequestIcc = 0x12, SICCT, BCS, "request_icc", "REQUEST ICC";
    GetStatus = 0x13, SICCT, BCS, "get_status", "GET STATUS";
    B1Deactivate = 0x14, None, BCS, "b1_deactivate", "DEACTIVATE";
    EjectIcc = 0x15, SICCT, BCS, "eject_icc", "EJECT ICC";
    Input = 0x16, SICCT, BCS, "input", "INPUT";
    Output = 0x17, SICCT, BCS, "output", "OUTPUT";
    PerformVerification = 0x18, SICCT, BCS, "perform_verification", "PERFORM VERIFICATION";
    ModifyVerificationData = 0x19, SICCT, BCS, "modify_verification_data", "MODIFY VERIFICATION DATA";
    SelectMode = 0x20, SICCT, SICCT, "select_mode", "SELECT CT MODE";
    ComfortAuthentication = 0x21, SICCT, None, "comfort_authentication", "COMFORT AUTHENTICATION";
    ComfortEnroll = 0x22, SICCT, None, "comfort_enroll", "COMFORT ENROLL";
    SetStatus = 0x23, SICCT, None, "set_status", "SET STATUS";
    DownloadInit = 0x24, SICCT, None, "download_init", "DOWNLOAD INIT";
    DownloadData = 0x25, SICCT, None, "download_data", "DOWNLOAD DATA";
    DownloadFinish = 0x26, SICCT, None, "download_finish", "DOWNLOAD FINISH";
    Control = 0x27, SICCT, None, "control", "CONTROL COMMAND";
    InitSession = 0x28, SICCT, None, "init_session", "INIT CT SESSION";
    CloseSession = 0x29, SICCT, None, "close_session", "CLOSE CT SESSION";
    Pair = 0xAA, HEALTH, None, "pair", "EHEALTH TERMINAL AUTHENTICATE";
}

impl Instruction {
    pub(super) fn in_mode(mode: Mode, class: u8, code: u8) -> Option<Self> {
        Self::ALL.iter().copied().find(|one| one.code() == code && one.class(mode) == Some(class))
    }

    /// The instruction of an APDU to the terminal, and the mode that its class stands for.
    pub(super) fn of_apdu(apdu: &[u8]) -> Option<(Mode, Self)> {
        let &[class, code] = apdu.first_chunk()?;
        let mode = if class == BCS_CLASS { Mode::Bcs } else { Mode::Sicct };
        Some((mode, Self::in_mode(mode, class, code)?))
    }
}
