//! Refused PINs, marked in a folder: one small file for each device whose last PIN was not accepted.
//! A second file lists the journals that ran into the refusal, so that each can reset its own devices.

use std::fs::{self, File};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use data_encoding::HEXLOWER;
use sha2::{Digest, Sha256};
use tillseal_core::rksv::{PinGuard, PinRecord, SignerError};

use super::calling_thread;
use crate::{Error, secret_file};

const EXTENSION: &str = "pin-marker";
const USERS: &str = "pin-users";
const RESET_TIMEOUT: Duration = Duration::from_secs(30);

/// A [`PinGuard`] that all processes share by naming the same folder.
#[derive(Debug)]
pub struct PinFolder {
    folder: PathBuf,
    timeout: Duration,
    lock: Option<File>,
    /// For a copy that is used on another thread than the signer's.
    user: Option<Arc<str>>,
}

impl PinFolder {
    /// The folder is made when first needed. `timeout` bounds the wait for another process.
    pub fn new(folder: &Path, timeout: Duration) -> Self {
        Self { folder: folder.into(), timeout, lock: None, user: None }
    }

    fn user(&self) -> Option<Arc<str>> {
        calling_thread::user().or_else(|| self.user.clone())
    }

    fn marker(&self, device: &str) -> PathBuf {
        self.folder.join(digest(device)).with_extension(EXTENSION)
    }

    fn failure(&self, error: &io::Error) -> SignerError {
        let folder = self.folder.display();
        let reason = format!(
            "the PIN or password was not sent, as a refusal could not be marked in {folder}: {error}"
        );
        match error.kind() {
            ErrorKind::TimedOut => SignerError::Unreachable(reason),
            _ => SignerError::Misconfigured(reason),
        }
    }
}

impl Clone for PinFolder {
    fn clone(&self) -> Self {
        Self { user: self.user(), ..Self::new(&self.folder, self.timeout) }
    }
}

impl PinGuard for PinFolder {
    fn lock(&mut self, device: &str) -> Result<PinRecord, SignerError> {
        let open = || {
            secret_file::create_folder(&self.folder)?;
            let marker = self.marker(device);
            let lock = lock(&marker, self.timeout)?;
            let record = read(&marker)?;
            note_user(&marker, record, self.user());
            Ok((lock, record))
        };
        let (lock, record) = open().map_err(|error| self.failure(&error))?;
        self.lock = Some(lock);
        Ok(record)
    }

    fn store(&mut self, device: &str, record: PinRecord) -> Result<(), SignerError> {
        let marker = self.marker(device);
        let write = |state: &str, tries_left: Option<u8>| {
            let tries = tries_left.map_or("unknown".into(), |tries| tries.to_string());
            secret_file::replace(&marker, format!("{state} {tries}\n").as_bytes())
        };
        note_user(&marker, record, self.user());
        match record {
            PinRecord::Clear => secret_file::remove(&marker),
            PinRecord::Unanswered { tries_left } => write("unanswered", tries_left),
            PinRecord::Refused { tries_left } => write("refused", tries_left),
            _ => write("refused", None),
        }
        .map_err(|error| self.failure(&error))
    }

    fn unlock(&mut self, _device: &str) {
        self.lock = None;
    }
}

fn digest(name: &str) -> String {
    HEXLOWER.encode(&Sha256::digest(name)[..16])
}

/// Each device has a lock of its own, so that one that hangs holds up no other.
fn lock(marker: &Path, timeout: Duration) -> io::Result<File> {
    secret_file::lock(&marker.with_extension("lock"), timeout)
}

fn users(marker: &Path) -> Vec<String> {
    let bytes = secret_file::read(&marker.with_extension(USERS)).unwrap_or_default();
    String::from_utf8_lossy(&bytes).lines().map(Into::into).collect()
}

/// A token or an account is not known by its key, so only this ties its refusal to a journal.
fn note_user(marker: &Path, record: PinRecord, user: Option<Arc<str>>) {
    let (PinRecord::Refused { .. }, Some(user)) = (record, user) else { return };
    let (mut users, user) = (users(marker), digest(&user));
    if !users.contains(&user) {
        users.push(user);
        // If this fails, the next withheld PIN tries again.
        let _ = secret_file::replace(&marker.with_extension(USERS), users.join("\n").as_bytes());
    }
}

fn read(marker: &Path) -> io::Result<PinRecord> {
    let bytes = match secret_file::read(marker) {
        Err(error) if error.kind() == ErrorKind::NotFound => return Ok(PinRecord::Clear),
        other => other?,
    };
    Ok(record_in(&bytes))
}

/// A marker that makes no sense counts as a refusal.
pub(crate) fn record_in(marker: &[u8]) -> PinRecord {
    let text = String::from_utf8_lossy(marker);
    let (state, tries) = text.trim_end().split_once(' ').unwrap_or_default();
    let tries_left = tries.parse().ok();
    match state {
        "unanswered" => PinRecord::Unanswered { tries_left },
        _ => PinRecord::Refused { tries_left },
    }
}

/// Whether the folder could be made and written to. In a container, the home folder often cannot.
#[cfg(feature = "journal")]
pub(crate) fn can_hold_marks(folder: &Path) -> bool {
    folder.ancestors().find(|path| path.exists()).is_some_and(|nearest| {
        #[cfg(unix)]
        if rustix::fs::access(nearest, rustix::fs::Access::WRITE_OK).is_err() {
            return false;
        }
        // A full disk takes no mark, but a refusal that is marked there must still count.
        #[cfg(unix)]
        if rustix::fs::statvfs(nearest).is_ok_and(|disk| disk.f_blocks > 0 && disk.f_bavail == 0) {
            return refused_pins(folder).is_ok_and(|refused| refused > 0);
        }
        nearest.is_dir()
    })
}

fn markers(folder: &Path) -> io::Result<Vec<PathBuf>> {
    let entries = match fs::read_dir(folder) {
        Err(error) if error.kind() == ErrorKind::NotFound => return Ok(Vec::new()),
        other => other?,
    };
    let mut paths = entries.map(|entry| Ok(entry?.path())).collect::<io::Result<Vec<_>>>()?;
    paths.retain(|path| path.extension().is_some_and(|extension| extension == EXTENSION));
    Ok(paths)
}

/// How many devices get no PIN until [`reset_refused_pins`].
pub fn refused_pins(pin_folder: &Path) -> Result<usize, Error> {
    markers(pin_folder).map_err(Error::Read)?.iter().try_fold(0, |count, marker| {
        let record = read(marker).map_err(Error::Read)?;
        Ok(count + usize::from(matches!(record, PinRecord::Refused { .. })))
    })
}

/// Allows every device in the folder one more try, whichever journal uses it, and returns how many
/// were marked. Call it only when a person asks for it.
pub fn reset_refused_pins(pin_folder: &Path) -> Result<usize, Error> {
    reset(pin_folder, |_| true)
}

/// The same for the devices that have one of these names, or whose refusal such a user ran into.
#[cfg(feature = "journal")]
pub(crate) fn reset_refused_pins_of(pin_folder: &Path, names: &[String]) -> Result<usize, Error> {
    let names: Vec<String> = names.iter().map(|name| digest(name)).collect();
    reset(pin_folder, |marker| {
        let device = marker.file_stem().map(|stem| stem.to_string_lossy().into_owned());
        users(marker).into_iter().chain(device).any(|name| names.contains(&name))
    })
}

fn reset(pin_folder: &Path, is_meant: impl Fn(&Path) -> bool) -> Result<usize, Error> {
    let mut markers = markers(pin_folder).map_err(Error::Read)?;
    markers.retain(|marker| is_meant(marker));
    let clear = |marker: &PathBuf| {
        let _lock = lock(marker, RESET_TIMEOUT)?;
        secret_file::remove(marker)?;
        secret_file::remove(&marker.with_extension(USERS))
    };
    markers.iter().try_for_each(clear).map_err(Error::Write)?;
    Ok(markers.len())
}
