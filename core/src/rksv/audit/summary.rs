//! What the receipts of an audit add up to, and each of them as a row.

use std::collections::BTreeMap;
use std::sync::Arc;

use serde::Serialize;

use super::Rules;
pub use super::keyring::KeyUse;
use crate::report::{Part, SignatureStatus, StartCheck, overwrite};
use crate::rksv::scan::{PartialFields, Scan};
use crate::rksv::{Amounts, ChainValue, LocalTime, ReceiptKind};

const REGISTER_LIMIT: usize = 20;
const OUTAGE_LIMIT: usize = 1000;

/// One receipt, as far as it could be read.
#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(not(feature = "exhaustive"), non_exhaustive)]
pub struct Row {
    /// Its position in the input, from 1.
    pub position: u64,
    /// Which file it is in, counted from 0.
    pub part: usize,
    /// The path of that file or archive member; empty if it was not known yet.
    pub file: Arc<str>,
    /// Kassen-ID.
    pub register_id: Option<String>,
    /// Belegnummer.
    pub receipt_id: Option<String>,
    /// Beleg-Datum-Uhrzeit.
    pub time: Option<LocalTime>,
    /// What kind of receipt it is.
    pub kind: Option<ReceiptKind>,
    /// The five gross amounts.
    pub amounts: Option<Amounts>,
    /// What its counter decrypts to. None for cancellations and training, and unless something
    /// confirms the AES key.
    pub counter_cents: Option<i128>,
    /// Sig-Voriger-Beleg.
    pub chain: Option<ChainValue>,
    /// Whether it is the start receipt. Given for a loose receipt and for the first of an export,
    /// if that is a null receipt or is chained to its register id.
    pub start: Option<StartCheck>,
    /// Zertifikat-Seriennummer.
    pub serial: Option<String>,
    /// The receipt as Z 13 rebuilds it from its printed code.
    pub jws: Option<String>,
    /// What became of its signature.
    pub signature: SignatureStatus,
    /// The same receipt came earlier, so the totals leave this one out.
    pub duplicate: bool,
    /// The codes of the errors and warnings that showed at this receipt. What only later receipts
    /// reveal is in the report alone.
    pub findings: Vec<&'static str>,
    /// What it adds to the turnover.
    turnover: Option<Amounts>,
}

impl Row {
    pub(super) fn empty() -> Self {
        Self {
            position: 0,
            part: 0,
            file: Arc::default(),
            register_id: None,
            receipt_id: None,
            time: None,
            kind: None,
            amounts: None,
            counter_cents: None,
            chain: None,
            start: None,
            serial: None,
            signature: SignatureStatus::NotChecked,
            duplicate: false,
            jws: None,
            findings: Vec::new(),
            turnover: None,
        }
    }

    /// Makes this the row of the next receipt, as it stands before the rules.
    pub(super) fn begin(&mut self, position: u64, part: usize, fields: &PartialFields) {
        overwrite(&mut self.register_id, fields.register_id.as_ref().map(|id| id.as_str()));
        overwrite(&mut self.receipt_id, fields.receipt_id.as_ref().map(|id| id.as_str()));
        (self.position, self.part, self.time) = (position, part, fields.time);
        (self.kind, self.amounts, self.turnover) =
            (fields.kind(), fields.amounts, fields.turnover());
        (self.chain, self.counter_cents, self.start) = (fields.chain, None, None);
        (self.signature, self.duplicate) = (SignatureStatus::NotChecked, false);
    }

    /// Fills in what the summary does without.
    pub(super) fn add_texts(&mut self, scan: &Scan, file: &Arc<str>) {
        overwrite(&mut self.serial, scan.fields.serial.as_ref().map(|serial| serial.as_str()));
        overwrite(&mut self.jws, scan.jws.as_deref());
        if !Arc::ptr_eq(&self.file, file) {
            self.file = file.clone();
        }
    }
}

/// How many receipts there are of each kind, and what became of their signatures.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize)]
#[cfg_attr(not(feature = "exhaustive"), non_exhaustive)]
pub struct Counts {
    /// Sales and payouts.
    pub standard: u64,
    /// Cancellations.
    pub cancellation: u64,
    /// Training receipts.
    pub training: u64,
    /// Null receipts, the start receipt among them.
    pub null: u64,
    /// Entries whose kind could not be read.
    pub unreadable: u64,
    /// Receipts that came before already. They are in no other count.
    pub duplicate: u64,
    /// Signatures that fit their key.
    pub good_signatures: u64,
    /// Signatures that do not.
    pub bad_signatures: u64,
    /// Signatures that could not be checked.
    pub unchecked_signatures: u64,
    /// Receipts made during an outage.
    pub unsigned: u64,
}

/// The turnover of one calendar month, with cancellations and without training.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(not(feature = "exhaustive"), non_exhaustive)]
pub struct MonthSum {
    /// The year.
    pub year: i16,
    /// The month, from 1.
    pub month: i8,
    /// Receipts of every kind.
    pub receipts: u64,
    /// Gross cents, in the order of `TaxRate::ALL`.
    pub cents: [i128; 5],
}

/// Unsigned receipts in a row.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(not(feature = "exhaustive"), non_exhaustive)]
pub struct Outage {
    /// The position of the first. 1 if the outage began before this input.
    pub first: u64,
    /// How many there are.
    pub receipts: u64,
    /// Their turnover.
    pub cents: i128,
    /// The time of the first.
    pub from: Option<LocalTime>,
    /// The time of the next signed receipt, or else of the last unsigned one.
    pub until: Option<LocalTime>,
    /// Whether a signed receipt follows.
    pub ended: bool,
}

/// What the receipts of an audit add up to. It counts faulty receipts as they stand.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Summary {
    /// Whose rules decided the verdict.
    #[serde(skip)]
    pub rules: Rules,
    /// The files, in order.
    pub parts: Vec<Part>,
    /// How many receipts the saved state covered, from which this audit went on.
    pub earlier_receipts: u64,
    /// The first 20 register ids. A sound export has one.
    pub registers: Vec<String>,
    /// The earliest time on a receipt.
    pub first_time: Option<LocalTime>,
    /// The latest time on a receipt.
    pub last_time: Option<LocalTime>,
    /// The number and the time of the receipt with which the input ends.
    pub last_receipt: Option<(String, LocalTime)>,
    /// Receipts by kind and by signature.
    pub counts: Counts,
    /// Each month that has a receipt, in order.
    pub months: Vec<MonthSum>,
    /// The first 1000 outages.
    pub outages: Vec<Outage>,
    /// How many outages there are in all.
    pub outage_count: u64,
    /// The keys that were used, to compare with what is registered.
    pub keys: Vec<KeyUse>,
    /// For the same purpose, the check value of the AES key that fits, or else of the first.
    pub aes_key_checksum: Option<String>,
    /// Whether the first receipt is the start receipt, as [`Row::start`] says.
    pub start: Option<StartCheck>,
    /// A year that is over, and whose yearly receipt must come after the export's end.
    #[serde(skip)]
    pub(crate) open_year: Option<i16>,
    /// How many different printed receipts were looked for.
    pub printed: u64,
    /// How many of them are in the export.
    pub printed_found: u64,
    /// Each receipt was checked on its own, not as part of a chain.
    #[serde(skip)]
    pub(crate) is_loose: bool,
    /// Becomes `months` at the end.
    #[serde(skip)]
    by_month: BTreeMap<(i16, i8), MonthSum>,
}

impl Summary {
    pub(crate) fn new(rules: Rules, earlier_receipts: u64) -> Self {
        Self {
            rules,
            parts: Vec::new(),
            earlier_receipts,
            registers: Vec::new(),
            first_time: None,
            last_time: None,
            last_receipt: None,
            counts: Counts::default(),
            months: Vec::new(),
            outages: Vec::new(),
            outage_count: 0,
            keys: Vec::new(),
            aes_key_checksum: None,
            start: None,
            open_year: None,
            printed: 0,
            printed_found: 0,
            is_loose: false,
            by_month: BTreeMap::new(),
        }
    }

    pub(super) fn add(&mut self, row: &Row) {
        if row.position == 1 {
            self.start = row.start;
        }
        let counts = &mut self.counts;
        if row.duplicate {
            counts.duplicate += 1;
            return;
        }
        *match row.kind {
            Some(ReceiptKind::Standard) => &mut counts.standard,
            Some(ReceiptKind::Cancellation) => &mut counts.cancellation,
            Some(ReceiptKind::Training) => &mut counts.training,
            Some(ReceiptKind::Null) => &mut counts.null,
            None => &mut counts.unreadable,
        } += 1;
        *match row.signature {
            SignatureStatus::Good => &mut counts.good_signatures,
            SignatureStatus::Bad => &mut counts.bad_signatures,
            SignatureStatus::NotChecked => &mut counts.unchecked_signatures,
            SignatureStatus::Unsigned => &mut counts.unsigned,
        } += 1;
        if let Some(id) = &row.register_id
            && self.registers.len() < REGISTER_LIMIT
            && !self.registers.contains(id)
        {
            self.registers.push(id.clone());
        }
        let Some(time) = row.time else { return };
        self.first_time = Some(self.first_time.map_or(time, |first| first.min(time)));
        self.last_time = self.last_time.max(Some(time));
        if let Some(id) = &row.receipt_id {
            let last = self.last_receipt.get_or_insert((String::new(), time));
            last.0.clone_from(id);
            last.1 = time;
        }
        let (year, month) = time.month();
        let idle = MonthSum { year, month, receipts: 0, cents: [0; 5] };
        let month = self.by_month.entry((year, month)).or_insert(idle);
        month.receipts += 1;
        for (total, cents) in month.cents.iter_mut().zip(row.turnover.unwrap_or_default().0) {
            *total += i128::from(cents);
        }
    }

    pub(super) fn finish(&mut self) {
        self.months = core::mem::take(&mut self.by_month).into_values().collect();
    }

    pub(super) fn add_outage(&mut self, outage: Outage) {
        self.outage_count += 1;
        if self.outages.len() < OUTAGE_LIMIT {
            self.outages.push(outage);
        }
    }
}
