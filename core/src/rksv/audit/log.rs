//! Whether a list is plainly one register's log. Taken for loose receipts, a log would pass with any
//! of them removed; taken for a log, receipts that customers were given would fail for the gaps
//! between them. `docs/command.md` states the rule.

use std::collections::HashSet;

use super::first_receipt::FirstReceipt;
use super::parsed_receipt::ParsedReceipt;
use crate::report::{At, Collector, Weight};
use crate::rksv::messages::input::LOG_GAP;

/// Fewer receipts show no pattern.
const FEWEST: u64 = 3;
/// An owner may keep the start receipt with so many others.
const HANDFUL: u64 = 5;
/// More than chance brings together.
const MANY: u64 = 12;
/// More than anyone scans from paper.
const TOO_MANY_FOR_PAPER: u64 = 500;
/// A receipt is close to the one before if its number is at most this much higher.
const CLOSE_STEP: u64 = 3;
/// A working day may pass midnight.
const DAY_SECONDS: i64 = 24 * 3600;

#[derive(Default)]
pub(super) struct LogSurvey {
    first: Option<FirstReceipt>,
    last: Option<FirstReceipt>,
    receipts: u64,
    several_registers: bool,
    /// How many are chained to the one before, close to it, and earlier than it.
    linked: u64,
    close: u64,
    earlier: u64,
    /// How many are in the form that only the register has, and how many are null receipts.
    stored: u64,
    null: u64,
}

impl LogSurvey {
    pub(super) fn add(&mut self, receipt: &FirstReceipt) {
        self.first.get_or_insert_with(|| receipt.clone());
        self.receipts += 1;
        self.stored += u64::from(receipt.is_stored);
        self.null += u64::from(receipt.is_null);
        let Some(last) = self.last.replace(receipt.clone()) else { return };
        let is_linked = receipt.chain == last.hash;
        let step =
            receipt.rank().1.zip(last.rank().1).and_then(|(own, last)| own.checked_sub(last));
        self.several_registers |= receipt.register != last.register;
        self.linked += u64::from(is_linked);
        self.close +=
            u64::from(is_linked || step.is_some_and(|step| (1..=CLOSE_STEP).contains(&step)));
        self.earlier += u64::from(!is_linked && receipt.rank() < last.rank());
    }

    pub(super) fn is_unbroken(&self) -> bool {
        self.linked + 1 == self.receipts
    }

    /// Customers get neither the start receipt nor the form that the register stores.
    fn is_the_registers(&self) -> bool {
        let begins = self.first.as_ref().is_some_and(|first| first.is_start);
        self.stored == self.receipts || (begins && (self.receipts > HANDFUL || self.is_unbroken()))
    }

    pub(super) fn is_log(&self) -> bool {
        let (Some(first), Some(last)) = (&self.first, &self.last) else { return false };
        let steps = self.receipts - 1;
        if self.receipts < FEWEST || self.several_registers || self.earlier > steps / 10 {
            return false;
        }
        let is_many = self.receipts >= MANY;
        // Owners keep their start, monthly and yearly receipts, and nothing between them.
        let has_sales = self.null < self.receipts || self.is_unbroken();
        let is_the_registers = self.is_the_registers();
        let spans_days = last.seconds() - first.seconds() > DAY_SECONDS;
        if 2 * self.close >= steps {
            has_sales
                && (is_the_registers
                    || (spans_days && (is_many || self.null > 0))
                    || self.receipts >= TOO_MANY_FOR_PAPER)
        } else {
            is_the_registers && is_many && 2 * self.null < self.receipts
        }
    }
}

/// The receipts of a list that is no log as it stands. Sorted, those of one register may still be one.
/// Each takes some 300 bytes, and the first `LIMIT` show well enough whether it is a log.
#[derive(Default)]
pub(super) struct Unsorted<const LIMIT: usize = 200_000>(Vec<(FirstReceipt, At)>);

impl<const LIMIT: usize> Unsorted<LIMIT> {
    /// A build that reads no files checks one receipt at a time, and is smaller without this.
    const IS_NEEDED: bool = cfg!(feature = "files");

    pub(super) fn add(&mut self, receipt: &ParsedReceipt) {
        if Self::IS_NEEDED && self.0.len() <= LIMIT {
            self.0.extend(FirstReceipt::of(&receipt.scan).map(|one| (one, receipt.at())));
        }
    }

    /// Reports each gap in a log. `may_hide_some` says that an entry could not be read or was changed.
    pub(super) fn finish(mut self, may_hide_some: bool, findings: &mut Collector) {
        if !Self::IS_NEEDED {
            return;
        }
        let is_sure = !may_hide_some && self.0.len() <= LIMIT;
        self.0.sort_by(|(a, _), (b, _)| (&a.register, a.rank()).cmp(&(&b.register, b.rank())));
        let mut hashes = HashSet::new();
        self.0.retain(|(receipt, _)| hashes.insert(receipt.hash));
        for receipts in self.0.chunk_by(|(a, _), (b, _)| a.register == b.register) {
            let mut survey = LogSurvey::default();
            receipts.iter().for_each(|(receipt, _)| survey.add(receipt));
            let is_gap = |(receipt, _): &&(FirstReceipt, At)| {
                survey.is_log() && !receipt.is_start && !hashes.contains(&receipt.chain)
            };
            // Whatever the order within its second, one receipt of an excerpt follows no other.
            let spared = usize::from(!receipts.iter().any(|(receipt, _)| receipt.is_start));
            let gaps = receipts.iter().enumerate().filter(|(_, one)| is_gap(one)).skip(spared);
            for (index, (receipt, at)) in gaps {
                let (previous, previous_at) = &receipts[index.saturating_sub(1)];
                let issue = LOG_GAP.issue().quote("register", &receipt.register);
                let issue =
                    issue.quote("previous", previous_at.receipt_id.as_deref().unwrap_or("?"));
                let is_error = is_sure && survey.is_the_registers();
                let weight = if is_error { Weight::Error } else { Weight::Unchecked };
                let issue = issue.show("previous_time", previous.time).weighing(weight);
                findings.add_late(issue, Some(at.clone()));
            }
        }
    }
}

#[cfg(all(test, feature = "files"))]
mod tests {
    use tillseal_testkit::Till;

    use super::*;
    use crate::report::Verdict;
    use crate::rksv::scan::Scan;

    #[test]
    fn a_gap_is_no_error_once_the_missing_receipt_may_lie_past_the_limit() {
        let mut receipts = Till::with_sales(22).receipts;
        let late = receipts.remove(10);
        receipts.insert(21, late);
        for (count, expected) in [(20, Verdict::Invalid), (23, Verdict::Incomplete)] {
            let (mut list, mut findings) = (Unsorted::<20>::default(), Collector::new(false));
            for jws in &receipts[..count] {
                list.add(&ParsedReceipt { scan: Scan::of_any(jws), ..ParsedReceipt::default() });
            }
            list.finish(false, &mut findings);
            assert_eq!(findings.finish().0, expected, "{count} receipts");
        }
    }
}
