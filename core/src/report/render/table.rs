//! A table in a report, in finished words.

use crate::report::Language;
use crate::report::wording::{number, say};

pub(crate) struct Table {
    pub title: &'static str,
    pub head: Vec<&'static str>,
    pub rows: Vec<Vec<String>>,
    /// How many rows there would be, had the audit kept them all.
    pub all_rows: u64,
    pub foot: Option<Vec<String>>,
    /// How many columns, from the left, hold text rather than figures.
    pub text_columns: usize,
}

impl Table {
    /// The characters that each column takes, with at most `most` rows.
    pub(super) fn widths(&self, most: usize) -> Vec<usize> {
        let width = |(column, head): (usize, &&str)| {
            let cells = self.rows.iter().take(most).chain(&self.foot).map(|row| &row[column]);
            cells.map(|cell| cell.chars().count()).fold(head.chars().count(), usize::max)
        };
        self.head.iter().enumerate().map(width).collect()
    }

    /// The title above at most `most` of its rows.
    pub(super) fn heading(&self, most: usize, language: Language) -> String {
        let (title, shown) = (self.title, self.rows.len().min(most));
        if shown as u64 >= self.all_rows {
            return title.into();
        }
        let all = number(self.all_rows, language);
        say!(
            language,
            "{title} (the first {shown} of {all})",
            "{title} (die ersten {shown} von {all})"
        )
    }
}
