//! What a TIM has signed.

use tillseal_core::crypto::Certificate;
use tillseal_core::insika::{ClassSum, Content, Record, Transaction, Turnover};

use crate::prelude::*;

/// All that a till must store of a record. It will not grow.
#[repr(C)]
pub struct tillseal_insika_stored_record {
    /// Whether it is a report, an activation or a deactivation. Those are numbered apart.
    pub is_report: c_int,
    /// The data field of the command.
    pub request: tillseal_bytes,
    /// The data field of the response.
    pub response: tillseal_bytes,
    /// The bytes that were hashed, if any.
    pub items: tillseal_bytes,
    /// The name of their profile, or NULL.
    pub profile: *const c_char,
}

impl tillseal_insika_stored_record {
    pub(super) unsafe fn read(stored: *const Self) -> Result<Record> {
        let stored = args::reference(stored, "stored")?;
        let read = if stored.is_report != 0 { Record::report } else { Record::transaction };
        let record =
            read(stored.request.read("stored.request")?, stored.response.read("stored.response")?)?;
        let profile = text!(stored.profile);
        Ok(match stored.items.optional("stored.items")? {
            Some(items) => record.with_items(items.into(), profile),
            None => record,
        })
    }
}

/// The cents of one VAT class.
#[repr(C)]
pub struct tillseal_insika_turnover {
    /// A TILLSEAL_INSIKA_VAT_ constant.
    pub vat_class: c_int,
    /// In hundredths of a percent.
    pub rate: c_uint,
    /// The sum of all prices.
    pub turnover: tillseal_wide,
    /// The sum of the negative prices, as a positive number.
    pub negative: tillseal_wide,
    /// In a booking: the VAT.
    pub vat: tillseal_wide,
    /// In a booking: the part that was made for a third party.
    pub third_party: tillseal_wide,
    /// In a report: whether a store ran over, so that a sum is too small.
    pub overflow: c_int,
    /// In a report: whether the rate changed within a month.
    pub rate_changed: c_int,
}

impl tillseal_insika_turnover {
    fn sold(sold: &Turnover, arena: &mut Arena) -> Self {
        let Turnover { class, rate, turnover, negative, vat, third_party } = *sold;
        let [turnover, negative, vat, third_party] =
            [turnover, negative, vat, third_party].map(|it| arena.put(&it));
        let (vat_class, rate) = (arena.put(&class), rate.into());
        Self { vat_class, rate, turnover, negative, vat, third_party, overflow: 0, rate_changed: 0 }
    }

    fn summed(sum: &ClassSum, arena: &mut Arena) -> Self {
        let ClassSum { class, rate, turnover, negative, overflow, rate_changed } = *sum;
        let [turnover, negative, vat, third_party] = [turnover, negative, 0, 0].map(Into::into);
        let [overflow, rate_changed] = [overflow, rate_changed].map(Into::into);
        let (vat_class, rate) = (arena.put(&class), rate.into());
        Self { vat_class, rate, turnover, negative, vat, third_party, overflow, rate_changed }
    }
}

/// A signed transaction or report. The layout "insika.objects" reads all that is in its two data fields.
#[repr(C)]
pub struct tillseal_insika_record {
    /// What to store.
    pub stored: tillseal_insika_stored_record,
    /// Its number.
    pub sequence: c_uint,
    /// The card, such as "DE123456789-1". NULL for TR Data.
    pub tim: *const c_char,
    /// The till's time, or NULL if it has none.
    pub time: *const c_char,
    /// The signed hash of the items, if any.
    pub item_hash: tillseal_bytes,
    /// r and s.
    pub signature: tillseal_bytes,
    /// What the card hashed and signed.
    pub signed_bytes: tillseal_bytes,
    /// Those of a booking, or a report's over the card's whole life.
    pub turnovers: *const *const tillseal_insika_turnover,
    /// How many those are.
    pub turnover_count: usize,
    /// From a journal: whether it was made for an earlier order with the same request id.
    pub repeated: c_int,
    /// From a journal: the record of an interrupted order that had to be fetched first, or NULL.
    pub recovered: *const tillseal_insika_record,
}

impl ToC<*const tillseal_insika_record> for Record {
    fn to_c(&self, arena: &mut Arena) -> *const tillseal_insika_record {
        let record: tillseal_insika_record = arena.put(self);
        arena.one(record)
    }
}

impl ToC<tillseal_insika_record> for Record {
    fn to_c(&self, arena: &mut Arena) -> tillseal_insika_record {
        let (turnovers, turnover_count) = match self.content() {
            Content::Transaction(Transaction::Booking(booking), _) => (
                arena.list(&booking.turnovers, tillseal_insika_turnover::sold),
                booking.turnovers.len(),
            ),
            Content::Report(.., report) => (
                arena.list(&report.classes, tillseal_insika_turnover::summed),
                report.classes.len(),
            ),
            Content::Transaction(..) => (ptr::null(), 0),
        };
        tillseal_insika_record {
            stored: tillseal_insika_stored_record {
                is_report: self.is_report().into(),
                request: arena.bytes(self.request()),
                response: arena.bytes(self.response()),
                items: arena.optional_bytes(self.items()),
                profile: arena.optional_text(self.profile()),
            },
            sequence: self.sequence(),
            tim: arena.optional_text(self.tim().map(ToString::to_string)),
            time: arena.put(&self.time()),
            item_hash: arena.optional_bytes(self.item_hash()),
            signature: arena.bytes(self.signature()),
            signed_bytes: arena.bytes(self.signed_bytes()),
            turnovers,
            turnover_count,
            repeated: 0,
            recovered: ptr::null(),
        }
    }
}

/// Reads a stored record. The signature is not checked.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tillseal_insika_record_decode(
    stored: *const tillseal_insika_stored_record,
    record: *mut *mut tillseal_insika_record,
) -> c_int {
    give(record, || tillseal_insika_stored_record::read(stored))
}

/// Whether the key in a DER certificate signed the record, and any items have the signed hash.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tillseal_insika_record_is_signed_by(
    stored: *const tillseal_insika_stored_record,
    certificate: *const c_uchar,
    certificate_size: usize,
    is_signed: *mut c_int,
) -> c_int {
    tell(is_signed, || {
        let der = args::bytes(certificate, certificate_size, "certificate")?;
        let certificate = Certificate::from_der(der)?;
        Ok(tillseal_insika_stored_record::read(stored)?.is_signed_by(&certificate).into())
    })
}
