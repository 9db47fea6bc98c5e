//! The rules of the indicators, a file for each family or group. `docs/indicators.md` states them.
//!
//! Floats weigh the evidence here. Every count and amount that is reported is a sum of integers.

pub(super) mod books;
mod digits;
mod distance;
mod numbers;
mod shares;
mod silence;
mod trend;

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::ops::Range;

use super::calendar::{Day, Hour};
use super::indicator::Selection;
use super::series::{Class, Series, Tally, grouped, sum, within};
use super::{Figures, Indicator, Settings};
use crate::report::wording::number;
use crate::report::{Arg, Issue, Text};

/// How many days and receipts an indicator names.
const DAYS_SHOWN: usize = 10;
const EXAMPLES_SHOWN: usize = 10;

/// The indicators of each register, apart from those of the books.
pub(super) fn all(registers: &[(String, Figures)], settings: &Settings) -> Vec<Vec<Indicator>> {
    let view = |index: usize| Register::new(&registers[index].1, settings);
    let (mut levels, mut fares) = (Vec::new(), Vec::new());
    for register in (0..registers.len()).map(view) {
        levels.push(shares::Levels::of(&register));
        fares.push(distance::Levels::of(&register));
    }

    let check = |index: usize| {
        let register = view(index);
        let others = || registers.iter().enumerate().filter(move |(other, _)| *other != index);
        let neighbours = registers[index + 1..].iter().chain(registers[..index].iter().rev());
        let mut found = shares::check(&register, &sisters(&levels, index));
        found.extend(numbers::check(
            &register,
            index,
            others().map(|(at, (_, figures))| (at, figures)),
        ));
        found.extend(silence::check(&register));
        found.extend(digits::check(&register, neighbours.map(|(_, figures)| figures)));
        found.extend(distance::check(&register, &sisters(&fares, index)));
        found
    };
    (0..registers.len()).map(check).collect()
}

fn sisters<T>(all: &[T], index: usize) -> Vec<&T> {
    all[..index].iter().chain(&all[index + 1..]).collect()
}

/// One register, unpacked for its rules.
struct Register<'a> {
    figures: &'a Figures,
    sales: Series,
    /// The hour at which its business day begins, so that a night belongs to its evening.
    day_start: Hour,
    period: Range<Hour>,
}

impl<'a> Register<'a> {
    fn new(figures: &'a Figures, settings: &Settings) -> Self {
        let sales = figures.series(Class::Sale);
        let mut by_hour = [0; 24];
        sales.iter().for_each(|(hour, tally)| by_hour[hour.rem_euclid(24) as usize] += tally.count);
        // Of the hours without trade, the nearest to four in the morning.
        let quiet = by_hour.iter().min().unwrap_or(&0) + sum(&sales).count / 500;
        let hours = (0..24).filter(|hour| by_hour[*hour as usize] <= quiet);
        let day_start = hours.min_by_key(|hour: &Hour| (hour - 4).abs()).unwrap_or(4);
        let day_start = if day_start > 16 { day_start - 24 } else { day_start };
        Self { figures, sales, day_start, period: settings.hours() }
    }

    fn business_day(&self, hour: Hour) -> Day {
        Day::of_hour(hour - self.day_start)
    }

    fn by_day(&self, series: &[(Hour, Tally)]) -> BTreeMap<Day, Tally> {
        grouped(series, |hour| self.business_day(hour))
    }

    /// The hours of some business days.
    fn span(&self, first: Day, last: Day) -> Range<Hour> {
        first.hours().start + self.day_start..last.hours().end + self.day_start
    }

    /// What there is of `class` in `spans`, within the period. None if there is nothing.
    fn select(&self, class: Class, spans: impl IntoIterator<Item = Range<Hour>>) -> Option<Found> {
        let clip =
            |span: Range<Hour>| span.start.max(self.period.start)..span.end.min(self.period.end);
        let spans: Vec<_> = spans.into_iter().map(clip).filter(|span| !span.is_empty()).collect();
        let all = self.figures.series(class);
        let series: Series = spans.iter().flat_map(|span| within(&all, span)).copied().collect();
        let found = Found { series, selection: Selection::new(class, spans), is_estimate: false };
        (!found.series.is_empty()).then_some(found)
    }

    /// The sales from the first day of `found` to its last.
    fn sales_during(&self, found: &Found) -> Tally {
        let [first, last] = found.ends().map(|hour| self.business_day(hour));
        sum(within(&self.sales, &self.span(first, last)))
    }
}

/// What an indicator counts, and the receipts that it leads to.
struct Found {
    /// Not empty.
    series: Series,
    selection: Selection,
    is_estimate: bool,
}

impl Found {
    fn tally(&self) -> Tally {
        sum(&self.series)
    }

    fn ends(&self) -> [Hour; 2] {
        [self.series.first(), self.series.last()].map(|end| end.map_or(0, |(hour, _)| *hour))
    }

    /// Fills the gaps `count`, `amount`, `from` and `to` of `issue`.
    fn indicator(self, issue: Issue, figures: Option<&Figures>) -> Indicator {
        let (Tally { count, cents }, [from, to]) = (self.tally(), self.ends().map(Day::of_hour));
        let issue = issue.arg("count", counted(count)).cents("amount", cents);
        let issue = issue.show("from", from.austrian()).show("to", to.austrian());
        let mut days = Vec::from_iter(grouped(&self.series, Day::of_hour));
        days.sort_by_key(|(day, tally)| (Reverse(tally.cents), *day));
        days.truncate(DAYS_SHOWN);
        days.sort_by_key(|(day, _)| *day);
        days.shrink_to_fit();
        let class = self.selection.class;
        let mut examples = figures.map(|figures| figures.examples(class)).unwrap_or_default();
        examples.retain(|one| self.selection.holds(class.bit(), one.hour, one.cents.into()));
        examples.sort_by_key(|one| (Reverse(one.weight), one.position));
        examples.truncate(EXAMPLES_SHOWN);
        examples.sort_by_key(|one| (one.hour, one.second, one.position));
        examples.shrink_to_fit();
        Indicator {
            code: issue.kind.code,
            count,
            amount_cents: cents,
            is_estimate: self.is_estimate,
            from,
            to,
            examples,
            days,
            selection: self.selection,
            observation: issue.message(),
            explanation: issue.kind.advice,
        }
    }
}

fn counted(count: u64) -> Arg {
    Arg::Message(Text::new(|language| number(count, language)))
}

/// A share as a percentage.
fn percent(share: f64) -> Arg {
    let decimals = usize::from(share < 0.1) + usize::from(share < 0.001 && share > 0.0);
    let text = format!("{:.decimals$}\u{a0}%", share * 100.0);
    Arg::Message(Text::new(|language| text.replace('.', language.pick(".", ","))))
}

/// `part` over `whole`, or 0 where there is no whole.
fn share(part: impl Into<i128>, whole: impl Into<i128>) -> f64 {
    let (part, whole) = (part.into(), whole.into());
    if whole > 0 { part as f64 / whole as f64 } else { 0.0 }
}

fn median(values: impl Iterator<Item = f64>) -> Option<f64> {
    let mut values: Vec<f64> = values.collect();
    values.sort_by(f64::total_cmp);
    values.get(values.len().checked_sub(1)? / 2).copied()
}
