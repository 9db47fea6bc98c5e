//! A register's receipts, and their sums.

use data_encoding::BASE64URL_NOPAD;
use rusqlite::OptionalExtension;
use tillseal_core::rksv::register::Purpose;
use tillseal_core::rksv::{
    Amounts, Fields, LocalTime, Payload, Receipt, ReceiptId, ReceiptKind, Serial,
};

use super::days::Days;
use super::span::{Page, Paging, Span};
use crate::journal::receipts::RECEIPTS;
use crate::journal::rows::Entry;
use crate::journal::{Journal, JournalError, Result};

/// Which receipts to read: those that meet every condition. The default is all of them.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Selection {
    /// The days that they bear, on Vienna's clocks.
    pub days: Days,
    /// The first position. The journal's first receipt has position 1.
    pub from_position: Option<u64>,
    /// The last position.
    pub until_position: Option<u64>,
    /// Begin with the receipt that has this number.
    pub from_number: Option<ReceiptId>,
    /// End with the receipt that has this number.
    pub until_number: Option<ReceiptId>,
}

impl From<Days> for Selection {
    fn from(days: Days) -> Self {
        Self { days, ..Self::default() }
    }
}

/// A receipt, with what the journal knows about it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ReceiptEntry {
    /// Its place in the journal, from 1.
    pub position: u64,
    /// Its number (Belegnummer).
    pub receipt_id: ReceiptId,
    /// Its time.
    pub time: LocalTime,
    /// What it is.
    pub kind: ReceiptKind,
    /// Its five gross amounts.
    pub amounts: Amounts,
    /// The serial of the device that signed it, or that was down.
    pub device: Serial,
    /// No device signed it.
    pub outage: bool,
    /// The duties that it meets. They are not known for an imported receipt.
    pub purposes: Vec<Purpose>,
    /// The clock was behind or wrong, so it has the time of the receipt before.
    pub time_held: bool,
    /// The request id of its order.
    pub request_id: Option<String>,
    /// The till's own record of the sale, as JSON.
    pub record: Option<String>,
    /// The receipt as an export has it.
    pub jws: String,
    /// The text of its QR code. None only for an imported receipt with a malformed signature.
    pub qr: Option<String>,
}

/// Receipts of one kind, added up.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Sum {
    /// How many receipts.
    pub count: u64,
    /// Gross cents, in the order of [`TaxRate::ALL`](tillseal_core::rksv::TaxRate::ALL).
    pub cents: [i128; 5],
    /// The sum of those five.
    pub total_cents: i128,
}

/// The sums of a selection, as a day's closing prints them.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Totals {
    /// Receipts of every kind.
    pub receipts: u64,
    /// Sales and cancellations together. The turnover counter has moved by this total.
    pub turnover: Sum,
    /// Sales and payouts.
    pub sales: Sum,
    /// Cancellations, with the sign that they were booked with.
    pub cancellations: Sum,
    /// Training receipts, which are no turnover.
    pub training: Sum,
    /// Null receipts, of any purpose.
    pub null_receipts: u64,
    /// Receipts that no device signed. Each also counts under its kind.
    pub outage_receipts: u64,
    /// Imported receipts whose values cannot be read. No sum has them.
    pub unreadable: u64,
    /// The number of the first receipt.
    pub first_number: Option<ReceiptId>,
    /// The number of the last receipt.
    pub last_number: Option<ReceiptId>,
}

impl Journal {
    /// A page of the selected receipts. Sales go on meanwhile. It needs no device and no AES key, and
    /// also reads a backup or a read-only file.
    ///
    /// Fails with [`JournalError::NoReceipt`] for a number that no receipt has, and with
    /// [`JournalError::EntryDamaged`] if a selected receipt is missing or has changed.
    pub fn entries(&self, selection: &Selection, paging: &Paging) -> Result<Page<ReceiptEntry>> {
        self.span(selection)?.page(paging, |_| true, |row| Ok(entry(row)))
    }

    /// The sums of the selected receipts, which are read as in [`Self::entries`].
    ///
    /// ```
    /// # use tillseal_core::rksv::{Amounts, register::Request};
    /// # use tillseal_host::journal::{Days, Journal, NewDevice, Options, Setup};
    /// # let folder = tempfile::tempdir()?;
    /// # let (path, setup) = (folder.path().join("journal"), Setup::new(NewDevice::software())?);
    /// # let (journal, _) = Journal::create(&path, "K-1".parse()?, setup, Options::default())?;
    /// let booked = journal.book(&Request::sale(Amounts([1250, 300, 0, 0, 0])).into())?;
    /// let today: Days = booked.requested.receipt.fields().time.to_string()[..10].parse()?;
    /// assert_eq!(journal.totals(&today.into())?.turnover.total_cents, 1550);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn totals(&self, selection: &Selection) -> Result<Totals> {
        let mut totals = Totals::default();
        self.span(selection)?.for_each(|row| {
            totals.receipts += 1;
            match read(row) {
                Some((fields, receipt)) => totals.add(fields, is_outage(receipt.as_ref())),
                None => totals.unreadable += 1,
            }
            Ok(())
        })?;
        Ok(totals)
    }

    fn span(&self, selection: &Selection) -> Result<Span> {
        let mut span = Span::of_days(self.reader()?, &RECEIPTS, "time", &selection.days)?;
        let position = |number: &ReceiptId| -> Result<u64> {
            let sql = "SELECT position FROM receipts WHERE receipt_id = ?";
            let found = span.source().query_one(sql, [number.as_str()], |row| row.get(0));
            let found = found.optional()?.map(i64::unsigned_abs);
            found.ok_or_else(|| JournalError::NoReceipt(Some(number.clone())))
        };
        let from = selection.from_number.as_ref().map(position).transpose()?;
        let until = selection.until_number.as_ref().map(position).transpose()?;
        span.select(from, until)?;
        span.select(selection.from_position, selection.until_position)?;
        Ok(span)
    }
}

impl Totals {
    fn add(&mut self, fields: Fields, is_outage: bool) {
        match fields.kind() {
            ReceiptKind::Null => self.null_receipts += 1,
            ReceiptKind::Training => self.training.add(&fields.amounts),
            kind => {
                let is_cancellation = kind == ReceiptKind::Cancellation;
                let own = if is_cancellation { &mut self.cancellations } else { &mut self.sales };
                own.add(&fields.amounts);
                self.turnover.add(&fields.amounts);
            }
        }
        self.outage_receipts += u64::from(is_outage);
        self.first_number.get_or_insert_with(|| fields.receipt_id.clone());
        self.last_number = Some(fields.receipt_id);
    }
}

impl Sum {
    fn add(&mut self, amounts: &Amounts) {
        self.count += 1;
        for (sum, cents) in self.cents.iter_mut().zip(amounts.0) {
            *sum += i128::from(cents);
        }
        self.total_cents += amounts.total();
    }
}

/// An imported receipt with a malformed header or signature still has its values.
fn read(row: &Entry) -> Option<(Fields, Option<Receipt>)> {
    let jws = row.text("jws")?;
    if let Ok(receipt) = jws.parse::<Receipt>() {
        return Some((receipt.fields().clone(), Some(receipt)));
    }
    let encoded = jws.split('.').nth(1)?.trim_end_matches('=');
    let text = String::from_utf8(BASE64URL_NOPAD.decode(encoded.as_bytes()).ok()?).ok()?;
    Some((text.parse::<Payload>().ok()?.fields().clone(), None))
}

fn is_outage(receipt: Option<&Receipt>) -> bool {
    receipt.is_some_and(|receipt| receipt.signature().is_none())
}

fn entry(row: &Entry) -> Option<ReceiptEntry> {
    let (fields, receipt) = read(row)?;
    let text = |column| row.text(column).map(String::from);
    Some(ReceiptEntry {
        position: row.position.unsigned_abs(),
        kind: fields.kind(),
        receipt_id: fields.receipt_id,
        time: fields.time,
        amounts: fields.amounts,
        device: fields.serial,
        outage: is_outage(receipt.as_ref()),
        purposes: row.text("purposes")?.split(' ').filter_map(Purpose::from_name).collect(),
        time_held: row.integer("time_held") == Some(1),
        request_id: text("request_id"),
        record: text("record"),
        jws: text("jws")?,
        qr: receipt.map(|receipt| receipt.to_qr()),
    })
}
