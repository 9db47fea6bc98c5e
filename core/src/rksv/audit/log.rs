//! Whether a list is plainly one register's log. Taken for loose receipts, a log would pass with any
//! of them removed; taken for a log, receipts that customers were given would fail for the gaps
//! between them. `docs/command.md` states the rule.

use super::probe::FirstReceipt;
use crate::rksv::scan::Scan;
use crate::rksv::{Form, ReceiptKind};

/// Fewer receipts show no pattern.
const FEWEST: u64 = 3;
/// More than a handful.
const MANY: u64 = 12;
/// More than anyone scans from paper.
const TOO_MANY_FOR_A_PILE: u64 = 500;
/// A receipt is close to the one before if its number is at most this much higher.
const CLOSE_STEP: u64 = 3;
/// A working day may pass midnight.
const DAY_SECONDS: i64 = 24 * 3600;

#[derive(Default)]
pub(super) struct Survey {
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

impl Survey {
    pub(super) fn add(&mut self, scan: &Scan, receipt: &FirstReceipt) {
        self.first.get_or_insert_with(|| receipt.clone());
        self.receipts += 1;
        self.stored += u64::from(scan.form == Form::Jws);
        self.null += u64::from(scan.fields.kind() == Some(ReceiptKind::Null));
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

    pub(super) fn is_log(&self) -> bool {
        let (Some(first), Some(last)) = (&self.first, &self.last) else { return false };
        let steps = self.receipts - 1;
        if self.receipts < FEWEST || self.several_registers || self.earlier > steps / 10 {
            return false;
        }
        let is_many = self.receipts >= MANY;
        // Owners keep their start, monthly and yearly receipts, and nothing between them.
        let has_sales = self.null < self.receipts || self.is_unbroken();
        let is_the_registers = first.is_start || self.stored == self.receipts;
        let spans_days = last.seconds() - first.seconds() > DAY_SECONDS;
        if 2 * self.close >= steps {
            has_sales
                && (is_the_registers
                    || (spans_days && (is_many || self.null > 0))
                    || self.receipts >= TOO_MANY_FOR_A_PILE)
        } else {
            is_the_registers && is_many && 2 * self.null < self.receipts
        }
    }
}
