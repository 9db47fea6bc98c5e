//! No receipt and no receipt number may come twice (RKSV Anlage Z 9).

use super::chain::Link;
use super::numbers::{Number, Numbers, Record};
use crate::report::{At, Issue, Weight};
use crate::rksv::ChainValue;
use crate::rksv::messages::{chain::DUPLICATE, timeline as says};
use crate::rksv::scan::PartialFields;

/// What it means that a number comes again.
pub(super) enum Repeat {
    /// It is a fault of its own.
    Fault(Issue),
    /// The break in the chain here is a fork from the receipt at this position.
    Fork(u64),
    /// It is a fault of its own only if the break in the chain here is a plain gap.
    BesideBreak(Issue),
}

pub(super) struct UniquenessCheck {
    numbers: Numbers,
    /// Numbers have repeated since a break in the chain, which explains them.
    repeats_explained: bool,
}

impl UniquenessCheck {
    pub(super) fn resume(records: Vec<Record>) -> Self {
        Self { numbers: Numbers::resume(records), repeats_explained: false }
    }

    pub(super) fn numbers(&self) -> &Numbers {
        &self.numbers
    }

    pub(super) fn expect(&mut self, receipts: u64) {
        self.numbers.expect(receipts);
    }

    pub(super) fn into_records(self) -> Vec<Record> {
        self.numbers.into_records()
    }

    /// The fault of a receipt that is an unchanged copy of an earlier one. A copy is recorded here.
    pub(super) fn copy(
        &mut self,
        number: Option<Number>,
        hash: Option<ChainValue>,
    ) -> Option<Issue> {
        let numbers = &mut self.numbers;
        let earlier = numbers.find(&number?).filter(|one| Some(numbers.hash(*one)) == hash)?;
        numbers.push(None, None, false);
        Some(numbers.locate(DUPLICATE.issue(), earlier))
    }

    /// Call it before [`Self::record`].
    pub(super) fn check(
        &mut self,
        fields: &PartialFields,
        number: &Number,
        link: Link,
        at: &At,
    ) -> Option<Repeat> {
        let numbers = &mut self.numbers;
        let exact = numbers.find(number).filter(|earlier| numbers.is_believed(*earlier));
        let nearly = numbers.find_but_for_blanks(fields, number);
        let at_break = matches!(link, Link::Broken | Link::Rejoined(_));
        let is_first_of_run = !self.repeats_explained;
        self.repeats_explained = exact.is_some() && (at_break || self.repeats_explained);
        let earlier = exact.or(nearly)?;
        let mut issue = numbers.locate(says::NUMBER.issue(), earlier).show("here", at.first());
        if exact.is_none() {
            issue = issue.and(says::BLANKS_DIFFER).weighing(Weight::Warning);
        }
        let issue = issue.quote("number", at.receipt_id.as_deref().unwrap_or_default());
        match earlier.checked_sub(1).filter(|before| Some(numbers.hash(*before)) == fields.chain) {
            _ if !self.repeats_explained => Some(Repeat::Fault(issue)),
            _ if link != Link::Broken => None,
            Some(before) => numbers.position(before).map(Repeat::Fork),
            None => is_first_of_run.then_some(Repeat::BesideBreak(issue)),
        }
    }

    pub(super) fn record(
        &mut self,
        number: Option<Number>,
        hash: Option<ChainValue>,
        believed: bool,
    ) {
        self.numbers.push(number, hash, believed);
    }
}
