//! The receipts that a journal holds, and their sums.

use super::booking::Purpose;
use super::receipt::{Amounts, ReceiptKind};
use crate::prelude::*;

arguments! {
    /// Which receipts to read: those that meet every condition, with both ends included.
    Selection {
        /// The first day, on Vienna's clocks.
        from: Option<CalendarDay> = None,
        /// The last day.
        until: Option<CalendarDay> = None,
        /// The first position. The journal's first receipt has position 1.
        from_position: Option<i64> = None,
        /// The last position.
        until_position: Option<i64> = None,
        /// Begin with the receipt that has this number.
        from_number: Option<String> = None,
        /// End with the receipt that has this number.
        until_number: Option<String> = None,
    }
}

impl Selection {
    pub(super) fn core(self) -> Result<journal::Selection> {
        Ok(journal::Selection {
            days: days(self.from, self.until)?,
            from_position: narrow_optional("fromPosition", self.from_position)?,
            until_position: narrow_optional("untilPosition", self.until_position)?,
            from_number: parse_optional(self.from_number)?,
            until_number: parse_optional(self.until_number)?,
        })
    }
}

type Page = journal::Page<journal::ReceiptEntry>;

records! {
    /// A part of a selection of receipts.
    ReceiptPage from Page {
        /// In the order in which they were signed, or in its reverse.
        entries: Vec<ReceiptEntry>,
        /// How many imported receipts were passed over, because their values cannot be read.
        unreadable: i64,
        /// Where the selection goes on, for `Paging.next`. Null after its last entry.
        next: Option<i64>,
    }

    /// A receipt, with what the journal knows about it.
    ReceiptEntry from journal::ReceiptEntry {
        /// Its place in the journal, from 1.
        position: i64,
        /// Its number (Belegnummer).
        receipt_id: String,
        /// Its time.
        time: WallTime,
        /// What it is.
        kind: ReceiptKind,
        /// Its five gross amounts.
        amounts: Amounts,
        /// The serial of the device that signed it, or that was down.
        device: String,
        /// No device signed it.
        outage: bool,
        /// The duties that it meets. They are not known for an imported receipt.
        purposes: Vec<Purpose>,
        /// The clock was behind or wrong, so it has the time of the receipt before.
        time_held: bool,
        /// The request id of its order.
        request_id: Option<String>,
        /// The till's own record of the sale, as JSON.
        record: Option<String>,
        /// The receipt as an export has it.
        jws: String,
        /// The text of its QR code. Null only for an imported receipt with a malformed signature.
        qr: Option<String>,
    }

    /// The sums of a selection of receipts.
    Totals from journal::Totals {
        /// Receipts of every kind.
        receipts: i64,
        /// Sales and cancellations together. The turnover counter has moved by this total.
        turnover: ReceiptSum,
        /// Sales and payouts.
        sales: ReceiptSum,
        /// Cancellations, with the sign that they were booked with.
        cancellations: ReceiptSum,
        /// Training receipts, which are no turnover.
        training: ReceiptSum,
        /// Null receipts, of any purpose.
        null_receipts: i64,
        /// Receipts that no device signed. Each also counts under its kind.
        outage_receipts: i64,
        /// Imported receipts whose values cannot be read. No sum has them.
        unreadable: i64,
        /// The number of the first receipt.
        first_number: Option<String>,
        /// The number of the last receipt.
        last_number: Option<String>,
    }

    /// Receipts of one kind, added up.
    ReceiptSum from journal::Sum {
        /// How many receipts.
        count: i64,
        /// Gross cents: five, in the order of `Amounts`.
        cents: Vec<Total>,
        /// The sum of those five.
        total_cents: Total,
    }
}
