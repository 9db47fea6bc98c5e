//! Why the register makes no receipt.

use alloc::format;
use alloc::string::{String, ToString};
use alloc::vec::Vec;

use crate::Error;
use crate::report::{Detail, Issue, Language, Problem, ProblemKind, printable};
use crate::rksv::messages::register as says;
use crate::rksv::{LocalTime, ReceiptId, Serial, SignerError};

/// A device that did not sign.
#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(not(feature = "exhaustive"), non_exhaustive)]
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
    /// All that it says, in the form that every error has.
    pub fn problem(&self) -> Problem {
        let time = |time: &Option<LocalTime>| time.map_or("–".into(), |time| time.to_string());
        let (issue, detail) = match self {
            Self::NumberUsed(id) => {
                (says::NUMBER_USED.issue().quote("number", id.as_str()), Detail::None)
            }
            Self::ClockJump { last: None, now } => {
                (says::CLOCK.issue().show("now", time(now)), Detail::ClockJump)
            }
            Self::ClockJump { last, now } => {
                let issue = says::CLOCK.issue().show("now", time(now));
                (issue.and(says::LAST_RECEIPT).show("last", time(last)), Detail::ClockJump)
            }
            Self::NotSigned(failures) => {
                let all = |language| {
                    Vec::from_iter(failures.iter().map(|it| it.message(language))).join(" ")
                };
                let each = failures.iter().map(|it| (it.device.to_string(), it.error.problem()));
                let issue = says::NOT_SIGNED.issue().and(says::FAILURES).text("failures", all);
                (issue, Detail::NotSigned(each.collect()))
            }
            Self::Closed => (says::CLOSED.issue(), Detail::None),
            Self::Invalid(error) => (error.clone().into_issue(), Detail::Unfit),
        };
        issue.problem(ProblemKind::Register).with(detail)
    }
}

crate::explained!(RegisterError);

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
