//! INPUT, OUTPUT and the comfort commands (SICCT 5.6, 5.7, 5.17, 5.18, 5.21, 5.22).

use tillseal_core::report::Language;
use tillseal_core::sicct::Unit;

use crate::rig::{ADMIN, Rig, USER, label, sized};

fn output(data: &str) -> String {
    format!("80174000 {}", sized(data))
}

#[test]
fn output_shows_each_character_set_and_follows_the_control_characters() {
    let mut rig = Rig::open();
    for (data, shown) in [
        ("5007 5B5C5D7B7C7D7E", "ÄÖÜäöüß"),
        ("500A 41 0D0A 42 0A0D 43 0D 44 0B", "A\nB\nC\nD"),
        ("5005 41 1B E4 7F 42", "A   B"),
        ("A007 85010F 040235A4", "5€"),
        ("A006 850101 5001E4", "ä"),
        ("A00B 850120 0406 E282AC E280AE", "€ "),
        ("A000", ""),
        ("5002 4107", "A"),
        ("5000", ""),
    ] {
        rig.expect(&output(data), "9000");
        assert_eq!(rig.screen.text, shown);
    }
    assert_eq!(rig.beeps, 1);
    rig.expect("80174001 02 5000", "9000");
    assert_eq!(rig.screen.text, "tillseal");
}

#[test]
fn output_has_its_documented_errors() {
    let mut rig =
        Rig::with(|config| config.equipment.units.push(Unit::new(0x6000))).logged_in(USER);
    rig.expect_all(&[
        (&output(&label(&"a".repeat(96))), "9000"),
        (&output(&label(&"b".repeat(97))), "6A80"),
        (&output("5000 A000"), "6A80"),
        (&output("5000 5000"), "6A89"),
        (&output("800101"), "6A88"),
        (&output("A006 850130 040141"), "6942"),
        (&(output("5000") + "00"), "6C00"),
        ("80174000", "6700"),
        ("80174002 02 5000", "6A00"),
        ("80174100 02 5000", "6A00"),
        ("80176000 02 5000", "6410"),
    ]);
    assert_eq!(rig.screen.text, "a".repeat(96));
}

#[test]
fn output_holds_the_display_for_its_time() {
    let mut rig = Rig::open();
    let held = rig.send(&output("500141 800103"));
    rig.expect(&output("500142"), "6941");
    rig.wait(3);
    assert_eq!((&*rig.answer(held), &*rig.screen.text), ("9000", "A"));
    assert_eq!(rig.ask_typing(&output("500141 800103"), "x"), "6401");
    assert_eq!(rig.screen.text, "Abort");
    assert_eq!(rig.ask_typing("80174070 06 500141 800103", "x"), "6401");
    assert_eq!(rig.screen.text, "A");
}

#[test]
fn input_ends_as_le_and_the_confirmation_bit_say() {
    let mut rig = Rig::open();
    rig.keys("999");
    for (apdu, keys, answer) in [
        ("8016500000", "12<34c56#", "35369000"),
        ("8016500003", "1234", "3132339000"),
        ("8016500003", "1#", "319000"),
        ("8016508002", "123<4#", "31349000"),
        ("80165000", "12#", "9000"),
        ("8016FF00 0A A208 84025000 84024000 01", "8", "389000"),
        ("8016500000", "12x", "6401"),
        ("8016500300", "", "6A00"),
        ("8016010000", "", "6A00"),
        ("80165000 09 800101 800101 800101 00", "", "6A89"),
    ] {
        assert_eq!(rig.ask_typing(apdu, keys), answer, "{apdu} {keys}");
    }
}

#[test]
fn input_echoes_as_asked_and_never_claims_to_be_secure() {
    let mut rig = Rig::with(|config| config.language = Language::German).logged_in(USER);
    let prompted = format!("80165001 {} 00", sized(&label("Table\x0fNo. ")));
    for (apdu, text, entry) in [
        ("8016500000", "Bitte Dateneingabe", "INPUT: "),
        ("8016500200", "Bitte Dateneingabe", "INPUT: **"),
        (&prompted, "Table", "No. 42"),
        ("8016507000", "", ""),
    ] {
        rig.ask_typing(apdu, "42");
        let screen = &rig.screen;
        assert_eq!((&*screen.text, &*screen.entry), (text, entry));
        assert!(screen.awaits_keys && !screen.secure);
        rig.keys("#");
        assert!(!rig.screen.awaits_keys);
    }
}

#[test]
fn input_allows_fifteen_seconds_and_then_five_for_each_key() {
    for (apdu, keys, seconds) in [
        ("8016500004", "", 15),
        ("8016500004", "1", 5),
        ("80165000 03 800100 04", "", 15),
        ("80165000 06 800102 800109 04", "", 2),
        ("80165000 06 800102 800109 04", "1", 9),
        // With a reminder to confirm.
        ("8016500000", "1", 10),
    ] {
        let mut rig = Rig::open();
        let input = rig.send(apdu);
        rig.keys(keys);
        rig.wait(seconds - 1);
        assert_eq!(rig.answer(input), "none");
        assert_eq!(rig.screen.text == "Please confirm input", seconds == 10);
        rig.wait(1);
        assert_eq!((&*rig.answer(input), &*rig.screen.text), ("6400", "Abort"));
        assert!(rig.events().contains(&"870350000E".into()));
    }
}

#[test]
fn comfort_authentication_recognises_the_enrolled_keys() {
    let (enrol, check) = ("80225000 02 8027", "80215000 02 8027");
    let mut rig = Rig::connected().logged_in(ADMIN);
    rig.expect_all(&[(check, "6A88"), ("80225000", "6700"), ("80227000 01 00", "6A00")]);
    assert_eq!(rig.ask_typing(enrol, "2580#2581#"), "6402");
    assert_eq!(rig.ask_typing(enrol, "2580#2580#"), "9000");
    rig.join(None, USER);
    assert_eq!(rig.ask_typing(check, "2580#"), "9000");
    assert_eq!(rig.ask_typing(check, "x"), "6401");
    for _ in 0..3 {
        assert_eq!(rig.ask_typing(check, "1111#"), "6300");
    }
    rig.expect(check, "6A88");
}
