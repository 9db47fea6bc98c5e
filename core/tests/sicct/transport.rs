//! Envelopes, time-outs and clients that misbehave (SICCT 6.1.4).

use tillseal_core::sicct::{Frame, FrameReader};

use crate::rig::{Rig, USER, bytes, frame};

const SIGN_OFF: &str = "81020000";
const STATUS: &str = "8013018000";

#[test]
fn any_split_of_the_stream_gives_the_same_answers() {
    let commands = [
        (0, USER),
        (0, "8012010100"),
        (1, "00B0000010"),
        (1, "00B0001010"),
        (0, "80150102"),
        (0, "80120100"),
        (1, "00B0002010"),
        (0, "80110000"),
        (0, "80120100"),
    ];
    let stream: Vec<u8> = commands
        .iter()
        .zip(0..)
        .flat_map(|((to, apdu), number)| frame(0x6b, *to, number, apdu))
        .collect();
    let answers = |pieces: Vec<&[u8]>| {
        let mut rig = Rig::connected();
        pieces.into_iter().for_each(|piece| rig.write(piece));
        (rig.received(), rig.jobs)
    };
    let byte_by_byte = answers(stream.chunks(1).collect());
    assert_eq!(byte_by_byte.0.len(), commands.len());
    assert!(byte_by_byte.0.iter().all(|one| one.body[one.body.len() - 4..].starts_with("900")));
    for cut in 0..=stream.len() {
        assert_eq!(answers(vec![&stream[..cut], &stream[cut..]]), byte_by_byte, "{cut}");
    }
}

#[test]
fn an_envelope_that_announces_too_much_is_refused_at_once() {
    for length in ["FFFFFFFF", "00010009"] {
        let envelope = bytes(&format!("6B0000000100 {length}"));
        let mut reader = FrameReader::new();
        assert_eq!(reader.read(&mut &envelope[..]).unwrap_err().code(), "sicct.frame");
        assert!(reader.read(&mut &[0][..]).is_err());
        let mut rig = Rig::active();
        rig.write(&envelope);
        assert!(rig.closed[&rig.me].contains("longer than any APDU"));
        assert_eq!((rig.events(), &*rig.jobs[1]), (vec![SIGN_OFF.into()], "1 off"));
    }
    let longest = frame(0x6b, 1, 0, &"00".repeat(65_544));
    assert_eq!(*Frame::from_bytes(&longest).unwrap().to_bytes(), longest);
}

#[test]
fn a_faulty_envelope_is_skipped_and_named_by_its_first_fault() {
    let mut rig = Rig::open();
    let running = rig.send("8016500000");
    for (kind, address, sequence) in [
        (0x83, 9, 0xfd00),
        (0x6b, 9, 0xfd00),
        (0x6b, 0x4000, 7),
        (0x6b, 0, 0xfd00),
        (0x6b, 0, running),
    ] {
        rig.write(&frame(kind, address, sequence, STATUS));
    }
    rig.expect(STATUS, "8001039000");
    assert_eq!(rig.events(), ["860110", "860111", "860111", "860112", "860112"]);
    for _ in 0..6 {
        assert!(rig.closed.is_empty());
        rig.write(&frame(0, 0, 0, ""));
    }
    assert_eq!(rig.events()[10..], ["860110", SIGN_OFF]);
}

#[test]
fn a_frame_that_stalls_ends_the_connection_after_five_seconds() {
    for (length, code) in [(9, "860100"), (12, "860101")] {
        let mut rig = Rig::connected();
        rig.write(&frame(0x6b, 0, 0, STATUS)[..length]);
        rig.wait(4);
        assert!(rig.closed.is_empty());
        rig.wait(1);
        assert_eq!(rig.events(), [code, SIGN_OFF]);
    }
}

#[test]
fn a_frame_that_trickles_ends_it_after_five_minutes() {
    let mut rig = Rig::with(|config| config.keep_alive = false);
    for byte in &frame(0x6b, 0, 0, &"00".repeat(100))[..75] {
        assert!(rig.closed.is_empty());
        rig.write(&[*byte]);
        rig.wait(4);
    }
    assert_eq!(rig.events(), ["860101", SIGN_OFF]);
}

#[test]
fn a_silent_client_gets_keep_alives_and_is_signed_off_after_two_minutes() {
    let mut rig = Rig::active();
    rig.wait(119);
    assert_eq!(rig.events(), ["80020000"; 11]);
    rig.wait(1);
    assert_eq!((&*rig.events()[11], &*rig.jobs[1]), (SIGN_OFF, "1 off"));
    assert_eq!(rig.terminal.poll_timeout(), None);
}

#[test]
fn events_need_a_session_and_count_round_in_their_own_numbers() {
    let mut rig = Rig::connected();
    rig.insert(3);
    rig.wait(60);
    rig = rig.logged_in(USER);
    for _ in 0..385 {
        rig.remove(3);
        rig.insert(3);
    }
    let numbers: Vec<u16> = rig.received()[1..].iter().map(|event| event.sequence).collect();
    assert_eq!(numbers, (0xfd00..=0xffff).chain(0xfd00..0xfd02).collect::<Vec<_>>());
}

#[test]
fn a_client_that_floods_without_reading_is_dropped_and_others_are_served() {
    let mut rig = Rig::open();
    let good = rig.me;
    let flooder = rig.join(None, USER);
    rig.deaf.push(flooder);
    rig.write(&frame(0x6b, 0, 0, "8013406700").repeat(10_000));
    assert!(rig.closed[&flooder].contains("more than 524288 bytes of answers unread"));
    assert!(rig.wires[&flooder].len() < 100);
    rig.me = good;
    rig.expect("80120100", "9001");
}

#[test]
fn a_flood_for_a_slow_card_is_queued_only_up_to_a_limit() {
    for (apdu, queued) in [("00B00000".into(), 64), ("00".repeat(60_000), 2)] {
        let mut rig = Rig::active();
        rig.slow = vec![1];
        (0..100).for_each(|_| _ = rig.send_to(1, &apdu));
        let busy = rig.received().iter().filter(|answer| answer.body == "6941").count();
        assert_eq!(busy, 99 - queued);
        rig.expect(STATUS, "8001159000");
        rig.catch_up();
        assert_eq!(rig.jobs.len(), 2 + queued);
    }
}

#[test]
fn connections_without_a_session_cannot_fill_the_terminal() {
    let mut rig = Rig::with(|config| config.most_connections = 2);
    let idle = rig.me;
    rig.join(None, USER);
    rig.join(None, USER);
    assert_eq!(rig.closed.keys().collect::<Vec<_>>(), [&idle]);
    assert_eq!(rig.terminal.connect(None, rig.now), None);
}
