//! The error of every parser.

use alloc::boxed::Box;
use alloc::string::String;
use core::fmt;

use super::{Issue, Language, Problem, ProblemKind};

/// Something could not be read or written. It has a stable code, and a message that names the
/// cause and the place. A message never holds a secret key.
#[derive(Clone, PartialEq, Eq)]
pub struct Error(Box<Issue>);

impl Error {
    /// The stable code, `family.detail`. A faulty receipt has the code that an audit would give.
    pub fn code(&self) -> &'static str {
        self.0.kind.code
    }

    /// What is wrong, and where.
    pub fn message(&self, language: Language) -> String {
        self.0.message().get(language).into()
    }

    /// What to do about it.
    pub fn advice(&self, language: Language) -> &'static str {
        self.0.kind.advice.get(language)
    }

    /// All that it says, in the form that every error has.
    pub fn problem(&self) -> Problem {
        self.0.problem(ProblemKind::Input)
    }

    pub(crate) fn into_issue(self) -> Issue {
        *self.0
    }
}

#[doc(hidden)]
impl From<Issue> for Error {
    fn from(issue: Issue) -> Self {
        Self(Box::new(issue))
    }
}

impl From<Error> for Problem {
    fn from(error: Error) -> Self {
        error.problem()
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message(Language::English))
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {self}", self.code())
    }
}

impl core::error::Error for Error {}
