//! Clients that guess passwords or sit idle must not keep a till out.

use std::time::Duration;

use tillseal_core::report::Language;
use tillseal_core::sicct::{Answer, ClientConfig, TerminalConfig, Unit};

use crate::rig::{ANONYMOUS, Rig, USER, bytes};

const WRONG: &str = "80280000 10 690E 130475736572 130475736573 1300 00";
/// CLOSE CT SESSION as `admin`, with a wrong password.
const WRONG_CLOSE: &str = "80290000 0E 690C 130561646D696E 130141 1300";

fn connect(rig: &mut Rig, address: &str) {
    rig.me = rig.terminal.connect(None, rig.now).unwrap();
    rig.terminal.set_address(rig.me, address.parse().unwrap());
}

/// Sends a command on a new connection, and gives the whole seconds until its answer.
fn seconds_for(rig: &mut Rig, address: &str, command: &str) -> u64 {
    connect(rig, address);
    let sent = rig.send(command);
    let waited = (0..60)
        .take_while(|_| {
            rig.answer(sent) == "none" && {
                rig.wait(1);
                true
            }
        })
        .count();
    assert_eq!(rig.answer(sent).ends_with("9000"), [USER, ANONYMOUS].contains(&command));
    rig.hang_up(rig.me);
    waited as u64
}

#[test]
fn wrong_passwords_slow_down_their_address_and_no_other() {
    for guess in [WRONG, WRONG_CLOSE] {
        let mut rig = Rig::connected();
        // A new connection and a new address in the same subnet for each guess.
        let waits: Vec<_> = (1..=11)
            .map(|host| seconds_for(&mut rig, &format!("2001:db8::{host}"), guess))
            .collect();
        // Pauses of 0.5, 1, 2 and 4 seconds, on a clock that moves in whole seconds.
        assert_eq!(waits, [0, 0, 0, 0, 0, 1, 1, 2, 4, 4, 4]);
        assert_eq!(seconds_for(&mut rig, "192.0.2.7", USER), 0);
        assert_eq!(seconds_for(&mut rig, "2001:db8::1", ANONYMOUS), 0);
        assert_eq!(seconds_for(&mut rig, "2001:db8::1", USER), 4);
        rig.wait(15 * 60);
        assert_eq!([(); 2].map(|()| seconds_for(&mut rig, "2001:db8::1", guess)), [0, 0]);
    }
}

#[test]
fn guesses_on_many_connections_at_once_are_looked_at_one_by_one() {
    let mut rig = Rig::connected();
    let guesses: Vec<_> = (0..30)
        .map(|_| {
            connect(&mut rig, "192.0.2.7");
            rig.send(WRONG)
        })
        .collect();
    rig.wait(20);
    // Five at once, and one each after 0.5, 1.5, 3.5, 7.5, 11.5, 15.5 and 19.5 seconds.
    assert_eq!(guesses.iter().filter(|guess| rig.answer(**guess) == "6400").count(), 12);
}

#[test]
fn a_full_terminal_drops_the_idlest_anonymous_session_for_a_till() {
    let mut rig = Rig::with(|config| config.most_connections = 4).logged_in(USER);
    rig.join(None, ANONYMOUS);
    rig.expect("80120100", "9001");
    let idle = [(); 2].map(|()| {
        rig.wait(1);
        rig.join(None, ANONYMOUS)
    });
    // Asking for the status is no work.
    rig.wait(1);
    rig.me = idle[0];
    rig.ask("8013008000");
    for dropped in 1..=2 {
        rig.join(None, USER);
        assert!(rig.closed.keys().eq(&idle[..dropped]));
    }
    assert_eq!(rig.terminal.connect(None, rig.now), None, "the rest have a password or a card");
}

#[test]
fn an_idle_anonymous_session_gives_up_the_only_one() {
    let mut rig = Rig::with(|config| config.most_sessions = 1).logged_in(ANONYMOUS);
    let idle = rig.me;
    connect(&mut rig, "192.0.2.7");
    rig.expect(USER, "6900");
    rig.wait(5);
    assert!(rig.logged_in(USER).closed.contains_key(&idle));
}

#[test]
fn the_terminal_frees_a_slot_well_before_a_client_gives_up() {
    let left = ClientConfig::default().timeout - TerminalConfig::new(1).longest_turn;
    assert!(left >= Duration::from_secs(5));
}

#[test]
fn a_refusal_with_6901_suggests_pairing() {
    for command in ["80120100", "8013008000", "81AA0002"] {
        let answer = Answer::new(Unit::TERMINAL, &bytes(command), &bytes("6901")).unwrap();
        let error = answer.require_success().unwrap_err();
        assert!(error.message(Language::English).contains("pairing"));
        assert!(error.message(Language::German).contains("Pairing"));
    }
}
