//! A signature card in memory.

use alloc::vec::Vec;

use data_encoding::HEXUPPER;

use super::CardKind;
use super::commands::{
    MANAGE_ENVIRONMENT, MASTER_FILE, READ_BINARY, SECURITY_OPERATION, SELECT, SIGNING_ENVIRONMENT,
    VERIFY,
};
use super::kind::PIN_DIGITS;
use crate::Error;
use crate::crypto::{Certificate, SigningKey, sha256};
use crate::iso7816::{Card, CardError, Command, Pin, Response, Status};

pub(super) const TRIES: u8 = 3;
/// Like a real one, the certificate's file is larger than its content.
const FILLING: usize = 300;
const NO_ENVIRONMENT: Status = Status::new(0x6f05);
const OUT_OF_ORDER: Status = Status::new(0x6f03);

/// A signature card for tests, with real signatures and a PIN that three wrong tries block. Its
/// certificate is self-signed and says TEST. Each [`Card::begin`] resets it.
#[derive(Clone, Debug)]
pub struct EmulatedCard {
    pub(super) kind: CardKind,
    pub(super) pin: Pin,
    pub(super) tries_left: u8,
    pub(super) key: SigningKey,
    pub(super) certificate: Certificate,
    pub(super) powered: Powered,
}

/// What a reset wipes.
#[derive(Clone, Debug, Default)]
pub(super) struct Powered {
    in_application: bool,
    certificate_selected: bool,
    verified: bool,
    environment_set: bool,
    digest: Option<[u8; 32]>,
}

impl EmulatedCard {
    /// A new card whose certificate is valid from `valid_from_unix`. The PIN has up to 8 digits.
    pub fn new(
        kind: CardKind,
        pin: &Pin,
        key: SigningKey,
        valid_from_unix: i64,
    ) -> Result<Self, Error> {
        // From the key, so that two cards differ in it; odd, so that it is never 0.
        let [a, b, c, d, ..] = sha256(key.public_key().der());
        let serial = u32::from_be_bytes([a, b, c, d]) >> 1 | 1;
        let certificate = key.trial_certificate("emulated card", serial.into(), valid_from_unix)?;
        let pin = Pin::of_at_most(PIN_DIGITS, pin.reveal())?;
        Ok(Self { kind, pin, tries_left: TRIES, key, certificate, powered: Powered::default() })
    }

    /// The card that it imitates.
    pub fn kind(&self) -> CardKind {
        self.kind
    }

    /// The certificate of its key.
    pub fn certificate(&self) -> &Certificate {
        &self.certificate
    }

    /// How many more wrong PINs block it. Nothing else that lasts can change.
    pub fn tries_left(&self) -> u8 {
        self.tries_left
    }

    fn answer(&mut self, command: &Command) -> Response {
        let data = command.data();
        let old = self.kind == CardKind::Acos04;
        match command.header() {
            [1..=0xff, ..] => Status::UNKNOWN_CLASS.into(),
            [_, SELECT, by, 0x0c] => self.select(by, data).into(),
            [_, READ_BINARY, high, low] => {
                self.read(u16::from_be_bytes([high, low]).into(), command.expected())
            }
            [_, VERIFY, 0, reference] => self.verify(reference, data).into(),
            [_, MANAGE_ENVIRONMENT, 0x41, 0xb6] if old => self.set_environment(data).into(),
            [_, SECURITY_OPERATION, 0x90, 0x81] if old => {
                self.powered.digest = data.try_into().ok();
                self.powered.digest.map_or(Status::WRONG_DATA, |_| Status::OK).into()
            }
            [_, SECURITY_OPERATION, 0x9e, 0x9a] => match self.digest_to_sign(command) {
                Ok(digest) => Response::new(&self.key.sign(&digest), Status::OK),
                Err(status) => status.into(),
            },
            [_, SELECT | VERIFY | MANAGE_ENVIRONMENT | SECURITY_OPERATION, ..] => {
                Status::WRONG_PARAMETERS.into()
            }
            _ => Status::UNKNOWN_INSTRUCTION.into(),
        }
    }

    fn select(&mut self, by: u8, name: &[u8]) -> Status {
        let profile = self.kind.profile();
        let is_file = |id: u16| by == 0x00 && name == id.to_be_bytes();
        if is_file(MASTER_FILE) {
            self.powered = Powered::default();
        } else if is_file(profile.directory) || (by == 0x04 && name == profile.application) {
            self.powered = Powered { in_application: true, ..Powered::default() };
        } else if is_file(profile.certificate) && self.powered.in_application {
            self.powered.certificate_selected = true;
        } else {
            return Status::NO_SUCH_FILE;
        }
        Status::OK
    }

    fn read(&self, offset: usize, length: usize) -> Response {
        if !self.powered.certificate_selected {
            return Status::NO_FILE_SELECTED.into();
        }
        let file = [self.certificate.der(), &[0; FILLING]].concat();
        match file.get(offset..).unwrap_or_default() {
            _ if length == 0 => Status::WRONG_LENGTH.into(),
            [] => Status::WRONG_PARAMETERS.into(),
            rest if rest.len() < length => Response::new(rest, Status::END_OF_FILE),
            rest => Response::new(&rest[..length], Status::OK),
        }
    }

    fn verify(&mut self, reference: u8, block: &[u8]) -> Status {
        if !self.powered.in_application || reference != self.kind.profile().pin_reference {
            return Status::NO_SUCH_REFERENCE;
        }
        if self.tries_left == 0 {
            return Status::BLOCKED;
        }
        match block.len() {
            0 => {}
            8 => {
                self.powered.verified = block == *self.kind.pin_block(&self.pin);
                self.tries_left = if self.powered.verified { TRIES } else { self.tries_left - 1 };
            }
            _ => return Status::WRONG_LENGTH,
        }
        let counted = Status::new(0x63c0 | u16::from(self.tries_left));
        if self.powered.verified { Status::OK } else { counted }
    }

    fn set_environment(&mut self, data: &[u8]) -> Status {
        self.powered.environment_set = self.powered.in_application && data == SIGNING_ENVIRONMENT;
        if self.powered.environment_set { Status::OK } else { Status::NO_SUCH_REFERENCE }
    }

    fn digest_to_sign(&mut self, command: &Command) -> Result<[u8; 32], Status> {
        // One VERIFY is good for one signature: the strictest reading of the manual.
        if !core::mem::take(&mut self.powered.verified) {
            return Err(Status::ACCESS_DENIED);
        }
        match self.kind {
            _ if command.expected() < 64 => Err(Status::WRONG_LENGTH),
            CardKind::Acos04 if !self.powered.environment_set => Err(NO_ENVIRONMENT),
            CardKind::Acos04 if !command.data().is_empty() => Err(Status::WRONG_LENGTH),
            CardKind::Acos04 => self.powered.digest.take().ok_or(OUT_OF_ORDER),
            _ => command.data().try_into().map_err(|_| Status::WRONG_DATA),
        }
    }
}

impl Card for EmulatedCard {
    fn begin(&mut self) -> Result<Vec<u8>, CardError> {
        self.powered = Powered::default();
        let atr = match self.kind {
            // The manual gives only the start; zeros and the check byte complete it.
            CardKind::Acos04 => "3BBF11008131FE45455041000000000000000000000000F1",
            CardKind::CardOs53 => "3BDF18008131FE588031B05202046405C903AC73B7B1D422",
            CardKind::AcosId => "3BDF97008131FE4680319052410464050401AC73D622C0F9",
        };
        Ok(HEXUPPER.decode(atr.as_bytes()).unwrap_or_default())
    }

    fn transmit(&mut self, command: &[u8]) -> Result<Vec<u8>, CardError> {
        let response = match Command::from_bytes(command) {
            Ok(command) => self.answer(&command),
            Err(_) => Status::WRONG_LENGTH.into(),
        };
        Ok(response.to_bytes())
    }

    fn end(&mut self) {}
}
