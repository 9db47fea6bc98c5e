//! The chain value (RKSV Anlage Z 4).

use core::fmt;

use data_encoding::BASE64;

use super::RegisterId;
use crate::crypto::sha256;

/// What ties a receipt to the one before (Sig-Voriger-Beleg): 8 bytes of a SHA-256 digest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ChainValue(pub(crate) [u8; 8]);

impl ChainValue {
    /// The value of a register's start receipt.
    pub fn start(register_id: &RegisterId) -> Self {
        Self::of(register_id.as_str())
    }

    /// Like [`Self::after`], for a stored JWS, which is not checked.
    pub fn after_jws(jws: &str) -> Self {
        Self::of(jws)
    }

    pub(crate) fn of(text: impl AsRef<[u8]>) -> Self {
        Self::in_digest(&sha256(text))
    }

    pub(crate) fn in_digest(digest: &[u8; 32]) -> Self {
        Self(digest.first_chunk().copied().unwrap_or_default())
    }
}

impl fmt::Display for ChainValue {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        BASE64.encode_write(&self.0, f)
    }
}
