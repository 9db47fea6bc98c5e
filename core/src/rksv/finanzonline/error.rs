//! Why a duty was not met, or a question not answered.

use super::{Answer, Message, messages as says, return_codes};
use crate::report::{Detail, Problem, ProblemKind};

/// Why a duty was not met, or a question not answered. It holds no secret.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ReportingError {
    /// This setting is unfit: `tid`, `benid`, `password`, `maker`, `mode` or `url`.
    Setting(&'static str),
    /// A trial register is never sent in production mode.
    Trial,
    /// The state has not seen its devices yet, so it may be a trial.
    UnknownDevices,
    /// The register is to be registered, and its AES key was not supplied.
    NoAesKey,
    /// The message needs a receipt that the state lacks.
    NoReceipt,
    /// The id, key id or receipt is beyond the limits of the service.
    Unfit,
    /// The service has not let the user in.
    Login(Message),
    /// The service has refused this password before, so it was not sent.
    PasswordWithheld,
    /// No answer came, for this reason.
    NoAnswer(String),
    /// What came with this HTTP status is not the service's answer.
    Unreadable(u16),
    /// The service found the request malformed, in these words.
    Rejected(String),
    /// The service has answered with a return code that is not success.
    Refused(Box<Answer>),
    /// The receipt has failed its check in an earlier run, with this code.
    CheckFailedBefore(String),
    /// The receipt's time has not come yet by the service's clock.
    ClockAhead,
    /// The duty with this name must be met first.
    Waits(String),
    /// Another register of this run still signs with the device, or could not be read.
    StillInUse,
    /// Another register of this run is in service under the id of the closed one.
    IdInUse,
    /// Another register of this run has signed with the device since its outage began.
    DeviceWorks,
    /// The run could not keep others out or mark a refusal, for this reason.
    Lock(String),
}

impl ReportingError {
    /// The service's own code.
    pub fn return_code(&self) -> Option<&str> {
        match self {
            Self::Login(message) => Some(&message.code),
            Self::Refused(answer) => Some(answer.code()),
            Self::CheckFailedBefore(code) => Some(code),
            _ => None,
        }
    }

    /// Whether FinanzOnline has said no to the duty, so that trying again will not help by itself.
    pub fn is_refusal(&self) -> bool {
        match self {
            Self::Refused(answer) => !return_codes::is_temporary(answer.code()),
            Self::Rejected(_) | Self::CheckFailedBefore(_) => true,
            Self::StillInUse | Self::IdInUse | Self::DeviceWorks => true,
            _ => false,
        }
    }

    /// All that it says, in the form that every error has.
    pub fn problem(&self) -> Problem {
        let is_temporary = self.return_code().is_some_and(return_codes::is_temporary);
        let issue = match self {
            Self::Setting(name) => says::SETTING.issue().words(
                "rule",
                match *name {
                    "tid" => says::TID,
                    "benid" => says::BENID,
                    "password" => says::PASSWORD,
                    "maker" => says::MAKER,
                    "mode" => says::MODE,
                    _ => says::URL,
                },
            ),
            Self::Trial => says::TRIAL.issue(),
            Self::UnknownDevices => says::UNKNOWN_DEVICES.issue(),
            Self::NoAesKey => says::NO_AES_KEY.issue(),
            Self::NoReceipt => says::NO_RECEIPT.issue(),
            Self::Unfit => says::UNFIT.issue(),
            Self::Login(Message { code, text }) => says::LOGIN
                .issue()
                .text("meaning", |language| return_codes::login_advice(code, language).into())
                .escape("code", code)
                .show("words", crate::report::printable(text)),
            Self::PasswordWithheld => says::PASSWORD_WITHHELD.issue(),
            Self::NoAnswer(reason) => says::NO_ANSWER.issue().escape("reason", reason),
            Self::Unreadable(status) => says::UNREADABLE.issue().show("status", status),
            Self::Rejected(words) => says::REJECTED.issue().escape("words", words),
            Self::Refused(answer) => {
                let kind = if is_temporary { &says::LATER } else { &says::REFUSED };
                kind.issue().text("answer", |language| answer.message(language))
            }
            Self::CheckFailedBefore(code) => says::CHECK_FAILED_BEFORE.issue().escape("code", code),
            Self::ClockAhead => says::CLOCK_AHEAD.issue(),
            Self::Waits(name) => says::WAITS.issue().escape("name", name),
            Self::StillInUse => says::STILL_IN_USE.issue(),
            Self::IdInUse => says::ID_IN_USE.issue(),
            Self::DeviceWorks => says::DEVICE_WORKS.issue(),
            Self::Lock(reason) => says::LOCK.issue().escape("reason", reason),
        };
        let is_unfit = matches!(self, Self::Setting(_) | Self::Unfit);
        Problem {
            code: if is_temporary { says::LATER.code } else { issue.kind.code },
            detail: if is_unfit { Detail::Unfit } else { Detail::None },
            ..issue.problem(ProblemKind::FinanzOnline)
        }
    }
}

crate::explained!(ReportingError);
