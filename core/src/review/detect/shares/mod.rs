//! Cancellations, negative receipts, training and unsigned receipts: their share of the sales, and when
//! they occur.

mod habits;
mod timing;

use std::collections::BTreeMap;
use std::ops::Range;

use self::habits::habitual;
use self::timing::{at_closing, at_one_hour, described};
use super::trend::{self, Point, evidence, highest_rate, occasions, rate, surprise, total};
use super::{Found, Register, median, percent};
use crate::report::{Issue, Kind};
use crate::review::calendar::{Day, Hour};
use crate::review::series::{Class, Series, Tally, sum};
use crate::review::{Indicator, messages as says};

/// As evidence a receipt counts for at most this many average sales, since a slip of the finger that
/// is put right at once can be of any size.
const LARGEST: i128 = 10;
/// How many standard errors make a difference certain.
const CERTAIN: f64 = 4.0;

/// Receipts that take turnover back.
struct Refunds {
    class: Class,
    share: &'static Kind,
    closing: &'static Kind,
    /// A share of the sales that is high in any trade, and the least excess that matters.
    high: f64,
    excess: f64,
    /// Smaller ones on average, measured in sales, are deposits.
    least_size: f64,
}

const REFUNDS: [Refunds; 2] = [
    Refunds {
        class: Class::Cancellation,
        share: &says::CANCELLATIONS_SHARE,
        closing: &says::CANCELLATIONS_CLOSING,
        high: 0.04,
        excess: 0.01,
        least_size: 0.0,
    },
    Refunds {
        class: Class::Negative,
        share: &says::NEGATIVE_SHARE,
        closing: &says::NEGATIVE_CLOSING,
        high: 0.06,
        excess: 0.015,
        least_size: 0.6,
    },
];

/// A register's shares of [`REFUNDS`] over its life, for its sisters. None if it has few sales.
pub(super) struct Levels(Option<[f64; 2]>);

impl Levels {
    pub(super) fn of(register: &Register<'_>) -> Self {
        let level = |refunds: Refunds| {
            rate(
                &Days::of(register, &register.figures.series(refunds.class), &register.sales)
                    .amounts,
            )
        };
        Self((sum(&register.sales).count >= 500).then(|| REFUNDS.map(level)))
    }
}

/// Some receipts against some sales, on each business day that has either.
struct Days {
    days: Vec<Day>,
    counts: Vec<Point>,
    amounts: Vec<Point>,
}

impl Days {
    fn of(register: &Register<'_>, parts: &[(Hour, Tally)], sales: &[(Hour, Tally)]) -> Self {
        let largest = sum(&register.sales).mean() * LARGEST;
        let mut days = BTreeMap::<Day, [Tally; 2]>::new();
        for (side, series) in [parts, sales].into_iter().enumerate() {
            for (hour, Tally { count, cents }) in series.iter().copied() {
                let cents =
                    if side == 0 { cents.min(largest.saturating_mul(count.into())) } else { cents };
                days.entry(register.business_day(hour)).or_default()[side] +=
                    Tally { count, cents };
            }
        }
        let points = |measure: fn(&Tally) -> f64| {
            days.values()
                .map(|[part, whole]| Point { part: measure(part), whole: measure(whole) })
                .collect()
        };
        let (counts, amounts) =
            (points(|tally| tally.count as f64), points(|tally| tally.cents as f64));
        Self { days: days.into_keys().collect(), counts, amounts }
    }

    fn span(&self, register: &Register<'_>, run: &Range<usize>) -> Option<Range<Hour>> {
        let days = &self.days[run.clone()];
        Some(register.span(*days.first()?, *days.last()?))
    }

    /// Whether the receipts of a run are on average larger than `size`, beyond chance.
    fn exceeds_size(&self, run: &Range<usize>, size: f64) -> bool {
        let point =
            |day: usize| Point { part: self.amounts[day].part, whole: self.counts[day].part };
        evidence(&Vec::from_iter(run.clone().map(point)), size) >= 2.0
    }

    /// The average receipt of a run.
    fn size(&self, run: &Range<usize>) -> f64 {
        total(&self.amounts[run.clone()]).part / total(&self.counts[run.clone()]).part.max(1.0)
    }
}

pub(super) fn check(register: &Register<'_>, sisters: &[&Levels]) -> Vec<Indicator> {
    let mut found = Vec::new();
    for (index, refunds) in REFUNDS.iter().enumerate() {
        let series = register.figures.series(refunds.class);
        if series.is_empty() {
            continue;
        }
        let level = median(sisters.iter().filter_map(|sister| Some(sister.0?[index])));
        found.extend(raised(register, refunds, &series, level));
        found.extend(
            at_closing(register, refunds, &series)
                .or_else(|| at_one_hour(register, refunds, &series)),
        );
        found.extend((refunds.class == Class::Cancellation).then(|| unmatched(register)).flatten());
    }
    found.extend(habitual(register, Class::Training, &says::TRAINING_SHARE, 0.005));
    found.extend(habitual(register, Class::Unsigned, &says::UNSIGNED_SHARE, 0.01));
    found.into_iter().map(|(found, issue)| found.indicator(issue, Some(register.figures))).collect()
}

/// A share above the register's own at other times, above its sisters', or above that of any trade.
fn raised(
    register: &Register<'_>,
    refunds: &Refunds,
    series: &Series,
    sisters: Option<f64>,
) -> Option<(Found, Issue)> {
    let days = Days::of(register, series, &register.sales);
    let (sale, life) = (sum(&register.sales).mean() as f64, 0..days.days.len());
    let (issue, level) = (refunds.share.issue(), rate(&days.amounts));
    let exceeds = |usual: f64| evidence(&days.amounts, usual) >= CERTAIN;
    let (run, issue) = if let Some((run, usual)) = own_rise(&days, refunds.excess, sale) {
        (run, issue.and(says::OWN_PAST).arg("usual", percent(usual)))
    } else if let Some(usual) = sisters
        .filter(|usual| {
            level >= 3.0 * usual && level - usual >= 1.5 * refunds.excess && exceeds(1.5 * usual)
        })
        // Returned goods are a matter of the trade, which sisters need not share.
        .filter(|usual| refunds.least_size == 0.0 || *usual > 0.0 || days.size(&life) >= 0.9 * sale)
    {
        (life, issue.and(says::SISTERS).arg("usual", percent(usual)))
    } else if level >= refunds.high && exceeds(refunds.high / 2.0) {
        (life, issue.and(says::ANY_TRADE).arg("usual", percent(refunds.high)))
    } else if level >= 1.5 * refunds.excess
        && days.exceeds_size(&life, 1.4 * sale)
        && exceeds(refunds.excess / 2.0)
    {
        let issue = issue.and(says::LARGE).cents("size", sum(series).mean());
        (life, issue.cents("usual", sum(&register.sales).mean()))
    } else {
        return None;
    };
    // Small refunds can hide larger ones, so it is the size of what came on top that counts.
    let [amounts, counts] = [&days.amounts, &days.counts].map(|points| {
        let inside = total(&points[run.clone()]);
        inside.part - rate(&trend::outside(points, &run)) * inside.whole
    });
    if amounts < refunds.least_size * sale * counts {
        return None;
    }
    Some(described(register, register.select(refunds.class, days.span(register, &run))?, issue))
}

/// A lasting rise of the amounts, or a burst of many receipts. Gives the share at other times too.
fn own_rise(days: &Days, excess: f64, sale: f64) -> Option<(Range<usize>, f64)> {
    let rates = |run: &Range<usize>| {
        (rate(&days.amounts[run.clone()]), rate(&trend::outside(&days.amounts, run)))
    };
    let lasting = Some(trend::rise(&days.amounts)).filter(|run| {
        let ((inside, usual), rest) = (rates(run), trend::outside(&days.amounts, run));
        inside >= 2.0 * usual
            && inside - usual >= excess
            && evidence(&days.amounts[run.clone()], highest_rate(&rest, sale)) >= CERTAIN
    });
    let burst = || {
        Some(trend::rise(&days.counts)).filter(|run| {
            let ((inside, usual), counts) = (rates(run), &days.counts[run.clone()]);
            let Point { part: seen, whole } = total(counts);
            let expected = whole * highest_rate(&trend::outside(&days.counts, run), 1.0);
            occasions(counts) >= 4
                && seen >= 3.0 * expected
                && surprise(seen, expected) >= 20.0
                && inside - usual >= 2.0 * excess
        })
    };
    let has_past = |run: &Range<usize>| days.days.len() - run.len() >= 30;
    lasting
        .filter(has_past)
        .or_else(|| burst().filter(has_past))
        .map(|run| (run.clone(), rates(&run).1))
}

/// Cancellations without an original. One of a single item has none either, but is smaller than a sale.
fn unmatched(register: &Register<'_>) -> Option<(Found, Issue)> {
    let series = register.figures.series(Class::Unmatched);
    let (days, sales) = (Days::of(register, &series, &register.sales), sum(&register.sales));
    let run = trend::above(&days.amounts, 0.0005);
    let is_habit = occasions(&days.counts[run.clone()]) >= 6
        && rate(&days.amounts[run.clone()]) >= 0.001
        && days.exceeds_size(&run, 0.7 * sales.mean() as f64);
    let large = || series.iter().filter(|(_, tally)| tally.mean() >= 5 * sales.mean());
    let usual_day = sales.cents / days.days.len().max(1) as i128;
    let matter = large().count() >= 4
        || large().any(|(_, tally)| tally.cents >= usual_day.max(20 * sales.mean()));
    let found = match is_habit {
        true => register.select(Class::Unmatched, days.span(register, &run)),
        false => register
            .select(Class::Unmatched, large().filter(|_| matter).map(|(hour, _)| *hour..hour + 1)),
    }?;
    let issue = says::CANCELLATIONS_UNMATCHED.issue().cents("size", found.tally().mean());
    Some((found, issue.cents("usual", sales.mean())))
}
