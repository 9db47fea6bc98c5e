//! The SQLite file: how it is opened, and its row on the register.
//!
//! Nothing but SQLite may open a journal's file, because closing any handle on it would release the
//! locks that this process holds.

use std::fs;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::time::Duration;

use rusqlite::{Connection, OpenFlags};
use tillseal_core::rksv::register::{RegisterError, State};
use tillseal_core::rksv::{AesKey, Keys};
use zeroize::Zeroizing;

pub(super) use super::draft::Draft;
use super::{JournalError, Options, Result};
use crate::{Error, secret_file};

/// One kind of journal.
pub(super) struct Format {
    application_id: i32,
    version: i32,
    schema: &'static str,
}

impl Format {
    /// Makes an empty database a journal of this kind, without any rows.
    pub(super) fn lay_out(&self, connection: &Connection) -> Result<()> {
        connection.execute_batch(self.schema)?;
        connection.pragma_update(None, "application_id", self.application_id)?;
        Ok(connection.pragma_update(None, "user_version", self.version)?)
    }
}

/// "TILS".
pub(super) const RKSV: Format =
    Format { application_id: 0x5449_4c53, version: 1, schema: include_str!("schema.sql") };
/// "TILI".
pub(super) const INSIKA: Format =
    Format { application_id: 0x5449_4c49, version: 1, schema: include_str!("tim/schema.sql") };
/// How many milliseconds a booking waits for its turn. One before it may wait for several devices.
pub(super) const PATIENCE: i32 = 120_000;

pub(super) fn open(path: &Path, format: &Format) -> Result<Connection> {
    let about = fs::metadata(path).map_err(|error| match error.kind() {
        ErrorKind::NotFound => JournalError::Missing,
        _ => JournalError::File(path.into(), Error::Read(error)),
    })?;
    if !about.is_file() {
        return Err(JournalError::NotAJournal);
    }
    let path =
        path.canonicalize().map_err(|error| JournalError::File(path.into(), Error::Read(error)))?;
    let mut connection = connect(&path)?;
    // Reading would otherwise make side files that are read-only too, or fail for want of them.
    if connection.is_readonly(rusqlite::MAIN_DB)? && !log_of(&path).exists() {
        let name =
            path.to_string_lossy().replace('%', "%25").replace('?', "%3f").replace('#', "%23");
        let flags = OpenFlags::SQLITE_OPEN_READ_ONLY | OpenFlags::SQLITE_OPEN_URI;
        connection = Connection::open_with_flags(format!("file:{name}?immutable=1"), flags)?;
    }
    let number = |name| connection.pragma_query_value(None, name, |row| row.get::<_, i32>(0));
    match (number("application_id")?, number("user_version")?) {
        (id, version) if id == format.application_id && version == format.version => {}
        (id, newer) if id == format.application_id && newer > format.version => {
            return Err(JournalError::Newer(newer));
        }
        (id, 1..) if [RKSV, INSIKA].iter().any(|other| other.application_id == id) => {
            return Err(JournalError::OtherStandard);
        }
        _ => return Err(JournalError::NotAJournal),
    }
    make_durable(&connection)?;
    Ok(connection)
}

pub(super) fn connect(path: &Path) -> Result<Connection> {
    let flags = OpenFlags::SQLITE_OPEN_READ_WRITE | OpenFlags::SQLITE_OPEN_NO_MUTEX;
    let mut connection = Connection::open_with_flags(path, flags)?;
    // SQLite's own handler backs off to a tenth of a second, and so lets a busy writer starve the rest.
    connection.busy_handler(Some(|attempts| {
        std::thread::sleep(Duration::from_millis(1));
        attempts < PATIENCE
    }))?;
    Ok(connection)
}

/// A commit waits for the disk. `secure_delete` wipes the key of a retired device.
pub(super) fn make_durable(connection: &Connection) -> Result<()> {
    Ok(connection.execute_batch(
        "PRAGMA synchronous = FULL; PRAGMA fullfsync = ON; PRAGMA secure_delete = FAST",
    )?)
}

pub(super) fn log_of(path: &Path) -> PathBuf {
    secret_file::beside(path, "-wal")
}

/// The row on the register.
pub(super) struct Head {
    pub state: State,
    pub is_backup: bool,
    pub devices_version: i64,
}

impl Head {
    pub(super) fn load(connection: &Connection) -> Result<Self> {
        let mut query =
            connection.prepare_cached("SELECT state, is_backup, devices_version FROM register")?;
        let (state, is_backup, devices_version): (String, _, _) =
            query.query_one([], |row| row.try_into())?;
        Ok(Self {
            state: State::from_json(state.as_bytes()).map_err(RegisterError::from)?,
            is_backup,
            devices_version,
        })
    }

    /// The caller's key, or else the stored one, or else the one in the stored file.
    pub(super) fn aes_key(
        &self,
        connection: &Connection,
        options: &Options,
        cache: &mut Option<AesKey>,
    ) -> Result<AesKey> {
        if let Some(key) = cache {
            return Ok(key.clone());
        }
        let (stored, file): (Option<String>, Option<String>) =
            connection.query_one("SELECT aes_key, aes_key_file FROM register", [], |row| {
                row.try_into()
            })?;
        let key = match (&options.aes_key, stored.map(Zeroizing::new), file) {
            (Some(key), ..) => key.clone(),
            (_, Some(text), _) => text.parse().map_err(RegisterError::from)?,
            (_, _, Some(file)) => read_aes_key(Path::new(&file))
                .map_err(|error| JournalError::File(file.into(), error))?,
            _ => return Err(JournalError::NoAesKey),
        };
        self.state.check_key(&key)?;
        Ok(cache.insert(key).clone())
    }
}

pub(super) fn read_aes_key(path: &Path) -> std::result::Result<AesKey, Error> {
    let mut keys = Keys::new();
    keys.set_aes_key_file(&secret_file::read(path).map_err(Error::Read)?)?;
    Ok(keys.require_aes_key()?.clone())
}

pub(super) fn save_state(connection: &Connection, state: &State) -> Result<()> {
    connection.prepare_cached("UPDATE register SET state = ?1")?.execute([state.to_json()])?;
    Ok(())
}
