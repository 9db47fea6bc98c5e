//! Hours that fall silent, on all days or on one weekday.

use std::ops::Range;

use super::{Slot, Week, name};
use crate::review::calendar::hours_text;
use crate::review::calendar::{Day, Hour};
use crate::review::detect::Register;
use crate::review::detect::trend::{Point, rate};
use crate::review::{Indicator, messages as says};

/// Neighbouring hours that fall silent together are one indicator.
pub(super) fn hours(
    register: &Register<'_>,
    weeks: &[Week],
    weekday: Option<usize>,
) -> Vec<Indicator> {
    let weekdays = weekday.map_or(0..7, |weekday| weekday..weekday + 1);
    let silence = |hours: Range<usize>| {
        // A day that is closed altogether says nothing of its hours.
        let slot = Slot::new(weeks, |week| {
            let part = week.sales(&weekdays, &hours);
            let whole = week.sales(&weekdays, &(0..24)) - part;
            (whole > 0.0).then_some(Point { part, whole })
        });
        // With seven weekdays to choose from, chance needs more room.
        slot.silence(if weekday.is_some() { 70.0 } else { 40.0 }).filter(|silence| {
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
            && 4 * wider.weeks.len() >= 3 * whole.weeks.len()
        {
            (hours.end, whole) = (hours.end + 1, wider);
        }
        start = hours.end;
        let usual =
            || weeks.iter().filter(|week| whole.usual_weeks.binary_search(&week.number).is_ok());
        let count = |weekday: usize, hour: usize| {
            usual()
                .map(|week| week.sales(&(weekday..weekday + 1), &(hour..hour + 1)) as u64)
                .sum::<u64>()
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
        let issue = says::HOURS_SILENT.issue().show("hours", hours_text(from, until));
        let issue = match weekday {
            Some(weekday) => issue.and(says::ON_WEEKDAY).arg("weekday", name(weekday)),
            None => issue,
        };
        found.extend(whole.indicator(register, &spans, issue));
    }
    found
}
