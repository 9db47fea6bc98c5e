//! The audit. [`Audit`] reads the XML, has the signatures checked in batches, and hands the records in
//! order to the rules: `contents` for each alone, and `card_check` for those of one card together.

mod card_check;
mod cards;
mod contents;
mod decoded_record;
mod gaps;
mod keyring;
mod ledger;
pub(crate) mod messages;
mod numbers;
mod overlap;
mod pipeline;
mod probe;
mod signatures;
mod summary;
mod values;

use core::cmp::Ordering;
use std::sync::Arc;

use self::cards::Cards;
use self::decoded_record::DecodedRecord;
use self::keyring::{Judgement, Keyring, Tried};
use self::messages as says;
use self::overlap::Overlap;
use self::pipeline::ROUND_SIZE;
pub(crate) use self::probe::{Beginning, Probe};
use self::signatures::Signatures;
use self::summary::Tally;
pub use self::summary::{CardUse, Counts, Gap, KeyUse, MonthSum, Row, Summary};
pub(super) use self::values::clock;
use self::values::{label, unix_seconds};
use super::Record;
use super::xml::{Entry, Reader};
use crate::Error;
use crate::crypto::{Certificate, Workers};
use crate::report::{At, Collector, IN_FILE, InputKind, Issue, Part, Report, SignatureStatus};

pub(crate) struct InsikaOptions<'a> {
    pub now: Option<i64>,
    pub trust_export_certificates: bool,
    pub workers: Option<&'a dyn Workers>,
    pub on_row: Option<RowHandler<'a>>,
}

type RowHandler<'a> = Box<dyn FnMut(&Row) + Send + 'a>;

/// What the audit of an INSIKA export or message gives. [`crate::verify::Audit`] runs it.
#[derive(Clone, Debug)]
#[cfg_attr(not(feature = "exhaustive"), non_exhaustive)]
pub struct Audited {
    /// The verdict and the findings.
    pub report: Report,
    /// What the records add up to.
    pub summary: Summary,
}

pub(crate) struct Audit<'a> {
    options: InsikaOptions<'a>,
    reader: Reader,
    keyring: Keyring,
    cards: Cards,
    overlap: Overlap,
    /// The path of the file that is being read, if it is known.
    file: Arc<str>,
    tally: Tally,
    signatures: Signatures,
    findings: Collector,
    /// What waits to be parsed, to be decoded, and to be checked.
    text: Vec<u8>,
    entries: Vec<Entry>,
    batch: Vec<DecodedRecord>,
    records: u64,
    /// The faults that ended a file early, each with the index of that file.
    breaks: Vec<(usize, Issue)>,
}

impl<'a> Audit<'a> {
    /// The user vouches for `certificates`.
    pub(crate) fn new(certificates: Vec<Certificate>, options: InsikaOptions<'a>) -> Self {
        Self {
            options,
            reader: Reader::new(),
            keyring: Keyring::new(certificates),
            cards: Cards::default(),
            overlap: Overlap::default(),
            file: Arc::default(),
            signatures: Signatures::default(),
            tally: Tally::default(),
            findings: Collector::new(false),
            batch: Vec::new(),
            text: Vec::new(),
            entries: Vec::new(),
            records: 0,
            breaks: Vec::new(),
        }
    }

    /// How a file stands to those that have ended: before them, joining them, or after a gap.
    pub(crate) fn meets(&self, beginning: &Beginning) -> Option<Ordering> {
        self.cards.meets(beginning)
    }

    /// `is_last` says that no file follows.
    pub(crate) fn begin_part(&mut self, path: &str, is_last: bool) {
        (self.file, self.overlap.is_last) = (path.into(), is_last);
    }

    /// Adds a finding about the input as a whole.
    pub(crate) fn add_finding(&mut self, issue: Issue) {
        self.findings.add_late(issue, None);
    }

    pub(crate) fn push(&mut self, mut chunk: &[u8]) -> Result<(), Error> {
        while let Some(rest) = chunk.split_off(..ROUND_SIZE - self.text.len()) {
            self.text.extend_from_slice(rest);
            self.round()?;
        }
        self.text.extend_from_slice(chunk);
        Ok(())
    }

    /// `damage` says why the archive round the file ended early.
    pub(crate) fn end_part(&mut self, name: &str, damage: Option<&str>) -> Result<(), Error> {
        self.round()?;
        self.entries.extend(self.reader.finish(damage)?);
        while !(self.entries.is_empty() && self.batch.is_empty()) {
            self.round()?;
        }
        let Summary { parts, is_message, .. } = &mut self.tally.summary;
        if let Some((issue, at)) = self.overlap.end_part(name, self.records, parts) {
            self.findings.add_late(issue, at);
        }
        let before = parts.last().map_or(0, |part| part.first - 1 + part.receipts);
        parts.push(Part { name: name.into(), first: before + 1, receipts: self.records - before });
        *is_message = self.reader.is_message() && self.records == 1;
        self.reader = Reader::new();
        self.cards.end_part();
        Ok(())
    }

    /// The last part must have ended.
    pub(crate) fn finish(mut self) -> Audited {
        if self.records == 0 && self.breaks.is_empty() {
            self.findings.add_late(says::EMPTY.issue(), None);
        }
        let mut summary = self.tally.finish();
        for (part, mut issue) in self.breaks {
            if let Some(part) = summary.parts.get(part).filter(|_| summary.parts.len() > 1) {
                issue = issue.and(IN_FILE).quote("path", &part.name);
            }
            self.findings.add_late(issue, None);
        }
        self.cards.finish(&mut summary, &mut self.findings);
        summary.keys =
            self.keyring.finish(self.options.trust_export_certificates, &mut self.findings);
        let (verdict, findings) = self.findings.finish();
        let (kind, receipts) = (InputKind::Insika, self.records);
        Audited { report: Report::new(kind, (verdict, findings), receipts, None), summary }
    }

    fn check(&mut self, decoded: DecodedRecord, tried: Tried) -> Result<(), Error> {
        if decoded.record.as_ref().is_ok_and(|record| self.is_settled(record)) {
            return Ok(());
        }
        self.records += 1;
        let record = decoded.record.as_ref().ok();
        let at = At::receipt(self.records, record.map(label).as_deref())
            .dated(record.and_then(Record::time).map(|time| time.civil()));
        let (signature, duplicate) = match &decoded.record {
            Ok(record) => self.check_record(record, &decoded, tried, &at)?,
            Err(issue) => {
                self.findings.add(issue.clone(), &at);
                self.cards.add_damaged(decoded.is_report, None);
                (SignatureStatus::NotChecked, false)
            }
        };
        let row = Row {
            position: self.records,
            part: self.tally.summary.parts.len(),
            file: self.file.clone(),
            record: decoded.record.ok(),
            signature,
            duplicate,
            findings: self.findings.take_recent(),
        };
        self.tally.add(&row);
        if let Some(on_row) = &mut self.options.on_row {
            on_row(&row);
        }
        Ok(())
    }

    /// Whether an earlier file has had a record of this number. Items are not signed themselves, so a
    /// record whose items are wrong is checked anyway.
    fn is_settled(&mut self, record: &Record) -> bool {
        if self.tally.summary.parts.is_empty() {
            return false;
        }
        let card = record.tim().or(self.cards.current()).cloned();
        let has_wrong_items =
            || contents::check(record, None).into_iter().any(|issue| issue.is(&says::ITEMS));
        let is_settled = self.overlap.absorbs(record, card.as_ref()) && !has_wrong_items();
        if is_settled {
            self.cards.note_overlap(card.as_ref());
        }
        is_settled
    }

    /// What became of the signature, and whether the number came before.
    fn check_record(
        &mut self,
        record: &Record,
        decoded: &DecodedRecord,
        tried: Tried,
        at: &At,
    ) -> Result<(SignatureStatus, bool), Error> {
        let card = record.tim().or(self.cards.current()).cloned();
        let Judgement { status, signer, mut issues } =
            self.keyring.judge(record, card.as_ref(), tried, at);
        let card = card.or(signer);
        let foreign =
            self.cards.check_declared(card.as_ref()).filter(|_| status != SignatureStatus::Bad);
        let is_sound = status != SignatureStatus::Bad && foreign.is_none();
        issues.extend(foreign);
        if is_sound {
            issues.extend(contents::check(record, self.options.now));
        }
        issues.extend(decoded.had_pin.then(|| says::PIN.issue()));
        issues.into_iter().for_each(|issue| self.findings.add(issue, at));
        if !is_sound {
            self.cards.add_damaged(decoded.is_report, Some(record.sequence()));
            return Ok((status, false));
        }
        let is_repeat =
            self.cards.add(record, card.as_ref(), (at, decoded.place), &mut self.findings)?;
        self.overlap.keep(record, card.as_ref(), at.first());
        Ok((status, is_repeat))
    }
}
