//! A signature card as a [`Signer`]: which card gets the PIN, and when.

use alloc::boxed::Box;
use alloc::string::ToString;
use core::fmt;

use super::dialogue::Dialogue;
use super::kind::PIN_DIGITS;
use crate::Error;
use crate::crypto::{Certificate, PublicKey};
use crate::iso7816::{Card, Pin, Status};
use crate::rksv::{
    Payload, PinAttempt, PinGuard, SecretSource, Signer, SignerError, SignerIdentity,
};

/// Signs with an A-Trust card of any [`CardKind`](super::CardKind).
///
/// It looks at the certificate before each signature, under the same exclusive access, so the card
/// may be reset, pulled or swapped at any time.
pub struct CardSigner {
    card: Box<dyn Card>,
    source: SecretSource,
    holder: Holder,
}

/// What lasts from one sequence to the next.
struct Holder {
    guard: Box<dyn PinGuard>,
    expected: Option<PublicKey>,
    certificate: Option<Certificate>,
    /// For the card with that certificate, and no other.
    pin: Option<KeptPin>,
}

struct KeptPin {
    pin: Pin,
    /// Whether the card has accepted it.
    proven: bool,
    /// What the card last said about its tries.
    tries_left: Option<u8>,
}

impl CardSigner {
    /// Touches neither the card nor `pin`. If a key is `expected`, a card with another one never
    /// gets the PIN: signing fails with [`SignerError::WrongCertificate`].
    pub fn new(
        card: impl Card + 'static,
        pin: SecretSource,
        guard: impl PinGuard + 'static,
        expected: Option<PublicKey>,
    ) -> Self {
        let holder = Holder { guard: Box::new(guard), expected, certificate: None, pin: None };
        Self { card: Box::new(card), source: pin, holder }
    }

    fn try_signing(&mut self, digest: &[u8; 32]) -> Result<[u8; 64], SignerError> {
        let mut sign =
            |holder: &mut Holder| Dialogue::hold(&mut *self.card, |card| holder.sign(card, digest));
        if let Some(signature) = sign(&mut self.holder)? {
            return Ok(signature);
        }
        // Between two sequences, because a person may take long and the card must stay free.
        let text = (self.source)().ok_or(SignerError::Misconfigured("no PIN was given".into()))?;
        let pin = Pin::of_at_most(PIN_DIGITS, &text).map_err(misconfigured)?;
        self.holder.pin = Some(KeptPin { pin, proven: false, tries_left: None });
        sign(&mut self.holder)?.ok_or(SignerError::Unreachable("the card was swapped".into()))
    }
}

impl Holder {
    fn identify(&mut self, card: &mut Dialogue<'_>) -> Result<SignerIdentity, SignerError> {
        let certificate = card.certificate(self.certificate.as_ref())?;
        let mut identity =
            SignerIdentity::of_certificate(certificate.clone()).map_err(misconfigured)?;
        identity.provider = "R1-AT1".parse().ok();
        // With an expected key the PIN can only be for that card, so it outlasts a stranger's visit.
        if self.expected.is_none() && self.certificate != identity.certificate {
            self.pin = None;
        }
        self.certificate = Some(certificate);
        Ok(identity)
    }

    /// None if all is well but for the lack of a PIN.
    fn sign(
        &mut self,
        card: &mut Dialogue<'_>,
        digest: &[u8; 32],
    ) -> Result<Option<[u8; 64]>, SignerError> {
        let key = self.identify(card)?.public_key;
        if self.expected.as_ref().is_some_and(|expected| *expected != key) {
            return Err(SignerError::WrongCertificate);
        }
        let device = key.fingerprint();
        let attempt = PinAttempt::begin(&mut *self.guard, &device)?;
        let Some(kept) = &mut self.pin else { return Ok(None) };
        card.prepare_signing()?;
        let mut harmless = kept.proven;
        // Having been right before excuses one lost answer, not a series of them.
        kept.proven &= !attempt.follows_lost_answer();
        if !kept.proven {
            let state = card.pin_state()?;
            if state == Status::BLOCKED || state.tries_left() == Some(0) {
                return Err(SignerError::PinBlocked);
            }
            kept.tries_left = state.tries_left();
            // A card that is still unlocked has accepted the last PIN.
            harmless |= state == Status::OK;
        }
        attempt.send(kept.tries_left, harmless, || card.verify(&kept.pin))?;
        kept.proven = true;
        card.sign(digest).map(Some)
    }
}

fn misconfigured(error: Error) -> SignerError {
    SignerError::Misconfigured(error.to_string())
}

impl Signer for CardSigner {
    /// Needs no PIN, and describes the card that is there, expected or not.
    fn identity(&mut self) -> Result<SignerIdentity, SignerError> {
        Dialogue::hold(&mut *self.card, |card| self.holder.identify(card))
    }

    fn sign(&mut self, payload: &Payload) -> Result<[u8; 64], SignerError> {
        use SignerError::{PinBlocked, PinWithheld, WrongPin};
        let result = self.try_signing(&payload.digest());
        if matches!(result, Err(WrongPin { .. } | PinWithheld { .. } | PinBlocked)) {
            // After the user's reset, the corrected PIN must be fetched.
            self.holder.pin = None;
        }
        result
    }
}

impl fmt::Debug for CardSigner {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let serial = self.holder.certificate.as_ref().map(Certificate::serial);
        f.debug_struct("CardSigner").field("serial", &serial).finish_non_exhaustive()
    }
}
