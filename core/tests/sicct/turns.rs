//! Several tills and one card.

use crate::rig::{Rig, USER, frame, label, sized};

const VERIFY: &str = "0020008102 1234";
const SIGN: &str = "002A9E9A00";
/// REQUEST ICC for slot 1, silently and for up to a minute.
const WAIT_FOR_TURN: &str = "801201F0 03 80013C";

#[test]
fn the_next_client_cannot_use_the_verified_pin() {
    let endings: [fn(&mut Rig); 4] = [
        |rig| rig.expect("80150102", "9000"),
        |rig| rig.expect("80110000", "9000"),
        |rig| rig.hang_up(rig.me),
        |rig| rig.wait(5),
    ];
    for end_turn in endings {
        let mut rig = Rig::active();
        let first = rig.me;
        assert_eq!((&*rig.ask_card(1, VERIFY), &*rig.ask_card(1, SIGN)), ("9000", "51679000"));
        let second = rig.join(None, USER);
        assert_eq!(rig.ask_card(1, SIGN), "64A2");
        rig.expect_all(&[
            ("8013018000", "800103 9000"),
            ("80120100", "6941"),
            ("80110100", "6941"),
            ("80110180", "64A2"),
            ("80150102", "6941"),
            ("80180150 08 5206 4106 00200081", "64A2"),
            ("80110000", "9000"),
        ]);
        let turn = rig.send(WAIT_FOR_TURN);
        assert_eq!((&*rig.answer(turn), rig.jobs.len()), ("none", 3));
        rig.me = first;
        end_turn(&mut rig);
        assert_eq!(rig.answer(turn), "9001");
        assert_eq!(rig.jobs[3..], ["1 off", "1 on"]);
        assert_ne!(rig.ask_card(1, SIGN), "51679000");
        rig.me = second;
        assert_eq!(rig.ask_card(1, SIGN), "6982");
    }
}

#[test]
fn turns_come_in_the_order_of_asking() {
    let mut rig = Rig::active();
    let first = rig.me;
    let (second, second_turn) = (rig.join(None, USER), rig.send(WAIT_FOR_TURN));
    let (third, third_turn) = (rig.join(None, USER), rig.send(WAIT_FOR_TURN));
    rig.me = first;
    rig.write(&[frame(0x6b, 0, 100, "80150102"), frame(0x6b, 0, 101, WAIT_FOR_TURN)].concat());
    let answers = |rig: &Rig| [second_turn, third_turn, 101].map(|one| rig.answer(one));
    assert_eq!(answers(&rig), ["9001", "none", "none"]);
    rig.hang_up(second);
    assert_eq!(answers(&rig), ["9001", "9001", "none"]);
    rig.hang_up(third);
    assert_eq!(answers(&rig), ["9001"; 3]);
}

#[test]
fn a_client_that_nobody_waits_for_keeps_its_slot() {
    let mut rig = Rig::active();
    rig.ask_card(1, VERIFY);
    rig.wait(100);
    assert_eq!(rig.ask_card(1, SIGN), "51679000");
}

#[test]
fn a_client_that_never_lets_go_loses_its_slot_after_the_longest_turn() {
    let mut rig = Rig::active();
    let greedy = rig.me;
    rig.join(None, USER);
    let (impatient, turn) = (rig.send("801201F0 03 800103"), rig.send(WAIT_FOR_TURN));
    rig.me = greedy;
    for _ in 0..5 {
        assert_eq!((&*rig.ask_card(1, SIGN), &*rig.answer(turn)), ("6982", "none"));
        rig.wait(1);
    }
    assert_eq!([impatient, turn].map(|one| rig.answer(one)), ["6941", "9001"]);
    assert_eq!(rig.ask_card(1, SIGN), "64A2");
}

#[test]
fn a_turn_does_not_end_during_a_pin_entry_or_a_card_command() {
    let mut rig = Rig::active();
    let entry = rig.send("80180150 0B 5206410600200081 80013C");
    rig.join(None, USER);
    let turn = rig.send(WAIT_FOR_TURN);
    rig.wait(30);
    rig.slow = vec![1];
    rig.keys("1234");
    rig.wait(10);
    assert_eq!(rig.answer(turn), "none");
    rig.catch_up();
    assert_eq!([entry, turn].map(|one| rig.answer(one)), ["9000", "9001"]);
}

#[test]
fn the_answer_to_a_client_that_has_gone_reaches_no_other() {
    let mut rig = Rig::active();
    rig.slow = vec![1];
    rig.send_to(1, VERIFY);
    rig.hang_up(rig.me);
    rig.join(None, USER);
    let refused = rig.send("80120100");
    rig.wait(5);
    let turn = rig.send(WAIT_FOR_TURN);
    rig.catch_up();
    assert_eq!([refused, turn].map(|one| rig.answer(one)), ["6941", "9001"]);
    assert_eq!(rig.jobs, ["1 on", "1 00200081021234", "1 off", "1 on"]);
    assert_eq!(rig.ask_card(1, SIGN), "6982");
}

#[test]
fn a_reset_does_not_wait_for_the_turn_that_it_cancels() {
    let mut rig = Rig::active();
    rig.join(None, USER);
    let (turn, behind) = (rig.send(WAIT_FOR_TURN), rig.send_to(1, SIGN));
    rig.expect("80110000", "9000");
    assert_eq!([turn, behind].map(|one| rig.answer(one)), ["6941"; 2]);
}

#[test]
fn clients_neither_see_nor_end_each_others_entries() {
    let mut rig = Rig::open();
    let input = rig.send("8016500000");
    rig.join(None, USER);
    rig.expect_all(&[
        (&format!("8027000F 06 68040402{input:04X}"), "6200"),
        (&format!("80174000 {}", sized(&label("Hi"))), "6941"),
        ("80110000", "9000"),
    ]);
    rig.keys("7#");
    assert_eq!((&*rig.answer(input), rig.events()), ("379000", vec![]));
}

#[test]
fn a_connection_without_a_session_leaves_the_display_alone() {
    let mut rig = Rig::open();
    rig.expect(&format!("80174000 {}", sized(&label("Hi"))), "9000");
    let stranger = rig.terminal.connect(None, rig.now).unwrap();
    rig.hang_up(stranger);
    assert_eq!(rig.screen.text, "Hi");
}
