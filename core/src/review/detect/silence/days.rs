//! A weekday that falls silent, and single days that do.

use std::collections::BTreeMap;

use super::{Slot, WEEKS, Week, absent, name};
use crate::review::calendar::Day;
use crate::review::detect::trend::{self, Point, rate, surprise, total};
use crate::review::detect::{Register, median, percent};
use crate::review::series::Tally;
use crate::review::{Indicator, messages as says};

pub(super) fn weekdays(register: &Register<'_>, weeks: &[Week]) -> Vec<Indicator> {
    let silent = |weekday: usize| {
        let others = |week: &Week| week.open_days() - usize::from(week.is_open(weekday));
        let usual = median(weeks.iter().map(|week| others(week) as f64))?;
        let point = |week: &Week| Point { part: f64::from(week.is_open(weekday)), whole: 1.0 };
        let slot = Slot::new(weeks, |week| {
            (others(week) as f64 >= (usual / 2.0).max(1.0)).then(|| point(week))
        });
        let silence = slot.silence(WEEKS as f64 * 0.75)?;
        let open_days = |numbers: &[i32]| {
            let chosen = weeks.iter().filter(|week| numbers.binary_search(&week.number).is_ok());
            median(chosen.map(|week| week.open_days() as f64))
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

/// Single days without a sale between days of trade, far more often than before.
pub(super) fn single_days(register: &Register<'_>, weeks: &[Week]) -> Option<Indicator> {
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
    let expected =
        trend::highest_rate(&trend::outside(&points, &run), 0.5).max(0.04) * inside.whole;
    let silent: Vec<Day> =
        days[run.clone()].iter().copied().filter(|day| !sales.contains_key(day)).collect();
    let on = |weekday: &usize| silent.iter().filter(|day| day.weekday() == *weekday).count();
    // A weekday that is closed throughout is the other rule's, which knows the seasons.
    let is_closing_day = usual.iter().any(|weekday| {
        10 * on(weekday)
            >= 7 * days[run.clone()].iter().filter(|day| day.weekday() == *weekday).count().max(1)
    });
    if before.len() < 60
        || run.len() < 60
        || is_closing_day
        || surprise(inside.part, expected) < 8.0
        || inside.part < 2.0 * expected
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
