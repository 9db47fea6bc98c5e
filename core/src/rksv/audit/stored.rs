//! The saved state of an audit, as `docs/formats.md` describes it. Every name here is part of that
//! format, and no check works on these types.

use std::borrow::Cow;
use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};

use crate::codec::as_text;
use crate::rksv::LocalTime;

#[derive(Deserialize)]
pub(super) struct Versioned {
    pub tillseal_audit_state: u64,
}

#[derive(Serialize, Deserialize)]
pub(super) struct File<'a> {
    pub tillseal_audit_state: u64,
    pub all_valid: bool,
    pub from_start: bool,
    pub last: Option<(String, bool)>,
    pub totals: Vec<String>,
    /// Version 1 has neither of these two.
    pub aes_key_checksum: Option<String>,
    pub holders: Option<Holders>,
    pub sequence: Sequence,
    pub outage: Outage,
    pub period: Period,
    pub numbers_sha256: String,
    #[serde(borrow)]
    pub numbers: Cow<'a, str>,
}

#[derive(Serialize, Deserialize)]
pub(super) struct Holders {
    pub begun: bool,
    pub accepted: Vec<Holder>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub serial: Option<String>,
}

#[derive(Serialize, Deserialize)]
pub(super) struct Holder {
    pub name: String,
    pub tax_id: Option<String>,
}

#[derive(Serialize, Deserialize)]
pub(super) struct Sequence {
    pub register_id: Option<String>,
    pub closed: Option<bool>,
    pub company: Option<String>,
    pub time: Option<LocalTime>,
    pub stepped_back: Option<LocalTime>,
    pub serial: Option<String>,
    pub earlier_serials: BTreeSet<String>,
}

#[derive(Serialize, Deserialize)]
pub(super) struct Outage {
    pub stretch: Option<Stretch>,
    pub owed: Option<Owed>,
}

#[derive(Serialize, Deserialize)]
pub(super) struct Stretch {
    pub from: Option<LocalTime>,
    pub until: Option<LocalTime>,
    pub receipts: u64,
    #[serde(with = "as_text")]
    pub cents: i128,
}

#[derive(Serialize, Deserialize)]
pub(super) struct Owed {
    pub receipt_id: String,
    pub time: Option<LocalTime>,
    pub odd_zero: Option<String>,
}

#[derive(Serialize, Deserialize)]
pub(super) struct Period {
    pub last_sale: Option<LocalTime>,
    pub signed_null: bool,
    pub unsigned_null: bool,
    pub due: Option<Due>,
    /// Version 1 has neither of these two.
    #[serde(default)]
    pub closing: Option<LocalTime>,
    #[serde(default)]
    pub left: Option<LocalTime>,
}

#[derive(Serialize, Deserialize)]
pub(super) struct Due {
    pub last_sale: LocalTime,
    pub first_sale: LocalTime,
    pub unsigned_null: bool,
    pub in_outage: bool,
}
