//! Many signatures at once. A [`Verifier`] sorts them by key, gives a key with enough of them a
//! table, and checks those of all other keys together. The library gets what is too little to share
//! the work, and what the arithmetic leaves open.

use std::collections::BTreeMap;
use std::sync::{Arc, OnceLock};

use ecdsa::signature::hazmat::PrehashVerifier;
use ecdsa::{Signature, VerifyingKey};
use p256::elliptic_curve::PublicKey;
use p256::elliptic_curve::group::CurveAffine;

use super::Task;
use super::precomputed::{Claim, Curve, Keys, Table, decide, prefetch, widest_window};

/// A build that reads no files checks one receipt at a time, and is smaller without the tables.
const MAY_HAVE_TABLES: bool = cfg!(feature = "files");
/// Signatures in one task, which share its inversions. More would leave other threads too few tasks.
const TASK_SIZE: usize = 256;
/// An input with fewer signatures than this gets no tables.
const INPUT_MINIMUM: u64 = 32;
/// Nor does a key with fewer in one batch.
const TABLE_MINIMUM: usize = 24;
/// The library checks fewer signatures than this sooner than they are checked together without tables.
const SHARED_MINIMUM: usize = 6;
/// The most keys whose tables outlast a batch. Others get a small one that goes with its tasks.
const KEPT_LIMIT: usize = 8;
/// A table is dropped after this many signatures under other keys.
const IDLE_LIMIT: u64 = 1 << 15;

/// The window in bits that has paid for itself after so many signatures. The tables take 52 KiB,
/// 0.1, 0.3, 0.8, 2.8 and 5 MiB.
fn width(signatures: u64) -> usize {
    match signatures {
        ..64 => 5,
        64..512 => 6,
        512..4096 => 8,
        4096..16_384 => 10,
        16_384..65_536 => 12,
        _ => widest_window(),
    }
}

pub(crate) struct Check<'a, C: Curve> {
    pub key: &'a VerifyingKey<C>,
    pub digest: &'a [u8],
    /// r and s.
    pub signature: &'a [u8],
}

impl<C: Curve> Check<'_, C> {
    fn point(&self) -> C::AffinePoint {
        *PublicKey::from(self.key).as_affine()
    }

    /// The library's verdict. A high s is as good as a low one.
    fn holds(&self) -> bool {
        Signature::<C>::from_slice(self.signature)
            .is_ok_and(|signature| self.key.verify_prehash(self.digest, &signature).is_ok())
    }
}

/// The first task that needs the table builds it.
struct LazyTable<C: Curve> {
    point: C::AffinePoint,
    width: usize,
    table: OnceLock<Option<Table<C>>>,
}

impl<C: Curve> LazyTable<C> {
    fn new(point: C::AffinePoint, signatures: u64) -> Arc<Self> {
        Arc::new(Self { point, width: width(signatures), table: OnceLock::new() })
    }

    fn get(&self) -> Option<&Table<C>> {
        self.table.get_or_init(|| Table::new(self.point, self.width)).as_ref()
    }
}

/// A table that grows with its use.
struct Kept<C: Curve> {
    table: Arc<LazyTable<C>>,
    signatures: u64,
    /// How many it will probably get in all.
    expected: u64,
    last_use: u64,
}

impl<C: Curve> Kept<C> {
    fn new(point: C::AffinePoint) -> Self {
        Self { table: LazyTable::new(point, 0), signatures: 0, expected: 0, last_use: 0 }
    }

    fn lend(&mut self, signatures: usize, now: u64) -> Arc<LazyTable<C>> {
        (self.signatures, self.last_use) = (self.signatures + signatures as u64, now);
        let worth = self.signatures.max(self.expected);
        if width(worth) > self.table.width {
            self.table = LazyTable::new(self.table.point, worth);
        }
        self.table.clone()
    }
}

/// A check, its place among the caller's, and its result.
type Entry<'a, C> = (Check<'a, C>, usize, bool);

/// Keeps the tables from one batch to the next.
pub(crate) struct Verifier<C: Curve> {
    generator: Kept<C>,
    keys: Vec<Kept<C>>,
    /// The signatures so far.
    now: u64,
}

impl<C: Curve> Default for Verifier<C> {
    fn default() -> Self {
        Self { generator: Kept::new(CurveAffine::generator()), keys: Vec::new(), now: 0 }
    }
}

impl<C: Curve> Verifier<C> {
    /// Says that so many more signatures will probably come. Most exports have one key, so the
    /// generator and the very first key skip their small tables. No result depends on it.
    pub(crate) fn expect(&mut self, signatures: u64) {
        self.generator.expected = self.now + signatures;
    }

    /// Whether each signature holds. `run` gets the work as tasks. A check that is None counts as
    /// false, and so does one whose task is never run.
    pub(crate) fn verify<'a>(
        &mut self,
        checks: impl Iterator<Item = Option<Check<'a, C>>>,
        run: impl FnOnce(Vec<Task<'_>>),
    ) -> Vec<bool> {
        // By address, which is quick to compare. Copies of a key still share its table.
        let (mut by_address, mut groups) = (BTreeMap::new(), Vec::<Vec<Entry<'a, C>>>::new());
        let mut results = Vec::new();
        for check in checks {
            if let Some(check) = check {
                let group =
                    *by_address.entry(core::ptr::from_ref(check.key)).or_insert_with(|| {
                        groups.push(Vec::new());
                        groups.len() - 1
                    });
                groups[group].push((check, results.len(), false));
            }
            results.push(false);
        }
        self.keys.retain(|kept| self.now - kept.last_use < IDLE_LIMIT);
        self.now += results.len() as u64;
        let (mut with_tables, mut others) = (Vec::new(), Vec::new());
        for mut group in groups {
            match self.lend(group[0].0.point(), group.len()) {
                Some(table) => with_tables.push((group, Some(table))),
                None => others.append(&mut group),
            }
        }
        let mut groups = with_tables;
        groups.push((others, None));
        let count = groups.iter().map(|(group, _)| group.len()).sum();
        let generator = self.has_tables().then(|| self.generator.lend(count, self.now));
        let mut tasks: Vec<Task<'_>> = Vec::new();
        for (group, key) in &mut groups {
            // Tasks of equal size, so that none is left with too few.
            let size = group.len().div_ceil(group.len().div_ceil(TASK_SIZE).max(1));
            let key = key.take();
            for (index, entries) in group.chunks_mut(size.next_multiple_of(16).max(1)).enumerate() {
                let is_shared = key.is_some() || entries.len() >= SHARED_MINIMUM;
                let (generator, key) = (generator.as_deref().filter(|_| is_shared), key.clone());
                tasks.push(Box::new(move || {
                    if !MAY_HAVE_TABLES {
                        return entries.iter_mut().for_each(|entry| entry.2 = entry.0.holds());
                    }
                    // Neighbouring tasks begin with different tables, to build both at once.
                    key.iter().filter(|_| index % 2 == 1).for_each(|key| _ = key.get());
                    decide_all(generator, key.as_deref(), entries);
                }));
            }
        }
        run(tasks);
        for (_, place, holds) in groups.into_iter().flat_map(|(group, _)| group) {
            results[place] = holds;
        }
        results
    }

    fn has_tables(&self) -> bool {
        MAY_HAVE_TABLES && self.now >= INPUT_MINIMUM
    }

    /// The table for so many signatures under a key, if they are worth one.
    fn lend(&mut self, point: C::AffinePoint, signatures: usize) -> Option<Arc<LazyTable<C>>> {
        let kept = self.keys.iter().position(|kept| kept.table.point == point);
        if !self.has_tables() || (kept.is_none() && signatures < TABLE_MINIMUM) {
            return None;
        }
        let index = kept.unwrap_or(self.keys.len());
        if kept.is_none() && index < KEPT_LIMIT {
            let is_first = self.keys.is_empty() && self.generator.signatures == 0;
            let expected = if is_first { self.generator.expected } else { 0 };
            self.keys.push(Kept { expected, ..Kept::new(point) });
        }
        Some(match self.keys.get_mut(index) {
            Some(kept) => kept.lend(signatures, self.now),
            None => LazyTable::new(point, signatures as u64),
        })
    }
}

/// Without the generator's table, the library decides.
fn decide_all<C: Curve>(
    generator: Option<&LazyTable<C>>,
    key: Option<&LazyTable<C>>,
    entries: &mut [Entry<'_, C>],
) {
    for (check, ..) in entries.iter() {
        prefetch(check.digest);
        prefetch(check.signature);
    }
    let claim = |(check, ..): &Entry<'_, C>| Claim::new::<C>(check.digest, check.signature);
    let (places, claims): (Vec<usize>, Vec<Claim>) = entries
        .iter()
        .enumerate()
        .filter_map(|(place, entry)| Some((place, claim(entry)?)))
        .unzip();
    let decided = generator.and_then(|generator| match key {
        Some(key) => decide(generator.get()?, &Keys::Table(key.get()?), &claims),
        None => {
            let points: Vec<_> = places.iter().map(|place| entries[*place].0.point()).collect();
            decide(generator.get()?, &Keys::Each(&points), &claims)
        }
    });
    let mut decided = places.into_iter().zip(decided.into_iter().flatten()).peekable();
    for (place, (check, _, holds)) in entries.iter_mut().enumerate() {
        let known = decided.next_if(|(next, _)| *next == place);
        *holds = known.map_or_else(|| check.holds(), |(_, holds)| holds);
    }
}

#[cfg(test)]
mod tests;
