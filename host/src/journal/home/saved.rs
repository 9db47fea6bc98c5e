//! The JSON in the row `home`. These names are the format, and `docs/formats.md` describes them.

use serde::{Deserialize, Serialize};
use tillseal_core::rksv::register::ClockWatch;

#[derive(Serialize, Deserialize)]
pub(super) struct SavedHome {
    pub journal: String,
    pub adopted: u64,
    pub commits: u64,
    pub place: Option<SavedPlace>,
    pub awaited_name: Option<String>,
    pub is_backup: bool,
    pub is_handed_over: bool,
    pub is_unproven: bool,
    pub rows: i64,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub tim_clock: Option<SavedTimClock>,
}

#[derive(Serialize, Deserialize)]
pub(super) struct SavedPlace {
    pub number: u64,
    pub number_is_kept: bool,
    pub birth: Option<(i64, u32)>,
    pub birth_is_rough: bool,
    pub in_guest: bool,
    pub path: String,
}

#[derive(Serialize, Deserialize)]
pub(super) struct SavedTimClock {
    pub time_zone: Option<String>,
    pub watch: Option<ClockWatch>,
}
