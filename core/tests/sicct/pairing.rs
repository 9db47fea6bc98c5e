//! EHEALTH TERMINAL AUTHENTICATE (gemSpec_KT 3.7.2).

use tillseal_core::sicct::{Pairing, PairingSecret, TerminalOutput};
use tillseal_testkit::sha256;

use crate::rig::{ANONYMOUS, Rig, bytes, hex};

const SECRET: &str = "000102030405060708090A0B0C0D0E0F";
const CREATE: &str = "81AA0001 16 D410 000102030405060708090A0B0C0D0E0F 50024F4B 00";
const CHALLENGE: &str = "F0F1F2F3F4F5F6F7F8F9FAFBFCFDFEFF";

fn proof(challenge: &str) -> String {
    hex(&sha256(bytes(&format!("{challenge}{SECRET}"))))
}

fn validate() -> String {
    format!("81AA0002 12 D510{CHALLENGE} 20")
}

fn pairing(keys: &[&[u8]]) -> Pairing {
    let secret = PairingSecret::new(bytes(SECRET).try_into().unwrap());
    Pairing::new(secret, keys.iter().map(|key| key.to_vec()).collect())
}

fn health_terminal(pairings: Vec<Pairing>, key: &[u8]) -> Rig {
    let mut rig = Rig::with(|config| (config.pairing_required, config.pairings) = (true, pairings));
    rig.join(Some(key), ANONYMOUS);
    rig
}

#[test]
fn a_confirmed_secret_is_signed_and_opens_the_slots() {
    let mut rig = health_terminal(vec![], b"key");
    rig.expect_all(&[("80120100", "6900"), (&validate(), "6900"), ("8013018000", "8001039000")]);
    let create = rig.send(CREATE);
    assert_eq!((&*rig.screen.text, rig.others.len()), ("OK", 0));
    rig.keys("#");
    let Some(TerminalOutput::Sign { connection, secret, .. }) = rig.others.pop() else { panic!() };
    assert_eq!(hex(secret.reveal()), SECRET);
    rig.terminal.signed(connection, Some(&[0xab; 64]), rig.now);
    rig.pump();
    assert_eq!(rig.answer(create), "AB".repeat(64) + "9000");
    assert_eq!(rig.others, [TerminalOutput::Pairings(vec![pairing(&[b"key"])])]);
    rig.expect_all(&[
        (&validate(), &(proof(CHALLENGE) + "9000")),
        ("80120100", "9001"),
        (CREATE, "6900"),
    ]);
}

#[test]
fn an_unfinished_pairing_is_not_kept() {
    let mut rig = health_terminal(vec![], b"key");
    assert_eq!(rig.ask_typing(CREATE, "x"), "6401");
    let unconfirmed = rig.send(CREATE);
    rig.wait(60);
    let unsigned = rig.send(CREATE);
    rig.keys("#");
    rig.terminal.signed(rig.me, None, rig.now);
    rig.expect_all(&[
        (&validate(), "6900"),
        (&format!("81AA0001 12 D410{SECRET} 00"), "6A88"),
        ("81AA0001 07 D40100 50024F4B 00", "6A80"),
        ("81AA0002 03 D50100 20", "6A80"),
        ("81AA00030F", "6C00"),
        ("81AA000500", "6A00"),
    ]);
    assert_eq!([unconfirmed, unsigned].map(|one| rig.answer(one)), ["6400"; 2]);
    Rig::open().expect(CREATE, "6901");
}

#[test]
fn a_client_that_knows_the_secret_adds_its_key() {
    let mut rig = health_terminal(vec![pairing(&[b"1", b"2", b"3"])], b"4");
    let prove = |rig: &mut Rig, between: fn(&mut Rig)| {
        let challenge = rig.ask("81AA000320");
        assert_eq!(challenge.len(), 2 * 34);
        between(rig);
        rig.ask(&format!("81AA0004 22 D620{}", proof(&challenge[..64])))
    };
    assert_eq!(prove(&mut rig, |rig| rig.wait(30)), "6900");
    assert_eq!(prove(&mut rig, |rig| rig.expect("8013018000", "8001039000")), "6900");
    assert_eq!(prove(&mut rig, |rig| drop(rig.ask("81AA000320"))), "6400");
    assert_eq!(rig.ask_card(1, "00B00000"), "6900");
    assert_eq!(prove(&mut rig, |_| {}), "9000");
    assert_eq!(rig.others, [TerminalOutput::Pairings(vec![pairing(&[b"2", b"3", b"4"])])]);
    rig.expect("80120100", "9001");
}
