//! The sequences of commands that read a card's certificate and make a signature.

use alloc::format;
use alloc::string::ToString;
use alloc::vec::Vec;

use data_encoding::HEXUPPER;

use super::{CardKind, commands};
use crate::crypto::Certificate;
use crate::iso7816::{Card, CardError, Command, Exclusive, Pin, Response, Status};
use crate::rksv::{PinOutcome, SignerError};

const BLOCK: u16 = 256;
/// READ BINARY has 15 bits for the offset.
const FILE_LIMIT: u16 = 0x8000;
/// So many bytes at a certificate's end are part of its issuer's signature, which no other shares.
const TAIL: u16 = 32;

/// A signature card during one sequence.
pub(super) struct Dialogue<'a> {
    card: Exclusive<'a>,
    kind: CardKind,
    /// Whether the card was reset or removed on the way, so that starting again may help.
    interrupted: bool,
}

impl From<CardError> for SignerError {
    fn from(error: CardError) -> Self {
        match error {
            CardError::Unusable(reason) => Self::Misconfigured(reason),
            other => Self::Unreachable(other.to_string()),
        }
    }
}

impl<'a> Dialogue<'a> {
    /// Runs `talk`, and again from the start if a reset cuts it short.
    pub(super) fn hold<T>(
        card: &mut dyn Card,
        mut talk: impl FnMut(&mut Dialogue<'_>) -> Result<T, SignerError>,
    ) -> Result<T, SignerError> {
        for _ in 0..3 {
            let card = match Exclusive::begin(card) {
                Err(CardError::ResetOrRemoved) => continue,
                other => other?,
            };
            let mut dialogue = Dialogue::with(card)?;
            let result = talk(&mut dialogue);
            if !dialogue.interrupted {
                return result;
            }
        }
        Err(CardError::ResetOrRemoved.into())
    }

    fn with(card: Exclusive<'a>) -> Result<Self, SignerError> {
        let kind = CardKind::of_atr(card.atr()).ok_or_else(|| {
            let atr = HEXUPPER.encode(card.atr());
            SignerError::Misconfigured(format!("the card is no known signature card (ATR {atr})"))
        })?;
        Ok(Self { card, kind, interrupted: false })
    }

    pub(super) fn must_be_replaced(&self) -> bool {
        super::kind::must_be_replaced(self.card.atr())
    }

    /// The card's certificate. If it still ends as `known` does, the rest is not read again.
    pub(super) fn certificate(
        &mut self,
        known: Option<&Certificate>,
    ) -> Result<Certificate, SignerError> {
        self.select_directory()?;
        self.demand("SELECT", &commands::select(self.kind.profile().certificate))?;
        if let Some(known) = known {
            let offset = (known.der().len() as u16).saturating_sub(TAIL);
            if self.send(&commands::read(offset, TAIL))?.data == known.der()[offset.into()..] {
                return Ok(known.clone());
            }
        }
        let mut file = Vec::new();
        for offset in (0..FILE_LIMIT).step_by(BLOCK.into()) {
            let Response { data, status } = self.send(&commands::read(offset, BLOCK))?;
            if !matches!(status, Status::OK | Status::END_OF_FILE | Status::WRONG_PARAMETERS) {
                return Err(refusal("READ BINARY", status));
            }
            file.extend(data.iter().take(BLOCK.into()));
            if let Ok(certificate) = Certificate::from_der(&file) {
                if certificate.serial() == "0" {
                    break;
                }
                return Ok(certificate);
            }
            if status != Status::OK || data.len() < BLOCK.into() {
                break;
            }
        }
        Err(SignerError::Misconfigured(
            "the card holds no usable certificate; it may not have been activated".into(),
        ))
    }

    /// Everything that comes before the PIN.
    pub(super) fn prepare_signing(&mut self) -> Result<(), SignerError> {
        self.select_directory()?;
        if self.kind == CardKind::Acos04 {
            self.demand("MANAGE SECURITY ENVIRONMENT", &commands::set_environment())?;
        }
        Ok(())
    }

    pub(super) fn pin_state(&mut self) -> Result<Status, SignerError> {
        Ok(self.send(&commands::pin_state(self.kind))?.status)
    }

    pub(super) fn verify(&mut self, pin: &Pin) -> PinOutcome {
        match self.send(&commands::verify(self.kind, pin)).map(|response| response.status) {
            Ok(Status::OK) => PinOutcome::Accepted,
            Ok(Status::BLOCKED) => PinOutcome::Refused { tries_left: Some(0) },
            // Any other status may have cost a try as well.
            Ok(status) => PinOutcome::Refused { tries_left: status.tries_left() },
            Err(error @ (CardError::NotSent(_) | CardError::Unusable(_))) => {
                PinOutcome::NotSent(error.into())
            }
            Err(error) => PinOutcome::Unknown(error.into()),
        }
    }

    pub(super) fn sign(&mut self, digest: &[u8; 32]) -> Result<[u8; 64], SignerError> {
        let command = if self.kind == CardKind::Acos04 {
            self.demand("HASH", &commands::put_digest(digest))?;
            commands::sign_stored_digest()
        } else {
            commands::sign(digest)
        };
        self.demand("COMPUTE DIGITAL SIGNATURE", &command)?.try_into().map_err(|data: Vec<u8>| {
            let length = data.len();
            SignerError::Misconfigured(format!("the card's signature has {length} bytes, not 64"))
        })
    }

    fn select_directory(&mut self) -> Result<(), SignerError> {
        self.demand("SELECT", &commands::select(commands::MASTER_FILE))?;
        self.demand("SELECT", &commands::select(self.kind.profile().directory)).map(drop)
    }

    fn demand(&mut self, name: &str, command: &Command) -> Result<Vec<u8>, SignerError> {
        match self.send(command)? {
            Response { data, status: Status::OK } => Ok(data),
            Response { status, .. } => Err(refusal(name, status)),
        }
    }

    fn send(&mut self, command: &Command) -> Result<Response, CardError> {
        let response = self.card.send(command);
        self.interrupted |= response == Err(CardError::ResetOrRemoved);
        response
    }
}

fn refusal(command: &str, status: Status) -> SignerError {
    let reason = format!("the card answered {command} with {status}");
    match status.word() {
        _ if status == Status::BLOCKED => SignerError::PinBlocked,
        // The card forgot the PIN or the steps before, as after a reset that nobody reported.
        0x6982 | 0x6f03 | 0x6f05 => SignerError::Unreachable(reason),
        _ => SignerError::Misconfigured(reason),
    }
}
