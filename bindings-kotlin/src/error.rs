//! The one error that calls throw. It crosses as a [`FfiProblem`], from which each language makes its
//! own kind of exception.

use std::fmt;
use std::path::Path;

use tillseal_core::insika::TimError;
use tillseal_core::rksv::finanzonline::ReportingError;
use tillseal_core::rksv::register::RegisterError;
use tillseal_host::journal::JournalError;
use tillseal_host::sicct::SicctError;

use crate::rksv::signer::Failure;
use crate::values::{Wording, each};

pub(crate) type Result<T> = std::result::Result<T, TillsealError>;

/// Plumbing: why a call failed.
#[derive(Clone, Debug, uniffi::Record)]
pub struct FfiProblem {
    /// What it is about.
    pub kind: ProblemKind,
    /// The stable code, `family.detail`.
    pub code: String,
    /// What is wrong, and what to do. It never holds a PIN or a key.
    pub wording: Wording,
    /// Whether a journal may hold the receipt all the same.
    pub may_be_stored: bool,
}

/// What a problem is about.
#[derive(Clone, Debug, uniffi::Enum)]
pub enum ProblemKind {
    /// An argument, or the content of a file, is unfit.
    Input,
    /// A file cannot be read or written, or FinanzOnline cannot be asked.
    Io,
    /// Something had to be signed, and no device did.
    NotSigned {
        /// Why each device failed.
        failures: Vec<Failure>,
    },
    /// The clock is implausible. Correct it, or say what to do with `Order.clock`.
    ClockJump,
    /// The register refuses, as when it is closed or the receipt number is used.
    Register,
    /// The journal refuses, or its storage fails. No stored receipt is lost.
    Journal,
    /// The TIM refuses, or cannot be reached.
    Tim,
    /// The terminal refuses, or cannot be reached.
    Terminal,
    /// The terminal showed a certificate that is not trusted.
    Untrusted {
        /// The SHA-256 digest of that certificate, in hexadecimal.
        fingerprint: String,
    },
}

/// A [`FfiProblem`] that is thrown.
#[derive(Debug)]
pub struct TillsealError(FfiProblem);

/// Plumbing: what is thrown must cross as an enum.
#[derive(uniffi::Enum)]
pub enum FfiThrown {
    /// The only variant.
    Wrapped {
        /// What is thrown.
        problem: FfiProblem,
    },
}

uniffi::custom_type!(TillsealError, FfiThrown, {
    lower: |error| FfiThrown::Wrapped { problem: error.0 },
    try_lift: |thrown| match thrown {
        FfiThrown::Wrapped { problem } => Ok(TillsealError(problem)),
    },
});

impl TillsealError {
    pub(crate) fn new(kind: ProblemKind, code: &str, wording: Wording) -> Self {
        Self(FfiProblem { kind, code: code.into(), wording, may_be_stored: false })
    }

    pub(crate) fn input(code: &str, english: String, german: String) -> Self {
        Self::new(ProblemKind::Input, code, Wording { english, german })
    }

    pub(crate) fn out_of_range(name: &str, value: impl fmt::Display) -> Self {
        Self::input(
            "argument.value",
            format!("{value} is not a possible value for `{name}`."),
            format!("{value} ist kein möglicher Wert für `{name}`."),
        )
    }

    /// For `map_err`: an error of the host, with the file that it is about.
    pub(crate) fn about(path: &Path) -> impl Fn(tillseal_host::Error) -> Self {
        move |error| {
            let wording =
                Wording::of(|language| format!("{}: {}", path.display(), error.message(language)));
            Self::new(host_kind(&error), error.code(), wording)
        }
    }
}

impl fmt::Display for TillsealError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0.wording.english)
    }
}

impl std::error::Error for TillsealError {}

impl From<tillseal_core::Error> for TillsealError {
    fn from(error: tillseal_core::Error) -> Self {
        let say = |language| format!("{} {}", error.message(language), error.advice(language));
        Self::new(ProblemKind::Input, error.code(), Wording::of(say))
    }
}

macro_rules! thrown {
    ($($error:ty => $kind:ident,)*) => {$(
        impl From<$error> for TillsealError {
            fn from(error: $error) -> Self {
                Self::new($kind(&error), error.code(), Wording::of(|each| error.message(each)))
            }
        }
    )*};
}

thrown! {
    tillseal_host::Error => host_kind,
    tillseal_core::rksv::SignerError => signer_kind,
    ReportingError => finanzonline_kind,
    RegisterError => register_kind,
    TimError => tim_kind,
    SicctError => sicct_kind,
}

impl From<JournalError> for TillsealError {
    fn from(error: JournalError) -> Self {
        let wording = Wording::of(|language| error.message(language));
        let Self(problem) = Self::new(journal_kind(&error), error.code(), wording);
        Self(FfiProblem { may_be_stored: error.may_be_stored(), ..problem })
    }
}

fn host_kind(error: &tillseal_host::Error) -> ProblemKind {
    use tillseal_host::Error::{Random, Read, Write};
    match error {
        Read(_) | Write(_) | Random(_) => ProblemKind::Io,
        _ => ProblemKind::Input,
    }
}

fn finanzonline_kind(problem: &ReportingError) -> ProblemKind {
    match problem {
        ReportingError::Setting(_) | ReportingError::Unfit => ProblemKind::Input,
        _ => ProblemKind::Io,
    }
}

fn signer_kind(error: &tillseal_core::rksv::SignerError) -> ProblemKind {
    ProblemKind::NotSigned { failures: vec![Failure::new(None, error)] }
}

fn register_kind(error: &RegisterError) -> ProblemKind {
    match error {
        RegisterError::NotSigned(failures) => ProblemKind::NotSigned { failures: each(failures) },
        RegisterError::ClockJump { .. } => ProblemKind::ClockJump,
        RegisterError::Invalid(_) => ProblemKind::Input,
        _ => ProblemKind::Register,
    }
}

fn tim_kind(error: &TimError) -> ProblemKind {
    // A malformed order and a malformed answer are one error; only the first has such a code.
    match error {
        TimError::Format(_) if error.code() == "tim.sale" => ProblemKind::Input,
        _ => ProblemKind::Tim,
    }
}

fn journal_kind(error: &JournalError) -> ProblemKind {
    match error {
        JournalError::Register(error) => register_kind(error),
        JournalError::Tim(error) => tim_kind(error),
        JournalError::Signer(error) => signer_kind(error),
        JournalError::File(_, error) | JournalError::System(error) => host_kind(error),
        JournalError::RequestId | JournalError::Record(_) | JournalError::TimeZone(_) => {
            ProblemKind::Input
        }
        JournalError::ClockJump(..) => ProblemKind::ClockJump,
        _ => ProblemKind::Journal,
    }
}

fn sicct_kind(error: &SicctError) -> ProblemKind {
    match error {
        SicctError::Untrusted { fingerprint, .. } => {
            ProblemKind::Untrusted { fingerprint: fingerprint.clone() }
        }
        SicctError::File(_, error) | SicctError::System(error) => host_kind(error),
        SicctError::BadKey | SicctError::KeyMismatch => ProblemKind::Input,
        _ => ProblemKind::Terminal,
    }
}

/// What an app's own code threw, without the stack trace that Kotlin adds.
pub(crate) fn first_line(thrown: &uniffi::UnexpectedUniFFICallbackError) -> String {
    thrown.reason.lines().next().unwrap_or("an exception was thrown").into()
}
