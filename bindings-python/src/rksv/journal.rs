//! A register with its journal.

use tillseal_bridge::journal::{Handle, NewJournal};
use tillseal_core::rksv::register::Request;
use tillseal_core::rksv::{ReceiptId, RegisterId, Serial};
use tillseal_host::journal::{
    self, ExportOptions, KeyStorage, Later, NewDevice, Options, Order, Selection,
};

use super::aes_key::AesKey;
use super::receipt::GivenAmounts;
use super::selling;
use super::signer::{PythonSigner, Secret};
use crate::journal::{Open, days};
use crate::prelude::*;
use crate::{source, verify};

/// `rksv.JournalOptions`.
fn settings(given: &Keywords<'_>) -> Result<(Options, Language)> {
    let mut options = Options::default();
    for (name, slot) in
        [("secret", &mut options.secret), ("terminal_password", &mut options.terminal_password)]
    {
        if let Some(secret) = given.take::<Secret>(name)? {
            *slot = Some(Arc::new(move |serial| secret.reveal((serial.map(Serial::as_str),))));
        }
    }
    options.aes_key = given.take::<AesKey>("aes_key")?.map(|key| key.0);
    options.timeout = given.take::<Seconds>("timeout")?.map(|timeout| timeout.0);
    options.pin_folder = given.take("pin_folder")?;
    options.state_folder = given.take("state_folder")?;
    options.clock = given.take("clock")?.map(selling::clock);
    Ok((options, given.choice("language")?))
}

/// `rksv.NewDevice`, or only its signer.
struct GivenDevice(NewDevice);

extracted!(GivenDevice, |given| {
    if !is_a(given, &["rksv", "NewDevice"]) {
        return Ok(Self(match given.extract::<PathBuf>() {
            _ if given.is_none() => NewDevice::software(),
            Ok(spec) => NewDevice::spec(&spec.to_string_lossy()),
            Err(_) => NewDevice::own(Box::new(given.extract::<PythonSigner>()?)),
        }));
    }
    let Self(mut device) = get(given, "signer")?;
    device.key_id = get::<Option<Parsed<_>>>(given, "key_id")?.map(|id| id.0);
    device.provider = get::<Option<Parsed<_>>>(given, "provider")?.map(|id| id.0);
    device.certificates = certificates(get(given, "certificates")?);
    device.trial = given.getattr("trial")?.is_truthy()?;
    Ok(Self(device))
});

fn new_journal(device: NewDevice, given: &Keywords<'_>) -> Result<NewJournal> {
    let places = [("journal", KeyStorage::Journal), ("caller", KeyStorage::Caller)];
    let place = given.take::<String>("key_storage")?;
    let key_storage = choose("key_storage", place.as_deref().unwrap_or("journal"), &places)?;
    let counter_bytes = given.take("counter_bytes")?;
    Ok(NewJournal { device, key_storage, counter_bytes, start_receipt_id: None })
}

fn selection(period: Option<DayText>, given: &Keywords<'_>) -> Result<Selection> {
    Ok(Selection {
        days: days(period, given)?,
        from_position: given.take("from_position")?,
        until_position: given.take("until_position")?,
        from_number: given.parsed("from_number")?,
        until_number: given.parsed("until_number")?,
    })
}

/// A register in one SQLite file, which keeps the chain, the counter and the null receipts.
///
/// Get one from `create` or `open`, which take the keywords of `rksv.JournalOptions`. A receipt is
/// durable before you see it. Threads and processes may share the file, and take turns. A signer,
/// `secret` or `clock` that calls the journal which called it gets a `RuntimeError`.
#[pyclass(frozen, weakref, module = "tillseal.rksv")]
pub(crate) struct Journal {
    pub handle: Open<journal::Journal>,
}

impl Journal {
    fn book(&self, py: Python<'_>, request: Request, given: Keywords<'_>) -> Answer {
        let record = given.take::<Json>("record")?.map(|record| record.0);
        let (request, request_id) = given.last(|given| selling::order(request, given))?;
        let mut order = Order::from(request);
        (order.record, order.request_id) = (record, request_id);
        self.handle.answer(py, |it| it.book(&order))
    }
}

#[pymethods]
impl Journal {
    /// Makes a journal and signs its start receipt, which `receipt()` then gives.
    ///
    /// Without a `device` it makes a software key, which is for trials only. Without `aes_key` it
    /// makes a random one. With `key_storage="caller"`, pass your own now and at each `open`. It
    /// also takes `counter_bytes`, from 5 to 16, and the `start_receipt_id`.
    #[staticmethod]
    #[pyo3(signature = (path, register_id, device = None, **options))]
    fn create(
        py: Python<'_>,
        path: PathBuf,
        register_id: Parsed<RegisterId>,
        device: Option<GivenDevice>,
        options: Option<Keywords<'_>>,
    ) -> Result<Self> {
        let given = options.unwrap_or_default();
        let mut new = new_journal(device.map_or_else(NewDevice::software, |it| it.0), &given)?;
        new.start_receipt_id = given.parsed("start_receipt_id")?;
        let (options, language) = given.last(settings)?;
        let (handle, _) = work(py, || Ok(Handle::create(&path, register_id.0, new, options)?))?;
        Ok(Self { handle: Open::new(handle, language) })
    }

    /// Opens a journal or a backup. A backup does not sign.
    #[staticmethod]
    #[pyo3(signature = (path, **options))]
    fn open(py: Python<'_>, path: PathBuf, options: Option<Keywords<'_>>) -> Result<Self> {
        let (options, language) = options.unwrap_or_default().last(settings)?;
        let handle = work(py, || Ok(Handle::at(&path, |at| journal::Journal::open(at, options))?))?;
        Ok(Self { handle: Open::new(handle, language) })
    }

    /// Makes a journal that continues a register of other software, and reports on its export.
    ///
    /// The export must reach the last receipt, and the old software must never make another. It
    /// takes `keys` and `certificates` as `verify` does, and `key_storage` and `counter_bytes`.
    #[staticmethod]
    #[pyo3(signature = (path, export, device, *, accept_faults = false, **options))]
    fn import_(
        py: Python<'_>,
        path: PathBuf,
        export: Paths,
        device: GivenDevice,
        accept_faults: bool,
        options: Option<Keywords<'_>>,
    ) -> Result<(Self, Py<PyAny>)> {
        let given = options.unwrap_or_default();
        let (new, (options, language)) = (new_journal(device.0, &given)?, settings(&given)?);
        let keys = given.last(|given| source::keys(py, given))?;
        let (handle, audited) =
            work(py, || Ok(Handle::import(&path, &export.0, &keys, accept_faults, new, options)?))?;
        let report = verify::report(py, audited.into(), None, language)?;
        Ok((Self { handle: Open::new(handle, language) }, report))
    }

    /// Makes a journal from a backup. It begins a new series of numbers.
    ///
    /// `later` are exports, lists or photos of every receipt made since, which `keys` and
    /// `certificates` may vouch for. `no_later_receipts` states instead that there are none, or
    /// that they are lost and the chain forks.
    #[staticmethod]
    #[pyo3(signature = (backup, path, *, later = None, no_later_receipts = false, **options))]
    fn restore(
        py: Python<'_>,
        backup: PathBuf,
        path: PathBuf,
        later: Option<Paths>,
        no_later_receipts: bool,
        options: Option<Keywords<'_>>,
    ) -> Result<(Self, Py<PyAny>)> {
        let given = options.unwrap_or_default();
        let (options, language) = settings(&given)?;
        let keys = given.last(|given| source::keys(py, given))?;
        let later = match (later.filter(|files| !files.0.is_empty()), no_later_receipts) {
            (Some(files), false) => Later::Files(files.0, keys),
            (None, true) => Later::Acknowledged,
            _ => Err(misuse(
                "Selling from an old backup forks the chain: pass either the receipts made since \
                 as later, or no_later_receipts=True.",
            ))?,
        };
        let (handle, restored) =
            work(py, || Ok(Handle::restore(&backup, &path, &later, options)?))?;
        Ok((Self { handle: Open::new(handle, language) }, restored.to_python(py)?))
    }
}

journal_methods!(Journal);
selling_methods!(Journal);

calls!(Journal, |it| {
    /// A stored receipt, to print it again: the one with this number, or else the last.
    #[pyo3(signature = (receipt_id = None))]
    receipt(receipt_id: Option<Parsed<ReceiptId>>) =>
        it.receipt(receipt_id.map(|id| id.0).as_ref());
    /// The receipts that were made for a request id, if any. This books nothing.
    look_up(request_id: &str) => it.look_up(request_id);
    /// Where the register stands. This touches no device.
    status() => it.status();
    /// Notes that the owner has met these duties by hand. If one is not due, none is settled.
    #[pyo3(signature = (*names))]
    settle(names: Vec<String>) =>
        it.settle(&Vec::from_iter(names.iter().map(String::as_str))).map(drop);
    /// Settles the one yearly check, outage or end of an outage that is due. Several raise.
    acknowledge() => it.acknowledge().map(drop);
    /// The register's AES key, which its owner enters in FinanzOnline.
    aes_key() => it.aes_key();
    /// Tells a journal whose AES key lies in a file of its own where that file is now.
    set_aes_key_file(path: PathBuf) => it.set_aes_key_file(&path);
    /// Allows each of its devices that refused a secret one more try, and counts them.
    ///
    /// Call it only when a person asks for it: a few wrong PINs block a card.
    reset_refused_pins() => it.reset_refused_pins();
    /// Lets a signer of your own sign for a registered device, until the journal is closed.
    attach_signer(serial: Parsed<Serial>, signer: PythonSigner) =>
        it.attach_signer(&serial.0, Box::new(signer));
    /// Adds a device that signs when those before it fail. `replace` retires all others.
    #[pyo3(signature = (device, *, replace = false))]
    add_device(device: GivenDevice, replace: bool) => it.add_device(device.0, replace);
    /// Takes a device out of service for good.
    retire_device(serial: Parsed<Serial>) => it.retire_device(&serial.0);
    /// Writes the export and its key file, of all receipts or from one day to another.
    ///
    /// They replace only an export that they cover. From a damaged journal it writes all that is
    /// readable, and raises `journal.export_incomplete`, whose message says what is not.
    #[pyo3(signature = (folder, *, since = None, until = None, without_aes_key = false))]
    export(folder: PathBuf, since: Option<Since>, until: Option<Until>, without_aes_key: bool) => {
        let mut options = ExportOptions::default();
        (options.from, options.until) = (since.map(|time| time.0), until.map(|time| time.0));
        options.without_aes_key = without_aes_key;
        Ok(object!(rksv.Exported {
            receipts: it.export(&folder, &options)?,
            export_file: folder.join(journal::EXPORT_FILE),
            key_file: folder.join(journal::KEY_FILE),
        }))
    };
});
