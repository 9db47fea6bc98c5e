//! Making a data field.

use alloc::vec::Vec;

use super::table::{self, Coding, Spec};
use super::{fault, fixed_width};
use crate::codec::bcd;
use crate::codec::simple_tlv::{self, LENGTH_LIMIT};
use crate::insika::messages::{OUT_OF_RANGE, TLV, VALUE, WRONG_LENGTH};
use crate::insika::time::{Date, Moment, Month};
use crate::report::Issue;

/// Spells values as the table says, and keeps the first that has no spelling. Whether the result is
/// a lawful message is for the reader to say, so that each rule stands once.
#[derive(Default)]
pub(in crate::insika) struct Writer {
    bytes: Vec<u8>,
    failure: Option<Issue>,
}

impl Writer {
    pub(in crate::insika) fn finish(self) -> Result<Vec<u8>, Issue> {
        self.failure.map_or(Ok(self.bytes), Err)
    }

    pub(in crate::insika) fn bytes(&mut self, spec: &Spec, value: &[u8]) -> &mut Self {
        if value.len() > LENGTH_LIMIT {
            let issue = fault(&TLV, self.bytes.len(), spec).and(WRONG_LENGTH);
            return self.fail(issue.show("length", value.len()).show("allowed", spec.lengths));
        }
        simple_tlv::append(&mut self.bytes, spec.tag, value);
        self
    }

    pub(in crate::insika) fn number(&mut self, spec: &Spec, value: impl Into<i128>) -> &mut Self {
        let value = value.into();
        let spelled = match (spec.coding, u128::try_from(value)) {
            (Coding::Cents, _) => bcd::write_signed(value),
            (_, Err(_)) => {
                return self.fail(fault(&VALUE, self.bytes.len(), spec).and(OUT_OF_RANGE));
            }
            (Coding::Rate, Ok(value)) => bcd::write_unsigned(value, 1),
            (_, Ok(value)) => {
                let zeros = value.leading_zeros() as usize / 8;
                value.to_be_bytes()[zeros.min(16 - fixed_width(spec).unwrap_or(1))..].into()
            }
        };
        self.bytes(spec, &spelled)
    }

    /// Leaves a zero out.
    pub(in crate::insika) fn amount(&mut self, spec: &Spec, cents: i64) -> &mut Self {
        if cents == 0 { self } else { self.number(spec, cents) }
    }

    pub(in crate::insika) fn flag(&mut self, spec: &Spec, set: bool) -> &mut Self {
        if set { self.bytes(spec, &[]) } else { self }
    }

    pub(in crate::insika) fn digits(
        &mut self,
        spec: &Spec,
        digits: u32,
        width: usize,
    ) -> &mut Self {
        self.bytes(spec, &bcd::write_unsigned(digits.into(), width))
    }

    pub(in crate::insika) fn month(&mut self, spec: &Spec, month: Month) -> &mut Self {
        self.digits(spec, month.digits(), 3)
    }

    pub(in crate::insika) fn date(&mut self, spec: &Spec, date: Date) -> &mut Self {
        self.digits(spec, date.digits(), 4)
    }

    pub(in crate::insika) fn moment(&mut self, moment: Moment) -> &mut Self {
        self.date(table::DATE, moment.date()).digits(table::TIME, moment.time().digits(), 2)
    }

    pub(in crate::insika) fn container(
        &mut self,
        spec: &Spec,
        fill: impl FnOnce(&mut Self) -> &mut Self,
    ) -> &mut Self {
        let mut members = Self::default();
        fill(&mut members);
        match members.finish() {
            Ok(members) => self.bytes(spec, &members),
            Err(issue) => self.fail(issue),
        }
    }

    pub(in crate::insika) fn fail(&mut self, issue: Issue) -> &mut Self {
        self.failure.get_or_insert(issue);
        self
    }
}
