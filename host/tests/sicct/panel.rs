//! The display and the keypad.

use std::io::Write;
use std::time::Duration;

use tillseal_core::sicct::{Command, Dialog, Echo, InputLength, Key, Unit};
use tillseal_host::sicct::SicctError;

use crate::rig::{LOGIN, Rig, hex, read_frame, until};

fn input(length: InputLength) -> Command {
    Command::Input {
        unit: Unit::KEYPAD,
        length,
        echo: Echo::Characters,
        dialog: Dialog::showing("Betrag?"),
    }
}

#[test]
fn a_pin_from_the_keypad_reaches_the_card_and_not_the_network() {
    let rig = Rig::plain();
    let mut socket = rig.raw(&format!("{LOGIN} 6B 0000 0001 00 00000004 80120100"));
    let mut wire = [read_frame(&mut socket), read_frame(&mut socket)].concat();
    // PERFORM VERIFICATION with a PIN in format 2 (SICCT 5.19).
    socket.write_all(&hex("6B 0000 0002 00 0000000D 80180150 08 5206 02 06 00200081")).unwrap();
    until(|| rig.server.screen().secure);
    rig.server.press(&[9, 7, 5, 3].map(Key::Digit));
    until(|| rig.server.screen().entry.ends_with("****"));
    rig.server.press(&[Key::Confirm]);
    while !wire.ends_with(&hex("83 0000 0002 00 00000002 9000")) {
        wire.extend(read_frame(&mut socket));
    }
    assert_eq!(rig.cards[0].commands(), [hex("00200081 08 249753FFFFFFFFFF")]);
    assert!(!wire.windows(2).any(|pair| pair == [0x97, 0x53]));
    assert!(!wire.windows(4).any(|digits| digits == b"9753" || digits == [9, 7, 5, 3]));
}

#[test]
fn scripted_keys_wait_for_their_entry_and_a_spare_one_confirms_nothing() {
    let rig = Rig::plain();
    rig.server.press(&[Key::Digit(9)]);
    rig.server.press_when_asked(&[Key::Digit(1), Key::Digit(2), Key::Confirm]);
    rig.server.press_when_asked(&[Key::Digit(3), Key::Confirm]);
    let client = rig.client();
    assert_eq!(client.run(&input(InputLength::Exactly(2))).unwrap().data(), b"12");
    assert_eq!(client.run(&input(InputLength::Variable)).unwrap().data(), b"3");
}

#[test]
fn an_entry_can_be_aborted_from_another_thread() {
    let rig = Rig::tls();
    let pending = rig.client().start(&input(InputLength::Variable)).unwrap();
    assert!(pending.wait_for(Duration::from_millis(10)).is_none());
    std::thread::scope(|scope| {
        let waiting = scope.spawn(|| pending.wait());
        until(|| rig.server.screen().text == "Betrag?");
        pending.abort().unwrap();
        assert!(matches!(waiting.join().unwrap(), Err(SicctError::Aborted)));
    });
    until(|| !rig.server.screen().awaits_keys);
}
