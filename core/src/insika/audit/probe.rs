//! A first look at a file, before its place among the parts is known.

use super::decoded_record::DecodedRecord;
use crate::Error;
use crate::insika::xml::{Entry, Reader};
use crate::insika::{Content, Moment, Record, TimId};

/// How many elements are tried for a record that can be read.
const TRIAL_LIMIT: u64 = 100;

/// Where a record stands among those of its card: the last transaction up to it, and the number of a
/// report or else 0.
pub(crate) type Place = (u32, u32);

pub(super) fn place(record: &Record) -> Place {
    match record.content() {
        Content::Transaction(..) => (record.sequence(), 0),
        Content::Report(.., report) => (report.last_transaction, report.sequence),
    }
}

#[derive(Clone)]
pub(crate) struct FirstRecord {
    pub card: Option<TimId>,
    pub time: Option<Moment>,
    pub place: Place,
}

/// How a file begins.
#[derive(Clone, Default)]
pub(crate) struct Beginning {
    pub first: Option<FirstRecord>,
    /// What has ended it before any record.
    pub early_fault: Option<Error>,
    /// It has a record, be it one that cannot be read.
    pub has_records: bool,
}

impl Beginning {
    /// Whether nothing can come before it.
    pub(crate) fn is_start(&self) -> bool {
        self.first.as_ref().is_some_and(|first| first.place == (0, 1))
    }
}

pub(crate) struct Probe {
    reader: Reader,
    declared: Option<TimId>,
    trials: u64,
    beginning: Beginning,
}

impl Default for Probe {
    fn default() -> Self {
        Self { reader: Reader::new(), declared: None, trials: 0, beginning: Beginning::default() }
    }
}

impl Probe {
    /// Gives the beginning as soon as it is known.
    pub(crate) fn push(&mut self, chunk: &[u8]) -> Result<Option<Beginning>, Error> {
        self.reader.push(chunk)?.into_iter().for_each(|entry| self.take(entry));
        let Beginning { first, early_fault, .. } = &self.beginning;
        let is_known = first.is_some() || early_fault.is_some() || self.trials >= TRIAL_LIMIT;
        Ok(is_known.then(|| self.beginning.clone()))
    }

    pub(crate) fn finish(&mut self) -> Result<Beginning, Error> {
        self.reader.finish(None)?.into_iter().for_each(|entry| self.take(entry));
        Ok(self.beginning.clone())
    }

    fn take(&mut self, entry: Entry) {
        match entry {
            _ if self.beginning.first.is_some() => {}
            Entry::Params(params, _) => {
                let number = params.number.and_then(|number| number.parse().ok());
                self.declared = params.taxpayer.zip(number).map(|(id, no)| TimId::new(id, no));
            }
            Entry::Record { is_report, encoded, place: at } => {
                self.trials += 1;
                self.beginning.has_records = true;
                self.beginning.first = DecodedRecord::decode(is_report, encoded, at)
                    .record
                    .ok()
                    .map(|record| FirstRecord {
                        card: record.tim().or(self.declared.as_ref()).cloned(),
                        time: record.time(),
                        place: place(&record),
                    });
            }
            Entry::Break(issue) if self.trials == 0 => {
                self.beginning.early_fault = Some(issue.into());
            }
            Entry::Break(_) | Entry::Remark(_) => {}
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_hundred_elements_are_tried_for_a_record_that_can_be_read() {
        for (unreadable, is_given_up) in [(99, false), (100, true)] {
            let export = format!("<insika>{}", "<transactionEncoded/>\n".repeat(unreadable));
            let beginning = Probe::default().push(export.as_bytes()).unwrap();
            assert_eq!(beginning.map(|found| found.has_records), is_given_up.then_some(true));
        }
    }
}
