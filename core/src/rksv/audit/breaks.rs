//! A break in the chain, and how it is reported once its cause is known.

use crate::report::{At, Collector, Issue, Repeat};
use crate::rksv::ChainValue;
use crate::rksv::messages::chain as says;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Cause {
    Gap,
    /// A faulty receipt beside it explains the break, unless the counter shows a gap as well.
    Hidden,
    /// Every link breaks, and the counter shows nothing missing.
    UnknownInput,
    Fork(u64),
    Restart,
    Inserted(u64),
    Order {
        receipt: u64,
        predecessor: u64,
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
    pub previous_verified: bool,
    pub register: String,
    /// The register of the receipt before, if it is another.
    pub previous_register: Option<String>,
    pub missing: Option<Missing>,
    /// Faults of sequence here, which are faults of their own only if this is a plain gap.
    pub beside: Vec<Issue>,
}

impl Break {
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
        let mut issue = match (self.cause, missing) {
            (Cause::Hidden, None | Some(Missing { cents: 0, .. })) => return,
            (Cause::Hidden, Some(Missing { cents, certain: true })) => {
                lacking(broken.and(says::GAP), cents)
            }
            (Cause::Hidden, Some(Missing { cents, .. })) => {
                lacking(says::HIDDEN_GAP.issue(), cents)
            }
            (Cause::UnknownInput, _) => says::INPUT.issue().and(says::EVERY_LINK),
            (Cause::Restart, _) => says::RESTART.issue(),
            (Cause::Fork(position), _) => broken.and(says::FORK).show("position", position),
            (Cause::Inserted(position), _) => broken.and(says::INSERTED).show("position", position),
            (Cause::Order { receipt, predecessor }, _) => {
                broken.and(says::ORDER).show("here", receipt).show("position", predecessor)
            }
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
        let issue = issue.quote("previous", &self.previous).quote("register", &self.register);
        findings.add_late(issue, Some(self.at));
    }
}
