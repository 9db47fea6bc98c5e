//! The emulator's file. Every name here is part of its format, and the emulator works on none of
//! these types.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::units::{Unit, Units};
use crate::rksv::finanzonline::UnitState;

pub(super) const VERSION: u64 = 1;

#[derive(Serialize, Deserialize)]
pub(super) struct Stored {
    pub tillseal_emulated_finanzonline: u64,
    pub test: StoredUnits,
    pub production: StoredUnits,
}

#[derive(Serialize, Deserialize)]
pub(super) struct StoredUnits {
    registers: BTreeMap<String, StoredUnit>,
    devices: BTreeMap<String, StoredUnit>,
    failures: BTreeMap<String, (u8, i64)>,
}

#[derive(Serialize, Deserialize)]
struct StoredUnit {
    state: Option<StoredState>,
    registered: i64,
    since: i64,
    key: Option<String>,
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum StoredState {
    Activated,
    Registered,
    InService,
    Outage,
}

impl From<Units> for StoredUnits {
    fn from(value: Units) -> Self {
        let Units { registers, devices, failures } = value;
        Self {
            registers: registers.into_iter().map(|(key, value)| (key, value.into())).collect(),
            devices: devices.into_iter().map(|(key, value)| (key, value.into())).collect(),
            failures,
        }
    }
}

impl From<StoredUnits> for Units {
    fn from(stored: StoredUnits) -> Self {
        let StoredUnits { registers, devices, failures } = stored;
        Self {
            registers: registers.into_iter().map(|(key, value)| (key, value.into())).collect(),
            devices: devices.into_iter().map(|(key, value)| (key, value.into())).collect(),
            failures,
        }
    }
}

impl From<Unit> for StoredUnit {
    fn from(value: Unit) -> Self {
        let Unit { state, registered, since, key } = value;
        Self { state: state.map(Into::into), registered, since, key }
    }
}

impl From<StoredUnit> for Unit {
    fn from(stored: StoredUnit) -> Self {
        let StoredUnit { state, registered, since, key } = stored;
        Self { state: state.map(Into::into), registered, since, key }
    }
}

impl From<UnitState> for StoredState {
    fn from(value: UnitState) -> Self {
        match value {
            UnitState::Activated => Self::Activated,
            UnitState::Registered => Self::Registered,
            UnitState::InService => Self::InService,
            UnitState::Outage => Self::Outage,
        }
    }
}

impl From<StoredState> for UnitState {
    fn from(stored: StoredState) -> Self {
        match stored {
            StoredState::Activated => Self::Activated,
            StoredState::Registered => Self::Registered,
            StoredState::InService => Self::InService,
            StoredState::Outage => Self::Outage,
        }
    }
}
