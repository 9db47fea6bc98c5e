//! Sessions, roles, modes and the order of errors (SICCT 5.4.2, 5.5.6, 5.8, 5.10, 5.11).

use tillseal_core::sicct::{CharacterSet, Mode, Unit};

use crate::rig::{ADMIN, ANONYMOUS, ATR, Rig, USER, label, sized};

fn close(user: &str, password: &str, id: &str) -> String {
    let members = format!("13{} 13{} 13{}", sized(user), sized(password), sized(id));
    format!("80290000 {}", sized(&format!("69{}", sized(&members))))
}

fn id_in(answer: &str) -> String {
    answer[answer.len() - 28..answer.len() - 4].into()
}

#[test]
fn init_session_returns_the_user_no_password_and_a_fresh_id() {
    let mut rig = Rig::connected();
    let first = rig.ask(USER);
    assert_eq!(first, format!("69161304757365721300130C{}9000", id_in(&first)));
    rig.expect(USER, "6900");
    rig.expect(&close("", "", &id_in(&first)), "9000");
    let second = rig.ask("8028FF00 0C 84020000 6906130013001300 00");
    assert_eq!(second, format!("691213001300130C{}9000", id_in(&second)));
    assert_ne!(id_in(&first), id_in(&second));
}

#[test]
fn init_session_has_its_documented_errors() {
    let mut rig = Rig::with(|config| config.anonymous = false);
    rig.expect_all(&[
        (ANONYMOUS, "6400"),
        ("80280000 10 690E 130475736572 130475736573 1300 00", "6400"),
        ("80280000 11 690F 130475736572 130475736572 130141 00", "6403"),
        ("80280000 00", "6700"),
        ("80280100 08 6906130013001300 00", "6A00"),
        ("80280001 08 6906130013001300 00", "6A00"),
        ("80280000 06 690413001300 00", "6A80"),
        ("80280000 15 6913 130D41414141414141414141414141 1300 1300 00", "6A80"),
        ("80280000 08 6906130013001300", "6C00"),
        ("80280000 10 690E 130475736572 130475736572 1300 05", "6C00"),
        ("8013008000", "6900"),
    ]);
}

#[test]
fn five_wrong_passwords_end_the_connection() {
    for guess in ["80280000 0A 6908 130141 130141 1300 00".into(), close("41", "41", "")] {
        let mut rig = Rig::connected();
        for _ in 0..5 {
            assert!(rig.closed.is_empty());
            assert_ne!(rig.ask(&guess), "none");
        }
        assert!(rig.closed[&rig.me].contains("wrong passwords"));
    }
}

#[test]
fn close_session_checks_the_id_and_deactivates_the_cards() {
    let mut rig = Rig::connected();
    rig.expect(&close("", "", "41"), "6900");
    let id = id_in(&rig.ask(USER));
    rig.expect_all(&[
        ("80120100", "9001"),
        (&close("", "", "41"), "6403"),
        (&close("", "", ""), "6403"),
        (&close("75736572", "41", &id), "6400"),
        ("80290000", "6700"),
        ("80290001 08 6906130013001300", "6A00"),
        ("80290000 08 6906130013001300 00", "6C00"),
        (&close("75736572", "75736572", &id), "9000"),
        ("8013008000", "6900"),
    ]);
    assert_eq!(rig.jobs, ["1 on", "1 off"]);
    assert_eq!(rig.ask_card(1, "00B00000"), "6900");
}

#[test]
fn an_administrator_ends_the_session_that_keeps_others_out() {
    let mut rig = Rig::with(|config| config.most_sessions = 1).logged_in(USER);
    let first = rig.me;
    rig.me = rig.terminal.connect(None, rig.now).unwrap();
    rig.expect(ADMIN, "6900");
    rig.expect(&close("75736572", "75736572", ""), "6900");
    rig.expect(&close("61646D696E", "61646D696E", ""), "9000");
    assert!(rig.closed.contains_key(&first));
    rig.logged_in(ADMIN).expect(&close("", "", ""), "9000");
}

#[test]
fn only_an_administrator_changes_the_terminal() {
    let commands = ["802300FF 05 A103130141", "8024000000", "80225000 01 07"];
    for (mut rig, command) in commands.map(|command| (Rig::open(), command)) {
        rig.expect(command, "6900");
        rig.join(None, ADMIN);
        assert!(rig.ask_typing(command, "1234#1234#").ends_with("9000"), "{command}");
    }
}

/// Each APDU has the fault that is expected, and those of the lines below it.
#[test]
fn faults_are_reported_in_the_order_of_the_standard() {
    let text = "A006 850120 040141";
    let mut rig = Rig::with(|config| {
        config.equipment.units.retain(|unit| *unit != Unit::DISPLAY);
        config.equipment.timers = false;
        config.equipment.character_sets = vec![CharacterSet::Iso646De];
    });
    let waits = "800101 800101 800101";
    let eject = |head: &str, data: &str, le: &str| format!("{head} {} {le}", sized(data));
    rig.expect_all(&[
        ("7F7FFF01 09 00", "6E00"),
        ("807FFF01 09 00", "6D00"),
        ("8015FF01 09 00", "6700"),
        (&eject("8015FF01", &format!("C100 {waits} {text}"), "00"), "6C00"),
        (&eject("8015FF01", &format!("C100 {waits} {text}"), ""), "6A00"),
        (&eject("8015FF00", &format!("84020009 C100 {waits} {text}"), ""), "6A00"),
        (&eject("8015FF00", &format!("C100 {waits} {text}"), ""), "6A80"),
        (&eject("8015FF00", &format!("{waits} {text}"), ""), "6A88"),
        (&eject("80150100", &format!("{waits} {text}"), ""), "6A89"),
        (&eject("80150100", &format!("800101 {text}"), ""), "6930"),
        (&eject("80150100", text, ""), "6940"),
        ("80150100", "6900"),
    ]);
    let mut rig = Rig::with(|config| config.equipment.character_sets.truncate(1));
    rig.expect(&eject("80150100", text, ""), "6942");
    rig.expect_all(&[("", "6700"), ("80", "6700"), ("801301", "6700"), ("00", "6E00")]);
}

#[test]
fn a_mode_takes_effect_at_the_next_reset() {
    Rig::open().expect_all(&[
        ("80200001", "6200"),
        ("2013008000", "6E00"),
        ("80200000 01 00", "6700"),
        ("80200000 00", "6C00"),
        ("80200100", "6A00"),
        ("80200004", "6A00"),
        ("80200003", "6A00"),
        ("8020FF00 04 84020000", "9000"),
        ("8013008000", "8003030300 9000"),
        ("80110000", "9000"),
        ("8013008000", "6D00"),
        ("2013008000", "8003030300 9000"),
        ("80200001", "9000"),
        ("20110000", "9000"),
        ("8013008000", "8003030300 9000"),
    ]);
}

#[test]
fn bcs_mode_has_bare_answers_and_one_command_at_a_time() {
    let mut rig = Rig::with(|config| config.mode = Mode::Bcs);
    rig.expect_all(&[
        ("2013008100", "8105 0102034050 9000"),
        ("2012010100", &format!("{ATR} 9001")),
        ("2013008000", "8003 050300 9000"),
        ("2010010200", "54494D 9001"),
        ("2011020100", &format!("{ATR} 9001")),
        ("20140200", "9000"),
        (&format!("20174000 {}", sized(&label("Hi"))), "9000"),
        ("20174000 08 A006850100040141", "6A80"),
        ("2013006300", "6A00"),
        ("2013FF80 04 84020001 00", "6A00"),
        ("20270080 06 680404020001", "6D00"),
        (USER, "6D00"),
    ]);
    assert_eq!(rig.ask_typing("20180100 08 5206 4106 00200081", "1234"), "9000");
    assert_eq!(rig.ask_typing("20190100 09 5207 41060A 00240081", "123456785678"), "9000");
    assert_eq!(rig.ask_typing("2016500102", "42"), "34329000");
    let waiting = rig.send("20120300 01 05");
    assert_eq!(rig.ask_card(1, "00B00000"), "6941");
    rig.wait(5);
    assert_eq!(rig.answer(waiting), "6200");
    rig.expect("20150100", "6200");
}

#[test]
fn bcs_mode_is_no_way_around_the_login() {
    let mut rig = Rig::with(|config| (config.mode, config.anonymous) = (Mode::Bcs, false));
    rig.expect("2012010100", "6900");
    Rig::connected().expect("80200000", "6900");
}
