//! The rules, in the order in which each receipt meets them.
//!
//! One fault gives one error. So the fields of a receipt that may have been changed are not held
//! against it, nor is its hash held against the next, and after a break in the chain each rule
//! forgets what the missing receipts would have changed. Nothing is passed over unless an error was
//! reported, so none of this can change a verdict.

use std::sync::Arc;

use super::authenticity::{Authenticity, Standing};
use super::chain::{ChainCheck, Link, Tip};
use super::counter::{CounterCheck, KeyChoice, Role};
use super::keyring::{Holders, Keyring};
use super::numbers::{Number, Numbers};
use super::outage::OutageCheck;
use super::period::PeriodCheck;
use super::printed::{PrintedCheck, Scope};
use super::sequence::{self, SequenceCheck};
use super::start::{self, Beginning};
use super::subject::Subject;
use super::{
    AuditOptions, AuditState, Keys, Row, RowHandler, SignatureStatus, Summary, loose, signature,
};
use crate::Error;
use crate::report::{At, Collector, InputKind, Issue, StartCheck, Weight};
use crate::rksv::messages::{chain, course};
use crate::rksv::scan::{Partial, Scan};
use crate::rksv::{ChainValue, LocalTime};

pub(super) struct Checks {
    pub summary: Summary,
    /// The path of the part that is being checked.
    pub file: Arc<str>,
    /// The start receipts of other registers, to which the first receipt may be chained.
    pub sisters: Vec<(ChainValue, String)>,
    /// A file that may hold more of the register's receipts was not read.
    pub has_unread_part: bool,
    now: Option<i64>,
    authenticity: Authenticity,
    chain: ChainCheck,
    numbers: Numbers,
    sequence: SequenceCheck,
    counter: CounterCheck,
    outage: OutageCheck,
    period: PeriodCheck,
    printed: PrintedCheck,
    /// Numbers have repeated since a break in the chain, which explains them.
    repeats_explained: bool,
    clock_is_off: Option<bool>,
    holders: Holders,
    resumed: bool,
    from_start: bool,
    all_valid: bool,
    /// The time and the counter of the latest loose receipt.
    latest_loose: (Option<LocalTime>, Option<i128>),
}

impl Checks {
    pub(super) fn new(
        keys: &Keys,
        options: &mut AuditOptions<'_>,
        findings: &mut Collector,
    ) -> Result<Self, Error> {
        keys.container_issues.iter().for_each(|issue| findings.add_late(issue.clone(), None));
        let resumed = options.state.is_some();
        let state = options.state.take().unwrap_or_else(AuditState::empty);
        if !state.all_valid {
            let issue = chain::EARLIER_PART.issue();
            let lacks_total = state.totals.is_empty() && !keys.aes.is_empty();
            findings.add_late(if lacks_total { issue.and(chain::NO_TOTAL) } else { issue }, None);
        }
        let aes_keys = KeyChoice::new(keys.aes.clone(), state.aes_key_checksum.as_deref());
        let mut checks = Self {
            summary: Summary::new(options.rules, state.records.len() as u64),
            file: Arc::default(),
            sisters: Vec::new(),
            has_unread_part: false,
            now: options.now,
            authenticity: Authenticity::default(),
            chain: ChainCheck::default(),
            numbers: Numbers::resume(state.records),
            sequence: state.sequence,
            counter: CounterCheck::new(aes_keys, state.totals),
            outage: state.outage,
            period: state.period,
            printed: PrintedCheck::new(&options.printed)?,
            repeats_explained: false,
            clock_is_off: None,
            holders: state.holders,
            resumed,
            from_start: state.from_start,
            all_valid: state.all_valid,
            latest_loose: (None, None),
        };
        checks.period.last_time = checks.sequence.time.filter(|time| *time >= LocalTime::EARLIEST);
        checks.chain.tip = state.last.map(|(jws, verified)| Tip {
            hash: ChainValue::of(&jws),
            scan: Scan::of_any(&jws),
            verified,
            faulty: false,
        });
        Ok(checks)
    }

    /// Whether it was given something that loose receipts have no use for.
    pub(super) fn needs_export(&self) -> bool {
        self.resumed || !self.printed.is_empty()
    }

    pub(super) fn numbers(&self) -> &Numbers {
        &self.numbers
    }

    pub(super) fn tip(&self) -> Option<&Tip> {
        self.chain.tip.as_ref()
    }

    pub(super) fn register_id(&self) -> Option<&str> {
        self.sequence.register_id()
    }

    /// The next receipt is the first of a later part, so a gap before it is a part that is missing.
    pub(super) fn begin_part(&mut self) {
        self.chain.at_seam = true;
    }

    /// The next receipt continues another version of the history, so nothing before it is compared
    /// with it.
    pub(super) fn change_version(&mut self) {
        (self.chain.tip, self.chain.doubtful) = (None, true);
    }

    /// Receipts may be missing here, by an error that is reported already.
    pub(super) fn lose_thread(&mut self) {
        self.chain.doubtful = true;
    }

    pub(super) fn check(
        &mut self,
        subject: &mut Subject,
        is_loose: bool,
        keyring: &mut Keyring,
        findings: &mut Collector,
        (row, on_row): (&mut Row, Option<&mut RowHandler<'_>>),
    ) {
        if subject.follows_damage {
            self.lose_thread();
        }
        let &Subject { ref scan, iv, hash, number, .. } = &*subject;
        let at = &subject.at();
        row.begin(at.first(), self.summary.parts.len(), &scan.fields);
        if on_row.is_some() {
            row.add_texts(scan, &self.file);
        }
        let copy_of = number.and_then(|number| self.numbers.find(&number));
        if let Some(earlier) = copy_of.filter(|earlier| Some(self.numbers.hash(*earlier)) == hash) {
            findings.add(self.numbers.locate(chain::DUPLICATE.issue(), earlier), at);
            self.numbers.push(None, None, false);
            row.signature = signature::judge(subject, keyring).status;
            row.duplicate = true;
            row.counter_cents = self.counter.keys.reread(&scan.fields, iv).filter(|_| !is_loose);
        } else {
            let previous = self.chain.tip.as_ref().map(|tip| tip.hash);
            let standing =
                self.authenticity.check((subject, at), previous, is_loose, keyring, findings);
            row.signature = standing.status;
            if let Some(time) = scan.fields.time {
                self.clock(time, at, findings);
            }
            if is_loose {
                let keys = &mut self.counter.keys;
                let reading = keys.read_alone(&scan.fields, iv.filter(|_| !standing.suspect));
                (row.counter_cents, row.start) =
                    loose::check(scan, reading.as_ref(), keys, at, findings);
                if row.time.is_none() || row.time >= self.latest_loose.0 {
                    self.latest_loose = (row.time.max(self.latest_loose.0), row.counter_cents);
                }
            } else {
                self.printed.see(scan, at);
                (row.counter_cents, row.start) = self.in_sequence(subject, at, &standing, findings);
            }
        }
        row.counter_cents.take_if(|cents| !self.counter.can_believe(*cents));
        row.findings = findings.take_recent();
        self.summary.add(row);
        if let Some(on_row) = on_row {
            on_row(row);
        }
    }

    /// No duty is counted across a jump between an impossible time and a possible one.
    fn clock(&mut self, time: LocalTime, at: &At, findings: &mut Collector) {
        let issue = sequence::clock(time, self.now);
        let is_off = issue.as_ref().is_some_and(|issue| !issue.is(&course::SKIPPED_HOUR));
        if self.clock_is_off.replace(is_off).is_some_and(|was_off| was_off != is_off) {
            self.period = PeriodCheck::default();
            self.outage.distrust_clock();
        }
        issue.into_iter().for_each(|issue| findings.add(issue, at));
    }

    /// Gives the counter, if it can be believed, and whether this is a start receipt.
    fn in_sequence(
        &mut self,
        &mut Subject { ref mut scan, hash, number, iv, .. }: &mut Subject,
        at: &At,
        standing: &Standing,
        findings: &mut Collector,
    ) -> (Option<i128>, Option<StartCheck>) {
        let (fields, suspect) = (&scan.fields, standing.suspect);
        let reading = self.counter.read(fields, iv);
        let counter = reading.as_ref().filter(|reading| reading.believed).map(|one| one.value);
        let continues = self.counter.continues(fields, reading.as_ref());
        let link = self.chain.link(scan, hash, (suspect, continues), at, findings);
        self.authenticity.learn(standing, matches!(link, Link::Next | Link::Assumed));
        let mut role = if suspect { Role::Excused } else { Role::Ordinary };
        let mut start = None;
        match link {
            Link::First => {
                let beginning = start::judge(scan, counter, &self.sisters);
                start = beginning.check(scan, counter);
                role = self.start(beginning, suspect, at, findings);
            }
            Link::Next | Link::Assumed => {}
            Link::Lost | Link::Hidden | Link::Broken | Link::Rejoined(_) => {
                self.resynchronise(link)
            }
        }

        let out_of_line = !suspect && self.order(fields, number, link, at, findings);
        self.numbers.push(number, hash, !suspect);
        if let Some(serial) = fields.serial.as_ref().filter(|_| !suspect && !standing.unsigned) {
            self.sequence.certificate(serial).into_iter().for_each(|note| findings.add(note, at));
        }

        let unverified = standing.status != SignatureStatus::Good;
        let counter_role = if out_of_line && unverified { Role::Excused } else { role };
        let shown =
            self.counter.check(fields, reading.as_ref(), counter_role, !unverified, at, findings);
        self.chain.counter_is_sound = self.counter.confirmed;
        if let Some(mut missing) = shown.missing {
            // A change to this receipt's amounts would explain it too.
            missing.certain &= !suspect;
            self.chain.note_missing(missing);
        }

        if suspect {
            self.outage.excuse();
        }
        if standing.unsigned {
            self.outage.unsigned(fields, role == Role::Excused, at, findings);
        } else if let Some(outage) = self.outage.signed(fields, at, findings) {
            self.summary.add_outage(outage);
        }
        match fields.kind().zip(fields.time).filter(|_| !suspect) {
            Some((kind, time)) => self.period.check(kind, !standing.unsigned, time, at, findings),
            None => self.period = PeriodCheck::default(),
        }

        let start_at_fault = link == Link::First && role == Role::Excused;
        self.chain.doubtful = unverified
            && (standing.fresh_fault || out_of_line || shown.fresh_fault || start_at_fault);
        match hash {
            Some(hash) => {
                let faulty = standing.fault.is_some();
                // The subject leaves with the memory of the receipt before.
                let spare =
                    self.chain.tip.take().map_or_else(|| Scan::of_entry(None), |tip| tip.scan);
                let scan = core::mem::replace(scan, spare);
                self.chain.tip = Some(Tip { hash, scan, verified: !unverified, faulty });
            }
            None => self.chain.doubtful = true,
        }
        (counter, start)
    }

    fn start(
        &mut self,
        beginning: Beginning,
        suspect: bool,
        at: &At,
        findings: &mut Collector,
    ) -> Role {
        match beginning {
            Beginning::Start(issues) => {
                (self.from_start, self.counter.totals) = (true, vec![0]);
                if suspect {
                    return Role::Excused;
                }
                let not_a_start = issues.iter().any(|issue| {
                    issue.is(&chain::START_NOT_NULL) || issue.is(&chain::START_UNSIGNED)
                });
                issues.into_iter().for_each(|issue| findings.add(issue, at));
                if not_a_start { Role::Excused } else { Role::Start }
            }
            Beginning::Excerpt(wanted, issue) if !suspect => {
                findings.announce(&issue);
                self.chain.begin_excerpt(wanted, issue, at);
                Role::Ordinary
            }
            _ => Role::Excused,
        }
    }

    /// Forgets what the receipts that may be missing would have changed.
    fn resynchronise(&mut self, link: Link) {
        self.outage.excuse();
        self.period = PeriodCheck::default();
        match link {
            Link::Broken | Link::Hidden => self.counter.forget_at_gap(),
            _ => self.counter.forget(),
        }
        if !matches!(link, Link::Lost | Link::Hidden) {
            self.sequence.forget_identity();
        }
        if let Link::Rejoined(time) = link {
            self.sequence.time = time;
        }
    }

    /// The register, the number and the time. Tells whether one of them is an error.
    fn order(
        &mut self,
        fields: &Partial,
        number: Option<Number>,
        link: Link,
        at: &At,
        findings: &mut Collector,
    ) -> bool {
        let mut issues: Vec<Issue> = self.sequence.identity(fields).into_iter().collect();
        if let Some(number) = number {
            let exact =
                self.numbers.find(&number).filter(|earlier| self.numbers.is_believed(*earlier));
            let nearly = self.numbers.find_but_for_blanks(fields, &number);
            let at_break = matches!(link, Link::Broken | Link::Rejoined(_));
            let is_first_of_run = !self.repeats_explained;
            self.repeats_explained = exact.is_some() && (at_break || self.repeats_explained);
            if let Some(earlier) = exact.or(nearly) {
                let mut issue =
                    self.numbers.locate(course::NUMBER.issue(), earlier).show("here", at.first());
                if exact.is_none() {
                    issue = issue.and(course::BLANKS_DIFFER).weighing(Weight::Warning);
                }
                let issue = issue.quote("number", at.receipt_id.as_deref().unwrap_or_default());
                let before = earlier
                    .checked_sub(1)
                    .filter(|before| Some(self.numbers.hash(*before)) == fields.chain);
                match before.and_then(|before| self.numbers.position(before)) {
                    _ if !self.repeats_explained => issues.push(issue),
                    Some(position) if link == Link::Broken => self.chain.note_fork(position),
                    None if link == Link::Broken && is_first_of_run && before.is_none() => {
                        self.chain.note_beside(issue)
                    }
                    _ => {}
                }
            }
        }
        match fields.time.and_then(|time| self.sequence.order(time)) {
            Some(issue) if link == Link::Broken => self.chain.note_beside(issue),
            step_back => issues.extend(step_back),
        }
        let any_error = issues.iter().any(|issue| findings.is_error(issue));
        issues.into_iter().for_each(|issue| findings.add(issue, at));
        any_error
    }

    /// Gives the last counter, the summary, and the state of an export.
    pub(super) fn finish(
        mut self,
        kind: InputKind,
        keyring: &mut Keyring,
        findings: &mut Collector,
    ) -> (Option<i128>, Summary, Option<AuditState>) {
        let is_loose = kind == InputKind::RksvCodes;
        self.summary.is_loose = is_loose;
        let turnover = if is_loose { self.latest_loose.1 } else { self.counter.finish(findings) };
        let aes_keys = &mut self.counter.keys;
        aes_keys.finish(is_loose, |index| keyring.is_foreign(index), findings);
        self.summary.aes_key_checksum = aes_keys.checksum();
        if is_loose {
            return (turnover, self.summary, None);
        }
        self.chain.finish(findings);
        self.summary.open_year = self.period.finish(self.now, findings);
        if let Some(outage) = self.outage.finish(findings) {
            self.summary.add_outage(outage);
        }
        let scope = Scope {
            register_id: self.sequence.register_id(),
            from_start: self.from_start,
            numbers: &self.numbers,
            missing_parts: &self.chain.missing_parts,
            has_unread_part: self.has_unread_part,
        };
        self.printed.finish(&scope, &mut self.summary, keyring, findings);
        let state = AuditState {
            sure_end: self.chain.has_sure_end(),
            all_valid: self.all_valid,
            from_start: self.from_start,
            last: self.chain.tip.and_then(|tip| Some((tip.scan.jws?, tip.verified))),
            aes_key_checksum: self.counter.keys.proven_checksum(),
            holders: keyring.follow_holders(self.holders, findings),
            totals: self.counter.totals,
            sequence: self.sequence,
            outage: self.outage,
            period: self.period,
            records: self.numbers.into_records(),
        };
        (turnover, self.summary, Some(state))
    }
}
