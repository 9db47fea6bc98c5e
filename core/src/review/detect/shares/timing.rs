//! When such receipts occur: bunched at closing time or in one hour, or mostly on one weekday.

use std::collections::BTreeMap;
use std::ops::Range;

use super::{CERTAIN, Days, Refunds};
use crate::report::{Arg, Issue, Text};
use crate::review::calendar::hours_text;
use crate::review::calendar::{Day, Hour, weekday_name};
use crate::review::detect::trend::{
    self, Point, evidence, highest_rate, occasions, rate, surprise, total,
};
use crate::review::detect::{Found, Register, percent, share};
use crate::review::messages as says;
use crate::review::series::{Class, Series, grouped, sum, within};

/// In the hour of a day's last sale or after it, or else in the hour before that too.
pub(super) fn at_closing(
    register: &Register<'_>,
    refunds: &Refunds,
    series: &Series,
) -> Option<(Found, Issue)> {
    let last_sales: BTreeMap<Day, Hour> =
        register.sales.iter().map(|(hour, _)| (register.business_day(*hour), *hour)).collect();
    let window = |earlier: Hour| {
        let hours = |day: Day| {
            let whole = register.span(day, day);
            last_sales.get(&day).map_or(whole.start, |last| whole.start.max(last - earlier))
                ..whole.end
        };
        bunched(register, refunds, series, &hours, refunds.closing.issue())
    };
    // The wider window is taken only if it holds clearly more.
    match (window(0), window(1)) {
        (Some(narrow), Some(wide)) if 2 * wide.0.tally().cents < 3 * narrow.0.tally().cents => {
            Some(narrow)
        }
        (narrow, wide) => wide.or(narrow),
    }
}

/// In one hour of the day, such as that of a change of shift.
pub(super) fn at_one_hour(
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
    let issue = says::CANCELLATIONS_HOUR.issue().show("hours", hours_text(hour, hour + 1));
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
    let all_sales = sum(within(&register.sales, &span));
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
        let [some, all] = [some, all].map(|series| sum(within(series, &span)).cents);
        percent(share(some, all))
    };
    Some((found, issue.arg("share", of(&parts, series)).arg("usual", of(&sales, &register.sales))))
}

/// Adds the share, and the hours or the weekday in which most of the receipts lie, if sales do not.
pub(super) fn described(register: &Register<'_>, found: Found, issue: Issue) -> (Found, Issue) {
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
            .show("hours", hours_text(start, start + length))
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
