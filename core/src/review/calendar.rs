//! Hours, days and months on a till's clock, as numbers that can be subtracted.

use std::fmt;
use std::ops::Range;
use std::str::FromStr;

use jiff::SignedDuration;
use jiff::civil::{self, Date, DateTime};
use serde::{Deserialize, Serialize};

use super::messages as says;
use crate::Error;
use crate::report::Language;

const EPOCH: Date = civil::date(1970, 1, 1);

/// Hours since 1970.
pub(crate) type Hour = i32;

/// A day. It reads `2024-12-31` and `31.12.2024`, and is written in the first way.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Day(pub(crate) i32);

impl Day {
    /// None if there is no such day.
    pub fn new(year: i16, month: i8, day: i8) -> Option<Self> {
        Date::new(year, month, day).ok().map(Self::of)
    }

    /// The days since 1 January 1970.
    pub fn since_1970(self) -> i32 {
        self.0
    }

    pub(crate) fn of(date: Date) -> Self {
        Self((date.duration_since(EPOCH).as_hours() / 24) as i32)
    }

    pub(crate) fn of_hour(hour: Hour) -> Self {
        Self(hour.div_euclid(24))
    }

    pub(crate) fn civil(self) -> Date {
        EPOCH.saturating_add(SignedDuration::from_hours(i64::from(self.0) * 24))
    }

    pub(crate) fn hours(self) -> Range<Hour> {
        self.0 * 24..self.0 * 24 + 24
    }

    pub(crate) fn month(self) -> Month {
        let date = self.civil();
        Month::new(date.year(), date.month())
    }

    /// From 0 for Monday.
    pub(crate) fn weekday(self) -> usize {
        (self.0 + 3).rem_euclid(7) as usize
    }

    /// Counts the weeks, which begin on Monday.
    pub(crate) fn week(self) -> i32 {
        (self.0 + 3).div_euclid(7)
    }

    pub(crate) fn in_week(week: i32, weekday: usize) -> Self {
        Self(week * 7 - 3 + weekday as i32)
    }

    /// As `31.12.2024`.
    pub(crate) fn austrian(self) -> String {
        let date = self.civil();
        format!("{:02}.{:02}.{:04}", date.day(), date.month(), date.year())
    }
}

impl fmt::Display for Day {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.civil().fmt(f)
    }
}

impl FromStr for Day {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let parts: Vec<&str> = text.split(['-', '.']).map(str::trim).collect();
        let read = |year: &str, month: &str, day: &str| {
            let year = year.parse().ok().filter(|_| year.len() == 4)?;
            Self::new(year, month.parse().ok()?, day.parse().ok()?)
        };
        let day = match parts[..] {
            [day, month, year] if text.contains('.') => read(year, month, day),
            [year, month, day] => read(year, month, day),
            _ => None,
        };
        day.ok_or_else(|| says::DAY.issue().quote("found", text).into())
    }
}

/// A month, counted from January of the year 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(crate) struct Month(pub i32);

impl Month {
    pub(crate) fn new(year: i16, month: i8) -> Self {
        Self(i32::from(year) * 12 + i32::from(month) - 1)
    }

    pub(crate) fn year(self) -> i16 {
        self.0.div_euclid(12) as i16
    }

    /// From 1.
    pub(crate) fn number(self) -> i8 {
        self.0.rem_euclid(12) as i8 + 1
    }

    pub(crate) fn next(self) -> Self {
        Self(self.0 + 1)
    }

    pub(crate) fn first_day(self) -> Day {
        Day::new(self.year(), self.number(), 1).unwrap_or(Day(Day::of(Date::MAX).0 + 1))
    }

    pub(crate) fn last_day(self) -> Day {
        Day(self.next().first_day().0 - 1)
    }

    pub(crate) fn hours(self) -> Range<Hour> {
        self.first_day().hours().start..self.last_day().hours().end
    }

    /// As `12/2024`.
    pub(crate) fn austrian(self) -> String {
        format!("{:02}/{:04}", self.number(), self.year())
    }
}

/// As `31.12.2024 18:05:00`.
pub(crate) fn austrian_time(time: DateTime) -> String {
    format!("{} {}", Day::of(time.date()).austrian(), time.time())
}

pub(crate) fn weekday_name(weekday: usize, language: Language) -> &'static str {
    language.pick(
        ["Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday"],
        ["Montag", "Dienstag", "Mittwoch", "Donnerstag", "Freitag", "Samstag", "Sonntag"],
    )[weekday]
}

/// Finds the hour of each time, and asks the calendar only when the date changes.
#[derive(Debug, Default)]
pub(crate) struct Clock(Option<(Date, Day)>);

impl Clock {
    pub(crate) fn hour(&mut self, time: DateTime) -> Hour {
        let date = time.date();
        let known = self.0.filter(|(known, _)| *known == date);
        let (_, day) = *self.0.insert(known.unwrap_or_else(|| (date, Day::of(date))));
        day.hours().start + Hour::from(time.hour())
    }
}

/// As `17:00–19:00`.
pub(crate) fn hours_text(from: Hour, until: Hour) -> String {
    format!("{:02}:00–{:02}:00", from.rem_euclid(24), (until - 1).rem_euclid(24) + 1)
}
