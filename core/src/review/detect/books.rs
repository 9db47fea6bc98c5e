//! Turns the months in which books and registers differ into indicators.

use super::Found;
use crate::report::{Arg, Kind, Text};
use crate::review::books::{Comparison, Outcome, Scope};
use crate::review::indicator::Selection;
use crate::review::series::{Class, Series, Tally};
use crate::review::{Figures, Indicator, messages as says};

/// One indicator for each run of months that differ in the same way, with its register if it has one.
pub(crate) fn check(
    comparisons: &[Comparison],
    registers: &[(String, Figures)],
) -> Vec<(Option<usize>, Indicator)> {
    let is_run = |one: &Comparison, next: &Comparison| {
        (&one.scope, one.outcome) == (&next.scope, next.outcome)
            && (one.month.next() == next.month || one.outcome == Outcome::NoRegister)
    };
    comparisons.chunk_by(is_run).filter_map(|months| indicator(months, registers)).collect()
}

fn indicator(
    months: &[Comparison],
    registers: &[(String, Figures)],
) -> Option<(Option<usize>, Indicator)> {
    let (first, last) = (months.first()?, months.last()?);
    let kind: &'static Kind = match first.outcome {
        Outcome::Lower => &says::BOOKS_LOWER,
        Outcome::Higher => &says::BOOKS_HIGHER,
        Outcome::Rates => &says::BOOKS_RATES,
        Outcome::NoRegister => &says::BOOKS_REGISTER,
        Outcome::Agrees | Outcome::AgreesByBusinessDay | Outcome::NotCovered => return None,
    };
    let mut series: Series = months
        .iter()
        .map(|month| (month.month.hours().start, Tally::one(month.amount())))
        .collect();
    series.push((last.month.hours().end - 1, Tally::default()));
    let (booked, signed) = months
        .iter()
        .map(Comparison::totals)
        .fold((0, 0), |sums, totals| (sums.0 + totals.0, sums.1 + totals.1));
    let mut issue = kind.issue().cents("booked", booked).cents("signed", signed);
    let mut by_rate: Vec<(_, i128)> = Vec::new();
    for line in months.iter().flat_map(|month| &month.lines).filter(|line| line.differs()) {
        let Some(rate) = line.rate else { continue };
        match by_rate.iter_mut().find(|(known, _)| *known == rate) {
            Some((_, cents)) => *cents += line.booked - line.signed,
            None => by_rate.push((rate, line.booked - line.signed)),
        }
    }
    let register = match &first.scope {
        Scope::Client if registers.len() == 1 => Some(0),
        Scope::Registers(indexes) => indexes.first().copied(),
        Scope::Client => None,
        Scope::Unknown(name) => {
            issue = issue.quote("register", name);
            by_rate.clear();
            None
        }
    };
    if !by_rate.is_empty() {
        let words = |language| {
            let each = by_rate.iter().map(|(rate, cents)| {
                let sign = if *cents > 0 { "+" } else { "" };
                format!(
                    "{}: {sign}{}",
                    rate.words(language),
                    crate::report::money(*cents, language)
                )
            });
            each.collect::<Vec<_>>().join("; ")
        };
        issue = issue.and(says::BY_RATE).arg("rates", Arg::Message(Text::new(words)));
    }
    let span = first.month.hours().start..last.month.hours().end;
    let spans = if matches!(first.scope, Scope::Unknown(_)) { Vec::new() } else { vec![span] };
    let found = Found { series, selection: Selection::new(Class::Any, spans), is_estimate: false };
    let mut indicator = found.indicator(issue, None);
    indicator.days.clear();
    Some((register, indicator))
}
