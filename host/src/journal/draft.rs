//! How a new journal or backup comes into being.
//!
//! SQLite needs a name to open a file, and a killed process must leave neither keys nor anything that
//! sells. So the database is built in a work file that loses its name as soon as it is open, and is
//! then moved into a [`DraftFile`].

use std::fs::File;
use std::io::{self, ErrorKind, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use rusqlite::Connection;
use tempfile::TempPath;
use zeroize::Zeroizing;

use super::store::{Format, connect, log_of};
use super::{JournalError, Result, home};
use crate::Error;
use crate::output::draft_file::{self, DraftFile};

/// How many bytes are moved at once.
const PIECE: u64 = 256 << 10;

/// A journal in the making. It gets its name only when it is whole, and never replaces a file.
pub(super) struct Draft {
    /// In a transaction.
    pub connection: Connection,
    work: File,
    /// Windows cannot take the name of an open file away.
    _work_name: Option<TempPath>,
    target: DraftFile,
    /// As the caller wrote it.
    path: PathBuf,
}

impl Draft {
    /// An empty journal.
    pub(super) fn begin(path: &Path, format: &Format) -> Result<Self> {
        // SQLite would apply the log of a lost journal to a new file of the same name.
        let mut names = [path.into(), log_of(path)].into_iter();
        if let Some(taken) = names.find(|path: &PathBuf| path.symlink_metadata().is_ok()) {
            return Err(JournalError::Exists(taken));
        }
        let failure = |error| JournalError::File(path.into(), Error::Write(error));
        let target = DraftFile::create(path, true).map_err(failure)?;
        let (work, name) =
            draft_file::hidden(draft_file::folder_of(target.path()), true).map_err(failure)?;
        let connection = connect(&name)?;
        // The work file is thrown away on any failure, so it needs no log.
        connection.execute_batch(
            "PRAGMA journal_mode = MEMORY; PRAGMA synchronous = OFF; PRAGMA secure_delete = ON; BEGIN",
        )?;
        let work_name = cfg!(windows).then_some(name);
        format.lay_out(&connection)?;
        Ok(Self { connection, work, _work_name: work_name, target, path: path.into() })
    }

    /// Makes it the file that signs.
    pub(super) fn publish_journal(self) -> Result<()> {
        home::bind(&self.connection, self.target.file(), self.target.path())?;
        self.finish()
    }

    /// Makes it a file that only exports.
    pub(super) fn publish_backup(self) -> Result<()> {
        home::mark_backup(&self.connection)?;
        self.finish()
    }

    fn finish(self) -> Result<()> {
        let Self { connection, work, _work_name, target, path } = self;
        connection.execute_batch("COMMIT")?;
        connection.close().map_err(|(_, error)| error)?;
        let published = move_content(work, target.file()).and_then(|()| target.publish(false));
        published.map_err(|error| match error.kind() {
            ErrorKind::AlreadyExists => JournalError::Exists(path),
            _ => JournalError::File(path, Error::Write(error)),
        })
    }
}

/// It goes backwards, so that the disk need not hold the content twice. The first pages, with the
/// header and the keys, then also come last, when all else is durable.
fn move_content(mut from: File, mut to: &File) -> io::Result<()> {
    let mut buffer = Zeroizing::new(vec![0; PIECE as usize]);
    let length = from.metadata()?.len();
    for start in (0..length.div_ceil(PIECE)).rev().map(|index| index * PIECE) {
        let piece = &mut buffer[..PIECE.min(length - start) as usize];
        from.seek(SeekFrom::Start(start))?;
        from.read_exact(piece)?;
        from.set_len(start)?;
        if start == 0 && length > PIECE {
            to.sync_data()?;
        }
        to.seek(SeekFrom::Start(start))?;
        to.write_all(piece)?;
    }
    Ok(())
}
