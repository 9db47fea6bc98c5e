//! An emulated card that lives in a file.

use std::fmt;
use std::fs::{self, File};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};
use std::time::Duration;

use tillseal_core::crypto::Certificate;
use tillseal_core::insika::{EmulatedTim, Fault, Personalisation};
use tillseal_core::iso7816::{Card, CardError, Pin};
use tillseal_core::rksv::card::{CardKind, EmulatedCard};
use zeroize::Zeroizing;

use crate::{Error, random_bytes, random_signing_key, secret_file, unix_now};

const LOCK_SUFFIX: &str = ".lock";
/// A new certificate is valid from so long ago, so that a clock in another zone finds it valid too.
const BACKDATING: i64 = 86_400;

/// Makes a new emulated signature card with a random key, readable by its owner only, and returns its
/// certificate. An existing file is never replaced.
pub fn create_emulated_card(path: &Path, kind: CardKind, pin: &Pin) -> Result<Certificate, Error> {
    let valid_from = (unix_now() - BACKDATING).max(0);
    let card = EmulatedCard::new(kind, pin, random_signing_key()?, valid_from)?;
    create(path, &card.to_json())?;
    Ok(card.certificate().clone())
}

/// As [`create_emulated_card`], for a TIM.
pub fn create_emulated_tim(path: &Path, card: &Personalisation) -> Result<Certificate, Error> {
    let card = EmulatedTim::new(card, &Zeroizing::new(random_bytes()?))?;
    create(path, &card.to_json())?;
    Ok(card.certificate().clone())
}

fn create(path: &Path, json: &str) -> Result<(), Error> {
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
        secret_file::replace(path, json.as_bytes())
    };
    write().map_err(Error::Write)
}

/// The emulated card in a file. Moving the file away pulls the card, and moving it back inserts it.
pub struct CardFile {
    path: PathBuf,
    timeout: Duration,
    read: fn(&[u8]) -> Result<Emulated, tillseal_core::Error>,
    shared: bool,
    inserted: Option<Inserted>,
}

enum Emulated {
    Signature(Box<EmulatedCard>),
    Tim(Box<EmulatedTim>),
}

impl Emulated {
    fn card(&mut self) -> &mut dyn Card {
        match self {
            Self::Signature(card) => card,
            Self::Tim(card) => card,
        }
    }

    fn to_json(&self) -> Zeroizing<String> {
        match self {
            Self::Signature(card) => card.to_json(),
            Self::Tim(card) => card.to_json(),
        }
    }
}

struct Inserted {
    card: Emulated,
    /// With links followed, so that all names of the file share one lock.
    real_path: PathBuf,
    content: Zeroizing<Vec<u8>>,
    /// The same state, as the card spells it.
    saved: Zeroizing<String>,
    /// A shared card lets go of it between two commands.
    lock: Option<File>,
}

impl Inserted {
    fn save(&mut self) -> io::Result<()> {
        let json = self.card.to_json();
        if json != self.saved {
            secret_file::replace(&self.real_path, json.as_bytes())?;
            (self.content, self.saved) = (json.as_bytes().to_vec().into(), json);
        }
        Ok(())
    }
}

impl CardFile {
    /// An RKSV signature card. Touches nothing yet. `timeout` bounds the wait for another user of it.
    pub fn new(path: &Path, timeout: Duration) -> Self {
        let read = |json: &[u8]| Ok(Emulated::Signature(EmulatedCard::from_json(json)?.into()));
        Self { path: path.into(), timeout, read, shared: false, inserted: None }
    }

    /// As [`Self::new`], for a TIM.
    pub fn tim(path: &Path, timeout: Duration) -> Self {
        let read = |json: &[u8]| Ok(Emulated::Tim(EmulatedTim::from_json(json)?.into()));
        Self { read, ..Self::new(path, timeout) }
    }

    /// Locks the file for each command rather than for a whole sequence, which a reader may keep open
    /// for days. Others can then give a TIM a fault, or read it, while it is in use.
    #[must_use]
    pub fn shared(self) -> Self {
        Self { shared: true, ..self }
    }

    /// Makes something go wrong with the TIM in this file, for whoever uses it next.
    pub fn inject(&mut self, fault: Fault) -> Result<(), Error> {
        self.inserted = None;
        let mut inserted = self.insert().map_err(Error::Read)?;
        let Emulated::Tim(card) = &mut inserted.card else {
            return Err(Error::Read(io::Error::other("it is not a TIM")));
        };
        card.inject(fault)?;
        inserted.save().map_err(Error::Write)
    }

    fn insert(&self) -> io::Result<Inserted> {
        let real_path = fs::canonicalize(&self.path)?;
        // Also before locking, to leave no lock file beside a stranger's file.
        let lock = secret_file::beside(&real_path, LOCK_SUFFIX);
        if !lock.exists() {
            (self.read)(&secret_file::read(&real_path)?).map_err(io::Error::other)?;
        }
        let lock = secret_file::lock(&lock, self.timeout)?;
        let content = secret_file::read(&real_path)?;
        let card = (self.read)(&content).map_err(io::Error::other)?;
        Ok(Inserted { saved: card.to_json(), card, real_path, content, lock: Some(lock) })
    }

    /// The card with its lock, if it is still the one in the file.
    fn resume(&self, held: Inserted) -> Option<Inserted> {
        if held.lock.is_some() {
            let content = secret_file::read(&self.path).ok()?;
            return (content == held.content).then_some(held);
        }
        let found = self.insert().ok()?;
        if found.content == held.content {
            return Some(Inserted { card: held.card, ..found });
        }
        let is_same = matches!((&held.card, &found.card),
            (Emulated::Tim(one), Emulated::Tim(other)) if one.certificate() == other.certificate());
        is_same.then_some(found)
    }

    fn keep(&mut self, mut inserted: Inserted) -> &mut Inserted {
        inserted.lock.take_if(|_| self.shared);
        self.inserted.insert(inserted)
    }

    fn failure(&self, error: &io::Error) -> CardError {
        let reason = error.to_string();
        let reason =
            format!("emulated card {}: {}", self.path.display(), reason.trim_end_matches('.'));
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
        self.keep(inserted).card.card().begin()
    }

    fn transmit(&mut self, command: &[u8]) -> Result<Vec<u8>, CardError> {
        let held = self.inserted.take().and_then(|held| self.resume(held));
        let mut inserted = held.ok_or(CardError::ResetOrRemoved)?;
        let response = inserted.card.card().transmit(command);
        // Like a real card, it stores before it answers.
        inserted.save().map_err(|error| self.failure(&error))?;
        self.keep(inserted);
        response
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
