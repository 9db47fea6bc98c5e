//! The stored form of what FinanzOnline has yet to hear.

use alloc::collections::BTreeSet;
use alloc::string::String;
use alloc::vec::Vec;

use serde::{Deserialize, Serialize};

use super::duty::StoredDuty;
use crate::rksv::LocalTime;
use crate::rksv::register::DeviceKind;
use crate::rksv::register::ledger::{Content, Down, Entry, Ledger, Progress};

#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
pub(super) struct StoredLedger {
    entries: Vec<StoredEntry>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    down: Vec<StoredDown>,
    devices: BTreeSet<String>,
    earlier_devices: Option<Vec<String>>,
    #[serde(skip_serializing_if = "BTreeSet::is_empty")]
    trial_devices: BTreeSet<String>,
    #[serde(skip_serializing_if = "BTreeSet::is_empty")]
    old_cards: BTreeSet<String>,
    is_trial: Option<bool>,
    #[serde(skip_serializing_if = "Option::is_none")]
    refused_login: Option<String>,
}

#[derive(Serialize, Deserialize)]
struct StoredEntry {
    duty: StoredDuty,
    at: LocalTime,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    content: Option<StoredContent>,
    #[serde(default, skip_serializing_if = "StoredProgress::is_unsent")]
    production: StoredProgress,
    #[serde(default, skip_serializing_if = "StoredProgress::is_unsent")]
    test: StoredProgress,
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum StoredContent {
    Receipt(String),
    Certified { kind: StoredKind, provider: String },
    Key { kind: StoredKind, public_key: String },
    BeyondRepair,
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum StoredKind {
    Card,
    OwnHsm,
    Service,
    Software,
}

#[derive(Default, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum StoredProgress {
    #[default]
    Unsent,
    Presumed,
    Unknown,
    Sent,
    Refused(String),
    Done,
}

impl StoredProgress {
    fn is_unsent(&self) -> bool {
        matches!(self, Self::Unsent)
    }
}

#[derive(Serialize, Deserialize)]
struct StoredDown {
    device: String,
    since: LocalTime,
    is_entered: bool,
}

impl From<Ledger> for StoredLedger {
    fn from(value: Ledger) -> Self {
        let Ledger {
            entries,
            down,
            devices,
            earlier_devices,
            trial_devices,
            old_cards,
            is_trial,
            refused_login,
        } = value;
        Self {
            entries: entries.into_iter().map(Into::into).collect(),
            down: down.into_iter().map(Into::into).collect(),
            devices,
            earlier_devices,
            trial_devices,
            old_cards,
            is_trial,
            refused_login,
        }
    }
}

impl From<StoredLedger> for Ledger {
    fn from(stored: StoredLedger) -> Self {
        let StoredLedger {
            entries,
            down,
            devices,
            earlier_devices,
            trial_devices,
            old_cards,
            is_trial,
            refused_login,
        } = stored;
        Self {
            entries: entries.into_iter().map(Into::into).collect(),
            down: down.into_iter().map(Into::into).collect(),
            devices,
            earlier_devices,
            trial_devices,
            old_cards,
            is_trial,
            refused_login,
        }
    }
}

impl From<Entry> for StoredEntry {
    fn from(value: Entry) -> Self {
        let Entry { duty, at, content, production, test } = value;
        Self {
            duty: duty.into(),
            at,
            content: content.map(Into::into),
            production: production.into(),
            test: test.into(),
        }
    }
}

impl From<StoredEntry> for Entry {
    fn from(stored: StoredEntry) -> Self {
        let StoredEntry { duty, at, content, production, test } = stored;
        Self {
            duty: duty.into(),
            at,
            content: content.map(Into::into),
            production: production.into(),
            test: test.into(),
        }
    }
}

impl From<Content> for StoredContent {
    fn from(value: Content) -> Self {
        match value {
            Content::Receipt(text) => Self::Receipt(text),
            Content::Certified { kind, provider } => {
                Self::Certified { kind: kind.into(), provider }
            }
            Content::Key { kind, public_key } => Self::Key { kind: kind.into(), public_key },
            Content::BeyondRepair => Self::BeyondRepair,
        }
    }
}

impl From<StoredContent> for Content {
    fn from(stored: StoredContent) -> Self {
        match stored {
            StoredContent::Receipt(text) => Self::Receipt(text),
            StoredContent::Certified { kind, provider } => {
                Self::Certified { kind: kind.into(), provider }
            }
            StoredContent::Key { kind, public_key } => Self::Key { kind: kind.into(), public_key },
            StoredContent::BeyondRepair => Self::BeyondRepair,
        }
    }
}

impl From<DeviceKind> for StoredKind {
    fn from(value: DeviceKind) -> Self {
        match value {
            DeviceKind::Card => Self::Card,
            DeviceKind::OwnHsm => Self::OwnHsm,
            DeviceKind::Service => Self::Service,
            DeviceKind::Software => Self::Software,
        }
    }
}

impl From<StoredKind> for DeviceKind {
    fn from(stored: StoredKind) -> Self {
        match stored {
            StoredKind::Card => Self::Card,
            StoredKind::OwnHsm => Self::OwnHsm,
            StoredKind::Service => Self::Service,
            StoredKind::Software => Self::Software,
        }
    }
}

impl From<Progress> for StoredProgress {
    fn from(value: Progress) -> Self {
        match value {
            Progress::Unsent => Self::Unsent,
            Progress::Presumed => Self::Presumed,
            Progress::Unknown => Self::Unknown,
            Progress::Sent => Self::Sent,
            Progress::Refused(code) => Self::Refused(code),
            Progress::Done => Self::Done,
        }
    }
}

impl From<StoredProgress> for Progress {
    fn from(stored: StoredProgress) -> Self {
        match stored {
            StoredProgress::Unsent => Self::Unsent,
            StoredProgress::Presumed => Self::Presumed,
            StoredProgress::Unknown => Self::Unknown,
            StoredProgress::Sent => Self::Sent,
            StoredProgress::Refused(code) => Self::Refused(code),
            StoredProgress::Done => Self::Done,
        }
    }
}

impl From<Down> for StoredDown {
    fn from(value: Down) -> Self {
        let Down { device, since, is_entered } = value;
        Self { device, since, is_entered }
    }
}

impl From<StoredDown> for Down {
    fn from(stored: StoredDown) -> Self {
        let StoredDown { device, since, is_entered } = stored;
        Self { device, since, is_entered }
    }
}
