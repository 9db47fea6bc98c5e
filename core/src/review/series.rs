//! Counts and sums by the hour, which is all that is kept of most receipts.

use std::collections::BTreeMap;
use std::iter::Sum;
use std::marker::PhantomData;
use std::ops::{AddAssign, Range};

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::calendar::Hour;

/// What a series counts. A receipt may be in several. Amounts are without their sign.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(crate) enum Class {
    /// Every receipt, with what it adds to the turnover. This amount keeps its sign.
    Any,
    /// Standard receipts with a positive total.
    Sale,
    Cancellation,
    /// Cancellations for which no earlier receipt has the same amounts.
    Unmatched,
    Training,
    /// Standard receipts with a negative total.
    Negative,
    Unsigned,
    /// Skipped numbers, at the receipt that follows them.
    Skipped,
    /// Taxi trips and their fares.
    Trip,
    /// The same trips, with metres in place of cents.
    TripMetres,
    /// Trips that cost far too little for their distance.
    CheapTrip,
    /// Shifts, with all the metres that the meter counted.
    Shift,
    /// The same shifts, with the metres that were driven without a passenger.
    EmptyMetres,
    /// Shifts whose trips do not add up to the meter's totals, with the difference in fares.
    MeterMismatch,
    /// How many trips the meter counted more in those, and how many metres.
    MeterSurplus,
}

impl Class {
    pub(crate) const COUNT: usize = Self::MeterSurplus as usize + 1;

    pub(crate) fn bit(self) -> u16 {
        1 << self as u16
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Tally {
    pub count: u64,
    pub cents: i128,
}

impl Tally {
    pub(crate) fn one(cents: i128) -> Self {
        Self { count: 1, cents }
    }

    pub(crate) fn mean(self) -> i128 {
        self.cents / i128::from(self.count.max(1))
    }
}

impl AddAssign for Tally {
    fn add_assign(&mut self, other: Self) {
        self.count += other.count;
        self.cents += other.cents;
    }
}

impl Sum for Tally {
    fn sum<I: Iterator<Item = Self>>(tallies: I) -> Self {
        let mut sum = Self::default();
        tallies.for_each(|tally| sum += tally);
        sum
    }
}

/// The hours in which anything was counted, in order.
pub(crate) type Series = Vec<(Hour, Tally)>;

/// The part of `series` that lies in `span`.
pub(crate) fn within<'a>(series: &'a [(Hour, Tally)], span: &Range<Hour>) -> &'a [(Hour, Tally)] {
    let rest = &series[series.partition_point(|(hour, _)| *hour < span.start)..];
    &rest[..rest.partition_point(|(hour, _)| *hour < span.end)]
}

pub(crate) fn sum(series: &[(Hour, Tally)]) -> Tally {
    series.iter().map(|(_, tally)| *tally).sum()
}

/// Adds up the hours that have the same key.
pub(crate) fn grouped<K: Ord>(
    series: &[(Hour, Tally)],
    key: impl Fn(Hour) -> K,
) -> BTreeMap<K, Tally> {
    let mut groups = BTreeMap::<K, Tally>::new();
    series.iter().for_each(|(hour, tally)| *groups.entry(key(*hour)).or_default() += *tally);
    groups
}

/// A map whose keys mostly come in runs, as the hours of receipts do. Only a change of key costs a
/// search.
#[derive(Debug)]
pub(crate) struct Runs<K, V> {
    current: Option<(K, V)>,
    others: BTreeMap<K, V>,
}

impl<K, V> Default for Runs<K, V> {
    fn default() -> Self {
        Self { current: None, others: BTreeMap::new() }
    }
}

impl<K: Ord + Copy, V: Default> Runs<K, V> {
    pub(crate) fn at(&mut self, key: K) -> &mut V {
        if let Some((left, value)) = self.current.take_if(|(current, _)| *current != key) {
            self.others.insert(left, value);
        }
        let others = &mut self.others;
        &mut self.current.get_or_insert_with(|| (key, others.remove(&key).unwrap_or_default())).1
    }

    pub(crate) fn finish(mut self) -> Vec<(K, V)> {
        self.others.extend(self.current);
        self.others.into_iter().collect()
    }
}

/// A list in a few bytes an item, since those of all registers are in memory together.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(transparent)]
pub(crate) struct Packed<T>(Box<[u8]>, #[serde(skip)] PhantomData<T>);

impl<T: Serialize + DeserializeOwned> Packed<T> {
    pub(crate) fn new(items: &[T]) -> Self {
        Self(postcard::to_allocvec(items).unwrap_or_default().into(), PhantomData)
    }

    pub(crate) fn unpack(&self) -> Vec<T> {
        postcard::from_bytes(&self.0).unwrap_or_default()
    }
}
