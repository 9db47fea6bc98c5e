//! Whether a cancellation has an original. A receipt does not name the one that it cancels, so only
//! the amounts can tell.

use hashbrown::HashMap;

use crate::review::calendar::Day;
use crate::review::entry::RATES;

/// An original is remembered for at least this many days, or different amounts.
const DAYS: i32 = 35;
const AMOUNTS: usize = 50_000;
/// For this many days the original may lie before an export that lacks the start receipt.
const UNSEEN_DAYS: i32 = 3;

#[derive(Debug, Default)]
pub(super) struct Originals {
    /// How many receipts with the same amounts are not cancelled yet: the newer, and the older.
    open: [HashMap<u64, u32>; 2],
    newer_since: Option<Day>,
    first_day: Option<Day>,
    has_start: bool,
}

impl Originals {
    /// The register's life begins here.
    pub(super) fn begin(&mut self) {
        self.has_start = true;
    }

    pub(super) fn add(&mut self, cents: &[i64; RATES], day: Day) {
        self.first_day.get_or_insert(day);
        let since = *self.newer_since.get_or_insert(day);
        if (day.0 - since.0).abs() > DAYS || self.open[0].len() >= AMOUNTS {
            self.open.swap(0, 1);
            self.open[0].clear();
            self.newer_since = Some(day);
        }
        let count = self.open[0].entry(key(cents)).or_default();
        *count = count.saturating_add(1);
    }

    /// Takes a cancellation, and uses its original up.
    pub(super) fn lacks(&mut self, cents: &[i64; RATES], day: Day) -> bool {
        let (key, first_day) = (key(cents), *self.first_day.get_or_insert(day));
        let found = self.open.iter_mut().find_map(|open| open.get_mut(&key).filter(|n| **n > 0));
        let is_found = found.map(|count| *count -= 1).is_some();
        !is_found && *cents != [0; RATES] && (self.has_start || day.0 - first_day.0 >= UNSEEN_DAYS)
    }
}

/// The same for amounts and their opposites, since some registers sign a cancellation without a minus.
fn key(cents: &[i64; RATES]) -> u64 {
    let sign = cents.iter().find(|cents| **cents != 0).map_or(1, |cents| cents.signum());
    cents.iter().fold(0, |key: u64, cents| {
        (key.rotate_left(23) ^ cents.wrapping_mul(sign) as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15)
    })
}
