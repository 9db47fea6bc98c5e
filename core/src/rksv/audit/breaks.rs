//! A break in the chain, and how it is reported once its cause is known.

use crate::report::{Arg, At, Collector, Issue, Place, Repeat};
use crate::rksv::messages::{chain as says, input};
use crate::rksv::{ChainValue, LocalTime};

#[derive(Clone, PartialEq, Eq)]
pub(super) enum Cause {
    Gap,
    /// A faulty receipt beside it explains the break, unless the counter shows a gap as well.
    Hidden,
    /// Every link breaks, and the counter shows nothing missing.
    UnknownInput,
    Fork(Place),
    Restart,
    Inserted(Place),
    Order {
        receipt: Place,
        predecessor: Place,
    },
}

/// What the first counter after a break has that the receipts before it do not explain.
#[derive(Clone, Copy)]
pub(super) struct Missing {
    pub cents: i128,
    /// No single change to the receipt before could explain it.
    pub certain: bool,
}

pub(super) struct Break {
    pub at: At,
    pub cause: Cause,
    pub found: ChainValue,
    pub expected: ChainValue,
    pub previous: String,
    /// The times of the receipt before and of this one.
    pub times: [Option<LocalTime>; 2],
    /// It lies between two parts.
    pub at_seam: bool,
    pub previous_verified: bool,
    pub register: String,
    /// The register of the receipt before, if it is another.
    pub previous_register: Option<String>,
    pub missing: Option<Missing>,
    /// Faults of sequence here, which are faults of their own only if this is a plain gap.
    pub beside: Vec<Issue>,
}

impl Break {
    /// Whether nothing but a part that was not handed in is needed to explain it.
    pub(super) fn is_missing_part(&self) -> bool {
        let [before, after] = self.times;
        self.at_seam
            && self.cause == Cause::Gap
            && self.previous_register.is_none()
            && self.beside.is_empty()
            && before <= after
    }

    /// `counter_is_sound` says that the counter has been seen to fit, and so can be believed.
    pub(super) fn report(mut self, counter_is_sound: bool, findings: &mut Collector) {
        let missing = self.missing.filter(|_| counter_is_sound && self.previous_register.is_none());
        let broken = says::BROKEN.issue();
        let lacking = |issue: Issue, cents| {
            issue
                .and(says::GAP_TURNOVER)
                .cents("amount", cents)
                .summing(cents)
                .repeating(Repeat::Each)
        };
        let mut issue = match (self.cause.clone(), missing) {
            (_, missing) if self.is_missing_part() => {
                let next = self.at.receipt_id.as_deref().unwrap_or("?");
                let issue = input::MISSING_PART.issue().quote("next", next);
                match missing.map(|missing| missing.cents).filter(|cents| *cents != 0) {
                    Some(cents) => issue.and(input::MISSING_TURNOVER).cents("amount", cents),
                    None => issue,
                }
            }
            (Cause::Hidden, None | Some(Missing { cents: 0, .. })) => return,
            (Cause::Hidden, Some(Missing { cents, certain: true })) => {
                lacking(broken.and(says::GAP), cents)
            }
            (Cause::Hidden, Some(Missing { cents, .. })) => {
                lacking(says::HIDDEN_GAP.issue(), cents)
            }
            // Only the counter tells a register that hashes wrongly from receipts that were removed.
            (Cause::UnknownInput, _) if counter_is_sound => {
                says::INPUT.issue().and(says::EVERY_LINK)
            }
            (Cause::UnknownInput, _) => broken.and(says::EVERY_LINK),
            (Cause::Restart, _) => says::RESTART.issue(),
            (Cause::Fork(other), _) => broken.and(says::FORK).arg("other", Arg::Receipt(other)),
            (Cause::Inserted(other), _) => {
                broken.and(says::INSERTED).arg("other", Arg::Receipt(other))
            }
            (Cause::Order { receipt, predecessor }, _) => broken
                .and(says::ORDER)
                .arg("here", Arg::Receipt(receipt))
                .arg("other", Arg::Receipt(predecessor)),
            (Cause::Gap, missing) => {
                self.beside
                    .drain(..)
                    .for_each(|issue| findings.add_late(issue, Some(self.at.clone())));
                let gap = broken.and(says::GAP);
                let issue = match missing {
                    Some(Missing { cents: 0, .. }) => gap.and(says::GAP_WITHOUT_TURNOVER),
                    Some(Missing { cents, .. }) => lacking(gap, cents),
                    None => gap,
                };
                if self.previous_verified { issue } else { issue.and(says::MAYBE_CHANGED) }
            }
        };
        if let Some(previous) = &self.previous_register {
            issue = issue.and(says::OTHER_REGISTER).quote("previous_register", previous);
        }
        let issue = issue.show("found", self.found).show("expected", self.expected);
        let [before, after] =
            self.times.map(|time| time.map_or("?".into(), |time| time.to_string()));
        let issue = issue.show("previous_time", before).show("next_time", after);
        let issue = issue.quote("previous", &self.previous).quote("register", &self.register);
        findings.add_late(issue, Some(self.at));
    }
}
