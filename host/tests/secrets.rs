//! No public type that holds a secret shows it, as text, in hexadecimal or as a list of bytes.
#![cfg(all(feature = "journal", feature = "sicct"))]

use std::fmt::{Debug, Display};
use std::sync::Arc;
use std::time::Duration;

use data_encoding::{BASE64, HEXLOWER};
use tillseal_core::crypto::SigningKey;
use tillseal_core::insika::{EmulatedTim, Personalisation};
use tillseal_core::iso7816::{self, Exclusive, Pin};
use tillseal_core::rksv::card::{CardKind, CardSigner, EmulatedCard};
use tillseal_core::rksv::register::{Device, Register, Request, Scenario, State};
use tillseal_core::rksv::{AesKey, KeyContainer, Keys, SecretSource, SoftwareSigner};
use tillseal_core::sicct::{
    self, Answer, CardJob, Command, Frame, FrameKind, FrameReader, Key, Layout, Login, Mode,
    Pairing, PairingSecret, PairingStep, PinFormat, PinTemplate, Terminal, TerminalConfig, Unit,
};
use tillseal_host::card::{CardFile, CardOptions, create_emulated_card};
use tillseal_host::journal::{Journal, NewDevice, Options, Setup};
use tillseal_host::sicct::{
    Address, Client, ClientOptions, Identity, Server, ServerOptions, Transport,
};
use tillseal_host::signer::{self, PinFolder, SignerOptions};

const PIN: &str = "97531864";
const PASSWORD: &str = "s3cr3t-w0rd";
const KEY: [u8; 32] = *b"thirty-two secret bytes of a key";

fn verify() -> Vec<u8> {
    [b"\x00\x20\x00\x81\x08", PIN.as_bytes()].concat()
}

fn source() -> SecretSource {
    Box::new(|| Some(PASSWORD.to_owned().into()))
}

fn signing_key() -> SigningKey {
    SigningKey::from_bytes(&KEY).unwrap()
}

#[track_caller]
fn assert_clean(text: &str) {
    let packed = |text: &str| text.to_lowercase().replace([' ', '\n', ','], "");
    let pem = signing_key().to_pem();
    let mut forms = vec![BASE64.encode(&KEY[..12]), pem.lines().nth(1).unwrap().into()];
    for secret in [PIN.as_bytes(), PASSWORD.as_bytes(), &KEY[..10]] {
        let decimal = secret.iter().map(u8::to_string).collect();
        forms.extend([String::from_utf8_lossy(secret).into(), HEXLOWER.encode(secret), decimal]);
    }
    for form in forms {
        assert!(!packed(text).contains(&packed(&form)), "{form} is in {text}");
    }
}

#[track_caller]
fn hides(value: &impl Debug) {
    assert_clean(&format!("{value:?} {value:#?}"));
}

#[track_caller]
fn fails_quietly<T, E: Debug + Display>(result: Result<T, E>) {
    let Err(error) = result else { panic!("it was accepted") };
    assert_clean(&format!("{error} {error:?}"));
}

#[test]
#[should_panic = "is in"]
fn the_check_sees_a_list_of_bytes() {
    hides(&verify());
}

#[test]
fn keys_and_all_that_holds_them() {
    let aes_key = AesKey::from_bytes(&KEY);
    let (mut keys, mut container) = (Keys::new(), KeyContainer::default());
    keys.set_aes_key(aes_key.clone());
    container.aes_key = Some(aes_key.clone());
    keys.add_container(container.to_json().as_bytes()).unwrap();
    for file in [container.to_json(), aes_key.to_base64(), signing_key().to_pem()] {
        hides(&keys.add(file.as_bytes()));
    }
    hides(&(&aes_key, &keys, &container, signing_key(), SoftwareSigner::new(signing_key(), None)));

    let state = State::new("K".parse().unwrap(), &aes_key, 8).unwrap();
    let device = Device::trial(&signing_key(), 1_700_000_000).unwrap();
    let register = Register::new(state.clone(), aes_key.clone(), vec![device]).unwrap();
    hides(&(&state, &register));
    hides(&register.prepare(&Request::start(), 1_700_000_000, |_| false).unwrap());
    let scenario = format!(
        r#"{{"cashBoxId": "K", "base64AesKey": "{}", "companyID": "U:ATU12345678",
            "numberOfSignatureDevices": 1, "cashBoxInstructionList": [{{
            "receiptIdentifier": "1", "dateToUse": "2024-05-14T10:00:00", "usedSignatureDevice": 0,
            "signatureDeviceDamaged": false, "typeOfReceipt": "START_BELEG", "simplifiedReceipt": {{
            "taxSetNormal": 0, "taxSetErmaessigt1": 0, "taxSetErmaessigt2": 0, "taxSetNull": 0,
            "taxSetBesonders": 0}}}}]}}"#,
        *aes_key.to_base64()
    );
    hides(&Scenario::from_json(scenario.as_bytes()).unwrap());
}

#[test]
fn cards_and_their_commands() {
    let (folder, pin) = (tempfile::tempdir().unwrap(), Pin::new(PIN).unwrap());
    let mut card = EmulatedCard::new(CardKind::Acos04, &pin, signing_key(), 1_700_000_000).unwrap();
    hides(&(&pin, &card, iso7816::Command::from_bytes(&verify()).unwrap()));
    hides(&Exclusive::begin(&mut card).unwrap());
    let guard = PinFolder::new(folder.path(), Duration::from_secs(1));
    hides(&CardSigner::new(card, source(), guard, None));

    let mut tim = Personalisation::new("2024-05-14".parse().unwrap());
    tim.pin = Some(Pin::new(&PIN[..6]).unwrap());
    assert!(!format!("{tim:?} {:?}", EmulatedTim::new(&tim, &KEY).unwrap()).contains(&PIN[..6]));
    hides(&EmulatedTim::new(&tim, &KEY).unwrap());

    let path = folder.path().join("card");
    create_emulated_card(&path, CardKind::AcosId, &pin).unwrap();
    let mut file = CardFile::new(&path, Duration::from_secs(1));
    drop(Exclusive::begin(&mut file).unwrap());
    hides(&file);
}

#[test]
fn sicct_messages_and_state_machines() {
    let login = Login::new("user", PASSWORD).unwrap();
    let secret = PairingSecret::new(KEY[..16].try_into().unwrap());
    let create = PairingStep::Create { secret: secret.clone(), text: "Pair?".into() };
    let mut config = TerminalConfig::new(1);
    (config.user, config.pairings) = (Some(login.clone()), vec![Pairing::new(secret, Vec::new())]);
    hides(&config);
    for command in [Command::InitSession(login.clone()), Command::Pair(create)] {
        let apdu = command.to_apdu(Mode::Sicct).unwrap();
        let frame = Frame::new(FrameKind::Command, Unit::TERMINAL, 1, &apdu).unwrap();
        let (fields, bytes) = (Layout::Command.decode(&apdu).unwrap(), frame.to_bytes());
        assert_clean(&tillseal_core::tree::to_text(&fields));
        let mut reader = FrameReader::new();
        reader.read(&mut &bytes[..bytes.len() - 1]).unwrap();
        let mut client = sicct::Client::new(Default::default(), Duration::ZERO);
        client.send(&command, Duration::ZERO).unwrap();
        hides(&(command, frame, fields, reader, client));
    }
    let typed = [PIN.as_bytes(), b"\x90\x00"].concat();
    let answer = Answer::new(Unit::TERMINAL, b"\x80\x16\x50\x00\x00", &typed).unwrap();
    hides(&(answer.fields().unwrap(), answer, Layout::CardCommand.decode(&verify()).unwrap()));
    hides(&(CardJob::Transmit(verify().into()), PinTemplate::new(PinFormat::Ascii, &verify())));
    let keys: Vec<_> = PIN.bytes().map(|digit| Key::Digit(digit - b'0')).collect();
    assert!(keys.iter().all(|key| format!("{key:?}") == format!("{:?}", keys[0])));

    // A client that is signed off before it has read what was typed for it.
    let (mut terminal, now) = (Terminal::new(config, KEY), Duration::ZERO);
    let id = terminal.connect(None, now).unwrap();
    let init = Command::InitSession(login).to_apdu(Mode::Sicct).unwrap();
    for (apdu, number) in [&init[..], b"\x80\x16\x50\x02\x08"].into_iter().zip(1..) {
        let frame = Frame::new(FrameKind::Command, Unit::TERMINAL, number, apdu).unwrap();
        terminal.receive(id, &frame.to_bytes(), now);
    }
    keys.into_iter().chain([Key::Confirm]).for_each(|key| terminal.press(key, now));
    terminal.sign_off(id, now);
    let outputs: Vec<_> = std::iter::from_fn(|| terminal.poll_output()).collect();
    assert!(outputs.iter().any(|output| matches!(output,
        sicct::TerminalOutput::Close { farewell, .. }
            if farewell.windows(PIN.len()).any(|part| part == PIN.as_bytes()))));
    hides(&(terminal, outputs));
}

#[test]
fn the_hosts_options_and_handles() {
    let folder = tempfile::tempdir().unwrap();
    let (mut signer, mut card) = (SignerOptions::new(folder.path().into()), CardOptions::default());
    (signer.secret, signer.terminal_password) = (Some(source()), Some(source()));
    card.terminal_password = Some(source());
    hides(&(signer, card));

    let certificate = signing_key().trial_certificate("terminal", 1, 0).unwrap().to_pem();
    let identity =
        Identity::new(certificate.as_bytes(), signing_key().to_pem().as_bytes()).unwrap();
    let mut server = ServerOptions::plain("127.0.0.1:0".parse().unwrap(), 1);
    server.set_passwords(Some(PASSWORD), Some(PIN)).unwrap();
    hides(&(&identity, &server));
    let server = Server::start(server).unwrap();
    let mut client = ClientOptions::new("127.0.0.1", server.address().port(), Transport::Plain);
    (client.user, client.password) = (Some("user".into()), Some(source()));
    hides(&client);
    let client = Client::new(client).unwrap();
    client.connect().unwrap();
    hides(&(&server, &client, client.slot(1), client.status().unwrap()));

    let (key_file, mut options) = (folder.path().join("key.pem"), Options::default());
    std::fs::write(&key_file, signing_key().to_pem().as_bytes()).unwrap();
    options.secret = Some(Arc::new(|_| Some(PASSWORD.to_owned().into())));
    options.state_folder = Some(folder.path().join("state"));
    let mut setup = Setup::new(NewDevice::spec(key_file.to_str().unwrap())).unwrap();
    setup.aes_key = AesKey::from_bytes(&KEY);
    let made = Journal::create(&folder.path().join("j"), "K".parse().unwrap(), setup, options);
    let (journal, start) = made.unwrap();
    hides(&(&journal, start, journal.status().unwrap()));
}

#[test]
fn no_refusal_repeats_a_secret() {
    fails_quietly(Pin::new(&format!("{PIN}x")));
    fails_quietly(Login::new("user", &PASSWORD.repeat(2)));
    fails_quietly(Login::new("user", &format!("{PIN}ä")));
    fails_quietly(iso7816::Command::from_bytes(&[&verify()[..], b"\0\0"].concat()));
    fails_quietly(
        format!("user:{PASSWORD}@127.0.0.1").parse::<Address>().map_err(tillseal_host::Error::from),
    );
    for spec in [
        format!("asign:https://user:{PASSWORD}@host.invalid/v2"),
        format!("primesign:https://{PASSWORD}@host.invalid"),
        format!("primesign:https://host.invalid?token={PASSWORD}"),
        format!("pkcs11:token=a?module-path=b&pin-value={PIN}"),
        format!("sicct://user:{PASSWORD}@host.invalid/1"),
    ] {
        fails_quietly(signer::absolute_spec(&spec));
    }

    let (pin, key) = (Pin::new(PIN).unwrap(), BASE64.encode(&KEY));
    let card = EmulatedCard::new(CardKind::AcosId, &pin, signing_key(), 0).unwrap().to_json();
    let container = format!(r#"{{"base64AESKey": "{key}""#);
    let pem = signing_key().to_pem();
    fails_quietly(key[..30].parse::<AesKey>());
    fails_quietly(KeyContainer::from_json(container.as_bytes()));
    fails_quietly(Keys::new().set_aes_key_file(&key.as_bytes()[..30]));
    fails_quietly(Keys::new().add_certificates(pem.as_bytes()));
    fails_quietly(SigningKey::from_file(pem[..pem.len() / 2].as_bytes()));
    fails_quietly(EmulatedCard::from_json(card.replace(&format!("\"{PIN}\""), PIN).as_bytes()));
    for text in
        [card.as_str(), container.as_str(), pem.as_str(), format!("\"{key}\"").as_str(), PIN]
    {
        fails_quietly(EmulatedTim::from_json(text.as_bytes()));
        fails_quietly(Scenario::from_json(text.as_bytes()));
        fails_quietly(State::from_json(text.as_bytes()));
    }
}
