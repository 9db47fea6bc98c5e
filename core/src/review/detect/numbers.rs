//! Gaps in what is otherwise a running series of receipt numbers.

use std::collections::BTreeMap;

use super::{Register, counted, percent, share};
use crate::review::calendar::{Day, Hour};
use crate::review::gather::numbering::Used;
use crate::review::series::{Class, Tally, grouped, sum, within};
use crate::review::{Figures, Indicator, messages as says};

type Days = BTreeMap<Day, Used>;

/// Fewer skipped numbers than this are left by any power cut.
const FEWEST: u64 = 10;
/// They must also be this share of the receipts of their time, unless they are this many.
const LEAST_SHARE: f64 = 0.001;
const MANY: u64 = 100;
/// A series runs if at most this share of its numbers follows a gap.
const MOST_GAPS: f64 = 0.25;

/// `index` is the register's own, and each of `others` comes with its index.
pub(super) fn check<'a>(
    register: &Register<'_>,
    index: usize,
    others: impl Iterator<Item = (usize, &'a Figures)>,
) -> Option<Indicator> {
    let figures = register.figures;
    let mut skipped = figures.series(Class::Skipped);
    if sum(&skipped).count < FEWEST {
        return None;
    }
    let own = Days::from_iter(figures.numbers.days.unpack());
    let mut shared = BTreeMap::<Day, u64>::new();
    let mut sharing = 0;
    for (other, sister) in others {
        if !shares_series(&own, &Days::from_iter(sister.numbers.days.unpack())) {
            continue;
        }
        // The busiest register of a series answers for it.
        if (sister.lines, index) > (figures.lines, other) {
            return None;
        }
        sharing += 1;
        for (day, tally) in grouped(&sister.series(Class::Any), Day::of_hour) {
            *shared.entry(day).or_default() += tally.count;
        }
    }
    discount(&mut skipped, &own, shared);

    let receipts = figures.series(Class::Any);
    let all = sum(&receipts).count;
    let gaps: u64 = own.values().map(|used| used.gaps).sum();
    let is_running = match sharing {
        0 => {
            share(figures.numbers.steps + gaps, all) >= 0.8
                && (share(gaps, all) <= MOST_GAPS || ran_at_first(&own))
        }
        _ => share(sum(&skipped).count, all) <= MOST_GAPS,
    };
    skipped.retain(|(hour, tally)| tally.count > 0 && register.period.contains(hour));
    let sale = sum(&register.sales).mean();
    skipped.iter_mut().for_each(|(_, tally)| tally.cents = sale * i128::from(tally.count));
    let mut found =
        register.select(Class::Skipped, skipped.iter().map(|(hour, _)| *hour..hour + 1))?;
    (found.series, found.is_estimate) = (skipped, true);
    let [first, last] = found.ends().map(|hour| Day::of_hour(hour).hours());
    let (count, during) =
        (found.tally().count, sum(within(&receipts, &(first.start..last.end))).count);
    if !is_running || count < FEWEST || (count < MANY && share(count, during) < LEAST_SHARE) {
        return None;
    }
    let issue = says::NUMBERS_GAPS.issue().cents("usual", sale);
    let issue = match sharing {
        0 => issue.and(says::RUNNING).arg("share", percent(1.0 - share(gaps, all))),
        _ => issue.and(says::SHARED_SERIES).arg("registers", counted(sharing + 1)),
    };
    Some(found.indicator(issue, Some(figures)))
}

fn ran_at_first(own: &Days) -> bool {
    let first = || own.values().take(own.len() / 4);
    let count: u64 = first().map(|used| used.count).sum();
    count >= 200 && share(first().map(|used| used.gaps).sum::<u64>(), count) <= 0.02
}

/// Whether the sister's numbers mostly find room among the register's. Two series that merely have
/// the same values would collide.
fn shares_series(own: &Days, sister: &Days) -> bool {
    let has_room = |(day, theirs): (&Day, &Used)| {
        let ours = own.get(day);
        let (_, before) = own.range(..day).next_back()?;
        let (_, after) = own.range(Day(day.0 + 1)..).next()?;
        let count = theirs.count + ours.map_or(0, |ours| ours.count);
        let lies_between = before.highest < theirs.lowest
            && theirs.highest < after.lowest
            && count < after.lowest - before.highest;
        let span = |ours: &Used| {
            (ours.highest.max(theirs.highest) - ours.lowest.min(theirs.lowest)).saturating_add(1)
        };
        // A date before the counter leaves room between any two days.
        let lies_between = lies_between && ours.is_none_or(|ours| count <= span(ours));
        // Where the series restarts each day.
        let is_interleaved = ours.is_some_and(|ours| {
            let width = span(ours);
            let holes = (ours.highest - ours.lowest)
                .saturating_sub(ours.count.saturating_sub(1))
                .min(1 << 40);
            count <= width && width <= 2 * (count + holes) + 20 && 2 * holes + 4 >= theirs.count
        });
        Some(lies_between || is_interleaved)
    };
    let days: Vec<bool> = sister.iter().filter_map(has_room).collect();
    !days.is_empty() && 10 * days.iter().filter(|has_room| **has_room).count() >= 7 * days.len()
}

/// Takes the sisters' receipts off the skipped numbers. Those after the register's last receipt of a
/// day show as a gap on its next.
fn discount(skipped: &mut [(Hour, Tally)], own: &Days, shared: BTreeMap<Day, u64>) {
    let mut shared: Vec<(Day, u64)> = shared.into_iter().collect();
    for (hour, tally) in skipped {
        let day = Day::of_hour(*hour);
        let since = own.range(..day).next_back().map_or(day, |(day, _)| *day);
        let first = shared.partition_point(|(known, _)| *known < since);
        for (_, left) in shared[first..].iter_mut().take_while(|(known, _)| *known <= day) {
            let taken = tally.count.min(*left);
            (*left, tally.count) = (*left - taken, tally.count - taken);
        }
    }
}
