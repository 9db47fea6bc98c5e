//! A signing device that is being registered.

use std::path::Path;

use tillseal_core::crypto::Certificate;
use tillseal_core::rksv::register::{Device, RegisterError};
use tillseal_core::rksv::{AlgorithmId, SecretSource, Serial, Signer, SignerError, SoftwareSigner};

use super::pins;
use super::table::Reach;
use super::timed::TimedSigner;
use crate::journal::{JournalError, Options, Result};
use crate::signer::{self, SignerOptions};
use crate::{Error, random_signing_key, secret_file};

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

    /// A signer of your own. After each [`Journal::open`](crate::journal::Journal::open), attach it again.
    pub fn own(signer: Box<dyn Signer>) -> Self {
        Self::of(Source::Caller(signer))
    }

    fn of(source: Source) -> Self {
        Self { source, key_id: None, certificates: Vec::new(), provider: None, trial: false }
    }

    pub(in crate::journal) fn identify(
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
        let mut signer = newcomer(signer, journal, options);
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
    let mut signer = SignerOptions::new(options.pin_folder(journal));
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

/// The signer of a device that the journal at `path` is about to register.
pub(super) fn newcomer(signer: Box<dyn Signer>, path: &Path, options: &Options) -> TimedSigner {
    TimedSigner::new(signer, options.timeout(), pins::name_of_journal(path))
}
