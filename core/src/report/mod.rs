//! The answer of every verifier: a [`Report`] with a [`Verdict`] and its [`Finding`]s, worded in
//! either [`Language`].

mod affected;
mod collector;
mod error;
mod finding;
mod input;
mod issue;
mod language;
mod part;
mod problem;
#[cfg(feature = "std")]
pub(crate) mod render;
mod signature_status;
mod start_check;
#[cfg(feature = "files")]
pub(crate) mod stored;
pub(crate) mod wording;

use alloc::vec::Vec;

pub use affected::{Affected, Place};
pub(crate) use affected::{At, overwrite};
pub(crate) use collector::Collector;
pub use error::Error;
pub use finding::{Finding, Severity};
pub(crate) use input::IN_FILE;
pub use input::{Input, UsedAs};
pub(crate) use issue::{Arg, Official, Repeat, Weight, catalogue, phrases};
#[doc(hidden)]
pub use issue::{Issue, Kind};
pub(crate) use language::Phrase;
pub use language::{Language, Text};
pub use part::Part;
pub use problem::{Detail, Position, Problem, ProblemKind};
#[cfg(feature = "std")]
pub use render::{Cell, CsvDialect, TextStyle};
#[cfg(feature = "std")]
#[doc(hidden)]
pub use render::{Outline, OutlineInput, OutlineTable, json::line as json_line};
pub use signature_status::SignatureStatus;
pub use start_check::StartCheck;
pub use wording::{money, printable};

/// What an audit concludes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "files", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(not(feature = "exhaustive"), non_exhaustive)]
pub enum Verdict {
    /// Every check ran and none found an error. There may be warnings.
    Valid,
    /// At least one error.
    Invalid,
    /// No error, but a check could not run. The findings say what to supply.
    Incomplete,
}

impl Verdict {
    /// The stable name: `valid`, `invalid` or `incomplete`.
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Valid => "valid",
            Self::Invalid => "invalid",
            Self::Incomplete => "incomplete",
        }
    }

    /// The same in a word for people.
    pub fn label(self, language: Language) -> &'static str {
        match self {
            Self::Valid => language.pick("Valid", "Gültig"),
            Self::Invalid => language.pick("Invalid", "Ungültig"),
            Self::Incomplete => language.pick("Incomplete", "Unvollständig"),
        }
    }
}

/// What an input turned out to be.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "files", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(not(feature = "exhaustive"), non_exhaustive)]
pub enum InputKind {
    /// An RKSV export (Datenerfassungsprotokoll, DEP).
    RksvExport,
    /// Loose RKSV receipts, each checked on its own.
    RksvCodes,
    /// An INSIKA export or message, in XML.
    Insika,
}

impl InputKind {
    /// The stable name: `rksv-export`, `rksv-codes` or `insika`.
    pub fn as_str(self) -> &'static str {
        match self {
            Self::RksvExport => "rksv-export",
            Self::RksvCodes => "rksv-codes",
            Self::Insika => "insika",
        }
    }
}

/// The verdict on one input, with all that was found.
#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(not(feature = "exhaustive"), non_exhaustive)]
pub struct Report {
    /// What the input was.
    pub kind: InputKind,
    /// The conclusion.
    pub verdict: Verdict,
    /// How many receipts were read.
    pub receipts: u64,
    /// The RKSV turnover counter after the last receipt, where it is known.
    pub turnover_cents: Option<i128>,
    /// Those about the whole input first, then by the position of their first receipt.
    pub findings: Vec<Finding>,
    /// Every file and archive member that was handed in.
    pub inputs: Vec<Input>,
}

impl Report {
    pub(crate) fn new(
        kind: InputKind,
        (verdict, findings): (Verdict, Vec<Finding>),
        receipts: u64,
        turnover_cents: Option<i128>,
    ) -> Self {
        Self { kind, verdict, receipts, turnover_cents, findings, inputs: Vec::new() }
    }
}
