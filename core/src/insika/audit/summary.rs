//! What the records of an audit add up to, and each of them as a row.

use std::collections::BTreeMap;
use std::sync::Arc;

use serde::Serialize;

use crate::crypto::Certificate;
use crate::insika::totals::{SideTotal, Totals};
use crate::insika::{Content, Moment, Month, Record, TimId, Transaction};
use crate::report::{Part, SignatureStatus};

/// One record, as far as it could be read.
#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(not(feature = "exhaustive"), non_exhaustive)]
pub struct Row {
    /// Its position in the input, from 1. Transactions and reports are counted together.
    pub position: u64,
    /// Which of the summary's parts it is in, counted from 0.
    pub part: usize,
    /// The path of its file or archive member; empty if that was not known yet.
    pub file: Arc<str>,
    /// None if it is unreadable.
    pub record: Option<Record>,
    /// What became of its signature.
    pub signature: SignatureStatus,
    /// Its number came earlier, so the totals leave this one out.
    pub duplicate: bool,
    /// The codes of the errors and warnings that showed at this record. Gaps are in the report alone,
    /// since a later record may fill them.
    pub findings: Vec<&'static str>,
}

/// How many records there are of each kind, and what became of their signatures.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize)]
#[cfg_attr(not(feature = "exhaustive"), non_exhaustive)]
pub struct Counts {
    /// Bookings that count as turnover.
    pub bookings: u64,
    /// Delivery notes.
    pub delivery_notes: u64,
    /// Training bookings.
    pub training: u64,
    /// TR Data, TR Tax Payer and TR Time Stamp.
    pub data: u64,
    /// Signed reports, activation and deactivation among them.
    pub reports: u64,
    /// Records that could not be read.
    pub unreadable: u64,
    /// Records whose number came before. They are in no other count.
    pub duplicate: u64,
    /// Signatures that fit their key.
    pub good_signatures: u64,
    /// Signatures that do not.
    pub bad_signatures: u64,
    /// Signatures that could not be checked.
    pub unchecked_signatures: u64,
}

/// The bookings of one calendar month, in gross cents.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(not(feature = "exhaustive"), non_exhaustive)]
pub struct MonthSum {
    /// The year.
    pub year: i16,
    /// The month, from 1.
    pub month: i8,
    /// Bookings of every kind.
    pub receipts: u64,
    /// The turnover, in the order of `VatClass::ALL`.
    pub cents: [i128; 6],
    /// The part of the turnover that was made for third parties.
    pub third_party_cents: i128,
    /// Delivery notes, which are not turnover.
    pub delivery_note_cents: i128,
    /// Training, which is not turnover.
    pub training_cents: i128,
}

/// The transactions that are missing between two reports.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(not(feature = "exhaustive"), non_exhaustive)]
pub struct Gap {
    /// The position of the record before which the first belongs.
    pub position: u64,
    /// The number of the first.
    pub first: u64,
    /// The number of the last.
    pub last: u64,
    /// How many are missing. Some between the first and the last may be present.
    pub transactions: u64,
    /// Their gross turnover, where the reports show it.
    pub cents: Option<i128>,
}

/// A card whose records were read.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(not(feature = "exhaustive"), non_exhaustive)]
pub struct CardUse {
    /// Its name. None if there is only TR Data.
    pub tim: Option<TimId>,
    /// Its version by the export's `timParams`, which are not signed.
    pub version: Option<String>,
    /// The lowest and the highest number of its transactions.
    pub transactions: Option<[u64; 2]>,
    /// The lowest and the highest number of its reports.
    pub reports: Option<[u64; 2]>,
    /// How many reports were compared with the bookings before them, and agree.
    pub reports_confirmed: u64,
    /// The gross turnover of its whole life, by its last report.
    pub reported_cents: Option<i128>,
    /// How many transactions precede the first of its reports that is present.
    pub before_first_report: u64,
    /// How many transactions follow its last report.
    pub after_last_report: u64,
    /// Whether a report says that it is deactivated.
    pub deactivated: bool,
}

impl CardUse {
    pub(super) fn new(tim: Option<TimId>, version: Option<String>) -> Self {
        Self {
            tim,
            version,
            transactions: None,
            reports: None,
            reports_confirmed: 0,
            reported_cents: None,
            before_first_report: 0,
            after_last_report: 0,
            deactivated: false,
        }
    }
}

/// A certificate with which signatures were checked.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct KeyUse {
    /// Its common name.
    pub name: String,
    /// Its SHA-256, in hexadecimal.
    pub fingerprint: String,
    /// Its holder.
    pub subject: String,
    /// Its issuer.
    pub issuer: String,
    /// Whether the user vouches for it or for its issuer.
    pub vouched: bool,
    /// How many signatures were checked with it.
    pub receipts: u64,
    /// The certificate.
    #[serde(skip)]
    pub certificate: Certificate,
}

/// What the records of an audit add up to. It counts faulty records as they stand.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Summary {
    /// The files, in order.
    pub parts: Vec<Part>,
    /// Whether the input is a single message rather than an export.
    pub is_message: bool,
    /// The cards, in the order in which they appear.
    pub cards: Vec<CardUse>,
    /// The earliest time on a record.
    pub first_time: Option<Moment>,
    /// The latest time on a record.
    pub last_time: Option<Moment>,
    /// The record with which the input ends, such as `report 3`, and its time.
    pub last_receipt: Option<(String, Option<Moment>)>,
    /// Records by kind and by signature.
    pub counts: Counts,
    /// Each month that has a booking, in order.
    pub months: Vec<MonthSum>,
    /// The missing transactions.
    pub gaps: Vec<Gap>,
    /// The certificates that were used, to compare with what the issuer has published.
    pub keys: Vec<KeyUse>,
}

/// A summary in the making. Net amounts are summed as the card does it, and rounded at the end.
#[derive(Default)]
pub(super) struct Tally {
    pub summary: Summary,
    months: BTreeMap<Month, (u64, Totals)>,
}

impl Tally {
    pub(super) fn add(&mut self, row: &Row) {
        let Summary { counts, first_time, last_time, last_receipt, .. } = &mut self.summary;
        if row.duplicate {
            counts.duplicate += 1;
            return;
        }
        *match row.signature {
            SignatureStatus::Good => &mut counts.good_signatures,
            SignatureStatus::Bad => &mut counts.bad_signatures,
            _ => &mut counts.unchecked_signatures,
        } += 1;
        let Some(record) = &row.record else {
            counts.unreadable += 1;
            return;
        };
        *match record.content() {
            Content::Transaction(Transaction::Booking(booking), _) => {
                let (bookings, totals) =
                    self.months.entry(booking.time.date().month()).or_default();
                *bookings += 1;
                totals.book(booking);
                match (booking.training, booking.delivery_note) {
                    (true, _) => &mut counts.training,
                    (false, true) => &mut counts.delivery_notes,
                    (false, false) => &mut counts.bookings,
                }
            }
            Content::Transaction(..) => &mut counts.data,
            Content::Report(..) => &mut counts.reports,
        } += 1;
        *first_time = first_time.iter().copied().chain(record.time()).min();
        *last_time = record.time().max(*last_time);
        *last_receipt = Some((super::label(record), record.time()));
    }

    pub(super) fn finish(self) -> Summary {
        let side = |total: Option<SideTotal>| total.unwrap_or_default().turnover.cents();
        let months = self.months.into_iter().map(|(month, (receipts, totals))| MonthSum {
            year: month.first_day().year(),
            month: month.first_day().month(),
            receipts,
            cents: totals.classes.map(|class| class.unwrap_or_default().turnover.cents()),
            third_party_cents: side(totals.third_party),
            delivery_note_cents: side(totals.delivery_notes),
            training_cents: side(totals.training),
        });
        Summary { months: months.collect(), ..self.summary }
    }
}
