//! Sorts the files and checks the registers, here or in other processes.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::{self, Cursor, Seek, SeekFrom, Write};
use std::path::PathBuf;
use std::sync::{Mutex, PoisonError};

use tillseal_core::client::{
    Checked, ClientAudit, Delivery, Plan, Readers, Role, RunOptions, Settings, SortedFile, Task,
};
use tillseal_core::rksv::Scratch;
use zeroize::Zeroizing;

use super::files::{Content, Entry};
use super::{ClientError, Files, Watch};
use crate::error::say;
use crate::{Error, pictures, scratch};

/// A client's files, sorted and shared out among the registers.
pub struct Prepared {
    plan: Plan,
    /// Of the files that hold exports, by their number.
    paths: BTreeMap<usize, PathBuf>,
    /// What other processes have given back so far.
    results: Vec<Checked>,
    ledger: Option<File>,
}

/// What a client's audit gives.
#[derive(Debug)]
#[non_exhaustive]
pub struct Outcome {
    /// The verdict and all that was found.
    pub audit: ClientAudit,
    /// A temporary file with every receipt, for the workbook, if that was asked for.
    pub ledger: Option<File>,
}

/// One register's check for another process, which must see the files under the same paths.
pub struct Job {
    /// It holds the AES keys.
    pub task: Zeroizing<Vec<u8>>,
    /// The files that it reads, by their number.
    pub paths: BTreeMap<usize, PathBuf>,
}

impl Job {
    /// Gives the result and the ledger, for [`Prepared::take`].
    pub fn run(
        &self,
        keeps_receipts: bool,
        watch: &Watch,
    ) -> Result<(Vec<u8>, Vec<u8>), ClientError> {
        let ledger = Mutex::new(Cursor::new(Vec::new()));
        let kept = keeps_receipts.then_some(&ledger as &Mutex<dyn Scratch>);
        let checked = run(&Task::from_bytes(&self.task)?, &self.paths, kept, watch)?;
        Ok((
            checked.to_bytes(),
            ledger.into_inner().unwrap_or_else(PoisonError::into_inner).into_inner(),
        ))
    }
}

impl Prepared {
    /// Looks at all files, side by side. Without a time in the settings, the clock's is taken.
    pub fn new(files: Files, mut settings: Settings, watch: &Watch) -> Result<Self, ClientError> {
        settings.review.now.get_or_insert_with(crate::unix_now);
        if settings.delivery_name.is_empty() {
            settings.delivery_name = files.delivery_name();
        }
        let mut delivery = Delivery::new(settings)?;
        files.roles.iter().for_each(|role| delivery.expect(*role));
        watch.threads.in_order(
            &files.entries,
            |entry| sort(&files, entry, watch),
            |entry, sorted| {
                watch.check().map_err(Error::Read)?;
                sorted
                    .and_then(|sorted| delivery.add(sorted))
                    .map_err(ClientError::about(&entry.shown))
            },
        )?;
        let plan = delivery.plan()?;
        let path = |number: usize| match &files.entries[number].content {
            Content::File(path) => Some((number, path.clone())),
            _ => None,
        };
        let paths = plan.tasks().iter().flat_map(Task::files).filter_map(path).collect();
        watch.begin(plan.tasks().iter().map(Task::size).sum());
        Ok(Self { plan, paths, results: Vec::new(), ledger: None })
    }

    /// Checks the registers side by side. `keeps_receipts` gives the outcome its ledger.
    pub fn run(mut self, keeps_receipts: bool, watch: &Watch) -> Result<Outcome, ClientError> {
        let ledger = keeps_receipts
            .then(tempfile::tempfile)
            .transpose()
            .map_err(Error::Write)?
            .map(Mutex::new);
        let kept = ledger.as_ref().map(|file| file as &Mutex<dyn Scratch>);
        watch.threads.in_order(
            self.plan.tasks(),
            |task| run(task, &self.paths, kept, watch),
            |_, checked| {
                checked.map(|checked| self.results.push(checked)).inspect_err(|_| watch.stop())
            },
        )?;
        self.ledger = ledger.map(|file| file.into_inner().unwrap_or_else(PoisonError::into_inner));
        self.finish()
    }

    /// In place of [`Self::run`]: each register's job, with about how many bytes it reads.
    pub fn jobs(&self) -> impl Iterator<Item = (Job, u64)> {
        self.plan.tasks().iter().map(|task| {
            let paths =
                task.files().filter_map(|file| Some((file, self.paths.get(&file)?.clone())));
            (Job { task: task.to_bytes(), paths: paths.collect() }, task.size())
        })
    }

    /// Takes what one [`Job`] gave, in any order.
    pub fn take(&mut self, result: &[u8], ledger: &[u8]) -> Result<(), ClientError> {
        let mut append = || {
            let file = self.ledger.take().map_or_else(tempfile::tempfile, Ok)?;
            let file = self.ledger.insert(file);
            let start = file.seek(SeekFrom::End(0))?;
            file.write_all(ledger).map(|()| start)
        };
        let start = append().map_err(Error::Write)?;
        self.results.push(Checked::from_bytes(result, start)?);
        Ok(())
    }

    /// Joins the results. Fails unless that of each job was taken once.
    pub fn finish(self) -> Result<Outcome, ClientError> {
        Ok(Outcome { audit: self.plan.finish(self.results)?, ledger: self.ledger })
    }
}

fn sort(files: &Files, entry: &Entry, watch: &Watch) -> Result<SortedFile, tillseal_core::Error> {
    let (name, role) = (&files.name(entry), entry.role);
    let mut readers = Readers::default();
    (readers.pictures, readers.scratch) = (Some(pictures()), Some(scratch()));
    #[cfg(feature = "pdf")]
    readers.pdf.replace(Box::new(crate::input::pdf::read));
    let refused =
        |error: &Error| SortedFile::unreadable(name, role, |language| error.message(language));
    Ok(match &entry.content {
        Content::File(path) => match watch.open(path) {
            Ok(file) => SortedFile::read(name, role, file, readers)?,
            Err(error) => refused(&Error::Read(error)),
        },
        Content::Bytes(bytes) => SortedFile::read(name, role, Cursor::new(&bytes[..]), readers)?,
        Content::Refused(error) => refused(error),
        Content::FolderLink(folder) if files.covers(folder) || role == Role::AmongKeys => {
            SortedFile::passed_over(name, |language| {
                say!(
                    language,
                    "A link to a folder, which is not followed.",
                    "Eine Verknüpfung zu einem Ordner, der nicht gefolgt wird."
                )
            })
        }
        // It could lead to another client's files.
        Content::FolderLink(_) => SortedFile::unreadable(name, role, |language| {
            say!(
                language,
                "It is a link to a folder elsewhere, which is not followed. Name that folder too if it belongs to this client.",
                "Das ist eine Verknüpfung zu einem Ordner anderswo, der nicht gefolgt wird. Geben Sie ihn zusätzlich an, wenn er zu diesem Klienten gehört."
            )
        }),
        Content::Special => SortedFile::passed_over(name, |language| {
            say!(
                language,
                "It is neither a file nor a folder.",
                "Das ist weder eine Datei noch ein Ordner."
            )
        }),
    })
}

fn run(
    task: &Task,
    paths: &BTreeMap<usize, PathBuf>,
    ledger: Option<&Mutex<dyn Scratch>>,
    watch: &Watch,
) -> Result<Checked, ClientError> {
    let progress = |bytes| watch.add(bytes);
    let mut options = RunOptions::default();
    options.workers = Some(&watch.threads);
    options.scratch = Some(scratch);
    options.ledger = ledger.map(|file| file as _);
    options.on_progress = Some(&progress);
    let in_memory = || io::Error::other("an export must be a file");
    Ok(task.run(|file| watch.open(paths.get(&file).ok_or_else(in_memory)?), &options)?)
}
