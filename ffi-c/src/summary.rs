//! What the receipts of an audit add up to.

use tillseal_bridge::report::*;

use crate::prelude::*;

/// Numbers or positions in a row. It will not grow.
#[repr(C)]
pub struct tillseal_span {
    /// The first of them.
    pub first: tillseal_int64,
    /// The last of them.
    pub last: tillseal_int64,
}

/// A file or a member of an archive that held receipts.
#[repr(C)]
pub struct tillseal_part {
    /// Its name.
    pub name: *const c_char,
    /// The position of its first receipt.
    pub first: tillseal_int64,
    /// How many receipts it holds.
    pub receipts: tillseal_int64,
}

/// The receipt with which an input ends.
#[repr(C)]
pub struct tillseal_last_receipt {
    /// Its own number. Under INSIKA that is "transaction 17" or "report 3".
    pub id: *const c_char,
    /// The time on it, or NULL.
    pub time: *const c_char,
}

/// How many receipts there are of each kind, and what became of their signatures.
#[repr(C)]
pub struct tillseal_counts {
    /// RKSV: sales and payouts.
    pub standard: tillseal_int64,
    /// RKSV: cancellations.
    pub cancellation: tillseal_int64,
    /// RKSV: null receipts, the start receipt among them.
    pub null_receipts: tillseal_int64,
    /// RKSV: receipts made during an outage.
    pub outage_receipts: tillseal_int64,
    /// INSIKA: bookings that count as turnover.
    pub bookings: tillseal_int64,
    /// INSIKA: delivery notes.
    pub delivery_notes: tillseal_int64,
    /// INSIKA: TR Data, TR Tax Payer and TR Time Stamp.
    pub data: tillseal_int64,
    /// INSIKA: signed reports.
    pub reports: tillseal_int64,
    /// Training receipts.
    pub training: tillseal_int64,
    /// Entries that could not be read.
    pub unreadable: tillseal_int64,
    /// Receipts that came before already. They are in no other count.
    pub duplicate: tillseal_int64,
    /// Signatures that fit their key.
    pub good_signatures: tillseal_int64,
    /// Signatures that do not.
    pub bad_signatures: tillseal_int64,
    /// Signatures that could not be checked.
    pub unchecked_signatures: tillseal_int64,
}

/// The turnover of one calendar month, with cancellations and without training.
#[repr(C)]
pub struct tillseal_month_sum {
    /// Such as "2026-12".
    pub month: *const c_char,
    /// Receipts of every kind.
    pub receipts: tillseal_int64,
    /// Gross cents, indexed by the TILLSEAL_RKSV_RATE_ constants, or by INSIKA's class minus 1.
    pub cents: *const tillseal_wide,
    /// How many those are: 5 or 6.
    pub rate_count: usize,
    /// INSIKA: the part of the turnover that was made for third parties.
    pub third_party_cents: tillseal_wide,
    /// INSIKA: delivery notes, which are not turnover.
    pub delivery_note_cents: tillseal_wide,
    /// INSIKA: training, which is not turnover.
    pub training_cents: tillseal_wide,
}

/// A key with which signatures were checked, to compare with what is registered.
#[repr(C)]
pub struct tillseal_key_use {
    /// The serial or key id on its receipts, or the name of its TIM.
    pub name: *const c_char,
    /// SHA-256 of its certificate, or of a bare key, in hexadecimal.
    pub fingerprint: *const c_char,
    /// The subject of its certificate, or NULL.
    pub subject: *const c_char,
    /// RKSV: the common name and the organisation in that, or NULL.
    pub holder: *const c_char,
    /// RKSV: where it comes from: "user", "export", "issuer", "root", "unvouched" or "recovered".
    pub basis: *const c_char,
    /// RKSV: the provider of the built-in root to which it leads, or NULL.
    pub provider: *const c_char,
    /// INSIKA: the issuer of its certificate.
    pub issuer: *const c_char,
    /// How many signatures were checked with it.
    pub receipts: tillseal_int64,
    /// Whether it counts as proof.
    pub vouched: c_int,
}

/// Unsigned RKSV receipts in a row.
#[repr(C)]
pub struct tillseal_outage {
    /// The position of the first. 1 if the outage began before this input.
    pub first: tillseal_int64,
    /// How many there are.
    pub receipts: tillseal_int64,
    /// Their turnover.
    pub cents: tillseal_wide,
    /// The time of the first, or NULL.
    pub from: *const c_char,
    /// The time of the next signed receipt, or else of the last unsigned one, or NULL.
    pub until: *const c_char,
    /// Whether a signed receipt follows.
    pub ended: c_int,
}

/// The INSIKA transactions that are missing between two reports.
#[repr(C)]
pub struct tillseal_gap {
    /// The position of the record before which the first belongs.
    pub position: tillseal_int64,
    /// The number of the first.
    pub first: tillseal_int64,
    /// The number of the last.
    pub last: tillseal_int64,
    /// How many are missing. Some between the first and the last may be present.
    pub transactions: tillseal_int64,
    /// Their gross turnover, or NULL if the reports do not show it.
    pub cents: *const tillseal_wide,
}

/// A TIM whose records were read.
#[repr(C)]
pub struct tillseal_card_use {
    /// Such as "DE123456789-1". NULL if the input has only TR Data.
    pub tim: *const c_char,
    /// Its version by the export's timParams, which are not signed, or NULL.
    pub version: *const c_char,
    /// The lowest and the highest number of its transactions, or NULL.
    pub transactions: *const tillseal_span,
    /// The same for its reports.
    pub reports: *const tillseal_span,
    /// How many reports were compared with the bookings before them, and agree.
    pub reports_confirmed: tillseal_int64,
    /// The gross turnover of its whole life by its last report, or NULL.
    pub reported_cents: *const tillseal_wide,
    /// How many transactions precede the first of its reports that is present.
    pub before_first_report: tillseal_int64,
    /// How many transactions follow its last report.
    pub after_last_report: tillseal_int64,
    /// Whether a report says that it is deactivated.
    pub deactivated: c_int,
}

/// What the receipts of an audit add up to. It counts faulty receipts as they stand. What is not known,
/// or belongs to the other standard, is NULL or 0. Each `_count` is the length of the array before it.
#[repr(C)]
#[expect(missing_docs)]
pub struct tillseal_summary {
    /// The TILLSEAL_RULES_ constant that decided the verdict.
    pub rules: c_int,
    /// The files that held receipts, in the order of the chain.
    pub parts: *const *const tillseal_part,
    pub part_count: usize,
    /// The earliest time on a receipt.
    pub first_time: *const c_char,
    /// The latest time on a receipt.
    pub last_time: *const c_char,
    /// The receipt with which the input ends.
    pub last_receipt: *const tillseal_last_receipt,
    /// Receipts by kind and by signature. It is never NULL.
    pub counts: *const tillseal_counts,
    /// Each month that has a receipt, in order.
    pub months: *const *const tillseal_month_sum,
    pub month_count: usize,
    /// The keys that were used.
    pub keys: *const *const tillseal_key_use,
    pub key_count: usize,
    /// RKSV: the first 20 register ids. A sound export has one.
    pub registers: *const *const c_char,
    pub register_count: usize,
    /// RKSV: how many receipts the saved state covered, from which this audit went on.
    pub earlier_receipts: tillseal_int64,
    /// RKSV: whether the first receipt is the start receipt, by the name that the JSON has.
    pub start: *const c_char,
    /// RKSV: the first 1,000 outages.
    pub outages: *const *const tillseal_outage,
    pub outage_count: usize,
    /// RKSV: how many outages there are in all.
    pub all_outages: tillseal_int64,
    /// RKSV: the AES key's check value, to compare with what is registered.
    pub aes_key_checksum: *const c_char,
    /// RKSV: how many different printed receipts were looked for.
    pub printed: tillseal_int64,
    /// RKSV: how many of them are in the export.
    pub printed_found: tillseal_int64,
    /// INSIKA: whether the input is a single message rather than an export.
    pub is_message: c_int,
    /// INSIKA: the cards, in the order in which they appear.
    pub cards: *const *const tillseal_card_use,
    pub card_count: usize,
    /// INSIKA: the missing transactions.
    pub gaps: *const *const tillseal_gap,
    pub gap_count: usize,
}

mirror! {
    Span => tillseal_span { first, last }
    Part => tillseal_part { name, first, receipts }
    LastReceipt => tillseal_last_receipt { id, time }
    Counts => tillseal_counts {
        standard, cancellation, null_receipts = null, outage_receipts = unsigned, bookings, delivery_notes,
        data, reports, training, unreadable, duplicate, good_signatures, bad_signatures, unchecked_signatures
    }
    MonthSum => tillseal_month_sum {
        month, receipts, cents / rate_count, third_party_cents, delivery_note_cents, training_cents
    }
    KeyUse => tillseal_key_use { name, fingerprint, subject, holder, basis, provider, issuer, receipts, vouched }
    Outage => tillseal_outage { first, receipts, cents, from, until, ended }
    Gap => tillseal_gap { position, first, last, transactions, cents }
    CardUse => tillseal_card_use {
        tim, version, transactions, reports, reports_confirmed, reported_cents, before_first_report,
        after_last_report, deactivated
    }
    Summary => tillseal_summary {
        rules, parts / part_count, first_time, last_time, last_receipt, counts, months / month_count,
        keys / key_count, registers / register_count, earlier_receipts, start, outages / outage_count,
        all_outages = outage_count, aes_key_checksum, printed, printed_found, is_message,
        cards / card_count, gaps / gap_count
    }
}
