//! The signers that stand for a register's devices.

use std::collections::HashMap;
use std::path::Path;
use std::sync::atomic::Ordering;

use rusqlite::Connection;
use tillseal_core::rksv::register::Device;
use tillseal_core::rksv::{Serial, Signer, SoftwareSigner};

use super::new_device::{newcomer, open_spec};
use super::table::{Reach, load};
use super::timed::{self, TimedSigner};
use super::{pins, software_keys};
use crate::journal::{Journal, JournalError, Options, Result};

/// The devices that sign, with their signers, which stay open between bookings.
#[derive(Default)]
pub(in crate::journal) struct Devices {
    version: Option<i64>,
    pub(super) list: Vec<Device>,
    pub(super) opened: HashMap<Serial, Opened>,
    /// The caller's own, which come before any that the journal would open.
    pub(super) attached: HashMap<Serial, TimedSigner>,
}

pub(super) enum Opened {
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
                    Self::Device(TimedSigner::new(signer, options.timeout(), pins::name_of(device)))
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
    pub(in crate::journal) fn refresh(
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

    pub(in crate::journal) fn list(&self) -> Vec<Device> {
        self.list.clone()
    }

    /// Those whose signers have turned out to be cards that must be replaced.
    pub(in crate::journal) fn old_cards(&self) -> impl Iterator<Item = &Serial> {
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
    /// it no longer than [`Options::timeout`](field@Options::timeout).
    pub fn attach_signer(&self, serial: &Serial, signer: Box<dyn Signer>) -> Result<()> {
        let device = self.attachable_device(Some(serial))?;
        let device = device.ok_or_else(|| JournalError::NoDevice(serial.clone()))?;
        self.attach(&device, newcomer(signer, &self.path, &self.options));
        Ok(())
    }

    pub(in crate::journal) fn attach(&self, device: &Device, mut signer: TimedSigner) {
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
    pub(in crate::journal) fn serving_signers<T: Send>(&self, booking: impl Fn() -> T + Sync) -> T {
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
}
