//! Receipt numbers as tills write them.

use jiff::civil::DateTime;

use super::Dice;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Style {
    Plain,
    /// `2024-000123`, from 1 each year.
    Yearly,
    /// `20240131-0042`, from 1 each day.
    Daily,
    /// `240131042`, from 1 each day.
    DailyJoined,
    /// `123/2024`.
    YearLast,
    /// `R-17`, `S-18` and `N-19` for a sale, a cancellation and a null receipt.
    Lettered,
    /// The same, with a counter for each letter.
    SeparateSeries,
    /// `K1-20240131-101502-123`.
    WithTime,
    /// `ft1A3#1A3`.
    Hexadecimal,
    Timestamp,
    Uuid,
}

impl Style {
    pub(crate) const ALL: [Self; 11] = [
        Self::Plain,
        Self::Yearly,
        Self::Daily,
        Self::DailyJoined,
        Self::YearLast,
        Self::Lettered,
        Self::SeparateSeries,
        Self::WithTime,
        Self::Hexadecimal,
        Self::Timestamp,
        Self::Uuid,
    ];

    /// Whether a skipped number can show at all.
    pub(crate) fn counts(self) -> bool {
        !matches!(self, Self::Timestamp | Self::Uuid)
    }
}

#[derive(Default)]
pub(super) struct Series {
    counters: [u64; 3],
    since: Option<(i16, i16)>,
}

impl Series {
    /// `letter` is 0 for a sale, 1 for a cancellation and 2 for any other receipt.
    pub(super) fn next(
        &mut self,
        style: Style,
        register: usize,
        time: DateTime,
        letter: usize,
        dice: &mut Dice,
    ) -> String {
        let period = match style {
            Style::Yearly | Style::YearLast => (time.year(), 0),
            Style::Daily | Style::DailyJoined => (time.year(), time.day_of_year()),
            _ => (0, 0),
        };
        if self.since.replace(period) != Some(period) {
            self.counters = [0; 3];
        }
        let counter = &mut self.counters[if style == Style::SeparateSeries { letter } else { 0 }];
        *counter += 1;
        let (year, month, day) = (time.year(), time.month(), time.day());
        let clock = || format!("{:02}{:02}{:02}", time.hour(), time.minute(), time.second());
        match style {
            Style::Plain => counter.to_string(),
            Style::Yearly => format!("{year}-{counter:06}"),
            Style::Daily => format!("{year}{month:02}{day:02}-{counter:04}"),
            Style::DailyJoined => format!("{}{month:02}{day:02}{counter:03}", year % 100),
            Style::YearLast => format!("{counter}/{year}"),
            Style::Lettered | Style::SeparateSeries => {
                format!("{}-{counter}", ["R", "S", "N"][letter])
            }
            Style::WithTime => {
                format!("K{register}-{year}{month:02}{day:02}-{}-{counter}", clock())
            }
            Style::Hexadecimal => format!("ft{counter:X}#{counter:X}"),
            Style::Timestamp => format!("{year}{month:02}{day:02}{}", clock()),
            Style::Uuid => {
                format!("{:08x}-{:04x}-{:016x}", dice.next() >> 32, dice.next() >> 48, dice.next())
            }
        }
    }
}
