//! Gross, net and VAT by rate. VAT is rounded once, for a register's month, so that every larger sum is
//! the sum of the lines above it.

use std::collections::BTreeMap;

use super::Renderer;
use super::table::ColumnKind::{Count, Day, Money, Percent, Text};
use super::table::{Heading, REGISTER, Table, Value};
use crate::review::calendar::Month;
use crate::review::vat::Rate;

const FIGURES: [Heading; 5] = [
    ("field", "Amount field", "Betragsfeld", Text),
    ("rate", "Rate", "Steuersatz", Percent),
    ("gross", "Gross", "Brutto", Money),
    ("net", "Net", "Netto", Money),
    ("vat", "VAT", "USt", Money),
];
const YEAR: Heading = ("year", "Year", "Jahr", Count);

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Taxed {
    pub gross: i128,
    pub vat: i128,
}

impl Taxed {
    pub(super) fn add(&mut self, other: Self) {
        (self.gross, self.vat) = (self.gross + other.gross, self.vat + other.vat);
    }

    /// Gross, net and VAT.
    pub(super) fn amounts(self) -> [i128; 3] {
        [self.gross, self.gross - self.vat, self.vat]
    }
}

/// A month, a quarter or a year.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Span {
    /// With the length, it orders the spans as a table has them: each sum after its parts.
    pub last: Month,
    pub months: i32,
}

impl Span {
    pub(super) fn quarter(self) -> u64 {
        (self.last.number() as u64).div_ceil(3)
    }

    fn first(self) -> Month {
        Month(self.last.0 + 1 - self.months)
    }
}

impl Renderer<'_> {
    /// Of some registers, for every month, quarter and year.
    pub(super) fn taxed(
        &self,
        indexes: impl IntoIterator<Item = usize>,
    ) -> BTreeMap<Span, BTreeMap<Rate, Taxed>> {
        let mut spans = BTreeMap::<Span, BTreeMap<Rate, Taxed>>::new();
        for ((month, rate), gross) in indexes
            .into_iter()
            .flat_map(|index| self.figures(index).gross(&self.audit.review.settings))
        {
            for months in [1, 3, 12] {
                let last = Month(month.0 - month.0.rem_euclid(months) + months - 1);
                let taxed = Taxed { gross, vat: rate.percent.vat_in(gross) };
                spans.entry(Span { last, months }).or_default().entry(rate).or_default().add(taxed);
            }
        }
        spans
    }

    pub(super) fn vat_tables(&self) -> [Table; 4] {
        let figures = |rate: Rate, taxed: Taxed| {
            let (name, label) = rate.name();
            let head = [
                Value::text(self.word((name, label.get(self.language)))),
                Value::Percent(rate.percent),
            ];
            head.into_iter().chain(taxed.amounts().map(Value::Money))
        };
        let [mut months, mut quarters, mut years, mut totals] =
            [const { Vec::<Vec<Value>>::new() }; 4];
        for index in self.indexes() {
            for (span, rates) in self.taxed([index]) {
                let year = Value::Count(span.last.year().unsigned_abs().into());
                let (rows, period) = match span.months {
                    1 => (&mut months, vec![Value::Day(span.last.first_day())]),
                    3 => (&mut quarters, vec![year, Value::Count(span.quarter())]),
                    _ => (&mut years, vec![year]),
                };
                let head = || [Value::text(self.name(index))].into_iter().chain(period.clone());
                rows.extend(
                    rates
                        .into_iter()
                        .map(|(rate, taxed)| head().chain(figures(rate, taxed)).collect()),
                );
            }
        }
        let mut all = Vec::from_iter(self.taxed(self.indexes()));
        all.sort_by_key(|(span, _)| -span.months);
        for (span, rates) in all {
            let length = match span.months {
                1 => ("month", self.say("Month", "Monat")),
                3 => ("quarter", self.say("Quarter", "Quartal")),
                _ => ("year", self.say("Year", "Jahr")),
            };
            let head = [
                Value::text(self.word(length)),
                Value::Day(span.first().first_day()),
                Value::Day(span.last.last_day()),
            ];
            totals.extend(rates.into_iter().map(|(rate, taxed)| {
                head.clone().into_iter().chain(figures(rate, taxed)).collect()
            }));
        }
        let table =
            |names, head: &[Heading], rows| self.table(names, &[head, &FIGURES].concat(), rows);
        [
            table(
                ["vat_totals", "VAT, all registers", "USt alle Kassen"],
                &[("span", "Period", "Zeitraum", Text), super::table::FROM, super::table::TO],
                totals,
            ),
            table(["vat_years", "VAT by year", "USt je Jahr"], &[REGISTER, YEAR], years),
            table(
                ["vat_quarters", "VAT by quarter", "USt je Quartal"],
                &[REGISTER, YEAR, ("quarter", "Quarter", "Quartal", Count)],
                quarters,
            ),
            table(
                ["vat_months", "VAT by month", "USt je Monat"],
                &[REGISTER, ("month", "Month", "Monat", Day)],
                months,
            ),
        ]
    }
}
