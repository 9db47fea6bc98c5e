//! The single commands of a signature card.

use super::CardKind;
use crate::iso7816::{Command, Pin};

pub(super) const MASTER_FILE: u16 = 0x3f00;

pub(super) const SELECT: u8 = 0xa4;
pub(super) const READ_BINARY: u8 = 0xb0;
pub(super) const VERIFY: u8 = 0x20;
pub(super) const MANAGE_ENVIRONMENT: u8 = 0x22;
pub(super) const SECURITY_OPERATION: u8 = 0x2a;

/// Key 88 with algorithm 44, which ACOS 04 must be told before it signs.
pub(super) const SIGNING_ENVIRONMENT: [u8; 6] = [0x84, 0x01, 0x88, 0x80, 0x01, 0x44];

pub(super) fn select(file: u16) -> Command {
    Command::fixed([0, SELECT, 0x00, 0x0c], &file.to_be_bytes(), 0)
}

pub(super) fn read(offset: u16, length: u16) -> Command {
    let [high, low] = offset.to_be_bytes();
    Command::fixed([0, READ_BINARY, high, low], &[], length)
}

/// VERIFY without data asks for the PIN's state and uses up no try (ISO/IEC 7816-4 11.5.6).
pub(super) fn pin_state(kind: CardKind) -> Command {
    Command::fixed([0, VERIFY, 0, kind.profile().pin_reference], &[], 0)
}

pub(super) fn verify(kind: CardKind, pin: &Pin) -> Command {
    Command::fixed([0, VERIFY, 0, kind.profile().pin_reference], &*kind.pin_block(pin), 0)
}

pub(super) fn set_environment() -> Command {
    Command::fixed([0, MANAGE_ENVIRONMENT, 0x41, 0xb6], &SIGNING_ENVIRONMENT, 0)
}

pub(super) fn put_digest(digest: &[u8; 32]) -> Command {
    Command::fixed([0, SECURITY_OPERATION, 0x90, 0x81], digest, 0)
}

pub(super) fn sign_stored_digest() -> Command {
    Command::fixed([0, SECURITY_OPERATION, 0x9e, 0x9a], &[], 256)
}

pub(super) fn sign(digest: &[u8; 32]) -> Command {
    Command::fixed([0, SECURITY_OPERATION, 0x9e, 0x9a], digest, 64)
}
