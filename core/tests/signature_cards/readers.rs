//! Several readers whose cards all answer a reset as a signature card does.

use tillseal_core::iso7816::{Card, CardError};
use tillseal_core::rksv::Signer;
use tillseal_core::rksv::card::{CardKind, CardSigner};

use crate::rig::{Guard, emulated, hex, payload, pins};

/// The Austrian health insurance card, which has the ATR of CardOS 5.3 and none of the files.
struct ECard;

impl Card for ECard {
    fn begin(&mut self) -> Result<Vec<u8>, CardError> {
        Ok(hex("3BDF18008131FE588031B05202046405C903AC73B7B1D422"))
    }

    fn transmit(&mut self, command: &[u8]) -> Result<Vec<u8>, CardError> {
        assert_ne!(command[1], 0x20, "it got a PIN");
        Ok(hex("6A82"))
    }

    fn end(&mut self) {}
}

struct Readers(Vec<Box<dyn Card>>);

impl Card for Readers {
    fn begin(&mut self) -> Result<Vec<u8>, CardError> {
        self.0[0].begin()
    }

    fn transmit(&mut self, command: &[u8]) -> Result<Vec<u8>, CardError> {
        self.0[0].transmit(command)
    }

    fn end(&mut self) {
        self.0[0].end();
    }

    fn try_next_reader(&mut self, tried: usize) -> bool {
        self.0.rotate_left(1);
        tried < self.0.len()
    }
}

/// 0 is an e-card, and any other number the signature card with that key. Key 1 is registered.
fn signer(cards: &[u8], pin: &'static [&str], is_registered: bool) -> CardSigner {
    let card = |seed| emulated(CardKind::CardOs53, seed);
    let cards = cards.iter().map(|seed| match seed {
        0 => Box::new(ECard) as Box<dyn Card>,
        _ => Box::new(card(*seed)),
    });
    let key = card(1).certificate().public_key().filter(|_| is_registered);
    CardSigner::new(Readers(cards.collect()), pins(pin), Guard::default(), key)
}

#[test]
fn each_reader_is_tried_until_the_key_fits() {
    for cards in [[1, 0, 2], [0, 1, 2], [0, 2, 1], [2, 0, 1]] {
        let mut signer = signer(&cards, &["123456"], true);
        assert_eq!([(); 2].map(|()| signer.sign(&payload()).is_ok()), [true; 2], "{cards:?}");
    }
}

#[test]
fn a_new_register_passes_over_an_e_card() {
    let mut signer = signer(&[0, 1], &["123456"], false);
    let certificate = signer.identity().unwrap().certificate;
    assert_eq!(certificate.as_ref(), Some(emulated(CardKind::CardOs53, 1).certificate()));
    signer.sign(&payload()).unwrap();
}

#[test]
fn the_error_is_that_of_the_card_that_came_closest() {
    for (cards, code) in [
        (&[0, 2, 0][..], "signer.wrong_certificate"),
        (&[0], "signer.misconfigured"),
        (&[0, 1, 2], "signer.wrong_pin"),
    ] {
        assert_eq!(signer(cards, &["000000"], true).sign(&payload()).unwrap_err().code(), code);
    }
}
