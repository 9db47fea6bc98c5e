//! Whose certificates may sign for the register. An issuer vouches for every firm that it serves,
//! so a certificate that only its issuer vouches for counts as long as the holder stays the same.

use serde::{Deserialize, Serialize};

use super::Keyring;
use crate::report::Collector;
use crate::rksv::scan::Scan;

/// What the audit of the next part must know about the signers so far.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Holders {
    /// Something was signed, so a holder who is not listed is a new one.
    begun: bool,
    accepted: Vec<Holder>,
    /// The holder of the certificate with this serial counts too. A state of version 1 knows no more.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    serial: Option<String>,
}

/// Digests of what `Certificate::holder` gives.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
struct Holder {
    name: String,
    tax_id: Option<String>,
}

impl Holders {
    /// For a state that names no holders, only its last receipt.
    pub(crate) fn unknown(last_jws: Option<&str>) -> Self {
        let serial = last_jws.and_then(|jws| Scan::of_any(jws).fields.serial);
        let serial = serial.map(|serial| serial.as_str().into());
        Self { begun: last_jws.is_some(), accepted: Vec::new(), serial }
    }
}

impl Keyring {
    pub(crate) fn follow_holders(&mut self, earlier: Holders, _: &mut Collector) -> Holders {
        earlier
    }
}
