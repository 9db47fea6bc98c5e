//! The small values that all three standards share. `uniffi.toml` names each language's own type
//! for those that cross as text.

use std::path::PathBuf;
use std::str::FromStr;

use tillseal_bridge::error::out_of_range;
pub(crate) use tillseal_bridge::report::{Month as CalendarMonth, Text, Time as WallTime, Total};
use tillseal_bridge::{Problem, Result};
use tillseal_core::report;

use crate::carry::*;

uniffi::custom_type!(
    /// A sum of cents, or another whole number that may need 128 bits.
    Total, String, {
        remote,
        lower: |total| total.0.to_string(),
        try_lift: |text| Ok(Total(text.parse().map_err(|_| out_of_range("number", &text))?)),
    }
);

uniffi::custom_type!(
    /// A date and a time without a zone: Vienna's under the RKSV, and the till's under INSIKA.
    WallTime, String, { remote, lower: |time| time.0, try_lift: |text| Ok(WallTime(text)) }
);

uniffi::custom_type!(
    /// A month of a year.
    CalendarMonth, String, {
        remote,
        lower: |month| month_text(month),
        try_lift: |text| Ok(read_month(&text).ok_or_else(|| out_of_range("month", &text))?),
    }
);

pub(crate) fn month_text(CalendarMonth { year, month }: CalendarMonth) -> String {
    format!("{year:04}-{month:02}")
}

pub(crate) fn read_month(text: &str) -> Option<CalendarMonth> {
    let (year, month) = text.split_once('-')?;
    Some(CalendarMonth { year: year.parse().ok()?, month: month.parse().ok()? })
}

/// A day, in ISO 8601.
pub struct CalendarDay(pub(crate) String);

uniffi::custom_newtype!(
    /// A day.
    CalendarDay,
    String
);

/// A path.
pub struct LocalFile(pub(crate) PathBuf);

uniffi::custom_type!(
    /// A file or a folder.
    LocalFile, String, {
        lower: |file| file.0.to_string_lossy().into_owned(),
        try_lift: |text| Ok(LocalFile(text.into())),
    }
);

pub(crate) fn paths(files: Vec<LocalFile>) -> Vec<PathBuf> {
    files.into_iter().map(|file| file.0).collect()
}

enums! {
    /// A language in which reports are worded.
    Language = report::Language {
        /// English.
        English,
        /// German, as written in Austria.
        German,
    }
}

records! {
    /// A text for people, in both languages.
    #[derive(PartialEq, Eq, Hash)]
    Wording from (text in Text) {
        /// In English.
        english: String = text.get(Language::English).into(),
        /// In German, as written in Austria.
        german: String = text.get(Language::German).into(),
    }
}

impl From<Wording> for Text {
    fn from(Wording { english, german }: Wording) -> Self {
        Self::new(|language| language.pick(&english, &german).clone())
    }
}

crosses_as!(Text, Wording);

/// `value` in the core's narrower type. The error calls it `name`.
pub(crate) fn narrow<T: TryFrom<i64>>(name: &str, value: impl Into<i64>) -> Result<T> {
    let value = value.into();
    T::try_from(value).map_err(|_| out_of_range(name, value))
}

pub(crate) fn narrow_optional<T: TryFrom<i64>>(
    name: &str,
    value: Option<impl Into<i64>>,
) -> Result<Option<T>> {
    value.map(|value| narrow(name, value)).transpose()
}

pub(crate) fn parse_optional<T: FromStr<Err: Into<Problem>>>(
    text: Option<impl AsRef<str>>,
) -> Result<Option<T>> {
    text.map(|text| text.as_ref().parse().map_err(Into::into)).transpose()
}
