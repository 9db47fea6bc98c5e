//! An open journal of either kind. Anyone may read through a [`Store`], but only a [`Change`] writes,
//! and none begins unless the journal is whole, the newest and where it lives.

mod change;

use std::fs;
use std::io::{self, ErrorKind};
use std::ops::{Deref, DerefMut};
use std::path::{Path, PathBuf};
use std::time::Duration;

use rusqlite::{Connection, OpenFlags, TransactionBehavior};

pub(super) use self::change::Change;
pub(super) use super::file::wal_of as log_of;
use super::file::{Disk, SharedFile};
pub(super) use super::format::{Format, INSIKA, RKSV};
use super::home::{self, Home, Notes};
use super::{JournalError, Result};
use crate::Error;

/// How long a booking waits for its turn. One before it may wait for several devices.
const TURN_TIMEOUT: Duration = Duration::from_secs(120);
const POLL: Duration = Duration::from_millis(1);

/// A connection to a journal's file. A transaction that reads holds up every commit, so keep it short.
pub(super) struct Store {
    connection: Connection,
    file: SharedFile,
    format: Format,
    notes: Notes,
    /// The file's name, as the caller gave it.
    name: String,
    /// The journal that the file held when this handle last changed it.
    journal: Option<String>,
}

/// Opens a journal or a backup without writing to it, even if it is damaged.
pub(super) fn open(path: &Path, format: &Format) -> Result<Store> {
    let failure = |error: io::Error| match error.kind() {
        ErrorKind::NotFound => JournalError::Missing,
        _ => JournalError::File(path.into(), Error::Read(error)),
    };
    // Under such a name, version 1 left the drafts of killed backups, which look like the journal.
    if !fs::metadata(path).map_err(failure)?.is_file()
        || home::name_of(path).starts_with(".tillseal-")
    {
        return Err(JournalError::NotAJournal);
    }
    Store::new(Disk::open(path).map_err(failure)?, *format, home::name_of(path))
}

/// A plain connection, for a draft that nobody else knows.
pub(super) fn connect(path: &Path) -> Result<Connection> {
    let flags = OpenFlags::SQLITE_OPEN_READ_WRITE | OpenFlags::SQLITE_OPEN_NO_MUTEX;
    Ok(Connection::open_with_flags(path, flags)?)
}

impl Store {
    fn new(disk: Disk, format: Format, name: String) -> Result<Self> {
        let file = SharedFile::new(disk);
        let mut connection = file.connect()?;
        // SQLite's own handler backs off to a tenth of a second, and so lets a busy writer starve the rest.
        connection.busy_handler(Some(|attempts: i32| {
            std::thread::sleep(POLL);
            POLL * attempts.unsigned_abs() < TURN_TIMEOUT
        }))?;
        connection.set_prepared_statement_cache_capacity(32);
        // The first lets a file that was cut short be read. The file commits atomically by itself.
        connection.execute_batch(
            "PRAGMA writable_schema = ON; PRAGMA cell_size_check = ON; PRAGMA journal_mode = MEMORY;
             PRAGMA temp_store = MEMORY; PRAGMA secure_delete = FAST",
        )?;
        if Format::of(&connection)?.0 != format {
            return Err(JournalError::OtherStandard);
        }
        Ok(Self { connection, file, format, notes: Notes::default(), name, journal: None })
    }

    /// Another connection to the same file, even if that was renamed or deleted.
    pub(super) fn reader(&self) -> Result<Self> {
        let disk = self.file.get().disk().reopen().map_err(|error| self.unreadable(error));
        Self::new(disk?, self.format, self.name.clone())
    }

    /// Where the file is now.
    pub(super) fn path(&self) -> PathBuf {
        self.file.get().disk().path()
    }

    fn unreadable(&self, error: io::Error) -> JournalError {
        JournalError::File(self.name.clone().into(), Error::Read(error))
    }

    /// Lets `read` see one state of the journal.
    pub(super) fn read<T>(&self, read: impl FnOnce(&Connection) -> Result<T>) -> Result<T> {
        let _snapshot = self.is_autocommit().then(|| self.unchecked_transaction()).transpose()?;
        read(self)
    }

    /// Like [`Self::read`], for what will be printed: it sees nothing that a power cut could undo.
    pub(super) fn read_durable<T>(&mut self, read: impl Fn(&Connection) -> Result<T>) -> Result<T> {
        if self.file.get().disk().is_deleted() {
            return Err(JournalError::Moved);
        }
        let (found, is_unfinished) = self
            .read(|connection| Ok((read(connection)?, self.file.get().has_unfinished_commit())))?;
        if !is_unfinished || self.hindrance().is_some() {
            return Ok(found);
        }
        read(&*self.connection.transaction_with_behavior(TransactionBehavior::Immediate)?)
    }

    /// The file's bytes as they are on the disk, and how many there were.
    pub(super) fn read_at(&self, offset: u64, buffer: &mut [u8]) -> io::Result<usize> {
        self.file.get().disk().read_at(buffer, offset)
    }

    pub(super) fn len(&self) -> io::Result<u64> {
        self.file.get().disk().len()
    }

    pub(super) fn is_backup(&self) -> Result<bool> {
        Ok(self.has_backup_mark()? || self.read(Home::load).is_ok_and(|home| home.is_backup))
    }

    fn has_backup_mark(&self) -> Result<bool> {
        Ok(self.prepare_cached(self.format.backup_mark)?.query_one([], |row| row.get(0))?)
    }

    /// The position of the last row that was stored. None for version 1 and for a damaged state.
    pub(super) fn rows(&self) -> Option<u64> {
        let stored =
            self.read(|connection| Ok((Format::of(connection)?.1, Home::load(connection)?)));
        stored.ok().filter(|(version, _)| *version > 1).map(|(_, home)| home.rows.unsigned_abs())
    }

    /// Fails with [`JournalError::Damaged`] if the state is not as it was stored.
    pub(super) fn check_state(&self) -> Result<()> {
        self.read(Home::load).map(drop)
    }
}

impl Deref for Store {
    type Target = Connection;

    fn deref(&self) -> &Connection {
        &self.connection
    }
}

impl DerefMut for Store {
    fn deref_mut(&mut self) -> &mut Connection {
        &mut self.connection
    }
}
