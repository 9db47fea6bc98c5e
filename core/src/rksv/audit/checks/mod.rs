//! The checks, in the order in which each receipt meets them. Each has a file and a state of its own.
//!
//! One fault gives one error. A receipt's [`Confidence`] goes from check to check, and then on to the
//! next receipt. After a break in the chain, each check forgets what the missing receipts would have
//! changed.

mod ends;

use std::sync::Arc;

use super::authenticity::{Assessment, Authenticity};
use super::chain::{ChainCheck, Evidence, Link, Tip};
use super::confidence::Confidence;
use super::counter::{CounterCheck, Role};
use super::keyring::{Holders, Keyring};
use super::loose_receipts::LooseCheck;
use super::numbers::Numbers;
use super::options::RowHandler;
use super::outage::OutageCheck;
use super::parsed_receipt::ParsedReceipt;
use super::period::PeriodCheck;
use super::printed::PrintedCheck;
use super::sequence::{ClockCheck, SequenceCheck};
use super::start::{self, Beginning};
use super::uniqueness::{Repeat, UniquenessCheck};
use super::{Row, Summary, signature};
use crate::report::{At, Collector, Issue, StartCheck};
use crate::rksv::ChainValue;
use crate::rksv::messages::chain;
use crate::rksv::scan::PartialFields;

pub(super) struct Checks {
    pub summary: Summary,
    /// The path of the part that is being checked.
    pub file: Arc<str>,
    /// The start receipts of other registers, to which the first receipt may be chained.
    pub sisters: Vec<(ChainValue, String)>,
    /// A file that may hold more of the register's receipts was not read.
    pub has_unread_part: bool,
    /// How far the receipt before the next one can be believed.
    previous: Confidence,
    authenticity: Authenticity,
    clock: ClockCheck,
    chain: ChainCheck,
    uniqueness: UniquenessCheck,
    sequence: SequenceCheck,
    counter: CounterCheck,
    outage: OutageCheck,
    period: PeriodCheck,
    printed: PrintedCheck,
    loose: LooseCheck,
    holders: Holders,
    resumed: bool,
    from_start: bool,
    all_valid: bool,
}

impl Checks {
    pub(super) fn check(
        &mut self,
        receipt: &mut ParsedReceipt,
        is_loose: bool,
        keyring: &mut Keyring,
        findings: &mut Collector,
        (row, on_row): (&mut Row, Option<&mut RowHandler<'_>>),
    ) {
        if receipt.follows_damage {
            self.expect_gap();
        }
        let &ParsedReceipt { ref scan, iv, hash, number, .. } = &*receipt;
        let at = &receipt.at();
        row.begin(at.first(), self.summary.parts.len(), &scan.fields);
        if on_row.is_some() {
            row.add_texts(scan, &self.file);
        }
        if let Some(issue) = self.uniqueness.copy(number, hash) {
            findings.add(issue, at);
            row.signature = signature::judge(receipt, keyring).status;
            row.duplicate = true;
            row.counter_cents = self.counter.keys().reread(&scan.fields, iv).filter(|_| !is_loose);
        } else {
            let previous = self.chain.tip().map(|tip| tip.hash);
            let assessment =
                self.authenticity.check((receipt, at), previous, is_loose, keyring, findings);
            row.signature = assessment.status;
            self.check_clock(&scan.fields, at, findings);
            (row.counter_cents, row.start) = if is_loose {
                self.loose.check(receipt, assessment.confidence, self.counter.keys(), at, findings)
            } else {
                self.check_in_sequence(receipt, &assessment, at, findings)
            };
        }
        row.counter_cents.take_if(|cents| !self.counter.can_believe(*cents));
        row.findings = findings.take_recent();
        self.summary.add(row);
        if let Some(on_row) = on_row {
            on_row(row);
        }
    }

    /// Gives the counter, if it can be believed, and whether this is a start receipt.
    fn check_in_sequence(
        &mut self,
        receipt: &mut ParsedReceipt,
        assessment: &Assessment,
        at: &At,
        findings: &mut Collector,
    ) -> (Option<i128>, Option<StartCheck>) {
        let (scan, fields) = (&receipt.scan, &receipt.scan.fields);
        let mut confidence = assessment.confidence;
        let reading = self.counter.read(fields, receipt.iv);
        let counter = reading.as_ref().filter(|reading| reading.believed).map(|one| one.value);
        self.printed.see(scan, at);

        let continues = self.counter.continues(fields, reading.as_ref());
        let link = self.check_chain(receipt, assessment, continues, at, findings);

        let beginning = (link == Link::First).then(|| start::judge(scan, counter, &self.sisters));
        let start = beginning.as_ref().and_then(|beginning| beginning.check(scan, counter));
        let role = self.check_start(beginning, confidence, at, findings);
        confidence.lower_if(role == Role::Excused, Confidence::Doubtful);

        if confidence.trusts_fields() {
            let has_error = self.check_order(receipt, link, at, findings);
            confidence.lower_if(has_error, Confidence::OutOfLine);
            if let Some(serial) = fields.serial.as_ref().filter(|_| !assessment.unsigned) {
                self.sequence.certificate(serial).into_iter().for_each(|it| findings.add(it, at));
            }
        }
        self.uniqueness.record(receipt.number, receipt.hash, confidence.trusts_fields());

        let outcome = self.counter.check(fields, reading.as_ref(), role, confidence, at, findings);
        confidence.lower_if(outcome.fresh_fault, Confidence::Doubtful);
        outcome.missing.into_iter().for_each(|missing| self.chain.note_missing(missing));

        self.check_outage(fields, assessment, role, at, findings);
        self.check_period(fields, assessment, at, findings);

        match receipt.hash {
            Some(hash) => {
                self.chain.advance(hash, &mut receipt.scan, confidence, assessment.fault.is_some());
                self.previous = confidence;
            }
            None => self.expect_gap(),
        }
        (counter, start)
    }

    /// No duty is counted across a jump between an impossible time and a possible one.
    fn check_clock(&mut self, fields: &PartialFields, at: &At, findings: &mut Collector) {
        if fields.time.is_some_and(|time| self.clock.check(time, at, findings)) {
            self.period.forget();
            self.outage.distrust_clock();
        }
    }

    /// `continues` says whether its counter goes on from the last one.
    fn check_chain(
        &mut self,
        receipt: &ParsedReceipt,
        assessment: &Assessment,
        continues: Option<bool>,
        at: &At,
        findings: &mut Collector,
    ) -> Link {
        let evidence = Evidence {
            own: assessment.confidence,
            previous: self.previous,
            continues,
            counter_is_sound: self.counter.is_sound(),
        };
        let link = self.chain.link(&receipt.scan, receipt.hash, evidence, at, findings);
        let follows = matches!(link, Link::Next | Link::Assumed);
        self.authenticity.learn(assessment, follows);
        if !follows && link != Link::First {
            self.outage.excuse();
            self.period.forget();
            self.counter.resynchronise(link);
            self.sequence.resynchronise(link);
        }
        link
    }

    /// Only the first receipt has a `beginning`.
    fn check_start(
        &mut self,
        beginning: Option<Beginning>,
        confidence: Confidence,
        at: &At,
        findings: &mut Collector,
    ) -> Role {
        if let Some(Beginning::Start(_)) = beginning {
            self.from_start = true;
            self.counter.begin_at_zero();
        }
        match beginning {
            _ if !confidence.trusts_fields() => Role::Excused,
            None => Role::Ordinary,
            Some(Beginning::Start(issues)) => {
                let not_a_start = issues.iter().any(|issue| {
                    issue.is(&chain::START_NOT_NULL) || issue.is(&chain::START_UNSIGNED)
                });
                issues.into_iter().for_each(|issue| findings.add(issue, at));
                if not_a_start { Role::Excused } else { Role::Start }
            }
            Some(Beginning::Excerpt(wanted, issue)) => {
                findings.announce(&issue);
                self.chain.begin_excerpt(wanted, issue, at);
                Role::Ordinary
            }
            Some(Beginning::Unknown) => Role::Excused,
        }
    }

    /// The register, the number and the time. Tells whether one of them is an error.
    fn check_order(
        &mut self,
        receipt: &ParsedReceipt,
        link: Link,
        at: &At,
        findings: &mut Collector,
    ) -> bool {
        let fields = &receipt.scan.fields;
        let mut issues: Vec<Issue> = self.sequence.identity(fields).into_iter().collect();
        match receipt.number.and_then(|number| self.uniqueness.check(fields, &number, link, at)) {
            Some(Repeat::Fault(issue)) => issues.push(issue),
            Some(Repeat::Fork(position)) => self.chain.note_fork(position),
            Some(Repeat::BesideBreak(issue)) => self.chain.note_beside(issue),
            None => {}
        }
        match fields.time.and_then(|time| self.sequence.order(time)) {
            Some(issue) if link == Link::Broken => self.chain.note_beside(issue),
            step_back => issues.extend(step_back),
        }
        let any_error = issues.iter().any(|issue| findings.is_error(issue));
        issues.into_iter().for_each(|issue| findings.add(issue, at));
        any_error
    }

    fn check_outage(
        &mut self,
        fields: &PartialFields,
        assessment: &Assessment,
        role: Role,
        at: &At,
        findings: &mut Collector,
    ) {
        if !assessment.confidence.trusts_fields() {
            self.outage.excuse();
        }
        if assessment.unsigned {
            self.outage.unsigned(fields, role == Role::Excused, at, findings);
        } else if let Some(outage) = self.outage.signed(fields, at, findings) {
            self.summary.add_outage(outage);
        }
    }

    fn check_period(
        &mut self,
        fields: &PartialFields,
        assessment: &Assessment,
        at: &At,
        findings: &mut Collector,
    ) {
        match fields.kind().zip(fields.time).filter(|_| assessment.confidence.trusts_fields()) {
            Some((kind, time)) => self.period.check(kind, !assessment.unsigned, time, at, findings),
            None => self.period.forget(),
        }
    }

    /// The next receipt is the first of a later part, so a gap before it is a part that is missing.
    pub(super) fn begin_part(&mut self) {
        self.chain.begin_part();
    }

    /// The next receipt continues another version of the history, so nothing before it is compared
    /// with it.
    pub(super) fn change_version(&mut self) {
        self.chain.forget_tip();
        self.expect_gap();
    }

    /// Receipts may be missing here, by an error that is reported already.
    pub(super) fn expect_gap(&mut self) {
        self.previous = Confidence::Suspect;
    }

    /// Whether it was given something that loose receipts have no use for.
    pub(super) fn needs_export(&self) -> bool {
        self.resumed || !self.printed.is_empty()
    }

    pub(super) fn expect_receipts(&mut self, count: u64) {
        self.uniqueness.expect(count);
    }

    pub(super) fn numbers(&self) -> &Numbers {
        self.uniqueness.numbers()
    }

    pub(super) fn tip(&self) -> Option<&Tip> {
        self.chain.tip()
    }

    pub(super) fn register_id(&self) -> Option<&str> {
        self.sequence.register_id()
    }
}
