//! PERFORM VERIFICATION and MODIFY VERIFICATION DATA (SICCT 5.5.10.23, 5.19, 5.20).

use crate::rig::{Rig, label, packed, sized};

const PADDING: &str = "FFFFFFFFFFFFFFFF";

fn verify(template: &str) -> String {
    format!("80180150 {}", sized(&format!("52{}", sized(template))))
}

fn modify(template: &str) -> String {
    verify(template).replacen("8018", "8019", 1)
}

#[track_caller]
fn assert_sends(apdu: &str, keys: &str, to_card: &str) {
    let mut rig = Rig::active();
    assert_eq!(rig.ask_typing(apdu, keys), "9000", "{apdu}");
    assert_eq!(rig.jobs[1..], [format!("1 {}", packed(to_card))], "{apdu}");
    assert_eq!(rig.screen.text, "Action successful");
}

#[test]
fn a_pin_is_written_in_each_of_the_three_formats() {
    for (template, keys, to_card) in [
        ("40 06 00200081", "1234", "00200081 02 1234"),
        ("00 06 00200081", "12345#", "00200081 03 12345F"),
        ("00 06 00200081 04 00000000", "12345#", "00200081 04 12345000"),
        ("61 06 00200081", "123456", "00200081 06 313233343536"),
        ("01 06 00200081 08", "1#", "00200081 01 31"),
        ("01 08 00200081 08 AABBFFFFFFFFFFFF", "1234#", "00200081 08 AABB31323334FFFF"),
        ("02 06 00200081", "12345#", "00200081 08 2512345FFFFFFFFF"),
        ("C2 06 00200081 08 0000000000000000", "123456789012", "00200081 08 2C123456789012FF"),
        // Bits 3 and 4 are ignored.
        ("4C 06 00260081", "1234", "00260081 02 1234"),
        ("40 07 00280081 01 AA", "12<<4321", "00280081 03 AA4321"),
    ] {
        assert_sends(&verify(template), keys, to_card);
    }
    let in_context = "8018FFFF 16 A20C 84020001 84024000 84025000 5206 4006 00200081";
    assert_sends(in_context, "123456#", "00200081 02 1234");
}

#[test]
fn a_pin_is_changed_with_its_old_one_or_without() {
    for (template, keys, to_card) in [
        (
            format!("02 06 0E 00240081 10 {PADDING}{PADDING}"),
            "1234#567#567#",
            "00240081 10 241234FFFFFFFFFF 23567FFFFFFFFFFF",
        ),
        ("41 06 0A 00240081".into(), "123456785678", "00240081 08 31323334 35363738"),
        ("01 06 00 002C0081".into(), "12#345#345#", "002C0081 05 3132 333435"),
        ("54 06 08 00240081 05 FFFFFFFFFF".into(), "12#345678#345678#", "00240081 05 12FF 345678"),
        ("40 00 08 00240081 04 0000FFFF".into(), "56785678", "00240081 04 0000 5678"),
    ] {
        assert_sends(&modify(&template), keys, to_card);
    }
}

#[test]
fn an_entry_that_cannot_be_right_never_reaches_the_card() {
    let mut rig = Rig::active();
    for (apdu, keys, answer) in [
        (verify("40 06 00200081"), "123#", "6400"),
        (verify("02 06 00200081"), "123#", "6400"),
        (verify("00 06 00200081"), "#", "6400"),
        (verify("00 06 00200081"), "1234567890123#", "6400"),
        (verify("01 06 00200081 04 FFFFFFFF"), "12345#", "6400"),
        (verify("40 06 00200081"), "12x", "6401"),
        (modify("64 06 00 00240081"), "1234#12345#", "6400"),
        (modify("40 06 08 00240081"), "12345678x", "6401"),
        (modify("40 06 08 00240081"), "123456785679", "6402"),
    ] {
        assert_eq!(rig.ask_typing(&apdu, keys), answer, "{apdu} {keys}");
    }
    assert_eq!(rig.screen.text, "PIN not identical. Abort");
    for apdu in [verify("40 06 00200081"), modify("40 06 08 00240081")] {
        let late = rig.send(&apdu);
        rig.wait(15);
        assert_eq!(rig.answer(late), "6400");
    }
    let interrupted = rig.send(&verify("40 06 00200081"));
    rig.keys("123");
    rig.remove(1);
    rig.insert(1);
    rig.keys("4");
    assert_eq!(rig.answer(interrupted), "64A1");
    assert_eq!(rig.jobs, ["1 on", "1 off"]);
}

#[test]
fn only_the_listed_instructions_are_given_a_pin() {
    let mut rig = Rig::active();
    for code in 0..=0xff {
        let answer = rig.ask_typing(&verify(&format!("40 06 00{code:02X}0081")), "1234");
        let listed = [0x20, 0x24, 0x26, 0x28, 0x2c].contains(&code);
        assert_eq!(answer, if listed { "9000" } else { "6A80" }, "{code:02X}");
    }
    let encipher = verify("40 06 002A8680 00") + "00";
    assert_eq!(rig.ask_typing(&encipher, "1234"), "51679000");
    assert_eq!(rig.jobs.last().unwrap(), "1 002A868002123400");
}

#[test]
fn a_faulty_command_is_refused_before_any_key() {
    let mut rig = Rig::active();
    for template in [
        "40 06 002A9E9A",
        "40 06 FF200081",
        "40 02 00200081",
        "40 05 00200081 02 FFFF",
        "40 09 00200081 02 FFFF",
        "41 06 00200081 02 FFFF",
        "02 06 00200081 04 FFFFFFFF",
        "43 06 00200081",
        "D0 06 00200081",
        "FF 06 00200081",
        "40 06 002000",
    ] {
        rig.expect(&verify(template), "6A80");
    }
    rig.expect_all(&[
        (&modify("40 06 06 00240081 04 FFFFFFFF"), "6A80"),
        (&modify("40 06 07 00240081 04 FFFFFFFF"), "6A80"),
        (&modify("48 06 08 00240081"), "6A80"),
        (&(verify("40 06 00200081") + "02"), "6C00"),
        ("80180150", "6700"),
        ("80190150", "6700"),
        ("80180150 03 800101", "6A88"),
        ("80180170 08 5206400600200081", "6A00"),
        ("8018017F 08 5206400600200081", "6A00"),
        ("80180250 08 5206400600200081", "64A2"),
        ("80180350 08 5206400600200081", "64A1"),
        ("80190250 09 520740060800240081", "64A2"),
        ("80190350 09 520740060800240081", "64A1"),
    ]);
}

#[test]
fn the_pin_shows_neither_on_the_network_nor_on_the_display() {
    let exchange = |keys: &str| {
        let mut rig = Rig::active();
        rig.ask_typing(&verify("01 06 00200081"), keys);
        assert!(rig.screen.secure);
        assert_eq!((&*rig.screen.text, &*rig.screen.entry), ("Please enter PIN", "INPUT: ****"));
        let inside = format!("{:?}", rig.terminal);
        rig.keys("#");
        assert!(!rig.screen.secure);
        assert_eq!(rig.events()[3..], ["870350002B", "870350000D"]);
        (rig.wires, inside)
    };
    assert_eq!(exchange("1234"), exchange("8765"));
}

#[test]
fn the_cards_status_is_passed_on_with_the_clients_texts() {
    let mut rig = Rig::active();
    let texts =
        [label("PIN?\x0f>"), label("Good"), label("Bad"), label("OK?"), label("Stop")].concat();
    let apdu = format!("80180150 {}", sized(&(texts + "5206400600200081")));
    for (keys, answer, text) in
        [("1234", "9000", "Good"), ("9999", "63C2", "Bad"), ("x", "6401", "Stop")]
    {
        let sequence = rig.send(&apdu);
        assert_eq!((&*rig.screen.text, &*rig.screen.entry), ("PIN?", ">"));
        assert_eq!(rig.ask_card(1, "00B00000"), "6941");
        rig.keys(keys);
        assert_eq!((&*rig.answer(sequence), &*rig.screen.text), (answer, text));
    }
}
