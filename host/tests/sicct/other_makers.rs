//! A client and terminals that answer as other makers' do.

use std::io::Write;
use std::net::TcpListener;

use tillseal_core::iso7816::{Card, CardError};
use tillseal_host::sicct::{Client, ClientOptions, Transport};

use crate::rig::{hex, loopback, read_frame};

/// It opens a session, and gives `answer` the instruction and P2 of every other command.
fn client_of(answer: fn(u8, u8) -> &'static str) -> Client {
    let listener = TcpListener::bind(loopback()).unwrap();
    let port = listener.local_addr().unwrap().port();
    std::thread::spawn(move || {
        let (mut socket, _) = listener.accept().unwrap();
        while socket.peek(&mut [0]).is_ok_and(|count| count > 0) {
            let frame = read_frame(&mut socket);
            let body = hex(match frame[11] {
                0x28 => "6907 1300 1300 130141 9000",
                0x29 => "9000",
                instruction => answer(instruction, frame[13]),
            });
            let length = (body.len() as u32).to_be_bytes();
            socket.write_all(&[&[0x83], &frame[1..6], &length, &body].concat()).ok();
        }
    });
    Client::new(ClientOptions::new("127.0.0.1", port, Transport::Plain)).unwrap()
}

#[test]
fn a_terminal_that_lists_no_units_still_has_a_status() {
    let client = client_of(|_, object| match object {
        0x46 => "460F 4445414243 3031323120 3031303020 9000",
        0x80 => "8002 0300 9000",
        _ => "9000",
    });
    let status = client.status().unwrap();
    let slots: Vec<_> =
        status.slots.iter().map(|(slot, state)| (*slot, state.has_card())).collect();
    assert_eq!((&*status.manufacturer.maker, slots), ("DEABC", vec![(1, true), (2, false)]));
}

#[test]
fn a_card_behind_6901_is_a_fault_that_suggests_pairing() {
    let refused = client_of(|_, _| "6901").slot(1).begin();
    assert!(matches!(refused, Err(CardError::Unusable(why)) if why.contains("pairing")));
}
