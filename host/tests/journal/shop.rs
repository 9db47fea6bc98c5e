//! A folder with a journal, a clock that tests set, and a signer that they can unplug.

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicI64, Ordering::SeqCst};

use tillseal_core::crypto::Certificate;
use tillseal_core::report::Verdict;
use tillseal_core::rksv::register::Request;
use tillseal_core::rksv::{
    Amounts, Export, Keys, LocalTime, Payload, Rules, Signer, SignerError, SignerIdentity,
};
use tillseal_core::verify::{Audit, AuditOptions};
use tillseal_host::journal::{
    Booked, EXPORT_FILE, ExportOptions, Journal, KEY_FILE, NewDevice, Options, Order, Setup,
};
use tillseal_testkit::Device;

pub(crate) const START: &str = "2024-05-14T10:00:00";

pub(crate) struct Shop {
    folder: tempfile::TempDir,
    now: Arc<AtomicI64>,
}

pub(crate) fn sale(cents: i64) -> Order {
    Request::sale(Amounts([cents, 0, 0, 0, 0])).into()
}

pub(crate) fn number(booked: &Booked) -> &str {
    booked.requested.receipt.fields().receipt_id.as_str()
}

impl Shop {
    /// Its clock stands at [`START`].
    pub(crate) fn new() -> Self {
        let shop = Self { folder: tempfile::tempdir().unwrap(), now: Arc::default() };
        shop.set_clock(START);
        shop
    }

    pub(crate) fn set_clock(&self, time: &str) {
        self.now.store(time.parse::<LocalTime>().unwrap().unix_seconds(), SeqCst);
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    pub(crate) fn options(&self) -> Options {
        let (mut options, now) = (Options::default(), self.now.clone());
        options.pin_folder = Some(self.path("pins"));
        options.state_folder = Some(self.path("state"));
        options.clock = Some(Arc::new(move || now.load(SeqCst)));
        options
    }

    /// The file `journal`, with a software key.
    pub(crate) fn create(&self) -> Journal {
        self.create_with(Setup::new(NewDevice::software()).unwrap())
    }

    pub(crate) fn create_with(&self, setup: Setup) -> Journal {
        Journal::create(&self.path("journal"), "KASSE-1".parse().unwrap(), setup, self.options())
            .unwrap()
            .0
    }

    /// Makes its journals unknown to this machine, as if they lay on another.
    pub(crate) fn forget_journals(&self) {
        let _ = std::fs::remove_dir_all(self.path("state/registers"));
    }

    pub(crate) fn open(&self, name: &str) -> Journal {
        Journal::open(&self.path(name), self.options()).unwrap()
    }

    /// Exports into `out`, and gives the verdict under each rule set.
    pub(crate) fn verdicts(&self, journal: &Journal, options: &ExportOptions) -> [Verdict; 2] {
        journal.export(&self.path("out"), options).unwrap();
        let mut keys = Keys::new();
        keys.add_container(&std::fs::read(self.path("out").join(KEY_FILE)).unwrap()).unwrap();
        [Rules::Law, Rules::Bmf].map(|rules| {
            let mut options = AuditOptions::default();
            options.rules = rules;
            let mut audit = Audit::new(&keys, options).unwrap();
            tillseal_host::feed(&mut audit, &self.export_file(), &|_| {}).unwrap();
            audit.finish().unwrap().report().verdict
        })
    }

    pub(crate) fn export_file(&self) -> PathBuf {
        self.path("out").join(EXPORT_FILE)
    }

    pub(crate) fn last_export(&self) -> Export {
        Export::from_json(&std::fs::read(self.export_file()).unwrap()).unwrap()
    }

    pub(crate) fn last_numbers(&self) -> Vec<String> {
        let receipts = self.last_export().groups.into_iter().flat_map(|group| group.receipts);
        receipts.map(|receipt| receipt.fields().receipt_id.to_string()).collect()
    }

    /// The numbers of the whole export, which must be valid under both rule sets.
    #[track_caller]
    pub(crate) fn valid_numbers(&self, journal: &Journal) -> Vec<String> {
        assert_eq!(self.verdicts(journal, &ExportOptions::default()), [Verdict::Valid; 2]);
        self.last_numbers()
    }
}

/// A signer of the caller's own.
#[derive(Clone)]
pub(crate) struct Plug {
    pub device: Device,
    pub pulled: Arc<AtomicBool>,
}

impl Plug {
    pub(crate) fn new(serial: &str) -> Self {
        Self { device: Device::new(serial), pulled: Arc::default() }
    }

    pub(crate) fn new_device(&self) -> NewDevice {
        NewDevice::own(Box::new(self.clone()))
    }
}

impl Signer for Plug {
    fn identity(&mut self) -> Result<SignerIdentity, SignerError> {
        Ok(SignerIdentity::of_certificate(
            Certificate::from_der(&self.device.certificate()).unwrap(),
        )
        .unwrap())
    }

    fn sign(&mut self, payload: &Payload) -> Result<[u8; 64], SignerError> {
        assert_ne!(payload.fields().amounts.total(), 666, "a signer with a bug");
        if self.pulled.load(SeqCst) {
            return Err(SignerError::Unreachable("pulled".into()));
        }
        Ok(self.device.sign(payload.signing_input()).try_into().unwrap())
    }
}
