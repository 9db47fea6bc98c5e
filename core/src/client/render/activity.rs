//! How many receipts of each kind a register made, and for how much: by month, by day, and by weekday
//! and hour.

use std::collections::BTreeMap;

use super::Renderer;
use super::table::ColumnKind::{self, Count, Money};
use super::table::{Heading, RECEIPTS, REGISTER, TURNOVER, Table, Value};
use crate::review::calendar::{Day, Hour};
use crate::review::series::{Class, Tally, grouped, within};

/// The classes that are shown, each with the headings of its count and of its amount.
pub(super) const KINDS: [(Class, Heading, Heading); 6] = [
    (Class::Any, RECEIPTS, TURNOVER),
    (
        Class::Sale,
        ("sales", "Sales", "Verkäufe", Count),
        ("sales_amount", "Sales, amount", "Verkäufe, Betrag", Money),
    ),
    (
        Class::Cancellation,
        ("cancellations", "Cancellations", "Stornos", Count),
        ("cancellations_amount", "Cancellations, amount", "Stornos, Betrag", Money),
    ),
    (
        Class::Negative,
        ("negative", "Negative", "Minusbelege", Count),
        ("negative_amount", "Negative, amount", "Minusbelege, Betrag", Money),
    ),
    (
        Class::Training,
        ("training", "Training", "Training", Count),
        ("training_amount", "Training, amount", "Training, Betrag", Money),
    ),
    (
        Class::Unsigned,
        ("unsigned", "Unsigned", "Unsigniert", Count),
        ("unsigned_amount", "Unsigned, amount", "Unsigniert, Betrag", Money),
    ),
];

/// In the order of [`KINDS`].
pub(super) type Tallies = [Tally; KINDS.len()];

impl Renderer<'_> {
    /// A register's receipts within the period, added up by a key of their hour.
    pub(super) fn activity<K: Ord>(
        &self,
        index: usize,
        key: impl Fn(Hour) -> K,
    ) -> BTreeMap<K, Tallies> {
        let mut groups = BTreeMap::<K, Tallies>::new();
        for (place, (class, ..)) in KINDS.iter().enumerate() {
            let series = self.figures(index).series(*class);
            for (key, tally) in grouped(within(&series, &self.audit.review.settings.hours()), &key)
            {
                groups.entry(key).or_default()[place] = tally;
            }
        }
        groups
    }

    pub(super) fn activity_tables(&self) -> [Table; 3] {
        let month = |hour| Day::of_hour(hour).month().first_day();
        let weekday_and_hour =
            |hour: Hour| [Day::of_hour(hour).weekday() as u64 + 1, hour.rem_euclid(24) as u64];
        let hour_headings = [
            ("weekday", "Weekday (1 is Monday)", "Wochentag (1 ist Montag)", Count),
            ("hour", "Hour", "Stunde", Count),
        ];
        let day = |day: &Day| vec![Value::Day(*day)];
        [
            self.activity_table(
                ["months", "Months", "Monate"],
                &[("month", "Month", "Monat", ColumnKind::Day)],
                KINDS.len(),
                month,
                day,
            ),
            // The days of all registers are many, so they have only the receipts and the turnover.
            self.activity_table(
                ["days", "Days", "Tage"],
                &[("day", "Day", "Tag", ColumnKind::Day)],
                1,
                Day::of_hour,
                day,
            ),
            self.activity_table(
                ["hours", "Hours", "Stunden"],
                &hour_headings,
                KINDS.len(),
                weekday_and_hour,
                |key| key.map(Value::Count).into(),
            ),
        ]
    }

    fn activity_table<K: Ord>(
        &self,
        names: [&'static str; 3],
        key_headings: &[Heading],
        kinds: usize,
        key: impl Fn(Hour) -> K,
        key_values: impl Fn(&K) -> Vec<Value>,
    ) -> Table {
        let mut headings = [&[REGISTER], key_headings].concat();
        headings.extend(KINDS[..kinds].iter().flat_map(|(_, count, amount)| [*count, *amount]));
        let mut rows = Vec::new();
        for index in self.indexes() {
            for (key, tallies) in self.activity(index, &key) {
                let mut row = Vec::with_capacity(headings.len());
                row.push(Value::text(self.name(index)));
                row.extend(key_values(&key));
                row.extend(
                    tallies[..kinds]
                        .iter()
                        .flat_map(|tally| [Value::Count(tally.count), Value::Money(tally.cents)]),
                );
                rows.push(row);
            }
        }
        self.table(names, &headings, rows)
    }
}
