//! Signature cards without a journal, and their emulator.

use tillseal_core::rksv::{Signer as _, card};
use tillseal_host::signer::PinFolder;

use super::receipt::{Payload, Receipt};
use super::signer::SignerIdentity;
use crate::prelude::*;

/// Signs with an A-Trust signature card, outside any register. A `Journal` or a `Register` takes
/// the card itself, as `SignerSource.SignatureCard`.
#[derive(uniffi::Object)]
pub struct CardSigner(Locked<card::CardSigner>);

#[uniffi::export]
impl CardSigner {
    /// Touches neither the card nor `pin`. A refused PIN is marked in `pinFolder`, and none is sent
    /// again until `resetRefusedPins`. A card whose key is not `expectedKey` never gets the PIN.
    #[uniffi::constructor(default(expected_key = None))]
    pub fn new(
        card: Arc<dyn Card>,
        pin: Arc<dyn SecretSource>,
        pin_folder: LocalFile,
        expected_key: Option<Vec<u8>>,
    ) -> Result<Self> {
        let expected = expected_key.as_deref().map(PublicKey::from_der).transpose()?;
        let guard = PinFolder::new(&pin_folder.0, PATIENCE);
        let signer = card::CardSigner::new(AppCard::new(card), asker(pin, None), guard, expected);
        Ok(Self(Locked::new(signer)))
    }

    /// The key and the certificate of the card that is there. It needs no PIN.
    pub fn identity(&self) -> Result<SignerIdentity> {
        self.0.with(|signer| Ok(carry(signer.identity()?)))
    }

    /// Has the card sign.
    pub fn sign(&self, payload: Payload) -> Result<Receipt> {
        self.0.with(|signer| payload.signed(signer.sign(&payload.text.parse()?)?.into()))
    }
}

/// Allows each card that refused a PIN one more try, and returns how many there were. Call it only
/// when a person asks for it.
#[uniffi::export]
pub fn reset_refused_pins(pin_folder: LocalFile) -> Result<i64> {
    let count = tillseal_host::signer::reset_refused_pins(&pin_folder.0);
    Ok(count.map_err(in_file(&pin_folder.0))? as i64)
}

enums! {
    /// The operating system of a signature card.
    CardKind = card::CardKind {
        /// ACOS 04.
        Acos04,
        /// CardOS 5.3.
        CardOs53,
        /// ACOS-ID, versions 2 to 4.1.
        AcosId,
    }
}

/// A signature card for tests, with real signatures and a PIN that three wrong tries block. Its
/// certificate is self-signed and says TEST.
#[derive(uniffi::Object)]
pub struct EmulatedCard(SharedCard<card::EmulatedCard>);

#[uniffi::export]
impl EmulatedCard {
    /// A new card with a random key. The PIN has up to 8 digits.
    #[uniffi::constructor]
    pub fn new(kind: CardKind, pin: &Pin) -> Result<Self> {
        let key = tillseal_host::random_signing_key()?;
        let yesterday = tillseal_host::unix_now() - 86_400;
        Ok(Self(SharedCard::new(card::EmulatedCard::new(kind, &pin.0, key, yesterday)?)))
    }

    /// The card that `toJson` has stored.
    #[uniffi::constructor]
    pub fn from_json(json: &str) -> Result<Self> {
        Ok(Self(SharedCard::new(card::EmulatedCard::from_json(json.as_bytes())?)))
    }

    /// Its lasting state, with the key and the PIN unencrypted.
    pub fn to_json(&self) -> String {
        self.0.lock().to_json().to_string()
    }

    /// The certificate of its key.
    pub fn certificate(&self) -> Certificate {
        carry(self.0.lock().certificate())
    }

    /// How many more wrong PINs block it.
    pub fn tries_left(&self) -> i32 {
        self.0.lock().tries_left().into()
    }
}

export_card!(EmulatedCard);
