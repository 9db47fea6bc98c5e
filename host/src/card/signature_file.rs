//! An emulated signature card that lives in a file.

use std::fmt;
use std::fs::{self, File};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};

use tillseal_core::crypto::Certificate;
use tillseal_core::iso7816::{Card, CardError, Pin};
use tillseal_core::rksv::card::{CardKind, EmulatedCard};
use zeroize::Zeroizing;

use crate::{Error, random_signing_key, secret_file};

const LOCK_SUFFIX: &str = ".lock";
/// A new certificate is valid from so long ago, so that a clock in another zone finds it valid too.
const BACKDATING: i64 = 86_400;

/// Makes a new emulated card with a random key, readable by its owner only, and returns its
/// certificate. An existing file is never replaced.
pub fn create_emulated_card(path: &Path, kind: CardKind, pin: &Pin) -> Result<Certificate, Error> {
    let key = random_signing_key()?;
    let now = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default().as_secs() as i64;
    let card = EmulatedCard::new(kind, pin, key, (now - BACKDATING).max(0))?;
    let vacant = || match fs::symlink_metadata(path) {
        Ok(_) => Err(io::Error::new(ErrorKind::AlreadyExists, "the file exists already")),
        Err(_) => Ok(()),
    };
    let write = || {
        // Also before locking, to leave no lock file beside a stranger's file.
        vacant()?;
        let lock = secret_file::beside(path, LOCK_SUFFIX);
        let _lock = secret_file::lock(&lock, Duration::from_secs(10))?;
        vacant()?;
        secret_file::replace(path, card.to_json().as_bytes())
    };
    write().map_err(Error::Write)?;
    Ok(card.certificate().clone())
}

/// The emulated card in a file. Moving the file away pulls the card, and moving it back inserts it.
pub struct CardFile {
    path: PathBuf,
    timeout: Duration,
    inserted: Option<Inserted>,
}

struct Inserted {
    card: EmulatedCard,
    /// With links followed, so that all names of the file share one lock.
    real_path: PathBuf,
    content: Zeroizing<Vec<u8>>,
    _lock: File,
}

impl CardFile {
    /// Touches nothing yet. `timeout` bounds the wait for another user of the card.
    pub fn new(path: &Path, timeout: Duration) -> Self {
        Self { path: path.into(), timeout, inserted: None }
    }

    fn insert(&self) -> io::Result<Inserted> {
        let real_path = fs::canonicalize(&self.path)?;
        let lock = secret_file::lock(&secret_file::beside(&real_path, LOCK_SUFFIX), self.timeout)?;
        let content = secret_file::read(&real_path)?;
        let card = EmulatedCard::from_json(&content).map_err(io::Error::other)?;
        Ok(Inserted { card, real_path, content, _lock: lock })
    }

    fn failure(&self, error: &io::Error) -> CardError {
        let reason = format!("emulated card {}: {error}", self.path.display());
        match error.kind() {
            ErrorKind::NotFound | ErrorKind::TimedOut => CardError::NotSent(reason),
            _ => CardError::Unusable(reason),
        }
    }
}

impl Card for CardFile {
    fn begin(&mut self) -> Result<Vec<u8>, CardError> {
        self.inserted = None;
        let inserted = self.insert().map_err(|error| self.failure(&error))?;
        self.inserted.insert(inserted).card.begin()
    }

    fn transmit(&mut self, command: &[u8]) -> Result<Vec<u8>, CardError> {
        let still_there = |inserted: &Inserted| {
            secret_file::read(&self.path).is_ok_and(|content| content == inserted.content)
        };
        let mut inserted =
            self.inserted.take().filter(still_there).ok_or(CardError::ResetOrRemoved)?;
        let tries_before = inserted.card.tries_left();
        let response = inserted.card.transmit(command)?;
        // Like a real card, it counts a try before it answers.
        if inserted.card.tries_left() != tries_before {
            inserted.content = inserted.card.to_json().as_bytes().to_vec().into();
            secret_file::replace(&inserted.real_path, &inserted.content)
                .map_err(|error| self.failure(&error))?;
        }
        self.inserted = Some(inserted);
        Ok(response)
    }

    fn end(&mut self) {
        self.inserted = None;
    }
}

impl fmt::Debug for CardFile {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("CardFile").field("path", &self.path).finish_non_exhaustive()
    }
}
