//! What a TIM has signed.

use tillseal_core::insika::{self, Content, Transaction};

use super::order::VatClass;
use super::status::{LifeCycle, TimId};
use crate::certificate::Certificate;
use crate::error::Result;
use crate::values::{Total, WallTime, each};

/// A request and its signed response. A till prints `tim`, `sequence`, `itemHash` and `signature`.
#[derive(PartialEq, Eq, Hash, uniffi::Record)]
#[uniffi::export(Eq, Hash)]
pub struct TimRecord {
    /// Its number. Reports and transactions are numbered apart.
    pub sequence: i64,
    /// The card that it names. TR Data names none.
    pub tim: Option<TimId>,
    /// The till's time. TR Data and TR Tax Payer have none.
    pub time: Option<WallTime>,
    /// What was booked, if it is a booking.
    pub booking: Option<TimBooking>,
    /// The card's sums, if it is a report, an activation or a deactivation.
    pub report: Option<DailyReport>,
    /// The signed hash of the items. A report may have none.
    pub item_hash: Option<Vec<u8>>,
    /// r and s, of 24 or 32 bytes each.
    pub signature: Vec<u8>,
    /// The bytes that the card hashes and signs.
    pub signed_bytes: Vec<u8>,
    /// The data field of the command, without any PIN.
    pub request: Vec<u8>,
    /// The data field of the response.
    pub response: Vec<u8>,
    /// The bytes behind `itemHash`, where they are given.
    pub items: Option<Vec<u8>>,
}

#[uniffi::export]
impl TimRecord {
    /// Whether the key in `certificate` signed it, and its items, if given, have the signed hash.
    /// False for a copy in which something was changed.
    pub fn is_signed_by(&self, certificate: Certificate) -> Result<bool> {
        let read = if self.report.is_some() {
            insika::Record::report
        } else {
            insika::Record::transaction
        };
        let record = with_items(read(&self.request, &self.response)?, self.items.clone());
        Ok(record.is_signed_by(&certificate.core()?) && Self::from(record) == *self)
    }
}

fn with_items(record: insika::Record, items: Option<Vec<u8>>) -> insika::Record {
    match items {
        Some(items) => record.with_items(items, None),
        None => record,
    }
}

/// Reads a transaction from the data fields of its command and its response.
#[uniffi::export(default(items = None))]
pub fn read_tim_transaction(
    request: Vec<u8>,
    response: Vec<u8>,
    items: Option<Vec<u8>>,
) -> Result<TimRecord> {
    Ok(with_items(insika::Record::transaction(&request, &response)?, items).into())
}

/// Reads a signed report from the data fields of its command and its response.
#[uniffi::export(default(items = None))]
pub fn read_tim_report(
    request: Vec<u8>,
    response: Vec<u8>,
    items: Option<Vec<u8>>,
) -> Result<TimRecord> {
    Ok(with_items(insika::Record::report(&request, &response)?, items).into())
}

impl From<insika::Record> for TimRecord {
    fn from(record: insika::Record) -> Self {
        let (booking, report) = match record.content() {
            Content::Transaction(Transaction::Booking(booking), _) => (Some(booking.into()), None),
            Content::Report(.., report) => (None, Some(report.into())),
            _ => (None, None),
        };
        Self {
            sequence: record.sequence().into(),
            tim: record.tim().map(Into::into),
            time: record.time().map(WallTime::of_minute),
            booking,
            report,
            item_hash: record.item_hash().map(Into::into),
            signature: record.signature().into(),
            signed_bytes: record.signed_bytes().into(),
            request: record.request().into(),
            response: record.response().into(),
            items: record.items().map(Into::into),
        }
    }
}

/// A booking (Buchung) as the card got it.
#[derive(PartialEq, Eq, Hash, uniffi::Record)]
pub struct TimBooking {
    /// Who booked, after character replacement.
    pub operator_name: String,
    /// Whether the amounts are without VAT.
    pub net: bool,
    /// Whether it is only practice.
    pub training: bool,
    /// Whether it is a delivery note.
    pub delivery_note: bool,
    /// At most one for each class.
    pub turnovers: Vec<Turnover>,
}

/// What a booking holds in one VAT class, in cents. The signature covers neither `negative` nor `vat`.
#[derive(PartialEq, Eq, Hash, uniffi::Record)]
pub struct Turnover {
    /// Its class.
    pub vat_class: VatClass,
    /// In hundredths of a percent.
    pub rate: i32,
    /// The sum of all prices (Umsatz).
    pub turnover: i64,
    /// The sum of the negative prices, as a positive number.
    pub negative: i64,
    /// The VAT of `turnover`.
    pub vat: i64,
    /// The part of `turnover` that was made for a third party.
    pub third_party: i64,
}

impl From<&insika::Booking> for TimBooking {
    fn from(booking: &insika::Booking) -> Self {
        let turnover = |sold: &insika::Turnover| Turnover {
            vat_class: sold.class.into(),
            rate: sold.rate.into(),
            turnover: sold.turnover,
            negative: sold.negative,
            vat: sold.vat,
            third_party: sold.third_party,
        };
        Self {
            operator_name: booking.operator.clone(),
            net: booking.net,
            training: booking.training,
            delivery_note: booking.delivery_note,
            turnovers: booking.turnovers.iter().map(turnover).collect(),
        }
    }
}

/// A card's gross sums, over its whole life or over the months asked for. No report resets them.
#[derive(PartialEq, Eq, Hash, uniffi::Record)]
pub struct DailyReport {
    /// The card's life cycle after the command.
    pub life_cycle: LifeCycle,
    /// The number of the first transaction that it covers, or 0.
    pub first_transaction: i64,
    /// The number of the last transaction that it covers, or 0.
    pub last_transaction: i64,
    /// The classes that were ever booked, in their order.
    pub classes: Vec<ClassSum>,
    /// Agency turnover, which the classes include.
    pub third_party: Option<SideSum>,
    /// Delivery notes, which the classes do not include.
    pub delivery_notes: Option<SideSum>,
    /// Training, which the classes do not include.
    pub training: Option<SideSum>,
}

/// The gross sums of one VAT class, in cents.
#[derive(PartialEq, Eq, Hash, uniffi::Record)]
pub struct ClassSum {
    /// Its class.
    pub vat_class: VatClass,
    /// The rate of its last booking, in hundredths of a percent.
    pub rate: i32,
    /// The turnover.
    pub turnover: Total,
    /// The negative turnover, as a positive number.
    pub negative: Total,
    /// Whether a store ran over, so that a sum is too small.
    pub overflow: bool,
    /// Whether the rate changed within a month.
    pub rate_changed: bool,
}

/// The gross sum of agency turnover, of delivery notes or of training, in cents.
#[derive(PartialEq, Eq, Hash, uniffi::Record)]
pub struct SideSum {
    /// The turnover.
    pub turnover: Total,
    /// How many bookings it comes from.
    pub count: i64,
    /// Whether a store ran over, so that the sum is too small.
    pub overflow: bool,
}

impl From<&insika::ClassSum> for ClassSum {
    fn from(sum: &insika::ClassSum) -> Self {
        Self {
            vat_class: sum.class.into(),
            rate: sum.rate.into(),
            turnover: Total(sum.turnover),
            negative: Total(sum.negative),
            overflow: sum.overflow,
            rate_changed: sum.rate_changed,
        }
    }
}

impl From<insika::SideSum> for SideSum {
    fn from(sum: insika::SideSum) -> Self {
        Self { turnover: Total(sum.turnover), count: sum.count.into(), overflow: sum.overflow }
    }
}

impl From<&insika::DailyReport> for DailyReport {
    fn from(report: &insika::DailyReport) -> Self {
        Self {
            life_cycle: report.life_cycle.into(),
            first_transaction: report.first_transaction.into(),
            last_transaction: report.last_transaction.into(),
            classes: each(&report.classes),
            third_party: report.third_party.map(Into::into),
            delivery_notes: report.delivery_notes.map(Into::into),
            training: report.training.map(Into::into),
        }
    }
}
