//! Clients that dribble, stall or flood.

use std::io::{Read, Write};
use std::net::TcpStream;
use std::time::Duration;

use tillseal_core::iso7816::Card;
use tillseal_host::sicct::{ServerOptions, SicctError};

use crate::rig::{LOGIN, LONG, Rig, hex, loopback, read_frame, until};

/// What a terminal sends before it hangs up (SICCT 6.1.4.4).
const SIGN_OFF: &str = "81 02 0000";

fn rest(socket: &mut TcpStream) -> Vec<u8> {
    let mut bytes = Vec::new();
    socket.read_to_end(&mut bytes).unwrap();
    bytes
}

#[test]
fn frames_split_at_every_byte_and_frames_in_one_write_get_the_same_answers() {
    let rig = Rig::plain();
    let frames = hex(&format!(
        "{LOGIN} 6B 0000 0001 00 00000005 8012010100  6B 0001 0002 00 00000004 00010203  6B 0000 0003 00 00000004 801501F2"
    ));
    let expected = hex(
        "83 0000 0001 00 00000009 5F41043B800181 9001  83 0001 0002 00 00000006 000102039000  83 0000 0003 00 00000002 9000",
    );
    let splits = (0..frames.len()).map(|at| <[&[u8]; 2]>::from(frames.split_at(at)).to_vec());
    for pieces in splits.chain([frames.chunks(1).collect()]) {
        let mut socket = rig.raw("");
        for piece in &pieces {
            socket.write_all(piece).unwrap();
            std::thread::sleep(Duration::from_millis(1));
        }
        assert!(read_frame(&mut socket).ends_with(&[0x90, 0x00]));
        assert_eq!([(); 3].map(|()| read_frame(&mut socket)).concat(), expected, "{pieces:?}");
    }
}

#[test]
fn a_frame_that_announces_4_gib_ends_its_connection_without_a_byte_of_it() {
    let rig = Rig::plain();
    let farewell = rest(&mut rig.raw("6B 0000 0000 00 FFFFFFFF"));
    // A stall would have brought a protocol error first.
    assert_eq!(farewell, hex(&format!("50 0000 FD00 00 00000004 {SIGN_OFF}")));
    rig.assert_serves();
}

#[test]
fn a_client_that_stalls_inside_a_frame_is_dismissed_while_others_are_served() {
    let rig = Rig::plain();
    let mut stalled = rig.raw("6B 0000 0000 00 00000010 8028");
    rig.assert_serves();
    assert_eq!(read_frame(&mut stalled)[10..], hex("86 01 01"));
    assert!(rest(&mut stalled).ends_with(&hex(SIGN_OFF)));
}

#[test]
fn a_client_that_asks_without_reading_is_stopped_while_others_are_served() {
    let rig = Rig::plain();
    let mut greedy = rig.raw(&format!("{LOGIN} 6B 0000 0001 00 00000004 80120100"));
    greedy.set_write_timeout(Some(Duration::from_secs(1))).unwrap();
    let gush = |number| hex(&format!("6B 0001 {:04X} 00 00000004 00ED0000", number % 0xfd00));
    let written =
        (2..50_000_000).take_while(|number| greedy.write_all(&gush(*number)).is_ok()).count();
    assert!(written < 10_000_000, "{written}");
    rig.assert_serves();
    // Each answer has 64 KiB. Some fit into the sockets' buffers, and the terminal keeps few more.
    assert!(rig.cards[0].commands().len() < 500, "{}", rig.cards[0].commands().len());
}

#[test]
fn silent_connections_displace_neither_a_session_nor_a_newcomer() {
    for rig in [Rig::plain(), Rig::tls()] {
        let mut card = rig.client().slot(1);
        card.begin().unwrap();
        let mut silent: Vec<_> = (0..120).map(|_| rig.raw("")).collect();
        rig.assert_serves();
        assert_eq!(card.transmit(&[0, 1, 2, 3]).unwrap().len(), 6);
        silent[0].set_read_timeout(Some(LONG / 6)).unwrap();
        rest(&mut silent[0]);
    }
}

#[test]
fn noise_and_a_client_without_tls_end_only_their_own_connections() {
    let rig = Rig::tls();
    for noise in
        [LOGIN, "16 0301 FFFF", "16 0303 0004 01FFFFFF", "474554202F20485454502F312E300D0A0D0A"]
    {
        // An alert, or nothing.
        assert!(matches!(rest(&mut rig.raw(noise))[..], [] | [0x15, ..]), "{noise}");
    }
    rig.assert_serves();
}

#[test]
fn a_full_terminal_refuses_a_client_until_another_leaves() {
    let mut options = ServerOptions::plain(loopback(), 2);
    options.terminal.most_connections = 1;
    let rig = Rig::with(options);
    let (first, second) = (rig.client(), rig.client());
    let mut card = first.slot(1);
    tillseal_core::iso7816::Card::begin(&mut card).unwrap();
    assert!(matches!(second.connect(), Err(SicctError::Unreachable(_))));
    drop((card, first));
    until(|| second.connect().is_ok());
}
