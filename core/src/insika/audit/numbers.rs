//! One of a card's two sequences: which numbers have come, and which are missing.

use std::collections::BTreeMap;
use std::ops::Range;

use crate::insika::Moment;
use crate::report::At;

/// The last time before the place where two files meet, and the first after it.
pub(super) type Seam = [Option<Moment>; 2];

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Arrival {
    InOrder,
    /// After a higher number. It may fill a gap that opened in this period.
    Late(Option<u64>),
    Repeated,
}

#[derive(Clone)]
pub(super) struct Gap {
    pub numbers: Range<u64>,
    /// The record before which they belong.
    pub at: At,
    /// How many reports came before.
    pub period: u64,
    /// It lies between two files, so a part is missing.
    pub seam: Option<Seam>,
}

#[derive(Default)]
pub(super) struct Numbers {
    /// From the lowest number to the next that is expected.
    pub span: Option<Range<u64>>,
    /// By their first number. A gap is an error only if it is still open at the end.
    pub gaps: BTreeMap<u64, Gap>,
    /// Damaged records since the last sound one. Each has its error, and may stand for any number.
    damaged: u64,
    last_claim: Option<u64>,
    /// The next number is the first of another file.
    pub seam: Option<Seam>,
}

impl Numbers {
    /// `claim` is the number that the last of them gives itself.
    pub(super) fn add_damaged(&mut self, count: u64, claim: Option<u64>) {
        (self.damaged, self.last_claim) = (self.damaged.saturating_add(count), claim);
    }

    /// 0 before the first.
    pub(super) fn next(&self) -> u64 {
        self.span.as_ref().map_or(0, |span| span.end)
    }

    /// Says that all numbers below `next` were given out. Tells whether that opens a gap.
    pub(super) fn reach(&mut self, next: u64, at: &At, period: u64) -> bool {
        let span = self.span.get_or_insert(next..next);
        let mut numbers = core::mem::replace(&mut span.end, next)..next;
        let damaged = core::mem::take(&mut self.damaged);
        if self.last_claim.take().is_some_and(|claim| claim + 1 == next) {
            numbers.end = numbers.end.saturating_sub(damaged);
        } else {
            numbers.start = numbers.start.saturating_add(damaged);
        }
        let seam = self.seam.take();
        self.open(Gap { numbers, at: at.clone(), period, seam })
    }

    /// Also tells whether a gap has opened before it.
    pub(super) fn take(&mut self, number: u64, at: &At, period: u64) -> (Arrival, bool) {
        match &mut self.span {
            Some(span) if number < span.start => {
                let numbers = number + 1..core::mem::replace(&mut span.start, number);
                (
                    Arrival::Late(None),
                    self.open(Gap { numbers, at: at.clone(), period, seam: None }),
                )
            }
            Some(span) if number < span.end => (self.fill(number), false),
            _ => {
                let skipped = self.reach(number, at, period);
                self.span.iter_mut().for_each(|span| span.end = number + 1);
                (Arrival::InOrder, skipped)
            }
        }
    }

    fn fill(&mut self, number: u64) -> Arrival {
        let before = self.gaps.range(..=number).next_back().map(|(_, gap)| gap);
        let Some(gap) = before.filter(|gap| gap.numbers.contains(&number)).cloned() else {
            return Arrival::Repeated;
        };
        self.gaps.remove(&gap.numbers.start);
        for numbers in [gap.numbers.start..number, number + 1..gap.numbers.end] {
            self.open(Gap { numbers, ..gap.clone() });
        }
        Arrival::Late(Some(gap.period))
    }

    fn open(&mut self, gap: Gap) -> bool {
        !gap.numbers.is_empty() && self.gaps.insert(gap.numbers.start, gap).is_none()
    }
}
