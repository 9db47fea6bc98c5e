//! Usual opening days and hours that fall silent. Only weeks in which the register traded count, so
//! holidays and closed seasons do not. What was as silent a year earlier is the season.

use std::collections::BTreeMap;
use std::ops::Range;

use super::trend::{self, Point, rate, surprise, total};
use super::{Found, Register, counted, percent, share};
use crate::report::{Arg, Issue, Text};
use crate::review::calendar::{Day, Hour, weekday_name};
use crate::review::indicator::Selection;
use crate::review::series::{Class, Series, Tally, sum, within};
use crate::review::{Indicator, messages as says};

/// The fewest weeks of silence, and of trade before it.
const WEEKS: usize = 8;
const YEAR: i32 = 52;

/// The sales of a week by weekday and by hour of the business day.
struct Week {
    number: i32,
    sales: [[u32; 24]; 7],
}

impl Week {
    fn day(&self, weekday: usize) -> f64 {
        self.sales[weekday].iter().map(|count| f64::from(*count)).sum()
    }

    fn is_open(&self, weekday: usize) -> bool {
        self.sales[weekday] != [0; 24]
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
        let runs =
            trend::runs(self.points.iter().map(|point| 0.3 * busiest * point.whole - point.part));
        runs.into_iter().rev().find_map(|(run, _)| self.judge(run, fewest))
    }

    fn judge(&self, run: Range<usize>, fewest: f64) -> Option<Silence> {
        if run.len() < WEEKS || run.start < WEEKS {
            return None;
        }
        let silent = &self.weeks[run.clone()];
        let year_before = |week: &i32| self.weeks[..run.start].binary_search(&(week - YEAR)).ok();
        let year_before: Vec<usize> = silent.iter().filter_map(year_before).collect();
        // The start of a silence tells the season best.
        let is_year_before = year_before.len() >= WEEKS.max(run.len().min(40) * 2 / 3);
        let lasts = self.points.len() - run.end <= 2;
        let usual: Vec<usize> = match is_year_before {
            true => year_before.clone(),
            false if lasts || run.len() >= 30 => (0..run.start).collect(),
            false => return None,
        };
        let points =
            |indexes: &[usize]| Vec::from_iter(indexes.iter().map(|index| self.points[*index]));
        let presence =
            |points: &[Point]| share(trend::occasions(points) as u64, points.len() as u64);
        let (before, inside) = (points(&usual), total(&self.points[run.clone()]));
        let expected = rate(&before) * inside.whole;
        let was_season = year_before.len() >= 3 && presence(&points(&year_before)) < 0.5;
        let is_silence = presence(&before) >= 0.75
            && presence(&self.points[run.start - WEEKS..run.start]) >= 0.5
            && expected >= fewest
            && inside.part <= 0.12 * expected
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
            .unwrap_or(Week { number: day.week(), sales: [[0; 24]; 7] });
        week.sales[day.weekday()][(hour - register.day_start).rem_euclid(24) as usize] =
            tally.count.min(u32::MAX.into()) as u32;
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

fn weekdays(register: &Register<'_>, weeks: &[Week]) -> Vec<Indicator> {
    let silent = |weekday: usize| {
        let others = |week: &Week| week.open_days() - usize::from(week.is_open(weekday));
        let usual = super::median(weeks.iter().map(|week| others(week) as f64))?;
        let point = |week: &Week| Point { part: f64::from(week.is_open(weekday)), whole: 1.0 };
        let slot = Slot::new(weeks, |week| {
            (others(week) as f64 >= (usual / 2.0).max(1.0)).then(|| point(week))
        });
        let silence = slot.silence(WEEKS as f64 * 0.75)?;
        let open_days = |numbers: &[i32]| {
            let chosen = weeks.iter().filter(|week| numbers.binary_search(&week.number).is_ok());
            super::median(chosen.map(|week| week.open_days() as f64))
        };
        // The closing day has only moved.
        if open_days(&silence.weeks) >= open_days(&silence.usual_weeks) {
            return None;
        }
        let hours = |week: i32| {
            vec![register.span(Day::in_week(week, weekday), Day::in_week(week, weekday))]
        };
        silence.indicator(register, &hours, says::DAYS_SILENT.issue().arg("weekday", name(weekday)))
    };
    (0..7).filter_map(silent).collect()
}

/// Neighbouring hours that fall silent together are one indicator.
fn hours(register: &Register<'_>, weeks: &[Week], weekday: Option<usize>) -> Vec<Indicator> {
    let weekdays = weekday.map_or(0..7, |weekday| weekday..weekday + 1);
    let silence = |hours: Range<usize>| {
        // A day that is closed altogether says nothing of its hours.
        let slot = Slot::new(weeks, |week| {
            let counts = week.sales[weekdays.clone()].iter().flat_map(|day| &day[hours.clone()]);
            let part: f64 = counts.map(|count| f64::from(*count)).sum();
            let whole = weekdays.clone().map(|weekday| week.day(weekday)).sum::<f64>() - part;
            (whole > 0.0).then_some(Point { part, whole })
        });
        slot.silence(40.0).filter(|silence| {
            let usual = slot
                .weeks
                .iter()
                .zip(&slot.points)
                .filter(|(week, _)| silence.usual_weeks.binary_search(week).is_ok());
            rate(usual.map(|(_, point)| point)) >= 0.02
        })
    };
    let mut found = Vec::new();
    let mut start = 0;
    while start < 24 {
        // Where sales are few, only several hours together are usual.
        let seed = (1..=3).map(|length| start..start + length).filter(|hours| hours.end <= 24);
        let Some((mut hours, mut whole)) =
            seed.into_iter().find_map(|hours| Some((hours.clone(), silence(hours)?)))
        else {
            start += 1;
            continue;
        };
        while let Some(wider) =
            (hours.end < 24).then(|| silence(hours.start..hours.end + 1)).flatten()
            && wider.weeks.len() + 2 >= whole.weeks.len()
        {
            (hours.end, whole) = (hours.end + 1, wider);
        }
        start = hours.end;
        let usual =
            || weeks.iter().filter(|week| whole.usual_weeks.binary_search(&week.number).is_ok());
        let count = |weekday: usize, hour: usize| {
            usual().map(|week| u64::from(week.sales[weekday][hour])).sum::<u64>()
        };
        let was_used = |hour: &usize| {
            4 * weekdays.clone().map(|weekday| count(weekday, *hour)).sum::<u64>()
                >= usual().count() as u64
        };
        let (Some(first), Some(last)) = (hours.clone().find(was_used), hours.rfind(was_used))
        else {
            continue;
        };
        let (from, until) =
            (first as Hour + register.day_start, last as Hour + 1 + register.day_start);
        let used_days: Vec<usize> = weekdays
            .clone()
            .filter(|weekday| (first..=last).any(|hour| count(*weekday, hour) > 0))
            .collect();
        let spans = |number: i32| {
            let week = weeks
                .binary_search_by_key(&number, |week| week.number)
                .ok()
                .map(|index| &weeks[index]);
            let open =
                used_days.iter().filter(|weekday| week.is_some_and(|week| week.is_open(**weekday)));
            open.map(|weekday| Day::in_week(number, *weekday).hours().start)
                .map(|day| day + from..day + until)
                .collect()
        };
        let issue = says::HOURS_SILENT.issue().show("hours", says::hours(from, until));
        let issue = match weekday {
            Some(weekday) => issue.and(says::ON_WEEKDAY).arg("weekday", name(weekday)),
            None => issue,
        };
        found.extend(whole.indicator(register, &spans, issue));
    }
    found
}

/// Single days without a sale between days of trade, far more often than before.
fn single_days(register: &Register<'_>, weeks: &[Week]) -> Option<Indicator> {
    let sales: BTreeMap<Day, Tally> = register.by_day(&register.sales);
    let early = &weeks[..weeks.len() / 3];
    let is_usual = |weekday: &usize| {
        10 * early.iter().filter(|week| week.is_open(*weekday)).count() >= 8 * early.len()
    };
    let usual: Vec<usize> = (0..7).filter(is_usual).collect();
    let days: Vec<Day> = weeks
        .iter()
        .flat_map(|week| usual.iter().map(|weekday| Day::in_week(week.number, *weekday)))
        .collect();
    let between = days
        .windows(3)
        .filter(|three| sales.contains_key(&three[0]) && sales.contains_key(&three[2]));
    let point = |day: Day| Point { part: f64::from(!sales.contains_key(&day)), whole: 1.0 };
    let (days, points): (Vec<Day>, Vec<Point>) =
        between.map(|three| (three[1], point(three[1]))).unzip();
    let run = trend::rise(&points);
    let (before, inside) = (&points[..run.start], total(&points[run.clone()]));
    // Public holidays alone close one day in twenty-five.
    let expected = rate(before).max(0.04) * inside.whole;
    let silent: Vec<Day> =
        days[run.clone()].iter().copied().filter(|day| !sales.contains_key(day)).collect();
    let on = |weekday: &usize| silent.iter().filter(|day| day.weekday() == *weekday).count();
    // A weekday that is closed throughout is the other rule's, which knows the seasons.
    let is_closing_day = usual.iter().any(|weekday| {
        10 * on(weekday)
            >= 7 * days[run.clone()].iter().filter(|day| day.weekday() == *weekday).count().max(1)
    });
    if before.len() < 60
        || rate(before) > 0.06
        || run.len() < 60
        || is_closing_day
        || surprise(inside.part, expected) < 11.0
    {
        return None;
    }
    let earlier: Tally =
        sales.range(..days[run.start]).map(|(_, tally)| Tally::one(tally.cents)).sum();
    let spans = silent.iter().map(|day| register.span(*day, *day));
    let found = absent(register, spans, earlier.mean(), Vec::new())?;
    let issue = says::DAYS_SINGLE
        .issue()
        .arg("share", percent(rate(&points[run])))
        .arg("usual", percent(rate(before)));
    Some(found.indicator(issue, None))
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
