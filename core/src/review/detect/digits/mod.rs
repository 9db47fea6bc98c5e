//! The digits of the totals. Fixed prices break Benford's law and every other fixed expectation, so a
//! register is compared only with its own past and with its sisters, and only under the same prices.

mod sample;

use std::collections::BTreeMap;
use std::ops::Range;

use self::sample::{Departure, Sample};
use super::{Found, Register, counted, percent, share};
use crate::report::Issue;
use crate::review::calendar::{Day, Month};
use crate::review::gather::amounts::Profile;
use crate::review::indicator::Selection;
use crate::review::series::{Class, Series, Tally};
use crate::review::{Figures, Indicator, messages as says};

/// Months are joined until they have this many sales.
const BLOCK_SALES: f64 = 150.0;
/// How many such blocks are compared on either side of a change.
const BLOCKS: usize = 3;
/// How many sisters a register is compared with.
const SISTERS: usize = 4;

struct Block {
    months: Range<Month>,
    sample: Sample,
}

fn joined(blocks: &[Block]) -> Sample {
    Sample::joined(blocks.iter().map(|block| &block.sample))
}

pub(super) fn check<'a>(
    register: &Register<'_>,
    sisters: impl Iterator<Item = &'a Figures>,
) -> Option<Indicator> {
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
        let (departure, usual, count) = from_sisters(register.figures, sisters)?;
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

/// The quarters in which a register has sales enough.
fn quarters(figures: &Figures) -> BTreeMap<i32, Sample> {
    let profiles = figures.profiles.unpack();
    let quarters = profiles.chunk_by(|one, next| one.0.0 / 3 == next.0.0 / 3).map(|months| {
        (
            months[0].0.0 / 3,
            Sample::joined(&Vec::from_iter(months.iter().map(|(_, profile)| Sample::of(profile)))),
        )
    });
    quarters.filter(|(_, sample)| sample.sales >= 2.0 * BLOCK_SALES).collect()
}

/// A departure from the sisters in most of the quarters in which they have the same prices. Gives their
/// sales too, and how many they are.
fn from_sisters<'a>(
    own: &Figures,
    sisters: impl Iterator<Item = &'a Figures>,
) -> Option<(Departure, Sample, u64)> {
    let (own, mut pairs, mut alike) = (quarters(own), Vec::new(), 0);
    for sister in sisters.take(SISTERS).map(quarters) {
        let known = pairs.len();
        let same_quarter =
            sister.into_iter().filter_map(|(quarter, theirs)| Some((own.get(&quarter)?, theirs)));
        pairs.extend(same_quarter.filter(|(ours, theirs)| ours.shares_prices_with(theirs)));
        alike += u64::from(pairs.len() > known);
    }
    let (ours, usual) = (
        Sample::joined(pairs.iter().map(|pair| pair.0)),
        Sample::joined(pairs.iter().map(|pair| &pair.1)),
    );
    let holds = |departure: &Departure| {
        let quarters =
            pairs.iter().filter(|(ours, theirs)| ours.departs(theirs, *departure, 0.6)).count();
        // Branches differ in how much is bought at once.
        *departure != Departure::FirstDigits
            && ours.departs(&usual, *departure, 1.0)
            && share(quarters as u64, pairs.len() as u64) > 0.6
    };
    let departure =
        (pairs.len() >= 2).then(|| ours.departures(&usual).into_iter().find(holds))??;
    Some((departure, usual, alike))
}
