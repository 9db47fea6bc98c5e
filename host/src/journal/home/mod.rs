//! Where a journal lives, and whether it is the newest. `docs/journal.md` gives the rules.
//!
//! A journal knows the file that it signs in, which tells it from a copy ([`place`]). It also counts
//! its commits, and notes the count outside its content, which tells it from an older state that was
//! put back ([`notes`]). Evidence that is missing never counts against a journal.

mod notes;
mod place;
mod saved;
mod standing;

use std::fs::File;
use std::path::Path;

use data_encoding::HEXLOWER;
use rusqlite::{Connection, OptionalExtension};
use sha2::{Digest, Sha256};
use tillseal_core::rksv::register::ClockWatch;

pub(super) use self::notes::{Mark, Notes};
pub(super) use self::place::Place;
use self::saved::{SavedHome, SavedTimClock};
pub use self::standing::Standing;
use super::file::{FileSystem, Identity};
use super::format::Format;
use super::{JournalError, Result};
use crate::Error;

/// What an INSIKA journal knows about its till's clock.
#[derive(Clone, Default)]
pub(super) struct TimClock {
    /// None if the system's zone is like no named one.
    pub time_zone: Option<String>,
    /// None until the clock is read, and after an order that brought its own time.
    pub watch: Option<ClockWatch>,
}

/// The row on the journal itself.
#[derive(Clone, Default)]
pub(super) struct Home {
    /// Names the journal, with all its copies, its backups and what is restored from them.
    pub journal: String,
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
        Self::from_json(&content)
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
            Some((content, _)) => Self::from_json(&content),
            None => Ok(Self { journal: new_name()?, ..Self::default() }),
        }
    }

    /// Stores it, and vouches for the state as it is now.
    pub(super) fn save(&mut self, connection: &Connection, format: &Format) -> Result<()> {
        self.rows = last_position(connection, format)?;
        let content = self.to_json();
        let digest = digest(connection, format, content.as_bytes())?;
        let mut replace = connection.prepare_cached("REPLACE INTO home VALUES (1, ?, ?)")?;
        replace.execute((content, digest))?;
        Ok(())
    }

    fn from_json(json: &[u8]) -> Result<Self> {
        let saved: SavedHome = serde_json::from_slice(json).map_err(|_| JournalError::Damaged)?;
        let clock = |SavedTimClock { time_zone, watch }| TimClock { time_zone, watch };
        Ok(Self {
            journal: saved.journal,
            mark: Mark { adopted: saved.adopted, commits: saved.commits },
            place: saved.place.map(Place::from),
            awaited_name: saved.awaited_name,
            is_backup: saved.is_backup,
            is_handed_over: saved.is_handed_over,
            is_unproven: saved.is_unproven,
            rows: saved.rows,
            tim_clock: saved.tim_clock.map(clock),
        })
    }

    fn to_json(&self) -> String {
        let clock = |TimClock { time_zone, watch }| SavedTimClock { time_zone, watch };
        let saved = SavedHome {
            journal: self.journal.clone(),
            adopted: self.mark.adopted,
            commits: self.mark.commits,
            place: self.place.clone().map(Place::into),
            awaited_name: self.awaited_name.clone(),
            is_backup: self.is_backup,
            is_handed_over: self.is_handed_over,
            is_unproven: self.is_unproven,
            rows: self.rows,
            tim_clock: self.tim_clock.clone().map(clock),
        };
        serde_json::to_string(&saved).unwrap_or_default()
    }

    /// The journal's name, fit to name a file.
    pub(super) fn file_name(&self) -> String {
        notes::file_name(&self.journal)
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

/// Makes a draft the same journal as `source`, as a backup or a restored journal is. Call it inside a
/// transaction on `source`.
pub(super) fn inherit(draft: &Connection, source: &Connection) -> Result<()> {
    let mut home = Home::load(source)?;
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
