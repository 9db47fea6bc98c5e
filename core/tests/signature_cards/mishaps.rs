//! The driver with wrong PINs, resets, lost answers and swapped cards.

use std::sync::{Arc, Mutex, MutexGuard};

use tillseal_core::crypto::PublicKey;
use tillseal_core::iso7816::{Card, CardError};
use tillseal_core::rksv::card::{CardKind, CardSigner, EmulatedCard};
use tillseal_core::rksv::{Receipt, Signer, SignerError};

use crate::rig::{Guard, emulated, hex, payload, pins};

#[derive(Default)]
struct Slot {
    card: Option<EmulatedCard>,
    commands: usize,
    pins_sent: usize,
    /// The card runs the command with this number, and is then reset.
    reset_at: Option<usize>,
    lose_next_pin_answer: bool,
    hides_tries: bool,
}

#[derive(Clone, Default)]
struct Reader(Arc<Mutex<Slot>>);

impl Reader {
    fn with(card: EmulatedCard) -> Self {
        Self(Arc::new(Mutex::new(Slot { card: Some(card), ..Slot::default() })))
    }

    fn slot(&self) -> MutexGuard<'_, Slot> {
        self.0.lock().unwrap()
    }

    fn key(&self) -> PublicKey {
        self.slot().card.as_ref().unwrap().certificate().public_key().unwrap()
    }

    fn signer(&self, given: &'static [&str], guard: &Guard) -> CardSigner {
        CardSigner::new(self.clone(), pins(given), guard.clone(), Some(self.key()))
    }

    #[track_caller]
    fn assert_signs(&self, signer: &mut CardSigner) {
        let receipt = Receipt::signed(payload(), &signer.sign(&payload()).unwrap()).unwrap();
        assert!(receipt.is_signed_by(&self.key()));
    }
}

impl Card for Reader {
    fn begin(&mut self) -> Result<Vec<u8>, CardError> {
        self.slot().card.as_mut().ok_or(CardError::NotSent("no card".into()))?.begin()
    }

    fn transmit(&mut self, command: &[u8]) -> Result<Vec<u8>, CardError> {
        let mut slot = self.slot();
        let is_pin = command[1] == 0x20 && command.len() > 4;
        if command[1] == 0x20 && !is_pin && slot.hides_tries {
            return Ok(hex("6700"));
        }
        let response = slot.card.as_mut().unwrap().transmit(command);
        slot.commands += 1;
        slot.pins_sent += usize::from(is_pin);
        if slot.reset_at == Some(slot.commands) {
            return Err(CardError::ResetOrRemoved);
        }
        if is_pin && std::mem::take(&mut slot.lose_next_pin_answer) {
            return Err(CardError::OutcomeUnknown("loose cable".into()));
        }
        response
    }

    fn end(&mut self) {}
}

fn setup() -> (Reader, Guard) {
    (Reader::with(emulated(CardKind::AcosId, 1)), Guard::default())
}

#[test]
fn every_kind_signs_despite_a_reset_at_any_command() {
    for kind in CardKind::ALL {
        for reset_at in 1..=30 {
            let reader = Reader::with(emulated(*kind, 1));
            reader.slot().reset_at = Some(reset_at);
            let mut signer = reader.signer(&["123456"], &Guard::default());
            while reader.slot().commands < reset_at {
                reader.assert_signs(&mut signer);
            }
        }
    }
}

#[test]
fn a_wrong_pin_is_sent_once_despite_a_reset_at_any_command() {
    for reset_at in 1..=15 {
        let (reader, guard) = setup();
        reader.slot().reset_at = Some(reset_at);
        let mut signer = reader.signer(&["000000"; 3], &guard);
        assert!((0..3).all(|_| signer.sign(&payload()).unwrap_err().is_fault()));
        assert_eq!(reader.slot().pins_sent, 1, "reset at {reset_at}");
    }
}

#[test]
fn after_a_refusal_no_pin_is_sent_until_the_reset() {
    let (reader, guard) = setup();
    let mut signer = reader.signer(&["000000", "123456"], &guard);
    assert_eq!(signer.sign(&payload()), Err(SignerError::WrongPin { tries_left: Some(2) }));
    let withheld = Err(SignerError::PinWithheld { tries_left: Some(2) });
    assert_eq!(signer.sign(&payload()), withheld);
    assert_eq!(reader.signer(&["123456"], &guard).sign(&payload()), withheld);
    assert_eq!(reader.slot().pins_sent, 1);
    guard.reset();
    reader.assert_signs(&mut signer);
}

#[test]
fn the_third_wrong_pin_blocks_the_card() {
    let (reader, guard) = setup();
    let mut signer = reader.signer(&["0000", "1111", "2222", "123456"], &guard);
    let codes = [(); 4].map(|()| {
        guard.reset();
        signer.sign(&payload()).unwrap_err().code()
    });
    let (wrong, blocked) = ("signer.wrong_pin", "signer.pin_blocked");
    assert_eq!(codes, [wrong, wrong, blocked, blocked]);
}

#[test]
fn a_pin_that_is_missing_malformed_or_cannot_be_recorded_is_not_sent() {
    let cases: [(&[&str], bool); 4] =
        [(&[], false), (&["12345x"], false), (&["123456789"], false), (&["123456"], true)];
    for (given, disk_full) in cases {
        let (reader, mut guard) = setup();
        guard.disk_full = disk_full;
        let error = reader.signer(given, &guard).sign(&payload()).unwrap_err();
        assert!(error.code() == "signer.misconfigured" && !format!("{error:?}").contains("2345"));
        assert_eq!(reader.slot().pins_sent, 0);
    }
}

#[test]
fn after_a_lost_answer_a_new_process_goes_by_the_cards_count() {
    let withheld = |tries_left| Some(SignerError::PinWithheld { tries_left });
    let cases: [(&[&str], _, _); 3] = [
        (&["123456"], false, None),
        (&["000000"], false, withheld(Some(2))),
        (&["123456"], true, withheld(None)),
    ];
    for (given, hides_tries, error) in cases {
        let (reader, guard) = setup();
        reader.slot().hides_tries = hides_tries;
        reader.slot().lose_next_pin_answer = true;
        assert!(!reader.signer(given, &guard).sign(&payload()).unwrap_err().is_fault());
        assert_eq!(reader.signer(given, &guard).sign(&payload()).err(), error);
        assert_eq!(reader.slot().pins_sent, if error.is_some() { 1 } else { 2 });
    }
}

#[test]
fn a_pin_that_was_right_before_outlasts_a_lost_answer() {
    let (reader, guard) = setup();
    reader.slot().hides_tries = true;
    let mut signer = reader.signer(&["123456"], &guard);
    reader.assert_signs(&mut signer);
    reader.slot().lose_next_pin_answer = true;
    assert!(!signer.sign(&payload()).unwrap_err().is_fault());
    reader.assert_signs(&mut signer);
}

#[test]
fn another_card_never_gets_the_pin_and_the_right_one_signs_again() {
    let (reader, guard) = setup();
    let mut signer = reader.signer(&["123456"], &guard);
    reader.assert_signs(&mut signer);
    let own = reader.slot().card.take();
    assert!(!signer.sign(&payload()).unwrap_err().is_fault());
    reader.slot().card = Some(emulated(CardKind::AcosId, 2));
    assert_eq!(signer.sign(&payload()), Err(SignerError::WrongCertificate));
    assert_eq!(signer.identity().unwrap().public_key, reader.key());
    assert_eq!(reader.slot().pins_sent, 1);
    reader.slot().card = own;
    reader.assert_signs(&mut signer);
}

#[test]
fn without_an_expected_key_the_pin_is_asked_anew_for_another_card() {
    let (reader, guard) = setup();
    let mut signer = CardSigner::new(reader.clone(), pins(&["123456"]), guard, None);
    reader.assert_signs(&mut signer);
    reader.slot().card = Some(emulated(CardKind::Acos04, 2));
    assert!(signer.sign(&payload()).unwrap_err().to_string().contains("no PIN was given"));
}
