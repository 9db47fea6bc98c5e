//! What is stored of a till's clock, in a register's state and beside a TIM's.

use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::rksv::register::clock::{Boot, ClockWatch, Pause};

#[derive(Serialize, Deserialize)]
struct StoredWatch {
    clock: i64,
    boot: Option<StoredBoot>,
    pause: Option<StoredPause>,
}

#[derive(Serialize, Deserialize)]
pub(super) struct StoredBoot {
    id: u32,
    at: i64,
}

#[derive(Serialize, Deserialize)]
pub(super) struct StoredPause {
    from: i64,
    until: i64,
}

impl Serialize for ClockWatch {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        StoredWatch::from(*self).serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for ClockWatch {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        StoredWatch::deserialize(deserializer).map(Into::into)
    }
}

impl From<ClockWatch> for StoredWatch {
    fn from(value: ClockWatch) -> Self {
        let ClockWatch { clock, boot, pause } = value;
        Self { clock, boot: boot.map(Into::into), pause: pause.map(Into::into) }
    }
}

impl From<StoredWatch> for ClockWatch {
    fn from(stored: StoredWatch) -> Self {
        let StoredWatch { clock, boot, pause } = stored;
        Self { clock, boot: boot.map(Into::into), pause: pause.map(Into::into) }
    }
}

impl From<Boot> for StoredBoot {
    fn from(value: Boot) -> Self {
        let Boot { id, at } = value;
        Self { id, at }
    }
}

impl From<StoredBoot> for Boot {
    fn from(stored: StoredBoot) -> Self {
        let StoredBoot { id, at } = stored;
        Self { id, at }
    }
}

impl From<Pause> for StoredPause {
    fn from(value: Pause) -> Self {
        let Pause { from, until } = value;
        Self { from, until }
    }
}

impl From<StoredPause> for Pause {
    fn from(stored: StoredPause) -> Self {
        let StoredPause { from, until } = stored;
        Self { from, until }
    }
}
