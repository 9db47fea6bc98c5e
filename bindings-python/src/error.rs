//! Rust's errors as the exceptions in `tillseal._errors`.

use std::io;
use std::path::Path;

use pyo3::prelude::*;
use tillseal_core::insika::TimError;
use tillseal_core::iso7816::CardError;
use tillseal_core::report::{Language, printable};
use tillseal_core::rksv::SignerError;
use tillseal_core::rksv::finanzonline::ReportingError;
use tillseal_core::rksv::register::RegisterError;
use tillseal_host::journal::JournalError;
use tillseal_host::sicct::SicctError;

use crate::convert::find;

pub(crate) type Result<T, E = Raised> = std::result::Result<T, E>;

/// An exception, which `?` makes from any of the project's errors.
pub(crate) struct Raised(PyErr);

impl Raised {
    pub(crate) fn caused_by(self, py: Python<'_>, cause: Option<PyErr>) -> Self {
        if cause.is_some() {
            self.0.set_cause(py, cause);
        }
        self
    }

    /// Names the file that an error is about.
    pub(crate) fn in_file(name: &str, error: impl Into<tillseal_host::Error>) -> Self {
        Description::from(&error.into()).about(name).into()
    }

    /// Names the journal that an error is about.
    pub(crate) fn in_journal(path: &Path, error: JournalError) -> Self {
        Description::from(&error).about(&path.to_string_lossy()).into()
    }
}

struct Description {
    class: &'static str,
    code: &'static str,
    /// In English and in German.
    messages: [String; 2],
    errno: Option<i32>,
    file: Option<String>,
    may_be_stored: bool,
}

impl Description {
    fn new(class: &'static str, code: &'static str, message: impl Fn(Language) -> String) -> Self {
        let messages = [Language::English, Language::German].map(message);
        Self { class, code, messages, errno: None, file: None, may_be_stored: false }
    }

    fn about(self, name: &str) -> Self {
        let messages = self.messages.map(|message| format!("{}: {message}", printable(name)));
        Self { messages, file: self.file.or(Some(name.into())), ..self }
    }

    /// Takes the class of the error that lies behind this one.
    fn like(self, inner: impl Into<Self>) -> Self {
        Self { code: self.code, messages: self.messages, ..inner.into() }
    }

    fn exception<'py>(self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        let [english, german] = self.messages;
        let exception = find(py, "_errors", self.class)?.call1((english, self.code, german))?;
        if self.class.ends_with("FileError") {
            exception.setattr("errno", self.errno)?;
            exception.setattr("filename", self.file)?;
        }
        if self.may_be_stored {
            exception.setattr("may_be_stored", true)?;
        }
        Ok(exception)
    }
}

impl From<&tillseal_core::Error> for Description {
    fn from(error: &tillseal_core::Error) -> Self {
        let message = |language| format!("{} {}", error.message(language), error.advice(language));
        Self::new("FormatError", error.code(), message)
    }
}

impl From<&tillseal_host::Error> for Description {
    fn from(error: &tillseal_host::Error) -> Self {
        use tillseal_host::Error::{Random, Read, Write};
        let (class, errno) = match error {
            Read(cause) | Write(cause) if cause.kind() == io::ErrorKind::NotFound => {
                ("MissingFileError", cause.raw_os_error())
            }
            Read(cause) | Write(cause) => ("FileError", cause.raw_os_error()),
            Random(_) => ("Error", None),
            _ => ("FormatError", None),
        };
        Self { errno, ..Self::new(class, error.code(), |language| error.message(language)) }
    }
}

impl From<&JournalError> for Description {
    fn from(error: &JournalError) -> Self {
        let own = Self::new("JournalError", error.code(), |language| error.message(language));
        let described = match error {
            JournalError::Register(inner) => own.like(inner),
            JournalError::Tim(inner) => own.like(inner),
            JournalError::Signer(inner) => own.like(inner),
            JournalError::System(inner) => own.like(inner),
            JournalError::File(path, inner) => {
                Self { file: Some(path.to_string_lossy().into()), ..own.like(inner) }
            }
            _ => own,
        };
        Self { may_be_stored: error.may_be_stored(), ..described }
    }
}

impl From<&CardError> for Description {
    fn from(error: &CardError) -> Self {
        let (class, code, reason) = match error {
            CardError::NotSent(reason) => ("NotSentError", "card.not_sent", reason.clone()),
            CardError::Unusable(reason) => ("UnusableError", "card.unusable", reason.clone()),
            CardError::ResetOrRemoved => {
                ("ResetOrRemovedError", "card.reset_or_removed", error.to_string())
            }
            CardError::OutcomeUnknown(reason) => {
                ("OutcomeUnknownError", "card.outcome_unknown", reason.clone())
            }
            _ => ("OutcomeUnknownError", "card.outcome_unknown", error.to_string()),
        };
        Self::new(class, code, |_| reason.clone())
    }
}

macro_rules! described {
    ($($error:ty => $class:literal),*) => {$(
        impl From<&$error> for Description {
            fn from(error: &$error) -> Self {
                Self::new($class, error.code(), |language| error.message(language))
            }
        }
    )*};
}
described!(
    ReportingError => "FinanzOnlineError",
    RegisterError => "RegisterError",
    SicctError => "TerminalError",
    SignerError => "SignerError",
    TimError => "TimError"
);

macro_rules! raised {
    ($($error:ty),*) => {$(
        impl From<$error> for Raised {
            fn from(error: $error) -> Self {
                Description::from(&error).into()
            }
        }
    )*};
}
raised!(
    CardError,
    JournalError,
    ReportingError,
    RegisterError,
    SicctError,
    SignerError,
    TimError,
    tillseal_core::Error,
    tillseal_host::Error
);

impl From<Description> for Raised {
    fn from(description: Description) -> Self {
        Python::attach(|py| {
            Self(description.exception(py).map_or_else(|error| error, PyErr::from_value))
        })
    }
}

impl From<PyErr> for Raised {
    fn from(error: PyErr) -> Self {
        Self(error)
    }
}

impl From<Raised> for PyErr {
    fn from(raised: Raised) -> Self {
        raised.0
    }
}

/// Whether `error` is an instance of this class in `tillseal._errors`.
pub(crate) fn is_a(py: Python<'_>, error: &PyErr, class: &str) -> bool {
    find(py, "_errors", class).is_ok_and(|class| error.is_instance(py, &class))
}

/// What an exception says. One of a foreign class is named too.
pub(crate) fn reason(py: Python<'_>, error: &PyErr) -> String {
    if is_a(py, error, "Error") { error.value(py).to_string() } else { error.to_string() }
}
