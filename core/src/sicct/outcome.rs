//! What a status word means, which depends on the command (SICCT 5.4.1, 5.8.6 to 5.25.6).

use super::Instruction;
use crate::iso7816::Status;
use crate::report::{Language, Phrase};

macro_rules! outcomes {
    ($($variant:ident = $word:literal $(for [$($only:ident)+])?, $english:literal $german:literal;)*) => {
        /// A status word of the terminal, in the light of its command.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        #[non_exhaustive]
        pub enum Outcome {
            $(#[doc = concat!("`", stringify!($word), "`: ", $english, ".")] $variant,)*
            /// Any other word. After a PIN entry it is the card's.
            Other(Status),
        }

        impl Outcome {
            /// Without an instruction, only the general meanings apply.
            pub fn of(instruction: Option<Instruction>, status: Status) -> Self {
                match status.word() {
                    $($word $(if matches!(instruction, Some($(Instruction::$only)|+)))? => Self::$variant,)*
                    _ => Self::Other(status),
                }
            }

            /// The status word.
            pub fn status(self) -> Status {
                match self {
                    $(Self::$variant => Status::new($word),)*
                    Self::Other(status) => status,
                }
            }

            pub(super) fn phrase(self) -> Phrase {
                match self {
                    $(Self::$variant => Phrase($english, $german),)*
                    Self::Other(_) => Phrase("not a status of the terminal", "kein Status des Terminals"),
                }
            }
        }
    };
}

// A word's meanings for single commands come before its general one.
outcomes! {
    Queued = 0x9000 for [Control], "the command was queued" "das Kommando war in der Warteschlange";
    AtStage1 = 0x9001 for [Control], "the command was at stage 1" "das Kommando war in Phase 1";
    AtStage2 = 0x9002 for [Control], "the command was at stage 2" "das Kommando war in Phase 2";
    AtStage3 = 0x9003 for [Control], "the command was at stage 3" "das Kommando war in Phase 3";
    Aborted = 0x900F for [Control], "the command was aborted" "das Kommando wurde abgebrochen";
    AtUnknownStage = 0x90FF for [Control], "the command's stage is not known" "die Phase des Kommandos ist unbekannt";
    NoSuchCommand = 0x6200 for [Control], "no such command is running" "ein solches Kommando läuft nicht";
    GoesOnAtStage1 = 0x6401 for [Control], "the command goes on at stage 1" "das Kommando läuft in Phase 1 weiter";
    GoesOnAtStage2 = 0x6402 for [Control], "the command goes on at stage 2" "das Kommando läuft in Phase 2 weiter";
    GoesOnAtStage3 = 0x6403 for [Control], "the command goes on at stage 3" "das Kommando läuft in Phase 3 weiter";
    ProcessorCard = 0x9001 for [Reset B1Reset RequestIcc], "a processor card is active" "eine Prozessorkarte ist aktiv";
    NoCardInTime = 0x6200 for [RequestIcc], "no card was presented in time" "es wurde nicht rechtzeitig eine Karte gesteckt";
    AlreadyActive = 0x6201 for [RequestIcc], "the card was active already" "die Karte war schon aktiv";
    ResetFailed = 0x6400 for [Reset B1Reset RequestIcc], "the reset failed" "der Reset ist fehlgeschlagen";
    CardRemoved = 0x9001 for [EjectIcc B1Deactivate], "the card was removed" "die Karte wurde entnommen";
    CardNotRemoved = 0x6200 for [EjectIcc B1Deactivate], "the card is deactivated, but still in" "die Karte ist deaktiviert, steckt aber noch";
    ModeAlreadySet = 0x6200 for [SelectMode], "that mode is set already" "dieser Modus ist schon gesetzt";
    DownloadRunning = 0x6200 for [DownloadInit], "a download is running already" "ein Download läuft schon";
    WrongLogin = 0x6400 for [InitSession CloseSession], "wrong user or password" "Benutzer oder Passwort falsch";
    WrongSession = 0x6403 for [InitSession CloseSession], "wrong password or session ID" "Passwort oder Sitzungskennung falsch";
    NoInput = 0x6400 for [Input PerformVerification ModifyVerificationData ComfortAuthentication ComfortEnroll], "no complete input in time" "keine vollständige Eingabe in der Frist";
    InputsDiffer = 0x6402 for [ModifyVerificationData ComfortEnroll], "the two entries differ" "die beiden Eingaben sind verschieden";
    NotRecognised = 0x6300 for [ComfortAuthentication], "the entry is not the enrolled one" "die Eingabe ist nicht die angelernte";
    NotPaired = 0x6400 for [Pair], "not confirmed in time, or a wrong proof" "nicht rechtzeitig bestätigt oder falscher Nachweis";
    NoClientKey = 0x6901 for [Pair], "pairing needs a client certificate" "das Pairing braucht ein Client-Zertifikat";
    Done = 0x9000, "done" "erledigt";
    FewerBytes = 0x6282, "done, with fewer bytes than expected" "erledigt, mit weniger Bytes als erwartet";
    Failed = 0x6400, "the command failed" "das Kommando ist fehlgeschlagen";
    Cancelled = 0x6401, "the cancel key was pressed" "die Abbruchtaste wurde gedrückt";
    OutputFailed = 0x6410, "the unit cannot process the output" "die Einheit kann die Ausgabe nicht verarbeiten";
    NoCard = 0x64A1, "no card is present" "es steckt keine Karte";
    CardNotActive = 0x64A2, "the card is not activated" "die Karte ist nicht aktiviert";
    MemoryFailure = 0x6501, "the memory is full or faulty" "der Speicher ist voll oder defekt";
    WrongLc = 0x6700, "wrong length of the data" "falsche Länge der Daten";
    NotAllowed = 0x6900, "not allowed in this session or state" "in dieser Sitzung oder diesem Zustand nicht erlaubt";
    UnknownClient = 0x6901, "this client is not accepted; it may need pairing, with a client certificate" "dieser Client ist nicht zugelassen; er braucht womöglich ein Pairing mit einem Client-Zertifikat";
    NoTimer = 0x6930, "waiting times are not supported" "Wartezeiten werden nicht unterstützt";
    NoDisplay = 0x6940, "there is no display" "es gibt keine Anzeige";
    Busy = 0x6941, "the unit is busy" "die Einheit ist belegt";
    UnsupportedCharacterSet = 0x6942, "the display lacks that character set" "der Anzeige fehlt dieser Zeichensatz";
    WrongParameters = 0x6A00, "no such unit, or a wrong P1 or P2" "diese Einheit gibt es nicht, oder P1 oder P2 ist falsch";
    InvalidObject = 0x6A80, "a data object is invalid" "ein Datenobjekt ist unzulässig";
    MissingObject = 0x6A88, "a data object is missing" "ein Datenobjekt fehlt";
    TooManyObjects = 0x6A89, "too many data objects of one type" "zu viele Datenobjekte eines Typs";
    WrongLe = 0x6C00, "wrong expected length" "falsche erwartete Länge";
    UnknownInstruction = 0x6D00, "unknown instruction" "unbekannte Instruktion";
    UnknownClass = 0x6E00, "unknown class" "unbekannte Klasse";
    CardUnreachable = 0x6F00, "communication with the card or terminal failed" "die Kommunikation mit Karte oder Terminal ist gestört";
}

impl Outcome {
    /// Whether the command did its work, or found it done.
    pub fn is_success(self) -> bool {
        use Outcome::{AlreadyActive, CardNotRemoved, FewerBytes, ModeAlreadySet};
        self.status().word() >> 8 == 0x90
            || matches!(self, AlreadyActive | CardNotRemoved | FewerBytes | ModeAlreadySet)
    }

    /// A few words.
    pub fn meaning(self, language: Language) -> &'static str {
        self.phrase().get(language)
    }
}
