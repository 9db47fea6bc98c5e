//! Training and unsigned receipts that have become a habit.

use std::ops::Range;

use super::Days;
use super::timing::described;
use crate::report::{Issue, Kind};
use crate::review::detect::trend::{self, Point, evidence, occasions, rate, total};
use crate::review::detect::{Found, Register, counted, percent};
use crate::review::messages as says;
use crate::review::series::Class;

/// A register's first days are for learning it.
const FIRST_DAYS: i32 = 14;

/// Training and outages have their days. They stand out by coming back, or by lasting.
pub(super) fn habitual(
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
        // One outage can last a few days.
        let spells = points
            .chunk_by(|one, next| (one.part > 0.0) == (next.part > 0.0))
            .filter(|days| days[0].part > 0.0)
            .count();
        occasions(points) >= 8.max(points.len() / 14)
            && (spells >= 6 || occasions(points) >= 15)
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
    let on_days = counted(register.by_day(&found.series).len() as u64);
    let rest = trend::outside(&days.amounts, &run);
    let issue = match rest.len() >= 30 {
        true => kind.issue().and(says::OWN_PAST).arg("usual", percent(rate(&rest))),
        false => kind.issue().and(says::RARE).arg("usual", percent(least)),
    };
    Some(described(register, found, issue.arg("days", on_days)))
}
