//! A table with typed columns, from which a spreadsheet or a data frame can be made.

use jiff::civil::DateTime;

use crate::report::Language;
use crate::review::{Day, Percent};

/// One table of a client's audit. `docs/client-report.md` lists them.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Table {
    /// Its stable name.
    pub name: &'static str,
    /// Its name for people.
    pub title: &'static str,
    /// What each value of a row is.
    pub columns: Vec<Column>,
    /// Each has one value for each column.
    pub rows: Vec<Vec<Value>>,
}

/// One column of a [`Table`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Column {
    /// Its stable name. That of an amount has no unit.
    pub name: &'static str,
    /// Its name for people.
    pub label: &'static str,
    /// Which [`Value`] it holds where it is not empty.
    pub kind: ColumnKind,
}

/// The type of a [`Column`], named as the [`Value`] that it holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum ColumnKind {
    Text,
    Count,
    Money,
    Percent,
    Day,
    Time,
}

/// One cell of a [`Table`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Value {
    /// Unknown, or not applicable.
    Empty,
    /// It may come from the input.
    Text(String),
    /// A whole number.
    Count(u64),
    /// Cents.
    Money(i128),
    /// A VAT rate.
    Percent(Percent),
    /// A day.
    Day(Day),
    /// Seconds since the start of 1970 on the till's clock, which has no time zone.
    Time(i64),
}

impl Value {
    pub(super) fn text(text: impl Into<String>) -> Self {
        Some(text.into()).filter(|text| !text.is_empty()).map_or(Self::Empty, Self::Text)
    }

    pub(super) fn time(time: DateTime) -> Self {
        let second = i64::from(time.hour()) * 3600
            + i64::from(time.minute()) * 60
            + i64::from(time.second());
        Self::Time(i64::from(Day::of(time.date()).since_1970()) * 86_400 + second)
    }

    /// Makes it this text, in the room that it has.
    pub(super) fn set_text(&mut self, text: &str) {
        match self {
            Self::Text(old) if !text.is_empty() => text.clone_into(old),
            _ => *self = Self::text(text),
        }
    }
}

/// A stable name, the English and the German label, and the type.
pub(super) type Heading = (&'static str, &'static str, &'static str, ColumnKind);

pub(super) const REGISTER: Heading = ("register", "Register", "Kasse", ColumnKind::Text);
pub(super) const RECEIPTS: Heading = ("receipts", "Receipts", "Belege", ColumnKind::Count);
pub(super) const TURNOVER: Heading = ("turnover", "Turnover", "Umsatz", ColumnKind::Money);
pub(super) const RECEIPT_ID: Heading =
    ("receipt_id", "Receipt no.", "Belegnummer", ColumnKind::Text);
pub(super) const AMOUNT: Heading = ("amount", "Amount", "Betrag", ColumnKind::Money);
pub(super) const TIME: Heading = ("time", "Time", "Zeit", ColumnKind::Time);
pub(super) const FROM: Heading = ("from", "From", "Von", ColumnKind::Day);
pub(super) const TO: Heading = ("to", "To", "Bis", ColumnKind::Day);

pub(super) fn columns(headings: &[Heading], language: Language) -> Vec<Column> {
    let column = |&(name, english, german, kind): &Heading| Column {
        name,
        label: language.pick(english, german),
        kind,
    };
    headings.iter().map(column).collect()
}

impl super::Renderer<'_> {
    /// `names` are the stable one, the English and the German.
    pub(super) fn table(
        &self,
        names: [&'static str; 3],
        headings: &[Heading],
        rows: impl IntoIterator<Item = Vec<Value>>,
    ) -> Table {
        let (name, title) = (names[0], self.say(names[1], names[2]));
        let table = Table {
            name,
            title,
            columns: columns(headings, self.language),
            rows: rows.into_iter().collect(),
        };
        debug_assert!(table.rows.iter().all(|row| row.len() == headings.len()), "{name}");
        table
    }
}
