//! Usual opening days and hours that fall silent. Only weeks in which the register traded count, so
//! holidays and closed seasons do not. What was as silent a year earlier is the season.

mod days;
mod hours;

use std::ops::Range;

use self::days::{single_days, weekdays};
use self::hours::hours;
use super::trend::{self, Point, rate, total};
use super::{Found, Register, counted, percent, share};
use crate::report::{Arg, Issue, Text};
use crate::review::calendar::{Hour, weekday_name};
use crate::review::indicator::Selection;
use crate::review::series::{Class, Series, Tally, sum, within};
use crate::review::{Indicator, messages as says};

/// The fewest weeks of silence, and of trade before it.
const WEEKS: usize = 8;
const YEAR: i32 = 52;

/// The sales of a week.
struct Week {
    number: i32,
    /// For each weekday, how many came before each hour of the business day, and before its end.
    before: [[u32; 25]; 7],
}

impl Week {
    fn sales(&self, weekdays: &Range<usize>, hours: &Range<usize>) -> f64 {
        self.before[weekdays.clone()]
            .iter()
            .map(|day| f64::from(day[hours.end] - day[hours.start]))
            .sum()
    }

    fn is_open(&self, weekday: usize) -> bool {
        self.before[weekday][24] > 0
    }

    fn open_days(&self) -> usize {
        (0..7).filter(|weekday| self.is_open(*weekday)).count()
    }
}

/// A day or an hour of the week, in each week that could show it.
struct Slot {
    weeks: Vec<i32>,
    points: Vec<Point>,
}

/// The weeks in which a slot is silent, and those that it is compared with.
#[derive(Clone)]
struct Silence {
    weeks: Vec<i32>,
    usual_weeks: Vec<i32>,
    /// In which share of those it had sales.
    presence: f64,
    is_year_before: bool,
}

impl Slot {
    fn new(weeks: &[Week], point: impl Fn(&Week) -> Option<Point>) -> Self {
        let (weeks, points) =
            weeks.iter().filter_map(|week| Some((week.number, point(week)?))).unzip();
        Self { weeks, points }
    }

    /// `fewest` is how much the silence must have cost, in the unit of the points.
    fn silence(&self, fewest: f64) -> Option<Silence> {
        let busiest = self
            .points
            .chunks(13)
            .filter(|block| block.len() >= WEEKS)
            .map(rate)
            .fold(0.0, f64::max);
        if busiest == 0.0 {
            return None;
        }
        let runs =
            trend::runs(self.points.iter().map(|point| 0.35 * busiest * point.whole - point.part));
        runs.into_iter().rev().find_map(|(run, _)| self.judge(run, fewest))
    }

    fn judge(&self, run: Range<usize>, fewest: f64) -> Option<Silence> {
        if run.len() < WEEKS || run.start < WEEKS {
            return None;
        }
        let silent = &self.weeks[run.clone()];
        let year_before = |week: &i32| self.weeks[..run.start].binary_search(&(week - YEAR)).ok();
        let year_before: Vec<usize> = silent.iter().filter_map(year_before).collect();

        let is_year_before = year_before.len() >= WEEKS.max(run.len().min(40) * 2 / 3);
        let points =
            |indexes: &[usize]| Vec::from_iter(indexes.iter().map(|index| self.points[*index]));
        let presence =
            |points: &[Point]| share(trend::occasions(points) as u64, points.len() as u64);
        let year_after =
            |week: &i32| Some(run.end + self.weeks[run.end..].binary_search(&(week + YEAR)).ok()?);
        let year_after = points(&Vec::from_iter(silent.iter().filter_map(year_after)));
        // A silence that ends within a year is a season, unless another year shows that it is not.
        let is_no_season = run.end == self.points.len()
            || silent[silent.len() - 1] - silent[0] >= YEAR - 6
            || (year_after.len() >= WEEKS.max(run.len() / 2) && presence(&year_after) >= 0.75);
        let usual: Vec<usize> = match is_year_before {
            true => year_before.clone(),
            false if is_no_season => (0..run.start).collect(),
            false => return None,
        };
        let (before, inside) = (points(&usual), total(&self.points[run.clone()]));
        let expected = rate(&before) * inside.whole;
        let was_season = year_before.len() >= 3 && presence(&points(&year_before)) < 0.5;
        let is_silence = presence(&before) >= 0.75
            && presence(&self.points[run.start - WEEKS..run.start]) >= 0.5
            && expected >= fewest
            && inside.part <= expected * if is_year_before { 0.2 } else { 0.12 }
            && !was_season;
        is_silence.then(|| Silence {
            weeks: silent.into(),
            usual_weeks: usual.iter().map(|index| self.weeks[*index]).collect(),
            presence: presence(&before),
            is_year_before,
        })
    }
}

pub(super) fn check(register: &Register<'_>) -> Vec<Indicator> {
    let mut weeks: Vec<Week> = Vec::new();
    for (hour, tally) in &register.sales {
        let day = register.business_day(*hour);
        let mut week = weeks
            .pop_if(|week| week.number == day.week())
            .unwrap_or(Week { number: day.week(), before: [[0; 25]; 7] });
        let later = &mut week.before[day.weekday()]
            [(hour - register.day_start).rem_euclid(24) as usize + 1..];
        later.fill(later[0].saturating_add(tally.count.try_into().unwrap_or(u32::MAX)));
        weeks.push(week);
    }
    // The export may begin and end in the middle of a week.
    let whole = weeks.get(1..weeks.len().saturating_sub(1)).unwrap_or_default();
    let mut found = weekdays(register, whole);
    if found.is_empty() {
        found.extend(single_days(register, whole));
    }
    let all_week = hours(register, whole, None);
    if all_week.is_empty() {
        found.extend((0..7).flat_map(|weekday| hours(register, whole, Some(weekday))));
    }
    found.extend(all_week);
    found
}

impl Silence {
    /// `hours` gives the slot's hours in a week, a span for each day.
    fn indicator(
        &self,
        register: &Register<'_>,
        hours: &dyn Fn(i32) -> Vec<Range<Hour>>,
        issue: Issue,
    ) -> Option<Indicator> {
        let sales = |span: &Range<Hour>| sum(within(&register.sales, span));
        let usual: Vec<Range<Hour>> =
            self.usual_weeks.iter().flat_map(|week| hours(*week)).collect();
        let each = usual.iter().map(sales).sum::<Tally>().cents / usual.len().max(1) as i128;
        let silent =
            self.weeks.iter().flat_map(|week| hours(*week)).filter(|span| sales(span).count == 0);
        // It leads to the last receipts before the silence, since it has none of its own.
        let first = *self.weeks.first()?;
        let found = absent(register, silent, each, (first - 4..first).flat_map(hours).collect())?;
        let issue =
            issue.and(if self.is_year_before { says::YEAR_BEFORE } else { says::WEEKS_BEFORE });
        let issue = issue
            .arg("weeks", counted(self.usual_weeks.len() as u64))
            .arg("share", percent(self.presence));
        Some(found.indicator(issue.cents("usual", each), Some(register.figures)))
    }
}

/// Counts each of `spans` that lies in the period as a loss of `each`.
fn absent(
    register: &Register<'_>,
    spans: impl Iterator<Item = Range<Hour>>,
    each: i128,
    before: Vec<Range<Hour>>,
) -> Option<Found> {
    let noon = |span: Range<Hour>| register.business_day(span.start).hours().start + 12;
    let series: Series = spans
        .map(noon)
        .filter(|hour| register.period.contains(hour))
        .map(|hour| (hour, Tally::one(each)))
        .collect();
    (!series.is_empty()).then(|| Found {
        series,
        selection: Selection::new(Class::Sale, before),
        is_estimate: true,
    })
}

fn name(weekday: usize) -> Arg {
    Arg::Message(Text::new(|language| weekday_name(weekday, language).into()))
}
