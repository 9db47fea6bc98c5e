//! Runs the journals' cases in `conformance-vectors/`, or in the folder that `TILLSEAL_VECTORS`
//! names. The core's test of this name runs all others.

#![cfg(feature = "journal")]

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};
use std::{env, fs};

use data_encoding::HEXLOWER;
use serde_json::Value;
use tillseal_core::crypto::SigningKey;
use tillseal_core::insika::{self, EmulatedTim, Item, LifeCycle, Personalisation, Price, Sale};
use tillseal_core::iso7816::{Card, CardError};
use tillseal_core::rksv::register::Request;
use tillseal_core::rksv::{self, Amounts};
use tillseal_core::verify::{Audit, AuditOptions, Keys};
use tillseal_host::journal::{
    Booked, EXPORT_FILE, ExportOptions, Journal, JournalError, KEY_FILE, Later, NewDevice, Options,
    Order, Setup, TimJournal, TimOptions, TimRequest, TimSource,
};

type Result<T> = std::result::Result<T, JournalError>;

/// A step of a script, in the folder of its case.
struct Step<'a>(&'a Value, &'a Path);

impl Step<'_> {
    fn text(&self, name: &str) -> &str {
        self.0[name].as_str().unwrap()
    }

    fn path(&self, name: &str) -> PathBuf {
        let path = self.1.join(self.text(name));
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        path
    }
}

/// A till of one standard. A step that gives no text of its own gives "ok".
trait Till {
    type Journal;

    fn create(&self, path: &Path) -> Result<Self::Journal>;
    fn open(&self, path: &Path) -> Result<Self::Journal>;
    /// `restore` or `import`.
    fn bring_in(&self, step: &Step) -> Result<()>;
    fn act(&self, journal: &Self::Journal, step: &Step) -> Result<Option<String>>;
}

struct Rksv;

impl Rksv {
    fn signer() -> Box<Own> {
        Box::new(Own(SigningKey::from_bytes(&[2; 32]).unwrap()))
    }

    fn setup() -> Result<Setup> {
        let mut device = NewDevice::own(Self::signer());
        device.key_id = "U:ATU12345678-K1".parse().ok();
        Setup::new(device)
    }

    fn keys(export: &Path) -> Keys {
        let mut keys = Keys::new();
        keys.add_container(&fs::read(export.join(KEY_FILE)).unwrap()).unwrap();
        keys
    }
}

/// Stands for a till's own device, of which a journal cannot know that it is software.
struct Own(SigningKey);

impl rksv::Signer for Own {
    fn identity(&mut self) -> std::result::Result<rksv::SignerIdentity, rksv::SignerError> {
        Ok(rksv::SignerIdentity::of_key(self.0.public_key()))
    }

    fn sign(
        &mut self,
        payload: &rksv::Payload,
    ) -> std::result::Result<[u8; 64], rksv::SignerError> {
        Ok(self.0.sign(&payload.digest()))
    }
}

impl Till for Rksv {
    type Journal = Journal;

    fn create(&self, path: &Path) -> Result<Journal> {
        Ok(Journal::create(path, "KASSE-1".parse().unwrap(), Self::setup()?, Options::default())?.0)
    }

    fn open(&self, path: &Path) -> Result<Journal> {
        let journal = Journal::open(path, Options::default())?;
        journal.attach_signer(&"U:ATU12345678-K1".parse().unwrap(), Self::signer())?;
        Ok(journal)
    }

    fn bring_in(&self, step: &Step) -> Result<()> {
        let (at, to, options) = (step.path("at"), step.path("to"), Options::default());
        if step.text("do") == "import" {
            let (keys, mut setup) = (Self::keys(&at), Self::setup()?);
            setup.aes_key = keys.require_aes_key().unwrap().clone();
            return Journal::import(&to, &[at.join(EXPORT_FILE)], &keys, false, setup, options)
                .map(drop);
        }
        let later = match step.0.get("later") {
            Some(_) => Later::Files(vec![step.path("later").join(EXPORT_FILE)], Keys::new()),
            None => Later::Acknowledged,
        };
        Journal::restore(&at, &to, &later, options).map(drop)
    }

    fn act(&self, journal: &Journal, step: &Step) -> Result<Option<String>> {
        let number = |booked: Booked| booked.requested.receipt.fields().receipt_id.to_string();
        match step.text("do") {
            "sell" => {
                let mut order = Order::from(Request::sale(Amounts([100, 0, 0, 0, 0])));
                order.request_id = Some(step.text("id").into());
                return Ok(Some(number(journal.book(&order)?)));
            }
            "closing" => return Ok(Some(number(journal.book(&Request::closing().into())?))),
            "look_up" => {
                return Ok(Some(journal.look_up(step.text("id"))?.map_or("none".into(), number)));
            }
            "export" => {
                let to = step.path("to");
                let written = journal.export(&to, &ExportOptions::default());
                return audit(written, &to.join(EXPORT_FILE), || Self::keys(&to));
            }
            "adopt" => journal.adopt()?,
            "hand_over" => journal.hand_over()?,
            "backup" => journal.backup(&step.path("to"))?,
            "add_software_key" => {
                let mut device = NewDevice::software();
                device.key_id = "U:ATU12345678-K2".parse().ok();
                journal.add_device(device, false)?;
            }
            unknown => panic!("unknown step {unknown}"),
        }
        Ok(None)
    }
}

#[derive(Clone)]
struct Insika(Arc<Mutex<EmulatedTim>>);

impl Card for Insika {
    fn begin(&mut self) -> std::result::Result<Vec<u8>, CardError> {
        self.0.lock().unwrap().begin()
    }

    fn transmit(&mut self, command: &[u8]) -> std::result::Result<Vec<u8>, CardError> {
        self.0.lock().unwrap().transmit(command)
    }

    fn end(&mut self) {
        self.0.lock().unwrap().end();
    }
}

impl Insika {
    fn new() -> Self {
        let mut card = Personalisation::new(tillseal_host::local_now().unwrap().date());
        card.life_cycle = LifeCycle::Activated;
        let tim = EmulatedTim::new(&card, &tillseal_host::random_bytes().unwrap()).unwrap();
        Self(Arc::new(Mutex::new(tim)))
    }

    fn options(&self) -> TimOptions {
        TimSource::Card(Box::new(self.clone())).into()
    }

    fn keys(&self) -> Keys {
        let mut keys = Keys::new();
        keys.add_certificates(self.0.lock().unwrap().certificate().der()).unwrap();
        keys
    }
}

impl Till for Insika {
    type Journal = TimJournal;

    fn create(&self, path: &Path) -> Result<TimJournal> {
        TimJournal::create(path, self.options())
    }

    fn open(&self, path: &Path) -> Result<TimJournal> {
        TimJournal::open(path, self.options())
    }

    fn bring_in(&self, step: &Step) -> Result<()> {
        TimJournal::restore(&step.path("at"), &step.path("to"), &[], self.options()).map(drop)
    }

    fn act(&self, journal: &TimJournal, step: &Step) -> Result<Option<String>> {
        let number = |record: insika::Record| record.sequence().to_string();
        match step.text("do") {
            "sell" => {
                let price = Price::new(100, insika::VatClass::Standard, 1900);
                let sale = Sale::new("Anna", vec![Item::new(step.text("id"), price)]);
                let mut request = TimRequest::from(insika::Order::Sale(sale));
                request.request_id = Some(step.text("id").into());
                return Ok(Some(number(journal.sign(&request)?.record)));
            }
            "look_up" => {
                return Ok(Some(journal.look_up(step.text("id"))?.map_or("none".into(), number)));
            }
            "export" => {
                let to = step.path("to");
                return audit(journal.export(&to, None, None), &to, || self.keys());
            }
            "adopt" => journal.adopt()?,
            "hand_over" => journal.hand_over()?,
            "backup" => journal.backup(&step.path("to"))?,
            unknown => panic!("unknown step {unknown}"),
        }
        Ok(None)
    }
}

fn audit<T>(written: Result<T>, export: &Path, keys: impl Fn() -> Keys) -> Result<Option<String>> {
    let lack = match written {
        Err(error) if error.code() == "journal.export_incomplete" => Some(error.code()),
        other => other.map(|_| None)?,
    };
    let mut audit = Audit::new(&keys(), AuditOptions::default()).unwrap();
    tillseal_host::feed(&mut audit, export, &|_| {}).unwrap();
    let audited = audit.finish().unwrap();
    let report = audited.report();
    Ok(Some(format!("{} {}", lack.unwrap_or(report.verdict.as_str()), report.receipts)))
}

/// Writes into a file that is there, as `cp` does.
fn copy(from: &Path, to: &Path) {
    if from.is_file() {
        return fs::write(to, fs::read(from).unwrap()).unwrap();
    }
    fs::create_dir(to).unwrap();
    for entry in fs::read_dir(from).unwrap().map(|entry| entry.unwrap()) {
        copy(&entry.path(), &to.join(entry.file_name()));
    }
}

fn damage(file: &Path, find: &[u8]) {
    let mut bytes = fs::read(file).unwrap();
    let ends: Vec<_> = (0..bytes.len()).filter(|end| bytes[..=*end].ends_with(find)).collect();
    assert!(!ends.is_empty(), "the journal does not hold the bytes to damage");
    ends.into_iter().for_each(|end| bytes[end] ^= 1);
    fs::write(file, bytes).unwrap();
}

fn take<T: Till>(
    till: &T,
    open: &mut HashMap<PathBuf, T::Journal>,
    step: &Step,
) -> Result<Option<String>> {
    let at = step.path("at");
    match step.text("do") {
        "create" => drop(open.insert(at.clone(), till.create(&at)?)),
        "close" => drop(open.remove(&at)),
        "restore" | "import" => till.bring_in(step)?,
        "copy" => copy(&at, &step.path("to")),
        "rename" => fs::rename(at, step.path("to")).unwrap(),
        "link" => fs::hard_link(at, step.path("to")).unwrap(),
        "delete" => fs::remove_file(&at).or_else(|_| fs::remove_dir_all(&at)).unwrap(),
        "damage" => damage(&at, &HEXLOWER.decode(step.text("find").as_bytes()).unwrap()),
        _ => {
            if !open.contains_key(&at) {
                open.insert(at.clone(), till.open(&at)?);
            }
            return till.act(&open[&at], step);
        }
    }
    Ok(None)
}

fn run(till: &impl Till, steps: &[Value]) -> Value {
    let (folder, mut open, mut series) = (tempfile::tempdir().unwrap(), HashMap::new(), Vec::new());
    let result = |step| match take(till, &mut open, &Step(step, folder.path())) {
        Ok(None) => "ok".into(),
        Ok(Some(text)) => {
            let Some((name, number)) = text.split_once('-') else { return text };
            if !series.contains(&name.to_owned()) {
                series.push(name.to_owned());
            }
            format!("S{}-{number}", 1 + series.iter().position(|known| known == name).unwrap())
        }
        Err(error) => error.code().into(),
    };
    steps.iter().map(result).collect()
}

#[test]
fn every_vector_of_a_journal_gives_its_expected_results() {
    let folder = env::var_os("TILLSEAL_VECTORS").unwrap_or("../conformance-vectors".into());
    let (mut count, mut failures) = (0, Vec::new());
    let files = ["rksv", "insika"].map(|standard| fs::read_dir(Path::new(&folder).join(standard)));
    for file in files.into_iter().flat_map(|files| files.unwrap()) {
        let suite: Value =
            serde_json::from_slice(&fs::read(file.unwrap().path()).unwrap()).unwrap();
        for case in suite["cases"].as_array().unwrap() {
            let steps = || case["input"]["steps"].as_array().unwrap();
            let found = match case["kind"].as_str() {
                Some("rksv.journal") => run(&Rksv, steps()),
                Some("insika.journal") => run(&Insika::new(), steps()),
                _ => continue,
            };
            let expected = &case["expect"]["results"];
            if found != *expected {
                failures.push(format!("{}\n  found    {found}\n  expected {expected}", case["id"]));
            }
            count += 1;
        }
    }
    assert!(failures.is_empty(), "{}", failures.join("\n"));
    assert!(count > 0, "there is no case of a journal");
    // With one test thread, the harness has left its own line open.
    println!("\nconformance: rust-host {count}");
}
