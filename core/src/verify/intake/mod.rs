//! The one intake. It tells what each file is by its content (`sniffer`, `other_files`), opens archives,
//! lists everything (`inventory`), and takes the parts through the audit of their standard in the order
//! of the chain (`series`). A client's audit first has each file listed (`listing`), and then takes
//! one register's parts out of them (`selection`).

mod archive;
mod engine;
mod export_names;
mod file;
mod file_kind;
mod gzip;
mod inventory;
mod limits;
mod listing;
mod members;
mod office;
mod order;
mod other_files;
mod selection;
mod series;
mod sniffer;
mod spool;
mod stream;
mod unpack;

use std::io::{Read, Seek};
use std::sync::{Mutex, MutexGuard, PoisonError};

pub(crate) use self::export_names::ExportNames;
use self::file::{File, Location, read_stream};
pub(crate) use self::file_kind::FileKind;
use self::inventory::Inventory;
pub(crate) use self::limits::FILES as FILE_LIMIT;
pub(crate) use self::listing::{Listed, list};
pub(crate) use self::office::is_own_workbook;
pub(crate) use self::selection::Selected;
use self::series::{Series, check_printed};
pub(crate) use self::sniffer::Form;
use self::spool::Store;
use self::stream::{Stream, Terms};
pub use self::unpack::unpack;
use super::{AuditOptions, Audited, Keys, PictureReader, Row, messages as says, receipt};
use crate::report::{Input, UsedAs};
use crate::{Error, rksv};

/// Where a member lies in a file: its place in each archive round it, from the outside in.
pub(crate) type Route = Vec<usize>;

/// The most loose receipts that get a report each.
const EACH_LIMIT: u64 = 1000;
/// Stands for the number of a file of printed receipts, which is not counted among the others.
const PRINTED_FILE: usize = usize::MAX;

/// What [`Audit::finish_each`] gives.
#[derive(Clone, Debug)]
#[cfg_attr(not(feature = "exhaustive"), non_exhaustive)]
pub struct Each {
    /// The report on everything.
    pub whole: Audited,
    /// Each loose receipt with a report of its own. Empty for an export, a log or INSIKA's XML, and
    /// for more than 1,000 receipts.
    pub receipts: Vec<(rksv::Row, Audited)>,
}

/// How many bytes of the files are done.
struct Progress<'a> {
    done: u64,
    total: u64,
    listener: Option<Box<dyn FnMut(u64) + Send + 'a>>,
}

impl Progress<'_> {
    fn add(&mut self, bytes: u64) {
        self.done = self.total.min(self.done.saturating_add(bytes));
        self.listener.iter_mut().for_each(|tell| tell(self.done));
    }
}

/// Checks RKSV exports, lists and pictures of receipts, or INSIKA's XML, plain or in gzip and zip files.
/// All that it is given is one sequence, in any order, and gets one report.
///
/// After a failure every later call fails too.
pub struct Audit<'a> {
    series: Series<'a>,
    /// The file that is being pushed.
    stream: Option<Stream<'a>>,
    /// How many files have come.
    files: usize,
    /// The files that the caller has read itself.
    listed: Vec<Input>,
    single_file: bool,
    has_scratch: bool,
    progress: Progress<'a>,
    failure: Option<Error>,
}

impl<'a> Audit<'a> {
    /// Begins an audit. Fails if a printed receipt cannot be read.
    pub fn new(keys: &Keys, mut options: AuditOptions<'a>) -> Result<Self, Error> {
        if !options.printed.is_empty() {
            let printed = options.printed.iter().map(|code| (code.clone(), None));
            check_printed(&Vec::from_iter(printed))?;
        }
        let has_scratch = options.scratch.is_some();
        let mut inventory =
            Inventory::new(Store::new(options.scratch.take()), options.pictures.take());
        inventory.on_records = options.on_records.take();
        Ok(Self {
            stream: None,
            files: 0,
            listed: [keys.files().to_vec(), core::mem::take(&mut options.inputs)].concat(),
            single_file: options.single_file,
            has_scratch,
            progress: Progress { done: 0, total: 0, listener: options.on_progress.take() },
            failure: None,
            series: Series::new(inventory, keys, options),
        })
    }

    /// Sets the reader of pictures, unless the options had one.
    pub fn read_pictures_with(&mut self, reader: PictureReader<'a>) {
        self.series.inventory.pictures.get_or_insert(reader);
    }

    /// Takes a file of any content, looks at it, and keeps it for [`Self::finish`]. One that holds no
    /// receipts, or cannot be understood, is listed in the report. Fails if reading fails or a limit is
    /// passed. The file is rewound whenever it is put aside.
    pub fn add(&mut self, name: &str, file: impl Read + Seek + Send + 'a) -> Result<(), Error> {
        self.attempt(|audit| audit.add_file(name, file, audit.single_file))
    }

    /// As [`Self::add`], but it fails as [`Self::push`] does, and checks the file at once if its place is
    /// clear. `progress` hears how many of its bytes are done.
    pub fn feed(
        &mut self,
        name: &str,
        file: impl Read + Seek + Send + 'a,
        progress: &dyn Fn(u64),
    ) -> Result<(), Error> {
        self.attempt(|audit| {
            let (before, mut done) = (audit.progress.total, 0);
            audit.add_file(name, file, true)?;
            let size = audit.progress.total - before;
            let mut count = |bytes| {
                done = size.min(done + bytes);
                audit.progress.add(bytes);
                progress(done);
            };
            match audit.single_file {
                true => audit.series.check_all(true, &mut count)?,
                false => audit.series.advance(&mut count)?,
            }
            progress(size);
            Ok(())
        })
    }

    /// As [`Self::add`], for what can be read only once. It is checked as it comes if its place is
    /// clear, and otherwise waits in the scratch.
    pub fn add_stream(&mut self, name: &str, stream: &mut dyn Read) -> Result<(), Error> {
        self.attempt(|audit| audit.take_stream(name, stream, audit.single_file))
    }

    /// As [`Self::add_stream`], but it fails as [`Self::push`] does.
    pub fn feed_stream(&mut self, name: &str, stream: &mut dyn Read) -> Result<(), Error> {
        self.attempt(|audit| audit.take_stream(name, stream, true))
    }

    /// Takes receipts that customers were given, to look for them in the export: a list, a picture, or
    /// an archive of such. They must come before the other files. Fails if none can be read; unless a
    /// limit was passed or reading failed, the audit may then go on, and lists the file as not read.
    pub fn add_printed(
        &mut self,
        name: &str,
        file: impl Read + Seek + Send + 'a,
    ) -> Result<(), Error> {
        let first = self.series.inventory.entries.len();
        self.attempt(|Self { series, .. }| {
            if series.engine.is_some() {
                return Err(says::PRINTED_LATE.issue().into());
            }
            let (entry, parts) =
                (series.inventory.enter(name, PRINTED_FILE)?, series.inventory.parts.len());
            series.inventory.examine(entry, Location::whole(File::measured(file)?.0, 0), false)?;
            series.take_printed(parts, |_| true)
        })?;
        let inventory = &mut self.series.inventory;
        let entries = &mut inventory.entries[first..];
        entries.iter_mut().for_each(|entry| entry.may_be_decoration = false);
        if entries.iter().any(|entry| entry.used_as == UsedAs::Printed) {
            return Ok(());
        }
        entries[0].used_as = UsedAs::Unreadable;
        inventory.refusal(first).map_or(Ok(()), Err)
    }

    /// Names the file that is pushed next, and has it treated as by [`Self::add_stream`].
    pub fn begin_file(&mut self, name: &str) -> Result<(), Error> {
        self.attempt(|audit| {
            audit.stream = Some(audit.begin_stream(name, audit.single_file)?);
            Ok(())
        })
    }

    /// Takes the next bytes of a file. Fails if the file passes a limit or, without
    /// [`Self::begin_file`], is not recognised.
    pub fn push(&mut self, chunk: &[u8]) -> Result<(), Error> {
        self.attempt(|audit| {
            let mut stream = audit.open_stream()?;
            stream.push(chunk, &mut audit.series)?;
            audit.progress.total += chunk.len() as u64;
            audit.progress.add(chunk.len() as u64);
            audit.stream = Some(stream);
            Ok(())
        })
    }

    /// Says that the rest of the file is lost, as when the archive round it is damaged. What was
    /// pushed is still checked, and the verdict is not valid.
    pub fn break_off(&mut self, reason: &str) {
        // A failure here is that of the next call.
        _ = self.attempt(|audit| {
            let stream = audit.open_stream()?;
            audit.stream.insert(stream).damage = Some(reason.into());
            Ok(())
        });
    }

    /// Says that a file could not be read, so that no verdict on the rest passes for one on all of the
    /// input. Every later call fails, with `input.abandoned` unless one has failed before.
    pub fn abandon(&mut self, name: &str) {
        self.failure.get_or_insert_with(|| says::ABANDONED.issue().quote("file", name).into());
    }

    /// Ends a file that was pushed. Further bytes belong to another part of the same export.
    pub fn end_part(&mut self, name: &str) -> Result<(), Error> {
        self.attempt(|audit| {
            let stream = audit.open_stream()?;
            if !name.is_empty() {
                audit.series.inventory.entries[stream.entry].path = name.into();
            }
            audit.end_stream(stream)
        })
    }

    /// The files that wait to be checked, grouped by their register, with INSIKA as one group. Files are
    /// counted from 0 as they came. Each group can be given to an audit of its own.
    pub fn registers(&self) -> Vec<Vec<usize>> {
        let Inventory { parts, entries, .. } = &self.series.inventory;
        let mut groups: Vec<(Option<&str>, Vec<usize>)> = Vec::new();
        for part in parts.iter().filter(|part| part.form.is_chained()) {
            let register = part.form.first_receipt().map(|first| first.register.as_str());
            let file = entries[part.entry].file;
            match groups.iter_mut().find(|(known, _)| *known == register) {
                _ if register.is_none() && !part.form.is_insika() => {}
                Some((_, files)) if files.contains(&file) => {}
                Some((_, files)) => files.push(file),
                None => groups.push((register, vec![file])),
            }
        }
        groups.into_iter().map(|(_, files)| files).collect()
    }

    /// Checks what still waits, and ends the audit. Fails if any call has failed, if no file held
    /// receipts, if the files are of both standards, if reading fails, or if a limit is passed.
    pub fn finish(mut self) -> Result<Audited, Error> {
        self.attempt(Self::close_stream)?;
        self.series.check_all(true, &mut |bytes| self.progress.add(bytes))?;
        self.progress.add(u64::MAX);
        self.series.finish(&self.listed)
    }

    /// As [`Self::finish`], and with a report for each loose receipt.
    pub fn finish_each(mut self) -> Result<Each, Error> {
        self.attempt(Self::close_stream)?;
        let Series { inventory, engine, keys, options, .. } = &mut self.series;
        let loose: Option<u64> = inventory.parts.iter().map(|part| part.form.loose()).sum();
        let mut codes = Vec::new();
        if engine.is_none() && loose.is_some_and(|count| count <= EACH_LIMIT) {
            for part in &mut inventory.parts {
                // The report on the whole says what is wrong with a list.
                let entry = part.entry;
                codes.extend(part.codes().into_iter().flatten().map(|code| (entry, code)));
            }
        }
        let AuditOptions { now, rules, trust_export_certificates, .. } = *options;
        let keys = keys.clone();
        let whole = self.finish()?;
        let mut receipts = Vec::new();
        for (entry, code) in codes {
            let (file, mut row) = (&whole.report().inputs[entry], None);
            let options = AuditOptions {
                now,
                rules,
                trust_export_certificates,
                inputs: vec![Input::new(&file.path, file.sha256, UsedAs::Export)],
                on_row: Some(Box::new(|shown| {
                    if let Row::Rksv(shown) = shown {
                        row = Some(shown.clone());
                    }
                })),
                ..AuditOptions::default()
            };
            let audited = receipt::check(code, &file.path, &keys, options)?;
            receipts.extend(row.map(|row| (row, audited)));
        }
        Ok(Each { whole, receipts })
    }

    fn attempt(&mut self, step: impl FnOnce(&mut Self) -> Result<(), Error>) -> Result<(), Error> {
        if self.failure.is_none() {
            self.failure = step(self).err();
        }
        self.failure.clone().map_or(Ok(()), Err)
    }

    fn enter(&mut self, name: &str) -> Result<usize, Error> {
        self.close_stream()?;
        self.files += 1;
        self.series.inventory.enter(name, self.files - 1)
    }

    fn add_file(
        &mut self,
        name: &str,
        file: impl Read + Seek + Send + 'a,
        is_needed: bool,
    ) -> Result<(), Error> {
        let entry = self.enter(name)?;
        let (file, size) = File::measured(file)?;
        self.progress.total += size;
        self.series.inventory.examine(entry, Location::whole(file, 0), is_needed)?;
        if is_needed { self.insist(entry) } else { Ok(()) }
    }

    /// Fails unless the file that begins at `entry` has given receipts that go with the others.
    fn insist(&self, entry: usize) -> Result<(), Error> {
        let inventory = &self.series.inventory;
        if let Some(part) = inventory.parts.last().filter(|part| part.entry == entry) {
            return self.series.check_form(&part.form);
        }
        // A part of another register is recognised, and gets its finding.
        let is_recognised = |entry: &inventory::Entry| {
            entry.used_as == UsedAs::Export || entry.refusal.as_ref().is_some_and(says::is_misfit)
        };
        match inventory.entries[entry..].iter().any(is_recognised) {
            true => Ok(()),
            false => inventory.refusal(entry).map_or(Ok(()), Err),
        }
    }

    fn begin_stream(&mut self, name: &str, is_needed: bool) -> Result<Stream<'a>, Error> {
        let terms = Terms { is_needed, is_only: self.single_file, has_scratch: self.has_scratch };
        Ok(Stream::new(self.enter(name)?, terms))
    }

    fn open_stream(&mut self) -> Result<Stream<'a>, Error> {
        self.stream.take().map_or_else(|| self.begin_stream("", true), Ok)
    }

    fn close_stream(&mut self) -> Result<(), Error> {
        self.stream.take().map_or(Ok(()), |stream| self.end_stream(stream))
    }

    fn end_stream(&mut self, stream: Stream<'a>) -> Result<(), Error> {
        let (entry, is_needed) = (stream.entry, stream.is_needed());
        stream.end(&mut self.series)?;
        if is_needed { self.insist(entry) } else { Ok(()) }
    }

    fn take_stream(
        &mut self,
        name: &str,
        reader: &mut dyn Read,
        is_needed: bool,
    ) -> Result<(), Error> {
        let mut stream = self.begin_stream(name, is_needed)?;
        let (series, progress, meter) =
            (&mut self.series, &mut self.progress, stream.meter.clone());
        let mut reader = file::ReadWith(|buffer: &mut [u8]| {
            let length = reader.read(buffer)?;
            progress.total += length as u64;
            progress.add(length as u64);
            Ok(length)
        });
        stream.hasher = None;
        read_stream(&mut reader, &meter, |content| {
            stream.layers = content.layers;
            content.for_each_chunk(|chunk| stream.push(chunk, series))?;
            if stream.is_checked() {
                content.check_true()?;
            }
            stream.damage = content.damage.take();
            // What follows the damage may have no end.
            let digest = stream.damage.is_none().then(|| content.digest()).flatten();
            series.inventory.set_digest(stream.entry, digest);
            Ok(())
        })?;
        self.end_stream(stream)
    }
}

/// A thread that panics ends the audit anyway.
fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
