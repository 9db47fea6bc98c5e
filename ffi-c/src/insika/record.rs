//! What a TIM has signed.

use std::ffi::{c_char, c_int, c_uchar, c_uint};

use tillseal_core::crypto::Certificate;
use tillseal_core::insika::{ClassSum, Content, Record, Transaction, Turnover};

use super::order::CLASSES;
use crate::boundary::{Arena, Result, args, guard, produce};
use crate::values::{tillseal_bytes, tillseal_wide};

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
        let given = args::reference(stored, "stored")?;
        let read = if given.is_report != 0 { Record::report } else { Record::transaction };
        let record =
            read(given.request.read("stored.request")?, given.response.read("stored.response")?)?;
        let profile = args::optional_text(given.profile, "stored.profile")?.map(Into::into);
        Ok(match given.items.optional("stored.items")? {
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
    fn sold(sold: &Turnover, _: &mut Arena) -> Self {
        let wide = |cents: i64| i128::from(cents).into();
        Self {
            vat_class: args::constant(CLASSES, sold.class),
            rate: sold.rate.into(),
            turnover: wide(sold.turnover),
            negative: wide(sold.negative),
            vat: wide(sold.vat),
            third_party: wide(sold.third_party),
            overflow: 0,
            rate_changed: 0,
        }
    }

    fn summed(sum: &ClassSum, _: &mut Arena) -> Self {
        Self {
            vat_class: args::constant(CLASSES, sum.class),
            rate: sum.rate.into(),
            turnover: sum.turnover.into(),
            negative: sum.negative.into(),
            vat: tillseal_wide::default(),
            third_party: tillseal_wide::default(),
            overflow: sum.overflow.into(),
            rate_changed: sum.rate_changed.into(),
        }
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

impl tillseal_insika_record {
    pub(super) fn new(record: &Record, arena: &mut Arena) -> Self {
        let (turnovers, turnover_count) = match record.content() {
            Content::Transaction(Transaction::Booking(booking), _) => (
                arena.list(&booking.turnovers, tillseal_insika_turnover::sold),
                booking.turnovers.len(),
            ),
            Content::Report(.., report) => (
                arena.list(&report.classes, tillseal_insika_turnover::summed),
                report.classes.len(),
            ),
            _ => (std::ptr::null(), 0),
        };
        Self {
            stored: tillseal_insika_stored_record {
                is_report: record.is_report().into(),
                request: arena.bytes(record.request()),
                response: arena.bytes(record.response()),
                items: arena.optional_bytes(record.items()),
                profile: arena.optional_text(record.profile()),
            },
            sequence: record.sequence(),
            tim: arena.optional_text(record.tim().map(ToString::to_string)),
            time: arena.optional_text(record.time().map(|time| time.to_string())),
            item_hash: arena.optional_bytes(record.item_hash()),
            signature: arena.bytes(record.signature()),
            signed_bytes: arena.bytes(record.signed_bytes()),
            turnovers,
            turnover_count,
            repeated: 0,
            recovered: std::ptr::null(),
        }
    }
}

/// Reads a stored record. The signature is not checked.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tillseal_insika_record_decode(
    stored: *const tillseal_insika_stored_record,
    record: *mut *mut tillseal_insika_record,
) -> c_int {
    produce(record, |arena| {
        Ok(tillseal_insika_record::new(&tillseal_insika_stored_record::read(stored)?, arena))
    })
}

/// Whether the key in a DER certificate signed the record, and any items have the signed hash.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tillseal_insika_record_is_signed_by(
    stored: *const tillseal_insika_stored_record,
    certificate: *const c_uchar,
    certificate_size: usize,
    is_signed: *mut c_int,
) -> c_int {
    guard(|| {
        args::clear(is_signed, 0)?;
        let certificate =
            Certificate::from_der(args::bytes(certificate, certificate_size, "certificate")?)?;
        *is_signed = tillseal_insika_stored_record::read(stored)?.is_signed_by(&certificate).into();
        Ok(())
    })
}
