//! The audit's work, cut into tasks. In one round the newest text is parsed, the records of the text
//! before are decoded, and the signatures of those before them are checked. The rules follow, in
//! order and on one thread, so the report does not depend on the threads.

use core::iter::zip;
use core::mem::{replace, take};

use super::Audit;
use super::decoded_record::DecodedRecord;
use super::signatures::OtherTasks;
use crate::Error;
use crate::crypto::Task;
use crate::insika::Record;
use crate::insika::xml::{Entry, Params, Place, Reader};
use crate::report::Issue;

/// The text for one round: some 1,000 records.
pub(super) const ROUND_SIZE: usize = 1 << 19;
/// Entries that one task decodes.
const TASK_SIZE: usize = 32;

/// An [`Entry`] with its record decoded.
enum Decoded {
    Record(Box<DecodedRecord>),
    Params(Params, Place),
    Remark(Issue),
    Break(Issue),
}

impl From<Entry> for Decoded {
    fn from(entry: Entry) -> Self {
        match entry {
            Entry::Record { is_report, encoded, place } => {
                Self::Record(Box::new(DecodedRecord::decode(is_report, encoded, place)))
            }
            Entry::Params(params, place) => Self::Params(params, place),
            Entry::Remark(issue) => Self::Remark(issue),
            Entry::Break(issue) => Self::Break(issue),
        }
    }
}

impl Audit<'_> {
    pub(super) fn round(&mut self) -> Result<(), Error> {
        let (mut reader, text) = (replace(&mut self.reader, Reader::new()), take(&mut self.text));
        let mut parsed = Ok(Vec::new());
        let parsing =
            (!text.is_empty()).then(|| -> Task<'_> { Box::new(|| parsed = reader.push(&text)) });
        let mut entries = take(&mut self.entries).into_iter();
        let mut decoded: Vec<Vec<Decoded>> = Vec::new();
        decoded.resize_with(entries.len().div_ceil(TASK_SIZE), Vec::new);
        let mut decoding: Vec<Task<'_>> = Vec::new();
        for decoded in &mut decoded {
            let part: Vec<Entry> = entries.by_ref().take(TASK_SIZE).collect();
            decoding.push(Box::new(|| decoded.extend(part.into_iter().map(Decoded::from))));
        }
        self.check_batch((Vec::from_iter(parsing), decoding))?;
        decoded.into_iter().flatten().try_for_each(|decoded| self.take(decoded))?;
        (self.reader, self.entries) = (reader, parsed?);
        Ok(())
    }

    fn take(&mut self, decoded: Decoded) -> Result<(), Error> {
        match decoded {
            Decoded::Record(decoded) => self.batch.push(*decoded),
            Decoded::Params(params, place) => {
                self.check_batch(OtherTasks::default())?;
                self.cards.declare(params, place, &mut self.keyring, &mut self.findings)?;
            }
            Decoded::Remark(issue) => self.findings.add_late(issue, None),
            Decoded::Break(issue) => {
                self.check_batch(OtherTasks::default())?;
                self.cards.expect_gap();
                self.breaks.push((self.tally.summary.parts.len(), issue));
            }
        }
        Ok(())
    }

    fn check_batch(&mut self, others: OtherTasks<'_>) -> Result<(), Error> {
        let batch = take(&mut self.batch);
        let likely_key = |decoded: &DecodedRecord| {
            let card = decoded.record.as_ref().ok()?.tim().or(self.cards.current());
            self.keyring.candidates(card).first().copied()
        };
        let keys: Vec<Option<usize>> = batch.iter().map(likely_key).collect();
        let records = batch.iter().map(|decoded| decoded.record.as_ref().ok());
        let fits = self.try_keys(zip(records, keys.iter().copied()), others);
        // With a wrong certificate, each of these would be tried on the other keys alone.
        let failed: Vec<Option<&Record>> = zip(&batch, &fits)
            .map(|(decoded, fits)| decoded.record.as_ref().ok().filter(|_| !fits))
            .collect();
        let first = zip(&failed, &keys).find_map(|(record, key)| record.zip(Some(*key)));
        let other = first.and_then(|(record, key)| self.keyring.second_guess(record, key));
        let fits_other = match other {
            Some(_) => self.try_keys(failed.iter().map(|one| (*one, other)), OtherTasks::default()),
            None => vec![false; batch.len()],
        };
        zip(zip(batch, keys), zip(fits, fits_other)).try_for_each(
            |((decoded, key), (own, second))| {
                let other = other.filter(|_| !own);
                self.check(decoded, [key.zip(Some(own)), other.zip(Some(second))])
            },
        )
    }

    /// Whether each record's signature fits the key at that place in the ring.
    fn try_keys<'r>(
        &mut self,
        pairs: impl Iterator<Item = (Option<&'r Record>, Option<usize>)>,
        others: OtherTasks<'_>,
    ) -> Vec<bool> {
        let trials: Vec<_> =
            pairs.map(|(record, key)| Some((record?, self.keyring.key(key?)))).collect();
        self.signatures.verify(&trials, others, self.options.workers)
    }
}
