//! Where a journal lives, and whether it is the newest. `docs/journal.md` gives the rules.
//!
//! A journal knows the file that it signs in, which tells it from a copy ([`place`]). It also counts
//! its commits, and notes the count outside its content, which tells it from an older state that was
//! put back ([`notes`]). Evidence that is missing never counts against a journal.

mod notes;
mod place;

use std::fs::File;
use std::path::Path;

use data_encoding::HEXLOWER;
use rusqlite::{Connection, OptionalExtension};
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

pub(super) use self::notes::{Mark, Notes};
pub(super) use self::place::Place;
use super::file::{FileSystem, Identity};
use super::format::Format;
use super::store::Store;
use super::tim::TimClock;
use super::{JournalError, Result};
use crate::Error;

/// Whether a journal can sign where it is. It can always be read and exported.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(not(feature = "exhaustive"), non_exhaustive)]
pub enum Standing {
    /// It signs.
    Ready,
    /// It is a backup.
    Backup,
    /// The file cannot be written.
    ReadOnly,
    /// It is a copy of the file that the journal lives in.
    Copy,
    /// The journal has gone on since this state, in this file or another.
    Outdated,
    /// It was handed over, to go on elsewhere.
    HandedOver,
    /// The file was deleted or replaced while it was open.
    Moved,
    /// Its file system's locks would not keep a second till out.
    Locks,
    /// Its state is damaged.
    Damaged,
}

impl Standing {
    /// The stable name: `ready`, `backup`, `read_only`, `copy`, `outdated`, `handed_over`, `moved`,
    /// `locks` or `damaged`.
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Ready => "ready",
            Self::Backup => "backup",
            Self::ReadOnly => "read_only",
            Self::Copy => "copy",
            Self::Outdated => "outdated",
            Self::HandedOver => "handed_over",
            Self::Moved => "moved",
            Self::Locks => "locks",
            Self::Damaged => "damaged",
        }
    }

    pub(super) fn refusal(self) -> Option<JournalError> {
        Some(match self {
            Self::Ready => return None,
            Self::Backup => JournalError::Backup,
            Self::ReadOnly => JournalError::ReadOnly,
            Self::Copy => JournalError::IsCopy,
            Self::Outdated => JournalError::Outdated,
            Self::HandedOver => JournalError::HandedOver,
            Self::Moved => JournalError::Moved,
            Self::Locks => JournalError::Locks,
            Self::Damaged => JournalError::Damaged,
        })
    }
}

/// The row on the journal itself.
#[derive(Clone, Default, Serialize, Deserialize)]
pub(super) struct Home {
    /// Names the journal, with all its copies, its backups and what is restored from them.
    pub journal: String,
    #[serde(flatten)]
    pub mark: Mark,
    /// None in a backup.
    pub place: Option<Place>,
    /// It was made under this file name, and has not been opened yet.
    pub awaited_name: Option<String>,
    pub is_backup: bool,
    pub is_handed_over: bool,
    /// The state comes from version 1, which had no digest, and no receipt has confirmed it yet.
    pub is_unproven: bool,
    /// The position of the last receipt or record.
    pub rows: i64,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub tim_clock: Option<TimClock>,
}

impl Home {
    /// Fails with [`JournalError::Damaged`] unless it and the state are as they were stored. A
    /// version-1 journal gets the row that binding it would begin with.
    pub(super) fn load(connection: &Connection) -> Result<Self> {
        let (format, version) = Format::of(connection)?;
        if version == 1 {
            return Self::of_version_1(connection, &format);
        }
        let (content, stored) = row(connection)?.ok_or(JournalError::Damaged)?;
        if digest(connection, &format, &content)? != *stored {
            return Err(JournalError::Damaged);
        }
        serde_json::from_slice(&content).map_err(|_| JournalError::Damaged)
    }

    /// Two copies that are bound one after the other must find that they are the same journal, and
    /// which of them is the newer.
    fn of_version_1(connection: &Connection, format: &Format) -> Result<Self> {
        let first: Option<Vec<u8>> =
            connection.query_one(format.first_entry, [], |row| row.get(0)).optional()?;
        let rows = last_position(connection, format)?;
        Ok(Self {
            journal: match first {
                Some(first) => HEXLOWER.encode(&Sha256::digest(first)[..8]),
                None => new_name()?,
            },
            mark: Mark { adopted: 0, commits: rows.unsigned_abs() },
            is_backup: connection.query_one(format.backup_mark, [], |row| row.get(0))?,
            is_unproven: true,
            rows,
            ..Self::default()
        })
    }

    /// A draft's row so far, whose digest is not yet of use.
    pub(super) fn of_draft(draft: &Connection) -> Result<Self> {
        match row(draft)? {
            Some((content, _)) => {
                serde_json::from_slice(&content).map_err(|_| JournalError::Damaged)
            }
            None => Ok(Self { journal: new_name()?, ..Self::default() }),
        }
    }

    /// Stores it, and vouches for the state as it is now.
    pub(super) fn save(&mut self, connection: &Connection, format: &Format) -> Result<()> {
        self.rows = last_position(connection, format)?;
        let content = serde_json::to_string(self).unwrap_or_default();
        let digest = digest(connection, format, content.as_bytes())?;
        let mut replace = connection.prepare_cached("REPLACE INTO home VALUES (1, ?, ?)")?;
        replace.execute((content, digest))?;
        Ok(())
    }

    /// How it stands in the file at `here`, if `newest` is the highest mark that was noted.
    pub(super) fn standing(&self, here: &Place, names: &[String], newest: Mark) -> Standing {
        let is_here = self.place.as_ref().is_none_or(|place| place.is(here));
        let has_its_path = self.place.as_ref().is_some_and(|place| place.path == here.path);
        match &self.awaited_name {
            Some(name) if is_here && names.contains(name) => Standing::Ready,
            Some(_) => Standing::Copy,
            None if self.is_handed_over => Standing::HandedOver,
            None if self.mark < newest && (is_here || has_its_path) => Standing::Outdated,
            None if is_here => Standing::Ready,
            None => Standing::Copy,
        }
    }
}

fn row(connection: &Connection) -> Result<Option<(Vec<u8>, Vec<u8>)>> {
    let mut query = connection
        .prepare_cached("SELECT CAST(content AS BLOB), CAST(digest AS BLOB) FROM home")?;
    Ok(query.query_one([], |row| row.try_into()).optional()?)
}

fn digest(connection: &Connection, format: &Format, content: &[u8]) -> Result<Vec<u8>> {
    let state: Option<Vec<u8>> =
        connection.prepare_cached(format.state)?.query_one([], |row| row.get(0)).optional()?;
    Ok(Sha256::new_with_prefix(content).chain_update(state.unwrap_or_default()).finalize().to_vec())
}

pub(super) fn last_position(connection: &Connection, format: &Format) -> Result<i64> {
    Ok(connection.prepare_cached(format.last_position)?.query_one([], |row| row.get(0))?)
}

fn new_name() -> Result<String> {
    Ok(HEXLOWER.encode(&crate::random_bytes::<8>().map_err(JournalError::System)?))
}

pub(super) fn name_of(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().into()
}

/// Makes a draft the same journal as `source`, as a backup or a restored journal is.
pub(super) fn inherit(draft: &Connection, source: &Store) -> Result<()> {
    let mut home = source.read(Home::load)?;
    (home.place, home.awaited_name, home.is_handed_over) = (None, None, false);
    home.is_backup = true;
    home.save(draft, &Format::of(draft)?.0)
}

/// The last change to a draft that will be a journal in `file`. It signs only once that file is at
/// `path`, and when it is first opened there, every other file of the same journal is outdated.
pub(super) fn bind(draft: &Connection, file: &File, path: &Path) -> Result<()> {
    let folder = std::path::absolute(path).map(|path| path.with_file_name(""));
    let identity = folder.and_then(|folder| Identity::of(file, FileSystem::of(file, &folder)));
    let identity = identity.map_err(|error| JournalError::File(path.into(), Error::Read(error)))?;
    let mut home = Home::of_draft(draft)?;
    (home.place, home.awaited_name) = (Some(Place::new(identity, path)), Some(name_of(path)));
    (home.is_backup, home.is_handed_over) = (false, false);
    home.save(draft, &Format::of(draft)?.0)
}

/// The last change to a draft that will be a backup.
pub(super) fn mark_backup(draft: &Connection) -> Result<()> {
    let mut home = Home::of_draft(draft)?;
    (home.place, home.is_backup) = (None, true);
    home.save(draft, &Format::of(draft)?.0)
}
