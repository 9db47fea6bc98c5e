//! Hands the bytes to the audit of the standard that they belong to.

use super::{Audited, Keys, Row, messages as says};
use crate::crypto::Workers;
use crate::report::{Issue, Phrase};
use crate::rksv::messages::{input, limit};
use crate::rksv::{AuditState, Rules, Scratch};
use crate::{Error, insika, rksv};

/// White space beyond this many bytes is no longer kept to see whether XML follows.
const HEAD_LIMIT: usize = 1 << 16;
/// The most bytes of white space in a row. Every reader would skip them without end.
const BLANK_LIMIT: usize = 1 << 20;

/// How an audit runs. Start from `default()`, and set what you need. INSIKA's XML is refused if an
/// option is set that is for the RKSV only.
#[derive(Default)]
#[non_exhaustive]
pub struct AuditOptions<'a> {
    /// The present, in seconds since 1970. Without it no receipt counts as dated in the future.
    pub now: Option<i64>,
    /// The user vouches for the certificates inside the export.
    pub trust_export_certificates: bool,
    /// Threads for the work. The report does not depend on them.
    pub workers: Option<&'a dyn Workers>,
    /// Room for receipts that precede their certificate in the file. Without it they wait in memory.
    pub scratch: Option<Box<dyn Scratch + 'a>>,
    /// Called for each receipt, in order. [`Workers::run`] says on which thread.
    pub on_row: Option<RowHandler<'a>>,
    /// RKSV only, unless it is the default: whose rules decide the verdict.
    pub rules: Rules,
    /// RKSV only: where an earlier audit ended. The export must continue from there.
    pub state: Option<AuditState>,
    /// RKSV only: the caller will save [`Audited::state`].
    pub needs_state: bool,
    /// RKSV only: QR texts, OCR texts or JWS of printed receipts, each of which must be in the export.
    pub printed: Vec<String>,
}

type RowHandler<'a> = Box<dyn FnMut(Row<'_>) + Send + 'a>;

impl<'a> AuditOptions<'a> {
    fn rksv_only(&self) -> Option<Phrase> {
        let options = [
            (self.rules != Rules::Law, says::RULES),
            (self.state.is_some() || self.needs_state, says::STATE),
            (!self.printed.is_empty(), says::PRINTED),
        ];
        options.into_iter().find_map(|(is_set, words)| is_set.then_some(words))
    }

    fn rksv(self, keys: &Keys) -> Result<Standard<'a>, Error> {
        let Self {
            now, trust_export_certificates, workers, scratch, rules, state, printed, ..
        } = self;
        let mut options = rksv::AuditOptions {
            rules,
            now,
            trust_export_certificates,
            state,
            printed,
            workers,
            scratch,
            on_row: None,
        };
        if let Some(mut on_row) = self.on_row {
            options.on_row = Some(Box::new(move |row| on_row(Row::Rksv(row))));
        }
        Ok(Standard::Rksv(Box::new(rksv::Audit::new(keys, options)?)))
    }

    fn insika(self, keys: &Keys) -> Standard<'a> {
        let Self { now, trust_export_certificates, workers, .. } = self;
        let mut options =
            insika::audit::AuditOptions { now, trust_export_certificates, workers, on_row: None };
        if let Some(mut on_row) = self.on_row {
            options.on_row = Some(Box::new(move |row| on_row(Row::Insika(row))));
        }
        Standard::Insika(Box::new(insika::audit::Audit::new(keys.certificates(), options)))
    }
}

enum Standard<'a> {
    Unknown(Box<(Keys, AuditOptions<'a>)>),
    Rksv(Box<rksv::Audit<'a>>),
    Insika(Box<insika::audit::Audit<'a>>),
    Failed(Error),
}

/// Checks an RKSV export, a list of RKSV receipts or INSIKA's XML, arriving in chunks of any size.
pub struct Audit<'a> {
    standard: Standard<'a>,
    rksv_only: Option<Phrase>,
    /// The first bytes of a file, until they show its standard.
    head: Option<Vec<u8>>,
    /// A file has begun and not ended.
    in_part: bool,
    broken_off: Option<String>,
    /// The white space with which the file ends so far.
    blanks: usize,
}

impl<'a> Audit<'a> {
    /// Begins an audit. Fails if a printed receipt cannot be read.
    pub fn new(keys: &Keys, options: AuditOptions<'a>) -> Result<Self, Error> {
        let rksv_only = options.rksv_only();
        let standard = match rksv_only {
            Some(_) => options.rksv(keys)?,
            None => Standard::Unknown(Box::new((keys.clone(), options))),
        };
        let head = Some(Vec::new());
        Ok(Self { standard, rksv_only, head, in_part: false, broken_off: None, blanks: 0 })
    }

    /// Takes the next bytes of the file. Fails if the file is not recognised or passes a limit; every
    /// later call then fails too.
    pub fn push(&mut self, chunk: &[u8]) -> Result<(), Error> {
        self.in_part = true;
        if chunk.chunks(BLANK_LIMIT).any(|slice| self.count_blanks(slice) > BLANK_LIMIT) {
            self.fail(limit(BLANK_LIMIT, input::BLANKS));
        }
        if let Some(head) = &mut self.head {
            // Zeros and a byte order mark are all that sets the wider encodings apart here.
            let is_blank =
                |byte: &&u8| byte.is_ascii_whitespace() || b"\0\xef\xbb\xbf\xfe\xff".contains(byte);
            let first = chunk.iter().take(HEAD_LIMIT - head.len()).find(|byte| !is_blank(byte));
            if first.is_none() && head.len() + chunk.len() < HEAD_LIMIT {
                head.extend_from_slice(chunk);
                return self.pass(&[]);
            }
            self.begin_part(first == Some(&b'<'))?;
        }
        self.pass(chunk)
    }

    /// Says that the rest of the file is lost, as when the archive round it is damaged. What was
    /// pushed is still checked, and the verdict is invalid.
    pub fn break_off(&mut self, reason: &str) {
        (self.in_part, self.broken_off) = (true, Some(reason.into()));
    }

    /// Says that a file could not be read, so that no verdict on the rest passes for one on all of the
    /// input. Every later call fails, with `input.abandoned` unless one has failed before.
    pub fn abandon(&mut self, name: &str) {
        self.fail(says::ABANDONED.issue().quote("file", name));
    }

    /// Ends a file. Further bytes belong to the next part of the same export.
    pub fn end_part(&mut self, name: &str) -> Result<(), Error> {
        if self.head.is_some() {
            self.begin_part(matches!(self.standard, Standard::Insika(_)))?;
        }
        (self.head, self.in_part, self.blanks) = (Some(Vec::new()), false, 0);
        let damage = self.broken_off.take();
        let ended = match &mut self.standard {
            Standard::Rksv(audit) => {
                if let Some(reason) = &damage {
                    audit.break_off(reason);
                }
                audit.end_part(name)
            }
            Standard::Insika(audit) => audit.end_part(name, damage.as_deref()),
            Standard::Unknown(_) | Standard::Failed(_) => self.pass(&[]),
        };
        self.remember(ended)
    }

    /// Ends the audit, and with it a file that was not ended yet. Fails if any call has failed.
    pub fn finish(mut self) -> Result<Audited, Error> {
        if self.in_part {
            self.end_part("")?;
        }
        match self.standard {
            Standard::Unknown(_) => self.end_part("").and_then(|()| self.finish()),
            Standard::Rksv(audit) => audit.finish().map(Audited::from),
            Standard::Insika(audit) => Ok(Audited::Insika(Box::new(audit.finish()))),
            Standard::Failed(error) => Err(error),
        }
    }

    /// Gives the length of the run that `slice` continues. No run inside a slice can pass the limit.
    fn count_blanks(&mut self, slice: &[u8]) -> usize {
        let rest = slice.trim_ascii_start();
        let run = self.blanks + slice.len() - rest.len();
        self.blanks = if rest.is_empty() { run } else { rest.len() - rest.trim_ascii_end().len() };
        run
    }

    /// The first failure stays.
    fn fail(&mut self, issue: Issue) {
        if !matches!(self.standard, Standard::Failed(_)) {
            self.standard = Standard::Failed(issue.into());
        }
    }

    fn begin_part(&mut self, is_xml: bool) -> Result<(), Error> {
        let refusal = match self.rksv_only {
            Some(option) => says::OPTION.issue().words("option", option),
            None => says::STANDARDS.issue(),
        };
        // The refusal stays unless the file fits.
        match (core::mem::replace(&mut self.standard, Standard::Failed(refusal.into())), is_xml) {
            (Standard::Unknown(unknown), true) => self.standard = unknown.1.insika(&unknown.0),
            (Standard::Unknown(unknown), false) => {
                self.standard = unknown.1.rksv(&unknown.0).unwrap_or_else(Standard::Failed);
            }
            (Standard::Rksv(_), true) | (Standard::Insika(_), false) => {}
            (standard, _) => self.standard = standard,
        }
        let head = self.head.take().unwrap_or_default();
        self.pass(&head)
    }

    fn pass(&mut self, chunk: &[u8]) -> Result<(), Error> {
        let passed = match &mut self.standard {
            Standard::Unknown(_) => Ok(()),
            Standard::Rksv(audit) => audit.push(chunk),
            Standard::Insika(audit) => audit.push(chunk),
            Standard::Failed(error) => Err(error.clone()),
        };
        self.remember(passed)
    }

    fn remember(&mut self, outcome: Result<(), Error>) -> Result<(), Error> {
        outcome.inspect_err(|error| self.standard = Standard::Failed(error.clone()))
    }
}
