//! How a new journal or backup comes into being.

use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use rusqlite::Connection;
use tempfile::TempPath;

use super::store::{Format, connect, log_of, make_durable};
use super::{JournalError, Result};
use crate::{Error, secret_file};

/// A journal in the making. It gets its name only when it is whole, and never replaces a file.
pub(super) struct Draft {
    pub connection: Connection,
    temporary: TempPath,
    path: PathBuf,
}

impl Draft {
    /// An empty journal, or a copy of `source` as it is at this moment.
    pub(super) fn new(path: &Path, format: &Format, source: Option<&Connection>) -> Result<Self> {
        // SQLite would apply the log of a lost journal to a new file of the same name.
        if let Some(taken) = [path.into(), log_of(path)]
            .into_iter()
            .find(|path: &PathBuf| path.symlink_metadata().is_ok())
        {
            return Err(JournalError::Exists(taken));
        }
        let failure = |error| JournalError::File(path.into(), Error::Write(error));
        let absolute = std::path::absolute(path).map_err(failure)?;
        let folder = absolute.parent().unwrap_or(&absolute);
        let made = tempfile::Builder::new()
            .prefix(".tillseal-")
            .make_in(folder, |name| secret_file::owner_only().create_new(true).open(name));
        let temporary = made.map_err(failure)?.into_temp_path();
        if let Some(source) = source {
            // As a blob, the name may be any bytes.
            source.execute(
                "VACUUM INTO CAST(?1 AS TEXT)",
                [temporary.as_os_str().as_encoded_bytes()],
            )?;
        }
        let connection = connect(&temporary)?;
        make_durable(&connection)?;
        // The draft is thrown away on any failure, so it needs no log.
        connection.execute_batch("PRAGMA journal_mode = MEMORY; BEGIN")?;
        if source.is_none() {
            format.lay_out(&connection)?;
        }
        Ok(Self { connection, temporary, path: path.into() })
    }

    pub(super) fn publish_register(self, is_backup: bool) -> Result<()> {
        self.connection.execute("UPDATE register SET is_backup = ?1", [is_backup])?;
        self.publish(is_backup)
    }

    /// A journal gets a write-ahead log, so that it can be read during a booking. A backup stays one file.
    pub(super) fn publish(self, is_backup: bool) -> Result<()> {
        let Self { connection, temporary, path } = self;
        connection.execute_batch("COMMIT")?;
        if !is_backup {
            connection.execute_batch("PRAGMA journal_mode = WAL")?;
        }
        connection.close().map_err(|(_, error)| error)?;
        let named = temporary.persist_noclobber(&path).map_err(|failure| failure.error);
        named.and_then(|()| secret_file::sync_entry(&path)).map_err(|error| match error.kind() {
            ErrorKind::AlreadyExists => JournalError::Exists(path),
            _ => JournalError::File(path, Error::Write(error)),
        })
    }
}
