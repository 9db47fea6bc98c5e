//! The turnover by month and tax rate, for a table and a chart.

use super::Table;
use crate::report::Language;
use crate::report::wording::{euros, number};

pub(crate) struct Turnover {
    pub title: &'static str,
    /// The head of the column that counts the receipts.
    pub counted: &'static str,
    pub series: Vec<Series>,
    /// In order.
    pub months: Vec<TurnoverMonth>,
}

/// A tax rate or class.
pub(crate) struct Series {
    pub label: &'static str,
    /// Its colour's class in `report.css`.
    pub class: &'static str,
}

#[derive(Clone)]
pub(crate) struct TurnoverMonth {
    pub year: i16,
    pub month: i8,
    pub receipts: u64,
    /// One amount for each series.
    pub cents: Vec<i128>,
}

impl TurnoverMonth {
    pub(super) fn name(&self) -> String {
        format!("{}-{:02}", self.year, self.month)
    }
}

impl Turnover {
    /// The series that have any turnover, each with its index.
    pub(super) fn used(&self) -> Vec<(usize, &Series)> {
        let used = |index: usize| self.months.iter().any(|month| month.cents[index] != 0);
        self.series.iter().enumerate().filter(|(index, _)| used(*index)).collect()
    }

    pub(super) fn table(&self, language: Language) -> Option<Table> {
        let (months, used) = (&self.months, self.used());
        let row = |label: String, months: &[TurnoverMonth]| {
            let sums = || {
                used.iter().map(|(index, _)| months.iter().map(|month| month.cents[*index]).sum())
            };
            let receipts = number(months.iter().map(|month| month.receipts).sum::<u64>(), language);
            let amounts = sums().chain([sums().sum::<i128>()]).map(|cents| euros(cents, language));
            [label, receipts].into_iter().chain(amounts).collect()
        };
        let total = language.pick("Total", "Summe");
        let labels = used.iter().map(|(_, series)| series.label);
        let head = [language.pick("Month", "Monat"), self.counted].into_iter().chain(labels);
        (!used.is_empty()).then(|| Table {
            title: self.title,
            head: head.chain([total]).collect(),
            rows: months.chunks(1).map(|month| row(month[0].name(), month)).collect(),
            all_rows: months.len() as u64,
            foot: (months.len() > 1).then(|| row(total.into(), months)),
            text_columns: 1,
        })
    }
}
