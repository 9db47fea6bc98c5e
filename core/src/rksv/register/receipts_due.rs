//! Which null receipts the register owes, and which of them is the yearly one (RKSV § 8, § 17).

use alloc::string::{String, ToString};
use alloc::vec::Vec;

use super::ledger::{Entry, Ledger};
use super::{Duty, Purpose};
use crate::rksv::{LocalTime, Receipt, ReceiptKind};

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Duties {
    /// The first of the unsigned receipts with which the journal ends.
    pub outage_since: Option<LocalTime>,
    pub collective_due: bool,
    /// The first sale since the last signed null receipt.
    pub unclosed_since: Option<LocalTime>,
    /// The year of the last sale and that year's last null receipt after it, which is the yearly receipt if the
    /// year ends without another sale.
    pub closed_by: Option<(i16, String)>,
    /// That receipt's QR text.
    pub closed_by_text: Option<String>,
    /// The first year whose yearly receipt is not yet certain. None in a state of version 1.
    pub awaited_year: Option<i16>,
    /// The first receipt since the owner last saved a copy.
    pub uncopied_since: Option<LocalTime>,
    pub ledger: Ledger,

    // The reminders of version 1, until they are moved into the ledger.
    pub outage_reported: bool,
    pub unchecked_years: Vec<(i16, String)>,
    pub unreported_outages: Vec<(LocalTime, LocalTime)>,
}

impl Duties {
    /// The monthly or yearly receipt that is missing at `time`. A year without a sale needs one too.
    pub(super) fn missing(&self, time: LocalTime) -> Option<Duty> {
        let this_year = time.month().0;
        let awaited = self.closed_by.as_ref().map(|(year, _)| year.saturating_add(1));
        match self.unclosed_since.map(|sale| sale.month()) {
            Some((year, _)) if year < this_year => Some(Duty::YearlyReceipt { year }),
            _ if awaited.or(self.awaited_year).is_some_and(|year| year < this_year) => {
                Some(Duty::YearlyReceipt { year: this_year - 1 })
            }
            Some((year, month)) if (year, month) < time.month() => {
                Some(Duty::MonthlyReceipt { year, month })
            }
            _ => None,
        }
    }

    pub(super) fn needs_null(&self, time: LocalTime) -> bool {
        self.collective_due || self.missing(time).is_some()
    }

    /// Once its year is over at `time`, the last null receipt is the yearly one.
    pub(super) fn end_year(&mut self, time: LocalTime) {
        if let Some((year, receipt_id)) = self.closed_by.take_if(|(year, _)| *year < time.month().0)
        {
            self.awaited_year = Some(year + 1);
            let text = self.closed_by_text.take();
            self.ledger.add(Entry::of_yearly(year, receipt_id, text, time));
        }
    }

    pub(super) fn advance(&mut self, receipt: &Receipt) -> Vec<Purpose> {
        let (fields, signed) = (receipt.fields(), receipt.signature().is_some());
        let (time, year) = (fields.time, fields.time.month().0);
        self.end_year(time);
        self.awaited_year.get_or_insert(year);
        self.uncopied_since.get_or_insert(time);
        if signed {
            self.outage_since = None;
            self.ledger.has_signed(fields.serial.as_str(), time);
        } else {
            self.outage_since.get_or_insert(time);
            self.collective_due = true;
            self.ledger.has_failed(fields.serial.as_str(), time);
        }
        match fields.kind() {
            ReceiptKind::Null if signed => return self.close_period(receipt),
            ReceiptKind::Standard | ReceiptKind::Cancellation => {
                // After a confirmed jump back, the earlier month is the one to close.
                self.unclosed_since = Some(self.unclosed_since.map_or(time, |sale| sale.min(time)));
                (self.closed_by, self.closed_by_text) = (None, None);
                if self.awaited_year > Some(year) {
                    self.awaited_year = Some(year);
                    self.ledger.take_yearly(year);
                }
            }
            _ => {}
        }
        Vec::new()
    }

    fn close_period(&mut self, null: &Receipt) -> Vec<Purpose> {
        let (time, id) = (null.fields().time, null.fields().receipt_id.to_string());
        let mut purposes = Vec::new();
        purposes.extend(core::mem::take(&mut self.collective_due).then_some(Purpose::Collective));
        let missing = self.missing(time);
        let sale_year = self.unclosed_since.take().map(|sale| sale.month().0);
        if let Some(Duty::YearlyReceipt { year }) = missing {
            purposes.push(Purpose::Yearly);
            self.awaited_year = Some(time.month().0);
            self.ledger.add(Entry::of_yearly(year, id, Some(null.to_qr()), time));
        } else if let Some(year) = sale_year.or(self.closed_by.as_ref().map(|(year, _)| *year)) {
            purposes.extend(missing.map(|_| Purpose::Monthly));
            (self.closed_by, self.closed_by_text) = (Some((year, id)), Some(null.to_qr()));
        }
        purposes
    }

    /// The till says that this null receipt is the yearly one, though none was missing. So it can be
    /// checked at once, and counts unless a sale follows in its year.
    pub(super) fn declare_yearly(&mut self, null: &Receipt) {
        let (time, id) = (null.fields().time, null.fields().receipt_id.to_string());
        let (this_year, month) = time.month();
        let has_sold = self.closed_by.take().is_some();
        self.closed_by_text = None;
        let is_early = !has_sold && month <= 2;
        let is_last_years = is_early && self.ledger.take_yearly(this_year - 1);
        let year = this_year - i16::from(is_last_years);
        self.ledger.take_yearly(year);
        self.ledger.add(Entry::of_yearly(year, id, Some(null.to_qr()), time));
        if !is_early {
            self.awaited_year = Some(this_year.saturating_add(1));
        }
    }
}
