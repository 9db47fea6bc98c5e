//! A file that can be read only once. It is kept until its first receipt shows that it is due, and is
//! then checked as it comes. Any other waits in the scratch, and is from then on a file like the rest.

use std::io::{Read, Seek};

use sha2::{Digest, Sha256};

use super::archive::is_zip;
use super::file::{File, HEAD_SIZE, Location, Meter, damaged};
use super::gzip::is_gzip;
use super::inventory::{Part, Source, is_fatal};
use super::limits::{self, Blanks, Limit};
use super::other_files::{RECORDS_START, Signs};
use super::series::Series;
use super::sniffer::{Form, Sniffer};
use super::spool::{Spool, failure};
use crate::Error;
use crate::report::UsedAs;
use crate::verify::is_picture;

/// Without scratch, a longer text is checked in the place where it comes.
const MEMORY_LIMIT: u64 = 32 << 20;

enum Stage<'a> {
    Head(Vec<u8>),
    /// An archive or a picture.
    Packed(Spool<'a>, Limit),
    Unknown(Spool<'a>, Box<Sniffer>),
    Waiting(Spool<'a>, Form),
    Checked,
    /// With why it is no receipts, and whether it is a journal's records.
    Other(Signs, Error, bool),
    /// It is known why it is not read.
    Unread(u64),
}

/// What a stream must know of the audit.
#[derive(Clone, Copy)]
pub(super) struct Terms {
    /// Fail, rather than list the file as unread, if it cannot be used.
    pub is_needed: bool,
    pub is_only: bool,
    pub has_scratch: bool,
}

pub(super) struct Stream<'a> {
    pub entry: usize,
    terms: Terms,
    stage: Stage<'a>,
    blanks: Blanks,
    /// None if the caller has the digest, since it unpacks what is pushed.
    pub hasher: Option<Sha256>,
    pub meter: Meter,
    /// How many archives the caller has taken off.
    pub layers: usize,
    pub damage: Option<String>,
}

impl<'a> Stream<'a> {
    pub(super) fn new(entry: usize, terms: Terms) -> Self {
        Self {
            entry,
            terms,
            stage: Stage::Head(Vec::new()),
            blanks: Blanks::default(),
            hasher: Some(Sha256::new()),
            meter: Meter::default(),
            layers: 0,
            damage: None,
        }
    }

    pub(super) fn is_needed(&self) -> bool {
        self.terms.is_needed
    }

    pub(super) fn push(&mut self, chunk: &[u8], series: &mut Series<'a>) -> Result<(), Error> {
        if let Some(hasher) = &mut self.hasher {
            hasher.update(chunk);
            self.meter.add_size(chunk.len() as u64);
        }
        // In slices, so that little is stored before it is known whether that is needed.
        chunk.chunks(1 << 16).try_for_each(|slice| self.take(slice, series))
    }

    fn take(&mut self, chunk: &[u8], series: &mut Series<'a>) -> Result<(), Error> {
        match &mut self.stage {
            Stage::Head(head) => {
                head.extend_from_slice(chunk);
                if head.len() >= HEAD_SIZE { self.begin(series) } else { Ok(()) }
            }
            Stage::Packed(spool, limit) => {
                limit.check(spool.len() + chunk.len() as u64).and_then(|()| spool.append(chunk))
            }
            Stage::Unknown(spool, _) | Stage::Waiting(spool, _) => {
                limits::STORED_PART.check(spool.len() + chunk.len() as u64)?;
                self.blanks.check(chunk)?;
                spool.append(chunk)?;
                let is_full = !self.terms.has_scratch && spool.len() > MEMORY_LIMIT;
                let outcome = match &mut self.stage {
                    Stage::Unknown(_, sniffer) => {
                        sniffer.push(chunk);
                        let forced = || sniffer.list_so_far().filter(|_| is_full).map(Ok);
                        sniffer.outcome().cloned().or_else(forced)
                    }
                    Stage::Waiting(_, form) if is_full => Some(Ok(form.clone())),
                    _ => None,
                };
                outcome.map_or(Ok(()), |outcome| self.place(outcome, is_full, series))
            }
            Stage::Checked => series.engine.as_mut().map_or(Ok(()), |engine| engine.push(chunk)),
            Stage::Other(signs, _, is_records) => {
                signs.push(chunk);
                let on_records = &mut series.inventory.on_records;
                on_records.iter_mut().filter(|_| *is_records).for_each(|take| take(chunk));
                limits::OTHER_STREAM.check(signs.size)
            }
            Stage::Unread(size) => {
                *size += chunk.len() as u64;
                limits::STORED_PART.check(*size)
            }
        }
    }

    fn begin(&mut self, series: &mut Series<'a>) -> Result<(), Error> {
        let Stage::Head(head) = &mut self.stage else { return Ok(()) };
        let (head, spool) = (core::mem::take(head), series.inventory.store.spool());
        self.stage = if is_zip(&head) || is_gzip(&head) {
            Stage::Packed(spool, limits::STORED_ARCHIVE)
        } else if is_picture(&head) {
            Stage::Packed(spool, limits::PICTURE)
        } else {
            Stage::Unknown(spool, Box::new(Sniffer::new(&head)))
        };
        self.take(&head, series)
    }

    /// Goes on now that it is known what the text is. `is_full` says that it cannot wait.
    fn place(
        &mut self,
        outcome: Result<Form, Error>,
        is_full: bool,
        series: &mut Series<'a>,
    ) -> Result<(), Error> {
        let (Stage::Unknown(mut spool, _) | Stage::Waiting(mut spool, _)) =
            core::mem::replace(&mut self.stage, Stage::Unread(0))
        else {
            return Ok(());
        };
        let form = match outcome {
            Ok(form) => form,
            Err(error) if self.terms.is_needed || is_fatal(&error) => return Err(error),
            Err(refusal) => {
                let mut head = [0; RECORDS_START.len()];
                let is_records = spool.rewind().and_then(|()| spool.read_exact(&mut head)).is_ok()
                    && head == RECORDS_START;
                self.stage = Stage::Other(Signs::default(), refusal, is_records);
                return self.replay(spool, series);
            }
        };
        if self.terms.is_needed {
            series.check_form(&form)?;
        }
        if is_full {
            series.check_all(false, &mut |_| {})?;
        }
        // Loose receipts may yet be wanted one by one.
        if !(is_full || (self.terms.is_only && form.is_chained()) || series.is_due(&form)?) {
            self.stage = Stage::Waiting(spool, form);
            return Ok(());
        }
        series.start(&form)?;
        if let Some(error) = series.misfit(&form) {
            series.inventory.mark_unread(self.entry, error);
            return Ok(());
        }
        let entry = &mut series.inventory.entries[self.entry];
        entry.used_as = UsedAs::Export;
        let path = entry.path.clone();
        series.start(&form)?.begin_part(&path, &form, self.terms.is_only);
        self.stage = Stage::Checked;
        self.replay(spool, series)
    }

    fn replay(&mut self, mut spool: Spool<'a>, series: &mut Series<'a>) -> Result<(), Error> {
        let mut buffer = vec![0; 1 << 16];
        spool.rewind().map_err(failure)?;
        loop {
            match spool.read(&mut buffer).map_err(failure)? {
                0 => return Ok(()),
                length => self.take(&buffer[..length], series)?,
            }
        }
    }

    /// Its receipts go to the audit as they come.
    pub(super) fn is_checked(&self) -> bool {
        matches!(self.stage, Stage::Checked)
    }

    /// The entry must have its path by now.
    pub(super) fn end(mut self, series: &mut Series<'a>) -> Result<(), Error> {
        self.begin(series)?;
        if let Stage::Unknown(_, sniffer) = &mut self.stage {
            let outcome = core::mem::replace(&mut **sniffer, Sniffer::new(&[])).finish();
            let lost = self.damage.as_deref().map(damaged);
            self.place(outcome.map_err(|error| lost.unwrap_or(error)), false, series)?;
        }
        let Self { entry, damage, meter, layers, .. } = self;
        let inventory = &mut series.inventory;
        let digest = self.hasher.filter(|_| damage.is_none()).map(|hasher| hasher.finalize());
        inventory.set_digest(entry, digest.map(Into::into));
        let stored = |spool| Location::whole(File::new(spool, meter), layers);
        match self.stage {
            Stage::Packed(spool, _) => {
                inventory.examine(entry, stored(spool), self.terms.is_needed)?;
                damage
                    .into_iter()
                    .for_each(|reason| inventory.mark_unread(entry, damaged(&reason)));
            }
            Stage::Waiting(spool, form) => {
                let source = Source::Text(stored(spool));
                inventory.add_part(Part { entry, form, source, damage, is_untested: false });
            }
            Stage::Checked => {
                let path = &inventory.entries[entry].path;
                if let Some(engine) = &mut series.engine {
                    engine.end_part(path, damage.as_deref())?;
                }
            }
            Stage::Other(signs, refusal, _) => match damage {
                Some(reason) => inventory.mark_unread(entry, damaged(&reason)),
                None => inventory.set_aside(entry, &signs, refusal),
            },
            Stage::Head(_) | Stage::Unknown(..) | Stage::Unread(_) => {}
        }
        Ok(())
    }
}
