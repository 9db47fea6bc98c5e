//! A receipt of either standard, reduced to what the figures and the ledger need.

use jiff::civil::DateTime;
use serde::{Deserialize, Serialize};

use crate::insika::render::gross_in;
use crate::insika::taxi::{Meter, Trip};
use crate::insika::{self, Content, Transaction};
use crate::report::{SignatureStatus, StartCheck};
use crate::rksv::{self, ReceiptKind};

/// The RKSV's five amount fields, or INSIKA's six VAT classes.
pub(crate) const RATES: usize = 6;

/// What kind of receipt an [`Entry`] is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum EntryKind {
    /// A sale or a payout.
    Standard,
    /// A cancellation (Stornobeleg).
    Cancellation,
    /// Training.
    Training,
    /// A null receipt.
    Null,
    /// INSIKA's delivery note.
    DeliveryNote,
    /// INSIKA's daily report.
    Report,
    /// INSIKA's signed hash.
    Data,
    /// It could not be read.
    Unreadable,
}

impl EntryKind {
    pub(crate) fn is_turnover(self) -> bool {
        matches!(self, Self::Standard | Self::Cancellation)
    }
}

/// One receipt. It is public so that the rules can be measured on shops that sign nothing.
#[derive(Clone, Debug)]
#[allow(missing_docs)]
pub struct Entry<'a> {
    pub position: u64,
    pub file: &'a str,
    pub number: &'a str,
    pub time: Option<DateTime>,
    pub kind: EntryKind,
    /// Gross.
    pub cents: [i64; RATES],
    /// In hundredths of a percent. Only INSIKA's records name them.
    pub rates: Option<[u16; RATES]>,
    pub signature: SignatureStatus,
    pub duplicate: bool,
    pub findings: &'a [&'static str],
    pub counter: Option<i128>,
    pub is_start: bool,
    pub jws: Option<&'a str>,
    pub trip: Option<Trip>,
    pub meter: Option<Meter>,
}

impl<'a> Entry<'a> {
    /// A signed RKSV receipt without amounts.
    pub fn new(number: &'a str, time: Option<DateTime>, kind: EntryKind) -> Self {
        Self {
            position: 0,
            file: "",
            number,
            time,
            kind,
            cents: [0; RATES],
            rates: None,
            signature: SignatureStatus::Good,
            duplicate: false,
            findings: &[],
            counter: None,
            is_start: false,
            jws: None,
            trip: None,
            meter: None,
        }
    }

    pub(crate) fn of_rksv(row: &'a rksv::Row) -> Self {
        let kind = match row.kind {
            Some(ReceiptKind::Standard) => EntryKind::Standard,
            Some(ReceiptKind::Cancellation) => EntryKind::Cancellation,
            Some(ReceiptKind::Training) => EntryKind::Training,
            Some(ReceiptKind::Null) => EntryKind::Null,
            // The report's sums count such a receipt as it stands.
            None if row.amounts.is_some() => EntryKind::Standard,
            None => EntryKind::Unreadable,
        };
        let [normal, first, second, zero, special] = row.amounts.unwrap_or_default().0;
        let number = row.receipt_id.as_deref().unwrap_or_default();
        Self {
            position: row.position,
            file: &row.file,
            cents: [normal, first, second, zero, special, 0],
            signature: row.signature,
            duplicate: row.duplicate,
            findings: &row.findings,
            counter: row.counter_cents,
            // In a closed system a start receipt may be chained to another register's.
            is_start: row
                .start
                .is_some_and(|start| start != StartCheck::Later || row.counter_cents == Some(0)),
            jws: row.jws.as_deref(),
            ..Self::new(number, row.time.map(|time| time.civil()), kind)
        }
    }

    /// `number` is the record's own, as text.
    pub(crate) fn of_insika(row: &'a insika::Row, number: &'a str) -> Self {
        let record = row.record.as_ref();
        let time = record.and_then(insika::Record::time).map(insika::Moment::civil);
        let (mut cents, mut rates) = ([0; RATES], [0; RATES]);
        let kind = match record.map(insika::Record::content) {
            Some(Content::Transaction(Transaction::Booking(booking), _)) => {
                for part in &booking.turnovers {
                    // Six bytes of BCD fit, even with their VAT.
                    cents[part.class as usize] = gross_in(booking, part) as i64;
                    rates[part.class as usize] = part.rate;
                }
                match (booking.training, booking.delivery_note) {
                    (true, _) => EntryKind::Training,
                    (false, true) => EntryKind::DeliveryNote,
                    (false, false) => EntryKind::Standard,
                }
            }
            Some(Content::Transaction(..)) => EntryKind::Data,
            Some(Content::Report(..)) => EntryKind::Report,
            None => EntryKind::Unreadable,
        };
        Self {
            position: row.position,
            file: &row.file,
            cents,
            rates: Some(rates),
            signature: row.signature,
            duplicate: row.duplicate,
            findings: &row.findings,
            trip: record.and_then(Trip::of),
            meter: record.and_then(Meter::of),
            ..Self::new(number, time, kind)
        }
    }
}

pub(crate) fn total(cents: &[i64; RATES]) -> i128 {
    cents.iter().copied().map(i128::from).sum()
}
