//! An [`Indicator`], and the receipts that it leads to.

use std::ops::Range;

use jiff::civil::DateTime;
use serde::{Deserialize, Serialize};
use smol_str::SmolStr;

use super::calendar::{Day, Hour};
use super::series::{Class, Tally};
use crate::report::{Language, Phrase, Text};

/// A pattern that an auditor would ask about. It is no proof of anything, and changes no verdict.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Indicator {
    /// The stable code, `family.detail`.
    pub code: &'static str,
    /// How many receipts, numbers, days, shifts or months it concerns. The message says which.
    pub count: u64,
    /// Their amount, without its sign.
    pub amount_cents: i128,
    /// Whether the amount is an estimate of what is absent, rather than a sum of receipts.
    pub is_estimate: bool,
    /// Its first day.
    pub from: Day,
    /// Its last day.
    pub to: Day,
    /// The largest of its receipts, in order of time. The table of receipts marks them all.
    pub examples: Vec<Example>,
    /// The days that add most to it, in order.
    pub(crate) days: Vec<(Day, Tally)>,
    pub(crate) selection: Selection,
    pub(crate) observation: Text,
    pub(crate) explanation: Phrase,
}

impl Indicator {
    /// The part of the code before the dot.
    pub fn family(&self) -> &'static str {
        self.code.split('.').next().unwrap_or(self.code)
    }

    /// A few words that name it.
    pub fn title(&self, language: Language) -> &'static str {
        super::messages::title(self.code).get(language)
    }

    /// What was seen, and what it is compared with.
    pub fn observation(&self, language: Language) -> &str {
        self.observation.get(language)
    }

    /// How it may have come about innocently.
    pub fn explanation(&self, language: Language) -> &'static str {
        self.explanation.get(language)
    }

    /// The observation and the explanation.
    pub fn message(&self, language: Language) -> String {
        format!("{} {}", self.observation(language), self.explanation(language))
    }

    /// As `docs/indicators.md` describes it.
    pub fn json(&self, language: Language) -> serde_json::Value {
        // JSON values here hold 64 bits, which no real amount passes.
        let narrow = |cents: i128| cents.clamp(i64::MIN.into(), i64::MAX.into()) as i64;
        let receipts = self.examples.iter().map(|one| {
            serde_json::json!({"receipt": one.position, "receipt_id": one.number.as_str(),
                "time": one.time(), "cents": one.cents})
        });
        let days = self.days.iter().map(|(day, tally)| {
            serde_json::json!({"day": day.to_string(), "count": tally.count,
                "amount_cents": narrow(tally.cents)})
        });
        serde_json::json!({
            "code": self.code,
            "count": self.count,
            "amount_cents": narrow(self.amount_cents),
            "estimated": self.is_estimate,
            "from": self.from.to_string(),
            "to": self.to.to_string(),
            "title": self.title(language),
            "message": self.message(language),
            "explanation": self.explanation(language),
            "days": Vec::from_iter(days),
            "receipts": Vec::from_iter(receipts),
        })
    }
}

/// One receipt of an [`Indicator`].
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Example {
    /// Its position in its register's input, from 1.
    pub position: u64,
    /// Its total.
    pub cents: i64,
    pub(crate) number: SmolStr,
    pub(crate) hour: Hour,
    pub(crate) second: u16,
    /// By which the largest are chosen: the amount, or how many numbers it skips.
    pub(crate) weight: u64,
}

impl Example {
    /// Its number.
    pub fn receipt_id(&self) -> &str {
        &self.number
    }

    /// Its time, as `2024-12-31T18:05:00`.
    pub fn time(&self) -> String {
        self.civil().to_string()
    }

    pub(crate) fn civil(&self) -> DateTime {
        civil_time(self.hour, self.second)
    }
}

pub(crate) fn civil_time(hour: Hour, second: u16) -> DateTime {
    let (minute, second) = (second / 60 % 60, second % 60);
    Day::of_hour(hour).civil().at(hour.rem_euclid(24) as i8, minute as i8, second as i8, 0)
}

/// The receipts of one class in some hours.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Selection {
    pub class: Class,
    /// In order, and apart.
    pub spans: Vec<Range<Hour>>,
    /// A bit for each of the hundred endings that a total may have.
    pub endings: u128,
}

impl Selection {
    pub(crate) fn new(class: Class, spans: Vec<Range<Hour>>) -> Self {
        Self { class, spans, endings: u128::MAX }
    }

    pub(crate) fn holds(&self, classes: u16, hour: Hour, total: i128) -> bool {
        classes & self.class.bit() != 0
            && self.covers(hour)
            && self.endings >> (total.unsigned_abs() % 100) & 1 == 1
    }

    pub(crate) fn covers(&self, hour: Hour) -> bool {
        let next = self.spans.partition_point(|span| span.end <= hour);
        self.spans.get(next).is_some_and(|span| span.start <= hour)
    }
}
