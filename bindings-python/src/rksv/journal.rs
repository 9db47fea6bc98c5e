//! The register behind `rksv.Journal`.

use std::path::PathBuf;
use std::sync::Arc;

use pyo3::prelude::*;
use pyo3::types::PyDict;
use tillseal_core::report::Language;
use tillseal_core::rksv::register::{Clock, Request};
use tillseal_core::rksv::{Amounts, ReceiptId, RegisterId, Serial};
use tillseal_host::journal::{
    self, ExportOptions, JournalError, KeyStorage, Later, NewDevice, Options, Order, Setup,
};
use zeroize::Zeroizing;

use super::keys::AesKey;
use super::receipt::GivenAmounts;
use super::results;
use super::signer::{PythonSigner, Secret};
use crate::calls::{Handle, ask, work};
use crate::convert::{self, Object, Parsed, Seconds, Vienna, choose, object};
use crate::crypto::Certificate;
use crate::error::{Raised, Result};
use crate::verify::{self, Keys};

/// `rksv.JournalOptions`.
struct Settings {
    options: Options,
    language: Language,
}

/// An optional member of a `TypedDict`.
fn member<'py, T: FromPyObjectOwned<'py>>(
    given: &Bound<'py, PyDict>,
    name: &str,
) -> PyResult<Option<T>> {
    let value = given.get_item(name)?.filter(|value| !value.is_none());
    value.map(|value| value.extract().map_err(Into::into)).transpose()
}

impl Settings {
    fn read(given: &Bound<'_, PyDict>) -> PyResult<Self> {
        let mut options = Options::default();
        for (name, slot) in
            [("secret", &mut options.secret), ("terminal_password", &mut options.terminal_password)]
        {
            if let Some(secret) = member::<Secret>(given, name)? {
                *slot = Some(Arc::new(move |serial: Option<&Serial>| reveal(&secret, serial)));
            }
        }
        options.aes_key = member::<AesKey>(given, "aes_key")?.map(|key| key.0);
        options.timeout = member::<Seconds>(given, "timeout")?.map(|timeout| timeout.0);
        options.pin_folder = member(given, "pin_folder")?;
        options.state_folder = member(given, "state_folder")?;
        if let Some(clock) = member::<Py<PyAny>>(given, "clock")? {
            options.clock = Some(Arc::new(move || {
                let seconds = |py: Python<'_>| {
                    let time = clock.call0(py)?;
                    convert::find(py, "_values", "unix_seconds")?.call1((time,))?.extract()
                };
                ask(seconds).unwrap_or_else(tillseal_host::unix_now)
            }));
        }
        let language =
            convert::language(member::<String>(given, "language")?.as_deref().unwrap_or("en"))?;
        Ok(Self { options, language })
    }

    /// Runs `open` without the GIL, and wraps the journal that it gives.
    fn open<T: Send>(
        self,
        py: Python<'_>,
        path: PathBuf,
        open: impl FnOnce(&PathBuf, Options) -> Result<(journal::Journal, T), JournalError> + Send,
    ) -> Result<(Journal, T)> {
        let Self { options, language } = self;
        let (journal, extra) =
            work(py, || open(&path, options).map_err(|error| Raised::in_journal(&path, error)))?;
        Ok((Journal { handle: Handle::new(journal), path, language }, extra))
    }
}

fn reveal(secret: &Secret, serial: Option<&Serial>) -> Option<Zeroizing<String>> {
    let text = match secret {
        Secret::Text(text) => Some(text.clone()),
        Secret::Function(function) => {
            ask(|py| function.bind(py).call1((serial.map(Serial::as_str),))?.extract())?
        }
    };
    text.map(Zeroizing::new)
}

/// What to do if the clock has jumped.
pub(crate) fn clock_rule(name: &str) -> PyResult<Clock> {
    let ways = [("check", Clock::Check), ("confirm", Clock::Confirm), ("hold", Clock::Hold)];
    choose("clock", name, &ways)
}

/// `rksv.NewDevice`.
pub(crate) struct GivenDevice(NewDevice);

impl<'py> FromPyObject<'_, 'py> for GivenDevice {
    type Error = PyErr;

    fn extract(given: Borrowed<'_, 'py, PyAny>) -> PyResult<Self> {
        let signer = given.getattr("signer")?;
        let mut device = match signer.extract::<PathBuf>() {
            _ if signer.is_none() => NewDevice::software(),
            Ok(spec) => NewDevice::spec(&spec.to_string_lossy()),
            Err(_) => NewDevice::own(Box::new(signer.extract::<PythonSigner>()?)),
        };
        device.key_id = given.getattr("key_id")?.extract::<Option<Parsed<_>>>()?.map(|id| id.0);
        device.provider = given.getattr("provider")?.extract::<Option<Parsed<_>>>()?.map(|id| id.0);
        device.certificates = Certificate::unwrap(given.getattr("certificates")?.extract()?);
        device.trial = given.getattr("trial")?.is_truthy()?;
        Ok(Self(device))
    }
}

/// The argument `key_storage`.
struct GivenStorage(KeyStorage);

impl<'py> FromPyObject<'_, 'py> for GivenStorage {
    type Error = PyErr;

    fn extract(given: Borrowed<'_, 'py, PyAny>) -> PyResult<Self> {
        let places = [("journal", KeyStorage::Journal), ("caller", KeyStorage::Caller)];
        choose("key_storage", &given.extract::<String>()?, &places).map(Self)
    }
}

fn setup(
    device: GivenDevice,
    options: &Options,
    key_storage: GivenStorage,
    counter_bytes: usize,
) -> Result<Setup, JournalError> {
    let mut setup = Setup::new(device.0)?;
    (setup.key_storage, setup.counter_bytes) = (key_storage.0, counter_bytes);
    if let Some(key) = &options.aes_key {
        setup.aes_key = key.clone();
    }
    Ok(setup)
}

/// See `rksv.Journal`.
#[pyclass(frozen, module = "tillseal._native")]
pub(crate) struct Journal {
    handle: Handle<journal::Journal>,
    #[pyo3(get)]
    path: PathBuf,
    language: Language,
}

impl Journal {
    pub(super) fn with<T: Send>(
        &self,
        py: Python<'_>,
        job: impl FnOnce(&journal::Journal) -> Result<T, JournalError> + Send,
    ) -> Result<T> {
        let failed = |error| Raised::in_journal(&self.path, error);
        self.handle.with(py, |journal| job(journal).map_err(failed))
    }
}

#[pymethods]
impl Journal {
    #[staticmethod]
    fn open(py: Python<'_>, path: PathBuf, options: &Bound<'_, PyDict>) -> Result<Self> {
        let open = |path: &PathBuf, options| Ok((journal::Journal::open(path, options)?, ()));
        Ok(Settings::read(options)?.open(py, path, open)?.0)
    }

    #[staticmethod]
    fn create(
        py: Python<'_>,
        path: PathBuf,
        register_id: Parsed<RegisterId>,
        device: GivenDevice,
        key_storage: GivenStorage,
        counter_bytes: usize,
        start_receipt_id: Option<Parsed<ReceiptId>>,
        options: &Bound<'_, PyDict>,
    ) -> Result<Self> {
        let create = |path: &PathBuf, options| {
            let mut setup = setup(device, &options, key_storage, counter_bytes)?;
            setup.start_receipt_id = start_receipt_id.map(|id| id.0);
            journal::Journal::create(path, register_id.0, setup, options)
        };
        Ok(Settings::read(options)?.open(py, path, create)?.0)
    }

    #[staticmethod]
    fn import_<'py>(
        py: Python<'py>,
        path: PathBuf,
        export: Vec<PathBuf>,
        keys: &Keys,
        device: GivenDevice,
        accept_faults: bool,
        key_storage: GivenStorage,
        counter_bytes: usize,
        options: &Bound<'_, PyDict>,
    ) -> Result<(Self, Bound<'py, PyDict>)> {
        let mut settings = Settings::read(options)?;
        if settings.options.aes_key.is_none() {
            settings.options.aes_key = Some(keys.0.require_aes_key()?.clone());
        }
        let (journal, audited) = settings.open(py, path, |path, options| {
            let setup = setup(device, &options, key_storage, counter_bytes)?;
            journal::Journal::import(path, &export, &keys.0, accept_faults, setup, options)
        })?;
        let members = verify::members(py, audited.into(), journal.language)?;
        Ok((journal, members))
    }

    #[staticmethod]
    fn restore<'py>(
        py: Python<'py>,
        backup: PathBuf,
        path: PathBuf,
        later: Option<Vec<PathBuf>>,
        keys: &Keys,
        options: &Bound<'_, PyDict>,
    ) -> Result<(Self, Object<'py>)> {
        let later = later.map_or(Later::Acknowledged, |files| Later::Files(files, keys.0.clone()));
        let (mut journal, restored) =
            Settings::read(options)?.open(py, backup, |backup, options| {
                journal::Journal::restore(backup, &path, &later, options)
            })?;
        journal.path = path;
        let restored = object!(py, rksv.Restored {
            added: restored.added,
            with_request_id: restored.with_request_id,
            unknown_device: restored.unknown_device.as_ref().map(Serial::as_str),
            set_aside: restored.set_aside.iter().map(Serial::as_str).collect::<Vec<_>>(),
        })?;
        Ok((journal, restored))
    }

    fn book<'py>(
        &self,
        py: Python<'py>,
        kind: &str,
        amounts: GivenAmounts,
        record: Option<String>,
        options: &Bound<'_, PyDict>,
    ) -> Result<Object<'py>> {
        let amounts = Amounts(amounts.cents);
        let mut order = Order::from(choose(
            "kind",
            kind,
            &[
                ("sale", Request::sale(amounts)),
                ("cancellation", Request::cancellation(amounts)),
                ("training", Request::training(amounts)),
                ("null", Request::null()),
                ("monthly", Request::monthly()),
                ("yearly", Request::yearly()),
                ("closing", Request::closing()),
            ],
        )?);
        (order.record, order.request_id) = (record, member(options, "request_id")?);
        let request = &mut order.request;
        request.receipt_id = member::<Parsed<_>>(options, "receipt_id")?.map(|id| id.0);
        request.device = member::<Parsed<_>>(options, "device")?.map(|serial| serial.0);
        request.allow_unsigned_null = member(options, "allow_unsigned_null")?.unwrap_or(false);
        if let Some(clock) = member::<String>(options, "clock")? {
            request.clock = clock_rule(&clock)?;
        }
        request.clock_limit_days = member(options, "clock_limit_days")?;
        request.cancels_payout = member(options, "cancels_payout")?.unwrap_or(false);
        Ok(results::booked(py, self.with(py, |journal| journal.book(&order))?, self.language)?)
    }

    fn receipt<'py>(
        &self,
        py: Python<'py>,
        receipt_id: Option<Parsed<ReceiptId>>,
    ) -> Result<Object<'py>> {
        let booked =
            self.with(py, |journal| journal.receipt(receipt_id.map(|id| id.0).as_ref()))?;
        Ok(results::booked(py, booked, self.language)?)
    }

    fn look_up<'py>(&self, py: Python<'py>, request_id: &str) -> Result<Option<Object<'py>>> {
        let found = self.with(py, |journal| journal.look_up(request_id))?;
        Ok(found.map(|booked| results::booked(py, booked, self.language)).transpose()?)
    }

    fn standing(&self, py: Python<'_>) -> Result<&'static str> {
        Ok(self.with(py, journal::Journal::standing)?.as_str())
    }

    fn adopt(&self, py: Python<'_>) -> Result<()> {
        self.with(py, journal::Journal::adopt)
    }

    fn hand_over(&self, py: Python<'_>) -> Result<()> {
        self.with(py, journal::Journal::hand_over)
    }

    fn status<'py>(&self, py: Python<'py>) -> Result<Object<'py>> {
        Ok(results::status(py, self.with(py, journal::Journal::status)?, self.language)?)
    }

    fn settle(&self, py: Python<'_>, names: Vec<String>) -> Result<()> {
        let names: Vec<&str> = names.iter().map(String::as_str).collect();
        self.with(py, |journal| journal.settle(&names)).map(drop)
    }

    fn acknowledge(&self, py: Python<'_>) -> Result<()> {
        self.with(py, journal::Journal::acknowledge).map(drop)
    }

    fn aes_key(&self, py: Python<'_>) -> Result<AesKey> {
        self.with(py, journal::Journal::aes_key).map(AesKey)
    }

    fn set_aes_key_file(&self, py: Python<'_>, path: PathBuf) -> Result<()> {
        self.with(py, |journal| journal.set_aes_key_file(&path))
    }

    fn reset_refused_pins(&self, py: Python<'_>) -> Result<usize> {
        self.with(py, journal::Journal::reset_refused_pins)
    }

    fn attach_signer(
        &self,
        py: Python<'_>,
        serial: Parsed<Serial>,
        signer: PythonSigner,
    ) -> Result<()> {
        self.with(py, |journal| journal.attach_signer(&serial.0, Box::new(signer)))
    }

    fn add_device<'py>(
        &self,
        py: Python<'py>,
        device: GivenDevice,
        replace: bool,
    ) -> Result<Object<'py>> {
        Ok(results::device(py, &self.with(py, |journal| journal.add_device(device.0, replace))?)?)
    }

    fn retire_device(&self, py: Python<'_>, serial: Parsed<Serial>) -> Result<()> {
        self.with(py, |journal| journal.retire_device(&serial.0))
    }

    fn export<'py>(
        &self,
        py: Python<'py>,
        folder: PathBuf,
        since: Option<Vienna>,
        until: Option<Vienna>,
        without_aes_key: bool,
    ) -> Result<Object<'py>> {
        let mut options = ExportOptions::default();
        (options.from, options.until) = (since.map(|time| time.0), until.map(|time| time.0));
        options.without_aes_key = without_aes_key;
        Ok(object!(py, rksv.Exported {
            receipts: self.with(py, |journal| journal.export(&folder, &options))?,
            export_file: folder.join(journal::EXPORT_FILE),
            key_file: folder.join(journal::KEY_FILE),
        })?)
    }

    fn backup(&self, py: Python<'_>, to: PathBuf) -> Result<()> {
        self.with(py, |journal| journal.backup(&to))
    }

    fn close(&self, py: Python<'_>) {
        self.handle.close(py);
    }
}
