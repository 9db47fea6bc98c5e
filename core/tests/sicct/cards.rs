//! RESET, REQUEST ICC, EJECT ICC, card commands and CONTROL COMMAND (SICCT 5.9, 5.12 to 5.14).

use tillseal_core::iso7816::CardError;
use tillseal_core::sicct::Unit;

use crate::rig::{ATR, Rig, label, packed, sized};

fn control(action: &str, sequence: u16) -> String {
    format!("802700{action} 06 6804 0402{sequence:04X}")
}

#[test]
fn request_icc_activates_a_card_once() {
    let mut rig = Rig::open();
    rig.expect_all(&[
        ("8012010100", &format!("5F410A{ATR} 9001")),
        ("8012010200", "5F5203 54494D 6201"),
        ("80120101", "6201"),
        ("8012FF02 04 84020002 00", "5F5203 54494D 9001"),
        ("8012FF00 0E A20C 84020001 84024000 84025000", "6201"),
        ("80120300", "6200"),
        ("80120000", "6A00"),
        ("80120400", "6A00"),
        ("80120103", "6A00"),
        ("80120110", "6A00"),
        ("8012010102", "6C00"),
        ("80120100 02 80", "6700"),
        ("8012FF00 0A A208 84020001 84020002", "6A80"),
        ("8012FF00 0E 84020001 A208 84020001 84024000", "6A80"),
    ]);
    assert_eq!(rig.jobs, ["1 on", "2 on"]);
}

#[test]
fn a_memory_card_is_told_by_its_status() {
    let mut rig = Rig::open();
    rig.atr = "A2131091";
    rig.expect("8012010200", "5F5202 1091 9000");
}

#[test]
fn request_icc_waits_for_the_card_the_cancel_key_or_its_time() {
    let mut rig = Rig::open();
    assert_eq!(rig.ask_typing("80120300 03 80010A", "1#x"), "6401");
    assert_eq!(rig.screen.text, "Abort");
    assert_eq!(rig.ask_typing("801203F0 03 80010A", "x"), "6401");

    let late = rig.send("8012030C 03 80010A");
    assert_eq!((&*rig.screen.text, rig.screen.light, rig.beeps), ("Please insert card", true, 1));
    rig.expect("80120300", "6941");
    rig.wait(9);
    assert_eq!(rig.answer(late), "none");
    rig.wait(1);
    assert_eq!((&*rig.answer(late), rig.screen.light), ("6200", false));

    let served = rig.send(&format!("80120300 {}", sized(&(label("TIM?") + "80010A"))));
    assert_eq!(rig.screen.text, "TIM?");
    rig.insert(3);
    assert_eq!(rig.answer(served), "9001");
    assert_eq!(rig.events().last().unwrap(), "84020003");
}

#[test]
fn reset_icc_is_cold_or_warm_and_reports_what_is_asked() {
    let mut rig = Rig::open();
    rig.expect_all(&[
        ("80110180", "64A2"),
        ("8011010100", &format!("5F410A{ATR} 9001")),
        ("801101D200", "6506 800400000002 5F520354494D 9001"),
        ("80110300", "64A1"),
        ("80110160", "6A00"),
        ("80110103", "6A00"),
        ("80114000", "6A00"),
        ("80110120", "6A88"),
        ("80110120 05 5303FF01FF", "6A80"),
        ("80110120 05 5303FF01FE", "6A00"),
        ("80110100 05 5303FF01FE", "6A80"),
    ]);
    assert_eq!(rig.jobs, ["1 on", "1 reset"]);
}

#[test]
fn reset_ct_deactivates_the_cards_and_keeps_the_session() {
    let mut rig = Rig::active();
    let input = rig.send("8016500000");
    rig.expect_all(&[
        ("80110080", "6A00"),
        ("80110000 05 5303FF01FE", "6A80"),
        ("8011000200", "6309 8003030300 0402FFFF 9000"),
        ("8011000100", "6315 810A 00010002000340005000 8003030300 0402FFFF 9000"),
    ]);
    assert_eq!((&*rig.answer(input), &*rig.screen.text), ("6400", "tillseal"));
    assert_eq!(rig.jobs, ["1 on", "1 off"]);
}

#[test]
fn a_card_that_gives_no_atr_fails_its_reset() {
    for command in ["80110100", "80120100"] {
        let mut rig = Rig::open();
        rig.slow = vec![1];
        let reset = rig.send(command);
        rig.held.clear();
        rig.terminal.card_done(Unit::slot(1), Err(CardError::NotSent("mute".into())), rig.now);
        rig.catch_up();
        assert_eq!(rig.answer(reset), "6400");
        rig.expect("8013018000", "800103 9000");
    }
}

#[test]
fn a_card_swapped_during_its_reset_is_not_active() {
    let mut rig = Rig::open();
    rig.slow = vec![1];
    let request = rig.send("80120100");
    rig.remove(1);
    rig.insert(1);
    rig.catch_up();
    assert_eq!((&*rig.answer(request), &*rig.ask_card(1, "00B00000")), ("6400", "64A2"));
}

#[test]
fn eject_icc_deactivates_and_tells_whether_the_card_left() {
    let mut rig = Rig::active();
    rig.expect_all(&[
        ("80150102", "9000"),
        ("80150100", "6200"),
        ("80150300", "9001"),
        ("80150101", "6A00"),
        ("8015010200", "6C00"),
    ]);
    assert_eq!(rig.jobs, ["1 on", "1 off"]);
    let stays = rig.send("80150100 03 800102");
    assert_eq!(rig.screen.text, "Please remove card");
    rig.wait(2);
    assert_eq!(rig.answer(stays), "6200");
    assert_eq!(rig.ask_typing("80150100 03 800102", "x"), "6401");
    assert_eq!(rig.ask_typing("80150102 03 800102", "x"), "9000");
    let leaves = rig.send("80150100 03 800102");
    rig.remove(1);
    assert_eq!((&*rig.answer(leaves), rig.events()), ("9001", vec!["85020001".into()]));
}

#[test]
fn card_commands_pass_unchanged_and_are_routed_by_address() {
    let mut rig = Rig::active();
    let long = format!("80CA0100 00FFFF {}", "5A".repeat(0xffff));
    for apdu in ["8013008000", "1086000002 7C00 00", "00B08600000000", &long] {
        assert_eq!(rig.ask_card(1, apdu), packed(apdu) + "9000");
    }
    assert_eq!(rig.received().last().unwrap().address, 1);
    assert_eq!(rig.ask_card(1, "00B0"), "6700");
    assert_eq!(rig.ask_card(2, "00B00000"), "64A2");
    assert_eq!(rig.ask_card(3, "00B00000"), "64A1");
    rig.remove(1);
    rig.insert(1);
    assert_eq!(rig.ask_card(1, "00B00000"), "64A2");
}

#[test]
fn a_failed_card_command_tells_whether_it_may_have_run() {
    for (result, status) in [
        (Err(CardError::NotSent(String::new())), "64A2"),
        (Err(CardError::Unusable(String::new())), "64A2"),
        (Err(CardError::OutcomeUnknown(String::new())), "6F00"),
        (Err(CardError::ResetOrRemoved), "6F00"),
        (Ok(vec![0x90]), "6F00"),
        (Ok(vec![0; 70_000]), "6F00"),
    ] {
        let mut rig = Rig::active();
        rig.slow = vec![1];
        let command = rig.send_to(1, "00B00000");
        rig.held.clear();
        rig.terminal.card_done(Unit::slot(1), result, rig.now);
        rig.catch_up();
        assert_eq!(rig.answer(command), status);
    }
}

#[test]
fn an_answer_given_just_before_the_card_left_still_arrives() {
    let mut rig = Rig::active();
    rig.slow = vec![1];
    let command = rig.send_to(1, "00B00000");
    rig.remove(1);
    rig.catch_up();
    assert_eq!(rig.answer(command), "00B000009000");
}

#[test]
fn a_slow_card_stops_nothing_else_and_keeps_its_order() {
    let mut rig = Rig::active();
    rig.slow = vec![1];
    let (first, second) = (rig.send_to(1, "00B00001"), rig.send_to(1, "00B00002"));
    rig.expect_all(&[("80120200", "9001"), ("8013008000", "8003151500 9000")]);
    assert_eq!(rig.ask_card(2, "00B00003"), "00B000039000");
    let reset = rig.send("80110000");
    assert_eq!([first, second, reset].map(|one| rig.answer(one)), ["none"; 3]);
    rig.catch_up();
    assert_eq!(
        [first, second, reset].map(|one| rig.answer(one)),
        ["00B000019000", "00B000029000", "9000"]
    );
}

#[test]
fn control_command_tells_the_stage_and_ends_what_can_be_ended() {
    let mut rig = Rig::active();
    rig.slow = vec![1];
    let (running, queued) = (rig.send_to(1, "00B00001"), rig.send_to(1, "00B00002"));
    let request = rig.send("801203F0 03 8001FF");
    let eject = rig.send("80150200 03 8001FF");
    rig.expect_all(&[
        (&control("80", queued), "9000"),
        (&control("80", request), "9001"),
        (&format!("80270080 04 0402{running:04X}"), "9002"),
        (&format!("8027FF80 0A 84020000 68040402{eject:04X}"), "9003"),
        (&control("00", request), "6401"),
        (&control("0F", running), "6402"),
        (&control("02", eject), "6403"),
        (&control("00", queued), "9000"),
        (&control("01", request), "9001"),
        (&control("0F", eject), "900F"),
        (&control("0F", eject), "6200"),
        (&control("04", running), "6A00"),
        (&control("80", 0xfd00), "6A80"),
        (&(control("80", running) + "00"), "6C00"),
        ("80270080", "6700"),
    ]);
    let discarded = rig.send_to(1, "00B00003");
    rig.expect("8027000E", "9000");
    rig.catch_up();
    rig.insert(3);
    assert_eq!([queued, request, eject].map(|one| rig.answer(one)), ["none"; 3]);
    assert_eq!(rig.answer(discarded), "6941");
    assert_eq!(rig.jobs, ["1 on", "1 00B00001"]);
}

#[test]
fn slots_come_and_go_while_the_terminal_runs() {
    let mut rig = Rig::open();
    let far = Unit::slot(0x20);
    rig.terminal.add_slot(far, rig.now);
    rig.insert(0x20);
    rig.expect("8012FF00 04 84020020", "9001");
    assert_eq!(rig.ask_card(0x20, "00B00000"), "00B000009000");
    rig.terminal.remove_slot(far, rig.now);
    rig.expect("8012FF00 04 84020020", "6A00");
    assert_eq!(rig.ask_card(0x20, "00B00000"), "none");
    assert_eq!(rig.events(), ["82020020", "84020020", "85020020", "83020020", "860111"]);
}
