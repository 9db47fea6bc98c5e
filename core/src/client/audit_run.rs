//! One run of the audit over some parts of a register.

use std::collections::HashSet;
use std::io::{self, Cursor, Read, Seek, Write};

use super::grouping::Member;
use super::messages as says;
use super::printed::{Printed, link_hash};
use super::register::{Register, amend};
use super::task::{RunOptions, Task, scratch_failure};
use crate::Error;
use crate::report::{At, IN_FILE, Input, InputKind, Issue, UsedAs};
use crate::review::{Collector, Figures};
use crate::rksv::messages::{chain, input::LIMIT, signing};
use crate::rksv::receipt_list::of_qr_code;
use crate::rksv::{self, ChainValue, ReceiptKind, Scratch};
use crate::verify::intake::Selected;
use crate::verify::messages::{READ, plain, tail};
use crate::verify::{Audit, AuditOptions, Audited, Row};

/// The most serials by which a register is told from its namesake.
const SERIAL_LIMIT: usize = 10_000;

pub(super) struct AuditRun {
    pub register: Register,
    pub figures: Figures,
    pub ledger: Option<Box<dyn Scratch>>,
    pub inputs: Vec<(usize, Input)>,
    /// The parts that were left out, as those of another register with the same id.
    pub namesakes: Vec<Member>,
    pub serials: HashSet<String>,
    pub printed_found: u64,
    pub links_found: Vec<[u8; 8]>,
}

/// What only the rows show.
#[derive(Default)]
struct Seen {
    serials: HashSet<String>,
    last_serial: Option<String>,
    /// A counter was read, so an AES key fits.
    has_counter: bool,
    links: Vec<[u8; 8]>,
    issues: Vec<(Issue, Option<At>)>,
}

impl Seen {
    fn add(&mut self, row: &rksv::Row, link_hashes: &HashSet<[u8; 8]>) {
        self.has_counter |= row.counter_cents.is_some();
        if self.last_serial != row.serial && self.serials.len() < SERIAL_LIMIT {
            self.last_serial.clone_from(&row.serial);
            self.serials.extend(row.serial.clone());
        }
        if link_hashes.is_empty() || row.duplicate {
            return;
        }
        let Some(hash) = link_hash(row).filter(|hash| link_hashes.contains(hash)) else { return };
        self.links.push(hash);
        if let (Some(ReceiptKind::Training), Some(time)) = (row.kind, row.time) {
            let number = row.receipt_id.as_deref();
            let issue = chain::PRINTED_TRAINING.issue().and(says::BY_LINK).show("time", time);
            let issue = issue.quote("number", number.unwrap_or_default());
            let issue = issue.cents("amount", row.amounts.map_or(0, |amounts| amounts.total()));
            self.issues
                .push((issue, Some(At::receipt(row.position, number).dated(Some(time.civil())))));
        }
    }
}

impl AuditRun {
    pub(super) fn run<F: Read + Seek + Send>(
        task: &Task,
        (parts, printed): (&[Member], &[Printed]),
        open: &mut dyn FnMut(usize) -> io::Result<F>,
        options: &RunOptions<'_>,
        progress: &mut dyn FnMut(u64),
    ) -> Result<Self, Error> {
        let room = || {
            options.scratch.map_or_else(
                || -> Box<dyn Scratch> { Box::<Cursor<Vec<u8>>>::default() },
                |new| new(),
            )
        };
        let mut ledger = options.ledger.map(|_| room());
        let writer = ledger.as_mut().map(|file| -> Box<dyn Write + Send + '_> { Box::new(file) });
        let (mut collector, mut seen) = (Collector::new(writer), Seen::default());
        let settings = AuditOptions {
            now: task.shared.now,
            trust_export_certificates: task.shared.trust_export_certificates,
            workers: options.workers,
            scratch: Some(room()),
            printed: printed.iter().map(|printed| printed.text.clone()).collect(),
            sisters: Vec::from_iter(
                task.work.sisters.iter().map(|(hash, id)| (ChainValue(*hash), id.clone())),
            ),
            on_row: Some(Box::new(|row| {
                collector.add(row);
                if let Row::Rksv(row) = row {
                    seen.add(row, &task.shared.link_hashes);
                }
            })),
            ..AuditOptions::default()
        };
        let (audited, selected) = match audit(task, (parts, printed), open, settings, progress) {
            // One register that passes a limit does not keep the others from being audited.
            Err(error) if error.code() == LIMIT.code => return Self::failed(task, parts, &error),
            outcome => outcome?,
        };
        let (mut inputs, mut namesakes) = (Vec::new(), Vec::new());
        for part in parts {
            let found = selected.iter().find(|it| (it.file, &it.route) == (part.file, &part.route));
            let found = found.filter(|found| found.input.used_as != UsedAs::Other);
            let changed = || says::CHANGED.issue().quote("file", tail(task.name(part)));
            let found = found.ok_or_else(changed)?;
            inputs.push((part.input, found.input.clone()));
            namesakes.extend(found.is_namesake.then(|| part.clone()));
        }
        let figures = collector.finish().map_err(scratch_failure)?;
        let Some(mut audited) = audited else { return Self::unread(task, inputs) };
        let (mut aes_key, mut printed_found) = (None, 0);
        if let Audited::Rksv(audited) = &mut audited {
            aes_key = audited.summary.aes_key_checksum.clone().filter(|_| seen.has_counter);
            printed_found = audited.summary.printed_found;
            drop_remarks_on_others_keys(task, audited, aes_key.is_some());
            amend(&mut audited.report, seen.issues);
        }
        let register = Register::of(&task.work.id, audited, aes_key);
        let (serials, links_found) = (seen.serials, seen.links);
        Ok(Self {
            register,
            figures,
            ledger,
            inputs,
            namesakes,
            serials,
            printed_found,
            links_found,
        })
    }

    fn failed(task: &Task, parts: &[Member], error: &Error) -> Result<Self, Error> {
        let unread = |part: &Member| {
            let input = Input::new(task.name(part), None, UsedAs::Unreadable);
            (part.input, input.with_note(|language| error.message(language)))
        };
        Self::unread(task, parts.iter().map(unread).collect())
    }

    /// For a register of which no part could be read.
    fn unread(task: &Task, inputs: Vec<(usize, Input)>) -> Result<Self, Error> {
        let kind = if task.work.is_insika { InputKind::Insika } else { InputKind::RksvExport };
        let unread = inputs.iter().chain(&task.work.unread).map(|(_, input)| input.clone());
        Ok(Self {
            register: Register::unread(&task.work.id, kind, unread.collect()),
            figures: Collector::new(None).finish().map_err(scratch_failure)?,
            ledger: None,
            inputs,
            namesakes: Vec::new(),
            serials: HashSet::new(),
            printed_found: 0,
            links_found: Vec::new(),
        })
    }
}

impl Task {
    fn name(&self, part: &Member) -> &str {
        self.work.names.get(&part.file).map_or("", String::as_str)
    }
}

fn audit<'a, F: Read + Seek + Send + 'a>(
    task: &Task,
    (parts, printed): (&[Member], &[Printed]),
    open: &mut dyn FnMut(usize) -> io::Result<F>,
    options: AuditOptions<'a>,
    progress: &mut dyn FnMut(u64),
) -> Result<(Option<Audited>, Vec<Selected>), Error> {
    let (all, work) = (&task.shared.keys.keys, &task.work);
    let keys = if work.is_insika { all.for_tim() } else { all.for_register(&work.likely_keys) };
    let mut audit = Audit::new(&keys, options)?;
    for (number, name) in &work.names {
        let own = parts.iter().filter(|part| part.file == *number);
        let routes: Vec<_> = own.map(|part| part.route.clone()).collect();
        if !routes.is_empty() {
            let file = open(*number).map_err(|error| {
                let issue = READ.issue().show("reason", plain(&error.to_string()));
                issue.and(IN_FILE).quote("path", tail(name))
            })?;
            audit.select((*number, name), file, routes)?;
        }
    }
    let pictured = printed.iter().filter(|printed| printed.is_from_qr_code);
    let faults = pictured.filter_map(|printed| of_qr_code(&printed.text)?.1);
    let unread = work.unread.iter().map(|(_, input)| says::unread(input));
    audit.finish_selection(faults.chain(unread).collect(), progress)
}

/// Most of a client's keys are other registers', so that they do not fit is no news.
fn drop_remarks_on_others_keys(task: &Task, audited: &mut rksv::Audited, fits: bool) {
    let findings = &mut audited.report.findings;
    findings.retain(|finding| finding.code != signing::UNUSED.code);
    let before = findings.len();
    if !fits && task.work.likely_keys.is_empty() {
        findings.retain(|finding| finding.code != chain::AES_WRONG.code);
        audited.summary.aes_key_checksum = None;
    }
    if findings.len() < before {
        let given = task.shared.keys.keys.aes_keys().count();
        let issue = signing::AES_MISSING.issue().and(says::NONE_FITS).show("given", given);
        amend(&mut audited.report, [(issue, None)]);
    }
}
