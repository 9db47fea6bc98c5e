//! The digits and the recurring totals of some months, and how two such samples differ.

use std::collections::BTreeMap;

use crate::review::gather::amounts::{FREQUENT, Profile};

/// A total that makes this share of the sales is a price.
const PRICE_SHARE: f64 = 0.02;
/// The least share of the sales that a departure must concern.
const LEAST: f64 = 0.05;

/// The sales of some months.
#[derive(Clone)]
pub(super) struct Sample {
    pub sales: f64,
    pub endings: [f64; 100],
    pub first_digits: [f64; 9],
    pub totals: BTreeMap<u64, f64>,
    /// How often a total may have come that `totals` lacks.
    pub unlisted: f64,
}

/// How a sample departs from another.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Departure {
    Round,
    /// It has many more of these endings, a bit for each.
    Endings(u128),
    FirstDigits,
}

impl Sample {
    pub(super) fn of(profile: &Profile) -> Self {
        let endings: [f64; 100] = std::array::from_fn(|ending| {
            profile.endings.get(ending).map_or(0.0, |tally| tally.count as f64)
        });
        Self {
            sales: endings.iter().sum(),
            endings,
            first_digits: profile.first_digits.map(|count| count as f64),
            totals: profile.frequent.iter().map(|(cents, count)| (*cents, *count as f64)).collect(),
            unlisted: profile.frequent.get(FREQUENT - 1).map_or(0.0, |(_, count)| *count as f64),
        }
    }

    pub(super) fn joined<'a>(samples: impl IntoIterator<Item = &'a Self>) -> Self {
        let mut all = Self::of(&Profile::default());
        for sample in samples {
            (all.sales, all.unlisted) = (all.sales + sample.sales, all.unlisted + sample.unlisted);
            all.endings.iter_mut().zip(sample.endings).for_each(|(sum, count)| *sum += count);
            all.first_digits
                .iter_mut()
                .zip(sample.first_digits)
                .for_each(|(sum, count)| *sum += count);
            sample
                .totals
                .iter()
                .for_each(|(cents, count)| *all.totals.entry(*cents).or_default() += count);
        }
        all
    }

    pub(super) fn share_of(&self, cents: u64) -> f64 {
        self.totals.get(&cents).unwrap_or(&0.0) / self.sales
    }

    pub(super) fn prices(&self) -> impl Iterator<Item = u64> {
        let is_price = |count: f64| count >= (PRICE_SHARE * self.sales).max(10.0);
        self.totals.iter().filter(move |(_, count)| is_price(**count)).map(|(cents, _)| *cents)
    }

    /// Its prices that are far rarer in `other`.
    pub(super) fn prices_not_in(&self, other: &Self) -> Vec<u64> {
        let most = |cents: u64| other.share_of(cents).max(other.unlisted / other.sales / 2.0);
        self.prices().filter(|cents| most(*cents) < self.share_of(*cents) / 4.0).collect()
    }

    /// Whether new prices cannot be why it differs from `usual`. Invented totals spread out, or are round.
    pub(super) fn has_prices_of(&self, usual: &Self) -> bool {
        let (gone, new) = (usual.prices_not_in(self), self.prices_not_in(usual));
        let are_round = new.iter().all(|cents| cents % 100 == 0);
        let all_gone = gone.len() == usual.prices().count() && self.prices().count() == new.len();
        let has_none = new.is_empty()
            && self.totals.values().all(|count| *count < PRICE_SHARE / 2.0 * self.sales + 3.0);
        (gone.is_empty() && are_round) || (all_gone && has_none && usual.prices().count() >= 3)
    }

    /// Whether the totals that recur in `sister` show that the two sell the same goods at the same prices.
    pub(super) fn shares_prices_with(&self, sister: &Self) -> bool {
        let recurs = |cents: &&u64| {
            sister.share_of(**cents) >= PRICE_SHARE / 4.0 && !cents.is_multiple_of(100)
        };
        let shared =
            sister.totals.keys().filter(recurs).filter(|cents| self.totals.contains_key(cents));
        shared.count() >= 3 && sister.prices_not_in(self).is_empty() && self.has_prices_of(sister)
    }

    pub(super) fn share_with(&self, endings: u128) -> f64 {
        (0..100)
            .filter(|ending| endings >> ending & 1 == 1)
            .map(|ending| self.endings[ending])
            .sum::<f64>()
            / self.sales
    }

    /// The ways in which it might depart from `usual`.
    pub(super) fn departures(&self, usual: &Self) -> Vec<Departure> {
        let mask = |holds: &dyn Fn(usize) -> bool| {
            (0..100).filter(|ending| holds(*ending)).fold(0, |mask, ending| mask | 1 << ending)
        };
        let by_last_digit = |digit: usize| {
            (0..10).map(|tens| usual.endings[10 * tens + digit]).sum::<f64>() / usual.sales
        };
        // Endings that the prices cannot make.
        let mut departures = vec![
            Departure::Round,
            Departure::Endings(mask(&|ending| by_last_digit(ending % 10) < 0.005)),
        ];
        // Without fixed prices any ending is as likely as another, so a liking for some shows.
        if usual.prices().next().is_none() {
            let is_liked = |ending: usize| {
                let expected = (usual.endings[ending] + 1.0) / usual.sales * self.sales;
                self.endings[ending]
                    > 1.5 * expected + 4.0 * (expected * (1.0 + self.sales / usual.sales)).sqrt()
            };
            departures.push(Departure::Endings(mask(&is_liked)));
        }
        departures.push(Departure::FirstDigits);
        departures
    }

    /// `boldness` scales the least difference that counts.
    pub(super) fn departs(&self, usual: &Self, departure: Departure, boldness: f64) -> bool {
        let noise = |share: f64| (share.max(0.01) * (1.0 / self.sales + 1.0 / usual.sales)).sqrt();
        let rises = |found: f64, usual: f64| {
            found - usual >= (LEAST * boldness).max(4.0 * noise(found)) && found >= 1.5 * usual
        };
        match departure {
            Departure::Endings(endings) => {
                rises(self.share_with(endings), usual.share_with(endings))
            }
            Departure::Round => {
                // One or two round totals are a set meal or a voucher.
                let round = self.totals.keys().filter(|cents| *cents % 100 == 0);
                let mut gains: Vec<f64> = round
                    .map(|cents| (self.share_of(*cents) - usual.share_of(*cents)).max(0.0))
                    .collect();
                gains.sort_by(|one, other| other.total_cmp(one));
                rises(self.share_with(1) - gains.iter().take(2).sum::<f64>(), usual.share_with(1))
            }
            Departure::FirstDigits => {
                self.distance(usual) >= 2.5 * LEAST * boldness + 2.0 * noise(1.0)
            }
        }
    }

    /// The share of the sales that would need another first digit to make the two alike.
    pub(super) fn distance(&self, other: &Self) -> f64 {
        let pairs = self.first_digits.iter().zip(other.first_digits);
        pairs.map(|(ours, theirs)| (ours / self.sales - theirs / other.sales).abs()).sum::<f64>()
            / 2.0
    }
}
