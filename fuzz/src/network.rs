//! SICCT's frames and packets, and both of its state machines.

use std::time::Duration;

use tillseal_core::sicct::{
    Client, ClientConfig, ClientEvent, Command, Discovery, Explainer, Frame, FrameKind,
    FrameReader, Key, Login, Terminal, TerminalConfig, TerminalOutput, Unit,
};

use crate::codecs::round_trip;
use crate::seeds::{self, join, split};

fn frames_in(input: &[u8], chunk: usize) -> (Vec<Frame>, bool) {
    let (mut reader, mut frames) = (FrameReader::new(), Vec::new());
    for mut bytes in input.chunks(chunk) {
        loop {
            match reader.read(&mut bytes) {
                Ok(Some(frame)) => frames.push(frame),
                Ok(None) => break,
                Err(_) => return (frames, false),
            }
        }
    }
    (frames, reader.finish().is_ok())
}

/// Splitting changes nothing, and a client's command ends exactly once, whatever it is told.
pub(crate) fn frames(input: &[u8]) {
    round_trip("sicct.frame", input);
    let whole = frames_in(input, usize::MAX);
    assert_eq!(frames_in(input, 1), whole);
    let mut explainer = Explainer::new();
    whole.0.iter().for_each(|frame| drop(explainer.explain(frame)));

    let mut client = Client::new(ClientConfig::default(), Duration::ZERO);
    client.send(&Command::InitSession(Login::anonymous()), Duration::ZERO).expect("it is open");
    client.send_apdu(Unit::slot(1), &[0, 0xb0, 0, 0, 0], Duration::ZERO).expect("it is open");
    while client.poll_transmit().is_some() {}
    client.receive(input, Duration::ZERO);
    client.disconnected();
    let ends = std::iter::from_fn(|| client.poll_event())
        .filter(|event| matches!(event, ClientEvent::Answered(..) | ClientEvent::Failed(..)));
    assert_eq!(ends.count(), 2);
}

pub(crate) fn frame_seeds() -> Vec<Vec<u8>> {
    seeds::trees(&["sicct.frame"])
}

pub(crate) fn discovery(input: &[u8]) {
    round_trip("sicct.discovery", input);
    if let Ok(Discovery::Request(request)) = Discovery::from_bytes(input) {
        assert!(Discovery::from_bytes(&request.to_bytes()).is_ok());
    }
}

pub(crate) fn discovery_seeds() -> Vec<Vec<u8>> {
    seeds::trees(&["sicct.discovery"])
}

/// Each message is one thing that happens to a terminal with two clients; its first byte says what.
/// The terminal writes whole frames, gives a slot one job at a time, and never spins on a deadline.
pub(crate) fn terminal(input: &[u8]) {
    let mut terminal = Terminal::new(TerminalConfig::new(2), [1; 32]);
    let (mut now, mut jobs) = (Duration::ZERO, Vec::new());
    let clients = [(); 2].map(|()| terminal.connect(Some(b"key"), now).expect("there is room"));
    terminal.card_inserted(Unit::slot(1), now);
    for (sequence, message) in (0..200).zip(split(input)) {
        let Some((&what, rest)) = message.split_first() else { continue };
        let (client, slot) = (clients[usize::from(what >> 4 & 1)], Unit::slot(1 + (what >> 5 & 1)));
        match what & 0x0f {
            to @ (0 | 1) => {
                let address = if to == 0 { Unit::TERMINAL } else { slot };
                let Ok(frame) = Frame::new(FrameKind::Command, address, sequence, rest) else {
                    return;
                };
                terminal.receive(client, &frame.to_bytes(), now);
            }
            2 => terminal.receive(client, rest, now),
            3 if !jobs.is_empty() => terminal.card_done(jobs.remove(0), Ok(rest.into()), now),
            4 => rest.iter().for_each(|byte| terminal.press(key(*byte), now)),
            5 => terminal.card_inserted(slot, now),
            6 => terminal.card_removed(slot, now),
            7 => terminal.disconnected(client, now),
            8 => terminal.signed(client, Some(rest), now),
            9 => terminal.remove_slot(slot, now),
            10 => terminal.add_slot(slot, now),
            _ => {
                now += Duration::from_secs(rest.first().copied().unwrap_or(1).into());
                terminal.handle_timeout(now);
                assert!(terminal.poll_timeout().is_none_or(|due| due > now));
            }
        }
        while let Some(output) = terminal.poll_output() {
            match output {
                TerminalOutput::Card(slot, _) => {
                    assert!(!jobs.contains(&slot), "{slot} has two jobs");
                    jobs.push(slot);
                }
                TerminalOutput::Transmit(id) => {
                    let bytes = terminal.poll_transmit(id).expect("it was announced");
                    assert!(frames_in(&bytes, usize::MAX).1);
                }
                _ => {}
            }
        }
    }
}

fn key(byte: u8) -> Key {
    match byte & 0x0f {
        digit @ 0..10 => Key::Digit(digit),
        10 => Key::Correct,
        11 => Key::Clear,
        12 => Key::Cancel,
        _ => Key::Confirm,
    }
}

/// Two logins and an active card, then one command and what may answer it.
pub(crate) fn terminal_seeds() -> Vec<Vec<u8>> {
    let opening: [&[u8]; 4] = [
        b"\x00\x80\x28\0\0\x12\x69\x10\x13\x05admin\x13\x05admin\x13\0\0",
        b"\x10\x80\x28\0\0\x08\x69\x06\x13\0\x13\0\x13\0\0",
        b"\x00\x80\x12\x01\x01\0",
        b"\x03\x3b\x00",
    ];
    let closing: [&[u8]; 4] = [b"\x041234\x0d", b"\x03\x90\x00", b"\x0f\x1e", b"\x06"];
    let seed = |command: Vec<u8>| {
        let command = [&[0], &command[..]].concat();
        join([&opening[..], &[&command[..]], &closing].concat().into_iter().map(Vec::from))
    };
    seeds::trees(&["sicct.command"]).into_iter().map(seed).collect()
}
