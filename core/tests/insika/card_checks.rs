//! What the emulated card refuses, and with which status word. The APDUs are written from the
//! specification.

use std::collections::BTreeSet;

use tillseal_core::insika::*;
use tillseal_core::iso7816::Status;

use crate::rig::{HASH, NOON, Rig, apdu, booking, hex, wrap};

const SELECT_CERTIFICATE: &str = "00A4000C021110";

fn activate(pin: &str) -> String {
    apdu("80420400", &format!("{NOON} C306{pin}"))
}

#[test]
fn the_card_returns_every_status_word_of_table_4_1_and_those_of_iso_7816() {
    let class_1 = |members: &str| booking(&wrap("E1", members));
    let with = |old: &str, new: &str| booking("").replace(old, new);
    let span = |months: &str| apdu("80420300", &format!("{NOON} {months}"));
    let cases = [
        (class_1("D80301199C DA02191C DB021900"), "9000"),
        (booking(""), "9000"),
        (booking("E1"), "9801"),
        (booking("5500"), "9801"),
        (booking("CA00 CA00"), "9801"),
        (booking("E703 D8011C"), "9801"),
        (apdu("80400100", &wrap("C7", &"00".repeat(32))), "9801"),
        (class_1("D8010C D9011C DB0100"), "9802"),
        (class_1("D803345670 DB0100"), "9802"),
        (class_1("D807 1000000000000C DB0100"), "9802"),
        (class_1("D8011C DB020010"), "9802"),
        (class_1("D8011C DB0100 DC0101"), "9802"),
        (class_1("DB021900"), "9803"),
        (class_1("D8011C"), "9803"),
        (apdu("80400000", &format!("{NOON} C60161 {HASH} E106 D8011C DB0100")), "9803"),
        (apdu("80400300", HASH), "9803"),
        (with("C60161", "C60120"), "9804"),
        (with("20260115", "20261232"), "9811"),
        (with("20260115", "00000000"), "9811"),
        (with("CE021200", "CE022400"), "9811"),
        (with("20260115", "20251231"), "9812"),
        (with("20260115", "20360131"), "9000"),
        (with("20260115", "20360201"), "9812"),
        (span("D003202512 D103202601"), "9812"),
        (with("C80203D2", "C8020348"), "9813"),
        (class_1("D80301199C DA02192C DB021900"), "9821"),
        (class_1("D80301199C DB021900"), "9821"),
        (booking("C900 E10D D80301199C DA02191C DB021900"), "9821"),
        (booking("C900 E10D D80301199C DA02228C DB021900"), "9000"),
        (class_1("D802100D DB0100"), "9822"),
        (class_1("D802100D D902099C DB0100"), "9822"),
        (class_1("D802100C D9011D DB0100"), "9822"),
        (class_1("D802100C D902010C DB0100 D602111C"), "9823"),
        (class_1("D802100C D902010C DB0100 D602110C"), "9000"),
        (class_1("D802100C D902010C DB0100 D602011D"), "9823"),
        (apdu("80440100", &format!("{HASH} CB0101 9E30{}", "01".repeat(48))), "9831"),
        (activate("313233343536"), "9841"),
        ("80C0010000".into(), "6500"),
        ("00CA01".into(), "6700"),
        ("8040000000".into(), "6700"),
        ("00CA01F001FF00".into(), "6700"),
        ("00CA01F101".into(), "6700"),
        ("00A4000C0111".into(), "6700"),
        (apdu("102A9080", "616263"), "6700"),
        ("00B0000080".into(), "6986"),
        (span("D003202602 D103202601"), "6A80"),
        ("00A4040C08D27600017254494D".into(), "6A82"),
        ("00A4040C05A000000003".into(), "6A82"),
        ("00A4000C023F01".into(), "6A82"),
        ("00CA01F600".into(), "6A86"),
        ("00B0810000".into(), "6A86"),
        (apdu("80420101", NOON), "6A86"),
        (apdu("80400400", HASH), "6A86"),
        ("8046000000".into(), "6D00"),
        ("80CA01F000".into(), "6E00"),
        ("A0B2000000".into(), "6E00"),
    ];
    let mut seen = BTreeSet::new();
    for (apdu, expected) in cases {
        let card = Rig::active();
        let before = card.inner().card.to_json();
        assert_eq!(card.status_word(&apdu), expected, "{apdu}");
        assert_eq!(card.inner().card.to_json() == before, expected != "9000", "{apdu}");
        seen.insert(expected);
    }
    // Nothing in a command causes these. The three that deactivate the card say so in table 4-1.
    for (word, after) in
        [("98D2", 3), ("98E0", 3), ("98E1", 4), ("98E2", 4), ("98F2", 4), ("98FF", 3), ("6200", 3)]
    {
        let card = Rig::active();
        let refusal =
            Refusal::from_status(Status::new(u16::from_str_radix(word, 16).unwrap())).unwrap();
        assert!(!matches!(refusal, Refusal::Other(_)));
        card.inject(Fault::Refuse(refusal));
        assert_eq!(card.send(&booking("")), word);
        assert_eq!(card.send("00CA01F000"), format!("C0010{after}9000"));
        seen.insert(word);
    }
    // With 98D1, which the test of long reports shows, these are the 21 of table 4-1.
    let table = "9000 9801 9802 9803 9804 9811 9812 9813 9821 9822 9823 9831 9841 98D2 98E0 98E1 98E2 98F2 98FF 6500";
    assert!(table.split(' ').all(|word| seen.contains(word)));
}

#[test]
fn each_life_cycle_allows_the_commands_of_table_5_3() {
    let verify = apdu("80440100", &format!("{HASH} CB0101 9E30{}", "01".repeat(48)));
    // Initialised, personalised, activated, deactivated.
    let table = [
        (SELECT_CERTIFICATE.into(), "XXXX"),
        ("00CA01F000".into(), "XXXX"),
        ("00CA01F100".into(), "-XXX"),
        ("00CA01F200".into(), "-XXX"),
        ("00CA01F300".into(), "XXXX"),
        ("00CA01F400".into(), "XXXX"),
        ("00CA01F500".into(), "XXXX"),
        (booking(""), "--X-"),
        (apdu("80400100", HASH), "--X-"),
        (apdu("80400200", HASH), "--X-"),
        (apdu("80400300", &format!("{NOON} {HASH}")), "--X-"),
        (apdu("80420100", NOON), "--XX"),
        (apdu("80420200", NOON), "--XX"),
        (apdu("80420300", &format!("{NOON} D003202601 D103202601")), "--XX"),
        (activate("313233343536"), "-X--"),
        (apdu("80420500", NOON), "--X-"),
        ("80C0000000".into(), "--XX"),
        (verify, "--XX"),
        (apdu("002A9080", "61"), "XXXX"),
        ("00B0000080".into(), "XXXX"),
    ];
    for (command, row) in table {
        let allowed = LifeCycle::ALL[1..].iter().map(|&life_cycle| {
            let card = Rig::new(Mode::P192, life_cycle.min(LifeCycle::Activated));
            if life_cycle == LifeCycle::Deactivated {
                card.send(&apdu("80420500", NOON));
            }
            if card.status_word(&command) == "9841" { '-' } else { 'X' }
        });
        assert_eq!(allowed.collect::<String>(), row, "{command}");
    }
}

#[test]
fn the_sixteenth_wrong_pin_deactivates_the_card_and_the_sixteenth_try_may_still_be_right() {
    for (last, word, life_cycle) in [
        ("303030303030", "63C0", LifeCycle::Deactivated),
        ("313233343536", "9000", LifeCycle::Activated),
    ] {
        let card = Rig::new(Mode::P192, LifeCycle::Personalised);
        for left in (1..=15).rev() {
            assert_eq!(card.send(&activate("303030303030")), format!("63C{left:X}"));
        }
        assert_eq!(card.status_word(&activate(last)), word);
        let status = card.till().client.status().unwrap();
        let activated = life_cycle == LifeCycle::Activated;
        assert_eq!((status.life_cycle, status.activated.is_some()), (life_cycle, activated));
        assert_eq!(
            (status.deactivated.is_some(), status.deactivation_cause),
            (!activated, (!activated).then_some(2))
        );
    }
}

#[test]
fn get_data_answers_as_the_tables_of_3_2_say() {
    let card = Rig::new(Mode::P192, LifeCycle::Personalised);
    let activation = card.send(&activate("313233343536"));
    assert!(activation.starts_with("C00103C403444531C50107CC0101D20100D301009E30"), "{activation}");
    card.send(&booking("E406 D8011C DB0100").replace("20260115", "20270301"));
    card.send(&booking("E406 D8011C DB0100"));
    let status = card.send("00CA01F100");
    let (head, tail) = status.split_once("C108").unwrap();
    assert_eq!(hex(head), hex("C00103 C207542E322E312E30 C403444531 C50107"));
    assert_eq!(
        hex(&tail[16..]),
        hex("C80203D2 D5020114 CD03203601 CB0102 CC0101 CD0420260105 CD0420260115 9000")
    );
    assert_eq!(card.send("00CA01F200"), "CD03202601CF02000E9000");
    assert_eq!(card.send("00CA01F300"), "0201149000");
    assert_eq!(
        hex(&card.send("00CA01F400")),
        hex("06072A8648CE3D0401 06082A8648CE3D030101 06052B0E03021A 9000")
    );
    assert_eq!(card.send("00CA01F500"), "010100CD03202601CF009000");

    let card = Rig::new(Mode::P256, LifeCycle::Initialised);
    assert_eq!(card.send("00CA01F300"), "0201209000");
    assert_eq!(
        hex(&card.send("00CA01F400")),
        hex("06082A8648CE3D040302 06082A8648CE3D030107 0609608648016503040201 9000")
    );
}

#[test]
fn verify_signature_takes_what_each_variant_signed_and_no_other_variant() {
    let card = Rig::active();
    let requests = [
        format!("{NOON} C60161 {HASH} C80203D2 D700 E106 D8011C DB0100"),
        HASH.into(),
        HASH.into(),
        format!("{NOON} {HASH}"),
    ];
    for (variant, request) in requests.iter().enumerate() {
        let response = card.send(&apdu(&format!("80400{variant}00"), request));
        assert_eq!(card.send("80C0000000"), response);
        assert_eq!(response.starts_with("C403444531C50107"), variant != 1);
        let seal = &response[response.len() - 110..response.len() - 4];
        let verify =
            |variant: usize, data: &str| card.send(&apdu(&format!("80440{variant}00"), data));
        let data = format!("{} {seal}", request.replace("C80203D2", ""));
        assert_eq!(verify(variant, &data), "9000");
        assert_eq!(verify(variant, &data.replace("C714 01", "C714 00")), "9831");
        if let 1 | 2 = variant {
            assert_eq!(verify(3 - variant, &data), "9831");
        }
    }
}

#[test]
fn hash_chains_blocks_until_another_command_comes() {
    let card = Rig::active();
    // SHA-1 of "abc" (FIPS 180), and of 65 times "a" (sha1sum).
    let abc = "A9993E364706816ABA3E25717850C26C9CD0D89D9000";
    assert_eq!(card.send(&apdu("102A9080", &"61".repeat(64))), "9000");
    assert_eq!(card.send(&apdu("002A9080", "61")), "11655326C708D70319BE2610E8A57D9A5B959D3B9000");
    card.send(&apdu("102A9080", &"61".repeat(64)));
    card.send("00CA01F000");
    assert_eq!(card.send(&apdu("002A9080", "616263")), abc);
}

#[test]
fn the_certificate_ends_with_6a86_and_says_that_it_is_a_test_card() {
    let card = Rig::active();
    card.send(SELECT_CERTIFICATE);
    let pieces = (0..).map(|piece| card.send(&format!("00B0{:04X}80", piece * 128)));
    let der: Vec<u8> = pieces
        .take_while(|piece| piece != "6A86")
        .flat_map(|piece| hex(piece.strip_suffix("9000").unwrap()))
        .collect();
    let certificate = card.inner().card.certificate().clone();
    assert_eq!(der, certificate.der());
    assert_eq!(certificate.subject(), "CN=DE1-7,O=tillseal test card");
}

#[test]
fn read_certificate_is_also_taken_as_10_1_4_prints_it() {
    let card = Rig::active();
    card.send(SELECT_CERTIFICATE);
    assert_eq!(card.send("00B0 0080 00 80"), card.send("00B0 0080 80"));
    assert_eq!(card.status_word("00B0 0080 00 80"), "9000");
}

/// Table 3-20 lets both amounts be left out, and table 7-1 signs neither the negative one nor C8.
#[test]
fn verify_signature_needs_only_what_was_signed() {
    let card = Rig::active();
    let response = card.send(&booking("E209 D90301199C DB020700"));
    let seal = &response[response.len() - 110..response.len() - 4];
    let verify = |rate| apdu("80440000", &format!("{NOON} C60161 {HASH} E204 DB02{rate} {seal}"));
    assert_eq!([card.send(&verify("0700")), card.send(&verify("1900"))], ["9000", "9831"]);
}
