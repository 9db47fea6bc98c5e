//! The driver against scripts whose commands and ATRs are those of A-Trust's card manual 0.3. Two
//! commands are plain ISO/IEC 7816-4: reading the certificate's end, and VERIFY without data.

use std::collections::VecDeque;

use data_encoding::HEXUPPER;
use tillseal_core::iso7816::{Card, CardError};
use tillseal_core::rksv::card::{CardKind, CardSigner};
use tillseal_core::rksv::{Signer, SignerError};

use crate::rig::{Guard, hex, payload, pins};

/// 498 bytes, with the serial number 47a5bfca.
const CERTIFICATE: &[u8] = include_bytes!("certificate.der");
/// Of the rig's payload, by Python's hashlib.
const DIGEST: &str = "2B9686A88F35F2D592478EA5444BC4BD3A7CCCFA2DD386D4E530351EEB259381";
const ACOS_04: &str = "3BBF11008131FE45455041000000000000000000000000F1";
const CARDOS: &str = "3BDF18008131FE588031B05202046405C903AC73B7B1D422";
const ACOS_ID: &str = "3BDF97008131FE4680319052410364050201AC73D622C0F8";

/// Lines of `command > response`, all of which must be sent, in order.
struct Script {
    atr: &'static str,
    lines: VecDeque<String>,
    exclusive: bool,
}

impl Card for Script {
    fn begin(&mut self) -> Result<Vec<u8>, CardError> {
        assert!(!std::mem::replace(&mut self.exclusive, true));
        Ok(hex(self.atr))
    }

    fn transmit(&mut self, command: &[u8]) -> Result<Vec<u8>, CardError> {
        assert!(self.exclusive);
        let line = self.lines.pop_front().expect("no further command");
        let (expected, response) = line.split_once('>').unwrap();
        assert_eq!(HEXUPPER.encode(command), expected.replace(' ', ""));
        Ok(hex(response))
    }

    fn end(&mut self) {
        assert!(std::mem::take(&mut self.exclusive));
    }
}

impl Drop for Script {
    fn drop(&mut self) {
        assert!(std::thread::panicking() || self.lines.is_empty(), "unsent: {:?}", self.lines);
    }
}

fn signer(atr: &'static str, script: &str) -> CardSigner {
    let lines = script.lines().filter(|line| line.contains('>')).map(Into::into).collect();
    let card = Script { atr, lines, exclusive: false };
    CardSigner::new(card, pins(&["123456"]), Guard::default(), None)
}

fn select(files: &[&str]) -> String {
    files.iter().map(|file| format!("00 A4 00 0C 02 {file} > 9000\n")).collect()
}

/// Up to the PIN: the certificate is read, then recognised by its end.
fn opening(directory: &str, file: &str) -> String {
    let to_file = select(&["3F00", directory, file]);
    let [first, second, end] =
        [0..256, 256..498, 466..498].map(|range| HEXUPPER.encode(&CERTIFICATE[range]));
    format!(
        "{to_file} 00 B0 00 00 00 > {first} 9000
         00 B0 01 00 00 > {second} 6282
         {to_file} 00 B0 01 D2 20 > {end} 9000
         {}",
        select(&["3F00", directory])
    )
}

#[test]
fn acos_04_gets_an_environment_an_ascii_pin_and_the_digest_apart() {
    let script = format!(
        "{} 00 22 41 B6 06 84 01 88 80 01 44 > 9000
         00 20 00 81 > 6700
         00 20 00 81 08 3132333435360000 > 9000
         00 2A 90 81 20 {DIGEST} > 9000
         00 2A 9E 9A 00 > {} 9000",
        opening("DF70", "C002"),
        "5A".repeat(64)
    );
    assert_eq!(signer(ACOS_04, &script).sign(&payload()), Ok([0x5a; 64]));
}

#[test]
fn cardos_and_acos_id_differ_in_the_pin_reference() {
    for (atr, reference) in [(CARDOS, "81"), (ACOS_ID, "8A")] {
        let script = format!(
            "{} 00 20 00 {reference} > 63C3
             00 20 00 {reference} 08 26123456FFFFFFFF > 9000
             00 2A 9E 9A 20 {DIGEST} 40 > {} 9000",
            opening("DF01", "C000"),
            "5A".repeat(64)
        );
        assert_eq!(signer(atr, &script).sign(&payload()), Ok([0x5a; 64]));
    }
}

#[test]
fn a_refusing_status_becomes_a_typed_error() {
    let sign = |verify: &str, rest: &str| {
        let script = format!(
            "{} 00 20 00 81 > 6700\n 00 20 00 81 08 26123456FFFFFFFF > {verify}\n{rest}",
            opening("DF01", "C000")
        );
        signer(CARDOS, &script).sign(&payload()).unwrap_err()
    };
    assert_eq!(sign("63C9", ""), SignerError::WrongPin { tries_left: Some(9) });
    assert_eq!(sign("6A80", ""), SignerError::WrongPin { tries_left: None });
    assert_eq!(sign("63C0", ""), SignerError::PinBlocked);
    assert_eq!(sign("6983", ""), SignerError::PinBlocked);
    for (answer, code, words) in [
        ("6982", "signer.unreachable", "6982"),
        ("6A88", "signer.misconfigured", "no such key"),
        ("3044 9000", "signer.misconfigured", "2 bytes, not 64"),
        ("90", "signer.unreachable", "answer was lost"),
    ] {
        let error = sign("9000", &format!("00 2A 9E 9A 20 {DIGEST} 40 > {answer}"));
        assert!(error.code() == code && error.to_string().contains(words), "{error}");
    }
}

#[test]
fn the_certificate_is_cut_to_its_length_and_needs_no_pin() {
    let file = HEXUPPER.encode(&[CERTIFICATE, &[0xff; 14]].concat());
    let (first, second) = file.split_at(512);
    let to_file = select(&["3F00", "DF01", "C000"]);
    let script = format!("{to_file} 00B0000000 > {first} 9000\n 00B0010000 > {second} 9000");
    let identity = signer(ACOS_ID, &script).identity().unwrap();
    assert_eq!(identity.certificate.unwrap().der(), CERTIFICATE);
    assert_eq!(identity.provider.unwrap().to_string(), "R1-AT1");
}

#[test]
fn a_blank_card_and_a_foreign_one_are_named_as_such() {
    let (to_file, zeros) = (select(&["3F00", "DF01", "C000"]), "00".repeat(256));
    let script = format!("{to_file} 00B0000000 > {zeros} 9000\n 00B0010000 > 6A86");
    let blank = signer(CARDOS, &script).sign(&payload()).unwrap_err();
    assert!(blank.to_string().contains("not have been activated"), "{blank}");
    let foreign = signer("3B6800000073C84013009000", "").sign(&payload()).unwrap_err();
    assert!(foreign.is_fault() && foreign.to_string().contains("ATR 3B6800"), "{foreign}");
}

#[test]
fn the_atr_tells_the_kind() {
    for (atr, kind) in [
        ("3BBF11008131FE454D43410000", CardKind::Acos04),
        ("3BDF18008131FE588031905241", CardKind::CardOs53),
        ("3BDF96FF910131FE4680319052410264050200AC73D622C017", CardKind::AcosId),
        ("3BDF18FF910131FE4680319052410264050200AC73D622C099", CardKind::AcosId),
        ("3BDF97008131FE4680319052410464050401AC73D622C0F9", CardKind::AcosId),
    ] {
        assert_eq!(CardKind::of_atr(&hex(atr)), Some(kind));
    }
}
