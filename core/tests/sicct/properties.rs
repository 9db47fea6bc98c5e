//! What holds for any bytes, and for any order of events.

use std::collections::{BTreeMap, BTreeSet};
use std::time::Duration;

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;
use tillseal_core::sicct::{
    Answer, Client, ClientEvent, Command, Discovery, Equipment, Event, Layout, Mode, Unit,
};

use crate::rig::{ADMIN, Rig, bytes, frame, frames, hex};
use crate::{commands, fields};

fn seeded(cases: u32) -> ProptestConfig {
    let rng_seed = RngSeed::Fixed(4742);
    ProptestConfig { cases, rng_seed, failure_persistence: None, ..ProptestConfig::default() }
}

/// Good messages with a few bytes changed, which get further than random ones.
fn damaged(samples: Vec<Vec<u8>>) -> impl Strategy<Value = Vec<u8>> {
    let byte = prop_oneof![any::<u8>(), 0..16u8, Just(0xff)];
    (select(samples), vec((any::<Index>(), byte), 0..3)).prop_map(|(mut message, changes)| {
        for (index, byte) in changes {
            *index.get_mut(&mut message) = byte;
        }
        message
    })
}

fn command_apdus() -> Vec<Vec<u8>> {
    commands::samples().iter().map(|(_, apdu)| bytes(apdu)).collect()
}

fn message() -> impl Strategy<Value = Vec<u8>> {
    let objects = fields::SAMPLES.iter().map(|(_, input, _)| bytes(input)).collect();
    prop_oneof![damaged(command_apdus()), damaged(objects), vec(any::<u8>(), 0..40)]
}

#[derive(Clone, Debug)]
enum Step {
    Command(usize, Vec<u8>),
    Card(usize, u16),
    Keys(&'static str),
    Wait(u64),
    Insert(u8),
    Remove(u8),
    Slow(u16),
    CatchUp,
    Reconnect(usize),
}

fn step() -> impl Strategy<Value = Step> {
    let turns = [
        "801201F0 03 80011E",
        "80120100",
        "80120300 03 800105",
        "80110100",
        "80110180",
        "80150102",
        "80150100 03 800103",
        "80110000",
    ];
    let (client, turn) = (0..3usize, select(turns.map(bytes).to_vec()));
    prop_oneof![
        3 => (client.clone(), damaged(command_apdus())).prop_map(|(who, apdu)| Step::Command(who, apdu)),
        5 => (client.clone(), turn).prop_map(|(who, apdu)| Step::Command(who, apdu)),
        5 => (client.clone(), 1..4u16).prop_map(|(who, slot)| Step::Card(who, slot)),
        2 => select(vec!["123456#", "x", "1<#"]).prop_map(Step::Keys),
        2 => (0..8u64).prop_map(Step::Wait),
        1 => (1..4u8).prop_map(Step::Insert),
        1 => (1..4u8).prop_map(Step::Remove),
        1 => (1..4u16).prop_map(Step::Slow),
        1 => Just(Step::CatchUp),
        1 => client.prop_map(Step::Reconnect),
    ]
}

proptest! {
    #![proptest_config(seeded(3000))]

    #[test]
    fn whatever_decodes_encodes_back_to_the_same_bytes(input in message()) {
        for layout in Layout::all() {
            if let Ok(nodes) = layout.decode(&input) {
                prop_assert_eq!(layout.encode(&nodes), Ok(input.clone()), "{:?}", layout);
            }
        }
        for (kind, address) in [(0x6b, 0), (0x6b, 1), (0x83, 0), (0x83, 1), (0x50, 0), (0, 0)] {
            let whole = frame(kind, address, 0, &hex(&input));
            prop_assert_eq!(Layout::Frame.encode(&Layout::Frame.decode(&whole)?), Ok(whole));
        }
    }

    #[test]
    fn a_command_that_is_accepted_means_the_same_when_written_again(apdu in message()) {
        let read = |apdu: &[u8]| Command::from_apdu(apdu, Mode::Sicct, &Equipment::new(15));
        if let Ok(Ok(written)) = read(&apdu).map(|command| command.to_apdu(Mode::Sicct)) {
            let again = read(&written).map(|command| command.to_apdu(Mode::Sicct));
            prop_assert_eq!(again, Ok(Ok(written)));
        }
    }

    #[test]
    fn each_ticket_ends_once_whatever_the_terminal_sends(
        sent in vec((select(vec![0x83, 0x83, 0x50, 0x00]), 0..2u16, 0..4u16, message()), 0..6),
    ) {
        let mut client = Client::new(Default::default(), Duration::ZERO);
        let send = |to| client.send_apdu(Unit::slot(to), &bytes("8013006300"), Duration::ZERO).unwrap();
        let mut open = BTreeSet::from([0, 1, 0, 1].map(send));
        while client.poll_transmit().is_some() {}
        for (kind, address, sequence, body) in sent {
            client.receive(&frame(kind, address, sequence, &hex(&body)), Duration::ZERO);
            let _ = (Discovery::from_bytes(&body), Event::list_from_bytes(&body));
            if let Ok(answer) = Answer::new(Unit::TERMINAL, &[0x80, 0x13], &body) {
                let _ = (answer.atr(), answer.units(), answer.slots(), answer.name(), answer.manufacturer());
                let _ = (answer.session_id(), answer.download_limits(), answer.fields());
            }
        }
        client.handle_timeout(Duration::MAX);
        while let Some(event) = client.poll_event() {
            if let ClientEvent::Answered(ticket, _) | ClientEvent::Failed(ticket, _) = event {
                prop_assert!(open.remove(&ticket));
            }
        }
        prop_assert!(open.is_empty());
    }
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn no_stream_harms_the_terminal(pieces in vec(message(), 0..8), atr in message()) {
        let mut rig = Rig::active();
        rig.slow = vec![2];
        let reset = rig.send("8011021200");
        rig.held.clear();
        rig.terminal.card_done(Unit::slot(2), Ok(atr), rig.now);
        rig.catch_up();
        prop_assert_ne!(rig.answer(reset), "none");
        pieces.iter().for_each(|piece| rig.write(piece));
        rig.wait(120);
        rig.now = Duration::MAX;
        rig.wires.clear();
        rig.join(None, ADMIN);
        prop_assert_eq!(rig.ask("80120100"), "9001");
    }

    #[test]
    fn no_two_clients_share_a_power_cycle_and_no_command_is_forgotten(steps in vec(step(), 0..60)) {
        let mut rig = Rig::with(|config| config.keep_alive = false);
        let mut clients = [(); 3].map(|()| rig.join(None, ADMIN));
        let mut asked = Vec::new();
        for step in steps {
            match step {
                // What CONTROL COMMAND ends gets no answer.
                Step::Command(_, apdu) if apdu[1] == 0x27 => {}
                Step::Command(who, apdu) => {
                    rig.me = clients[who];
                    asked.push((rig.me, rig.send(&hex(&apdu))));
                }
                Step::Card(who, slot) => {
                    rig.me = clients[who];
                    asked.push((rig.me, rig.send_to(slot, &format!("00B0{:04X}", rig.me.number()))));
                }
                Step::Keys(keys) => rig.keys(keys),
                Step::Wait(seconds) => rig.wait(seconds),
                Step::Insert(slot) => rig.insert(slot),
                Step::Remove(slot) => rig.remove(slot),
                Step::Slow(slot) => rig.slow.push(slot),
                Step::CatchUp => rig.catch_up(),
                Step::Reconnect(who) => {
                    rig.hang_up(clients[who]);
                    rig.me = rig.terminal.connect(None, rig.now).unwrap();
                    clients[who] = rig.me;
                    rig.send(ADMIN);
                }
            }
        }
        rig.catch_up();
        rig.wait(3600);
        for (id, sequence) in asked.iter().filter(|(id, _)| clients.contains(id) && !rig.closed.contains_key(id)) {
            let received = frames(&rig.wires[id]);
            prop_assert_eq!(received.iter().filter(|one| one.sequence == *sequence).count(), 1);
        }
        clients.into_iter().for_each(|id| rig.hang_up(id));
        prop_assert_eq!(rig.terminal.poll_timeout(), None);

        // For each powered slot, the command that names its client.
        let mut powered = BTreeMap::new();
        for (slot, job) in rig.jobs.iter().filter_map(|job| job.split_once(' ')) {
            match job {
                "on" => _ = powered.insert(slot, None),
                "off" => _ = powered.remove(slot),
                _ => {
                    prop_assert!(powered.contains_key(slot), "{:?}", rig.jobs);
                    if job.starts_with("00B0") {
                        let before = powered.insert(slot, Some(job)).flatten();
                        prop_assert!(before.is_none_or(|other| other == job), "{:?}", rig.jobs);
                    }
                }
            }
        }
        prop_assert!(powered.is_empty(), "{:?}", rig.jobs);
    }
}
