//! Signing through a real pcscd, with emulated cards in its virtual readers.
#![cfg(feature = "pcsc")]

mod signing;

use std::path::PathBuf;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use signing::{assert_fails, assert_signs, options};
use tempfile::TempDir;
use tillseal_core::crypto::PublicKey;
use tillseal_core::iso7816::{Card, CardError, Exclusive, Pin};
use tillseal_core::rksv::Signer;
use tillseal_core::rksv::card::CardKind;
use tillseal_host::card::{CardFile, create_emulated_card};
use tillseal_host::card::{PcscCard, PluggedCard, plug_into_vpcd};
use tillseal_host::signer::{open, reset_refused_pins};

const PIN: &str = "135790";
const TIMEOUT: Duration = Duration::from_secs(10);

fn setting(name: &str) -> String {
    std::env::var(format!("TILLSEAL_TEST_{name}")).expect("run this under scripts/with-pcscd")
}

/// pcscd notices a card only at its next look.
fn await_reader(suffix: &str, occupied: bool) {
    let mut card = PcscCard::new(Some(&setting(&format!("READER{suffix}"))), TIMEOUT);
    let start = Instant::now();
    loop {
        match Exclusive::begin(&mut card) {
            Ok(_) if occupied => return,
            Err(error) if !occupied && error.to_string().contains("no card") => return,
            other => assert!(start.elapsed() < TIMEOUT, "{other:?}"),
        }
        std::thread::sleep(Duration::from_millis(50));
    }
}

fn plug(card: impl Card + 'static, suffix: &str) -> PluggedCard {
    let plugged = plug_into_vpcd(card, setting(&format!("VPCD{suffix}")).parse().unwrap());
    await_reader(suffix, true);
    plugged.unwrap()
}

/// The readers, empty and for one test alone.
struct Bench {
    folder: TempDir,
    _turn: MutexGuard<'static, ()>,
}

impl Bench {
    fn new() -> Self {
        static TURN: Mutex<()> = Mutex::new(());
        let turn = TURN.lock().unwrap_or_else(PoisonError::into_inner);
        await_reader("", false);
        await_reader("_2", false);
        Self { folder: tempfile::tempdir().unwrap(), _turn: turn }
    }

    fn card(&self, kind: CardKind) -> (PathBuf, PublicKey) {
        let path = self.folder.path().join(kind.as_str());
        let certificate = create_emulated_card(&path, kind, &Pin::new(PIN).unwrap()).unwrap();
        (path, certificate.public_key().unwrap())
    }

    fn signer(&self, spec: &str, pin: &str, key: &PublicKey) -> Box<dyn Signer> {
        let mut options = options(self.folder.path(), pin);
        options.expected_key = Some(key.clone());
        open(spec, options).unwrap()
    }
}

#[test]
#[ignore = "needs scripts/with-pcscd"]
fn every_kind_of_card_signs() {
    for kind in CardKind::ALL {
        let bench = Bench::new();
        let (path, key) = bench.card(*kind);
        let _plugged = plug(CardFile::new(&path, TIMEOUT), "");
        let mut signer = bench.signer("pcsc:", PIN, &key);
        assert_eq!(signer.identity().unwrap().public_key, key);
        assert_signs(&mut signer, &key);
    }
}

#[test]
#[ignore = "needs scripts/with-pcscd"]
fn one_signer_outlasts_pulling_swapping_and_reinserting() {
    let bench = Bench::new();
    let (path, key) = bench.card(CardKind::AcosId);
    let mut signer = bench.signer("pcsc:", PIN, &key);
    assert_fails(&mut signer, "signer.unreachable", "no card");

    let plugged = plug(CardFile::new(&path, TIMEOUT), "");
    assert_signs(&mut signer, &key);
    drop(plugged);
    assert_fails(&mut signer, "signer.unreachable", "");
    await_reader("", false);

    let plugged = plug(CardFile::new(&bench.card(CardKind::CardOs53).0, TIMEOUT), "");
    assert_fails(&mut signer, "signer.wrong_certificate", "another key");
    drop(plugged);
    await_reader("", false);

    let _plugged = plug(CardFile::new(&path, TIMEOUT), "");
    assert_signs(&mut signer, &key);

    let away = path.with_extension("away");
    std::fs::rename(&path, &away).unwrap();
    assert_fails(&mut signer, "signer.unreachable", "");
    await_reader("", false);
    std::fs::rename(&away, &path).unwrap();
    await_reader("", true);
    assert_signs(&mut signer, &key);
}

#[test]
#[ignore = "needs scripts/with-pcscd"]
fn a_wrong_pin_is_withheld_until_the_reset() {
    let bench = Bench::new();
    let (path, key) = bench.card(CardKind::Acos04);
    let _plugged = plug(CardFile::new(&path, TIMEOUT), "");
    assert_fails(&mut bench.signer("pcsc:", "0000", &key), "signer.wrong_pin", "Tries left: 2");
    let mut signer = bench.signer("pcsc:", PIN, &key);
    assert_fails(&mut signer, "signer.pin_withheld", "Tries left: 2");
    reset_refused_pins(&bench.folder.path().join("pins")).unwrap();
    assert_signs(&mut signer, &key);
}

/// A reset that finds no card marks the reader as empty, and pcscd lifts that mark only when it has
/// seen the card both leave and come.
#[test]
#[ignore = "needs scripts/with-pcscd"]
fn a_card_that_is_pulled_before_a_reset_and_plugged_in_at_once_is_found() {
    let bench = Bench::new();
    let (path, key) = bench.card(CardKind::AcosId);
    let mut plugged = plug(CardFile::new(&path, TIMEOUT), "");
    for _ in 0..3 {
        let mut card = PcscCard::new(Some(&setting("READER")), TIMEOUT).resetting(true);
        card.begin().unwrap();
        drop(plugged);
        card.end();
        await_reader("", false);
        plugged = plug(CardFile::new(&path, TIMEOUT), "");
    }
    assert_signs(&mut bench.signer("pcsc:", PIN, &key), &key);
}

struct BankCard;

impl Card for BankCard {
    fn begin(&mut self) -> Result<Vec<u8>, CardError> {
        Ok(vec![0x3b, 0x80, 0x80, 0x01, 0x01])
    }

    fn transmit(&mut self, _command: &[u8]) -> Result<Vec<u8>, CardError> {
        Err(CardError::Unusable("a stranger's card got a command".into()))
    }

    fn end(&mut self) {}
}

#[test]
#[ignore = "needs scripts/with-pcscd"]
fn the_reader_is_chosen_by_its_name_or_else_by_its_card() {
    let bench = Bench::new();
    let (path, key) = bench.card(CardKind::CardOs53);
    let _plugged = [plug(BankCard, ""), plug(CardFile::new(&path, TIMEOUT), "_2")];
    let signer = |reader: &str| bench.signer(&format!("pcsc:{reader}"), PIN, &key);
    assert_signs(&mut signer(""), &key);
    assert_signs(&mut signer("PCD 00 01"), &key);
    assert_fails(&mut signer(&setting("READER")), "signer.misconfigured", "ATR 3B80800101");
    assert_fails(&mut signer("Absent"), "signer.unreachable", &setting("READER_2"));
}

/// The Austrian health insurance card, which has the ATR of CardOS 5.3 and none of the files.
struct ECard;

impl Card for ECard {
    fn begin(&mut self) -> Result<Vec<u8>, CardError> {
        let atr = b"3BDF18008131FE588031B05202046405C903AC73B7B1D422";
        Ok(data_encoding::HEXUPPER.decode(atr).unwrap())
    }

    fn transmit(&mut self, _command: &[u8]) -> Result<Vec<u8>, CardError> {
        Ok(vec![0x6a, 0x82])
    }

    fn end(&mut self) {}
}

#[test]
#[ignore = "needs scripts/with-pcscd"]
fn an_e_card_or_another_registers_card_in_the_first_reader_is_passed_over() {
    let bench = Bench::new();
    let (path, key) = bench.card(CardKind::AcosId);
    let plugged = [plug(ECard, ""), plug(CardFile::new(&path, TIMEOUT), "_2")];
    let mut new = open("pcsc:", options(bench.folder.path(), PIN)).unwrap();
    assert_eq!(new.identity().unwrap().public_key, key);
    assert_signs(&mut new, &key);
    assert_signs(&mut bench.signer("pcsc:", PIN, &key), &key);

    let [e_card, _ours] = plugged;
    drop(e_card);
    await_reader("", false);
    let (other, other_key) = bench.card(CardKind::CardOs53);
    let _other = plug(CardFile::new(&other, TIMEOUT), "");
    for key in [key, other_key] {
        assert_signs(&mut bench.signer("pcsc:", PIN, &key), &key);
    }
}

#[test]
#[ignore = "needs scripts/with-pcscd"]
fn a_sequence_survives_the_calls_that_keep_it_alive() {
    let bench = Bench::new();
    let _plugged = plug(CardFile::new(&bench.card(CardKind::AcosId).0, TIMEOUT), "");
    let mut card = PcscCard::new(None, TIMEOUT);
    card.begin().unwrap();
    card.transmit(b"\x00\xa4\x00\x0c\x02\xdf\x01").unwrap();
    std::thread::sleep(Duration::from_millis(2500));
    assert_eq!(card.transmit(b"\x00\x20\x00\x8a").unwrap(), [0x63, 0xc3]);
    card.end();
}

#[test]
#[ignore = "needs scripts/with-pcscd"]
fn a_card_that_another_program_holds_times_out_and_comes_back() {
    let bench = Bench::new();
    let (path, key) = bench.card(CardKind::AcosId);
    let _plugged = plug(CardFile::new(&path, TIMEOUT), "");
    let mut options = options(bench.folder.path(), PIN);
    options.timeout = Duration::from_secs(1);
    let mut signer = open("pcsc:", options).unwrap();

    let mut other = PcscCard::new(None, TIMEOUT);
    let held = Exclusive::begin(&mut other).unwrap();
    assert_fails(&mut signer, "signer.unreachable", "no answer within 1s");
    drop(held);
    assert_signs(&mut signer, &key);
}

#[test]
#[ignore = "needs scripts/with-pcscd"]
#[cfg(feature = "sicct")]
fn a_terminal_follows_its_reader_and_resets_the_card_between_turns() {
    use tillseal_core::rksv::SecretSource;
    use tillseal_core::sicct::{Event, Unit};
    use tillseal_host::sicct::{Client, ClientOptions, Server, ServerOptions, Transport};

    let bench = Bench::new();
    let (path, key) = bench.card(CardKind::AcosId);
    let mut terminal = ServerOptions::plain("127.0.0.1:0".parse().unwrap(), 1);
    terminal.set_passwords(Some("own"), None).unwrap();
    let server = Server::start(terminal).unwrap();
    server.attach(1, &format!("pcsc:{}", setting("READER"))).unwrap();
    let password = || Some(Box::new(|| Some("own".to_owned().into())) as SecretSource);
    let mut client = ClientOptions::new("127.0.0.1", server.address().port(), Transport::Plain);
    (client.user, client.password) = (Some("user".into()), password());
    let client = Client::new(client).unwrap();
    client.connect().unwrap();
    let plugged = plug(CardFile::new(&path, TIMEOUT), "");
    assert_eq!(client.next_event(TIMEOUT).unwrap(), Some(Event::CardInserted(Unit::slot(1))));
    let spec = format!("sicct://user@{}/1?plain", server.address());
    let mut options = options(bench.folder.path(), PIN);
    options.terminal_password = password();
    assert_signs(&mut open(&spec, options).unwrap(), &key);

    let mut card = client.slot(1);
    let (select, pin_state) = (b"\x00\xa4\x00\x0c\x02\xdf\x01", b"\x00\x20\x00\x8a");
    card.begin().unwrap();
    card.transmit(select).unwrap();
    card.transmit(b"\x00\x20\x00\x8a\x08\x26\x13\x57\x90\xff\xff\xff\xff").unwrap();
    assert_eq!(card.transmit(pin_state).unwrap(), [0x90, 0x00]);
    card.end();
    // Neither a program on the terminal's computer nor the next client finds it unlocked.
    let mut local = PcscCard::new(Some(&setting("READER")), TIMEOUT);
    for next in [&mut local as &mut dyn Card, &mut card] {
        next.begin().unwrap();
        assert_eq!(next.transmit(pin_state).unwrap(), [0x6a, 0x88]);
        next.end();
    }
    drop(plugged);
    assert_eq!(client.next_event(TIMEOUT).unwrap(), Some(Event::CardRemoved(Unit::slot(1))));
}
