//! The register on the till's own database.

use tillseal_bridge::callback::pin_folder;
use tillseal_bridge::register::{self as stored, Exporter, Till};
use tillseal_core::rksv::register::{Device, Request, State};
use tillseal_host::signer::{self, PinFolder, SignerOptions};

use super::booking::{Booked, Order};
use super::counter::AesKey;
use super::device::{OwnDevices, SignerSource};
use super::files::KeyContainer;
use super::receipt::{Amounts, Receipt};
use super::signer::SignerIdentity;
use super::status::{DeviceStatus, RegisterStatus};
use super::store::{AppStore, RegisterStore};
use crate::audit::Audited;
use crate::prelude::*;

arguments! {
    /// A signing device of a `Register`. It need not be reachable.
    RegisterDevice {
        /// Who it is. Ask `identifySigner` once, and keep the certificate or the key in your database.
        identity: SignerIdentity,
        /// What signs. Null for a retired device, which an export still needs.
        source: Option<SignerSource>,
        /// Its key id, such as `U:ATU12345678-K1`. That makes the register a closed system.
        key_id: Option<String> = None,
    }

    /// What a `Register` needs besides its store, its key and its devices.
    RegisterOptions {
        /// Where refused PINs are marked. The default is the user's folder for state. A phone has none, so
        /// there a card or a service needs this.
        pin_folder: Option<LocalFile> = None,
        /// Gives the PIN, password or token of a device that has a SPEC.
        secret: Option<Arc<dyn SecretSource>> = None,
        /// Gives the password of the user in a `sicct:` SPEC.
        terminal_password: Option<Arc<dyn SecretSource>> = None,
        /// How long to wait for a device that has a SPEC. The default is 10 seconds.
        timeout: Option<Duration> = None,
        /// Gives the present, in place of the system's clock.
        clock: Option<Arc<dyn TillClock>> = None,
    }
}

impl RegisterOptions {
    fn open(&self, source: SignerSource, device: Option<&Device>) -> Result<Box<dyn rksv::Signer>> {
        let mut core =
            SignerOptions::new(pin_folder(self.pin_folder.as_ref().map(|it| it.0.clone())));
        core.timeout = self.timeout.unwrap_or(core.timeout);
        let (serial, key) = device.map(|it| (it.serial(), it.public_key())).unzip();
        let SignerSource::Spec { spec } = source else {
            let pins = PinFolder::new(&core.pin_folder, core.timeout);
            return OwnDevices { pins, needs_calling_thread: true }.open(source, serial, key);
        };
        [core.secret, core.terminal_password] = [&self.secret, &self.terminal_password]
            .map(|source| Some(asker(source.clone()?, carry(serial))));
        core.expected_key = key.cloned();
        Ok(signer::open(&spec, core)?)
    }
}

/// Asks a device who it is, for a `RegisterDevice`. A card needs no PIN for this.
#[uniffi::export(default(options))]
pub fn identify_signer(source: SignerSource, options: RegisterOptions) -> Result<SignerIdentity> {
    Ok(carry(options.open(source, None)?.identity()?))
}

/// An RKSV register whose state and receipts lie in your own database. A receipt is committed before
/// you see it.
///
/// Share it between threads, or make several on one database; bookings take turns. Each call waits for
/// the store or for a device, on your thread, so keep it off the main thread.
#[derive(uniffi::Object)]
pub struct Register {
    till: Till,
    /// The same with its retired devices.
    whole: stored::Register,
    store: AppStore,
    clock: Option<Arc<dyn TillClock>>,
}

impl Register {
    fn order(&self, request: &Request, id: Option<&str>) -> Result<Booked> {
        let (store, clock) = (&mut self.store.clone(), || now(&self.clock));
        self.till
            .run(async |it, signers| it.book_stored(store, request, id, clock, signers).await)
            .map(carry)
    }

    fn in_turn<T>(&self, call: impl AsyncFnOnce(&mut AppStore, i64) -> Result<T>) -> Result<T> {
        self.till.run(async |_, _| call(&mut self.store.clone(), now(&self.clock)).await)
    }

    fn change(&self, change: impl Fn(&mut State, i64) -> Result<()>) -> Result<()> {
        self.in_turn(async |store, now| stored::change_state(store, |it, _| change(it, now)).await)
    }
}

#[uniffi::export]
impl Register {
    /// Touches neither the store nor a device. The devices are tried in their order.
    #[uniffi::constructor(default(options))]
    pub fn new(
        store: Arc<dyn RegisterStore>,
        aes_key: &AesKey,
        devices: Vec<RegisterDevice>,
        options: RegisterOptions,
    ) -> Result<Self> {
        let mut whole = stored::Register { key: aes_key.0.clone(), devices: Vec::new() };
        let mut signing = Vec::new();
        for RegisterDevice { identity, source, key_id } in devices {
            let device = stored::device(identity.core()?, parse_optional(key_id)?)?;
            if let Some(source) = source {
                signing.push((device.clone(), options.open(source, Some(&device.0))?));
            }
            whole.devices.push(device);
        }
        let till = Till::new(whole.key.clone(), signing);
        Ok(Self { till, whole, store: AppStore(store), clock: options.clock })
    }

    /// Makes the start receipt of a new register. If that cannot be signed, nothing is stored. The
    /// counter has 5 to 16 bytes, and `receiptId` is the till's own number for the receipt.
    #[uniffi::method(default(counter_bytes = 8, receipt_id = None))]
    pub fn start(
        &self,
        register_id: &str,
        counter_bytes: i32,
        receipt_id: Option<String>,
    ) -> Result<Booked> {
        let length = Some(narrow("counterBytes", counter_bytes)?);
        let state = stored::new_state(register_id.parse()?, &self.whole.key, length)?;
        let (store, now, mut request) =
            (&mut self.store.clone(), now(&self.clock), Request::start());
        request.receipt_id = parse_optional(receipt_id)?;
        self.till
            .run(async |it, signers| it.start_stored(store, state, &request, now, signers).await)
            .map(carry)
    }

    /// In place of `start`: continues a running register from the end of its audited export. Unless
    /// `acceptFaults`, that must be valid. The old software must never make another receipt.
    #[uniffi::method(default(accept_faults = false, counter_bytes = 8))]
    pub fn take_over(
        &self,
        audited: &Audited,
        accept_faults: bool,
        counter_bytes: i32,
    ) -> Result<()> {
        let (key, length) = (&self.whole.key, Some(narrow("counterBytes", counter_bytes)?));
        self.in_turn(async |store, now| {
            let state = stored::take_over(&audited.audited, key, length, accept_faults, now)?;
            stored::store_first(store, &state).await
        })
    }

    /// Makes the receipt for a sale. While no device signs it still succeeds, as an outage receipt.
    /// A repeated `requestId` gives the receipt already made.
    #[uniffi::method(default(request_id = None))]
    pub fn sale(&self, amounts: Amounts, request_id: Option<String>) -> Result<Booked> {
        self.order(&Request::sale(amounts.into()), request_id.as_deref())
    }

    /// Makes a receipt of any kind.
    pub fn book(&self, order: Order) -> Result<Booked> {
        let order = order.core()?;
        if order.record.is_some() {
            return Err(misuse("A `Register` stores no `record`, so keep it in your own tables."));
        }
        self.order(&order.request, order.request_id.as_deref())
    }

    /// The receipts that were made for a request id, or null if there are none. It books nothing.
    pub fn look_up(&self, request_id: &str) -> Result<Option<Booked>> {
        self.in_turn(async |store, now| stored::look_up(store, request_id, now).await).map(carry)
    }

    /// Where the register stands now. It touches no device.
    pub fn status(&self) -> Result<RegisterStatus> {
        let devices = self.till.register.devices.iter().map(|(device, _)| carry(device));
        let devices: Vec<DeviceStatus> = devices.collect();
        self.in_turn(async |store, now| Ok(carry((stored::load_state(store).await?, devices, now))))
    }

    /// Notes that the owner has met the duty with this name by hand.
    pub fn settle(&self, name: &str) -> Result<()> {
        self.change(|state, now| Ok(state.settle(name, now).map(drop)?))
    }

    /// Takes a device out of service for good. From then on, pass it without a `source`.
    pub fn retire_device(&self, serial: &str) -> Result<()> {
        let mut devices = self.whole.devices.iter().map(|(device, _)| device.serial());
        let known =
            devices.find(|it| it.as_str() == serial).ok_or(out_of_range("serial", serial))?;
        self.change(|state, now| {
            state.retire_at(known, now);
            Ok(())
        })
    }

    /// After the database was restored from a backup: stores the receipts that were made after that,
    /// in their order. If one is not the next in the chain, none is stored. Numbers go on in a new
    /// series, so call it even without any receipts.
    pub fn replay(&self, receipts: Vec<Receipt>) -> Result<()> {
        let receipts = receipts.iter().map(Receipt::core).collect::<Result<Vec<_>>>()?;
        self.in_turn(async |store, now| self.whole.replay_stored(store, &receipts, now).await)
    }

    /// Begins an export, `dep-export.json`.
    pub fn export_writer(&self) -> ExportWriter {
        let devices = self.whole.devices.iter().map(|(device, _)| device.clone());
        ExportWriter(Locked::new(Some(Exporter::new(devices))))
    }

    /// The keys that go with an export, `cryptographicMaterialContainer.json`.
    pub fn key_container(&self) -> KeyContainer {
        carry(self.whole.key_container())
    }
}

/// Writes an export piece by piece. Append each text that it gives to a file, in UTF-8.
#[derive(uniffi::Object)]
pub struct ExportWriter(Locked<Option<Exporter>>);

#[uniffi::export]
impl ExportWriter {
    /// The text for the next stored receipt, in the order of their positions.
    pub fn add(&self, jws: &str) -> Result<String> {
        self.0.with(|open| open.as_mut().map(|it| it.add(jws)).ok_or_else(ended))
    }

    /// The end of the file.
    pub fn finish(&self) -> Result<String> {
        self.0.with(|open| open.take().map(Exporter::finish).ok_or_else(ended))
    }
}
