//! The row on the register.

use std::io::{self, ErrorKind};
use std::path::Path;

use rusqlite::Connection;
use tillseal_core::rksv::register::{RegisterError, State};
use tillseal_core::rksv::{AesKey, Keys};
use zeroize::Zeroizing;

use super::{JournalError, Options, Result};
use crate::{Error, secret_file};

/// The row on the register.
pub(super) struct RegisterRow {
    pub state: State,
    pub is_backup: bool,
    pub devices_version: i64,
}

impl RegisterRow {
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
                .map_err(|error| JournalError::File(file.into(), advise(error)))?,
            _ => return Err(JournalError::NoAesKey),
        };
        self.state.check_key(&key)?;
        Ok(cache.insert(key).clone())
    }
}

fn advise(error: Error) -> Error {
    const ADVICE: &str =
        "It should hold the register's AES key. If that has moved, set its new path";
    match error {
        Error::Read(error) if error.kind() == ErrorKind::NotFound => {
            Error::Read(io::Error::new(error.kind(), format!("There is no such file. {ADVICE}")))
        }
        other => other,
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

/// Two copies that go on in the same second must not share a series, so it is drawn at random.
pub(super) fn begin_new_series(state: &mut State) -> Result<()> {
    state
        .begin_new_series(i64::from_le_bytes(crate::random_bytes().map_err(JournalError::System)?));
    Ok(())
}
