//! Why a file cannot be read or written.

use std::{fmt, io};

use tillseal_core::report::{Language, printable};

use crate::Limit;
use crate::card::SpecError;

/// Formats a message in `$language`. Both wordings get the same values.
macro_rules! say {
    ($language:expr, $english:literal, $german:literal $(, $value:expr)*) => {
        $language.pick(format!($english $(, $value)*), format!($german $(, $value)*))
    };
}
pub(crate) use say;

/// Why a file cannot be read or written. The caller knows which file it is.
#[derive(Debug)]
#[non_exhaustive]
pub enum Error {
    /// The operating system refused to read it.
    Read(io::Error),
    /// The operating system refused to write it.
    Write(io::Error),
    /// An output would replace it, but it is of another kind.
    OtherKind,
    /// Its content is not what it should be.
    Content(tillseal_core::Error),
    /// It passes this limit.
    Limit(Limit),
    /// It holds a secret with characters that are neither UTF-8 nor UTF-16.
    NotUtf8,
    /// The text that names a signer is refused.
    Spec(SpecError),
    /// The operating system gave no random bytes, for this reason.
    Random(String),
}

impl Error {
    /// The stable code, `family.detail`.
    pub fn code(&self) -> &'static str {
        match self {
            Self::Read(_) => "input.read",
            Self::Write(_) => "output.write",
            Self::OtherKind => "output.exists",
            Self::Content(error) => error.code(),
            Self::Limit(_) => "input.limit",
            Self::NotUtf8 => "input.encoding",
            Self::Spec(_) => "signer.spec",
            Self::Random(_) => "system.random",
        }
    }

    /// What is wrong, and what to do.
    pub fn message(&self, language: Language) -> String {
        match self {
            Self::Read(error) => {
                let error = printable(&error.to_string());
                say!(language, "It cannot be read: {error}.", "Lesen ist nicht möglich: {error}.")
            }
            Self::Write(error) => {
                let error = printable(&error.to_string());
                say!(
                    language,
                    "It cannot be written: {error}.",
                    "Schreiben ist nicht möglich: {error}."
                )
            }
            Self::OtherKind => say!(
                language,
                "This file is not an earlier output of the same kind, so it was left alone. Choose another name.",
                "Diese Datei ist keine frühere Ausgabe derselben Art und blieb daher unverändert. Wählen Sie einen anderen Namen."
            ),
            Self::Content(error) => {
                format!("{} {}", error.message(language), error.advice(language))
            }
            Self::Limit(limit) => limit.message(language),
            Self::NotUtf8 => say!(
                language,
                "It has characters that are not UTF-8. Save it as UTF-8.",
                "Die Datei enthält Zeichen, die kein UTF-8 sind. Speichern Sie sie als UTF-8."
            ),
            Self::Spec(error) => error.message(language),
            Self::Random(reason) => say!(
                language,
                "The operating system gave no random bytes: {reason}.",
                "Das Betriebssystem hat keine Zufallsbytes geliefert: {reason}."
            ),
        }
    }
}

impl From<tillseal_core::Error> for Error {
    fn from(error: tillseal_core::Error) -> Self {
        Self::Content(error)
    }
}

impl From<SpecError> for Error {
    fn from(error: SpecError) -> Self {
        Self::Spec(error)
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message(Language::English))
    }
}

impl std::error::Error for Error {}
