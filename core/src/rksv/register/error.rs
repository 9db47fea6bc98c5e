//! Why the register makes no receipt.

use alloc::format;
use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::fmt;

use crate::Error;
use crate::report::{Issue, Language, printable};
use crate::rksv::messages::register as says;
use crate::rksv::{LocalTime, ReceiptId, Serial, SignerError};

/// A device that did not sign.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Failure {
    /// Which one.
    pub device: Serial,
    /// Why. If [`SignerError::is_fault`], someone must act: tell the shop.
    pub error: SignerError,
}

impl Failure {
    /// The device, what is wrong with it, and what to do.
    pub fn message(&self, language: Language) -> String {
        format!("{}: {}", printable(self.device.as_str()), self.error.message(language))
    }
}

/// Why the register makes no receipt. Its state is then unchanged.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum RegisterError {
    /// The register has a receipt with this number.
    NumberUsed(ReceiptId),
    /// The clock is implausible. Correct it, or say what to do with [`Clock`](super::Clock).
    ClockJump {
        /// The last receipt's time.
        last: Option<LocalTime>,
        /// The clock's time, unless it is beyond the calendar.
        now: Option<LocalTime>,
    },
    /// The receipt must be signed, and no device did.
    NotSigned(Vec<Failure>),
    /// The register has made its closing receipt.
    Closed,
    /// Something that was passed in is unfit.
    Invalid(Error),
}

impl RegisterError {
    fn error(&self) -> Error {
        let time = |time: &Option<LocalTime>| time.map_or("–".into(), |time| time.to_string());
        Error::from(match self {
            Self::NumberUsed(id) => says::NUMBER_USED.issue().quote("number", id.as_str()),
            Self::ClockJump { last: None, now } => says::CLOCK.issue().show("now", time(now)),
            Self::ClockJump { last, now } => says::CLOCK
                .issue()
                .show("now", time(now))
                .and(says::LAST_RECEIPT)
                .show("last", time(last)),
            Self::NotSigned(_) => says::NOT_SIGNED.issue(),
            Self::Closed => says::CLOSED.issue(),
            Self::Invalid(error) => return error.clone(),
        })
    }

    /// The stable code, `family.detail`.
    pub fn code(&self) -> &'static str {
        self.error().code()
    }

    /// What is wrong, and what to do.
    pub fn message(&self, language: Language) -> String {
        let error = self.error();
        let failures = if let Self::NotSigned(failures) = self { &failures[..] } else { &[] };
        let failures: String =
            failures.iter().map(|failure| failure.message(language) + " ").collect();
        format!("{} {failures}{}", error.message(language), error.advice(language))
    }
}

impl From<Error> for RegisterError {
    fn from(error: Error) -> Self {
        Self::Invalid(error)
    }
}

#[doc(hidden)]
impl From<Issue> for RegisterError {
    fn from(issue: Issue) -> Self {
        Self::Invalid(issue.into())
    }
}

impl fmt::Display for RegisterError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message(Language::English))
    }
}

impl core::error::Error for RegisterError {}
