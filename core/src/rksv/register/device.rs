//! A signing device, as the register knows it.

use alloc::vec::Vec;

use super::RegisterError;
use crate::crypto::{Certificate, OWNER_OID, PublicKey, SigningKey};
use crate::rksv::messages::register as says;
use crate::rksv::{AlgorithmId, ChainValue, ContainerKey, LocalTime, Serial, SignerIdentity};

/// The provider of the ministry's sample register, which no real one has.
const TRIAL_PROVIDER: &str = "R1-AT100";
/// Words in an issuer's name, in small letters, that tell its provider.
const PROVIDERS: [(&str, &str); 5] = [
    ("a-trust", "R1-AT1"),
    ("globaltrust", "R1-AT2"),
    ("e-commerce monitoring", "R1-AT2"),
    ("primesign", "R1-AT3"),
    ("cryptas", "R1-AT3"),
];

/// The most characters that FinanzOnline takes after the `-` of a key id (`zusatz_ob`).
const SUFFIX_LIMIT: usize = 10;

/// Where a device keeps its key, as FinanzOnline asks when it is registered.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(not(feature = "exhaustive"), non_exhaustive)]
pub enum DeviceKind {
    /// On a signature card.
    Card,
    /// In the owner's own hardware module.
    OwnHsm,
    /// With a signing service.
    Service,
    /// In a file or in memory.
    Software,
}

/// What receipts say about a signing device, and the key that its signatures must fit. The register
/// needs this even while the device is down.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Device {
    algorithm: AlgorithmId,
    serial: Serial,
    public_key: PublicKey,
    certificate: Option<Certificate>,
    issuers: Vec<Certificate>,
}

impl Device {
    /// A device of an open system. If the identity names no provider, its issuer's name must show one;
    /// a self-signed certificate gets `AT100`, as in the ministry's sample register.
    pub fn open(identity: SignerIdentity) -> Result<Self, RegisterError> {
        let SignerIdentity { public_key, certificate, issuers, provider, .. } = identity;
        let certificate = certificate.ok_or(says::NO_CERTIFICATE.issue())?;
        let serial = certificate.serial();
        let fault = |cause| {
            says::DEVICE
                .issue()
                .quote("serial", &serial)
                .and(cause)
                .quote("issuer", &certificate.issuer())
        };
        if certificate.public_key().as_ref() != Some(&public_key) {
            return Err(fault(says::FOREIGN_CERTIFICATE).into());
        }
        let issuer = certificate.issuer().to_lowercase();
        let named = PROVIDERS.iter().find(|(word, _)| issuer.contains(word)).map(|(_, id)| *id);
        let guessed = if certificate.is_self_issued() { Some(TRIAL_PROVIDER) } else { named };
        let algorithm = provider
            .or(guessed.and_then(|id| id.parse().ok()))
            .ok_or_else(|| fault(says::NO_PROVIDER))?;
        let serial = Serial::read(&serial, Some(algorithm))?;
        Ok(Self { algorithm, serial, public_key, certificate: Some(certificate), issuers })
    }

    /// A device of an open system with a self-signed certificate, for trials. The certificate is valid
    /// from a day before `now`, in seconds since 1970.
    pub fn trial(key: &SigningKey, now: i64) -> Result<Self, RegisterError> {
        let digest = ChainValue::of(key.public_key().der()).0;
        let serial = u64::from_be_bytes(digest) >> 2 | 1 << 62;
        let certificate =
            key.trial_certificate("tillseal register", serial, now.saturating_sub(86_400).max(0))?;
        Self::open(SignerIdentity::of_certificate(certificate)?)
    }

    /// A device of a closed system, with a key id such as `U:ATU12345678-K1`.
    pub fn closed(key_id: Serial, public_key: PublicKey) -> Result<Self, RegisterError> {
        let algorithm = AlgorithmId::CLOSED;
        let serial = Serial::read(key_id.as_str(), Some(algorithm))?;
        if serial.company() == Some(serial.as_str()) {
            return Err(crate::rksv::messages::format::KEY_ID
                .issue()
                .quote("found", serial.as_str())
                .into());
        }
        Ok(Self { algorithm, serial, public_key, certificate: None, issuers: Vec::new() })
    }

    /// The suite and the provider on its receipts.
    pub fn algorithm(&self) -> AlgorithmId {
        self.algorithm
    }

    /// The serial or key id on its receipts.
    pub fn serial(&self) -> &Serial {
        &self.serial
    }

    /// The key that its signatures must fit.
    pub fn public_key(&self) -> &PublicKey {
        &self.public_key
    }

    /// Its certificate. A closed system has none.
    pub fn certificate(&self) -> Option<&Certificate> {
        self.certificate.as_ref()
    }

    /// The certificates of its issuers.
    pub fn issuers(&self) -> &[Certificate] {
        &self.issuers
    }

    /// Whether it is fit only for trials: its certificate is for tests, or lacks the owner's OID
    /// (RKSV Anlage Z 16), or its provider is none that FinanzOnline knows in production.
    pub fn is_trial(&self) -> bool {
        self.certificate.as_ref().is_some_and(|certificate| {
            matches!((self.algorithm.country(), self.algorithm.provider()), ("AT", 9) | (_, 100..))
                || certificate.is_unofficial()
                || !certificate.mentions(OWNER_OID)
        })
    }

    /// A card in an open system, and software in a closed one.
    pub fn usual_kind(&self) -> DeviceKind {
        if self.algorithm.is_closed() { DeviceKind::Software } else { DeviceKind::Card }
    }

    /// When its certificate expires. It may sign on after that, but cannot be newly registered.
    pub fn valid_until(&self) -> Option<LocalTime> {
        LocalTime::from_unix_seconds(self.certificate.as_ref()?.validity().1)
    }

    /// Fails if FinanzOnline would not register it at `now`, in seconds since 1970: its certificate
    /// has expired, or its key id is too long.
    pub fn check_registrable(&self, now: i64) -> Result<(), RegisterError> {
        let serial = self.serial.as_str();
        let issue = || says::UNREGISTRABLE.issue().quote("found", serial);
        if serial.split_once('-').is_some_and(|(_, suffix)| suffix.len() > SUFFIX_LIMIT) {
            return Err(issue().and(says::LONG_SUFFIX).show("limit", SUFFIX_LIMIT).into());
        }
        match self.valid_until().filter(|end| end.unix_seconds() < now) {
            Some(end) => Err(issue().and(says::EXPIRED).show("end", end.civil().date()).into()),
            None => Ok(()),
        }
    }

    /// What a key container holds for it.
    pub fn container_key(&self) -> ContainerKey {
        match &self.certificate {
            Some(certificate) => ContainerKey::Certificate(certificate.clone()),
            None => ContainerKey::PublicKey(self.public_key.clone()),
        }
    }
}
