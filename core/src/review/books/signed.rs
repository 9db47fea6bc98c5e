//! What the registers have signed, in the terms of the books.

use std::collections::{BTreeMap, BTreeSet};

use super::comparison::{Comparison, Line, Outcome, Scope, TOLERANCE};
use super::{BookedRate, Posting};
use crate::review::calendar::{Day, Month};
use crate::review::percent::Percent;
use crate::review::series::{Class, Series, sum, within};
use crate::review::vat::{self, Rate};
use crate::review::{Figures, Settings};

/// The latest hour at which a night business ends its day.
const NIGHT: i32 = 8;

/// What the registers of a scope have signed.
#[derive(Default)]
pub(super) struct Signed {
    pub gross: BTreeMap<(Month, Rate), i128>,
    /// The turnover in each of the first hours of a month.
    pub nights: BTreeMap<Month, [i128; NIGHT as usize]>,
    /// The months that each export holds in full.
    pub covered: Vec<std::ops::RangeInclusive<Month>>,
}

impl Signed {
    pub(super) fn of<'a>(
        registers: impl Iterator<Item = &'a Figures>,
        settings: &Settings,
    ) -> Self {
        let mut signed = Self::default();
        for figures in registers {
            let receipts: Series = figures.series(Class::Any);
            let gross = figures.gross(settings);
            for month in
                BTreeSet::from_iter(gross.keys().flat_map(|(month, _)| [*month, month.next()]))
            {
                for (hour, cents) in
                    (month.hours().start..).zip(signed.nights.entry(month).or_default())
                {
                    *cents += sum(within(&receipts, &(hour..hour + 1))).cents;
                }
            }
            gross
                .into_iter()
                .for_each(|(key, cents)| *signed.gross.entry(key).or_default() += cents);
            if let (Some((first, _)), Some((last, _))) = (receipts.first(), receipts.last()) {
                // A few closed days at either end of a month do not leave it uncovered.
                let [first, last] =
                    [first + 24 * 24, last - 24 * 24].map(|hour| Day::of_hour(hour).month());
                let first = if figures.closings.has_start() {
                    Day::of_hour(receipts[0].0).month()
                } else {
                    first
                };
                signed.covered.push(first..=last);
            }
        }
        signed
    }

    pub(super) fn lines(
        &self,
        month: Month,
        postings: &[&Posting],
        settings: &Settings,
    ) -> Vec<Line> {
        let lowest = Rate { is_insika: false, index: 0, percent: Percent(0) };
        let signed = || {
            self.gross
                .range((month, lowest)..(month.next(), lowest))
                .map(|((_, rate), cents)| (*rate, *cents))
        };
        let by_rate = postings.iter().any(|posting| posting.rate.is_some());
        let austrian =
            |index: u8| vat::Field { index, named_rate: None }.rate(month, settings).percent;
        let is_insika = signed().any(|(rate, _)| rate.is_insika);
        let percent = |rate: BookedRate| match rate {
            BookedRate::Field(index) => signed()
                .find(|(rate, _)| rate.index == index)
                .map_or(austrian(index), |(rate, _)| rate.percent),
            // The RKSV has one field for whatever rate is not among its first four.
            BookedRate::Percent(percent)
                if !is_insika && (0..4).all(|index| austrian(index) != percent) =>
            {
                austrian(4)
            }
            BookedRate::Percent(percent) => percent,
        };
        let mut lines = BTreeMap::<Option<Percent>, (i128, i128)>::new();
        postings.iter().for_each(|posting| {
            lines.entry(posting.rate.map(percent)).or_default().0 += posting.cents
        });
        signed().for_each(|(rate, cents)| {
            lines.entry(by_rate.then_some(rate.percent)).or_default().1 += cents
        });
        lines
            .into_iter()
            .rev()
            .map(|(rate, (booked, signed))| Line { rate, booked, signed })
            .collect()
    }

    pub(super) fn outcome(&self, comparison: &Comparison) -> Outcome {
        let (Comparison { month, lines, .. }, (booked, signed)) = (comparison, comparison.totals());
        let (difference, tolerance) = (booked - signed, TOLERANCE * lines.len() as i128);
        let night = |month: Month, hours: usize| {
            self.nights.get(&month).map_or(0, |night| night[..hours].iter().sum::<i128>())
        };
        let is_shifted = |hours: usize| {
            let (gained, lost) = (night(month.next(), hours), night(*month, hours));
            (difference - gained + lost).abs() <= tolerance
                && lines.iter().all(|line| {
                    (line.booked - line.signed).abs() <= gained.abs().max(lost.abs()) + TOLERANCE
                })
        };
        if !lines.iter().any(Line::differs) {
            Outcome::Agrees
        } else if matches!(comparison.scope, Scope::Unknown(_)) {
            Outcome::NoRegister
        } else if (1..=NIGHT as usize).any(is_shifted) {
            Outcome::AgreesByBusinessDay
        } else if difference.abs() <= tolerance
            && lines.iter().filter(|line| line.differs()).count() > 1
        {
            Outcome::Rates
        } else if difference < 0 {
            Outcome::Lower
        } else if self.covered.iter().any(|months| months.contains(month)) {
            Outcome::Higher
        } else {
            Outcome::NotCovered
        }
    }
}
