//! Cancellations, negative receipts, training and unsigned receipts: their share of the sales, and when
//! they occur.

use std::collections::BTreeMap;
use std::ops::Range;

use super::trend::{self, Point, evidence, highest_rate, occasions, rate, surprise, total};
use super::{Found, Register, median, percent, share};
use crate::report::{Arg, Issue, Kind, Text};
use crate::review::calendar::{Day, Hour, weekday_name};
use crate::review::series::{Class, Series, Tally, grouped, sum};
use crate::review::{Indicator, messages as says};

/// As evidence a receipt counts for at most this many average sales, since a slip of the finger that
/// is put right at once can be of any size.
const LARGEST: i128 = 10;
/// How many standard errors make a difference certain.
const CERTAIN: f64 = 4.0;
/// A register's first days are for learning it.
const FIRST_DAYS: i32 = 14;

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
        && days.size(&life) >= 2.5 * sale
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
            && evidence(&days.amounts[run.clone()], highest_rate(&rest, sale)) >= CERTAIN - 0.5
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
    lasting.or_else(burst).map(|run| (run.clone(), rates(&run).1))
}

/// In the hour of a day's last sale or after it, or else in the hour before that too.
fn at_closing(
    register: &Register<'_>,
    refunds: &Refunds,
    series: &Series,
) -> Option<(Found, Issue)> {
    let last_sales: BTreeMap<Day, Hour> =
        register.sales.iter().map(|(hour, _)| (register.business_day(*hour), *hour)).collect();
    let within = |earlier: Hour| {
        let hours = |day: Day| {
            let whole = register.span(day, day);
            last_sales.get(&day).map_or(whole.start, |last| whole.start.max(last - earlier))
                ..whole.end
        };
        bunched(register, refunds, series, &hours, refunds.closing.issue())
    };
    // The wider window is taken only if it holds clearly more.
    match (within(0), within(1)) {
        (Some(narrow), Some(wide)) if 2 * wide.0.tally().cents < 3 * narrow.0.tally().cents => {
            Some(narrow)
        }
        (narrow, wide) => wide.or(narrow),
    }
}

/// In one hour of the day, such as that of a change of shift.
fn at_one_hour(
    register: &Register<'_>,
    refunds: &Refunds,
    series: &Series,
) -> Option<(Found, Issue)> {
    let (parts, sales) =
        [series, &register.sales].map(|series| grouped(series, |hour| hour.rem_euclid(24))).into();
    let usual = share(sum(series).cents, sum(&register.sales).cents);
    let excess = |hour: &Hour| {
        parts[hour].cents as f64 - usual * sales.get(hour).map_or(0, |sales| sales.cents) as f64
    };
    let hour = parts.keys().copied().max_by(|one, other| excess(one).total_cmp(&excess(other)))?;
    let hours = |day: Day| {
        let start = register.span(day, day).start + (hour - register.day_start).rem_euclid(24);
        start..start + 1
    };
    let issue = says::CANCELLATIONS_HOUR.issue().show("hours", says::hours(hour, hour + 1));
    (refunds.class == Class::Cancellation)
        .then(|| bunched(register, refunds, series, &hours, issue))?
}

/// Far more receipts in each day's `hours` than the sales there would bring.
fn bunched(
    register: &Register<'_>,
    refunds: &Refunds,
    series: &Series,
    hours: &dyn Fn(Day) -> Range<Hour>,
    issue: Issue,
) -> Option<(Found, Issue)> {
    let split = |series: &Series| -> (Series, Series) {
        series.iter().partition(|(hour, _)| hours(register.business_day(*hour)).contains(hour))
    };
    let ((parts, other_parts), (sales, other_sales)) = (split(series), split(&register.sales));
    let (days, others) =
        (Days::of(register, &parts, &sales), Days::of(register, &other_parts, &other_sales));
    let sale = sum(&register.sales).mean() as f64;
    let (usual_amount, usual_count) =
        (highest_rate(&others.amounts, sale), highest_rate(&others.counts, 1.0));
    let by_amount = Some(trend::above(&days.amounts, 3.0 * usual_amount))
        .filter(|run| evidence(&days.amounts[run.clone()], 2.0 * usual_amount) >= CERTAIN);
    let by_count = Some(trend::above(&days.counts, 3.0 * usual_count)).filter(|run| {
        let Point { part: seen, whole } = total(&days.counts[run.clone()]);
        occasions(&days.counts[run.clone()]) >= 6
            && surprise(seen, 1.5 * usual_count * whole) >= 16.0
    });
    // The odd honest receipt at that hour must not stretch the period.
    let run = by_amount.or(by_count)?;
    let sharp = trend::rise(&days.amounts[run.clone()]);
    let sharp = run.start + sharp.start..run.start + sharp.end;
    let is_most =
        total(&days.amounts[sharp.clone()]).part >= 0.8 * total(&days.amounts[run.clone()]).part;
    let is_sharper = rate(&days.amounts[sharp.clone()]) >= 1.5 * rate(&days.amounts[run.clone()]);
    let run = if is_most && is_sharper { sharp } else { run };

    let span = days.span(register, &run)?;
    let all_sales = sum(crate::review::series::within(&register.sales, &span));
    if total(&days.amounts[run.clone()]).part < refunds.excess / 4.0 * all_sales.cents as f64
        || days.size(&run) < refunds.least_size * sale
    {
        return None;
    }
    let chosen = days.days[run.clone()]
        .iter()
        .zip(&days.counts[run.clone()])
        .filter(|(_, point)| point.part > 0.0);
    let found = register.select(refunds.class, chosen.map(|(day, _)| hours(*day)))?;
    let of = |some: &Series, all: &Series| {
        let [some, all] =
            [some, all].map(|series| sum(crate::review::series::within(series, &span)).cents);
        percent(share(some, all))
    };
    Some((found, issue.arg("share", of(&parts, series)).arg("usual", of(&sales, &register.sales))))
}

/// Cancellations without an original. One of a single item has none either, but is smaller than a sale.
fn unmatched(register: &Register<'_>) -> Option<(Found, Issue)> {
    let series = register.figures.series(Class::Unmatched);
    let (days, sales) = (Days::of(register, &series, &register.sales), sum(&register.sales));
    let run = trend::above(&days.amounts, 0.001);
    let is_habit =
        occasions(&days.counts[run.clone()]) >= 5
            && rate(&days.amounts[run.clone()]) >= 0.002
            && evidence(
                &Vec::from_iter(run.clone().map(|day| Point {
                    part: days.amounts[day].part,
                    whole: days.counts[day].part,
                })),
                0.65 * sales.mean() as f64,
            ) >= 2.0;
    let usual_day = sales.cents / days.days.len().max(1) as i128;
    let huge = series.iter().filter(|(_, tally)| tally.cents >= usual_day.max(20 * sales.mean()));
    let found = match is_habit {
        true => register.select(Class::Unmatched, days.span(register, &run)),
        false => register.select(Class::Unmatched, huge.map(|(hour, _)| *hour..hour + 1)),
    }?;
    let issue = says::CANCELLATIONS_UNMATCHED.issue().cents("size", found.tally().mean());
    Some((found, issue.cents("usual", sales.mean())))
}

/// Training and outages have their days. They stand out by coming back, or by lasting.
fn habitual(
    register: &Register<'_>,
    class: Class,
    kind: &'static Kind,
    least: f64,
) -> Option<(Found, Issue)> {
    let mut series = register.figures.series(class);
    let first = register.figures.series(Class::Any).first()?.0;
    let first_sale = register.sales.first().map_or(first, |(hour, _)| *hour);
    let learnt = (first + 24 * FIRST_DAYS).max(first_sale.min(first + 72 * FIRST_DAYS));
    series.retain(|(hour, _)| class != Class::Training || *hour >= learnt);
    let days = Days::of(register, &series, &register.sales);
    let recurs = |run: &Range<usize>| {
        let points = &days.amounts[run.clone()];
        occasions(points) >= 8.max(points.len() / 14)
            && days.days[run.end - 1].0 - days.days[run.start].0 >= 20
            && rate(points) >= least
            && evidence(points, least / 5.0) >= 2.5
    };
    let lasts = |run: &Range<usize>| {
        let Point { part, whole } = total(&days.amounts[run.clone()]);
        occasions(&days.amounts[run.clone()]) >= 7 && part >= 0.15 * whole
    };
    // An honest occasion long before or after must not stretch the period, so the days come first.
    let on_days: Vec<Point> =
        days.counts.iter().map(|day| Point { part: day.part.min(1.0), whole: 1.0 }).collect();
    let runs = [
        trend::above(&on_days, 0.05),
        trend::above(&days.amounts, least / 2.0),
        trend::rise(&days.amounts),
    ];
    let run = runs.into_iter().find(|run| recurs(run) || lasts(run))?;
    let mut span = days.span(register, &run)?;
    // What has gone on since the first days began in them.
    if span.start < learnt + 24 * 7 {
        span.start = first;
    }
    let found = register.select(class, [span])?;
    let on_days = super::counted(register.by_day(&found.series).len() as u64);
    let rest = trend::outside(&days.amounts, &run);
    let issue = match rest.len() >= 30 {
        true => kind.issue().and(says::OWN_PAST).arg("usual", percent(rate(&rest))),
        false => kind.issue().and(says::RARE).arg("usual", percent(least)),
    };
    Some(described(register, found, issue.arg("days", on_days)))
}

/// Adds the share, and the hours or the weekday in which most of the receipts lie, if sales do not.
fn described(register: &Register<'_>, found: Found, issue: Issue) -> (Found, Issue) {
    let (all, sales) = (found.tally().cents, sum(&register.sales).cents);
    let mut issue = issue.arg("share", percent(share(all, register.sales_during(&found).cents)));
    let stands_out = |holds: &dyn Fn(Hour) -> bool| {
        let part = |series: &Series| {
            series
                .iter()
                .filter(|(hour, _)| holds(*hour))
                .map(|(_, tally)| tally.cents)
                .sum::<i128>()
        };
        let (part, usual) = (share(part(&found.series), all), share(part(&register.sales), sales));
        (part >= 0.6 && part >= 2.0 * usual).then_some(part)
    };
    let band = (1..=4).find_map(|length| {
        let bands = (0..24).filter_map(|start: Hour| {
            Some((start, length, stands_out(&|hour| (hour - start).rem_euclid(24) < length)?))
        });
        bands.max_by(|one, other| one.2.total_cmp(&other.2))
    });
    if let Some((start, length, part)) = band {
        issue = issue
            .and(says::MOSTLY_AT)
            .show("hours", says::hours(start, start + length))
            .arg("at_hours", percent(part));
    }
    let on = |weekday| {
        Some((weekday, stands_out(&|hour| register.business_day(hour).weekday() == weekday)?))
    };
    if let Some((weekday, part)) = (0..7).find_map(on) {
        let name = Arg::Message(Text::new(|language| weekday_name(weekday, language).into()));
        issue = issue.and(says::MOSTLY_ON).arg("weekday", name).arg("on_weekday", percent(part));
    }
    (found, issue)
}
