//! How a run ends: with an exit code, or with a [`Problem`].

use std::str::FromStr;

use tillseal_core::report::{Issue, ProblemKind, Verdict};

use crate::prelude::*;

pub(crate) type Outcome = Result<()>;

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
            Verdict::Invalid => Self::Invalid,
        }
    }
}

impl From<&Problem> for Status {
    fn from(problem: &Problem) -> Self {
        match problem.code {
            "output.not_shown" => Self::NotShown,
            "journal.export_incomplete" => Self::Incomplete,
            _ if problem.may_be_stored => Self::MaybeStored,
            _ => Self::CouldNotRun,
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

/// The command was called in a way that cannot work.
pub(crate) fn usage(issue: Issue) -> Problem {
    issue.problem(ProblemKind::Argument)
}

/// Nothing is stored under the request id that was looked up.
pub(crate) fn unknown_request() -> Problem {
    says::UNKNOWN_REQUEST.issue().problem(ProblemKind::Journal)
}

/// `cause` came after the receipt with this number was stored, which the subcommand `show` prints.
pub(crate) fn not_shown(number: &str, show: &str, cause: Problem) -> Problem {
    let issue = says::NOT_SHOWN.issue().caused_by("cause", &cause).quote("number", number);
    let problem = issue.show("show", show).problem(cause.kind);
    Problem { position: cause.position, may_be_stored: true, ..problem }
}

/// The value of a flag, if it was given.
pub(crate) fn parse<T: FromStr<Err: Into<Problem>>>(text: &Option<String>) -> Result<Option<T>> {
    text.as_deref().map(str::parse).transpose().map_err(Into::into)
}
