//! The two kinds of journal, and their versions.

use rusqlite::Connection;

use super::{JournalError, Result};

pub(super) const VERSION: i32 = 2;

/// One kind of journal.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Format {
    application_id: i32,
    /// What makes version 1, and what leads from there to version 2.
    steps: [&'static str; 2],
    /// Selects the state, as it is stored.
    pub state: &'static str,
    /// Selects the first entry, which no other journal has.
    pub first_entry: &'static str,
    pub last_position: &'static str,
    /// Selects the mark that a backup has in every version.
    pub backup_mark: &'static str,
}

/// "TILS".
pub(super) const RKSV: Format = Format {
    application_id: 0x5449_4c53,
    steps: [include_str!("schema.sql"), include_str!("version2.sql")],
    state: "SELECT CAST(state AS BLOB) FROM register",
    first_entry: "SELECT CAST(jws AS BLOB) FROM receipts ORDER BY position LIMIT 1",
    last_position: "SELECT ifnull(max(position), 0) FROM receipts",
    backup_mark: "SELECT is_backup FROM register",
};

/// "TILI".
pub(super) const INSIKA: Format = Format {
    application_id: 0x5449_4c49,
    steps: [include_str!("tim/schema.sql"), include_str!("tim/version2.sql")],
    state: "SELECT CAST(state || ifnull(request_id, '') AS BLOB) FROM tim",
    first_entry: "SELECT response FROM records ORDER BY position LIMIT 1",
    last_position: "SELECT ifnull(max(position), 0) FROM records",
    backup_mark: "SELECT 0",
};

impl Format {
    /// The kind and the version of a journal.
    pub(super) fn of(connection: &Connection) -> Result<(Self, i32)> {
        let number = |pragma| -> Result<i32> {
            Ok(connection.prepare_cached(pragma)?.query_one([], |row| row.get(0))?)
        };
        let id = number("PRAGMA application_id")?;
        let format = [RKSV, INSIKA].into_iter().find(|format| format.application_id == id);
        match (format, number("PRAGMA user_version")?) {
            (Some(format), version @ 1..=VERSION) => Ok((format, version)),
            (Some(_), newer @ 1..) => Err(JournalError::Newer(newer)),
            _ => Err(JournalError::NotAJournal),
        }
    }

    /// Whether it lacks the later tables by right. In any other journal a missing table is damage.
    pub(super) fn is_version_1(connection: &Connection) -> Result<bool> {
        Ok(Self::of(connection)?.1 == 1)
    }

    /// Makes an empty database a journal of this kind, without any rows.
    pub(super) fn lay_out(&self, connection: &Connection) -> Result<()> {
        connection.execute_batch(self.steps[0])?;
        connection.pragma_update(None, "application_id", self.application_id)?;
        self.upgrade(connection)
    }

    /// Gives a version-1 journal the tables of version 2.
    pub(super) fn upgrade(&self, connection: &Connection) -> Result<()> {
        connection.execute_batch(self.steps[1])?;
        connection.execute_batch(include_str!("home/schema.sql"))?;
        Ok(connection.pragma_update(None, "user_version", VERSION)?)
    }
}
