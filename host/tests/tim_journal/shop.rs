//! A journal and an emulated TIM in a scratch folder.

use std::path::PathBuf;
use std::time::Duration;

use tillseal_core::insika::*;
use tillseal_core::iso7816::{Card, CardError};
use tillseal_core::report::Severity;
use tillseal_core::verify::{Audit, Keys};
use tillseal_host::card::{CardFile, create_emulated_tim};
use tillseal_host::journal::{TimJournal, TimOptions, TimRequest, TimSource};

pub(crate) struct Shop(tempfile::TempDir);

/// When the till's process dies, as a panic that nothing in the journal handles.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Death {
    BeforeTheCard,
    AfterTheCard,
}

struct Dying(CardFile, Death);

impl Card for Dying {
    fn begin(&mut self) -> Result<Vec<u8>, CardError> {
        self.0.begin()
    }

    fn transmit(&mut self, command: &[u8]) -> Result<Vec<u8>, CardError> {
        let signs = matches!(command, [0x80, 0x40 | 0x42, ..]);
        if signs && self.1 == Death::BeforeTheCard {
            std::panic::resume_unwind(Box::new(()));
        }
        let response = self.0.transmit(command);
        if signs && response != Ok(vec![0x98, 0xd1]) {
            std::panic::resume_unwind(Box::new(()));
        }
        response
    }

    fn end(&mut self) {
        self.0.end();
    }
}

impl Shop {
    pub(crate) fn empty() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    /// Its card books from January 2026.
    pub(crate) fn new(mode: Mode) -> Self {
        let shop = Self::empty();
        let mut card = Personalisation::new("2026-01-01".parse().unwrap());
        (card.mode, card.life_cycle) = (mode, LifeCycle::Activated);
        create_emulated_tim(&shop.path("card"), &card).unwrap();
        TimJournal::create(&shop.path("journal"), shop.options(shop.source())).unwrap();
        shop
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub(crate) fn source(&self) -> TimSource {
        TimSource::Spec(format!("tim:{}", self.path("card").display()))
    }

    pub(crate) fn options(&self, source: TimSource) -> TimOptions {
        let mut options = TimOptions::from(source);
        options.state_folder = Some(self.path("state"));
        options
    }

    pub(crate) fn card(&self) -> CardFile {
        CardFile::tim(&self.path("card"), Duration::from_secs(10))
    }

    pub(crate) fn open(&self) -> TimJournal {
        TimJournal::open(&self.path("journal"), self.options(TimSource::Stored)).unwrap()
    }

    pub(crate) fn die(&self, request: &TimRequest, death: Death) {
        let source = TimSource::Card(Box::new(Dying(self.card(), death)));
        let journal = TimJournal::open(&self.path("journal"), self.options(source)).unwrap();
        std::thread::scope(|scope| scope.spawn(|| journal.sign(request)).join().unwrap_err());
    }

    /// The verdict on the export, its number of records, and the codes of its errors.
    pub(crate) fn audit(
        &self,
        from: Option<&str>,
        until: Option<&str>,
    ) -> (&'static str, u64, Vec<String>) {
        let (journal, file) = (self.open(), self.path("export.xml"));
        let [from, until] = [from, until].map(|date| date.map(|date| date.parse().unwrap()));
        let _ = std::fs::remove_file(&file);
        journal.export(&file, from, until).unwrap();
        let mut keys = Keys::new();
        keys.add_certificates(journal.state().unwrap().certificate().der()).unwrap();
        let mut audit = Audit::new(&keys, Default::default()).unwrap();
        tillseal_host::feed(&mut audit, &file, &|_| {}).unwrap();
        let report = audit.finish().unwrap().report().clone();
        let errors = report.findings.iter().filter(|finding| finding.severity == Severity::Error);
        (
            report.verdict.as_str(),
            report.receipts,
            errors.map(|finding| finding.code.into()).collect(),
        )
    }
}

pub(crate) fn request(order: Order, id: &str, time: &str) -> TimRequest {
    let mut request = TimRequest::from(order);
    (request.request_id, request.time) = (Some(id.into()), Some(time.parse().unwrap()));
    request
}

pub(crate) fn sale(cents: i64, id: &str) -> TimRequest {
    let item = Item::new("x", Price::new(cents, VatClass::Standard, 1900));
    request(Order::Sale(Sale::new("a", vec![item])), id, "2026-01-15T12:00")
}

pub(crate) fn report(id: &str, time: &str) -> TimRequest {
    request(Order::Report, id, time)
}
