//! Sessions, commands in flight, and what the client says when a connection fails.

use std::net::TcpListener;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use tillseal_core::iso7816::{Card, CardError};
use tillseal_core::sicct::{Event, Login, SlotStatus, Unit};
use tillseal_host::sicct::{Client, ClientOptions, Server, ServerOptions, SicctError, Transport};
use tillseal_testkit::Cutter;

use crate::rig::{ATR, GUSH, LONG, OK, Rig, STALL, Spy, hex, loopback, until};

#[test]
fn the_longest_command_and_answer_pass_with_and_without_tls() {
    for rig in [Rig::plain(), Rig::tls()] {
        let mut card = rig.client().slot(1);
        assert_eq!(card.begin().unwrap(), ATR);
        let longest = [&hex("00 D6 0000 00FFFF")[..], &[5; 65_535]].concat();
        assert_eq!(card.transmit(&longest).unwrap(), [&longest[..], &OK].concat());
        assert_eq!(card.transmit(&GUSH).unwrap().len(), 65_538);
    }
}

#[test]
fn a_slow_card_holds_up_neither_another_slot_nor_the_status() {
    let rig = Rig::tls();
    let client = rig.client();
    let [mut slow, mut quick] = [1, 2].map(|slot| client.slot(slot));
    slow.begin().unwrap();
    let stalled = std::thread::spawn(move || slow.transmit(&STALL));
    until(|| rig.cards[0].commands().len() == 1);
    quick.begin().unwrap();
    assert_eq!(quick.transmit(&[0, 1, 2, 3]).unwrap(), [0, 1, 2, 3, 0x90, 0]);
    let slots = [(1, SlotStatus::Active), (2, SlotStatus::Active), (3, SlotStatus::Empty)];
    assert_eq!(client.status().unwrap().slots, slots);
    assert!(!stalled.is_finished());
    rig.cards[0].release();
    assert_eq!(stalled.join().unwrap().unwrap(), OK);
}

#[test]
fn an_overdue_answer_is_an_unknown_outcome_and_is_not_taken_for_the_next() {
    let rig = Rig::plain();
    let mut card = rig.client_with(|options| options.timeout = Duration::from_secs(2)).slot(1);
    card.begin().unwrap();
    assert!(matches!(card.transmit(&STALL), Err(CardError::OutcomeUnknown(_))));
    rig.cards[0].release();
    card.begin().unwrap();
    assert_eq!(card.transmit(&[0, 1, 2, 3]).unwrap(), [0, 1, 2, 3, 0x90, 0]);
    assert_eq!(rig.cards[0].commands(), [STALL, [0, 1, 2, 3]]);
}

#[test]
fn with_cut_connections_no_command_runs_twice_and_every_error_is_true() {
    for (rig, within) in [(Rig::plain(), 600), (Rig::tls(), 3500)] {
        let cutter = Cutter::new(rig.server.address(), 1);
        cutter.cut_within(within);
        let mut card = rig.client_with(|options| options.port = cutter.address.port()).slot(1);
        let (mut results, mut open) = (Vec::new(), false);
        for number in 0..1500u16 {
            let command = [[0, 1], number.to_be_bytes()].concat();
            let begun = if open { Ok(Vec::new()) } else { card.begin() };
            let result = begun.and_then(|_| card.transmit(&command));
            open = result.is_ok();
            results.push((command, result));
        }
        drop(card);
        rig.server.stop();
        let (seen, mut lost_answers) = (rig.cards[0].commands(), 0);
        for (command, result) in results {
            let runs = seen.iter().filter(|one| **one == command).count();
            match result {
                Ok(response) => assert_eq!((runs, &response[..4]), (1, &command[..])),
                Err(CardError::NotSent(_)) => assert_eq!(runs, 0),
                Err(CardError::OutcomeUnknown(_)) if runs <= 1 => lost_answers += runs,
                Err(other) => panic!("{other} after {runs} runs"),
            }
        }
        assert!(cutter.cuts() > 50 && lost_answers > 5, "{} {lost_answers}", cutter.cuts());
    }
}

#[test]
fn after_a_restart_of_the_terminal_a_sequence_is_not_continued_but_the_next_one_works() {
    let rig = Rig::plain();
    let mut card = rig.client().slot(1);
    card.begin().unwrap();
    let address = rig.server.address();
    drop(rig);
    std::thread::sleep(Duration::from_millis(20));
    assert!(matches!(card.transmit(&[0, 1, 2, 3]), Err(CardError::NotSent(_))));
    assert!(matches!(card.begin(), Err(CardError::NotSent(_))));
    let rig = Rig::with(ServerOptions::plain(address, 2));
    assert_eq!(card.begin().unwrap(), ATR);
    assert!(rig.cards[0].commands().is_empty());
}

#[test]
fn a_terminal_that_never_answers_is_unreachable() {
    let mute = TcpListener::bind(loopback()).unwrap();
    let mut options =
        ClientOptions::new("127.0.0.1", mute.local_addr().unwrap().port(), Transport::Plain);
    options.timeout = Duration::from_millis(200);
    let error = Client::new(options).unwrap().slot(1).begin().unwrap_err();
    assert!(matches!(&error, CardError::NotSent(reason) if reason.contains("in time")), "{error}");
}

#[test]
fn an_empty_slot_a_missing_one_a_pulled_card_and_a_panic_are_told_apart() {
    let rig = Rig::plain();
    let client = rig.client();
    assert!(matches!(client.slot(3).begin(), Err(CardError::NotSent(_))));
    assert!(matches!(client.slot(200).begin(), Err(CardError::Unusable(_))));
    let mut card = client.slot(1);
    card.begin().unwrap();
    assert!(matches!(card.transmit(&[0, 0xef, 0, 0]), Err(CardError::OutcomeUnknown(_))));
    card.begin().unwrap();
    let other = Spy::default();
    rig.server.insert(1, other.clone()).unwrap();
    assert_eq!(card.transmit(&[0, 1, 2, 3]), Err(CardError::ResetOrRemoved));
    assert!(other.commands().is_empty());
    for event in [Event::CardRemoved(Unit::slot(1)), Event::CardInserted(Unit::slot(1))] {
        assert_eq!(client.next_event(LONG).unwrap(), Some(event));
    }
    assert_eq!(client.next_event(Duration::ZERO).unwrap(), None);
    rig.server.stop();
    assert_eq!(client.next_event(LONG).unwrap(), Some(Event::SignOff));
}

#[test]
fn a_refused_password_is_asked_for_again_and_never_traced() {
    let mut options = ServerOptions::plain(loopback(), 2);
    (options.terminal.user, options.terminal.anonymous) =
        (Login::new("till", "s3cr3t").ok(), false);
    let rig = Rig::with(options);
    assert!(matches!(rig.client().connect(), Err(SicctError::Login(_))));
    let (mut passwords, trace) =
        (["s3cr3t?", "s3cr3t"].into_iter(), Arc::new(Mutex::new(String::new())));
    let sink = trace.clone();
    let client = rig.client_with(|options| {
        options.user = Some("till".into());
        options.password = Some(Box::new(move || Some(passwords.next()?.to_owned().into())));
        options.trace = Some(Arc::new(move |text| sink.lock().unwrap().push_str(text)));
    });
    assert!(matches!(client.slot(1).begin(), Err(CardError::Unusable(_))));
    client.connect().unwrap();
    client.close();
    let mut card = client.slot(1);
    card.begin().unwrap();
    card.transmit(&hex("00200081 03 987654")).unwrap();
    let trace = trace.lock().unwrap();
    assert!(trace.contains("INIT CT SESSION") && trace.contains("00200081032A2A2A"), "{trace}");
    assert!(["s3cr3t", "733363723374", "987654"].iter().all(|secret| !trace.contains(secret)));
}

#[test]
fn beyond_loopback_every_default_login_is_refused() {
    // No computer has this address (RFC 5737), so nothing can come to listen on it.
    let start = |user, admin: Option<&str>, anonymous| {
        let mut options = ServerOptions::plain("192.0.2.1:0".parse().unwrap(), 1);
        options.terminal.user = Login::new("user", user).ok();
        options.terminal.admin = admin.map(|password| Login::new("admin", password).unwrap());
        options.terminal.anonymous = anonymous;
        Server::start(options).unwrap_err().code()
    };
    for code in [
        start("user", None, false),
        start("", None, false),
        start("own", Some("admin"), false),
        start("own", None, true),
    ] {
        assert_eq!(code, "terminal.default_passwords");
    }
    assert_eq!(start("own", Some("other"), false), "terminal.socket");
}

#[test]
fn ct_data_speaks_ct_bcs_to_a_terminal_in_sicct_mode() {
    let rig = Rig::plain();
    let client = rig.client();
    for (destination, command, source, response) in [
        (1, "20 11 00 00", 1, "9000"),
        (0, "00 01 02 03", 1, "64A2"),
        (1, "20 12 01 01 00", 1, "3B800181 9001"),
        (1, "20 13 00 80 00", 1, "80 03 050300 9000"),
        (1, "20 13 00 81 00", 1, "81 05 0102034050 9000"),
        (0, "00 01 02 03", 0, "00010203 9000"),
        (1, "20 11 02 01 00", 1, "3B800181 9001"),
        (2, "00 04 05 06", 2, "00040506 9000"),
        (1, "20 12 03 00", 1, "6200"),
        (1, "20 77 00 00", 1, "6D00"),
    ] {
        let answer = client.ct_data(destination, &hex(command)).unwrap();
        assert_eq!(answer, (source, hex(response)), "{command}");
    }
    assert_eq!(rig.cards[1].commands(), [[0, 4, 5, 6]]);
    assert!(matches!(client.ct_data(9, &[0; 4]), Err(SicctError::NoSuchSlot(9))));
}
