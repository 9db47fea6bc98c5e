//! A till's state as `docs/formats.md` describes it. Every name here is part of that format, and the
//! client works on none of these types.

use alloc::string::String;

use serde::{Deserialize, Serialize};

use super::order::Pending;
use crate::insika::Sequence;
use crate::insika::stored::{Hex, StoredTim};

#[derive(Serialize, Deserialize)]
pub(super) struct StoredState {
    pub tim: StoredTim,
    pub version: String,
    pub serial: Hex,
    pub currency: u16,
    pub certificate: Hex,
    pub last_transaction: u32,
    pub last_report: u32,
    pub pending: Option<StoredOrder>,
}

#[derive(Serialize, Deserialize)]
pub(super) struct StoredOrder {
    sequence: Sequence,
    request: Hex,
    items: Option<Hex>,
    profile: Option<String>,
}

impl From<Pending> for StoredOrder {
    fn from(value: Pending) -> Self {
        let Pending { sequence, request, items, profile, command: _ } = value;
        Self { sequence, request, items, profile }
    }
}

impl From<StoredOrder> for Pending {
    fn from(stored: StoredOrder) -> Self {
        let StoredOrder { sequence, request, items, profile } = stored;
        Self { sequence, request, items, profile, command: None }
    }
}
