//! The period and the rate with which registers are reviewed.

use std::ops::Range;

use super::calendar::{Day, Hour};
use super::percent::Percent;

/// What the user may set. Start from `default()`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Settings {
    /// The first day that sums and indicators cover. Earlier receipts still serve as the past.
    pub from: Option<Day>,
    /// The last day that they cover.
    pub to: Option<Day>,
    /// The VAT rate of the RKSV's field "Besonders". By default 19 %, and 4.9 % from July 2026.
    pub special_rate: Option<Percent>,
    /// The present, in seconds since 1970. It tells whether the last year's yearly receipt is due.
    pub now: Option<i64>,
}

impl Settings {
    /// Whether a day lies in the period.
    pub fn contains(&self, day: Day) -> bool {
        self.hours().contains(&day.hours().start)
    }

    pub(crate) fn hours(&self) -> Range<Hour> {
        self.from.map_or(Hour::MIN, |day| day.hours().start)
            ..self.to.map_or(Hour::MAX, |day| day.hours().end)
    }
}
