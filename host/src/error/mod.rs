//! Why a file cannot be read or written.

mod limit;
mod spec;

use std::io;

use tillseal_core::report::{Detail, Kind, Problem, ProblemKind};

pub use self::limit::Limit;
pub use self::spec::SpecError;
use crate::messages as says;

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
    /// All that it says, in the form that every error has.
    pub fn problem(&self) -> Problem {
        let refused = |kind: &'static Kind, error: &io::Error| {
            let is_missing = error.kind() == io::ErrorKind::NotFound;
            let problem = kind.issue().escape("reason", error).problem(ProblemKind::File);
            problem.with(Detail::Os { number: error.raw_os_error(), is_missing })
        };
        match self {
            Self::Read(error) => refused(&says::READ, error),
            Self::Write(error) => refused(&says::WRITE, error),
            Self::OtherKind => says::OTHER_KIND.issue().problem(ProblemKind::Input),
            Self::Content(error) => error.problem(),
            Self::Limit(limit) => limit.issue().problem(ProblemKind::Input),
            Self::NotUtf8 => says::NOT_UTF8.issue().problem(ProblemKind::Input),
            Self::Spec(error) => error.issue().problem(ProblemKind::Input),
            Self::Random(reason) => {
                says::RANDOM.issue().escape("reason", reason).problem(ProblemKind::System)
            }
        }
    }
}

tillseal_core::explained!(Error);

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
