//! The signing devices of a register, as an app names them.

use tillseal_core::rksv::card::CardSigner;
use tillseal_host::signer::{PinFolder, secret_on_calling_thread};

use super::signer::{AppSigner, Signer};
use crate::prelude::*;

/// What signs for a `Journal` or a `Register`.
#[derive(Clone, uniffi::Enum)]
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

arguments! {
    /// A signing device that is to be registered. It must be reachable then.
    NewDevice {
        /// What signs.
        source: SignerSource,
        /// Its key id, such as `U:ATU12345678-K1`. That makes the register a closed system.
        key_id: Option<String> = None,
        /// Its certificate and those of its issuers, in any order, where the device lacks them.
        certificates: Vec<Certificate> = [],
        /// Its provider, such as `R1-AT1`, where neither the device nor its issuer's name tells.
        provider: Option<String> = None,
        /// Lets `importJournal` continue a real provider's register with a software key, to try the move.
        trial: bool = false,
    }
}

/// How a register runs the app's own signers and cards.
pub(crate) struct OwnDevices {
    pub(crate) pins: PinFolder,
    pub(crate) needs_calling_thread: bool,
}

impl OwnDevices {
    /// A card with another key than `key` never gets the PIN.
    pub(crate) fn open(
        &self,
        source: SignerSource,
        serial: Option<&rksv::Serial>,
        key: Option<&PublicKey>,
    ) -> Result<Box<dyn rksv::Signer>> {
        let needs_calling_thread = self.needs_calling_thread;
        match source {
            SignerSource::Own { signer } => {
                Ok(Box::new(AppSigner { signer, needs_calling_thread }))
            }
            SignerSource::SignatureCard { card, pin } => {
                let card = AppCard { card, needs_calling_thread };
                let pin = secret_on_calling_thread(asker(pin, carry(serial)));
                Ok(Box::new(CardSigner::new(card, pin, self.pins.clone(), key.cloned())))
            }
            SignerSource::Spec { .. } => Err(misuse("A journal opens a SPEC by itself.")),
            SignerSource::Software => Err(misuse("Only its own journal can use a software key.")),
        }
    }
}

impl NewDevice {
    pub(crate) fn core(self, own: &OwnDevices) -> Result<journal::NewDevice> {
        let mut device = match self.source {
            SignerSource::Software => journal::NewDevice::software(),
            SignerSource::Spec { spec } => journal::NewDevice::spec(&spec),
            own_signer @ SignerSource::Own { .. } => {
                journal::NewDevice::own(own.open(own_signer, None, None)?)
            }
            card @ SignerSource::SignatureCard { .. } => {
                let key = own.open(card.clone(), None, None)?.identity()?.public_key;
                journal::NewDevice::own(own.open(card, None, Some(&key))?)
            }
        };
        device.key_id = parse_optional(self.key_id)?;
        device.certificates = Certificate::all(&self.certificates)?;
        device.provider = parse_optional(self.provider)?;
        device.trial = self.trial;
        Ok(device)
    }
}
