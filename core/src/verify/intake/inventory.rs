//! Everything that was handed in: an [`Entry`] for each file and member, and a [`Part`] for each that
//! holds receipts and waits to be checked.

use super::archive::is_zip;
use super::export_names::ExportNames;
use super::file::{Content, File, Location, Meter, damaged};
use super::file_kind::FileKind;
use super::other_files::{OtherFile, RECORDS_START, Signs};
use super::sniffer::{Form, Sniffer};
use super::spool::Store;
use super::{Route, limits};
use crate::Error;
use crate::report::{IN_FILE, Input, Issue, Phrase, UsedAs};
use crate::rksv::audit::Shape;
use crate::rksv::messages::input::{EMPTY, NOT_CODES, SCRATCH};
use crate::rksv::read_codes;
use crate::verify::options::BytesHandler;
use crate::verify::picture::Code;
use crate::verify::{PictureError, PictureReader, is_picture, messages as says};

pub(super) struct Entry {
    pub path: String,
    pub sha256: Option<[u8; 32]>,
    pub used_as: UsedAs,
    /// Which of the user's files it is or lies in, counted from 0.
    pub file: usize,
    pub is_member: bool,
    pub route: Route,
    /// Why it gave no receipts, or not all.
    pub refusal: Option<Error>,
    pub note: Option<Phrase>,
    /// A picture in an archive in which no receipt shows: a logo, or a bad photo.
    pub may_be_decoration: bool,
}

impl Entry {
    /// The finding for receipts that it may hold and that were not read.
    pub(super) fn finding(&self) -> Option<Issue> {
        let reason = self.refusal.clone().filter(|_| self.used_as != UsedAs::Other)?.into_issue();
        if reason.is(&says::OTHER_REGISTER) {
            return Some(reason);
        }
        let issue = says::UNREAD.issue().quote("file", says::tail(&self.path));
        Some(match reason.has(EMPTY) {
            true => issue.words("reason", EMPTY),
            false => issue.because("reason", &reason),
        })
    }

    /// Why it gave no receipts, if it is passed over although nothing shows what else it is.
    pub(super) fn unexplained_refusal(&self) -> Option<&Error> {
        let is_unknown = self.used_as == UsedAs::Other && self.note.is_none();
        self.refusal.as_ref().filter(|_| is_unknown && !self.may_be_decoration)
    }

    pub(super) fn input(&self) -> Input {
        let input = Input::new(&self.path, self.sha256, self.used_as);
        match (self.note, &self.refusal) {
            (Some(note), _) => input.with_note(|language| note.get(language).into()),
            (None, Some(error)) if self.used_as != UsedAs::Other => {
                input.with_note(|language| error.message(language))
            }
            _ => input,
        }
    }
}

pub(super) enum Source<'a> {
    Text(Location<'a>),
    Picture(Vec<Code>),
}

pub(super) struct Part<'a> {
    pub entry: usize,
    pub form: Form,
    pub source: Source<'a>,
    /// Why its end is lost, where reading it will not show that.
    pub damage: Option<String>,
    /// It is in an archive whose checksum has not been compared yet.
    pub is_untested: bool,
}

impl Part<'_> {
    /// The receipts of a list or a picture.
    pub(super) fn codes(&mut self) -> Result<Vec<Code>, Error> {
        match &mut self.source {
            Source::Picture(codes) => Ok(codes.clone()),
            Source::Text(_) if !matches!(self.form, Form::Rksv(Shape { is_list: true, .. })) => {
                Err(NOT_CODES.issue().into())
            }
            Source::Text(location) => {
                self.damage.as_deref().map_or(Ok(()), |reason| Err(damaged(reason)))?;
                let text = location.read(|content| content.read_whole(limits::WHOLE_FILE))?;
                Ok(read_codes(&text)?.into_iter().map(|code| (code, None)).collect())
            }
        }
    }
}

/// What the first look at some bytes shows.
enum Look<'a> {
    Zip,
    /// With a copy, since it lay in another archive.
    PackedZip(Location<'a>),
    Picture(Vec<u8>),
    UnreadPicture,
    Receipts(Form, bool),
    Other(Error),
}

/// Whether an error ends the audit, rather than the reading of one file.
pub(super) fn is_fatal(error: &Error) -> bool {
    matches!(error.code(), "input.limit" | "input.read" | "input.scratch")
}

/// What the files are looked at for.
pub(super) enum Purpose<'a> {
    /// All their receipts are one sequence.
    Series,
    /// The caller decides. What is neither a part nor an archive is kept here, with its entry.
    Listing(Vec<(usize, FileKind, Location<'a>)>),
    /// Only these members are wanted, and the rest is known already.
    Selection(Vec<Route>),
}

pub(super) struct Inventory<'a> {
    pub purpose: Purpose<'a>,
    pub entries: Vec<Entry>,
    pub parts: Vec<Part<'a>>,
    pub store: Store<'a>,
    pub pictures: Option<PictureReader<'a>>,
    pub on_records: Option<BytesHandler<'a>>,
}

impl<'a> Inventory<'a> {
    pub(super) fn new(store: Store<'a>, pictures: Option<PictureReader<'a>>) -> Self {
        let (purpose, entries, parts) = (Purpose::Series, Vec::new(), Vec::new());
        Self { purpose, entries, parts, store, pictures, on_records: None }
    }

    pub(super) fn enter(&mut self, path: &str, file: usize) -> Result<usize, Error> {
        limits::FILES.check(self.entries.len() as u64 + 1)?;
        self.entries.push(Entry {
            path: path.into(),
            sha256: None,
            used_as: UsedAs::Other,
            file,
            is_member: false,
            route: Route::new(),
            refusal: None,
            note: None,
            may_be_decoration: false,
        });
        Ok(self.entries.len() - 1)
    }

    /// Finds out what some bytes are, and what each member of an archive is. `is_needed` says that the
    /// audit ends if they are no receipts, so that nothing more need be learnt about them then.
    pub(super) fn examine(
        &mut self,
        entry: usize,
        location: Location<'a>,
        is_needed: bool,
    ) -> Result<(), Error> {
        // One file that passes a limit does not keep a whole client from being audited.
        let is_listing = matches!(self.purpose, Purpose::Listing(_));
        let ends = |error: &Error| is_fatal(error) && (!is_listing || error.code() == SCRATCH.code);
        match self.sort(entry, location, is_needed) {
            Err(error) if ends(&error) => Err(self.placed(entry, error)),
            outcome => {
                outcome.unwrap_or_else(|error| self.mark_unread(entry, error));
                Ok(())
            }
        }
    }

    fn sort(
        &mut self,
        entry: usize,
        mut location: Location<'a>,
        is_needed: bool,
    ) -> Result<(), Error> {
        let (is_member, meter) = (location.is_member(), location.file.meter.clone());
        let look = location.read(|content| self.look(content, is_member, &meter));
        match look {
            Ok(Look::Receipts(form, is_untested)) => {
                let source = Source::Text(location);
                self.add_part(Part { entry, form, source, damage: None, is_untested });
                return Ok(());
            }
            Ok(Look::Other(refusal)) if is_needed => return Err(refusal),
            Err(error) if is_fatal(&error) => return Err(error),
            _ if matches!(self.purpose, Purpose::Selection(_)) => {}
            _ => self.set_digest(entry, location.digest()?),
        }
        match look? {
            Look::Zip => self.open_zip(entry, location),
            Look::PackedZip(copy) => self.open_zip(entry, copy),
            Look::UnreadPicture => {
                self.keep(entry, FileKind::Picture, location);
                Ok(())
            }
            Look::Picture(bytes) => self.read_picture(entry, &bytes),
            Look::Other(refusal) => {
                let signs = location.read(|content| self.read_other(content))?;
                self.set_aside(entry, &signs, refusal);
                self.keep(entry, FileKind::other(&signs), location);
                Ok(())
            }
            Look::Receipts(..) => Ok(()),
        }
    }

    fn look(
        &self,
        content: &mut Content<'_>,
        is_member: bool,
        meter: &Meter,
    ) -> Result<Look<'a>, Error> {
        if is_zip(&content.head) && !is_member && !content.is_gzipped {
            return Ok(Look::Zip);
        }
        if is_zip(&content.head) {
            let copy = self.copy(content, meter)?;
            return content.check_whole().map(|()| Look::PackedZip(copy));
        }
        if is_picture(&content.head) && matches!(self.purpose, Purpose::Listing(_)) {
            return Ok(Look::UnreadPicture);
        }
        if is_picture(&content.head) {
            return content.read_whole(limits::PICTURE).map(Look::Picture);
        }
        let mut sniffer = Sniffer::new(&content.head);
        content.for_chunks_while(|chunk| {
            sniffer.push(chunk);
            Ok(sniffer.outcome().is_none())
        })?;
        match sniffer.finish() {
            Ok(form) => Ok(Look::Receipts(form, content.layers > 0)),
            Err(error) if is_fatal(&error) => Err(error),
            Err(refusal) => content.check_whole().map(|()| Look::Other(refusal)),
        }
    }

    pub(super) fn copy(
        &self,
        content: &mut Content<'_>,
        meter: &Meter,
    ) -> Result<Location<'a>, Error> {
        let mut spool = self.store.spool();
        content.for_each_chunk(|chunk| {
            limits::STORED_ARCHIVE.check(spool.len() + chunk.len() as u64)?;
            spool.append(chunk)
        })?;
        Ok(Location::whole(File::new(spool, meter.clone()), content.layers))
    }

    fn read_other(&mut self, content: &mut Content<'_>) -> Result<Signs, Error> {
        let (mut signs, is_records) = (Signs::default(), content.head.starts_with(RECORDS_START));
        content.for_each_chunk(|chunk| {
            signs.push(chunk);
            self.on_records.iter_mut().filter(|_| is_records).for_each(|take| take(chunk));
            Ok(())
        })?;
        content.check_whole().map(|()| signs)
    }

    pub(super) fn keep(&mut self, entry: usize, kind: FileKind, location: Location<'a>) {
        if let Purpose::Listing(kept) = &mut self.purpose {
            kept.push((entry, kind, location));
        }
    }

    fn read_picture(&mut self, entry: usize, bytes: &[u8]) -> Result<(), Error> {
        let found = match &mut self.pictures {
            Some(read) => read(&self.entries[entry].path, bytes),
            None => Err(PictureError::Undecodable("no reader of pictures is set".into())),
        };
        // One picture that is too large does not discard the others.
        let found = match found {
            Ok(found) => found,
            Err(error) => {
                self.mark_unread(entry, error.about(bytes));
                return Ok(());
            }
        };
        let (codes, shortfall) = (found.receipts(), found.shortfall());
        if codes.is_empty() {
            let entry = &mut self.entries[entry];
            entry.may_be_decoration = entry.is_member && found.unread == 0;
            return shortfall.map_or(Ok(()), Err);
        }
        let form = Form::Rksv(Shape::loose(codes.len()));
        let source = Source::Picture(codes);
        self.add_part(Part { entry, form, source, damage: None, is_untested: false });
        self.entries[entry].refusal = shortfall;
        Ok(())
    }

    pub(super) fn add_part(&mut self, part: Part<'a>) {
        self.entries[part.entry].used_as = UsedAs::Export;
        self.parts.push(part);
    }

    /// The first digest stays: it is that of the file as it came.
    pub(super) fn set_digest(&mut self, entry: usize, digest: Option<[u8; 32]>) {
        let known = &mut self.entries[entry].sha256;
        *known = known.or(digest);
    }

    /// Settles a file in which no reader has found receipts.
    pub(super) fn set_aside(&mut self, entry: usize, signs: &Signs, refusal: Error) {
        match signs.judge(&refusal) {
            OtherFile::Harmless(None)
                if ExportNames::default().include(&self.entries[entry].path) =>
            {
                self.mark_unread(entry, refusal)
            }
            OtherFile::Doubtful(error) => self.mark_unread(entry, error),
            OtherFile::Harmless(note) => {
                (self.entries[entry].note, self.entries[entry].refusal) = (note, Some(refusal));
            }
        }
    }

    pub(super) fn mark_unread(&mut self, entry: usize, reason: Error) {
        let entry = &mut self.entries[entry];
        let reason = reason.into_issue().quote("file", says::tail(&entry.path)).into();
        (entry.used_as, entry.refusal, entry.note) = (UsedAs::Unreadable, Some(reason), None);
    }

    /// Leaves a part unread after all.
    pub(super) fn drop_part(&mut self, mut part: Part<'a>, reason: Error) -> Result<(), Error> {
        self.mark_unread(part.entry, reason);
        self.complete_digest(&mut part)
    }

    /// For a part that is not read by the audit.
    pub(super) fn complete_digest(&mut self, part: &mut Part<'a>) -> Result<(), Error> {
        if let Source::Text(location) = &mut part.source {
            self.set_digest(part.entry, location.digest()?);
        }
        Ok(())
    }

    /// Why none of the entries from `first` on gave receipts.
    pub(super) fn refusal(&self, first: usize) -> Option<Error> {
        let refused =
            || (first..self.entries.len()).filter(|at| self.entries[*at].refusal.is_some());
        let unread = refused().find(|at| self.entries[*at].used_as == UsedAs::Unreadable);
        let entry = unread.or_else(|| refused().next())?;
        Some(self.placed(entry, self.entries[entry].refusal.clone()?))
    }

    /// Names the file in an error, unless the caller knows which it is.
    pub(super) fn placed(&self, entry: usize, error: Error) -> Error {
        let (entry, issue) = (&self.entries[entry], error.into_issue());
        let is_plain = !entry.is_member && self.entries.iter().all(|one| one.file == entry.file);
        match is_plain || entry.path.is_empty() || issue.has(IN_FILE) {
            true => issue.into(),
            false => issue.and(IN_FILE).quote("path", says::tail(&entry.path)).into(),
        }
    }
}
