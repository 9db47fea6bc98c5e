//! Every receipt number so far (RKSV Anlage Z 9). This is the only part of an audit that grows with
//! the export: 21 bytes a receipt, and an index of 6 to 12 more.

use std::collections::HashMap;
use std::hash::BuildHasher;

use hashbrown::{DefaultHashBuilder, HashTable};

use crate::report::Issue;
use crate::rksv::ChainValue;
use crate::rksv::counter::iv;
use crate::rksv::ids::trim_field;
use crate::rksv::messages::chain::{AT_POSITION, IN_EARLIER_PART};
use crate::rksv::scan::Partial;

pub(super) const RECORD_SIZE: usize = 21;

/// The first 12 bytes of the counter's IV, the receipt's hash, and 1 if the number is to be believed.
/// Saved states hold these bytes.
pub(super) type Record = [u8; RECORD_SIZE];

/// Stands for a register id and a receipt number. Among a billion, two are the same by chance less
/// than once in 10^11 audits.
pub(super) type Number = [u8; 12];

/// An index into the records, which is the position less one, counted over all parts and states.
pub(super) type Earlier = u32;

#[derive(Default)]
pub(super) struct Numbers {
    records: Vec<Record>,
    index: HashTable<Earlier>,
    hasher: DefaultHashBuilder,
    /// How many records come from a saved state.
    inherited: usize,
    /// Numbers with blanks round them, by what they are without. The ministry compares those.
    trimmed: HashMap<Number, Earlier>,
}

pub(super) fn number(fields: &Partial) -> Option<Number> {
    fields.iv()?.first_chunk().copied()
}

/// The number is part of a digest already, but a saved state can hold any.
fn slot(hasher: &DefaultHashBuilder, number: &[u8]) -> u64 {
    hasher.hash_one(&number[..12])
}

fn hash_in(record: &Record) -> ChainValue {
    ChainValue(record[12..].first_chunk().copied().unwrap_or_default())
}

impl Numbers {
    pub(super) fn resume(records: Vec<Record>) -> Self {
        let mut numbers = Self { inherited: records.len(), records, ..Self::default() };
        numbers.rebuild_index();
        numbers
    }

    pub(super) fn len(&self) -> usize {
        self.records.len()
    }

    pub(super) fn into_records(self) -> Vec<Record> {
        self.records
    }

    /// The receipt with this number: the first that is to be believed, or else the first.
    pub(super) fn find(&self, number: &Number) -> Option<Earlier> {
        self.index
            .find(slot(&self.hasher, number), |earlier| self.record(*earlier).starts_with(number))
            .copied()
    }

    pub(super) fn hash(&self, earlier: Earlier) -> ChainValue {
        hash_in(self.record(earlier))
    }

    pub(super) fn is_believed(&self, earlier: Earlier) -> bool {
        self.record(earlier)[RECORD_SIZE - 1] == 1
    }

    pub(super) fn hashes(&self) -> impl Iterator<Item = ChainValue> {
        self.records.iter().map(hash_in)
    }

    /// Records the next position. Every entry of the export gets one, readable or not.
    pub(super) fn push(
        &mut self,
        number: Option<Number>,
        hash: Option<ChainValue>,
        believed: bool,
    ) {
        let mut record = [0; RECORD_SIZE];
        record[..12].copy_from_slice(&number.unwrap_or_default());
        record[12..20].copy_from_slice(&hash.map_or([0; 8], |hash| hash.0));
        record[20] = u8::from(believed && number.is_some());
        self.records.push(record);
        if self.index.len() < self.index.capacity() {
            self.enter(self.records.len() - 1);
        } else {
            self.rebuild_index();
        }
    }

    /// A receipt whose number differs from the next one's only in blanks. Call it before `push`.
    pub(super) fn find_but_for_blanks(
        &mut self,
        fields: &Partial,
        number: &Number,
    ) -> Option<Earlier> {
        let text = fields.receipt_id.as_ref()?.as_str();
        if trim_field(text) == text {
            return self.trimmed.get(number).copied();
        }
        let bare = *iv(fields.register_id.as_ref()?.as_str(), trim_field(text)).first_chunk()?;
        self.trimmed.insert(bare, self.records.len() as Earlier).or(self.find(&bare))
    }

    /// The position in this audit's input, unless the receipt comes from a saved state.
    pub(super) fn position(&self, earlier: Earlier) -> Option<u64> {
        Some((earlier as usize).checked_sub(self.inherited)? as u64 + 1)
    }

    /// Fills the gaps `{earlier}{position}` of a message.
    pub(super) fn locate(&self, issue: Issue, earlier: Earlier) -> Issue {
        match self.position(earlier) {
            Some(position) => issue.words("earlier", AT_POSITION).show("position", position),
            None => {
                issue.words("earlier", IN_EARLIER_PART).show("position", u64::from(earlier) + 1)
            }
        }
    }

    fn record(&self, earlier: Earlier) -> &Record {
        &self.records[earlier as usize]
    }

    /// The table's own growth would hold the old one beside the new, and read the records out of order.
    fn rebuild_index(&mut self) {
        let capacity =
            if self.index.is_empty() { self.records.len() } else { 2 * self.index.len() };
        self.index = HashTable::new();
        self.index = HashTable::with_capacity(capacity);
        (0..self.records.len()).for_each(|earlier| self.enter(earlier));
    }

    fn enter(&mut self, new: usize) {
        let Self { records, hasher, index, .. } = self;
        let (number, believed) = (&records[new][..12], records[new][20] == 1);
        if number == [0; 12] {
            return;
        }
        let same = |earlier: &Earlier| records[*earlier as usize].starts_with(number);
        let entry = index
            .entry(slot(hasher, number), same, |earlier| slot(hasher, &records[*earlier as usize]));
        let earlier = entry.or_insert(new as Earlier).into_mut();
        if believed && records[*earlier as usize][20] != 1 {
            *earlier = new as Earlier;
        }
    }
}
