//! One fault or remark in a report.

use alloc::string::String;
use alloc::vec::Vec;
use core::ops::RangeInclusive;

use super::{Affected, Language, Phrase, Text};

/// How much a finding weighs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[cfg_attr(feature = "files", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(not(feature = "exhaustive"), non_exhaustive)]
pub enum Severity {
    /// A breach that harms the proof.
    Error,
    /// A departure whose meaning is clear, a duty that may have been missed, or a check that could
    /// not run.
    Warning,
    /// For information.
    Note,
}

impl Severity {
    /// The stable name: `error`, `warning` or `note`.
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Error => "error",
            Self::Warning => "warning",
            Self::Note => "note",
        }
    }
}

/// One fault or remark, however many receipts it concerns.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Finding {
    /// The stable code, `family.detail`.
    pub code: &'static str,
    /// How much it weighs.
    pub severity: Severity,
    /// A check could not run, so the verdict is at best incomplete.
    pub incomplete: bool,
    /// The position in the input, from 1, of the first receipt concerned.
    pub receipt: Option<u64>,
    /// That receipt's own number: the RKSV's Belegnummer, or INSIKA's `transaction 17` or `report 3`.
    pub receipt_id: Option<String>,
    /// The position of the last receipt concerned.
    pub last_receipt: Option<u64>,
    /// How often it occurs. The message describes the first occurrence.
    pub count: u64,
    /// The first hundred runs of positions at which it occurs.
    pub positions: Vec<RangeInclusive<u64>>,
    /// Every receipt at which it occurs, in order, with its number and time.
    pub affected: Vec<Affected>,
    /// The rule that it cites.
    pub rule: &'static str,
    pub(super) message: Text,
    pub(super) advice: Phrase,
    pub(super) hint: Option<Text>,
}

impl Finding {
    /// The part of the code before the dot.
    pub fn family(&self) -> &'static str {
        self.code.split('.').next().unwrap_or(self.code)
    }

    /// What was found, what was expected, and the likely cause.
    pub fn message(&self, language: Language) -> &str {
        self.message.get(language)
    }

    /// What to do about it.
    pub fn advice(&self, language: Language) -> &'static str {
        self.advice.get(language)
    }

    /// How many receipts it concerns.
    pub fn receipts(&self) -> u64 {
        self.affected.iter().map(|entry| entry.count).sum()
    }

    /// Lets a program add to the advice how its own users follow it, such as the name of an option.
    pub fn set_hint(&mut self, hint: Option<Text>) {
        self.hint = hint;
    }

    /// The advice, and what the program has added to it.
    pub(crate) fn advice_with_hint(&self, language: Language) -> String {
        let hint = self.hint.iter().map(|hint| hint.get(language));
        [self.advice(language)].into_iter().chain(hint).collect::<Vec<_>>().join(" ")
    }
}
