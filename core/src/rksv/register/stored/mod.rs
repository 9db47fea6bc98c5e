//! A register's state as `docs/formats.md` describes it. Every name in this folder's types is part of
//! that format, and the register works on none of them.

mod clock;
mod duty;
mod ledger;

use alloc::collections::BTreeSet;
use alloc::string::String;
use alloc::vec::Vec;

use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

use self::clock::{StoredBoot, StoredPause};
use self::ledger::StoredLedger;
use super::receipts_due::Duties;
use super::state::State;
use crate::Error;
use crate::codec::as_text;
use crate::rksv::messages::input::{STATE_DAMAGED, STATE_NEWER};
use crate::rksv::messages::register as says;
use crate::rksv::{ChainValue, LocalTime, RegisterId};

/// Version 1 lacks the members that have a default.
const VERSION: u64 = 2;

#[derive(Deserialize)]
struct Versioned {
    tillseal_register_state: u64,
}

#[derive(Serialize, Deserialize)]
struct StoredState {
    tillseal_register_state: u64,
    #[serde(with = "as_text")]
    register_id: RegisterId,
    aes_key_checksum: String,
    counter_bytes: usize,
    receipts: u64,
    #[serde(with = "as_text")]
    total: i128,
    #[serde(with = "as_text")]
    chain: ChainValue,
    time: Option<LocalTime>,
    clock: i64,
    #[serde(default)]
    boot: Option<StoredBoot>,
    #[serde(default)]
    pause: Option<StoredPause>,
    number_prefix: String,
    next_number: u64,
    till_numbers: bool,
    closed_system: Option<bool>,
    #[serde(default)]
    devices: BTreeSet<(String, String)>,
    retired: Vec<String>,
    ended: bool,
    duties: StoredDuties,
}

#[derive(Serialize, Deserialize)]
struct StoredDuties {
    outage_since: Option<LocalTime>,
    collective_due: bool,
    unclosed_since: Option<LocalTime>,
    closed_by: Option<(i16, String)>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    closed_by_text: Option<String>,
    #[serde(default)]
    awaited_year: Option<i16>,
    #[serde(default)]
    uncopied_since: Option<LocalTime>,
    #[serde(default)]
    ledger: StoredLedger,
    // Only version 1 has these three.
    #[serde(default, skip_serializing_if = "core::ops::Not::not")]
    outage_reported: bool,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    unchecked_years: Vec<(i16, String)>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    unreported_outages: Vec<(LocalTime, LocalTime)>,
}

impl State {
    /// Reads what [`Self::to_json`] of this or an earlier release wrote.
    pub fn from_json(json: &[u8]) -> Result<Self, Error> {
        let damaged = || Error::from(says::STATE.issue().and(STATE_DAMAGED));
        let Versioned { tillseal_register_state: version } =
            serde_json::from_slice(json).map_err(|_| damaged())?;
        if version > VERSION {
            return Err(says::STATE.issue().and(STATE_NEWER).show("found", version).into());
        }
        let mut state: Self = serde_json::from_slice(json).map_err(|_| damaged())?;
        state.upgrade();
        Ok(state)
    }

    /// The stored form.
    pub fn to_json(&self) -> String {
        serde_json::to_string(self).unwrap_or_default()
    }
}

impl Serialize for State {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        StoredState::from(self.clone()).serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for State {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let stored = StoredState::deserialize(deserializer)?;
        match stored.tillseal_register_state {
            1..=VERSION => Ok(stored.into()),
            _ => Err(de::Error::custom("an unknown version")),
        }
    }
}

impl From<State> for StoredState {
    fn from(value: State) -> Self {
        let State {
            register_id,
            aes_key_checksum,
            counter_bytes,
            receipts,
            total,
            chain,
            time,
            clock,
            boot,
            pause,
            number_prefix,
            next_number,
            till_numbers,
            closed_system,
            devices,
            retired,
            ended,
            duties,
        } = value;
        Self {
            tillseal_register_state: VERSION,
            register_id,
            aes_key_checksum,
            counter_bytes,
            receipts,
            total,
            chain,
            time,
            clock,
            boot: boot.map(Into::into),
            pause: pause.map(Into::into),
            number_prefix,
            next_number,
            till_numbers,
            closed_system,
            devices,
            retired,
            ended,
            duties: duties.into(),
        }
    }
}

impl From<StoredState> for State {
    fn from(stored: StoredState) -> Self {
        let StoredState {
            tillseal_register_state: _,
            register_id,
            aes_key_checksum,
            counter_bytes,
            receipts,
            total,
            chain,
            time,
            clock,
            boot,
            pause,
            number_prefix,
            next_number,
            till_numbers,
            closed_system,
            devices,
            retired,
            ended,
            duties,
        } = stored;
        Self {
            register_id,
            aes_key_checksum,
            counter_bytes,
            receipts,
            total,
            chain,
            time,
            clock,
            boot: boot.map(Into::into),
            pause: pause.map(Into::into),
            number_prefix,
            next_number,
            till_numbers,
            closed_system,
            devices,
            retired,
            ended,
            duties: duties.into(),
        }
    }
}

impl From<Duties> for StoredDuties {
    fn from(value: Duties) -> Self {
        let Duties {
            outage_since,
            collective_due,
            unclosed_since,
            closed_by,
            closed_by_text,
            awaited_year,
            uncopied_since,
            ledger,
            outage_reported,
            unchecked_years,
            unreported_outages,
        } = value;
        Self {
            outage_since,
            collective_due,
            unclosed_since,
            closed_by,
            closed_by_text,
            awaited_year,
            uncopied_since,
            ledger: ledger.into(),
            outage_reported,
            unchecked_years,
            unreported_outages,
        }
    }
}

impl From<StoredDuties> for Duties {
    fn from(stored: StoredDuties) -> Self {
        let StoredDuties {
            outage_since,
            collective_due,
            unclosed_since,
            closed_by,
            closed_by_text,
            awaited_year,
            uncopied_since,
            ledger,
            outage_reported,
            unchecked_years,
            unreported_outages,
        } = stored;
        Self {
            outage_since,
            collective_due,
            unclosed_since,
            closed_by,
            closed_by_text,
            awaited_year,
            uncopied_since,
            ledger: ledger.into(),
            outage_reported,
            unchecked_years,
            unreported_outages,
        }
    }
}
