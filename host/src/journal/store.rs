//! The SQLite file: how it is opened, how a new one comes into being, and its row on the register.
//!
//! Nothing but SQLite may open a journal's file, because closing any handle on it would release the
//! locks that this process holds.

use std::fs;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::time::Duration;

use rusqlite::{Connection, OpenFlags};
use tempfile::TempPath;
use tillseal_core::rksv::register::{RegisterError, State};
use tillseal_core::rksv::{AesKey, Keys};
use zeroize::Zeroizing;

use super::{JournalError, Options, Result};
use crate::{Error, secret_file};

/// One kind of journal.
pub(super) struct Format {
    application_id: i32,
    version: i32,
    schema: &'static str,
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

fn connect(path: &Path) -> Result<Connection> {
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
fn make_durable(connection: &Connection) -> Result<()> {
    Ok(connection.execute_batch(
        "PRAGMA synchronous = FULL; PRAGMA fullfsync = ON; PRAGMA secure_delete = FAST",
    )?)
}

fn log_of(path: &Path) -> PathBuf {
    secret_file::beside(path, "-wal")
}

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
            connection.execute_batch(format.schema)?;
            connection.pragma_update(None, "application_id", format.application_id)?;
            connection.pragma_update(None, "user_version", format.version)?;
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
