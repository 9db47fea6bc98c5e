//! A receipt's time, which is Austrian local time without a zone (RKSV Anlage Z 4).

use core::fmt;
use core::str::FromStr;

use jiff::civil::{self, DateTime, Weekday};
use jiff::{SignedDuration, Timestamp};

use super::ids::trim_field;
use super::messages::format::TIME;
use crate::Error;

const HOUR: i64 = 3600;
/// A longer outage must be reported to the tax office.
pub(super) const REPORTABLE_SECONDS: i64 = 48 * HOUR;
const EPOCH: DateTime = civil::datetime(1970, 1, 1, 0, 0, 0, 0);

/// A date and a time on Vienna's clocks, to the second (Beleg-Datum-Uhrzeit).
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct LocalTime(DateTime);

impl LocalTime {
    /// No RKSV register is older, and the ministry's verifier takes no earlier receipt.
    pub(crate) const EARLIEST: Self = Self::new(jiff::civil::datetime(2015, 9, 1, 0, 0, 0, 0));

    /// The time in Vienna at `seconds` since 1970, UTC. None outside the years 0 to 9999.
    pub fn from_unix_seconds(seconds: i64) -> Option<Self> {
        let utc = jiff::tz::Offset::UTC.to_datetime(Timestamp::from_second(seconds).ok()?);
        // The European Union changes its clocks at 01:00 UTC.
        let change = |month| last_sunday(utc.year(), month).at(1, 0, 0, 0);
        let hours = if (change(3)..change(10)).contains(&utc) { 2 } else { 1 };
        let local = utc.checked_add(SignedDuration::from_hours(hours)).ok()?;
        (local.year() >= 0).then_some(Self(local))
    }

    /// Seconds since 1970, UTC. A time in October's repeated hour counts as its first pass, and one
    /// in March's skipped hour as winter time.
    pub fn unix_seconds(&self) -> i64 {
        let change = |month| last_sunday(self.0.year(), month).at(3, 0, 0, 0);
        let is_summer = match self.0.month() {
            3 => self.0 >= change(3),
            10 => self.0 < change(10),
            month => (4..10).contains(&month),
        };
        self.0.duration_since(EPOCH).as_secs() - if is_summer { 2 * HOUR } else { HOUR }
    }

    pub(crate) const fn new(time: DateTime) -> Self {
        Self(time)
    }

    pub(crate) fn civil(&self) -> DateTime {
        self.0
    }

    /// The year and the month.
    pub(crate) fn month(&self) -> (i16, i8) {
        (self.0.year(), self.0.month())
    }

    pub(crate) fn is_in_skipped_hour(&self) -> bool {
        self.is_in_changing_hour(3)
    }

    pub(crate) fn is_in_repeated_hour(&self) -> bool {
        self.is_in_changing_hour(10)
    }

    fn is_in_changing_hour(&self, month: i8) -> bool {
        self.0.hour() == 2 && self.0.date() == last_sunday(self.0.year(), month)
    }

    /// Also reads what has one reading: no leading zeros, a small `t`, blanks round it.
    fn read(text: &str) -> Option<Self> {
        let mut rest = trim_field(text).as_bytes();
        // So many digits, and the character after them.
        let mut number = |least: usize, most: usize, end: Option<u8>| {
            let length = rest.iter().take(most).take_while(|byte| byte.is_ascii_digit()).count();
            let digits = rest.split_off(..length)?;
            (length >= least && rest.split_off_first().map(u8::to_ascii_uppercase) == end)
                .then(|| digits.iter().fold(0, |sum, digit| 10 * sum + i16::from(digit - b'0')))
        };
        let year = number(4, 4, Some(b'-'))?;
        let (month, day) = (number(1, 2, Some(b'-'))?, number(1, 2, Some(b'T'))?);
        let (hour, minute) = (number(1, 2, Some(b':'))?, number(1, 2, Some(b':'))?);
        let second = number(1, 2, None)?;
        DateTime::new(year, month as i8, day as i8, hour as i8, minute as i8, second as i8, 0)
            .ok()
            .map(Self)
    }
}

/// Of March or October, which both have 31 days.
fn last_sunday(year: i16, month: i8) -> civil::Date {
    let since_sunday = civil::date(year, month, 31).weekday().since(Weekday::Sunday);
    civil::date(year, month, 31 - since_sunday)
}

impl FromStr for LocalTime {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        Self::read(text).ok_or_else(|| TIME.issue().quote("found", text).into())
    }
}

impl fmt::Display for LocalTime {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.0)
    }
}

impl serde::Serialize for LocalTime {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

impl<'de> serde::Deserialize<'de> for LocalTime {
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        alloc::string::String::deserialize(deserializer)?.parse().map_err(serde::de::Error::custom)
    }
}

#[cfg(test)]
mod tests {
    use jiff::tz::TimeZone;

    use super::*;

    /// The rule is written out here, because a zone of jiff's would put its parser and its lookup into
    /// the small WebAssembly module, and into the check of each receipt.
    #[test]
    fn summer_time_is_that_of_the_time_zone_database() {
        let vienna = TimeZone::posix("CET-1CEST,M3.5.0,M10.5.0/3").unwrap();
        let days = (2015..2100).flat_map(|year| [(year, 3), (year, 10)]);
        let days =
            days.flat_map(|(year, month)| (24..=31).map(move |day| civil::date(year, month, day)));
        let times = [(0, 59, 59), (1, 0, 0), (1, 59, 59), (2, 0, 0), (2, 59, 59), (3, 0, 0)];
        for time in
            days.flat_map(|day| times.map(|(hour, minute, second)| day.at(hour, minute, second, 0)))
        {
            let (local, there) = (LocalTime(time), vienna.to_ambiguous_timestamp(time));
            assert_eq!(
                local.is_in_skipped_hour() || local.is_in_repeated_hour(),
                there.is_ambiguous()
            );
            assert_eq!(local.unix_seconds(), there.compatible().unwrap().as_second(), "{time}");
            let instant = TimeZone::UTC.to_timestamp(time).unwrap();
            let expected = LocalTime(vienna.to_datetime(instant));
            assert_eq!(LocalTime::from_unix_seconds(instant.as_second()), Some(expected));
        }
    }
}
