//! The table of signing devices, and the signers that stand for them.

mod pins;
mod signing;
mod software_keys;
mod timed;

use std::collections::HashMap;
use std::path::Path;
use std::sync::atomic::Ordering;
use std::time::Duration;

use data_encoding::BASE64;
use rusqlite::{Connection, params};
use tillseal_core::crypto::{Certificate, PublicKey};
use tillseal_core::report::Language;
use tillseal_core::rksv::register::{Device, DeviceKind, Failure, Register, RegisterError, State};
use tillseal_core::rksv::{ContainerKey, KeyUse, Serial, Signer, SignerIdentity, SoftwareSigner};
use zeroize::Zeroizing;

pub(super) use self::software_keys::{check_take_over, note_kind};
pub(super) use self::timed::TimedSigner;
use super::setup::{NewDevice, Reach, open_spec};
use super::{Inner, Journal, JournalError, Options, Result, begin, store};

/// A row of the table.
pub(super) struct Stored {
    pub serial: String,
    pub key: ContainerKey,
    pub issuers: Vec<Certificate>,
    /// None if it only signed earlier receipts.
    pub device: Option<Device>,
    pub reach: Reach,
    pub failure: Option<String>,
    pub vouched: bool,
}

/// Those that sign first, in the order in which they are tried.
pub(super) fn load(connection: &Connection) -> Result<Vec<Stored>> {
    let mut query = connection.prepare_cached(
        "SELECT serial, key, issuers, iif(rank IS NULL, NULL, algorithm), spec, software_key, failure, vouched
         FROM devices ORDER BY rank NULLS LAST, rowid",
    )?;
    let rows = query.query_map([], |row| row.try_into())?;
    rows.map(|row| Ok(read(row?)?)).collect()
}

type Columns =
    (String, Vec<u8>, String, Option<String>, Option<String>, Option<String>, Option<String>, bool);

fn read(
    (serial, der, issuers, algorithm, spec, software_key, failure, vouched): Columns,
) -> std::result::Result<Stored, RegisterError> {
    let issuers: Vec<String> = serde_json::from_str(&issuers).unwrap_or_default();
    let issuers = issuers
        .iter()
        .map(|text| Certificate::from_der(&BASE64.decode(text.as_bytes()).unwrap_or_default()));
    let issuers: Vec<Certificate> = issuers.collect::<std::result::Result<_, _>>()?;
    let key = ContainerKey::from_der(&der)?;
    let device = match (algorithm, &key) {
        (None, _) => None,
        (Some(algorithm), ContainerKey::Certificate(certificate)) => {
            let mut identity = SignerIdentity::of_certificate(certificate.clone())?;
            (identity.provider, identity.issuers) = (Some(algorithm.parse()?), issuers.clone());
            Some(Device::open(identity)?)
        }
        (Some(_), _) => Some(Device::closed(serial.parse()?, PublicKey::from_der(&der)?)?),
    };
    let reach = match (spec, software_key) {
        (Some(spec), _) => Reach::Spec(spec),
        (_, Some(pem)) => Reach::Software(Zeroizing::new(pem)),
        _ => Reach::Caller,
    };
    Ok(Stored { serial, key, issuers, device, reach, failure, vouched })
}

fn public_key(key: &ContainerKey) -> Option<PublicKey> {
    match key {
        ContainerKey::Certificate(certificate) => certificate.public_key(),
        other => PublicKey::from_der(other.der()).ok(),
    }
}

fn issuers_json(issuers: &[Certificate]) -> String {
    issuers
        .iter()
        .map(|issuer| BASE64.encode(issuer.der()))
        .collect::<serde_json::Value>()
        .to_string()
}

/// Adds a device as the last to be tried, or changes how a known one is reached.
pub(super) fn add(connection: &Connection, device: &Device, reach: &Reach) -> Result<()> {
    let serial = device.serial();
    let known = load(connection)?.into_iter().find(|stored| stored.serial == serial.as_str());
    if known.is_some_and(|known| public_key(&known.key).as_ref() != Some(device.public_key())) {
        return Err(JournalError::SerialTaken(serial.clone()));
    }
    let (spec, software_key) = match reach {
        Reach::Spec(spec) => (Some(spec.as_str()), None),
        Reach::Software(pem) => (None, Some(pem.as_str())),
        Reach::Caller => (None, None),
    };
    connection.execute(
        "INSERT INTO devices (serial, key, issuers, rank, algorithm, spec, software_key)
         VALUES (?1, ?2, ?3, (SELECT coalesce(max(rank), 0) + 1 FROM devices), ?4, ?5, ?6)
         ON CONFLICT DO UPDATE SET key = ?2, issuers = iif(?3 = '[]', issuers, ?3), rank = coalesce(rank, excluded.rank),
             algorithm = ?4, spec = ?5, software_key = ?6, failure = NULL, vouched = 1",
        params![serial.as_str(), device.container_key().der(), issuers_json(device.issuers()), device.algorithm().to_string(), spec, software_key],
    )?;
    end_silence(connection, serial)?;
    changed(connection)
}

fn end_silence(connection: &Connection, serial: &Serial) -> Result<()> {
    let update = "UPDATE device_notes SET silence = NULL WHERE serial = ?";
    connection.execute(update, [serial.as_str()])?;
    Ok(())
}

/// Keeps the key of receipts that were made elsewhere, for the export.
pub(super) fn add_past(connection: &Connection, key: &KeyUse) -> Result<()> {
    let values = params![key.serial, key.key.der(), issuers_json(&key.issuers), key.vouched];
    connection.execute(
        "INSERT OR IGNORE INTO devices (serial, key, issuers, vouched) VALUES (?, ?, ?, ?)",
        values,
    )?;
    Ok(())
}

/// The key of each serial.
pub(super) fn public_keys(connection: &Connection) -> Result<HashMap<String, PublicKey>> {
    Ok(load(connection)?
        .into_iter()
        .filter(|stored| stored.vouched)
        .filter_map(|stored| Some((stored.serial, public_key(&stored.key)?)))
        .collect())
}

/// Tells the state of the devices that sign, and of what kind each is.
pub(super) fn introduce(connection: &Connection, state: &mut State, now: i64) -> Result<()> {
    let mut devices = Vec::new();
    for stored in load(connection)? {
        let Some(device) = stored.device.clone() else { continue };
        let kind = match &stored.reach {
            _ if software_keys::is_software_key(connection, &stored)? => Some(DeviceKind::Software),
            Reach::Spec(spec) => crate::signer::kind_of(spec),
            _ => None,
        };
        let kind = kind.unwrap_or(device.usual_kind());
        devices.push((device, kind));
    }
    state.note_devices(&devices, now);
    Ok(())
}

fn changed(connection: &Connection) -> Result<()> {
    connection.execute("UPDATE register SET devices_version = devices_version + 1", [])?;
    Ok(())
}

/// Remembers why each device failed, so that `status` can tell without touching it.
pub(super) fn note_outcome(
    connection: &Connection,
    signed: Option<&Serial>,
    failures: &[Failure],
) -> Result<()> {
    let mut update = connection.prepare_cached(
        "UPDATE devices SET failure = ?2 WHERE serial = ?1 AND failure IS NOT ?2",
    )?;
    for Failure { device, error, .. } in failures {
        let [english, german] =
            [Language::English, Language::German].map(|language| error.message(language));
        update.execute([
            device.as_str(),
            &serde_json::json!([error.code(), error.is_fault(), english, german]).to_string(),
        ])?;
    }
    if let Some(serial) = signed {
        update.execute(params![serial.as_str(), None::<&str>])?;
    }
    Ok(())
}

/// How long a device may take.
fn timeout(options: &Options) -> Duration {
    // Deadlines are sums, which a caller's `Duration::MAX` would overflow.
    options.timeout.unwrap_or(crate::signer::TIMEOUT).min(Duration::from_secs(86_400))
}

/// The signer of a device that the journal at `path` is about to register.
pub(super) fn newcomer(signer: Box<dyn Signer>, path: &Path, options: &Options) -> TimedSigner {
    TimedSigner::new(signer, timeout(options), pins::name_of_journal(path))
}

/// The devices that sign, with their signers, which stay open between bookings.
#[derive(Default)]
pub(super) struct Devices {
    version: Option<i64>,
    list: Vec<Device>,
    opened: HashMap<Serial, Opened>,
    /// The caller's own, which come before any that the journal would open.
    attached: HashMap<Serial, TimedSigner>,
}

enum Opened {
    Device(TimedSigner),
    /// The journal's own key, which cannot hang.
    Key(Box<SoftwareSigner>),
    Unusable(String),
}

impl Opened {
    fn new(device: &Device, reach: Reach, path: &Path, options: &Options) -> Self {
        match reach {
            Reach::Spec(spec) => match open_spec(&spec, Some(device), path, options) {
                Ok(signer) => {
                    Self::Device(TimedSigner::new(signer, timeout(options), pins::name_of(device)))
                }
                Err(error) => Self::Unusable(error.to_string()),
            },
            Reach::Software(pem) => match SoftwareSigner::from_file(pem.as_bytes()) {
                Ok(signer) => Self::Key(signer.into()),
                Err(error) => Self::Unusable(error.to_string()),
            },
            Reach::Caller => {
                Self::Unusable("the program that made the journal must attach this signer".into())
            }
        }
    }
}

impl Devices {
    pub(super) fn refresh(
        &mut self,
        connection: &Connection,
        version: i64,
        path: &Path,
        options: &Options,
    ) -> Result<()> {
        if self.version == Some(version) {
            return Ok(());
        }
        let stored = load(connection)?;
        let stand_ins = software_keys::stand_ins(&stored);
        (self.list, self.opened) = Default::default();
        for (device, reach) in
            stored.into_iter().filter_map(|stored| Some((stored.device?, stored.reach)))
        {
            let opened = match stand_ins.contains(device.serial()) {
                true => Opened::Unusable(software_keys::STAND_IN.into()),
                false => Opened::new(&device, reach, path, options),
            };
            self.opened.insert(device.serial().clone(), opened);
            self.list.push(device);
        }
        self.version = Some(version);
        Ok(())
    }

    pub(super) fn list(&self) -> Vec<Device> {
        self.list.clone()
    }

    /// Those whose signers have turned out to be cards that must be replaced.
    pub(super) fn old_cards(&self) -> impl Iterator<Item = &Serial> {
        self.list.iter().map(Device::serial).filter(|serial| {
            match (self.attached.get(*serial), self.opened.get(*serial)) {
                (Some(signer), _) | (_, Some(Opened::Device(signer))) => signer.must_be_replaced(),
                _ => false,
            }
        })
    }
}

impl Journal {
    /// Lets a signer of your own sign for a device, until this `Journal` is dropped. It gets a thread
    /// of its own unless it [needs the calling one](Signer::needs_calling_thread), and a sale waits for
    /// it no longer than [`Options::timeout`].
    pub fn attach_signer(&self, serial: &Serial, signer: Box<dyn Signer>) -> Result<()> {
        let device = self.attachable_device(Some(serial))?;
        let device = device.ok_or_else(|| JournalError::NoDevice(serial.clone()))?;
        self.attach(&device, newcomer(signer, &self.path, &self.options));
        Ok(())
    }

    pub(super) fn attach(&self, device: &Device, mut signer: TimedSigner) {
        signer.set_user(pins::name_of(device));
        self.has_calling_thread_signer.fetch_or(signer.needs_calling_thread(), Ordering::Relaxed);
        let attached = &mut self.lock().devices.attached;
        if attached.contains_key(device.serial()) {
            signer.give_fresh_start();
        }
        attached.insert(device.serial().clone(), signer);
    }

    /// Runs a booking. If a signer needs this thread, the booking moves to another, so that it can go
    /// on and free the journal while that signer hangs.
    pub(super) fn serving_signers<T: Send>(&self, booking: impl Fn() -> T + Sync) -> T {
        match self.has_calling_thread_signer.load(Ordering::Relaxed) {
            true => timed::with_helper(booking),
            false => booking(),
        }
    }

    /// The device with this serial. Without one it is the first that was registered with a signer of
    /// the caller's, if there is any.
    #[doc(hidden)]
    pub fn attachable_device(&self, serial: Option<&Serial>) -> Result<Option<Device>> {
        let found = load(&self.lock().connection)?.into_iter().find_map(|stored| {
            let is_own = matches!(stored.reach, Reach::Caller);
            stored.device.filter(|device| serial.map_or(is_own, |serial| device.serial() == serial))
        });
        match (found, serial) {
            (None, Some(serial)) => Err(JournalError::NoDevice(serial.clone())),
            (found, _) => Ok(found),
        }
    }

    /// Adds a device that signs when those before it fail, or changes how a known one is reached. With
    /// `replace`, it retires all others in the same step: that is a change of certificate.
    ///
    /// A software key is refused where a card, token or service signs, since it would hide every outage.
    /// Only a closed system may `replace` such a device with one.
    pub fn add_device(&self, new: NewDevice, replace: bool) -> Result<Device> {
        let (device, reach, signer) = new.identify(&self.path, &self.options)?;
        self.change_devices(|connection, state| {
            if load(connection)?.iter().all(|known| known.serial != device.serial().as_str()) {
                // An expired certificate may be registered already, for another register.
                device.check_registrable(i64::MIN)?;
            }
            if signer.must_be_replaced() {
                state.note_old_card(device.serial());
            }
            if signer.is_software_key() {
                software_keys::check_addition(connection, &device, replace)?;
            }
            add(connection, &device, &reach)?;
            note_kind(connection, &device, &signer)?;
            let others = load(connection)?
                .into_iter()
                .filter_map(|stored| stored.device)
                .map(|other| other.serial().clone());
            Ok(others.filter(|serial| replace && serial != device.serial()).collect())
        })?;
        if let Reach::Caller = reach {
            self.attach(&device, signer);
        }
        Ok(device)
    }

    /// Takes a device out of service for good (RKSV Anlage Z 7). Its certificate stays, for the export.
    pub fn retire_device(&self, serial: &Serial) -> Result<()> {
        self.change_devices(|connection, _| {
            let is_it = |device: &Device| device.serial() == serial;
            let known =
                load(connection)?.iter().any(|stored| stored.device.as_ref().is_some_and(is_it));
            if known {
                Ok(vec![serial.clone()])
            } else {
                Err(JournalError::NoDevice(serial.clone()))
            }
        })
    }

    /// `change` gives the devices to retire. Nothing is stored unless the register can work afterwards.
    fn change_devices(
        &self,
        change: impl FnOnce(&Connection, &mut State) -> Result<Vec<Serial>>,
    ) -> Result<()> {
        let Inner { connection, aes_key, .. } = &mut *self.lock();
        let (transaction, mut head) = begin(connection)?;
        let now = self.options.now();
        super::reporting::complete(&transaction, &mut head.state, now)?;
        let retired = change(&transaction, &mut head.state)?;
        introduce(&transaction, &mut head.state, now)?;
        for serial in retired {
            head.state.retire_at(&serial, now);
            let retire = "UPDATE devices SET rank = NULL, spec = NULL, software_key = NULL, failure = NULL WHERE serial = ?";
            transaction.execute(retire, [serial.as_str()])?;
        }
        store::save_state(&transaction, &head.state)?;
        changed(&transaction)?;
        let key = head.aes_key(&transaction, &self.options, aes_key)?;
        let left: Vec<_> = load(&transaction)?.into_iter().filter_map(|it| it.device).collect();
        // A closed register may retire its last device.
        if !(left.is_empty() && head.state.is_closed()) {
            Register::new(head.state, key, left)?;
        }
        transaction.commit()
    }
}
