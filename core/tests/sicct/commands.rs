//! Typed commands, events and discovery packets against bytes from the standard's tables.

use tillseal_core::sicct::{
    CardReport, CharacterSet, Command, ControlAction, Dialog, Discovery, Echo, Equipment, Event,
    InputLength, KeyCode, Login, Mode, PairingSecret, PairingStep, PinFormat, PinTemplate, Pps,
    ProtocolFault, Security, ServiceDescription, ServiceRequest, StatusObject, TerminalReport,
    Unit,
};

use crate::rig::{USER, bytes, hex, packed};

fn changed<T>(mut value: T, change: impl FnOnce(&mut T)) -> T {
    change(&mut value);
    value
}

fn output(dialog: Dialog) -> Command {
    Command::Output { unit: Unit::DISPLAY, idle: false, dialog }
}

/// One or more of each command.
#[rustfmt::skip]
pub(crate) fn samples() -> Vec<(Command, &'static str)> {
    let (slot, keypad, plain) = (Unit::slot(1), Unit::KEYPAD, Dialog::default);
    let template = PinTemplate::new(PinFormat::Format2, &[0x00, 0x20, 0x00, 0x81]);
    let change = changed(PinTemplate::new(PinFormat::Ascii, &[0x00, 0x24, 0x00, 0x81]), |one| {
        (one.digits, one.at_least, one.new_position) = (6, true, 12);
    });
    let context = changed(plain(), |one| (one.display, one.keypad) = (Some(Unit::DISPLAY), Some(keypad)));
    let loud = changed(Dialog::showing("Bär").waiting(10), |one| (one.beep, one.light) = (true, true));
    let latin = changed(Dialog::showing("€"), |one| one.character_set = Some(CharacterSet::Latin9));
    vec![
        (Command::ResetTerminal { unit: Unit::TERMINAL, report: TerminalReport::ReducedStatus }, "8011000200"),
        (Command::ResetCard { slot, warm: true, pps: Pps::Request(bytes("FF1196 78")), interface_status: true, report: CardReport::PpsResponse }, "801101B4 06 5304FF119678 00"),
        (Command::RequestCard { slot, report: CardReport::Atr, dialog: loud }, "8012010D 08 5003427B72 80010A 00"),
        (Command::RequestCard { slot: Unit::slot(15), report: CardReport::Nothing, dialog: Dialog::silent() }, "8012FFF0 04 8402000F"),
        (Command::EjectCard { slot, keep: true, dialog: context.clone() }, "8015FF02 0E A20C 84020001 84024000 84025000"),
        (Command::GetStatus { unit: Unit::DISPLAY, object: StatusObject::DisplayCapabilities }, "8013406700"),
        (Command::SetName { unit: slot, name: "TIM".into() }, "802301FF 07 A105130354494D"),
        (Command::Input { unit: keypad, length: InputLength::Exactly(4), echo: Echo::Asterisks, dialog: changed(plain(), |one| one.confirm = true) }, "8016508204"),
        (output(latin), "80174000 08 A006 85010F 0401A4"),
        (Command::PerformVerification { slot, template: template.clone(), dialog: plain() }, "80180150 08 5206 0206 00200081"),
        (Command::PerformVerification { slot, template, dialog: context }, "8018FF7F 16 A20C 84020001 84024000 84025000 5206 0206 00200081"),
        (Command::ModifyVerificationData { slot, template: change, dialog: plain() }, "80190150 09 5207 65060C 00240081"),
        (Command::SelectMode { mode: Mode::Sicct, emv: true }, "80200003"),
        (Command::ComfortAuthentication { unit: keypad, qualifier: 0, data: vec![7] }, "80215000 01 07"),
        (Command::ComfortEnroll { unit: keypad, qualifier: 1, data: vec![7] }, "80225001 01 07"),
        (Command::DownloadInit, "8024000000"),
        (Command::DownloadData(vec![1, 2]), "80250000 04 73020102 00"),
        (Command::DownloadFinish, "8026000000"),
        (Command::Control { action: ControlAction::Abort, sequence: 2 }, "8027000F 06 680404020002"),
        (Command::Control { action: ControlAction::DiscardQueue, sequence: 0 }, "8027000E"),
        (Command::InitSession(Login::new("user", "user").unwrap()), USER),
        (Command::CloseSession(Login::anonymous().with_session(b"7")), "80290000 09 6907 1300 1300 130137"),
        (Command::Pair(PairingStep::Create { secret: PairingSecret::new([0x11; 16]), text: "?".into() }), "81AA0001 15 D410 11111111111111111111111111111111 50013F 00"),
        (Command::Pair(PairingStep::Validate(vec![0x22; 16])), "81AA0002 12 D510 22222222222222222222222222222222 20"),
        (Command::Pair(PairingStep::Challenge(16)), "81AA000310"),
        (Command::Pair(PairingStep::Prove([0x33; 32])), "81AA0004 22 D620 3333333333333333333333333333333333333333333333333333333333333333"),
    ]
}

#[test]
fn every_command_is_written_and_read_as_its_table_says() {
    for (command, apdu) in samples() {
        assert_eq!(hex(&command.to_apdu(Mode::Sicct).unwrap()), packed(apdu));
        assert_eq!(Command::from_apdu(&bytes(apdu), Mode::Sicct, &Equipment::new(15)), Ok(command));
    }
}

#[test]
fn bcs_commands_have_class_20_and_lack_what_sicct_added() {
    let in_bcs = |index: usize| samples()[index].0.to_apdu(Mode::Bcs).map(|apdu| hex(&apdu));
    assert_eq!(in_bcs(2), Ok(packed("2012010D 08 5003427B72 80010A 00")));
    assert_eq!(in_bcs(9), Ok(packed("20180100 08 5206 0206 00200081")));
    assert_eq!(in_bcs(12), Ok("80200003".into()));
    for index in [3, 6, 8] {
        assert!(in_bcs(index).unwrap_err().to_string().contains("BCS mode"));
    }
}

#[test]
fn a_text_takes_the_plainest_character_set_that_holds_it() {
    for (text, data) in [
        ("ß", "50017E"),
        ("é@", "A007850101 0402E940"),
        ("€", "A00685010F 0401A4"),
        ("Ж", "A007850120 0402D096"),
    ] {
        assert_eq!(
            hex(&output(Dialog::showing(text)).to_apdu(Mode::Sicct).unwrap()[5..]),
            packed(data)
        );
    }
    let long = output(Dialog::showing(&"a".repeat(128))).to_apdu(Mode::Sicct);
    assert!(long.unwrap_err().to_string().contains("longer than 127"));
}

#[test]
fn every_kind_of_line_end_becomes_one_carriage_return() {
    let apdu = output(Dialog::showing("a\r\nb\nc\rd\n\ne")).to_apdu(Mode::Sicct).unwrap();
    assert_eq!(hex(&apdu[5..]), packed("500A 610D 620D 630D 640D0D 65"));
}

#[test]
fn each_part_of_iso_8859_has_its_own_letters() {
    #[rustfmt::skip]
    let letters = [
        (1, 0xd0, 'Ð'), (2, 0xa3, 'Ł'), (3, 0xa1, 'Ħ'), (4, 0xa2, 'ĸ'), (5, 0xb6, 'Ж'), (6, 0xc7, 'ا'),
        (7, 0xd9, 'Ω'), (8, 0xe0, 'א'), (9, 0xd0, 'Ğ'), (10, 0xaf, 'Ŋ'), (11, 0xa1, 'ก'), (13, 0xc0, 'Ą'),
        (14, 0xd0, 'Ŵ'), (15, 0xbc, 'Œ'), (16, 0xaa, 'Ș'),
    ];
    for (part, byte, letter) in letters {
        let set = CharacterSet::from_code(part);
        assert_eq!(set.decode(&[b'A', 0x80, byte]), format!("A\u{80}{letter}"));
        assert_eq!(set.encode(&letter.to_string()), Ok(vec![byte]));
    }
    let error = CharacterSet::Iso646De.encode("a[").unwrap_err();
    assert!(error.to_string().ends_with("The character set ISO 646-DE lacks \"[\"."));
}

#[test]
fn a_login_is_checked_without_being_repeated() {
    for password in ["thirteen-long", "pässword"] {
        let error = Login::new("user", password).unwrap_err().to_string();
        assert!(error.contains("\"password\"") && !error.contains(password), "{error}");
    }
    assert!(!format!("{:?}", Login::new("user", "secret")).contains("secret"));
}

#[test]
fn direct_and_referenced_units_map_by_their_nibbles() {
    assert_eq!(Unit::from_direct(0x11), Some(Unit::new(0x1001)));
    assert_eq!(Unit::new(0x1001).direct(), Some(0x11));
    assert_eq!((Unit::slot(14).direct(), Unit::slot(15).direct()), (Some(0x0e), None));
    assert_eq!((Unit::from_direct(0xff), Unit::new(0x4100).direct()), (None, None));
}

#[test]
fn every_event_is_written_and_read_as_its_table_says() {
    let (one, five) = (Unit::slot(1), Unit::slot(5));
    let events = [
        Event::KeepAlive,
        Event::SignOff,
        Event::UnitAdded(one),
        Event::UnitRemoved(five),
        Event::CardInserted(one),
        Event::CardRemoved(five),
        Event::ProtocolError(ProtocolFault::Sequence),
        Event::Key(Unit::KEYPAD, KeyCode::Cancel),
        Event::Unknown(0x9f20, vec![1]),
    ];
    let body =
        bytes("80020000 81020000 82020001 83020005 84020001 85020005 860112 870350001B 9F200101");
    assert_eq!(events.iter().flat_map(Event::to_bytes).collect::<Vec<_>>(), body);
    assert_eq!(Event::list_from_bytes(&body).unwrap(), events);
}

#[test]
fn discovery_packets_are_written_and_read_as_their_tables_say() {
    let address = "127.0.0.1:4742".parse().unwrap();
    let request = ServiceRequest::new(address);
    assert_eq!(request.to_bytes(), bytes("A00E 80020114 81047F000001 82021286"));
    assert_eq!(Discovery::from_bytes(&request.to_bytes()), Ok(Discovery::Request(request)));

    let mac = [0x80, 0x00, 0x20, 0xae, 0xfd, 0x7e];
    let mut description =
        ServiceDescription::new(address, mac, "kt", &[Security::Tls12, Security::Tls13]);
    let packet = "A122 8002011E 81047F000001 8306800020AEFD7E 84026B74 82021286 A306 8A0130 8A0140";
    assert_eq!(description.to_bytes(), Ok(bytes(packet)));
    let shuffled = "A127 8002011E A3038A0130 82021286 C10107 84026B74 8306800020AEFD7E A3038A0140 81047F000001";
    description.unknown.push((0xc1, vec![7]));
    assert_eq!(Discovery::from_bytes(&bytes(shuffled)), Ok(Discovery::Description(description)));

    for (packet, cause) in [
        ("A00E 80020200 81047F000001 82021286", "version 2.0"),
        ("A00A 80020114 81047F000001", "field port"),
        ("A10E 80020114 81047F000001 82021286", "field name"),
        ("A00F 80020114", "one object"),
    ] {
        assert!(Discovery::from_bytes(&bytes(packet)).unwrap_err().to_string().contains(cause));
    }
}
