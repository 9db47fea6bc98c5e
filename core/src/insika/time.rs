//! Months, dates and minutes on the till's clock, without a zone (TIM 2.6.15, 2.6.16).

use core::fmt;
use core::str::FromStr;

use jiff::civil;

use super::messages::TIME_TEXT;
use crate::Error;

/// A month, written `2026-12`.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Month(u32);

/// A day, written `2026-12-25`.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Date(civil::Date);

/// A day with a time, to the minute, written `2026-12-25T09:30`. Reading also takes a blank for the
/// `T`, and drops seconds.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Moment(Date, TimeOfDay);

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct TimeOfDay(u32);

impl Month {
    /// From `YYYYMM`.
    pub(super) fn from_digits(digits: u32) -> Option<Self> {
        let (year, month) = (digits / 100, digits % 100);
        (year <= 9999 && (1..=12).contains(&month)).then(|| Self(year * 12 + month - 1))
    }

    pub(super) fn digits(self) -> u32 {
        self.0 / 12 * 100 + self.0 % 12 + 1
    }

    /// None after the year 9999.
    pub(super) fn plus(self, months: u8) -> Option<Self> {
        Some(Self(self.0 + u32::from(months))).filter(|month| month.0 < 10_000 * 12)
    }

    pub(super) fn since(self, first: Self) -> Option<u8> {
        self.0.checked_sub(first.0)?.try_into().ok()
    }

    pub(crate) fn first_day(self) -> civil::Date {
        civil::date((self.0 / 12) as i16, (self.0 % 12 + 1) as i8, 1)
    }
}

impl Date {
    /// From `YYYYMMDD`.
    pub(super) fn from_digits(digits: u32) -> Option<Self> {
        let first = Month::from_digits(digits / 100)?.first_day();
        first.with().day((digits % 100) as i8).build().ok().map(Self)
    }

    pub(super) fn digits(self) -> u32 {
        self.month().digits() * 100 + self.0.day() as u32
    }

    /// The month that it lies in.
    pub fn month(self) -> Month {
        Month(self.0.year() as u32 * 12 + self.0.month() as u32 - 1)
    }
}

impl TimeOfDay {
    /// From `hhmm`.
    pub(super) fn from_digits(digits: u32) -> Option<Self> {
        (digits / 100 < 24 && digits % 100 < 60).then_some(Self(digits))
    }

    pub(super) fn digits(self) -> u32 {
        self.0
    }
}

impl Moment {
    pub(super) const EARLIEST: Self = Self(Date(civil::date(0, 1, 1)), TimeOfDay(0));

    pub(super) fn new(date: Date, time: TimeOfDay) -> Self {
        Self(date, time)
    }

    /// The day.
    pub fn date(self) -> Date {
        self.0
    }

    pub(super) fn time(self) -> TimeOfDay {
        self.1
    }

    pub(crate) fn civil(self) -> civil::DateTime {
        self.0.0.at((self.1.0 / 100) as i8, (self.1.0 % 100) as i8, 0, 0)
    }
}

/// The digits of `text` as one number, if it has the shape of `form`, where a letter is a digit.
pub(super) fn digits_of(text: &str, form: &str) -> Option<u32> {
    let mut pairs = text.bytes().zip(form.bytes());
    let number = pairs.try_fold(0, |number, (found, wanted)| match wanted.is_ascii_alphabetic() {
        true => Some(number * 10 + char::from(found).to_digit(10)?),
        false => (found == wanted).then_some(number),
    });
    number.filter(|_| text.len() == form.len())
}

fn read_moment(text: &str) -> Option<Moment> {
    let (date, time) = text.split_once(['T', 't', ' '])?;
    let with_seconds = || Some(digits_of(time, "hh:mm:ss").filter(|time| time % 100 <= 60)? / 100);
    let time = TimeOfDay::from_digits(digits_of(time, "hh:mm").or_else(with_seconds)?)?;
    Some(Moment(date.parse().ok()?, time))
}

/// Reading, writing and storing as text.
macro_rules! textual {
    ($name:ident, $form:literal, $read:expr, |$value:ident| $($write:tt)*) => {
        impl FromStr for $name {
            type Err = Error;

            fn from_str(text: &str) -> Result<Self, Error> {
                let refusal = || TIME_TEXT.issue().quote("found", text).show("form", $form).into();
                $read(text.trim()).ok_or_else(refusal)
            }
        }

        impl fmt::Display for $name {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                let $value = self;
                write!(f, $($write)*)
            }
        }

        impl fmt::Debug for $name {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                fmt::Display::fmt(self, f)
            }
        }

        impl serde::Serialize for $name {
            fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                serializer.collect_str(self)
            }
        }

        impl<'de> serde::Deserialize<'de> for $name {
            fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                crate::codec::as_text::deserialize(deserializer)
            }
        }
    };
}

textual!(
    Month,
    "YYYY-MM",
    |text| Self::from_digits(digits_of(text, "YYYY-MM")?),
    |month| "{:04}-{:02}",
    month.0 / 12,
    month.0 % 12 + 1
);
textual!(
    Date,
    "YYYY-MM-DD",
    |text| Self::from_digits(digits_of(text, "YYYY-MM-DD")?),
    |date| "{}",
    date.0
);
textual!(
    TimeOfDay,
    "hh:mm",
    |text| Self::from_digits(digits_of(text, "hh:mm")?),
    |time| "{:02}:{:02}",
    time.0 / 100,
    time.0 % 100
);
textual!(Moment, "YYYY-MM-DDThh:mm", read_moment, |moment| "{}T{}", moment.0, moment.1);
