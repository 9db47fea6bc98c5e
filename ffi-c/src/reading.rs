//! What a journal of either standard holds, a page at a time, and its sums.

use tillseal_core::insika::Sequence;
use tillseal_host::journal::*;

use crate::prelude::*;

/// Only transactions.
pub const TILLSEAL_INSIKA_TRANSACTIONS: c_int = 1;
/// Only reports.
pub const TILLSEAL_INSIKA_REPORTS: c_int = 2;

choices! { Sequence { Transactions: TILLSEAL_INSIKA_TRANSACTIONS, Reports: TILLSEAL_INSIKA_REPORTS } }

/// Which entries to read: those that meet every condition that is set. NULL in its place gives all.
#[repr(C)]
pub struct tillseal_selection {
    /// Set by TILLSEAL_INIT.
    pub struct_size: usize,
    /// The first day, month or year: "2026-12-25", "2026-12" or "2026".
    pub from: *const c_char,
    /// The last. For one day or month, set both to it.
    pub until: *const c_char,
    /// RKSV: begin with the receipt that has this number.
    pub from_receipt_id: *const c_char,
    /// RKSV: end with the receipt that has this number.
    pub until_receipt_id: *const c_char,
    /// The first position. The journal's first entry has position 1.
    pub from_position: tillseal_int64,
    /// The last position.
    pub until_position: tillseal_int64,
    /// For a page: where to go on, which is `next` of the page before.
    pub next: tillseal_int64,
    /// For a page: the most entries, up to 10,000. The default is 1000.
    pub limit: c_uint,
    /// For a page: whether to begin with the newest entry, and go back.
    pub newest_first: c_int,
    /// INSIKA: TILLSEAL_INSIKA_TRANSACTIONS or TILLSEAL_INSIKA_REPORTS. The default is both.
    pub sequence: c_int,
    /// INSIKA: the lowest number. It is that of a transaction, unless only reports are selected.
    pub from_number: c_uint,
    /// INSIKA: the highest number.
    pub until_number: c_uint,
}

growable_after!(tillseal_selection.until_number);

/// What a selection says to the journal of each standard.
unsafe fn read(
    selection: *const tillseal_selection,
    is_rksv: bool,
) -> Result<(Selection, TimSelection, Paging)> {
    let selection = args::options(selection, "selection")?;
    let position = |number| args::narrow(number, "selection.position").map(args::given);
    let (from_position, until_position) =
        (position(selection.from_position)?, position(selection.until_position)?);
    let days = Days::between(text!(selection.from), text!(selection.until))?;
    let (from_number, until_number) =
        (text!(selection.from_receipt_id), text!(selection.until_receipt_id));
    let rksv = Selection { days, from_position, until_position, from_number, until_number };
    let sequence = args::given(selection.sequence)
        .map(|it| args::choice(it, "selection.sequence"))
        .transpose()?;
    let (from_number, until_number) =
        (args::given(selection.from_number), args::given(selection.until_number));
    let has_foreign = match is_rksv {
        true => sequence.is_some() || from_number.or(until_number).is_some(),
        false => rksv.from_number.is_some() || rksv.until_number.is_some(),
    };
    if has_foreign {
        return Err(misuse("selection sets a member of the other standard."));
    }
    let tim =
        TimSelection { days, from_position, until_position, sequence, from_number, until_number };
    let (limit, newest_first) = (args::given(selection.limit), selection.newest_first != 0);
    Ok((rksv, tim, Paging { limit, newest_first, next: position(selection.next)? }))
}

/// A receipt, with what the journal knows about it.
#[repr(C)]
pub struct tillseal_rksv_entry {
    /// Its place in the journal, from 1.
    pub position: tillseal_int64,
    /// Belegnummer.
    pub receipt_id: *const c_char,
    /// In Vienna.
    pub time: *const c_char,
    /// Gross cents, indexed by the TILLSEAL_RKSV_RATE_ constants.
    pub amounts: [tillseal_int64; 5],
    /// The serial of the device that signed it, or that was down.
    pub device: *const c_char,
    /// The request id of its order, or NULL.
    pub request_id: *const c_char,
    /// The till's own record of the sale in JSON, or NULL.
    pub record: *const c_char,
    /// The receipt as an export has it.
    pub jws: *const c_char,
    /// The text of its QR code. NULL only for an imported receipt with a malformed signature.
    pub qr: *const c_char,
    /// A TILLSEAL_RKSV_KIND_ constant.
    pub kind: c_int,
    /// Whether no device signed it.
    pub outage: c_int,
    /// The duties that it meets, as TILLSEAL_RKSV_PURPOSE_ bits.
    pub purposes: c_int,
    /// Whether it has the time of the receipt before, because the clock was wrong.
    pub time_held: c_int,
}

/// A part of a selection of receipts.
#[repr(C)]
pub struct tillseal_rksv_page {
    /// In the order in which they were signed, or in its reverse.
    pub entries: *const *const tillseal_rksv_entry,
    /// How many those are.
    pub entry_count: usize,
    /// How many imported receipts were passed over, because their values cannot be read.
    pub unreadable: tillseal_int64,
    /// Where the selection goes on. 0 after its last entry.
    pub next: tillseal_int64,
}

/// Receipts of one kind, added up.
#[repr(C)]
pub struct tillseal_rksv_sum {
    /// How many receipts.
    pub count: tillseal_int64,
    /// Gross cents, indexed by the TILLSEAL_RKSV_RATE_ constants.
    pub cents: [tillseal_wide; 5],
    /// The sum of those five.
    pub total_cents: tillseal_wide,
}

/// The sums of a selection of receipts, as a day's closing prints them.
#[repr(C)]
pub struct tillseal_rksv_totals {
    /// Receipts of every kind.
    pub receipts: tillseal_int64,
    /// Sales and cancellations together. The turnover counter has moved by this total.
    pub turnover: *const tillseal_rksv_sum,
    /// Sales and payouts.
    pub sales: *const tillseal_rksv_sum,
    /// Cancellations, with the sign that they were booked with.
    pub cancellations: *const tillseal_rksv_sum,
    /// Training receipts, which are no turnover.
    pub training: *const tillseal_rksv_sum,
    /// Null receipts, of any purpose.
    pub null_receipts: tillseal_int64,
    /// Receipts that no device signed. Each also counts under its kind.
    pub outage_receipts: tillseal_int64,
    /// Imported receipts whose values cannot be read. No sum has them.
    pub unreadable: tillseal_int64,
    /// The number of the first receipt, or NULL.
    pub first_receipt_id: *const c_char,
    /// The number of the last receipt, or NULL.
    pub last_receipt_id: *const c_char,
}

/// A transaction or a report, with what the journal knows about it.
#[repr(C)]
pub struct tillseal_insika_entry {
    /// Its place in the journal, from 1.
    pub position: tillseal_int64,
    /// What was signed.
    pub record: *const tillseal_insika_record,
    /// The request id of its order, or NULL.
    pub request_id: *const c_char,
}

/// A part of a selection of records.
#[repr(C)]
pub struct tillseal_insika_page {
    /// In the order in which they were signed, or in its reverse.
    pub entries: *const *const tillseal_insika_entry,
    /// How many those are.
    pub entry_count: usize,
    /// Always 0.
    pub unreadable: tillseal_int64,
    /// Where the selection goes on. 0 after its last entry.
    pub next: tillseal_int64,
}

/// Bookings of one kind, added up.
#[repr(C)]
pub struct tillseal_insika_sum {
    /// How many bookings.
    pub count: tillseal_int64,
    /// Their gross cents.
    pub total_cents: tillseal_wide,
}

/// The turnover in one VAT class at one rate.
#[repr(C)]
pub struct tillseal_insika_rate_sum {
    /// A TILLSEAL_INSIKA_VAT_ constant.
    pub vat_class: c_int,
    /// In hundredths of a percent.
    pub rate: c_uint,
    /// Gross cents, after returns and discounts.
    pub cents: tillseal_wide,
    /// Those returns and discounts, as a positive number.
    pub negative_cents: tillseal_wide,
    /// The VAT in `cents`.
    pub vat_cents: tillseal_wide,
}

/// The sums of a selection of records. A net booking counts with its VAT in whole cents.
#[repr(C)]
pub struct tillseal_insika_totals {
    /// Transactions of every kind.
    pub transactions: tillseal_int64,
    /// Signed reports.
    pub reports: tillseal_int64,
    /// All bookings but training and delivery notes.
    pub turnover: *const tillseal_insika_sum,
    /// That turnover for each class and rate that was booked.
    pub rates: *const *const tillseal_insika_rate_sum,
    /// How many those are.
    pub rate_count: usize,
    /// The part of the turnover that was made for third parties.
    pub third_party: *const tillseal_insika_sum,
    /// Delivery notes, which are no turnover.
    pub delivery_notes: *const tillseal_insika_sum,
    /// Training, which is no turnover.
    pub training: *const tillseal_insika_sum,
    /// The number of the first transaction, or 0.
    pub first_number: c_uint,
    /// The number of the last transaction, or 0.
    pub last_number: c_uint,
    /// How many transactions just before one of these were lost in a gap. No sum has them.
    pub missing: tillseal_int64,
}

mirror! {
    ReceiptEntry => tillseal_rksv_entry {
        position, receipt_id, time, amounts, device, request_id, record, jws, qr, kind, outage, purposes, time_held
    }
    Page<ReceiptEntry> => tillseal_rksv_page { entries / entry_count, unreadable, next }
    Sum => tillseal_rksv_sum { count, cents, total_cents }
    Totals => tillseal_rksv_totals {
        receipts, turnover, sales, cancellations, training, null_receipts, outage_receipts, unreadable,
        first_receipt_id = first_number, last_receipt_id = last_number
    }
    TimEntry => tillseal_insika_entry { position, record, request_id }
    Page<TimEntry> => tillseal_insika_page { entries / entry_count, unreadable, next }
    TimSum => tillseal_insika_sum { count, total_cents }
    TimRateSum => tillseal_insika_rate_sum { vat_class = class, rate, cents, negative_cents, vat_cents }
    TimTotals => tillseal_insika_totals {
        transactions, reports, turnover, rates / rate_count, third_party, delivery_notes, training,
        first_number, last_number, missing
    }
}

/// [host] A page of the selected receipts. It needs no device and no AES key, and sales go on meanwhile.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tillseal_rksv_journal_entries(
    journal: *mut tillseal_rksv_journal,
    selection: *const tillseal_selection,
    page: *mut *mut tillseal_rksv_page,
) -> c_int {
    give(page, || {
        let (selection, _, paging) = read(selection, true)?;
        with(journal, |it| Ok(it.entries(&selection, &paging)?))
    })
}

/// [host] The sums of the selected receipts.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tillseal_rksv_journal_totals(
    journal: *mut tillseal_rksv_journal,
    selection: *const tillseal_selection,
    totals: *mut *mut tillseal_rksv_totals,
) -> c_int {
    give(totals, || with(journal, |it| Ok(it.totals(&read(selection, true)?.0)?)))
}

/// [host] A page of the selected records. It needs no card.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tillseal_insika_journal_entries(
    journal: *mut tillseal_insika_journal,
    selection: *const tillseal_selection,
    page: *mut *mut tillseal_insika_page,
) -> c_int {
    give(page, || {
        let (_, selection, paging) = read(selection, false)?;
        with(journal, |it| Ok(it.entries(&selection, &paging)?))
    })
}

/// [host] The sums of the selected records.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tillseal_insika_journal_totals(
    journal: *mut tillseal_insika_journal,
    selection: *const tillseal_selection,
    totals: *mut *mut tillseal_insika_totals,
) -> c_int {
    give(totals, || with(journal, |it| Ok(it.totals(&read(selection, false)?.1)?)))
}
