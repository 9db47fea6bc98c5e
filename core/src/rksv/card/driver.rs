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
    must_be_replaced: bool,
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
        Self { card: Box::new(card), source: pin, holder, must_be_replaced: false }
    }

    /// Runs `talk` with the expected card, or with any signature card if none is expected. Other
    /// cards answer a reset as a signature card does, so each reader is tried until the key fits.
    fn with_card<T>(
        &mut self,
        mut talk: impl FnMut(&mut Holder, &mut Dialogue<'_>, SignerIdentity) -> Result<T, SignerError>,
    ) -> Result<T, SignerError> {
        let (mut tried, mut reported) = (0, None);
        loop {
            let mut is_found = false;
            let result = Dialogue::hold(&mut *self.card, |card| {
                let identity = self.holder.identify(card)?;
                if self.holder.expected.as_ref().is_some_and(|key| *key != identity.public_key) {
                    return Err(SignerError::WrongCertificate);
                }
                (is_found, self.must_be_replaced) = (true, card.must_be_replaced());
                talk(&mut self.holder, card, identity)
            });
            let error = match result {
                Err(error) if !is_found => error,
                result => return result,
            };
            // A card that is no signature card says least about what is wrong.
            let error = match reported {
                None | Some(SignerError::Misconfigured(_)) => error,
                Some(earlier) => earlier,
            };
            tried += 1;
            if !self.card.try_next_reader(tried) {
                return Err(error);
            }
            reported = Some(error);
        }
    }

    fn try_signing(&mut self, digest: &[u8; 32]) -> Result<[u8; 64], SignerError> {
        let sign = |signer: &mut Self| {
            signer.with_card(|holder, card, own| holder.sign(card, &own.public_key, digest))
        };
        if let Some(signature) = sign(self)? {
            return Ok(signature);
        }
        // Between two sequences, because a person may take long and the card must stay free.
        let text = (self.source)().ok_or(SignerError::Misconfigured("no PIN was given".into()))?;
        let pin = Pin::of_at_most(PIN_DIGITS, &text).map_err(misconfigured)?;
        self.holder.pin = Some(KeptPin { pin, proven: false, tries_left: None });
        sign(self)?.ok_or(SignerError::Unreachable("the card was swapped".into()))
    }
}

impl Holder {
    fn identify(&mut self, card: &mut Dialogue<'_>) -> Result<SignerIdentity, SignerError> {
        let certificate = card.certificate(self.certificate.as_ref())?;
        let identity = identity_of(certificate.clone())?;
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
        key: &PublicKey,
        digest: &[u8; 32],
    ) -> Result<Option<[u8; 64]>, SignerError> {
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

fn identity_of(certificate: Certificate) -> Result<SignerIdentity, SignerError> {
    let mut identity = SignerIdentity::of_certificate(certificate).map_err(misconfigured)?;
    identity.provider = "R1-AT1".parse().ok();
    Ok(identity)
}

fn misconfigured(error: Error) -> SignerError {
    SignerError::Misconfigured(error.to_string())
}

impl Signer for CardSigner {
    /// Needs no PIN, and describes the card that is there, expected or not.
    fn identity(&mut self) -> Result<SignerIdentity, SignerError> {
        match (self.with_card(|_, _, identity| Ok(identity)), &self.holder.certificate) {
            (Err(SignerError::WrongCertificate), Some(other)) => identity_of(other.clone()),
            (result, _) => result,
        }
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

    fn needs_calling_thread(&self) -> bool {
        self.card.needs_calling_thread()
    }

    fn must_be_replaced(&self) -> bool {
        self.must_be_replaced
    }
}

impl fmt::Debug for CardSigner {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let serial = self.holder.certificate.as_ref().map(Certificate::serial);
        f.debug_struct("CardSigner").field("serial", &serial).finish_non_exhaustive()
    }
}
