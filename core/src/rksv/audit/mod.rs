//! The audit. [`Audit`] takes the bytes, finds each receipt's key, has the signatures checked in
//! batches, and hands the receipts in order to the rules in `checks`.

mod authenticity;
mod breaks;
mod chain;
mod chain_input;
mod checks;
mod counter;
mod groups;
mod hold;
mod keyring;
mod keys;
mod loose;
mod numbers;
mod outage;
mod period;
mod printed;
mod sequence;
mod serial;
mod signature;
mod source;
mod start;
mod state;
mod summary;

use self::authenticity::Subject;
use self::checks::Checks;
use self::groups::Groups;
use self::hold::Hold;
pub use self::hold::Scratch;
use self::keyring::Keyring;
pub use self::keys::Keys;
use self::source::{Item, Source};
pub use self::state::AuditState;
pub use self::summary::{Counts, KeyUse, Month, Outage, Row, Summary};
use super::export::reader::Event;
use super::messages::{format as says, input, limit, signing};
use super::scan::Scan;
use crate::Error;
use crate::crypto::{Check, Workers, verify_batch};
use crate::report::{At, Collector, InputKind, Issue, Report, Verdict, Weight};
pub use crate::report::{Part, SignatureStatus};

/// Receipts whose signatures are checked together.
const BATCH_SIZE: usize = 1024;
/// A batch also ends at this many bytes of payload, so that long receipts cannot fill the memory.
const BATCH_BYTES: usize = 1 << 20;
/// The most text that is parsed at once, however large the caller's chunk.
const SLICE_SIZE: usize = 1 << 16;
const RECEIPT_LIMIT: usize = 1_000_000_000;

/// Whose rules decide the verdict.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Rules {
    /// What the regulation allows is valid, with a warning where the ministry's verifier fails it.
    #[default]
    Law,
    /// Valid only if the finance ministry's verifier 1.1.1 would pass the export.
    Bmf,
}

impl Rules {
    /// The stable name: `law` or `bmf`.
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Law => "law",
            Self::Bmf => "bmf",
        }
    }
}

/// How an audit runs. Start from `default()`, and set what you need.
#[derive(Default)]
#[non_exhaustive]
pub struct AuditOptions<'a> {
    /// Whose rules decide the verdict.
    pub rules: Rules,
    /// The present, in seconds since 1970. Without it no receipt counts as dated in the future.
    pub now: Option<i64>,
    /// The user vouches for the certificates inside the export.
    pub trust_export_certificates: bool,
    /// Where an earlier audit ended. The export must continue from there.
    pub state: Option<AuditState>,
    /// QR texts, OCR texts or JWS of printed receipts, each of which must be in the export.
    pub printed: Vec<String>,
    /// Threads for the signatures. The report does not depend on them.
    pub workers: Option<&'a dyn Workers>,
    /// Room for receipts that precede their certificate in the file. Without it they wait in memory.
    pub scratch: Option<Box<dyn Scratch + 'a>>,
    /// Called for each receipt, in order.
    pub on_row: Option<RowHandler<'a>>,
}

type RowHandler<'a> = Box<dyn FnMut(&Row) + Send + 'a>;

/// What an audit gives.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Audited {
    /// The verdict and the findings.
    pub report: Report,
    /// What the receipts add up to.
    pub summary: Summary,
    /// What the audit of the export's next part needs. None for loose receipts.
    pub state: Option<AuditState>,
}

/// Checks an export, or a list of loose receipts, that arrives in chunks of any size.
///
/// ```
/// use tillseal_core::report::Verdict;
/// use tillseal_core::rksv::{Audit, AuditOptions, Keys};
///
/// let mut keys = Keys::new();
/// keys.add_container(&std::fs::read("../examples/cafe/keys.json")?)?;
/// let mut audit = Audit::new(&keys, AuditOptions::default())?;
/// for chunk in std::fs::read("../examples/cafe/dep-export.json")?.chunks(4096) {
///     audit.push(chunk)?;
/// }
/// assert_eq!(audit.finish()?.report.verdict, Verdict::Valid);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Audit<'a> {
    source: Source,
    kind: Option<InputKind>,
    keyring: Keyring,
    groups: Groups,
    hold: Hold<'a>,
    batch: Vec<Subject>,
    batch_bytes: usize,
    checks: Checks,
    findings: Collector,
    receipts: u64,
    /// The receipts of the parts that have ended.
    receipts_before: u64,
    /// A fault of a whole file may have hidden receipts.
    damaged: bool,
    workers: Option<&'a dyn Workers>,
    on_row: Option<RowHandler<'a>>,
    failure: Option<Error>,
}

impl<'a> Audit<'a> {
    /// Begins an audit. Fails if a printed receipt cannot be read.
    pub fn new(keys: &Keys, mut options: AuditOptions<'a>) -> Result<Self, Error> {
        let mut findings = Collector::new(options.rules == Rules::Bmf);
        Ok(Self {
            source: Source::default(),
            kind: None,
            keyring: Keyring::new(keys, options.trust_export_certificates),
            groups: Groups::default(),
            batch: Vec::new(),
            batch_bytes: 0,
            checks: Checks::new(keys, &mut options, &mut findings)?,
            findings,
            receipts: 0,
            receipts_before: 0,
            damaged: false,
            hold: Hold::new(options.scratch),
            workers: options.workers,
            on_row: options.on_row,
            failure: None,
        })
    }

    /// Takes the next bytes of the file. Fails if the file is not recognised or passes a limit; every
    /// later call then fails too.
    pub fn push(&mut self, chunk: &[u8]) -> Result<(), Error> {
        self.attempt(|audit| {
            chunk.chunks(SLICE_SIZE).try_for_each(|slice| {
                let items = audit.source.push(slice)?;
                audit.take(items)
            })
        })
    }

    /// Says that the rest of the file is lost, as when the archive round it is damaged. What was
    /// pushed is still checked, and the verdict is invalid.
    pub fn break_off(&mut self, reason: &str) {
        self.source.break_off(reason);
    }

    /// Ends a file. Further bytes belong to the next part of the same export.
    pub fn end_part(&mut self, name: &str) -> Result<(), Error> {
        self.attempt(|audit| {
            let items = audit.source.finish()?;
            audit.take(items)?;
            audit.end_group()?;
            audit.check_batch();
            audit.source = Source::default();
            audit.groups.end_part(&mut audit.findings);
            let receipts = audit.receipts - audit.receipts_before;
            let part = Part { name: name.into(), first: audit.receipts_before + 1, receipts };
            audit.checks.summary.parts.push(part);
            audit.receipts_before = audit.receipts;
            Ok(())
        })
    }

    /// Ends the audit, and with it a file that was not ended yet.
    pub fn finish(mut self) -> Result<Audited, Error> {
        if self.source.has_begun() || self.checks.summary.parts.is_empty() {
            self.end_part("")?;
        }
        self.attempt(|_| Ok(()))?;
        let kind = self.kind.unwrap_or(InputKind::RksvExport);
        if self.receipts == 0 && !self.damaged {
            // A part without receipts is an idle period, as it is inside a series.
            let idle = self.checks.summary.earlier_receipts > 0;
            let issue = says::NO_RECEIPTS.issue();
            self.findings
                .add_late(if idle { issue.weighing(Weight::Warning) } else { issue }, None);
        }
        let (turnover_cents, mut summary, mut state) =
            self.checks.finish(kind, &mut self.keyring, &mut self.findings);
        summary.keys = self.keyring.finish(&mut self.findings);
        let (verdict, findings) = self.findings.finish();
        if let Some(state) = &mut state {
            state.all_valid &= verdict == Verdict::Valid;
        }
        let report = Report { kind, verdict, receipts: self.receipts, turnover_cents, findings };
        Ok(Audited { report, summary, state })
    }

    fn attempt(&mut self, step: impl FnOnce(&mut Self) -> Result<(), Error>) -> Result<(), Error> {
        if self.failure.is_none() {
            self.failure = step(self).err();
        }
        self.failure.clone().map_or(Ok(()), Err)
    }

    fn take(&mut self, items: Vec<Item>) -> Result<(), Error> {
        if let Some(kind) = self.source.kind().filter(|_| !items.is_empty())
            && (*self.kind.get_or_insert(kind) != kind
                || (kind == InputKind::RksvCodes && self.checks.needs_export()))
        {
            return Err(input::MIXED.issue().into());
        }
        for item in items {
            match item {
                Item::Code(text) => self.enqueue(Scan::of_any(&text))?,
                Item::Event(Event::Entry(entry)) => self.take_entry(entry.as_deref())?,
                Item::Event(Event::Certificate(text)) => {
                    self.groups.set_certificate(&text, &mut self.keyring)?;
                    self.release()?;
                }
                Item::Event(Event::Issuer(text)) => {
                    self.groups.add_issuer(&text, &mut self.keyring)?
                }
                Item::Event(Event::GroupEnd) => self.end_group()?,
                Item::Event(Event::Issue(issue)) => self.take_issue(issue)?,
            }
        }
        Ok(())
    }

    /// JSON members have no order, so the certificate that a receipt needs may be yet to come.
    fn take_entry(&mut self, entry: Option<&[u8]>) -> Result<(), Error> {
        if self.hold.is_empty() {
            let scan = Scan::of_entry(entry);
            let has_key = |serial| self.keyring.has_vouched(serial);
            if self.groups.has_certificate_member()
                || scan.fields.serial.as_ref().is_none_or(has_key)
            {
                return self.enqueue(scan);
            }
        }
        self.hold.push(entry)
    }

    fn release(&mut self) -> Result<(), Error> {
        while let Some(entry) = self.hold.pop()? {
            self.enqueue(Scan::of_entry(entry.as_deref()))?;
        }
        Ok(())
    }

    fn end_group(&mut self) -> Result<(), Error> {
        self.release()?;
        self.groups.end(&self.keyring, &mut self.findings);
        Ok(())
    }

    fn take_issue(&mut self, issue: Issue) -> Result<(), Error> {
        if issue.is(&signing::GROUP) {
            self.groups.note(issue);
            return Ok(());
        }
        if (issue.is(&says::JSON) || issue.is(&says::CUT_SHORT)) && self.findings.is_error(&issue) {
            self.release()?;
            self.check_batch();
            self.checks.lose_thread();
            self.damaged = true;
        }
        self.findings.add_late(issue, None);
        Ok(())
    }

    fn enqueue(&mut self, scan: Scan) -> Result<(), Error> {
        if self.receipts == RECEIPT_LIMIT as u64 {
            return Err(limit(RECEIPT_LIMIT, input::RECEIPTS).into());
        }
        self.receipts += 1;
        let at = At::receipt(self.receipts, scan.fields.receipt_id.as_ref().map(|id| id.as_str()));
        let signed = signature::signed_digest(&scan);
        let binding = self.keyring.bind(&scan, signed.as_ref(), self.groups.certificate())?;
        self.groups.add_receipt(&at, binding.as_deref());
        self.batch_bytes += scan.payload.len() + scan.written.as_ref().map_or(0, String::len);
        self.batch.push(Subject { scan, at, binding, signed, verified: false });
        if self.batch.len() == BATCH_SIZE || self.batch_bytes > BATCH_BYTES {
            self.check_batch();
        }
        Ok(())
    }

    fn check_batch(&mut self) {
        let mut batch = core::mem::take(&mut self.batch);
        self.batch_bytes = 0;
        let check = |(index, subject): (usize, &Subject)| {
            let key = self.keyring.key(subject.binding.as_ref()?.key?)?;
            let (digest, signature) = subject.signed?;
            Some((index, Check { key, digest, signature }))
        };
        let (indexes, checks): (Vec<_>, Vec<_>) =
            batch.iter().enumerate().filter_map(check).unzip();
        for (index, verified) in indexes.into_iter().zip(verify_batch(&checks, self.workers)) {
            batch[index].verified = verified;
        }
        let loose = self.kind == Some(InputKind::RksvCodes);
        for subject in batch {
            let row = self.checks.check(subject, loose, &mut self.keyring, &mut self.findings);
            if let Some(on_row) = &mut self.on_row {
                on_row(&row);
            }
        }
    }
}
