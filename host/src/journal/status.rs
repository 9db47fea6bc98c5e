//! Where a register stands, read without touching its devices.

use rusqlite::Connection;
use tillseal_core::report::Language;
use tillseal_core::rksv::register::{Device, Duty, State};

use super::devices::Reach;
use super::register_row::{self, RegisterRow};

use super::{Journal, Result, Standing, begin, devices, reporting};
use crate::error::say;

/// So long before a certificate expires, its device has a warning.
const EXPIRY_NOTICE_SECONDS: i64 = 90 * 86_400;

/// Where a register stands.
#[derive(Clone, Debug)]
#[cfg_attr(not(feature = "exhaustive"), non_exhaustive)]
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
    /// The present, in seconds since 1970, for [`Duty::is_late`].
    pub now: i64,
}

/// A device that signs.
#[derive(Clone, Debug)]
#[cfg_attr(not(feature = "exhaustive"), non_exhaustive)]
pub struct DeviceStatus {
    /// Its serial, provider and key.
    pub device: Device,
    /// How it is reached. None for a key in the journal, and for a signer of the caller's.
    pub spec: Option<String>,
    /// The journal holds its key.
    pub is_software_key: bool,
    /// It is a card of a generation that must be replaced by May 2027.
    pub must_be_replaced: bool,
    /// Its certificate has expired, or will within 90 days.
    pub is_expiring: bool,
    /// The code, whether it is a fault, and the English and the German wording.
    failure: Option<(String, bool, String, String)>,
}

impl DeviceStatus {
    /// Why the owner should get a new device, though this one may still sign.
    pub fn warning(&self, language: Language) -> Option<String> {
        let end = self.device.valid_until().filter(|_| self.is_expiring).map(|end| end.to_string());
        let expiry = end.as_ref().and_then(|end| end.get(..10)).map(|day| {
            say!(
                language,
                "The last day of its certificate is {day}. It may sign on after that, but cannot be newly registered.",
                "Der letzte Gültigkeitstag ihres Zertifikats ist {day}. Danach darf sie weiter signieren, lässt sich aber nicht neu registrieren."
            )
        });
        let card = self.must_be_replaced.then(|| {
            say!(
                language,
                "Cards of this generation lose their certification, and must be replaced by May 2027. Order a new one from its provider.",
                "Karten dieser Generation verlieren ihre Bescheinigung und müssen bis Mai 2027 ersetzt werden. Bestellen Sie beim Anbieter eine neue."
            )
        });
        card.into_iter().chain(expiry).reduce(|first, second| first + " " + &second)
    }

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
        let (RegisterRow { mut state, is_backup, .. }, now) =
            (RegisterRow::load(&snapshot)?, self.options.now());
        reporting::complete(&snapshot, &mut state, now)?;
        let devices = devices::load(&snapshot)?.into_iter().filter_map(|stored| {
            let device = stored.device?;
            let end = device.valid_until().map(|end| end.unix_seconds());
            Some(DeviceStatus {
                must_be_replaced: state.is_old_card(device.serial()),
                is_expiring: end.is_some_and(|end| end - EXPIRY_NOTICE_SECONDS < now),
                device,
                is_software_key: matches!(stored.reach, Reach::Software(_)),
                spec: if let Reach::Spec(spec) = stored.reach { Some(spec) } else { None },
                failure: stored.failure.and_then(|json| serde_json::from_str(&json).ok()),
            })
        });
        Ok(Status {
            due: state.due(now),
            devices: devices.collect(),
            now,
            state,
            is_backup,
            standing: self.standing_of(store)?,
        })
    }

    /// The owner has met the duties with these [names](Duty::name) by hand. If one of them is not
    /// due, none is settled. See [`State::settle`].
    pub fn settle(&self, names: &[&str]) -> Result<Vec<Duty>> {
        self.change_state(|connection, state, now| {
            reporting::complete(connection, state, now)?;
            let settled = names.iter().map(|name| Ok(state.settle(name, now)?));
            Ok((settled.collect::<Result<_>>()?, true))
        })
    }

    /// [`Self::settle`] without a name, for the one yearly check or outage that is due. See
    /// [`State::acknowledge`].
    pub fn acknowledge(&self) -> Result<Option<Duty>> {
        self.change_state(|connection, state, now| {
            reporting::complete(connection, state, now)?;
            Ok((state.acknowledge(now)?, true))
        })
    }

    /// Commits if `change` has changed the state, or says that it must.
    pub(super) fn change_state<T>(
        &self,
        change: impl FnOnce(&Connection, &mut State, i64) -> Result<(T, bool)>,
    ) -> Result<T> {
        let connection = &mut self.lock().connection;
        let (transaction, head) = begin(connection, &self.options)?;
        let mut state = head.state.clone();
        let (result, must_commit) = change(&transaction, &mut state, self.options.now())?;
        if must_commit || state != head.state {
            register_row::save_state(&transaction, &state)?;
            transaction.commit()?;
        }
        Ok(result)
    }
}
