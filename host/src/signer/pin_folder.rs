//! Refused PINs, marked in a folder: one small file for each device whose last PIN was not accepted.

use std::fs::{self, File};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};
use std::time::Duration;

use data_encoding::HEXLOWER;
use sha2::{Digest, Sha256};
use tillseal_core::rksv::{PinGuard, PinRecord, SignerError};

use crate::{Error, secret_file};

const EXTENSION: &str = "pin-marker";
const LOCK: &str = "pin-markers.lock";
const RESET_TIMEOUT: Duration = Duration::from_secs(30);

/// A [`PinGuard`] that all processes share by naming the same folder.
#[derive(Debug)]
pub struct PinFolder {
    folder: PathBuf,
    timeout: Duration,
    lock: Option<File>,
}

impl PinFolder {
    /// The folder is made when first needed. `timeout` bounds the wait for another process.
    pub fn new(folder: &Path, timeout: Duration) -> Self {
        Self { folder: folder.into(), timeout, lock: None }
    }

    fn marker(&self, device: &str) -> PathBuf {
        self.folder.join(HEXLOWER.encode(&Sha256::digest(device)[..16])).with_extension(EXTENSION)
    }

    fn failure(&self, error: &io::Error) -> SignerError {
        let folder = self.folder.display();
        let reason =
            format!("the PIN was not sent, as a refusal could not be marked in {folder}: {error}");
        match error.kind() {
            ErrorKind::TimedOut => SignerError::Unreachable(reason),
            _ => SignerError::Misconfigured(reason),
        }
    }
}

impl Clone for PinFolder {
    fn clone(&self) -> Self {
        Self::new(&self.folder, self.timeout)
    }
}

impl PinGuard for PinFolder {
    fn lock(&mut self, device: &str) -> Result<PinRecord, SignerError> {
        let open = || {
            secret_file::create_folder(&self.folder)?;
            let lock = secret_file::lock(&self.folder.join(LOCK), self.timeout)?;
            Ok((lock, read(&self.marker(device))?))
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

/// A marker that makes no sense counts as a refusal.
fn read(marker: &Path) -> io::Result<PinRecord> {
    let bytes = match secret_file::read(marker) {
        Err(error) if error.kind() == ErrorKind::NotFound => return Ok(PinRecord::Clear),
        other => other?,
    };
    let text = String::from_utf8_lossy(&bytes);
    let (state, tries) = text.trim_end().split_once(' ').unwrap_or_default();
    let tries_left = tries.parse().ok();
    Ok(match state {
        "unanswered" => PinRecord::Unanswered { tries_left },
        _ => PinRecord::Refused { tries_left },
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

/// Allows each device one more try, and returns how many were marked. Call it only when a person
/// asks for it.
pub fn reset_refused_pins(pin_folder: &Path) -> Result<usize, Error> {
    if markers(pin_folder).map_err(Error::Read)?.is_empty() {
        return Ok(0);
    }
    let reset = || {
        let _lock = secret_file::lock(&pin_folder.join(LOCK), RESET_TIMEOUT)?;
        let markers = markers(pin_folder)?;
        markers.iter().try_for_each(|marker| secret_file::remove(marker))?;
        Ok(markers.len())
    };
    reset().map_err(Error::Write)
}
