//! A TIM's status words (TIM table 4-1).

use alloc::format;
use alloc::string::String;
use core::fmt;

use super::error_messages::REFUSED;
use crate::iso7816::Status;
use crate::report::wording::say;
use crate::report::{Language, Problem, ProblemKind};

macro_rules! refusals {
    ($($variant:ident = $word:literal, $code:literal, $english:literal, $german:literal;)*) => {
        /// A status word other than `9000`.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        #[non_exhaustive]
        pub enum Refusal {
            $(#[doc = concat!("`", stringify!($word), "`: ", $english)] $variant,)*
            /// `63Cx`: The transport PIN is wrong, and this many tries are left.
            WrongPin(u8),
            /// One of the card's operating system (ISO/IEC 7816-4).
            Other(Status),
        }

        impl Refusal {
            /// None for `9000`.
            pub fn from_status(status: Status) -> Option<Self> {
                match status.word() {
                    0x9000 => None,
                    $($word => Some(Self::$variant),)*
                    _ => Some(status.tries_left().map_or(Self::Other(status), Self::WrongPin)),
                }
            }

            /// The status word.
            pub fn status(self) -> Status {
                match self {
                    $(Self::$variant => Status::new($word),)*
                    Self::WrongPin(left) => Status::new(0x63c0 | u16::from(left.min(15))),
                    Self::Other(status) => status,
                }
            }

            /// The stable code, `tim.detail`.
            pub fn code(self) -> &'static str {
                match self {
                    $(Self::$variant => concat!("tim.", $code),)*
                    Self::WrongPin(_) => "tim.wrong_pin",
                    Self::Other(_) => "tim.status",
                }
            }

            pub(super) fn meaning(self, language: Language) -> String {
                match self {
                    $(Self::$variant => language.pick($english, $german).into(),)*
                    Self::WrongPin(left) => say!(
                        language,
                        "The transport PIN is wrong. Tries left before the card is deactivated for good: {}.",
                        "Die Transport-PIN ist falsch. Verbleibende Versuche, bevor die Karte endgültig deaktiviert wird: {}.",
                        left
                    ),
                    Self::Other(status) => say!(
                        language,
                        "ISO 7816 status {}.",
                        "Status {} nach ISO 7816.",
                        status
                    ),
                }
            }
        }
    };
}

refusals! {
    Tlv = 0x9801, "tlv", "A tag or a length is wrong.", "Ein Tag oder eine Länge ist falsch.";
    Value = 0x9802, "value", "A value is not coded as it must be.", "Ein Wert ist nicht richtig kodiert.";
    DataMissing = 0x9803, "data_missing", "A required data object is missing.", "Ein erforderliches Datenobjekt fehlt.";
    Character = 0x9804, "character", "A text holds a forbidden character.", "Ein Text enthält ein unzulässiges Zeichen.";
    DateFormat = 0x9811, "date_format", "The date or the time is impossible.", "Datum oder Uhrzeit ist unmöglich.";
    DateOutOfRange = 0x9812, "date_out_of_range", "The date lies outside the months in which the card books.", "Das Datum liegt außerhalb der Monate, in denen die Karte bucht.";
    Currency = 0x9813, "currency", "The currency is not the card's.", "Die Währung ist nicht die der Karte.";
    Vat = 0x9821, "vat", "The VAT does not fit the turnover and the rate.", "Die Umsatzsteuer passt nicht zu Umsatz und Steuersatz.";
    NegativeTurnover = 0x9822, "negative_turnover", "The negative turnover does not fit the turnover.", "Der Negativumsatz passt nicht zum Umsatz.";
    ThirdParty = 0x9823, "third_party", "The agency turnover exceeds the turnover.", "Der Agenturumsatz übersteigt den Umsatz.";
    InvalidSignature = 0x9831, "invalid_signature", "This card did not sign these data.", "Diese Karte hat diese Daten nicht signiert.";
    LifeCycle = 0x9841, "life_cycle", "The card's life cycle does not allow this: it is not yet activated, activated already, or deactivated.", "Der Lebenszyklus der Karte erlaubt das nicht: Sie ist noch nicht aktiviert, schon aktiviert oder deaktiviert.";
    AnswerLength = 0x98D1, "answer_length", "The answer needs an APDU of extended length. Nothing has changed.", "Die Antwort braucht eine APDU mit erweiterter Länge. Nichts wurde verändert.";
    InternalWarning = 0x98D2, "internal_warning", "Something went wrong inside the card. Nothing has changed, and the command may be repeated.", "In der Karte ist etwas schiefgegangen. Nichts wurde verändert; der Befehl darf wiederholt werden.";
    OutOfMemory = 0x98E0, "out_of_memory", "The card has run out of memory.", "Der Speicher der Karte ist erschöpft.";
    MemoryFailure = 0x98E1, "memory_failure", "The card's memory has failed, and the card has deactivated itself.", "Der Speicher der Karte ist defekt; sie hat sich deaktiviert.";
    DataCorrupted = 0x98E2, "data_corrupted", "Data on the card fail their checksum. The card may have deactivated itself.", "Daten auf der Karte haben eine falsche Prüfsumme. Sie hat sich möglicherweise deaktiviert.";
    InternalError = 0x98F2, "internal_error", "Something went wrong inside the card, and it has deactivated itself.", "In der Karte ist etwas schiefgegangen; sie hat sich deaktiviert.";
    NotSupported = 0x98FF, "not_supported", "The card does not support this function or field.", "Die Karte unterstützt diese Funktion oder dieses Feld nicht.";
    Execution = 0x6500, "execution", "The card cannot say what became of the command. Its memory may have changed.", "Die Karte kann nicht sagen, was aus dem Befehl wurde. Ihr Speicher kann sich verändert haben.";
    Unfinished = 0x6200, "unfinished", "The command could not be finished.", "Der Befehl konnte nicht abgeschlossen werden.";
}

impl Refusal {
    /// All that it says, in the form that every error has.
    pub fn problem(self) -> Problem {
        let issue = REFUSED.issue().show("word", format!("{:04X}", self.status().word()));
        let issue = issue.text("meaning", |language| self.meaning(language));
        Problem { code: self.code(), ..issue.problem(ProblemKind::Tim) }
    }

    /// The status word, and what it means.
    pub fn message(self, language: Language) -> String {
        self.problem().message.get(language).into()
    }
}

impl fmt::Display for Refusal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message(Language::English))
    }
}

impl core::error::Error for Refusal {}
