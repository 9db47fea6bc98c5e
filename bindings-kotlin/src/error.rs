//! The one error that calls throw. It crosses as a [`FfiProblem`], from which each language makes its
//! own kind of exception.

use tillseal_core::report::{self, Detail, ProblemKind as Kind};

use crate::prelude::*;
use crate::rksv::signer::Failure;

type TillsealError = Problem;

uniffi::custom_type!(TillsealError, FfiThrown, {
    remote,
    lower: |problem| FfiThrown::Wrapped { problem: carry(problem) },
    try_lift: |_thrown| Err(misuse("No call takes an error.").into()),
});

/// Plumbing: what is thrown must cross as an enum.
#[derive(uniffi::Enum)]
pub enum FfiThrown {
    /// The only variant.
    Wrapped {
        /// What is thrown.
        problem: FfiProblem,
    },
}

records! {
    /// Plumbing: why a call failed.
    FfiProblem from (it in Problem) {
        /// What it is about.
        kind: ProblemKind = kind(&it),
        /// The stable code, `family.detail`.
        code: String = it.code.into(),
        /// The reason, followed by the advice.
        wording: Text = Text::new(|language| it.text(language)),
        /// What is wrong.
        reason: Text = it.message,
        /// What to do about it.
        advice: Text = it.advice,
        /// Where it lies.
        position: ErrorPosition = carry(it.position),
        /// Whether the receipt may be stored all the same.
        may_be_stored: bool = it.may_be_stored,
    }

    /// Where an error lies, as far as that is known.
    ErrorPosition from report::Position {
        /// The file, or the argument that held its content.
        file: Option<String>,
        /// The line of a text or the row of a table, from 1.
        line: Option<i64>,
        /// The column in that line, from 1.
        column: Option<i64>,
        /// The byte of a binary message, from 0.
        byte: Option<i64>,
        /// The entry of an export or a list, from 1.
        entry: Option<i64>,
    }
}

/// What a problem is about.
#[derive(uniffi::Enum)]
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
    /// The register refuses, as when it is closed or the receipt number is used, or its store fails.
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

fn kind(problem: &Problem) -> ProblemKind {
    match &problem.detail {
        Detail::Unfit => ProblemKind::Input,
        Detail::ClockJump => ProblemKind::ClockJump,
        Detail::Untrusted(it) => ProblemKind::Untrusted { fingerprint: it.clone() },
        Detail::NotSigned(each) => {
            let each = each.iter().map(|(device, why)| carry((Some(device.clone()), why.clone())));
            ProblemKind::NotSigned { failures: each.collect() }
        }
        Detail::None | Detail::Os { .. } | Detail::Signer { .. } => match problem.kind {
            Kind::Argument | Kind::Input => ProblemKind::Input,
            Kind::File | Kind::System | Kind::Card | Kind::FinanzOnline => ProblemKind::Io,
            Kind::Signer => {
                ProblemKind::NotSigned { failures: vec![carry((None, problem.clone()))] }
            }
            Kind::Register => ProblemKind::Register,
            Kind::Journal => ProblemKind::Journal,
            Kind::Tim => ProblemKind::Tim,
            Kind::Terminal => ProblemKind::Terminal,
        },
    }
}

pub(crate) fn ended() -> Problem {
    misuse("An export writer takes no call after `finish`.")
}
