//! A span of calendar days.

use std::ops::RangeInclusive;
use std::str::FromStr;

use tillseal_core::Error;
use tillseal_core::insika::{Date, Month};

/// Days by the dates that the receipts bear, with both ends included. The default is all days.
///
/// ```
/// use tillseal_host::journal::Days;
///
/// let february: Days = "2024-02".parse()?;
/// assert_eq!(february, Days::between(Some("2024-02-01"), Some("2024-02-29"))?);
/// # Ok::<(), tillseal_core::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Days {
    /// The first day.
    pub from: Option<Date>,
    /// The last day.
    pub until: Option<Date>,
}

impl Days {
    /// From the start of one to the end of the other. Each is a day (`2026-12-25`), a month
    /// (`2026-12`) or a year (`2026`). None leaves that end open.
    pub fn between(from: Option<&str>, until: Option<&str>) -> Result<Self, Error> {
        Ok(Self {
            from: from.map(read).transpose()?.map(|days| *days.start()),
            until: until.map(read).transpose()?.map(|days| *days.end()),
        })
    }

    /// The texts between which the stored dates and times of these days sort.
    pub(super) fn as_texts(&self) -> RangeInclusive<String> {
        let from = self.from.map_or(String::new(), |day| day.to_string());
        from..=self.until.map_or("9999-12-31".into(), |day| day.to_string()) + "T24"
    }
}

/// One day, one month or one year.
impl FromStr for Days {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        Self::between(Some(text), Some(text))
    }
}

fn read(text: &str) -> Result<RangeInclusive<Date>, Error> {
    let text = text.trim();
    let day = |rest: &str| format!("{text}{rest}").parse::<Date>();
    if let (Ok(first), Ok(last)) = (day("-01-01"), day("-12-31")) {
        Ok(first..=last)
    } else if text.parse::<Month>().is_ok() {
        let last = ["-31", "-30", "-29"].into_iter().find_map(|last| day(last).ok());
        Ok(day("-01")?..=last.map_or_else(|| day("-28"), Ok)?)
    } else {
        day("").map(|day| day..=day)
    }
}
