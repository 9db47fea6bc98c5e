//! The digits of the totals. Fixed prices break Benford's law and every other fixed expectation, so a
//! register is compared only with its own past and with its sisters, and only under the same prices.

use std::collections::BTreeMap;
use std::ops::Range;

use super::{Found, Register, counted, percent, share};
use crate::report::Issue;
use crate::review::calendar::{Day, Month};
use crate::review::gather::amounts::{FREQUENT, Profile};
use crate::review::indicator::Selection;
use crate::review::series::{Class, Series, Tally};
use crate::review::{Figures, Indicator, messages as says};

/// Months are joined until they have this many sales.
const BLOCK_SALES: f64 = 150.0;
/// How many such blocks are compared on either side of a change.
const BLOCKS: usize = 3;
/// A total that makes this share of the sales is a price.
const PRICE_SHARE: f64 = 0.02;
/// The least share of the sales that a departure must concern.
const LEAST: f64 = 0.05;

/// The sales of some months.
#[derive(Clone)]
struct Sample {
    sales: f64,
    endings: [f64; 100],
    first_digits: [f64; 9],
    totals: BTreeMap<u64, f64>,
    /// How often a total may have come that `totals` lacks.
    unlisted: f64,
}

/// A register's whole life, for its sisters.
pub(super) struct Life(Sample);

/// How a sample departs from another.
#[derive(Clone, Copy, PartialEq)]
enum Departure {
    /// It has many more of these endings, a bit for each.
    Round,
    Endings(u128),
    FirstDigits,
}

impl Life {
    pub(super) fn of(figures: &Figures) -> Self {
        let months: Vec<Sample> =
            figures.profiles.unpack().iter().map(|(_, profile)| Sample::of(profile)).collect();
        Self(Sample::joined(&months))
    }
}

impl Sample {
    fn of(profile: &Profile) -> Self {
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

    fn joined<'a>(samples: impl IntoIterator<Item = &'a Self>) -> Self {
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

    fn share_of(&self, cents: u64) -> f64 {
        self.totals.get(&cents).unwrap_or(&0.0) / self.sales
    }

    fn prices(&self) -> impl Iterator<Item = u64> {
        let is_price = |count: f64| count >= (PRICE_SHARE * self.sales).max(10.0);
        self.totals.iter().filter(move |(_, count)| is_price(**count)).map(|(cents, _)| *cents)
    }

    /// Its prices that are far rarer in `other`.
    fn prices_not_in(&self, other: &Self) -> Vec<u64> {
        let most = |cents: u64| other.share_of(cents).max(other.unlisted / other.sales / 2.0);
        self.prices().filter(|cents| most(*cents) < self.share_of(*cents) / 4.0).collect()
    }

    /// Whether new prices cannot be why it differs from `usual`. Invented totals spread out, or are round.
    fn has_prices_of(&self, usual: &Self) -> bool {
        let (gone, new) = (usual.prices_not_in(self), self.prices_not_in(usual));
        let are_round = new.iter().all(|cents| cents % 100 == 0);
        let all_gone = gone.len() == usual.prices().count() && self.prices().count() == new.len();
        let has_none = new.is_empty()
            && self.totals.values().all(|count| *count < PRICE_SHARE / 2.0 * self.sales + 3.0);
        (gone.is_empty() && are_round) || (all_gone && has_none && usual.prices().count() >= 3)
    }

    fn share_with(&self, endings: u128) -> f64 {
        (0..100)
            .filter(|ending| endings >> ending & 1 == 1)
            .map(|ending| self.endings[ending])
            .sum::<f64>()
            / self.sales
    }

    /// The ways in which it might depart from `usual`.
    fn departures(&self, usual: &Self) -> Vec<Departure> {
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
    fn departs(&self, usual: &Self, departure: Departure, boldness: f64) -> bool {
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
    fn distance(&self, other: &Self) -> f64 {
        let pairs = self.first_digits.iter().zip(other.first_digits);
        pairs.map(|(ours, theirs)| (ours / self.sales - theirs / other.sales).abs()).sum::<f64>()
            / 2.0
    }
}

struct Block {
    months: Range<Month>,
    sample: Sample,
}

fn joined(blocks: &[Block]) -> Sample {
    Sample::joined(blocks.iter().map(|block| &block.sample))
}

pub(super) fn check(register: &Register<'_>, life: &Life, sisters: &[&Life]) -> Option<Indicator> {
    let profiles = register.figures.profiles.unpack();
    let mut blocks: Vec<Block> = Vec::new();
    for (month, profile) in &profiles {
        let (months, sample) = (*month..month.next(), Sample::of(profile));
        let block = match blocks.pop_if(|block| block.sample.sales < BLOCK_SALES) {
            Some(block) => Block {
                months: block.months.start..months.end,
                sample: Sample::joined([&block.sample, &sample]),
            },
            None => Block { months, sample },
        };
        blocks.push(block);
    }
    blocks.pop_if(|block| block.sample.sales < BLOCK_SALES);
    let own = (2..blocks.len().saturating_sub(1)).find_map(|start| from_own_past(&blocks, start));
    let (run, departure, usual, compared) = own.or_else(|| {
        let (departure, usual, count) = from_sisters(&life.0, sisters)?;
        let compared =
            move |issue: Issue| issue.and(says::DIGITS_SISTERS).arg("registers", counted(count));
        Some((0..blocks.len(), departure, usual, Box::new(compared) as Comparison))
    })?;

    let (months, sample) = (
        blocks[run.clone()].first()?.months.start..blocks[run.clone()].last()?.months.end,
        joined(&blocks[run]),
    );
    let (kind, endings) = match departure {
        Departure::Round => (&says::DIGITS_ROUND, 1),
        Departure::Endings(endings) => (&says::DIGITS_ENDINGS, endings),
        Departure::FirstDigits => (&says::DIGITS_FIRST, u128::MAX),
    };
    let issue = match departure {
        Departure::FirstDigits => {
            let gain = |digit: &usize| {
                sample.first_digits[*digit] / sample.sales
                    - usual.first_digits[*digit] / usual.sales
            };
            let digit =
                (0..9).max_by(|one, other| gain(one).abs().total_cmp(&gain(other).abs()))?;
            let [found, usual] =
                [&sample, &usual].map(|sample| percent(sample.first_digits[digit] / sample.sales));
            kind.issue().show("digit", digit + 1).arg("share", found).arg("usual", usual)
        }
        _ => kind
            .issue()
            .arg("share", percent(sample.share_with(endings)))
            .arg("usual", percent(usual.share_with(endings))),
    };
    // Only whole months are known, so those that reach into the period count.
    let in_period = |month: &Month| {
        month.hours().start < register.period.end && register.period.start < month.hours().end
    };
    let chosen: Vec<_> =
        profiles.iter().filter(|(month, _)| months.contains(month) && in_period(month)).collect();
    let tally = |profile: &Profile| {
        profile
            .endings
            .iter()
            .enumerate()
            .filter(|(ending, _)| endings >> ending & 1 == 1)
            .map(|(_, tally)| *tally)
            .sum()
    };
    let mut series: Series =
        chosen.iter().map(|(month, profile)| (month.hours().start, tally(profile))).collect();
    let span = chosen.first()?.0.hours().start..chosen.last()?.0.hours().end;
    let sales = crate::review::series::within(&register.sales, &span);
    series[0].0 = sales.first()?.0;
    series.push((sales.last()?.0, Tally::default()));
    let selection = Selection { endings, ..Selection::new(Class::Sale, vec![span]) };
    let mut indicator = Found { series, selection, is_estimate: false }
        .indicator(compared(issue), Some(register.figures));
    indicator.days.clear();
    Some(indicator)
}

/// Adds the sentence that says what the digits are compared with.
type Comparison = Box<dyn Fn(Issue) -> Issue>;

/// A change that begins with the block `start`, and the blocks through which it lasts.
fn from_own_past(
    blocks: &[Block],
    start: usize,
) -> Option<(Range<usize>, Departure, Sample, Comparison)> {
    let (before, after) = (
        &blocks[start.saturating_sub(BLOCKS)..start],
        &blocks[start..blocks.len().min(start + BLOCKS)],
    );
    let (usual, found) = (joined(before), joined(after));
    if !found.has_prices_of(&usual) {
        return None;
    }
    let a_year_from = |years: i32| {
        let months = Month(after[0].months.start.0 + 12 * years)
            ..Month(after[after.len() - 1].months.end.0 + 12 * years);
        let sample = Sample::joined(
            blocks
                .iter()
                .filter(|block| months.contains(&block.months.start))
                .map(|block| &block.sample),
        );
        (sample.sales >= BLOCK_SALES).then_some(sample)
    };
    let lasting = |departure: Departure| {
        let goes_on = |block: &&Block| block.sample.departs(&usual, departure, 0.6);
        let run = start..start + blocks[start..].iter().take_while(goes_on).count();
        if !found.departs(&usual, departure, 1.0) || run.len() < after.len() {
            return None;
        }
        let (earlier, is_over) = (a_year_from(-1), run.end < blocks.len());
        let is_season = match (&earlier, departure) {
            (Some(earlier), Departure::FirstDigits) if found.has_prices_of(earlier) => {
                !found.departs(earlier, departure, 1.0)
            }
            // The size of a purchase follows the seasons, so without a year to compare it must be stark.
            (_, Departure::FirstDigits) => is_over || !found.departs(&usual, departure, 2.0),
            (Some(earlier), _) => !found.departs(earlier, departure, 0.6),
            (None, _) => {
                is_over && a_year_from(1).is_some_and(|later| later.departs(&usual, departure, 0.6))
            }
        };
        (!is_season).then_some((run, departure))
    };
    let (run, departure) = found.departures(&usual).into_iter().find_map(lasting)?;
    let (from, to) =
        (before[0].months.start.first_day(), Day(after[0].months.start.first_day().0 - 1));
    let compared = move |issue: Issue| {
        issue.and(says::DIGITS_OWN).show("since", from.austrian()).show("until", to.austrian())
    };
    Some((run, departure, usual, Box::new(compared)))
}

/// A departure from most of the sisters that have the same prices, and how many those are.
fn from_sisters(life: &Sample, sisters: &[&Life]) -> Option<(Departure, Sample, u64)> {
    let is_alike = |sister: &&Sample| {
        sister.sales >= 3.0 * BLOCK_SALES
            && sister.prices().count() >= 3
            && life.has_prices_of(sister)
            && sister.prices_not_in(life).is_empty()
    };
    let alike: Vec<&Sample> = sisters.iter().map(|sister| &sister.0).filter(is_alike).collect();
    let departs_from_most = |departure: &Departure| {
        let count = alike.iter().filter(|sister| life.departs(sister, *departure, 1.0)).count();
        *departure != Departure::FirstDigits && share(count as u64, alike.len() as u64) > 0.6
    };
    if life.sales < 3.0 * BLOCK_SALES {
        return None;
    }
    let departure =
        alike.iter().take(5).flat_map(|sister| life.departures(sister)).find(departs_from_most)?;
    let others: Vec<&Sample> =
        alike.iter().copied().filter(|sister| life.departs(sister, departure, 1.0)).collect();
    Some((departure, Sample::joined(others.iter().copied()), others.len() as u64))
}
