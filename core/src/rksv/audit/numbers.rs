//! Every receipt number so far (RKSV Anlage Z 9). This is the only part of an audit that grows with
//! the export: 18 bytes a receipt, and an index of 6 to 12 more.

use std::collections::HashMap;
use std::hash::BuildHasher;

use hashbrown::{DefaultHashBuilder, HashTable};

use crate::crypto::prefetch;
use crate::report::Issue;
use crate::rksv::ChainValue;
use crate::rksv::counter::iv;
use crate::rksv::ids::trim_field;
use crate::rksv::messages::chain::{AT_POSITION, IN_EARLIER_PART};
use crate::rksv::scan::PartialFields;

pub(super) const RECORD_SIZE: usize = 18;
const NUMBER_SIZE: usize = 10;
/// The last bit of a record's number says that the number is to be believed.
const BELIEVED: u8 = 1;

/// A [`Number`] with [`BELIEVED`], and the receipt's hash. Saved states hold these bytes.
pub(super) type Record = [u8; RECORD_SIZE];

/// The first 79 bits of the counter's IV, which stand for a register id and a receipt number. Among
/// ten million, two are the same by chance less than once in 10^10 audits.
pub(super) type Number = [u8; NUMBER_SIZE];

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

pub(super) fn number(fields: &PartialFields) -> Option<Number> {
    Some(number_in(&fields.iv()?))
}

/// Of an IV or a record.
pub(super) fn number_in<const SIZE: usize>(bytes: &[u8; SIZE]) -> Number {
    let mut number: Number = core::array::from_fn(|index| bytes[index]);
    number[NUMBER_SIZE - 1] &= !BELIEVED;
    number
}

pub(super) fn record(number: Number, hash: ChainValue, believed: bool) -> Record {
    let mut record = [0; RECORD_SIZE];
    record[..NUMBER_SIZE].copy_from_slice(&number);
    record[NUMBER_SIZE - 1] |= if believed { BELIEVED } else { 0 };
    record[NUMBER_SIZE..].copy_from_slice(&hash.0);
    record
}

fn is_believed(record: &Record) -> bool {
    record[NUMBER_SIZE - 1] & BELIEVED != 0
}

/// The number is part of a digest already, but a saved state can hold any.
fn slot(hasher: &DefaultHashBuilder, number: &Number) -> u64 {
    hasher.hash_one(number)
}

fn hash_in(record: &Record) -> ChainValue {
    ChainValue(record.last_chunk().copied().unwrap_or_default())
}

impl Numbers {
    pub(super) fn resume(records: Vec<Record>) -> Self {
        let mut numbers = Self { inherited: records.len(), records, ..Self::default() };
        numbers.rebuild_index();
        numbers
    }

    /// Makes room for the first numbers, of which there will probably be so many.
    pub(super) fn expect(&mut self, count: u64) {
        // A large file may have few receipts.
        const MOST: u64 = 1 << 20;
        if self.records.is_empty() {
            let count = count.min(MOST) as usize;
            self.records.reserve(count.next_power_of_two());
            self.index = HashTable::with_capacity(count);
        }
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
            .find(slot(&self.hasher, number), |earlier| number_in(self.record(*earlier)) == *number)
            .copied()
    }

    /// Brings the places of these numbers into the cache. In a loop of their own the waits overlap.
    pub(super) fn bring_near(&self, numbers: impl Iterator<Item = Option<Number>>) {
        let slots: Vec<u64> = numbers.flatten().map(|number| slot(&self.hasher, &number)).collect();
        let mask = self.index.num_buckets() - 1;
        for slot in slots {
            // A new entry will go beside the first bucket from here on that is in use.
            let mut buckets = (0..8).map(|step| (slot as usize).wrapping_add(step) & mask);
            buckets.find_map(|bucket| self.index.get_bucket(bucket)).into_iter().for_each(prefetch);
        }
    }

    pub(super) fn hash(&self, earlier: Earlier) -> ChainValue {
        hash_in(self.record(earlier))
    }

    pub(super) fn is_believed(&self, earlier: Earlier) -> bool {
        is_believed(self.record(earlier))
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
        let (hash, believed) = (hash.unwrap_or(ChainValue([0; 8])), believed && number.is_some());
        self.records.push(record(number.unwrap_or_default(), hash, believed));
        if self.index.len() < self.index.capacity() {
            self.enter(self.records.len() - 1);
        } else {
            self.rebuild_index();
        }
    }

    /// A receipt whose number differs from the next one's only in blanks. Call it before `push`.
    pub(super) fn find_but_for_blanks(
        &mut self,
        fields: &PartialFields,
        number: &Number,
    ) -> Option<Earlier> {
        let text = fields.receipt_id.as_ref()?.as_str();
        if trim_field(text) == text {
            return self.trimmed.get(number).copied();
        }
        let bare = number_in(&iv(fields.register_id.as_ref()?.as_str(), trim_field(text)));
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
        let number_of = |earlier: &Earlier| number_in(&records[*earlier as usize]);
        let number = number_in(&records[new]);
        if number == Number::default() {
            return;
        }
        let same = |earlier: &Earlier| number_of(earlier) == number;
        let entry =
            index.entry(slot(hasher, &number), same, |earlier| slot(hasher, &number_of(earlier)));
        let earlier = entry.or_insert(new as Earlier).into_mut();
        if is_believed(&records[new]) && !is_believed(&records[*earlier as usize]) {
            *earlier = new as Earlier;
        }
    }
}
