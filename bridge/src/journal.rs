//! Making and opening journals. An error names the journal, and a callback cannot come back to it.

use std::path::{Path, PathBuf};

use tillseal_core::report::ProblemKind;
use tillseal_core::rksv::register::Device;
use tillseal_core::rksv::{self, ReceiptId, RegisterId, Serial, Signer};
use tillseal_core::verify::Keys;
use tillseal_host::journal::{
    Booked, Journal, JournalError, KeyStorage, Later, NewDevice, Options, Restored, Setup,
};

use crate::error::in_file;
use crate::{Problem, Result, Shared, messages as says};

type Outcome<T> = std::result::Result<T, JournalError>;

/// An open `Journal` or `TimJournal`.
pub struct Handle<J> {
    path: PathBuf,
    journal: Shared<J>,
}

impl<J> Handle<J> {
    /// Opens or makes the journal at `path`, as in `Handle::at(path, |path| Journal::open(path, options))`.
    pub fn at(path: &Path, open: impl FnOnce(&Path) -> Outcome<J>) -> Result<Self> {
        open(path).map(|journal| Self::new(path, journal)).map_err(in_file(path))
    }

    fn new(path: &Path, journal: J) -> Self {
        Self { path: path.into(), journal: Shared::new(journal) }
    }

    /// The path under which it was opened.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Makes one call on the journal.
    pub fn with<T>(&self, call: impl FnOnce(&J) -> Outcome<T>) -> Result<T> {
        self.journal.with(|journal| call(journal).map_err(in_file(&self.path)))
    }
}

/// What a user chooses for a new RKSV journal. Its AES key is that of the [`Options`], if they have one.
pub struct NewJournal {
    /// Its first signing device.
    pub device: NewDevice,
    /// Where its AES key is kept.
    pub key_storage: KeyStorage,
    /// The length of the counter, from 5 to 16. The default is 8.
    pub counter_bytes: Option<usize>,
    /// The till's own number for the start receipt.
    pub start_receipt_id: Option<ReceiptId>,
}

impl NewJournal {
    fn setup(self, options: &Options) -> Outcome<Setup> {
        let mut setup = Setup::new(self.device)?;
        match (&options.aes_key, &self.key_storage) {
            (Some(key), _) => setup.aes_key = key.clone(),
            // A random key that nobody holds would be lost at once.
            (None, KeyStorage::Caller) => return Err(JournalError::NoAesKey),
            (None, _) => {}
        }
        setup.counter_bytes = self.counter_bytes.unwrap_or(setup.counter_bytes);
        (setup.key_storage, setup.start_receipt_id) = (self.key_storage, self.start_receipt_id);
        Ok(setup)
    }
}

impl Handle<Journal> {
    /// Makes a journal, and gives its start receipt.
    pub fn create(
        path: &Path,
        register_id: RegisterId,
        new: NewJournal,
        options: Options,
    ) -> Result<(Self, Booked)> {
        let made =
            new.setup(&options).and_then(|it| Journal::create(path, register_id, it, options));
        let (journal, start) = made.map_err(in_file(path))?;
        Ok((Self::new(path, journal), start))
    }

    /// Makes a journal that continues a running register, and gives the audit of its export. Unless
    /// the options have an AES key, `keys` must hold it.
    pub fn import(
        path: &Path,
        export: &[PathBuf],
        keys: &Keys,
        accept_faults: bool,
        new: NewJournal,
        mut options: Options,
    ) -> Result<(Self, rksv::Audited)> {
        if options.aes_key.is_none() {
            options.aes_key = Some(keys.require_aes_key()?.clone());
        }
        let setup = new.setup(&options);
        let made =
            setup.and_then(|it| Journal::import(path, export, keys, accept_faults, it, options));
        let (journal, audited) = made.map_err(in_file(path))?;
        Ok((Self::new(path, journal), audited))
    }

    /// Makes a new journal at `path` from a backup.
    pub fn restore(
        backup: &Path,
        path: &Path,
        later: &Later,
        options: Options,
    ) -> Result<(Self, Restored)> {
        let made = Journal::restore(backup, path, later, options);
        let (journal, restored) = made.map_err(in_file(backup))?;
        Ok((Self::new(path, journal), restored))
    }

    /// Lets a caller's signer sign for the device with this serial, or else for the first device that
    /// was registered with such a signer. `signer` gets that device, for the key to expect.
    pub fn attach_signer<E: From<Problem>>(
        &self,
        serial: Option<&Serial>,
        signer: impl FnOnce(&Device) -> std::result::Result<Box<dyn Signer>, E>,
    ) -> std::result::Result<(), E> {
        let device = self.with(|journal| journal.attachable_device(serial))?;
        let none = || says::NO_OWN_DEVICE.issue().problem(ProblemKind::Argument);
        let device = device.ok_or_else(none)?;
        let signer = signer(&device)?;
        Ok(self.with(|journal| journal.attach_signer(device.serial(), signer))?)
    }
}
