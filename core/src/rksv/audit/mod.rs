//! The audit. [`Audit`] takes the bytes and finds each receipt's key. `pipeline` has the receipts
//! read and their signatures checked in batches, and hands them in order to the rules in `checks`.
//! `overlap` keeps from them what an earlier part has had.

mod authenticity;
mod binding;
mod breaks;
mod chain;
mod chain_input;
mod checks;
mod confidence;
mod counter;
mod first_receipt;
mod groups;
mod history;
mod keyring;
mod keys;
mod left_out;
mod log;
mod loose_receipts;
mod numbers;
mod options;
mod outage;
mod overlap;
mod parsed_receipt;
pub(crate) mod period;
mod pipeline;
mod printed;
mod probe;
mod rules;
mod scratch;
mod sequence;
mod serial;
mod signature;
mod signing_mistakes;
mod source;
mod start;
mod state;
mod stored;
mod summary;
mod uniqueness;
mod unsplit;
mod waiting;

use std::collections::VecDeque;

use sha2::Sha256;

use self::checks::Checks;
pub(crate) use self::first_receipt::FirstReceipt;
use self::groups::Groups;
use self::history::History;
use self::keyring::Keyring;
pub use self::keys::Keys;
use self::log::Unsorted;
pub use self::options::RksvOptions;
use self::options::RowHandler;
pub(crate) use self::overlap::Fit;
use self::overlap::Seams;
use self::parsed_receipt::ParsedReceipt;
use self::pipeline::{Batch, Read, Stages};
pub(crate) use self::probe::{Probe, Shape};
pub use self::rules::Rules;
pub use self::scratch::Scratch;
use self::source::{Item, Source};
pub use self::state::AuditState;
pub use self::summary::{Counts, KeyUse, MonthSum, Outage, Row, Summary};
use self::unsplit::{Slice, Unsplit};
use self::waiting::WaitingReceipts;
use super::export::reader::Event;
use super::messages::{format as says, input, limit, signing};
use crate::Error;
use crate::crypto::Workers;
use crate::report::{
    Collector, IN_FILE, InputKind, Issue, Part, Report, SignatureStatus, Verdict, Weight,
};

const RECEIPT_LIMIT: usize = 1_000_000_000;
/// An input that begins with this many receipts, of which not one field can be read, is given up.
const UNREADABLE_LIMIT: u64 = 10_000;

/// What an audit gives.
#[derive(Clone, Debug)]
#[cfg_attr(not(feature = "exhaustive"), non_exhaustive)]
pub struct Audited {
    /// The verdict and the findings.
    pub report: Report,
    /// What the receipts add up to.
    pub summary: Summary,
    /// What the audit of the export's next part needs. None for loose receipts.
    pub state: Option<AuditState>,
}

/// Checks an export, or a list of loose receipts, that arrives in chunks of any size.
/// Users reach it through `verify::Audit`; it is public for this crate's own tests.
pub struct Audit<'a> {
    source: Source,
    /// How the receipts are checked, so a log counts as an export.
    kind: Option<InputKind>,
    /// The part that is being read is a register's log, even if it is a list.
    is_chained: bool,
    has_export: bool,
    /// What is wrong with the QR code of each loose receipt that waits to be read.
    code_issues: VecDeque<Option<Issue>>,
    unsorted: Unsorted,
    seams: Seams,
    history: History<'a>,
    keyring: Keyring,
    groups: Groups,
    waiting: WaitingReceipts<'a>,
    ahead: VecDeque<Slice>,
    batch: Batch,
    stages: Stages,
    checks: Checks,
    findings: Collector,
    receipts: u64,
    any_readable: bool,
    /// The receipts of the parts that have ended.
    receipts_before: u64,
    /// A fault of a whole file may have hidden receipts.
    damaged: bool,
    /// And no receipt has come since.
    fresh_damage: bool,
    workers: Option<&'a dyn Workers>,
    on_row: Option<RowHandler<'a>>,
    failure: Option<Error>,
}

impl<'a> Audit<'a> {
    /// Begins an audit. Fails if a printed receipt cannot be read.
    pub fn new(keys: &Keys, mut options: RksvOptions<'a>) -> Result<Self, Error> {
        let mut findings = Collector::new(options.rules == Rules::Bmf);
        let checks = Checks::new(keys, &mut options, &mut findings)?;
        let mut audit = Self {
            source: Source::default(),
            kind: None,
            is_chained: false,
            has_export: false,
            code_issues: VecDeque::new(),
            unsorted: Unsorted::default(),
            seams: Seams::default(),
            history: History::new(),
            keyring: Keyring::new(keys, options.trust_export_certificates),
            groups: Groups::default(),
            ahead: VecDeque::new(),
            batch: Batch::default(),
            stages: Stages::default(),
            checks,
            findings,
            receipts: 0,
            any_readable: false,
            receipts_before: 0,
            damaged: false,
            fresh_damage: false,
            waiting: WaitingReceipts::new(options.scratch),
            workers: options.workers,
            on_row: options.on_row,
            failure: None,
        };
        audit.expect_part();
        Ok(audit)
    }

    pub(crate) fn keep_history_in(&mut self, store: Box<dyn Scratch + 'a>) {
        self.history.store = store;
    }

    /// Tells what is known of the next file. `is_chained` has a list checked as a log, and `is_last`
    /// says that no file follows.
    pub(crate) fn begin_part(&mut self, path: &str, is_chained: bool, is_last: bool) {
        (self.checks.file, self.is_chained, self.seams.is_last) =
            (path.into(), is_chained, is_last);
    }

    /// Takes loose receipts as a whole part, each with what is wrong with its QR code.
    pub(crate) fn take_codes(
        &mut self,
        codes: Vec<(String, Option<Issue>)>,
        path: &str,
    ) -> Result<(), Error> {
        self.begin_part(path, false, false);
        let (texts, issues): (Vec<_>, _) = codes.into_iter().unzip();
        self.code_issues = issues;
        let items = texts.into_iter().map(Item::Code).collect();
        self.take(items, Some(InputKind::RksvCodes), &mut Unsplit::default())?;
        self.close_part(path)
    }

    /// Adds a finding about the input as a whole.
    pub(crate) fn add_finding(&mut self, issue: Issue) {
        self.findings.add_late(issue, None);
    }

    /// Takes the next bytes of the file. Fails if the file is not recognised or passes a limit; every
    /// later call then fails too.
    pub fn push(&mut self, chunk: &[u8]) -> Result<(), Error> {
        self.push_ahead(chunk, None)?;
        self.catch_up()
    }

    /// The same, but the end of the chunk and its faults may wait for the next call. `hasher` gets
    /// the bytes too, on whichever thread has time.
    pub(crate) fn push_ahead(
        &mut self,
        chunk: &[u8],
        hasher: Option<&mut Sha256>,
    ) -> Result<(), Error> {
        self.attempt(|audit| {
            let mut unsplit = Unsplit::new(chunk, hasher, core::mem::take(&mut audit.ahead));
            while unsplit.has_bytes()
                && let Some((items, kind)) = unsplit.next(&mut audit.source).transpose()?
            {
                audit.take(items, kind, &mut unsplit)?;
            }
            audit.ahead = unsplit.ahead;
            Ok(())
        })
    }

    /// Takes what [`Self::push_ahead`] has left waiting.
    pub(crate) fn catch_up(&mut self) -> Result<(), Error> {
        self.attempt(|audit| {
            while let Some((items, kind)) = audit.ahead.pop_front().transpose()? {
                audit.take(items, kind, &mut Unsplit::default())?;
            }
            Ok(())
        })
    }

    /// Says that the rest of the file is lost, as when the archive round it is damaged. What was
    /// pushed is still checked, and the verdict is invalid.
    pub fn break_off(&mut self, reason: &str) {
        self.source.break_off(reason);
    }

    /// Ends a file. Further bytes belong to the next part of the same export.
    pub fn end_part(&mut self, name: &str) -> Result<(), Error> {
        self.catch_up()?;
        self.attempt(|audit| {
            let items = audit.source.finish()?;
            audit.take(items, audit.source.kind(), &mut Unsplit::default())?;
            audit.source = Source::default();
            audit.close_part(name)
        })
    }

    fn close_part(&mut self, name: &str) -> Result<(), Error> {
        self.take_batch(&mut Unsplit::default())?;
        self.end_group()?;
        self.drain();
        self.groups.end_part(&mut self.findings);
        let receipts = self.receipts - self.receipts_before;
        self.seams.end_part(name, self.fresh_damage);
        self.report_overlap(name, self.checks.numbers().len().saturating_sub(receipts as usize))?;
        let part = Part { name: name.into(), first: self.receipts_before + 1, receipts };
        self.checks.summary.parts.push(part);
        self.receipts_before = self.receipts;
        self.expect_part();
        Ok(())
    }

    /// Ends the audit, and with it a file that was not ended yet.
    pub fn finish(mut self) -> Result<Audited, Error> {
        if self.source.has_begun() || self.checks.summary.parts.is_empty() {
            self.end_part("")?;
        }
        self.conclude()
    }

    /// Ends an audit whose parts have all ended.
    pub(crate) fn conclude(mut self) -> Result<Audited, Error> {
        self.attempt(|_| Ok(()))?;
        if self.fresh_damage {
            self.checks.expect_gap();
        }
        let kind = self.kind.unwrap_or(InputKind::RksvExport);
        if self.receipts == 0 && !self.damaged && !self.seams.has_overlap {
            // A part without receipts is an idle period, as it is inside a series.
            let idle = self.checks.summary.earlier_receipts > 0;
            let issue = says::NO_RECEIPTS.issue();
            self.findings
                .add_late(if idle { issue.weighing(Weight::Warning) } else { issue }, None);
        }
        let is_log = self.kind == Some(InputKind::RksvExport) && !self.has_export;
        if is_log {
            self.findings.add_late(input::LOG.issue(), None);
        }
        let (turnover_cents, mut summary, mut state) =
            self.checks.finish(kind, &mut self.keyring, &mut self.findings);
        summary.finish();
        let Counts { unreadable, bad_signatures, .. } = summary.counts;
        self.unsorted.finish(unreadable + bad_signatures > 0, &mut self.findings);
        for file in self.seams.empty_parts().iter().filter(|_| self.receipts > 0) {
            self.findings.add_late(says::EMPTY_PART.issue().quote("file", file), None);
        }
        summary.keys = self.keyring.finish(&mut self.findings);
        let acquitted = self.keyring.acquitted().min(bad_signatures);
        summary.counts.bad_signatures -= acquitted;
        summary.counts.unchecked_signatures += acquitted;
        let (verdict, findings) = self.findings.finish();
        if let Some(state) = &mut state {
            state.all_valid &= verdict == Verdict::Valid;
        }
        let kind = if is_log { InputKind::RksvCodes } else { kind };
        let report = Report::new(kind, (verdict, findings), self.receipts, turnover_cents);
        Ok(Audited { report, summary, state })
    }

    fn attempt(&mut self, step: impl FnOnce(&mut Self) -> Result<(), Error>) -> Result<(), Error> {
        if self.failure.is_none() {
            self.failure = step(self).err();
        }
        self.failure.clone().map_or(Ok(()), Err)
    }

    fn take(
        &mut self,
        items: Vec<Item>,
        form: Option<InputKind>,
        unsplit: &mut Unsplit<'_>,
    ) -> Result<(), Error> {
        self.has_export |= form == Some(InputKind::RksvExport);
        let kind = if self.is_chained { Some(InputKind::RksvExport) } else { form };
        if let Some(kind) = kind.filter(|_| !items.is_empty())
            && (*self.kind.get_or_insert(kind) != kind
                || (kind == InputKind::RksvCodes && self.checks.needs_export()))
        {
            return Err(input::MIXED.issue().into());
        }
        for item in items {
            match item {
                // It would be read only to be put aside.
                Item::Event(entry @ Event::Entry(_))
                    if self.batch.is_empty() && !self.waiting.is_empty() =>
                {
                    self.take_event(entry)?
                }
                item => {
                    if self.batch.push(item) {
                        self.take_batch(unsplit)?;
                    }
                }
            }
        }
        Ok(())
    }

    fn take_batch(&mut self, unsplit: &mut Unsplit<'_>) -> Result<(), Error> {
        let batch = core::mem::take(&mut self.batch);
        self.read(batch, unsplit).try_for_each(|read| match read {
            Read::Entry(receipt, text) if self.must_wait(&receipt) => self
                .waiting
                .push(text.as_deref().or(receipt.scan.jws.as_deref().map(str::as_bytes))),
            Read::Entry(receipt, _) => self.bind(receipt),
            Read::Code(mut receipt) => {
                let pictured = self.code_issues.pop_front();
                if pictured.is_none() && self.kind == Some(InputKind::RksvCodes) {
                    receipt.position = self.receipts + 1;
                    self.unsorted.add(&receipt);
                }
                receipt.scan.issues.extend(pictured.flatten());
                self.bind(receipt)
            }
            Read::Event(event) => self.take_event(event),
        })
    }

    fn take_event(&mut self, event: Event) -> Result<(), Error> {
        match event {
            Event::Entry(text) => self.waiting.push(text.as_deref()),
            Event::Certificate(text) => {
                self.groups.set_certificate(text, &mut self.keyring)?;
                self.release()
            }
            Event::Issuer(text) => self.groups.add_issuer(text, &mut self.keyring),
            Event::GroupEnd => self.end_group(),
            Event::Issue(issue) => self.take_issue(*issue),
        }
    }

    /// JSON members have no order, so the certificate that a receipt needs may be yet to come.
    fn must_wait(&mut self, receipt: &ParsedReceipt) -> bool {
        let lacks_key = |serial| !self.keyring.has_vouched(serial);
        !self.waiting.is_empty()
            || (!self.groups.has_certificate_member()
                && receipt.scan.fields.serial.as_ref().is_some_and(lacks_key))
    }

    fn release(&mut self) -> Result<(), Error> {
        while !self.waiting.is_empty() {
            let mut batch = Batch::default();
            while let Some(entry) = self.waiting.pop()?
                && !batch.push(Item::Event(Event::Entry(entry)))
            {}
            for read in self.read(batch, &mut Unsplit::default()) {
                if let Read::Entry(receipt, _) = read {
                    self.bind(receipt)?;
                }
            }
        }
        Ok(())
    }

    fn end_group(&mut self) -> Result<(), Error> {
        self.release()?;
        self.groups.end(&self.keyring, &mut self.findings);
        Ok(())
    }

    fn take_issue(&mut self, mut issue: Issue) -> Result<(), Error> {
        if issue.is(&signing::GROUP) {
            self.groups.note(issue);
            return Ok(());
        }
        if (issue.is(&says::JSON) || issue.is(&says::CUT_SHORT)) && self.findings.is_error(&issue) {
            self.release()?;
            (self.damaged, self.fresh_damage) = (true, true);
            let is_series = !self.checks.summary.parts.is_empty() || !self.seams.is_last;
            if is_series && !self.checks.file.is_empty() {
                issue = issue.and(IN_FILE).quote("path", &self.checks.file);
            }
        }
        self.findings.add_late(issue, None);
        Ok(())
    }

    /// Gives the next receipt its position and its key, unless an earlier part has settled it.
    fn bind(&mut self, mut receipt: Box<ParsedReceipt>) -> Result<(), Error> {
        self.seams.note_entry();
        if self.kind == Some(InputKind::RksvExport) && !self.admits(&receipt)? {
            return Ok(());
        }
        if self.receipts == RECEIPT_LIMIT as u64 {
            return Err(limit(RECEIPT_LIMIT, input::RECEIPTS).into());
        }
        self.receipts += 1;
        self.any_readable = self.any_readable || !receipt.scan.fields.is_empty();
        if !self.any_readable && self.receipts == UNREADABLE_LIMIT {
            let issue = input::UNREADABLE.issue().show("count", UNREADABLE_LIMIT);
            let causes = receipt.scan.issues.first().into_iter();
            return Err(causes
                .fold(issue, |all, one| all.and(input::LAST_ONE).because("cause", one))
                .into());
        }
        receipt.position = self.receipts;
        receipt.follows_damage = core::mem::take(&mut self.fresh_damage);
        let group = self.groups.certificate();
        receipt.binding = self.keyring.bind(&receipt.scan, receipt.signed.as_ref(), group)?;
        self.groups.add_receipt(&receipt.at(), receipt.binding.as_deref());
        self.stages.push(receipt);
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_audit_takes_a_billion_receipts_and_no_more() {
        let till = tillseal_testkit::Till::with_sales(1);
        let refusal = |receipts| {
            let audit = Audit::new(&Keys::new(), RksvOptions::default()).unwrap();
            let mut audit = Audit { receipts, ..audit };
            let pushed = audit.push(till.export().as_bytes());
            pushed.and_then(|()| audit.end_part("")).err().map(|error| error.code())
        };
        assert_eq!(refusal(999_999_998), None);
        assert_eq!(refusal(999_999_999), Some("input.limit"));
    }
}
