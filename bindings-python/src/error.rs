//! A `Problem` as an exception of `tillseal._errors`, and what a callback's exception means.

use tillseal_core::report::{Detail, Position, ProblemKind};

use crate::prelude::*;

pub(crate) type Result<T, E = Raised> = std::result::Result<T, E>;

/// An exception, which `?` makes from any of the project's errors.
pub(crate) struct Raised(pub PyErr);

tillseal_bridge::convert_errors!(host Raised);

records! {
    Position => _errors.Position { file, line, column, byte, entry };
}

fn class(problem: &Problem) -> &'static str {
    match (problem.kind, problem.code, &problem.detail) {
        (ProblemKind::Argument, "argument.busy", _) => "BusyError",
        (ProblemKind::Argument, ..) => "ArgumentError",
        (ProblemKind::Input, ..) => "FormatError",
        (ProblemKind::File, _, Detail::Os { is_missing: true, .. }) => "MissingFileError",
        (ProblemKind::File, ..) => "FileError",
        (ProblemKind::System, ..) => "Error",
        (ProblemKind::Card, "card.not_sent", _) => "NotSentError",
        (ProblemKind::Card, "card.reset_or_removed", _) => "ResetOrRemovedError",
        (ProblemKind::Card, "card.unusable", _) => "UnusableError",
        (ProblemKind::Card, ..) => "OutcomeUnknownError",
        (ProblemKind::Signer, ..) => "SignerError",
        (ProblemKind::Register, ..) => "RegisterError",
        (ProblemKind::Journal, ..) => "JournalError",
        (ProblemKind::Tim, ..) => "TimError",
        (ProblemKind::Terminal, ..) => "TerminalError",
        (ProblemKind::FinanzOnline, ..) => "FinanzOnlineError",
    }
}

impl From<Problem> for Raised {
    fn from(problem: Problem) -> Self {
        let Problem { kind, code, message: _, advice, position, may_be_stored, detail } = &problem;
        let errno = if let Detail::Os { number, .. } = detail { *number } else { None };
        let tries_left = if let Detail::Signer { tries_left: n, .. } = detail { *n } else { None };
        let exception = object!(_errors.make {
            name: class(&problem),
            code,
            kind: kind.as_str(),
            message: problem.text(Language::English),
            german: problem.text(Language::German),
            advice: advice.get(Language::English),
            german_advice: advice.get(Language::German),
            position,
            may_be_stored,
            errno: errno.map(i64::from),
            tries_left: tries_left.map(u16::from),
        });
        Python::attach(|py| match exception.to_python(py) {
            Ok(exception) => Self(PyErr::from_value(exception.into_bound(py))),
            Err(raised) => raised,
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

/// `tillseal.Error`.
#[derive(FromPyObject)]
struct Coded {
    code: String,
    message: String,
    advice: String,
    tries_left: Option<u8>,
}

/// An `OSError` covers Python's errors for connections and time-outs.
pub(crate) fn thrown(py: Python<'_>, error: &PyErr) -> Thrown {
    match error.value(py).extract() {
        _ if error.is_instance_of::<PyOSError>(py) => Thrown::Io(error.to_string()),
        Ok(Coded { code, message, advice, tries_left }) if is_a(error.value(py), &["Error"]) => {
            let reason = message.trim_end_matches(&advice).trim_end_matches([' ', '.']).into();
            Thrown::Coded { code, reason, tries_left }
        }
        _ => Thrown::Bug(error.to_string()),
    }
}
