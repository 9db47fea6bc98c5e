//! Standard output, standard error and the exit code.

use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};
use std::str::FromStr;

use anstream::{AutoStream, ColorChoice};
use tillseal_core::insika::TimError;
use tillseal_core::report::{Language, TextStyle, Verdict, json_line, printable};
use tillseal_core::rksv::AesKey;
use tillseal_host::journal::JournalError;

/// Sentences are hard to read on wider lines.
const WIDTH_LIMIT: u16 = 100;

/// How a run ends. Of several, the greatest counts.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Status {
    Valid,
    Incomplete,
    Invalid,
    CouldNotRun,
    /// A receipt is stored, but could not be shown.
    NotShown,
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
        }
    }
}

pub(crate) type Outcome = Result<(), Failure>;

/// Why the command could not run.
pub(crate) enum Failure {
    File(PathBuf, tillseal_host::Error),
    Journal(PathBuf, JournalError),
    Terminal(tillseal_host::sicct::SicctError),
    /// Not about one file.
    Content(tillseal_core::Error),
    /// It came after a receipt with this number was stored, which this command shows.
    NotShown(String, &'static str, Box<Self>),
    Tim(TimError),
    /// In English and in German.
    Usage(String, String),
}

impl Failure {
    pub(crate) fn usage(english: impl Into<String>, german: impl Into<String>) -> Self {
        Self::Usage(english.into(), german.into())
    }

    pub(crate) fn status(&self) -> Status {
        if let Self::NotShown(..) = self { Status::NotShown } else { Status::CouldNotRun }
    }

    pub(crate) fn wordings(&self) -> [String; 2] {
        [Language::English, Language::German].map(|language| self.message(language))
    }

    pub(crate) fn to_json(&self, language: Language) -> serde_json::Value {
        serde_json::json!({"code": self.code(), "message": self.message(language)})
    }

    fn code(&self) -> &'static str {
        match self {
            Self::File(_, error) => error.code(),
            Self::Journal(_, error) => error.code(),
            Self::Content(error) => error.code(),
            Self::Tim(error) => error.code(),
            Self::Terminal(error) => error.code(),
            Self::NotShown(..) => "output.not_shown",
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
                format!("{}: {}", printable(&name(path, language)), error.message(language))
            }
            Self::Tim(error) => error.message(language),
            Self::Terminal(error) => error.message(language),
            Self::NotShown(number, show, failure) => {
                let (cause, number) = (failure.message(language), printable(number));
                language.pick(
                    format!("{cause} Receipt no. \"{number}\" is stored. Do not book it again; tillseal {show} prints it."),
                    format!("{cause} Beleg Nr. \"{number}\" ist gespeichert. Buchen Sie ihn nicht erneut; tillseal {show} gibt ihn aus."),
                )
            }
            Self::Usage(english, german) => printable(language.pick(english, german)),
        }
    }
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

#[derive(Clone)]
pub(crate) struct Console {
    pub style: TextStyle,
}

impl Console {
    pub(crate) fn new(language: Option<Language>) -> Self {
        let from_locale = || Language::from_locale(&sys_locale::get_locale().unwrap_or_default());
        let mut style = TextStyle::default();
        style.language = language.unwrap_or_else(from_locale);
        if io::stdout().is_terminal() {
            style.colour = AutoStream::choice(&io::stdout()) != ColorChoice::Never;
            style.width = terminal_size::terminal_size()
                .map(|(width, _)| width.0.clamp(40, WIDTH_LIMIT).into());
        }
        Self { style }
    }

    /// A reader that has gone away, as `head` does, changes nothing about the verdict.
    pub(crate) fn print(&self, text: &str) -> Result<(), Failure> {
        let mut out = anstream::stdout().lock();
        match out.write_all(text.as_bytes()).and_then(|()| out.flush()) {
            Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
                Err(Failure::File("stdout".into(), tillseal_host::Error::Write(error)))
            }
            _ => Ok(()),
        }
    }

    /// As one line.
    pub(crate) fn print_json(&self, value: &serde_json::Value) -> Result<(), Failure> {
        self.print(&(json_line(value) + "\n"))
    }

    pub(crate) fn warn(&self, message: &str) {
        let _ = writeln!(io::stderr(), "tillseal: {message}");
    }

    /// False unless a person at the terminal says yes.
    pub(crate) fn confirms(&self, english: &str, german: &str) -> bool {
        if !io::stdin().is_terminal() {
            return false;
        }
        self.warn(&self.style.language.pick(format!("{english} [y/N]"), format!("{german} [j/N]")));
        let answer = io::stdin().lines().next().and_then(Result::ok).unwrap_or_default();
        ["y", "yes", "j", "ja"].contains(&answer.trim().to_lowercase().as_str())
    }

    /// With `--json` a refusal is JSON too, on standard error, so that a till can read its code.
    pub(crate) fn conclude(&self, outcome: Outcome, json: bool) -> Status {
        match outcome {
            Ok(()) => Status::Valid,
            Err(failure) if json => {
                let error = serde_json::json!({"error": failure.to_json(self.style.language)});
                let _ = writeln!(io::stderr(), "{}", json_line(&error));
                failure.status()
            }
            Err(failure) => self.complain(&failure),
        }
    }

    pub(crate) fn complain(&self, failure: &Failure) -> Status {
        self.warn(&failure.message(self.style.language));
        failure.status()
    }
}
