//! Key files, emulated cards in files, and the markers of refused PINs.

mod private_file;
mod signing;

use std::fs;
use std::path::{Path, PathBuf};
use std::time::Duration;

use signing::{assert_fails, assert_signs, options, payload};
use tempfile::{TempDir, tempdir};
use tillseal_core::crypto::{PublicKey, SigningKey};
use tillseal_core::iso7816::{Exclusive, Pin};
use tillseal_core::rksv::Signer;
use tillseal_core::rksv::card::{CardKind, EmulatedCard};
use tillseal_host::card::{CardFile, create_emulated_card};
use tillseal_host::random_bytes;
use tillseal_host::signer::{open, refused_pins, reset_refused_pins};

const PIN: &str = "135790";

struct Shop {
    folder: TempDir,
    card: PathBuf,
    pins: PathBuf,
    key: PublicKey,
}

fn new_card(path: &Path) -> PublicKey {
    let certificate = create_emulated_card(path, CardKind::CardOs53, &Pin::new(PIN).unwrap());
    certificate.unwrap().public_key().unwrap()
}

impl Shop {
    fn new() -> Self {
        let folder = tempdir().unwrap();
        let card = folder.path().join("card.json");
        Self { key: new_card(&card), card, pins: folder.path().join("pins"), folder }
    }

    fn signer(&self, pin: &str) -> Box<dyn Signer> {
        let mut options = options(self.folder.path(), pin);
        options.expected_key = Some(self.key.clone());
        open(&format!("emulated:{}", self.card.display()), options).unwrap()
    }

    fn tries_left(&self) -> u8 {
        EmulatedCard::from_json(&fs::read(&self.card).unwrap()).unwrap().tries_left()
    }

    fn marker(&self) -> PathBuf {
        let mut paths = self.pins.read_dir().unwrap().map(|entry| entry.unwrap().path());
        paths.find(|path| path.extension().unwrap() == "pin-marker").unwrap()
    }
}

#[test]
fn a_key_file_may_appear_change_and_vanish_while_the_signer_lives() {
    let folder = tempdir().unwrap();
    let path = folder.path().join("key.pem");
    let mut signer = open(path.to_str().unwrap(), options(folder.path(), "")).unwrap();
    assert_fails(&mut signer, "signer.misconfigured", "key.pem");
    let keys = [(); 2].map(|()| SigningKey::from_bytes(&random_bytes().unwrap()).unwrap());
    assert_ne!(keys[0].public_key(), keys[1].public_key());
    for key in keys {
        fs::write(&path, key.to_pem().as_bytes()).unwrap();
        assert_signs(&mut signer, &key.public_key());
    }
    fs::write(&path, "no key").unwrap();
    assert_fails(&mut signer, "signer.misconfigured", "no private key");
    fs::remove_file(&path).unwrap();
    assert!(signer.identity().unwrap_err().is_fault());
}

#[test]
fn moving_the_file_pulls_the_card() {
    let shop = Shop::new();
    let mut signer = shop.signer(PIN);
    assert_signs(&mut signer, &shop.key);
    let away = shop.folder.path().join("away.json");
    fs::rename(&shop.card, &away).unwrap();
    assert_fails(&mut signer, "signer.unreachable", "card.json");
    new_card(&shop.card);
    assert_fails(&mut signer, "signer.wrong_certificate", "another key");
    fs::write(&shop.card, "{}").unwrap();
    assert_fails(&mut signer, "signer.misconfigured", "not a usable emulated");
    fs::rename(&away, &shop.card).unwrap();
    assert_signs(&mut signer, &shop.key);
}

#[test]
fn a_card_is_not_made_over_an_existing_file() {
    let shop = Shop::new();
    let again = create_emulated_card(&shop.card, CardKind::AcosId, &Pin::new("0000").unwrap());
    assert_eq!(again.unwrap_err().code(), "output.write");
    assert_signs(&mut shop.signer(PIN), &shop.key);
}

#[test]
fn a_card_in_use_is_waited_for_until_the_timeout() {
    let shop = Shop::new();
    let [mut first, mut second] =
        [(); 2].map(|()| CardFile::new(&shop.card, Duration::from_millis(20)));
    let held = Exclusive::begin(&mut first).unwrap();
    assert!(Exclusive::begin(&mut second).unwrap_err().to_string().contains("another program"));
    drop(held);
    assert!(Exclusive::begin(&mut second).is_ok());
}

#[test]
fn many_signers_with_a_wrong_pin_cost_one_try_until_the_reset() {
    let shop = Shop::new();
    assert_eq!(
        (refused_pins(&shop.pins).unwrap(), reset_refused_pins(&shop.pins).unwrap()),
        (0, 0)
    );
    let mut codes = std::thread::scope(|scope| {
        let sign = || shop.signer("000000").sign(&payload()).unwrap_err().code();
        [(); 8].map(|()| scope.spawn(sign)).map(|thread| thread.join().unwrap())
    });
    codes.sort_unstable();
    assert_eq!((&codes[..7], codes[7]), (&["signer.pin_withheld"; 7][..], "signer.wrong_pin"));
    assert_eq!((shop.tries_left(), refused_pins(&shop.pins).unwrap()), (2, 1));
    assert_eq!(fs::read_to_string(shop.marker()).unwrap(), "refused 2\n");
    for path in [&shop.card, &shop.marker(), &shop.pins] {
        private_file::assert_private(path);
    }

    let mut signer = shop.signer(PIN);
    assert_fails(&mut signer, "signer.pin_withheld", "Tries left: 2");
    assert_eq!(reset_refused_pins(&shop.pins).unwrap(), 1);
    assert_signs(&mut signer, &shop.key);
    assert_eq!((shop.tries_left(), refused_pins(&shop.pins).unwrap()), (3, 0));
}

#[test]
fn a_marker_left_by_a_crash_holds_unless_the_card_lost_no_try() {
    let shop = Shop::new();
    assert_fails(&mut shop.signer("000000"), "signer.wrong_pin", "Tries left: 2");
    for content in ["", "unanswered 3\n", "unanswered unknown\n"] {
        fs::write(shop.marker(), content).unwrap();
        assert_fails(&mut shop.signer(PIN), "signer.pin_withheld", "reset the refusal");
        assert_eq!(refused_pins(&shop.pins).unwrap(), 1);
    }
    fs::write(shop.marker(), "unanswered 2\n").unwrap();
    assert_signs(&mut shop.signer(PIN), &shop.key);
}

#[test]
fn no_pin_is_sent_while_a_refusal_could_not_be_marked() {
    let shop = Shop::new();
    fs::write(&shop.pins, "a file in place of the folder").unwrap();
    assert_fails(&mut shop.signer("000000"), "signer.misconfigured", "could not be marked");
    assert_eq!(shop.tries_left(), 3);
}
