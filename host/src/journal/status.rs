//! Where a register stands, read without touching its devices.

use tillseal_core::report::Language;
use tillseal_core::rksv::register::{Device, Duty, State};

use super::setup::Reach;
use super::store::{self, Head};
use super::{Journal, Result, Standing, begin, devices};

/// Where a register stands.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Status {
    /// Its id, counter, last time and any outage.
    pub state: State,
    /// It is a backup, and makes no receipts.
    pub is_backup: bool,
    /// Whether it can sign here.
    pub standing: Standing,
    /// The devices that sign, in the order in which they are tried.
    pub devices: Vec<DeviceStatus>,
    /// What is due.
    pub due: Vec<Duty>,
}

/// A device that signs.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct DeviceStatus {
    /// Its serial, provider and key.
    pub device: Device,
    /// How it is reached. None for a key in the journal, and for a signer of the caller's.
    pub spec: Option<String>,
    /// The journal holds its key.
    pub is_software_key: bool,
    /// The code, whether it is a fault, and the English and the German wording.
    failure: Option<(String, bool, String, String)>,
}

impl DeviceStatus {
    /// The code of the `SignerError` with which it failed, if it failed when it was last asked to sign.
    pub fn failure_code(&self) -> Option<&str> {
        self.failure.as_ref().map(|(code, ..)| code.as_str())
    }

    /// The wording of that error.
    pub fn failure_message(&self, language: Language) -> Option<&str> {
        self.failure.as_ref().map(|(_, _, english, german)| language.pick(english, german).as_str())
    }

    /// Whether that error lasts until someone acts.
    pub fn has_fault(&self) -> bool {
        self.failure.as_ref().is_some_and(|(_, is_fault, ..)| *is_fault)
    }
}

impl Journal {
    /// Where the register stands now.
    pub fn status(&self) -> Result<Status> {
        let store = &self.lock().connection;
        let snapshot = store.unchecked_transaction()?;
        let Head { state, is_backup, .. } = Head::load(&snapshot)?;
        let devices = devices::load(&snapshot)?.into_iter().filter_map(|stored| {
            Some(DeviceStatus {
                device: stored.device?,
                is_software_key: matches!(stored.reach, Reach::Software(_)),
                spec: if let Reach::Spec(spec) = stored.reach { Some(spec) } else { None },
                failure: stored.failure.and_then(|json| serde_json::from_str(&json).ok()),
            })
        });
        Ok(Status {
            due: state.due(self.options.now()),
            state,
            is_backup,
            standing: self.standing_of(store)?,
            devices: devices.collect(),
        })
    }

    /// The owner has checked the yearly receipts and reported the outages that were due.
    pub fn acknowledge(&self) -> Result<()> {
        let connection = &mut self.lock().connection;
        let (transaction, mut head) = begin(connection)?;
        head.state.acknowledge(self.options.now());
        store::save_state(&transaction, &head.state)?;
        transaction.commit()
    }
}
