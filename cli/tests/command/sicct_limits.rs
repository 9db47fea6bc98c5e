//! A terminal on loopback, under caps on memory and time, refuses a client that passes a limit and
//! goes on serving the others.

#![cfg(target_os = "linux")]

use std::io::{Read, Write};
use std::net::{SocketAddr, TcpListener, TcpStream};
use std::time::{Duration, Instant};

use crate::insika_limits::{capped, run};
use crate::shell::Shell;
use crate::sicct::Running;

const LOGIN: &[u8] = b"\x80\x28\0\0\x08\x69\x06\x13\0\x13\0\x13\0\0";
const SIGN_OFF: &[u8] = b"\x81\x02\0\0";

struct Rig {
    _terminal: Running,
    address: SocketAddr,
    shell: Shell,
}

impl Rig {
    fn new() -> Self {
        Self::serving("--plain --slot 1=tim:card")
    }

    fn serving(flags: &str) -> Self {
        let shell = Shell::new();
        shell.run("insika new-card card --activated").exits(0);
        let serve = capped(&shell, &format!("sicct serve --listen 127.0.0.1:0 {flags}"));
        let (_terminal, address) = Running::listening(&shell, serve);
        Self { _terminal, address, shell }
    }

    fn connect(&self) -> TcpStream {
        let socket = TcpStream::connect(self.address).unwrap();
        socket.set_read_timeout(Some(Duration::from_secs(60))).unwrap();
        socket
    }

    fn log_in(&self) -> TcpStream {
        let mut socket = self.connect();
        assert!(ask(&mut socket, LOGIN).ends_with(b"\x90\0"));
        socket
    }

    #[track_caller]
    fn logs(&self, words: &str) {
        let start = Instant::now();
        while !self.shell.read("log").contains(words) {
            assert!(start.elapsed().as_secs() < 60, "{words}: {}", self.shell.read("log"));
            std::thread::sleep(Duration::from_millis(10));
        }
    }

    /// Another client reads the card's life cycle.
    #[track_caller]
    fn serves(&self) {
        let ran = self.shell.run(&format!("sicct send {}/1?plain 00CA01F000", self.address));
        assert_eq!(ran.exits(0).out, "C00103 9000\n");
    }
}

fn envelope(kind: u8, sequence: u16, length: usize) -> Vec<u8> {
    [&[kind, 0, 0][..], &sequence.to_be_bytes(), &[0], &(length as u32).to_be_bytes()].concat()
}

fn command(sequence: u16, apdu: &[u8]) -> Vec<u8> {
    [&envelope(0x6b, sequence, apdu.len()), apdu].concat()
}

/// The sequence number and the body of the next response.
fn response(socket: &mut TcpStream) -> (u16, Vec<u8>) {
    let mut head = [0; 10];
    socket.read_exact(&mut head).unwrap();
    let [kind, _, _, high, low, _, length @ ..] = head;
    let mut body = vec![0; u32::from_be_bytes(length) as usize];
    socket.read_exact(&mut body).unwrap();
    if kind == 0x83 { (u16::from_be_bytes([high, low]), body) } else { response(socket) }
}

fn ask(socket: &mut TcpStream, apdu: &[u8]) -> Vec<u8> {
    socket.write_all(&command(0, apdu)).unwrap();
    response(socket).1
}

#[track_caller]
fn is_signed_off(mut socket: TcpStream) {
    let mut rest = Vec::new();
    socket.read_to_end(&mut rest).unwrap();
    assert!(rest.ends_with(SIGN_OFF), "{rest:02x?}");
}

/// The object `tag` inside itself, as deep as a command allows.
fn nested(tag: u8) -> Vec<u8> {
    let level = |inner: u16| [[tag, 0x82], (4 * inner).to_be_bytes()].concat();
    let data: Vec<u8> = (0..16_000).rev().flat_map(level).collect();
    [&b"\x80\x17\x40\0\0"[..], &(data.len() as u16).to_be_bytes(), &data].concat()
}

#[test]
fn a_huge_frame_faulty_envelopes_and_wrong_passwords_end_only_their_connection() {
    let rig = Rig::new();
    let guess = command(0, b"\x80\x28\0\0\x0a\x69\x08\x13\x01a\x13\x01b\x13\0\0");
    for (bytes, limit) in [
        (envelope(0x6b, 0, 65_545), "at most 65,544"),
        (envelope(0x6b, 0, u32::MAX as usize), "4294967295 bytes is longer"),
        (envelope(0x00, 0, 0).repeat(6), "more than 5 faulty envelopes"),
        (guess.repeat(5), "5 wrong passwords"),
    ] {
        let mut socket = rig.connect();
        socket.write_all(&bytes).unwrap();
        is_signed_off(socket);
        rig.logs(limit);
    }
    let mut socket = rig.log_in();
    for tag in [0xa0, 0xa2] {
        assert_eq!(ask(&mut socket, &nested(tag)), [0x6a, 0x80]);
    }
    rig.serves();
}

#[test]
fn the_thirty_third_connection_displaces_one_without_a_session_and_then_an_idle_anonymous_one() {
    let rig = Rig::new();
    let idle = rig.connect();
    let mut sessions: Vec<_> = (0..32).map(|_| rig.log_in()).collect();
    is_signed_off(idle);
    rig.logs("one of the 32 places");
    rig.serves();
    is_signed_off(sessions.remove(0));
    assert!(ask(&mut sessions[30], b"\x80\x13\0\x80\0").ends_with(b"\x90\0"));
}

#[test]
fn the_sixty_fifth_queued_command_is_answered_as_busy() {
    let rig = Rig::new();
    let (mut owner, mut waiter) = (rig.log_in(), rig.log_in());
    // It waits for a card in the empty slot 2, and so keeps that slot.
    let request = b"\x80\x12\x02\xf0\x03\x80\x01\xff";
    owner.write_all(&command(1, request)).unwrap();
    ask(&mut owner, b"\x80\x13\0\x80\0");
    let requests: Vec<u8> = (1..=65).flat_map(|sequence| command(sequence, request)).collect();
    waiter.write_all(&requests).unwrap();
    assert_eq!(response(&mut waiter), (65, vec![0x69, 0x41]));
    rig.serves();
}

#[test]
fn a_handshake_that_stalls_is_dropped() {
    let rig = Rig::serving("--slot 1=tim:card");
    let mut stalled = rig.connect();
    // The header of a TLS record, without its body.
    stalled.write_all(b"\x16\x03\x01\x01\0").unwrap();
    stalled.read_to_end(&mut Vec::new()).unwrap();
    rig.logs("the handshake was not finished in time");
    let send = format!("sicct send {}/1?ca=tillseal/sicct-terminal.pem 00CA01F000", rig.address);
    assert_eq!(rig.shell.run(&send).exits(0).out, "C00103 9000\n");
}

#[test]
fn a_client_refuses_a_huge_frame() {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let line = format!("sicct status {} --plain", listener.local_addr().unwrap());
    let terminal = std::thread::spawn(move || {
        let (mut socket, _) = listener.accept().unwrap();
        socket.write_all(&envelope(0x83, 0, u32::MAX as usize)).unwrap();
        socket
    });
    run(&Shell::new(), &line).refuses(&["at most 65,544"]);
    terminal.join().unwrap();
}

#[test]
fn inspect_names_the_limit_of_a_frame_and_descends_no_further_than_the_standard() {
    let shell = Shell::new();
    let inspect = |bytes: Vec<u8>| run(shell.write("dump", bytes), "inspect dump");
    assert!(inspect(envelope(0x6b, 0, 65_545)).exits(1).out.contains("at most 65,544"));
    for tag in [0x52, 0x69, 0xa0, 0xa2] {
        let out = inspect(command(0, &nested(tag))).exits(0).out;
        assert!(out.contains("OUTPUT") && out.lines().count() < 30, "{out}");
    }
}
