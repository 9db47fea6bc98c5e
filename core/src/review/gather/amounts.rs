//! The digits of each month's sales, and the totals that recur in it because prices are fixed.

use std::cmp::Reverse;

use hashbrown::HashMap;
use serde::{Deserialize, Serialize};

use crate::review::calendar::Month;
use crate::review::series::{Runs, Tally};

/// How many of a month's most frequent totals are kept.
pub(crate) const FREQUENT: usize = 64;
/// Different totals beyond this many in a month are not frequent ones.
const TOTALS_LIMIT: usize = 50_000;

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Profile {
    /// The sales by the last two digits of their total.
    pub endings: Vec<Tally>,
    /// How many totals begin with 1 to 9.
    pub first_digits: [u64; 9],
    /// Totals and their counts, the most frequent first.
    pub frequent: Vec<(u64, u64)>,
}

impl Default for Profile {
    fn default() -> Self {
        Self { endings: vec![Tally::default(); 100], first_digits: [0; 9], frequent: Vec::new() }
    }
}

#[derive(Debug, Default)]
pub(super) struct Amounts {
    months: Runs<Month, Profile>,
    /// The latest month, and how often each total came in it.
    latest: Option<Month>,
    totals: HashMap<u64, u64>,
}

impl Amounts {
    /// `total` is positive.
    pub(super) fn add(&mut self, month: Month, total: i128) {
        let Ok(cents @ 1..) = u64::try_from(total) else { return };
        if self.latest != Some(month) {
            self.close_month();
            self.latest = Some(month);
        }
        let profile = self.months.at(month);
        profile.endings[(cents % 100) as usize] += Tally::one(total);
        profile.first_digits[(cents / 10_u64.pow(cents.ilog10())) as usize - 1] += 1;
        if self.totals.len() < TOTALS_LIMIT {
            *self.totals.entry(cents).or_default() += 1;
        } else if let Some(count) = self.totals.get_mut(&cents) {
            *count += 1;
        }
    }

    fn close_month(&mut self) {
        let Some(month) = self.latest else { return };
        let frequent = &mut self.months.at(month).frequent;
        // A wrong clock can lead back into a month.
        frequent
            .drain(..)
            .for_each(|(cents, count)| *self.totals.entry(cents).or_default() += count);
        let mut all: Vec<_> = std::mem::take(&mut self.totals).into_iter().collect();
        all.sort_unstable_by_key(|(cents, count)| (Reverse(*count), *cents));
        frequent.extend(all.iter().take(FREQUENT));
    }

    pub(super) fn finish(mut self) -> Vec<(Month, Profile)> {
        self.close_month();
        self.months.finish()
    }
}
