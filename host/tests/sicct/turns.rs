//! Several tills on one card.

use std::time::{Duration, Instant};

use tillseal_core::iso7816::{Card, CardError, Exclusive, Pin};
use tillseal_core::rksv::card::CardKind;
use tillseal_core::sicct::{Event, Unit};
use tillseal_host::card::{self, CardOptions};
use tillseal_host::sicct::ServerOptions;

use crate::rig::{LONG, OK, PIN_STATE, Rig, hex, loopback};

#[test]
fn sequences_of_several_clients_and_threads_never_mix() {
    let rig = Rig::tls();
    let started = Instant::now();
    let clients = [rig.client(), rig.client(), rig.client()];
    std::thread::scope(|scope| {
        for (client, till) in clients.iter().chain(&clients).zip(0..) {
            let mut card = client.slot(1);
            scope.spawn(move || {
                for _ in 0..30 {
                    card.begin().unwrap();
                    for step in 0..3 {
                        assert_eq!(card.transmit(&[0, 1, till, step]).unwrap()[2..4], [till, step]);
                    }
                    card.end();
                }
            });
        }
    });
    // A thread that misses its turn wakes only with the next keep-alive.
    assert!(started.elapsed() < Duration::from_secs(10));
    let seen = rig.cards[0].commands();
    assert_eq!(seen.len(), 6 * 30 * 3);
    for sequence in seen.chunks(3) {
        assert_eq!(sequence, [0, 1, 2].map(|step| [0, 1, sequence[0][2], step]));
    }
}

#[test]
fn a_till_that_stalls_loses_the_card_and_leaves_no_verified_pin() {
    let mut options = ServerOptions::plain(loopback(), 2);
    options.terminal.idle_turn = Duration::from_millis(300);
    let rig = Rig::with(options);
    let [mut first, mut second] = [rig.client().slot(1), rig.client().slot(1)];
    first.begin().unwrap();
    first.transmit(&hex("00200081 02 1234")).unwrap();
    assert_eq!(first.transmit(&PIN_STATE).unwrap(), OK);
    second.begin().unwrap();
    assert_eq!(second.transmit(&PIN_STATE).unwrap(), [0x63, 0xc3]);
    assert_eq!(first.transmit(&PIN_STATE), Err(CardError::ResetOrRemoved));
}

#[test]
fn cards_by_spec_share_a_terminal_that_has_one_session() {
    let mut options = ServerOptions::plain(loopback(), 2);
    options.terminal.most_sessions = 1;
    let rig = Rig::with(options);
    let spec = format!("sicct://user@{}/2?plain", rig.server.address());
    let mut tills = [(); 2].map(|()| {
        let mut options = CardOptions::default();
        options.timeout = LONG;
        options.terminal_password = Some(Box::new(|| Some("user".to_owned().into())));
        card::open(&spec, options).unwrap()
    });
    for till in &mut tills {
        till.begin().unwrap();
        till.transmit(&[0, 1, 2, 3]).unwrap();
        till.end();
    }
    assert_eq!(rig.cards[1].commands().len(), 2);
}

#[test]
fn an_attached_card_comes_and_goes_with_its_file() {
    let (rig, folder) = (Rig::plain(), tempfile::tempdir().unwrap());
    let (path, client) = (folder.path().join("card"), rig.client());
    client.connect().unwrap();
    rig.server.attach(3, &format!("emulated:{}", path.display())).unwrap();
    assert!(client.slot(3).begin().is_err());
    card::create_emulated_card(&path, CardKind::AcosId, &Pin::new("123456").unwrap()).unwrap();
    assert_eq!(client.next_event(LONG).unwrap(), Some(Event::CardInserted(Unit::slot(3))));
    assert_eq!(Exclusive::begin(&mut client.slot(3)).unwrap().atr()[..2], [0x3b, 0xdf]);
    std::fs::remove_file(&path).unwrap();
    assert_eq!(client.next_event(LONG).unwrap(), Some(Event::CardRemoved(Unit::slot(3))));
}

#[test]
fn a_real_card_is_served_only_behind_passwords_of_ones_own() {
    use tillseal_host::sicct::{Server, ServerOptions};

    let behind = Rig::plain();
    let spec = format!("sicct://{}/1?plain", behind.server.address());
    let start = |user, admin| {
        let mut options = ServerOptions::plain(crate::rig::loopback(), 1);
        options.set_passwords(user, admin).unwrap();
        Server::start(options).unwrap()
    };
    for open in [start(None, None), start(Some("user"), None), start(Some("own"), Some("admin"))] {
        for refused in [open.attach(1, &spec), open.insert(1, behind.client().slot(1))] {
            assert_eq!(refused.unwrap_err().code(), "terminal.default_passwords");
        }
    }
    start(Some("own"), None).attach(1, &spec).unwrap();
}
