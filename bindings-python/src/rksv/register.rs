//! A register on the till's own database.

use tillseal_bridge::Result as Checked;
use tillseal_bridge::register::{self as bridge, Exporter, Numbers, Store, StoredReceipt, Till};
use tillseal_core::rksv::register::{DeviceKind, Request, State};
use tillseal_core::rksv::{ReceiptId, RegisterId, Serial, Signer};

use super::aes_key::AesKey;
use super::receipt::{GivenAmounts, Receipt};
use super::signer::{PythonSigner, read_identity};
use super::{results, selling};
use crate::prelude::*;
use crate::verify::Audited;

records! {
    StoredReceipt => rksv.StoredReceipt { position, receipt_id, jws, purposes, request_id };
}

/// Any object with the methods of `rksv.Store`.
struct PythonStore(Py<PyAny>);

impl PythonStore {
    fn ask<T>(&self, call: impl FnOnce(&Object<'_>) -> PyResult<T>) -> bridge::Answer<T> {
        ask_device(|py| call(self.0.bind(py))).map_err(|thrown| match thrown {
            Thrown::Coded { reason, .. } | Thrown::Io(reason) | Thrown::Bug(reason) => reason,
        })
    }
}

impl Numbers for &PythonStore {
    async fn is_used(&mut self, receipt_id: &str) -> bridge::Answer<bool> {
        self.ask(|store| store.call_method1("is_used", (receipt_id,))?.extract())
    }
}

impl Store for &PythonStore {
    async fn state(&mut self) -> bridge::Answer<Option<String>> {
        self.ask(|store| store.call_method0("state")?.extract())
    }

    async fn find(&mut self, request_id: &str) -> bridge::Answer<Vec<StoredReceipt>> {
        let row = |row: PyResult<Object<'_>>| {
            let (position, receipt_id, jws, purposes, request_id) = row?.extract()?;
            Ok(StoredReceipt { position, receipt_id, jws, purposes, request_id })
        };
        self.ask(|store| store.call_method1("find", (request_id,))?.try_iter()?.map(row).collect())
    }

    async fn commit(
        &mut self,
        previous: Option<&str>,
        next: &str,
        receipts: &[StoredReceipt],
    ) -> bridge::Answer<bool> {
        self.ask(|store| {
            store
                .call_method1("commit", (previous, next, receipts.to_python(store.py())?))?
                .extract()
        })
    }
}

struct Stored {
    till: Till,
    /// It has the retired devices too.
    whole: bridge::Register,
    store: PythonStore,
    clock: selling::Clock,
    language: Language,
}

impl Stored {
    fn answer<T: ToPython + Send>(
        &self,
        py: Python<'_>,
        call: impl FnOnce(&Self) -> Checked<T> + Send,
    ) -> Answer {
        work(py, || Ok(call(self)?))?.worded(py, self.language)
    }

    /// Threads take turns, so that none reads what another has not committed yet.
    fn with_store<T>(&self, call: impl AsyncFnOnce(&mut &PythonStore) -> Checked<T>) -> Checked<T> {
        self.till.run(async |_, _| call(&mut &self.store).await)
    }

    fn change(&self, change: impl Fn(&mut State, i64) -> Checked<()>) -> Checked<()> {
        self.with_store(async |store| {
            bridge::change_state(store, |state, _| change(state, (self.clock)())).await
        })
    }
}

/// A register whose state and receipts lie in the till's own database, which is an `rksv.Store`.
///
/// `devices` are `RegisterDevice`s, in the order in which they are tried. Making the register touches
/// neither them nor the store. `clock` and `language` are those of `rksv.JournalOptions`.
#[pyclass(frozen, module = "tillseal.rksv")]
pub(crate) struct Register {
    handle: Stored,
}

impl Register {
    fn book(&self, py: Python<'_>, mut request: Request, given: Keywords<'_>) -> Answer {
        request.new_device = given.flag("new_device")?;
        let (request, id) = given.last(|given| selling::order(request, given))?;
        self.handle.answer(py, |Stored { till, store, clock, .. }| {
            till.run(async |register, signers| {
                register.book_stored(&mut &*store, &request, id.as_deref(), &**clock, signers).await
            })
        })
    }
}

#[pymethods]
impl Register {
    #[new]
    #[pyo3(signature = (store, aes_key, devices, *, clock = None, language = "en"))]
    fn new(
        store: &Object<'_>,
        aes_key: AesKey,
        devices: Vec<Object<'_>>,
        clock: Option<Py<PyAny>>,
        language: &str,
    ) -> Result<Self> {
        let store = with_methods(store, "store", &["state", "find", "is_used", "commit"])?;
        let mut whole = bridge::Register { key: aes_key.0.clone(), devices: Vec::new() };
        let mut signing = Vec::new();
        for given in &devices {
            let key_id = get::<Option<Parsed<_>>>(given, "key_id")?.map(|id| id.0);
            let mut device = bridge::device(read_identity(get(given, "identity")?)?, key_id)?;
            if let Some(kind) = get::<Option<String>>(given, "kind")? {
                device.1 = DeviceKind::named("kind", &kind)?;
            }
            if let Some(signer) = get::<Option<PythonSigner>>(given, "signer")? {
                signing.push((device.clone(), Box::new(signer) as Box<dyn Signer>));
            }
            whole.devices.push(device);
        }
        let handle = Stored {
            till: Till::new(aes_key.0, signing),
            whole,
            store: PythonStore(store),
            clock: clock.map_or(Arc::new(tillseal_host::unix_now), selling::clock),
            language: Language::named("language", language)?,
        };
        Ok(Self { handle })
    }

    /// Writes the export into a text file, and counts its receipts.
    ///
    /// `receipts` gives the `jws` of your rows in the order of their positions, however many they are.
    fn export(&self, receipts: &Object<'_>, file: &Object<'_>) -> Result<u64> {
        let mut exporter = Exporter::new(self.handle.whole.devices.iter().map(|it| it.0.clone()));
        let mut count = 0;
        for jws in receipts.try_iter()? {
            file.call_method1("write", (exporter.add(jws?.extract()?),))?;
            count += 1;
        }
        Ok(file.call_method1("write", (exporter.finish(),)).map(|_| count)?)
    }
}

selling_methods!(Register);

calls!(Register, |it| {
    /// Signs the start receipt, and stores it with the first state. A store holds one register.
    #[pyo3(signature = (register_id, *, counter_bytes = 8, receipt_id = None))]
    start(
        register_id: Parsed<RegisterId>, counter_bytes: usize,
        receipt_id: Option<Parsed<ReceiptId>>,
    ) => {
        let state = bridge::new_state(register_id.0, &it.whole.key, Some(counter_bytes))?;
        let mut request = Request::start();
        request.receipt_id = receipt_id.map(|id| id.0);
        it.till.run(async |register, signers| {
            register.start_stored(&mut &it.store, state, &request, (it.clock)(), signers).await
        })
    };
    /// Continues a register of other software, in place of `start`.
    ///
    /// `report` is what `verify(..., needs_state=True)` has just given for its export, which must reach
    /// the last receipt. Put those receipts into your table first, so that no number repeats.
    #[pyo3(signature = (report, *, counter_bytes = 8, accept_faults = false))]
    take_over(report: &Object<'_>, counter_bytes: usize, accept_faults: bool) {
        let report = get::<Py<Audited>>(report, "_audited")
            .map_err(|_| misuse("The report must come straight from verify."))?;
    } => it.with_store(async |store| {
        let (audited, key, now) = (&report.get().audited, &it.whole.key, (it.clock)());
        let state = bridge::take_over(audited, key, Some(counter_bytes), accept_faults, now)?;
        bridge::store_first(store, &state).await
    });
    /// The receipts that were made for a request id, if any. This books nothing.
    look_up(request_id: &str) =>
        it.with_store(async |store| bridge::look_up(store, request_id, (it.clock)()).await);
    /// Where the register stands. Only a journal notes `failures` and `warnings`.
    status() => it.with_store(async |store| {
        let state = bridge::load_state(store).await?;
        let devices = it.till.register.devices.iter().map(|it| it.0.clone()).collect();
        Ok(results::status(&state, state.due((it.clock)()), devices, &[], false))
    });
    /// Notes that the owner has met these duties by hand. If one is not due, none is settled.
    #[pyo3(signature = (*names))]
    settle(names: Vec<String>) => it.change(|state, now| {
        Ok(names.iter().try_for_each(|name| state.settle(name, now).map(drop))?)
    });
    /// Takes a device out of service for good. From then on, list it without its signer.
    retire_device(serial: Parsed<Serial>) => it.change(|state, now| {
        if !it.whole.devices.iter().any(|(device, _)| *device.serial() == serial.0) {
            return Err(tillseal_bridge::error::out_of_range("serial", &serial.0));
        }
        state.retire_at(&serial.0, now);
        Ok(())
    });
    /// Stores the receipts that were made after a backup of the database, and begins a new series of
    /// numbers. They must be all, in order.
    replay(receipts: Vec<Receipt>) => {
        let receipts = Vec::from_iter(receipts.into_iter().map(|receipt| receipt.0));
        it.with_store(async |store| it.whole.replay_stored(store, &receipts, (it.clock)()).await)
    };
    /// The key file that goes with an export. It holds the AES key.
    key_container() => Ok(it.whole.key_container());
});
