//! The [`Collector`] takes each receipt of a register once, and keeps little of it: it runs inside the
//! audit, for millions of receipts.

pub(crate) mod amounts;
pub(crate) mod closings;
pub(crate) mod numbering;
mod originals;
mod shifts;

use std::collections::BTreeMap;
use std::fmt;
use std::io::{self, Write};

use serde::{Deserialize, Serialize};
use smol_str::{SmolStr, ToSmolStr};

use self::amounts::{Amounts, Profile};
use self::closings::Closings;
use self::numbering::{Numbering, Numbers};
use self::originals::Originals;
use self::shifts::Shifts;
use super::calendar::{Clock, Day, Hour, Month};
use super::entry::{Entry, EntryKind, total};
use super::series::{self, Class, Packed, Runs, Series, Tally};
use super::vat::{Field, Rate};
use super::{Example, Percent, Settings, ledger};
use crate::report::SignatureStatus;
use crate::report::wording::quotable;
use crate::verify::Row;

/// How many receipts of each class and month are kept as examples.
const EXAMPLES: usize = 8;

/// What is kept of one register. Its serialised form is for sending between processes of the same
/// version, not for storing.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Figures {
    /// How many lines the ledger has.
    pub(crate) lines: u64,
    pub(crate) is_insika: bool,
    /// In the order of [`Class`].
    series: Vec<Packed<(Hour, Tally)>>,
    /// The turnover of each field, at the first hour of each day.
    pub(crate) fields: Vec<(Field, Packed<(Hour, Tally)>)>,
    examples: Vec<Packed<Example>>,
    pub(crate) profiles: Packed<(Month, Profile)>,
    pub(crate) numbers: Numbers,
    pub(crate) closings: Closings,
}

impl Figures {
    /// The gross turnover within the period of `settings`.
    pub(crate) fn gross(&self, settings: &Settings) -> BTreeMap<(Month, Rate), i128> {
        let mut sums = BTreeMap::new();
        for (field, days) in &self.fields {
            let days = days.unpack();
            let days = series::within(&days, &settings.hours());
            for (month, tally) in series::grouped(days, |hour| Day::of_hour(hour).month()) {
                *sums.entry((month, field.rate(month, settings))).or_default() += tally.cents;
            }
        }
        sums
    }

    pub(crate) fn series(&self, class: Class) -> Series {
        self.series.get(class as usize).map(Packed::unpack).unwrap_or_default()
    }

    pub(crate) fn examples(&self, class: Class) -> Vec<Example> {
        self.examples.get(class as usize).map(Packed::unpack).unwrap_or_default()
    }
}

/// Gathers the [`Figures`] of one register or card.
#[derive(Default)]
pub struct Collector<'a> {
    lines: u64,
    is_insika: bool,
    clock: Clock,
    month: Option<(Day, Month)>,
    series: [Runs<Hour, Tally>; Class::COUNT],
    fields: Vec<(Field, Runs<Hour, Tally>)>,
    examples: [Runs<Month, Vec<Example>>; Class::COUNT],
    amounts: Amounts,
    originals: Originals,
    numbering: Numbering,
    closings: Closings,
    shifts: Shifts,
    ledger: Option<ledger::Writer<'a>>,
}

impl fmt::Debug for Collector<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Collector").field("lines", &self.lines).finish_non_exhaustive()
    }
}

impl<'a> Collector<'a> {
    /// `ledger` gets a compact copy of each receipt, in large blocks. Only the table of receipts needs
    /// it.
    pub fn new(ledger: Option<Box<dyn Write + Send + 'a>>) -> Self {
        Self { ledger: ledger.map(ledger::Writer::new), ..Self::default() }
    }

    /// Takes the next receipt, in the order of the chain.
    pub fn add(&mut self, row: Row<'_>) {
        match row {
            Row::Rksv(row) => self.add_entry(&Entry::of_rksv(row)),
            Row::Insika(row) => {
                let number = row.record.as_ref().map(|record| record.sequence().to_smolstr());
                self.add_entry(&Entry::of_insika(row, &number.unwrap_or_default()));
            }
        }
    }

    #[doc(hidden)]
    pub fn add_entry(&mut self, entry: &Entry<'_>) {
        self.lines += 1;
        self.is_insika |= entry.rates.is_some();
        if entry.findings.contains(&"chain.missing_part") {
            self.numbering.start_afresh();
        }
        let hour = entry.time.map(|time| self.clock.hour(time));
        let classes = match hour {
            _ if entry.duplicate => 0,
            Some(hour) => self.count(entry, hour),
            None => {
                self.numbering.pass();
                0
            }
        };
        if let Some(ledger) = &mut self.ledger {
            ledger.add(entry, hour, classes);
        }
    }

    /// Gives the bits of the entry's classes.
    fn count(&mut self, entry: &Entry<'_>, hour: Hour) -> u16 {
        let day = Day::of_hour(hour);
        let known = self.month.filter(|(known, _)| *known == day);
        let (_, month) = *self.month.insert(known.unwrap_or_else(|| (day, day.month())));
        let total = total(&entry.cents);
        let (series, examples, mut classes) =
            (&mut self.series, &mut self.examples, Class::Any.bit());
        *series[Class::Any as usize].at(hour) +=
            Tally::one(if entry.kind.is_turnover() { total } else { 0 });
        let mut note = |class: Class, tally: Tally| {
            classes |= class.bit();
            *series[class as usize].at(hour) += tally;
            let weight = u64::try_from(tally.cents).unwrap_or(u64::MAX);
            keep_if_large(examples[class as usize].at(month), entry, hour, weight);
        };
        let one = Tally::one(total.abs());
        match entry.kind {
            EntryKind::Standard => {
                self.originals.add(&entry.cents, day);
                if total > 0 {
                    note(Class::Sale, one);
                    self.amounts.add(month, total);
                } else if total < 0 {
                    note(Class::Negative, one);
                }
            }
            EntryKind::Cancellation => {
                note(Class::Cancellation, one);
                if self.originals.lacks(&entry.cents, day) {
                    note(Class::Unmatched, one);
                }
            }
            EntryKind::Training => note(Class::Training, one),
            EntryKind::Null if entry.is_start => self.originals.begin(),
            _ => {}
        }
        if entry.signature == SignatureStatus::Unsigned && entry.kind.is_turnover() {
            note(Class::Unsigned, one);
        }
        if self.is_insika {
            self.shifts.add(entry, &mut note);
        } else {
            self.closings.add(entry, month);
            // A gap is counted at the end, since a later receipt may fill it.
            let skipped = self.numbering.add(entry.number, hour);
            if skipped > 0 {
                classes |= Class::Skipped.bit();
                keep_if_large(examples[Class::Skipped as usize].at(month), entry, hour, skipped);
            }
        }
        if entry.kind.is_turnover() {
            self.add_turnover(entry, day);
        }
        classes
    }

    fn add_turnover(&mut self, entry: &Entry<'_>, day: Day) {
        for (index, cents) in entry.cents.iter().enumerate().filter(|(_, cents)| **cents != 0) {
            let named_rate = entry.rates.map(|rates| Percent(rates[index]));
            let field = Field { index: index as u8, named_rate };
            let place = self.fields.binary_search_by_key(&field, |(known, _)| *known);
            let place = place.unwrap_or_else(|place| {
                self.fields.insert(place, (field, Runs::default()));
                place
            });
            *self.fields[place].1.at(day.hours().start) += Tally::one((*cents).into());
        }
    }

    /// Fails only if the ledger could not be written.
    pub fn finish(mut self) -> io::Result<Figures> {
        self.ledger.map(ledger::Writer::finish).transpose()?;
        let (numbers, skipped) = self.numbering.finish();
        self.series[Class::Skipped as usize] = skipped;
        let pack = |series: Runs<Hour, Tally>| Packed::new(&series.finish());
        let examples = self.examples.map(|months| {
            Packed::new(&Vec::from_iter(months.finish().into_iter().flat_map(|(_, kept)| kept)))
        });
        Ok(Figures {
            lines: self.lines,
            is_insika: self.is_insika,
            series: self.series.map(pack).into(),
            fields: self.fields.into_iter().map(|(field, days)| (field, pack(days))).collect(),
            examples: examples.into(),
            profiles: Packed::new(&self.amounts.finish()),
            numbers,
            closings: self.closings,
        })
    }
}

/// `kept` has the heaviest first.
fn keep_if_large(kept: &mut Vec<Example>, entry: &Entry<'_>, hour: Hour, weight: u64) {
    if kept.get(EXAMPLES - 1).is_some_and(|least| least.weight >= weight) {
        return;
    }
    let example = Example {
        position: entry.position,
        cents: total(&entry.cents).clamp(i64::MIN.into(), i64::MAX.into()) as i64,
        number: SmolStr::new(quotable(entry.number)),
        hour,
        second: entry.time.map_or(0, |time| time.minute() as u16 * 60 + time.second() as u16),
        weight,
    };
    kept.truncate(EXAMPLES - 1);
    kept.insert(kept.partition_point(|other| other.weight >= weight), example);
}
