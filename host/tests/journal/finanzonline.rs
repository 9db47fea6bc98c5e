//! Journals and an emulated FinanzOnline on loopback.

use std::fs;
use std::sync::{Arc, Mutex};

use tillseal_core::rksv::finanzonline::{
    Account, Emulator, Mishap, Mode, Outcome, ReportingError, UnitState,
};
use tillseal_core::rksv::{Keys, Payload, Signer, SignerError, SignerIdentity};
use tillseal_host::finanzonline::{self, Client, EmulatorServer, Settings};
use tillseal_host::journal::{Journal, JournalError, KEY_FILE, Later, NewDevice, Setup};

use crate::shop::{Plug, Shop, sale};

const FIRST: [&str; 3] = [
    "registrierung_ggs U:ATU12345678-K1 0",
    "registrierung_kasse KASSE-1 0",
    "belegpruefung KASSE-1/1 0",
];

struct Office {
    server: EmulatorServer,
    log: Arc<Mutex<Vec<String>>>,
}

impl Office {
    fn with(during: impl Fn() + Send + Sync + 'static) -> Self {
        let log = Arc::<Mutex<Vec<String>>>::default();
        let shared = log.clone();
        let note = move |emulator: &mut Emulator| {
            during();
            shared.lock().unwrap().push(emulator.last_request().into());
        };
        let server = EmulatorServer::start("127.0.0.1:0".parse().unwrap(), Emulator::new(), note);
        Self { server: server.unwrap(), log }
    }

    fn new() -> Self {
        Self::with(|| {})
    }

    fn settings(&self, mode: Mode) -> Settings {
        let account = Account::new("123456789", "webuser", "s3cr3t", "ATU87654321").unwrap();
        let mut settings = Settings::new(account, mode);
        settings.url = Some(self.server.url());
        settings
    }

    fn run(&self, journal: &Journal) -> Result<Outcome, JournalError> {
        finanzonline::report(&[journal], self.settings(Mode::Production)).unwrap().remove(0)
    }

    fn records(&self) -> Vec<String> {
        let is_record = |it: &String| !it.starts_with("log") && !it.starts_with("status");
        self.log.lock().unwrap().iter().filter(|it| is_record(it)).cloned().collect()
    }
}

/// With the system's clock, which the emulator has too.
fn shop() -> Shop {
    let shop = Shop::new();
    shop.set_clock(
        &tillseal_core::rksv::LocalTime::from_unix_seconds(tillseal_host::unix_now())
            .unwrap()
            .to_string(),
    );
    shop
}

fn closed(shop: &Shop, name: &str, id: &str, key: &str) -> Journal {
    let mut device = NewDevice::software();
    device.key_id = Some(format!("U:ATU12345678-{key}").parse().unwrap());
    let setup = Setup::new(device).unwrap();
    Journal::create(&shop.path(name), id.parse().unwrap(), setup, shop.options()).unwrap().0
}

fn due(journal: &Journal) -> Vec<&'static str> {
    journal.status().unwrap().due.iter().map(|duty| duty.code()).collect()
}

#[test]
fn a_sale_goes_through_while_each_request_is_under_way() {
    let shop = shop();
    let journal = Arc::new(closed(&shop, "journal", "KASSE-1", "K1"));
    let (same, other) = (journal.clone(), shop.open("journal"));
    let office = Office::with(move || {
        same.book(&sale(1)).and_then(|_| other.book(&sale(1))).unwrap();
    });
    assert!(office.run(&journal).unwrap().is_complete());
    assert_eq!((office.records(), due(&journal)), (FIRST.map(String::from).into(), vec![]));
    assert_eq!(shop.valid_numbers(&journal).len(), 1 + 2 * 8);
}

#[test]
fn a_connection_that_is_closed_after_a_record_does_not_get_it_again() {
    for at in [2, 4, 6] {
        let (shop, office) = (shop(), Office::new());
        let journal = closed(&shop, "journal", "KASSE-1", "K1");
        office.server.emulator().arm(vec![None; at].into_iter().chain([Some(Mishap::LoseAnswer)]));
        assert!(office.run(&journal).unwrap().is_complete());
        assert_eq!(office.records(), FIRST);
    }
}

#[test]
fn duties_intents_and_answers_survive_a_backup_and_no_copy_reports() {
    let (shop, office) = (shop(), Office::new());
    let journal = closed(&shop, "journal", "KASSE-1", "K1");
    journal.backup(&shop.path("before")).unwrap();
    let lost = [Some(Mishap::LoseAnswer), Some(Mishap::Maintenance)];
    office.server.emulator().arm([None; 4].into_iter().chain(lost));
    assert!(!office.run(&journal).unwrap().is_complete());
    journal.backup(&shop.path("during")).unwrap();
    fs::copy(shop.path("journal"), shop.path("copy")).unwrap();
    let (answers, requests) = (journal.answers().unwrap(), office.log.lock().unwrap().len());
    assert_eq!(
        answers.iter().map(|it| &*it.proof.code).collect::<Vec<_>>(),
        ["B34", "0", "B32", "-2"]
    );
    for (name, code) in [("copy", "journal.copy"), ("during", "journal.backup")] {
        assert_eq!(office.run(&shop.open(name)).unwrap_err().code(), code);
        assert_eq!(shop.open(name).plan_reports(Mode::Test).unwrap_err().code(), code);
    }
    assert_eq!(office.log.lock().unwrap().len(), requests);

    let restore = |from: &str| {
        let to = shop.path(&format!("{from} restored"));
        Journal::restore(&shop.path(from), &to, &Later::Acknowledged, shop.options()).unwrap().0
    };
    let adopt = || Some(shop.open("copy")).inspect(|copy| copy.adopt().unwrap()).unwrap();
    let successors: [(&dyn Fn() -> Journal, &[_]); 3] =
        [(&|| restore("during"), &answers), (&adopt, &answers), (&|| restore("before"), &[])];
    for (successor, kept) in successors {
        let successor = successor();
        assert_eq!(successor.answers().unwrap(), kept);
        assert!(due(&successor).contains(&"register-register"));
        assert!(office.run(&successor).unwrap().is_complete());
        assert_eq!(office.records(), FIRST);
    }
    assert_eq!(office.run(&journal).unwrap_err().code(), "journal.outdated");
    let key = journal.aes_key().unwrap().to_base64();
    assert!(!format!("{:?}", shop.open("copy").answers()).contains(key.as_str()));
}

#[test]
fn a_refused_password_is_withheld_for_other_journals_too() {
    let (shop, office) = (shop(), Office::new());
    let [one, two] = ["K1", "K2"].map(|id| closed(&shop, id, id, id));
    office.server.emulator().set_password("another");
    assert_eq!(
        office.run(&one).unwrap().items[0].result.as_ref().unwrap_err().return_code(),
        Some("-4")
    );
    assert_eq!(office.run(&two).unwrap().items[0].result, Err(ReportingError::PasswordWithheld));
    office.server.emulator().set_password("s3cr3t");
    assert_eq!(office.run(&one).unwrap().items[0].result, Err(ReportingError::PasswordWithheld));
    assert_eq!(office.server.emulator().logins(), 1);
    let mut settings = office.settings(Mode::Production);
    settings.reset_password = true;
    assert!(finanzonline::report(&[&one], settings).unwrap().remove(0).unwrap().is_complete());
    assert!(office.run(&two).unwrap().is_complete());
}

#[test]
fn two_runs_at_once_take_turns() {
    let (shop, office) = (shop(), Office::new());
    closed(&shop, "journal", "KASSE-1", "K1");
    std::thread::scope(|scope| {
        for _ in 0..3 {
            scope.spawn(|| assert!(office.run(&shop.open("journal")).unwrap().is_complete()));
        }
    });
    assert_eq!(office.records(), FIRST);
}

#[test]
fn one_login_serves_500_journals_and_goes_on_past_those_that_fail() {
    let (shop, office) = (shop(), Office::new());
    let mut client = Client::new(office.settings(Mode::Production)).unwrap();
    let mut failed = Vec::new();
    for number in 0..500 {
        // The second has the first one's id, and the third has moved elsewhere.
        let id = format!("K{}", if number == 1 { 0 } else { number });
        let journal = closed(&shop, &number.to_string(), &id, &format!("K{number}"));
        if number == 2 {
            journal.hand_over().unwrap();
        } else if number > 2 && number % 50 != 49 {
            // Checking a receipt takes the unoptimised emulator longest, so most only register a key.
            journal.settle(&["register-register", "check-start-receipt"]).unwrap();
        }
        failed
            .extend((!client.report(&journal).is_ok_and(|it| it.is_complete())).then_some(number));
    }
    drop(client);
    let emulator = office.server.emulator();
    assert_eq!((failed, emulator.logins(), emulator.last_request()), (vec![1, 2], 1, "logout 0"));
    assert_eq!(emulator.state_of(Mode::Production, "K499"), Some(UnitState::InService));
}

/// The sample is a trial with a start receipt and one sale, both of 14 May 2024.
#[test]
fn a_journal_of_version_1_finds_its_start_receipt_and_knows_that_it_is_a_trial() {
    let (shop, office) = (Shop::new(), Office::new());
    fs::copy("tests/samples/journal-v1.sqlite", shop.path("journal")).unwrap();
    let journal = shop.open("journal");
    assert!(journal.status().unwrap().state.is_trial() && due(&journal).is_empty());
    assert_eq!(office.run(&journal).unwrap().problem, Some(ReportingError::Trial));
    let outcome = finanzonline::report(&[&journal], office.settings(Mode::Test)).unwrap().remove(0);
    assert!(outcome.unwrap().is_complete());
    assert_eq!(office.records()[1..], FIRST[1..]);
    assert!(journal.answers().unwrap()[1].proof.request.contains("<vda_id>AT9<"));
}

#[test]
fn an_import_is_presumed_registered_but_its_new_device_is_not() {
    let (shop, office) = (shop(), Office::new());
    let old = closed(&shop, "old", "KASSE-1", "K1");
    assert!(office.run(&old).unwrap().is_complete());
    shop.valid_numbers(&old);
    let mut keys = Keys::new();
    keys.add_container(&fs::read(shop.path("out").join(KEY_FILE)).unwrap()).unwrap();
    let mut setup = Setup::new(NewDevice::software()).unwrap();
    setup.device.key_id = Some("U:ATU12345678-K2".parse().unwrap());
    setup.aes_key = old.aes_key().unwrap();
    let (path, export) = (shop.path("new"), [shop.path("out")]);
    let new = Journal::import(&path, &export, &keys, false, setup, shop.options()).unwrap().0;
    assert_eq!(due(&new), ["register-device"]);
    assert!(office.run(&new).unwrap().is_complete());
    assert_eq!(office.records()[3..], ["registrierung_ggs U:ATU12345678-K2 0"]);
}

#[test]
fn a_card_that_must_be_replaced_is_noticed_when_it_next_signs() {
    struct OldCard(Plug);
    impl Signer for OldCard {
        fn identity(&mut self) -> Result<SignerIdentity, SignerError> {
            self.0.identity()
        }

        fn sign(&mut self, payload: &Payload) -> Result<[u8; 64], SignerError> {
            self.0.sign(payload)
        }

        fn must_be_replaced(&self) -> bool {
            true
        }
    }
    let (shop, plug) = (Shop::new(), Plug::new("5a"));
    let journal = shop.create_with(Setup::new(plug.new_device()).unwrap());
    let warning = || shop.open("journal").status().unwrap().devices[0].warning(Default::default());
    journal.attach_signer(&"5a".parse().unwrap(), Box::new(OldCard(plug))).unwrap();
    assert_eq!(warning(), None);
    journal.book(&sale(1)).unwrap();
    assert!(warning().is_some_and(|it| it.contains("May 2027") && !it.contains("2049")));
    shop.set_clock("2048-12-01T10:00:00");
    assert!(warning().unwrap().contains("2049-01-01"));
}

#[test]
fn plain_http_is_for_loopback_only() {
    let mut settings = Office::new().settings(Mode::Test);
    for url in ["http://example.invalid", "https://user:secret@127.0.0.1", "127.0.0.1"] {
        settings.url = Some(url.into());
        assert_eq!(Client::new(settings.clone()).unwrap_err(), ReportingError::Setting("url"));
    }
}
