//! What a TIM has signed.

use tillseal_core::insika::{Content, Transaction};

use super::order::VatClass;
use super::status::{LifeCycle, TimId};
use crate::prelude::*;

records! {
    /// A request and its signed response. A till prints `tim`, `sequence`, `itemHash` and `signature`.
    #[derive(PartialEq, Eq, Hash)]
    #[uniffi::export(Eq, Hash)]
    TimRecord from (it in insika::Record) {
        /// Its number. Reports and transactions are numbered apart.
        sequence: i64 = it.sequence().into(),
        /// The card that it names. TR Data names none.
        tim: Option<TimId> = carry(it.tim()),
        /// The till's time. TR Data and TR Tax Payer have none.
        time: Option<WallTime> = carry(it.time()),
        /// What was booked, if it is a booking.
        booking: Option<TimBooking> = match it.content() {
            Content::Transaction(Transaction::Booking(booking), _) => Some(carry(booking)),
            Content::Transaction(..) | Content::Report(..) => None,
        },
        /// The card's sums, if it is a report, an activation or a deactivation.
        report: Option<DailyReport> = match it.content() {
            Content::Report(.., report) => Some(carry(report)),
            Content::Transaction(..) => None,
        },
        /// The signed hash of the items. A report may have none.
        item_hash: Option<Vec<u8>> = it.item_hash().map(Into::into),
        /// r and s, of 24 or 32 bytes each.
        signature: Vec<u8> = it.signature().into(),
        /// The bytes that the card hashes and signs.
        signed_bytes: Vec<u8> = it.signed_bytes().into(),
        /// The data field of the command, without any PIN.
        request: Vec<u8> = it.request().into(),
        /// The data field of the response.
        response: Vec<u8> = it.response().into(),
        /// The bytes behind `itemHash`, where they are given.
        items: Option<Vec<u8>> = it.items().map(Into::into),
        /// The name under which an export lists them.
        profile: Option<String> = it.profile().map(Into::into),
    }
}

#[uniffi::export]
impl TimRecord {
    /// Whether the key in `certificate` signed it, and its items, if given, have the signed hash.
    /// False for a copy in which something was changed.
    pub fn is_signed_by(&self, certificate: Certificate) -> Result<bool> {
        let record = self.core()?;
        Ok(record.is_signed_by(&certificate.core()?) && *self == carry(record))
    }
}

impl TimRecord {
    pub(crate) fn core(&self) -> Result<insika::Record> {
        let record = match self.report {
            Some(_) => insika::Record::report(&self.request, &self.response)?,
            None => insika::Record::transaction(&self.request, &self.response)?,
        };
        Ok(with(record, self.items.clone(), self.profile.clone()))
    }
}

fn with(record: insika::Record, items: Option<Vec<u8>>, profile: Option<String>) -> insika::Record {
    match items {
        Some(items) => record.with_items(items, profile),
        None => record,
    }
}

/// Reads a transaction from the data fields of its command and its response.
#[uniffi::export(default(items = None, profile = None))]
pub fn read_tim_transaction(
    request: Vec<u8>,
    response: Vec<u8>,
    items: Option<Vec<u8>>,
    profile: Option<String>,
) -> Result<TimRecord> {
    Ok(carry(with(insika::Record::transaction(&request, &response)?, items, profile)))
}

/// Reads a signed report from the data fields of its command and its response.
#[uniffi::export(default(items = None, profile = None))]
pub fn read_tim_report(
    request: Vec<u8>,
    response: Vec<u8>,
    items: Option<Vec<u8>>,
    profile: Option<String>,
) -> Result<TimRecord> {
    Ok(carry(with(insika::Record::report(&request, &response)?, items, profile)))
}

records! {
    /// A booking (Buchung) as the card got it.
    #[derive(PartialEq, Eq, Hash)]
    TimBooking from (insika::Booking {
        time: _, operator, item_hash: _, currency: _, net, training, delivery_note, turnovers,
    } in insika::Booking) {
        /// Who booked, after character replacement.
        operator_name: String = operator,
        /// Whether the amounts are without VAT.
        net: bool,
        /// Whether it is only practice.
        training: bool,
        /// Whether it is a delivery note.
        delivery_note: bool,
        /// At most one for each class.
        turnovers: Vec<Turnover>,
    }

    /// What a booking holds in one VAT class, in cents. The signature covers neither `negative` nor `vat`.
    #[derive(PartialEq, Eq, Hash)]
    Turnover from insika::Turnover {
        /// Its class.
        #[uniffi(name = "vat_class")]
        class: VatClass,
        /// In hundredths of a percent.
        rate: i32,
        /// The sum of all prices (Umsatz).
        turnover: i64,
        /// The sum of the negative prices, as a positive number.
        negative: i64,
        /// The VAT of `turnover`.
        vat: i64,
        /// The part of `turnover` that was made for a third party.
        third_party: i64,
    }

    /// A card's gross sums, over its whole life or over the months asked for. No report resets them.
    #[derive(PartialEq, Eq, Hash)]
    DailyReport from (insika::DailyReport {
        life_cycle, tim: _, sequence: _, first_transaction, last_transaction,
        classes, third_party, delivery_notes, training, signature: _,
    } in insika::DailyReport) {
        /// The card's life cycle after the command.
        life_cycle: LifeCycle,
        /// The number of the first transaction that it covers, or 0.
        first_transaction: i64,
        /// The number of the last transaction that it covers, or 0.
        last_transaction: i64,
        /// The classes that were ever booked, in their order.
        classes: Vec<ClassSum>,
        /// Agency turnover, which the classes include.
        third_party: Option<SideSum>,
        /// Delivery notes, which the classes do not include.
        delivery_notes: Option<SideSum>,
        /// Training, which the classes do not include.
        training: Option<SideSum>,
    }

    /// The gross sums of one VAT class, in cents.
    #[derive(PartialEq, Eq, Hash)]
    ClassSum from insika::ClassSum {
        /// Its class.
        #[uniffi(name = "vat_class")]
        class: VatClass,
        /// The rate of its last booking, in hundredths of a percent.
        rate: i32,
        /// The turnover.
        turnover: Total,
        /// The negative turnover, as a positive number.
        negative: Total,
        /// Whether a store ran over, so that a sum is too small.
        overflow: bool,
        /// Whether the rate changed within a month.
        rate_changed: bool,
    }

    /// The gross sum of agency turnover, of delivery notes or of training, in cents.
    #[derive(PartialEq, Eq, Hash)]
    SideSum from insika::SideSum {
        /// The turnover.
        turnover: Total,
        /// How many bookings it comes from.
        count: i64,
        /// Whether a store ran over, so that the sum is too small.
        overflow: bool,
    }
}
