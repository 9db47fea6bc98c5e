//! Taxis: the fare for a kilometre, empty kilometres, and the meter's totals against the trips.

use std::ops::Range;

use super::trend::{self, Point, evidence, rate, total};
use super::{Found, Register, counted, median, percent, share};
use crate::report::Issue;
use crate::review::calendar::{Day, Hour};
use crate::review::series::{Class, Series, sum, within};
use crate::review::{Indicator, messages as says};

/// No German tariff comes near so few cents for a kilometre.
const LOWEST_FARE: f64 = 120.0;
/// About half of a taxi's way is empty, since it drives back.
const MOST_EMPTY: f64 = 0.65;
/// The fewest days that are compared, and how many standard errors make a difference certain.
const DAYS: usize = 15;
const CERTAIN: f64 = 3.5;
/// The days on either side of a change that are compared.
const SIDE: usize = 120;

/// A taxi's metres for a cent, and its share of empty metres, over its life.
pub(super) struct Levels([Option<f64>; 2]);

/// One class against another, day by day.
struct Ratio {
    days: Vec<Day>,
    points: Vec<Point>,
}

impl Ratio {
    fn of(register: &Register<'_>, part: Class, whole: Class) -> Self {
        let [parts, wholes] =
            [part, whole].map(|class| register.by_day(&register.figures.series(class)));
        let point = |(day, whole): (&Day, &crate::review::series::Tally)| Point {
            part: parts.get(day).map_or(0.0, |part| part.cents as f64),
            whole: whole.cents as f64,
        };
        Self { points: wholes.iter().map(point).collect(), days: wholes.into_keys().collect() }
    }

    fn level(&self) -> Option<f64> {
        (self.days.len() >= DAYS).then(|| rate(&self.points))
    }

    /// The days on which it is raised, and what it is compared with. `raised` gives the least rate that
    /// stands out from a usual one. Only earlier days are compared, since tariffs rise.
    fn raised(
        &self,
        sisters: Option<f64>,
        limit: f64,
        raised: impl Fn(f64, bool) -> f64,
    ) -> Option<(Range<usize>, f64, Basis)> {
        let exceeds = |run: &Range<usize>, least: f64, usual: f64| {
            let points = &self.points[run.clone()];
            points.len() >= DAYS
                && rate(points) >= least
                && evidence(points, (least + usual) / 2.0) >= CERTAIN - 1.0
        };
        let life = 0..self.points.len();
        let sides = |day: usize| {
            (rate(&self.points[day.saturating_sub(SIDE)..day]), day..life.end.min(day + SIDE))
        };
        let step = |day: &usize| {
            let (before, after) = sides(*day);
            (rate(&self.points[after.clone()]) - before) * (after.len().min(*day) as f64).sqrt()
        };
        let days = (DAYS..life.end.saturating_sub(DAYS)).filter(|day| {
            let (before, after) = sides(*day);
            // Few days before it leave the usual rate in doubt.
            let highest = trend::highest_rate(&self.points[day.saturating_sub(SIDE)..*day], 0.0);
            exceeds(&after, raised(before, false), before)
                && evidence(&self.points[after], highest) >= CERTAIN
        });
        if let Some((_, day)) =
            days.map(|day| (step(&day), day)).max_by(|one, other| one.0.total_cmp(&other.0))
        {
            let (before, after) = sides(day);
            let run = trend::above(
                &self.points[day..],
                before + (rate(&self.points[after]) - before) / 3.0,
            );
            return Some((day + run.start..day + run.end, before, Basis::Past))
                .filter(|found| !found.0.is_empty());
        }
        let sisters = sisters.filter(|usual| exceeds(&life, raised(*usual, true), *usual));
        let any = exceeds(&life, limit, 0.9 * limit).then_some((limit, Basis::AnyTaxi));
        sisters
            .map(|usual| (usual, Basis::Sisters))
            .or(any)
            .map(|(usual, basis)| (life, usual, basis))
    }

    fn span(&self, register: &Register<'_>, run: &Range<usize>) -> Range<Hour> {
        register.span(self.days[run.start], self.days[run.end - 1])
    }
}

#[derive(Clone, Copy)]
enum Basis {
    Past,
    Sisters,
    AnyTaxi,
}

impl Basis {
    fn add_to(self, issue: Issue) -> Issue {
        issue.and([says::TAXI_PAST, says::TAXI_SISTERS, says::TAXI_ANY][self as usize])
    }
}

fn ratios(register: &Register<'_>) -> [Ratio; 2] {
    [
        Ratio::of(register, Class::TripMetres, Class::Trip),
        Ratio::of(register, Class::EmptyMetres, Class::Shift),
    ]
}

impl Levels {
    pub(super) fn of(register: &Register<'_>) -> Self {
        Self(ratios(register).map(|ratio| ratio.level()))
    }
}

pub(super) fn check(register: &Register<'_>, sisters: &[&Levels]) -> Vec<Indicator> {
    let [fares, empty] = ratios(register);
    let usual = |index: usize| median(sisters.iter().filter_map(|sister| sister.0[index]));
    let found = [
        low_fares(register, &fares, usual(0)),
        cheap_trips(register),
        empty_way(register, &empty, usual(1), &fares),
        meter(register),
    ];
    found
        .into_iter()
        .flatten()
        .map(|(found, issue)| found.indicator(issue, Some(register.figures)))
        .collect()
}

fn cents_per_kilometre(metres_per_cent: f64) -> i128 {
    if metres_per_cent > 0.0 { (1000.0 / metres_per_cent).round() as i128 } else { 0 }
}

fn low_fares(
    register: &Register<'_>,
    ratio: &Ratio,
    sisters: Option<f64>,
) -> Option<(Found, Issue)> {
    let raised = |usual: f64, is_sisters: bool| usual * if is_sisters { 1.18 } else { 1.14 };
    let (run, usual, basis) = ratio.raised(sisters, 1000.0 / LOWEST_FARE, raised)?;
    let issue = says::DISTANCE_FARE
        .issue()
        .cents("fare", cents_per_kilometre(rate(&ratio.points[run.clone()])));
    let issue = basis.add_to(issue).cents("usual", cents_per_kilometre(usual));
    Some((register.select(Class::Trip, [ratio.span(register, &run)])?, issue))
}

fn cheap_trips(register: &Register<'_>) -> Option<(Found, Issue)> {
    let found = register.select(Class::CheapTrip, [register.period.clone()])?;
    let [first, last] = found.ends();
    let trips = sum(within(&register.figures.series(Class::Trip), &(first..last + 1)));
    let part = share(found.tally().count, trips.count);
    let usual = cents_per_kilometre(rate(&ratios(register)[0].points));
    let issue = says::DISTANCE_CHEAP.issue().arg("share", percent(part)).cents("usual", usual);
    (found.tally().count >= 10 && part >= 0.015).then_some((found, issue))
}

/// The amount is what the excess of empty kilometres would have earned with a passenger.
fn empty_way(
    register: &Register<'_>,
    ratio: &Ratio,
    sisters: Option<f64>,
    fares: &Ratio,
) -> Option<(Found, Issue)> {
    let (run, usual, basis) = ratio.raised(sisters, MOST_EMPTY, |usual, is_sisters| {
        usual + if is_sisters { 0.1 } else { 0.07 }
    })?;
    let mut found = register.select(Class::Shift, [ratio.span(register, &run)])?;
    let Point { part, whole } = total(&ratio.points[run]);
    let lost_per_mille = ((part / whole - usual) * 1000.0).round() as i128;
    let fare = cents_per_kilometre(rate(&fares.points));
    let kilometres = counted(u64::try_from(found.tally().cents / 1000).unwrap_or(u64::MAX));
    found.series.iter_mut().for_each(|(_, tally)| {
        tally.cents = tally.cents.saturating_mul(lost_per_mille).saturating_mul(fare) / 1_000_000
    });
    found.is_estimate = true;
    let issue = says::DISTANCE_EMPTY
        .issue()
        .arg("share", percent(part / whole))
        .arg("kilometres", kilometres);
    Some((found, basis.add_to(issue).arg("usual", percent(usual))))
}

fn meter(register: &Register<'_>) -> Option<(Found, Issue)> {
    let found = register.select(Class::MeterMismatch, [register.period.clone()])?;
    let surplus: Series = register.select(Class::MeterSurplus, [register.period.clone()])?.series;
    let kilometres = u64::try_from(sum(&surplus).cents / 1000).unwrap_or(u64::MAX);
    // A meter that rounds its own way differs by cents.
    let matters = sum(&surplus).count > 0
        || found.tally().mean() >= 100
        || kilometres >= 5 * found.tally().count;
    let issue = says::DISTANCE_METER.issue().arg("trips", counted(sum(&surplus).count));
    matters.then(|| (found, issue.arg("kilometres", counted(kilometres))))
}
