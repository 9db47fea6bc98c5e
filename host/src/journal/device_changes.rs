//! Adding and retiring a register's signing devices.

use rusqlite::Connection;
use tillseal_core::rksv::register::{Device, Register, State};
use tillseal_core::rksv::{Serial, Signer};

use super::devices::{
    self, NewDevice, Reach, add, changed, check_addition, introduce, load, note_kind,
};
use super::register_row;
use super::{Inner, Journal, JournalError, Result, begin, reporting};

impl Journal {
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
                check_addition(connection, &device, replace)?;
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
        let (transaction, mut head) = begin(connection, &self.options)?;
        let now = self.options.now();
        reporting::complete(&transaction, &mut head.state, now)?;
        let retired = change(&transaction, &mut head.state)?;
        introduce(&transaction, &mut head.state, now)?;
        for serial in retired {
            head.state.retire_at(&serial, now);
            devices::retire(&transaction, &serial)?;
        }
        register_row::save_state(&transaction, &head.state)?;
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
