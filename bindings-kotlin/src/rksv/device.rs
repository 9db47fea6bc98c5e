//! The signing devices of a journal: how an app names one, and what the journal knows of it.

use std::sync::Arc;

use tillseal_core::crypto::PublicKey;
use tillseal_core::rksv::card::CardSigner;
use tillseal_core::rksv::{self, register};
use tillseal_host::journal;
use tillseal_host::signer::{PinFolder, secret_on_calling_thread};

use super::signer::{AppSigner, Failure, Signer};
use crate::card::{AppCard, Card};
use crate::certificate::Certificate;
use crate::error::{Result, TillsealError};
use crate::secret::{SecretSource, asker};
use crate::values::{Wording, parse_optional};

/// What signs for a journal.
#[derive(uniffi::Enum)]
pub enum SignerSource {
    /// A signer of your own. Pass it again each time that you open the journal.
    Own {
        /// The signer.
        signer: Arc<dyn Signer>,
    },
    /// An A-Trust signature card in a reader of your own. Pass it again each time that you open the
    /// journal. No other card than the registered one gets the PIN, and after a refusal none does
    /// until `Journal.resetRefusedPins`.
    SignatureCard {
        /// The way to the card.
        card: Arc<dyn Card>,
        /// Gives its PIN.
        pin: Arc<dyn SecretSource>,
    },
    /// A device that the journal remembers and opens by itself, such as a signing service or a card
    /// in a terminal. `JournalOptions.secret` gives its PIN or password.
    Spec {
        /// Its name, as in `sicct://HOST/SLOT?fingerprint=HEX`.
        spec: String,
    },
    /// A new key that the journal holds. That is lawful only in a closed system; without a key id
    /// it gets a self-signed certificate, for trials.
    Software,
}

/// A signing device that is to be registered. It must be reachable then.
#[derive(uniffi::Record)]
pub struct NewDevice {
    /// What signs.
    pub source: SignerSource,
    /// Its key id, such as `U:ATU12345678-K1`. That makes the register a closed system.
    #[uniffi(default)]
    pub key_id: Option<String>,
    /// Its certificate and those of its issuers, in any order, where the device lacks them.
    #[uniffi(default)]
    pub certificates: Vec<Certificate>,
    /// Its provider, such as `R1-AT1`, where neither the device nor its issuer's name tells.
    #[uniffi(default)]
    pub provider: Option<String>,
    /// Lets `importJournal` continue a real provider's register with a software key, to try the move.
    #[uniffi(default)]
    pub trial: bool,
}

/// How a journal runs the app's own signers and cards.
pub(crate) struct OwnDevices {
    pub(crate) pins: PinFolder,
    pub(crate) needs_calling_thread: bool,
}

impl OwnDevices {
    fn signer(&self, signer: Arc<dyn Signer>) -> Box<dyn rksv::Signer> {
        Box::new(AppSigner { signer, needs_calling_thread: self.needs_calling_thread })
    }

    fn card(
        &self,
        card: Arc<dyn Card>,
        pin: rksv::SecretSource,
        key: Option<PublicKey>,
    ) -> Box<dyn rksv::Signer> {
        let card = AppCard { card, needs_calling_thread: self.needs_calling_thread };
        Box::new(CardSigner::new(card, secret_on_calling_thread(pin), self.pins.clone(), key))
    }
}

impl NewDevice {
    pub(crate) fn core(self, own: &OwnDevices) -> Result<journal::NewDevice> {
        let mut device = match self.source {
            SignerSource::Software => journal::NewDevice::software(),
            SignerSource::Spec { spec } => journal::NewDevice::spec(&spec),
            SignerSource::Own { signer } => journal::NewDevice::own(own.signer(signer)),
            SignerSource::SignatureCard { card, pin } => {
                let key = own.card(card.clone(), Box::new(|| None), None).identity()?.public_key;
                journal::NewDevice::own(own.card(card, asker(pin, None), Some(key)))
            }
        };
        device.key_id = parse_optional(self.key_id.as_deref())?;
        device.certificates = Certificate::all(&self.certificates)?;
        device.provider = parse_optional(self.provider.as_deref())?;
        device.trial = self.trial;
        Ok(device)
    }
}

impl SignerSource {
    /// The signer for a device that is registered.
    pub(crate) fn for_device(
        self,
        device: &register::Device,
        own: &OwnDevices,
    ) -> Result<Box<dyn rksv::Signer>> {
        match self {
            Self::Own { signer } => Ok(own.signer(signer)),
            Self::SignatureCard { card, pin } => {
                let pin = asker(pin, Some(device.serial().as_str().into()));
                Ok(own.card(card, pin, Some(device.public_key().clone())))
            }
            Self::Spec { .. } | Self::Software => Err(TillsealError::input(
                "argument.value",
                "Only a signer or a card of your own can be attached. The journal opens the other kinds by itself.".into(),
                "Nur ein eigener Signer oder eine eigene Karte lässt sich verbinden. Die anderen Arten öffnet das Journal selbst.".into(),
            )),
        }
    }
}

/// A device that signs for a journal.
#[derive(uniffi::Record)]
pub struct DeviceStatus {
    /// The serial or key id on its receipts.
    pub serial: String,
    /// The suite and the provider on its receipts, such as `R1-AT1`.
    pub algorithm: String,
    /// Its certificate. A closed system has none.
    pub certificate: Option<Certificate>,
    /// How it is reached. Null for a key in the journal, and for a signer or card of your own.
    pub spec: Option<String>,
    /// The journal holds its key.
    pub is_software_key: bool,
    /// Why it failed, if it did when it was last asked to sign.
    pub failure: Option<Failure>,
    /// Why the owner should get a new one: its generation is phased out, or its certificate expires.
    #[uniffi(default)]
    pub warning: Option<Wording>,
}

impl From<&journal::DeviceStatus> for DeviceStatus {
    fn from(status: &journal::DeviceStatus) -> Self {
        let serial = status.device.serial().as_str();
        let failure = status.failure_code().map(|code| Failure {
            device: Some(serial.into()),
            code: code.into(),
            is_fault: status.has_fault(),
            message: Wording::of(|language| status.failure_message(language).unwrap_or_default()),
        });
        Self {
            serial: serial.into(),
            algorithm: status.device.algorithm().to_string(),
            certificate: status.device.certificate().map(Into::into),
            spec: status.spec.clone(),
            is_software_key: status.is_software_key,
            failure,
            warning: status
                .warning(Default::default())
                .map(|_| Wording::of(|language| status.warning(language).unwrap_or_default())),
        }
    }
}
