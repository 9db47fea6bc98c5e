//! The emulated card, with the commands and statuses of A-Trust's card manual 0.3.

use data_encoding::HEXUPPER;
use tillseal_core::iso7816::Card;
use tillseal_core::rksv::card::{CardKind, EmulatedCard};

use crate::rig::{emulated, hex};

const VERSION_1: &str = include_str!("version-1.json");
/// SHA-256 of "sample", which RFC 6979 A.2.5 signs with the key of that file.
const SAMPLE: &str = "AF2BDBE1AA9B6EC1E2ADE1D694F41FC71A831D0268E9891562113D8A62ADD1BF";

#[track_caller]
fn play(card: &mut EmulatedCard, script: &str) {
    card.begin().unwrap();
    for (command, response) in script.lines().filter_map(|line| line.split_once('>')) {
        let answer = HEXUPPER.encode(&card.transmit(&hex(command)).unwrap());
        assert_eq!(answer, response.replace(' ', ""), "{command}");
    }
}

#[test]
fn a_file_of_version_1_still_signs_and_is_written_the_same() {
    let mut card = EmulatedCard::from_json(VERSION_1.as_bytes()).unwrap();
    assert_eq!(*card.to_json(), VERSION_1);
    assert_eq!((card.kind(), card.tries_left()), (CardKind::CardOs53, 2));
    let script = format!(
        "00 A4 04 0C 07 D0400000220001 > 9000
         00 2A 9E 9A 20 {SAMPLE} 40 > 6982
         00 20 00 81 08 26123456FFFFFFFF > 9000
         00 2A 9E 9A 20 {SAMPLE} 40 > \
            EFD48B2AACB6A8FD1140DD9CD45E81D69D2C877B56AAF991C34D0EA84EAF3716 \
            F7CB1C942D657C41D436C7A1B6E29F65F3E900DBB9AFF4064DC4AB2F843ACDA8 9000"
    );
    play(&mut card, &script);
    assert_eq!(card.tries_left(), 3);
    assert!(!format!("{card:?}").contains("123456"));
}

#[test]
fn a_damaged_or_newer_file_is_refused_without_its_content() {
    for (old, new, cause) in [
        ("\"version\": 1", "\"version\": 2", "format version 2"),
        ("\"123456\"", "123456", "\"pin\""),
        ("left\": 2", "left\": 200", "\"tries_left\""),
        ("cardos-5.3", "starcos", "kind"),
        ("\"key\": \"M", "\"key\": \"N", "\"key\""),
        ("{", "", "not a usable"),
    ] {
        let error = EmulatedCard::from_json(VERSION_1.replace(old, new).as_bytes()).unwrap_err();
        let message = error.to_string();
        assert!(message.contains(cause) && !message.contains("123456"), "{message}");
    }
}

#[test]
fn wrong_pins_count_down_across_resets_until_the_card_is_blocked() {
    let mut card = emulated(CardKind::AcosId, 1);
    for status in ["63C2", "63C1", "63C0", "6983"] {
        play(&mut card, &format!("00A4000C02DF01 > 9000\n 0020008A08 26000000FFFFFFFF > {status}"));
    }
    play(&mut card, "00A4000C02DF01 > 9000\n 0020008A08 26123456FFFFFFFF > 6983");
}

#[test]
fn commands_out_of_place_get_the_documented_statuses() {
    let script = "80 A4 00 0C 02 3F00 > 6E00
        00 CA 00 00 > 6D00
        00 A4 00 0C 02 DF > 6700
        00 A4 00 0C 02 DF01 > 6A82
        00 A4 04 0C 07 A0000001184543 > 9000
        00 A4 00 0C 02 C002 > 9000
        00 B0 00 00 02 > 3082 9000
        00 B0 10 00 00 > 6A86
        00 20 00 8A 08 3132333435360000 > 6A88
        00 20 00 81 06 313233343536 > 6700
        00 20 00 81 08 3132333435360000 > 9000
        00 2A 9E 9A 00 > 6F05
        00 22 41 B6 06 840188800144 > 9000
        00 20 00 81 08 3132333435360000 > 9000
        00 2A 90 81 01 00 > 6A80
        00 2A 9E 9A 00 > 6F03";
    play(&mut emulated(CardKind::Acos04, 1), script);
}

#[test]
fn each_kind_has_a_well_formed_atr_and_a_test_certificate() {
    for kind in CardKind::ALL {
        let mut card = emulated(*kind, 1);
        let atr = card.begin().unwrap();
        assert_eq!(CardKind::of_atr(&atr), Some(*kind));
        assert_eq!(atr[1..].iter().fold(0, |sum, byte| sum ^ byte), 0, "ISO/IEC 7816-3 8.2.5");
        assert!(card.certificate().subject().contains("TEST"));
    }
}
