//! How a run ends: its exit code, and why it could not run.

use std::path::{Path, PathBuf};
use std::str::FromStr;

use tillseal_core::insika::TimError;
use tillseal_core::report::{Language, Verdict, printable};
use tillseal_core::rksv::AesKey;
use tillseal_host::journal::JournalError;

/// Of several, the greatest counts.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Status {
    Valid,
    Incomplete,
    Invalid,
    CouldNotRun,
    /// A receipt is stored, but could not be shown.
    NotShown,
    /// It is unknown whether a receipt is stored.
    MaybeStored,
}

impl From<Verdict> for Status {
    fn from(verdict: Verdict) -> Self {
        match verdict {
            Verdict::Valid => Self::Valid,
            Verdict::Incomplete => Self::Incomplete,
            _ => Self::Invalid,
        }
    }
}

/// The exit code.
impl From<Status> for u8 {
    fn from(status: Status) -> Self {
        match status {
            Status::Valid => 0,
            Status::Invalid => 1,
            Status::CouldNotRun => 2,
            Status::Incomplete => 3,
            Status::NotShown => 4,
            Status::MaybeStored => 5,
        }
    }
}

pub(crate) type Outcome = Result<(), Failure>;

/// Why the command could not run.
pub(crate) enum Failure {
    File(PathBuf, tillseal_host::Error),
    /// Of files, but not about one.
    Host(tillseal_host::Error),
    Journal(PathBuf, JournalError),
    Terminal(tillseal_host::sicct::SicctError),
    /// Not about one file.
    Content(tillseal_core::Error),
    /// It came after a receipt with this number was stored, which this command shows.
    NotShown(String, &'static str, Box<Self>),
    Tim(TimError),
    FinanzOnline(tillseal_core::rksv::finanzonline::ReportingError),
    /// Nothing was booked under the request id that was looked up.
    UnknownRequest,
    /// In English and in German.
    Usage(String, String),
}

impl Failure {
    pub(crate) fn usage(english: impl Into<String>, german: impl Into<String>) -> Self {
        Self::Usage(english.into(), german.into())
    }

    pub(crate) fn status(&self) -> Status {
        match self {
            Self::NotShown(..) => Status::NotShown,
            Self::Journal(_, error) if error.may_be_stored() => Status::MaybeStored,
            _ if self.code() == "journal.export_incomplete" => Status::Incomplete,
            _ => Status::CouldNotRun,
        }
    }

    pub(crate) fn wordings(&self) -> [String; 2] {
        [Language::English, Language::German].map(|language| self.message(language))
    }

    pub(crate) fn to_json(&self, language: Language) -> serde_json::Value {
        serde_json::json!({"code": self.code(), "message": self.message(language)})
    }

    fn code(&self) -> &'static str {
        match self {
            Self::File(_, error) | Self::Host(error) => error.code(),
            Self::Journal(_, error) => error.code(),
            Self::Content(error) => error.code(),
            Self::Tim(error) => error.code(),
            Self::FinanzOnline(problem) => problem.code(),
            Self::Terminal(error) => error.code(),
            Self::NotShown(..) => "output.not_shown",
            Self::UnknownRequest => "journal.no_receipt",
            Self::Usage(..) => "usage",
        }
    }

    pub(crate) fn message(&self, language: Language) -> String {
        match self {
            Self::File(path, error) => {
                format!("{}: {}", printable(&name(path, language)), error.message(language))
            }
            Self::Content(error) => {
                format!("{} {}", error.message(language), error.advice(language))
            }
            Self::Journal(path, error) => {
                let (name, message) = (printable(&name(path, language)), error.message(language));
                let label = language.pick("Command line", "Kommandozeile");
                let hint = flags_for(error.code()).map(|flags| format!(" {label}: {flags}."));
                format!("{name}: {message}{}", hint.unwrap_or_default())
            }
            Self::Host(error) => error.message(language),
            Self::Tim(error) => error.message(language),
            Self::FinanzOnline(problem) => problem.message(language),
            Self::Terminal(error) => error.message(language),
            Self::NotShown(number, show, failure) => {
                let (cause, number) = (failure.message(language), printable(number));
                language.pick(
                    format!("{cause} Receipt no. \"{number}\" is stored. Do not book it again; tillseal {show} prints it."),
                    format!("{cause} Beleg Nr. \"{number}\" ist gespeichert. Buchen Sie ihn nicht erneut; tillseal {show} gibt ihn aus."),
                )
            }
            Self::UnknownRequest => language
                .pick(
                    "Nothing is stored under this request id.",
                    "Unter dieser Anfrage-ID ist nichts gespeichert.",
                )
                .into(),
            Self::Usage(english, german) => printable(language.pick(english, german)),
        }
    }
}

/// The flags that answer a journal's refusal.
fn flags_for(code: &str) -> Option<&'static str> {
    Some(match code {
        "register.cancellation" => "--cancels-payout",
        "register.clock" | "journal.clock" => "--clock confirm, --clock hold",
        "journal.maybe_stored" => "show --request-id",
        _ => return None,
    })
}

/// What to call a file in a message. An AES key that was passed in place of its file stays secret.
pub(crate) fn name(path: &Path, language: Language) -> String {
    let name = path.to_string_lossy();
    if name.parse::<AesKey>().is_ok() && !path.exists() {
        return language
            .pick(
                "(an AES key in place of a file's name)",
                "(ein AES-Schlüssel statt eines Dateinamens)",
            )
            .into();
    }
    name.into()
}

/// Names the file that an error is about.
pub(crate) fn about<E: Into<tillseal_host::Error>>(path: &Path) -> impl FnOnce(E) -> Failure {
    move |error| Failure::File(path.into(), error.into())
}

/// Names the journal that an error is about.
pub(crate) fn in_journal<E: Into<JournalError>>(path: &Path) -> impl FnOnce(E) -> Failure {
    move |error| Failure::Journal(path.into(), error.into())
}

/// A flag's value, with the core's message if it is unfit.
pub(crate) fn parse<T: FromStr<Err = tillseal_core::Error>>(text: &str) -> Result<T, Failure> {
    text.parse().map_err(Failure::Content)
}
