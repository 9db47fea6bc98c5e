//! The records that a TIM's journal holds, and their sums.

use super::order::VatClass;
use super::record::TimRecord;
use crate::prelude::*;

enums! {
    /// The two kinds of record, which a TIM numbers apart.
    RecordKind = tillseal_core::insika::Sequence {
        /// A booking, or signed data.
        #[uniffi(name = "Transaction")]
        Transactions,
        /// A daily report, the activation or the deactivation.
        #[uniffi(name = "Report")]
        Reports,
    }
}

arguments! {
    /// Which records to read: those that meet every condition, with both ends included.
    TimSelection {
        /// The first day. A record without a date goes with the next that has one.
        from: Option<CalendarDay> = None,
        /// The last day.
        until: Option<CalendarDay> = None,
        /// The first position. The journal's first record has position 1.
        from_position: Option<i64> = None,
        /// The last position.
        until_position: Option<i64> = None,
        /// Only transactions, or only reports.
        kind: Option<RecordKind> = None,
        /// The lowest number. It is that of a transaction, unless only reports are selected.
        from_number: Option<i64> = None,
        /// The highest number.
        until_number: Option<i64> = None,
    }
}

impl TimSelection {
    pub(super) fn core(self) -> Result<journal::TimSelection> {
        Ok(journal::TimSelection {
            days: days(self.from, self.until)?,
            from_position: narrow_optional("fromPosition", self.from_position)?,
            until_position: narrow_optional("untilPosition", self.until_position)?,
            sequence: self.kind,
            from_number: narrow_optional("fromNumber", self.from_number)?,
            until_number: narrow_optional("untilNumber", self.until_number)?,
        })
    }
}

records! {
    /// A part of a selection of records.
    TimPage from (journal::Page { entries, unreadable: _, next } in journal::Page<journal::TimEntry>) {
        /// In the order in which they were signed, or in its reverse.
        entries: Vec<TimEntry>,
        /// Where the selection goes on, for `Paging.next`. Null after its last entry.
        next: Option<i64>,
    }

    /// A transaction or a report, with what the journal knows about it.
    TimEntry from journal::TimEntry {
        /// Its place in the journal, from 1.
        position: i64,
        /// What was signed.
        record: TimRecord,
        /// The request id of its order.
        request_id: Option<String>,
    }

    /// The sums of a selection of records. A net booking counts with its VAT in whole cents.
    TimTotals from journal::TimTotals {
        /// Transactions of every kind.
        transactions: i64,
        /// Signed reports.
        reports: i64,
        /// All bookings but training and delivery notes.
        turnover: TimSum,
        /// That turnover for each class and rate that was booked, in their order.
        rates: Vec<TimRateSum>,
        /// The part of the turnover that was made for third parties.
        third_party: TimSum,
        /// Delivery notes, which are no turnover.
        delivery_notes: TimSum,
        /// Training, which is no turnover.
        training: TimSum,
        /// The number of the first transaction.
        first_number: Option<i64>,
        /// The number of the last transaction.
        last_number: Option<i64>,
        /// How many transactions just before one of these were lost in a gap. No sum has them.
        missing: i64,
    }

    /// Bookings of one kind, added up.
    TimSum from journal::TimSum {
        /// How many bookings.
        count: i64,
        /// Their gross cents.
        total_cents: Total,
    }

    /// The turnover in one VAT class at one rate.
    TimRateSum from journal::TimRateSum {
        /// The class.
        #[uniffi(name = "vat_class")]
        class: VatClass,
        /// In hundredths of a percent.
        rate: i32,
        /// Gross cents, after returns and discounts.
        cents: Total,
        /// Those returns and discounts, as a positive number.
        negative_cents: Total,
        /// The VAT in `cents`: the sum of what each booking states.
        vat_cents: Total,
    }
}
