//! What a new journal is made from.

use std::path::{Path, PathBuf};

use tillseal_core::crypto::Certificate;
use tillseal_core::rksv::register::{Device, RegisterError};
use tillseal_core::rksv::{
    AesKey, AlgorithmId, ReceiptId, SecretSource, Serial, Signer, SignerError, SoftwareSigner,
};
use zeroize::Zeroizing;

use super::devices::{self, TimedSigner};
use super::{CopyError, Journal, JournalError, Options, Result, begin, pin_folder, store};
use crate::random::{random_bytes, random_signing_key};
use crate::signer::{self, SignerOptions};
use crate::{Error, secret_file};

/// Where a register's AES key is kept.
#[derive(Clone, Debug, Default)]
#[cfg_attr(not(feature = "exhaustive"), non_exhaustive)]
pub enum KeyStorage {
    /// In the journal, and so in its backups.
    #[default]
    Journal,
    /// In this file, which must hold it already. The journal keeps only the path.
    File(PathBuf),
    /// With the caller, who passes it in [`Options::aes_key`] each time.
    Caller,
}

/// The keys of a new journal.
#[non_exhaustive]
pub struct Setup {
    /// Its first signing device.
    pub device: NewDevice,
    /// Its AES key.
    pub aes_key: AesKey,
    /// Where that is kept.
    pub key_storage: KeyStorage,
    /// The length of the counter, from 5 to 16.
    pub counter_bytes: usize,
    /// The till's own number for the start receipt.
    pub start_receipt_id: Option<ReceiptId>,
}

impl Setup {
    /// With a new random AES key in the journal, and a counter of 8 bytes.
    pub fn new(device: NewDevice) -> Result<Self> {
        let aes_key =
            AesKey::from_bytes(&Zeroizing::new(random_bytes().map_err(JournalError::System)?));
        Ok(Self {
            device,
            aes_key,
            key_storage: KeyStorage::Journal,
            counter_bytes: 8,
            start_receipt_id: None,
        })
    }

    /// The values for the journal's columns `aes_key` and `aes_key_file`.
    pub(super) fn stored_key(&self) -> Result<(Option<Zeroizing<String>>, Option<String>)> {
        Ok(match &self.key_storage {
            KeyStorage::Journal => (Some(self.aes_key.to_base64()), None),
            KeyStorage::Caller => (None, None),
            KeyStorage::File(path) => {
                let (name, key) = key_file(path)?;
                // A journal that cannot find its key could never sell.
                if key.to_base64() != self.aes_key.to_base64() {
                    return Err(JournalError::NoAesKey);
                }
                (None, Some(name))
            }
        })
    }
}

impl Journal {
    /// Tells a journal whose AES key is kept outside where that is now. The file must hold the
    /// register's key.
    pub fn set_aes_key_file(&self, path: &Path) -> Result<()> {
        let (name, key) = key_file(path)?;
        let connection = &mut self.lock().connection;
        let (change, head) = begin(connection)?;
        head.state.check_key(&key)?;
        if change.execute("UPDATE register SET aes_key_file = ? WHERE aes_key IS NULL", [name])?
            == 0
        {
            return Err(CopyError::AesKeyInside.into());
        }
        change.commit()
    }
}

/// The path as the journal stores it, and the key that is found under it.
fn key_file(path: &Path) -> Result<(String, AesKey)> {
    let failure = |error| JournalError::File(path.into(), error);
    let absolute = path.canonicalize().map_err(|error| failure(Error::Read(error)))?;
    let name = absolute.to_string_lossy();
    let key = store::read_aes_key(Path::new(&*name)).map_err(failure)?;
    Ok((name.into(), key))
}

/// How the journal reaches a device.
pub(super) enum Reach {
    Spec(String),
    /// The key, as PEM.
    Software(Zeroizing<String>),
    Caller,
}

enum Source {
    Software,
    Spec(String),
    Caller(Box<dyn Signer>),
}

/// A signing device that is to be registered. It must be reachable then.
#[non_exhaustive]
pub struct NewDevice {
    source: Source,
    /// Its key id, such as `U:ATU12345678-K1`. That makes the register a closed system.
    pub key_id: Option<Serial>,
    /// Its certificate and those of its issuers, in any order, where the device lacks them.
    pub certificates: Vec<Certificate>,
    /// Its provider, where neither the device nor its issuer's name tells.
    pub provider: Option<AlgorithmId>,
    /// Lets a software key take over a register that has a card or a service, to try the move out. Such
    /// a journal must not make real receipts.
    pub trial: bool,
}

impl NewDevice {
    /// A new key that the journal holds. It is lawful only in a closed system; without a key id it
    /// gets a self-signed certificate, for trials.
    pub fn software() -> Self {
        Self::of(Source::Software)
    }

    /// A device that [`signer::open`] knows. The journal stores the SPEC, and opens it when needed.
    pub fn spec(spec: &str) -> Self {
        Self::of(Source::Spec(spec.into()))
    }

    /// A signer of your own. After each [`Journal::open`](super::Journal::open), attach it again.
    pub fn own(signer: Box<dyn Signer>) -> Self {
        Self::of(Source::Caller(signer))
    }

    fn of(source: Source) -> Self {
        Self { source, key_id: None, certificates: Vec::new(), provider: None, trial: false }
    }

    pub(super) fn identify(
        self,
        journal: &Path,
        options: &Options,
    ) -> Result<(Device, Reach, TimedSigner)> {
        let (reach, signer, software_key): (_, Box<dyn Signer>, _) = match self.source {
            Source::Software => {
                let key = random_signing_key().map_err(JournalError::System)?;
                let signer = SoftwareSigner::new(key.clone(), None).map_err(RegisterError::from)?;
                (Reach::Software(key.to_pem()), Box::new(signer), Some(key))
            }
            Source::Spec(spec) => {
                let spec = signer::absolute_spec(&spec).map_err(JournalError::System)?;
                let signer =
                    open_spec(&spec, None, journal, options).map_err(JournalError::System)?;
                let file = secret_file::read(Path::new(&spec)).ok();
                let key = file
                    .and_then(|bytes| tillseal_core::crypto::SigningKey::from_file(&bytes).ok());
                (Reach::Spec(spec), signer, key)
            }
            Source::Caller(signer) => (Reach::Caller, signer, None),
        };
        let mut signer = devices::newcomer(signer, journal, options);
        let mut identity = signer.identity().map_err(JournalError::Signer)?;
        let (own, issuers): (Vec<_>, Vec<_>) =
            self.certificates.into_iter().partition(|certificate| {
                certificate.public_key().as_ref() == Some(&identity.public_key)
            });
        identity.certificate = own.into_iter().next().or(identity.certificate);
        identity.provider = self.provider.or(identity.provider);
        if !issuers.is_empty() {
            let issues =
                |own: &Certificate| issuers.iter().any(|issuer| issuer.subject() == own.issuer());
            if !identity.certificate.as_ref().is_some_and(issues) {
                return Err(JournalError::Signer(SignerError::WrongCertificate));
            }
            identity.issuers = issuers;
        }
        let device = match (self.key_id, software_key) {
            (Some(key_id), _) => Device::closed(key_id, identity.public_key)?,
            (None, Some(key)) if identity.certificate.is_none() => {
                Device::trial(&key, options.now())?
            }
            (None, _) => Device::open(identity)?,
        };
        Ok((device, reach, signer))
    }
}

/// `device` is None while it is being registered.
pub(super) fn open_spec(
    spec: &str,
    device: Option<&Device>,
    journal: &Path,
    options: &Options,
) -> std::result::Result<Box<dyn Signer>, Error> {
    let mut signer =
        SignerOptions::new(options.pin_folder.clone().unwrap_or_else(|| pin_folder(journal)));
    let serial = device.map(|device| device.serial().clone());
    [signer.secret, signer.terminal_password] =
        [&options.secret, &options.terminal_password].map(|secrets| {
            let (secrets, serial) = (secrets.clone()?, serial.clone());
            Some(Box::new(move || secrets(serial.as_ref())) as SecretSource)
        });
    signer.timeout = options.timeout.unwrap_or(signer.timeout);
    signer.expected_key = device.map(|device| device.public_key().clone());
    signer::open(spec, signer)
}
