//! The versioned JSON in which an emulated card and a till's state are kept.

use alloc::string::String;
use alloc::vec::Vec;

use data_encoding::HEXUPPER;
use serde::de::{DeserializeOwned, Error as _};
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use zeroize::Zeroizing;

use super::TimId;
use super::messages::{DAMAGED_AT, INCONSISTENT, OTHER_VERSION, STORED, TOO_LARGE};
use crate::Error;
use crate::report::{Issue, Phrase};

/// A state is at its largest with 1 MiB of items in hexadecimal, saved as UTF-16.
const SIZE_LIMIT: usize = 8 << 20;

pub(super) struct Format {
    pub name: &'static str,
    pub version: u64,
    pub what: Phrase,
}

#[derive(Serialize, Deserialize)]
struct File<T> {
    format: String,
    version: u64,
    content: T,
}

impl Format {
    pub(super) fn write(&self, content: &impl Serialize) -> String {
        let file = File { format: self.name.into(), version: self.version, content };
        serde_json::to_string(&file).unwrap_or_default() + "\n"
    }

    /// An error repeats none of the content, which may hold a key.
    pub(super) fn read<T: DeserializeOwned>(&self, bytes: &[u8]) -> Result<T, Error> {
        if bytes.len() > SIZE_LIMIT {
            return Err(self.refusal().and(TOO_LARGE).show("limit", SIZE_LIMIT).into());
        }
        let text = Zeroizing::new(crate::codec::decode_text(bytes));
        let damaged = |error: serde_json::Error| {
            self.refusal().and(DAMAGED_AT).show("line", error.line()).show("column", error.column())
        };
        if !text.contains(self.name) {
            return Err(self.refusal().into());
        }
        let head: File<Option<serde::de::IgnoredAny>> =
            serde_json::from_str(&text).map_err(damaged)?;
        if head.format != self.name {
            return Err(self.refusal().into());
        }
        if head.version != self.version {
            return Err(self.refusal().and(OTHER_VERSION).show("version", head.version).into());
        }
        Ok(serde_json::from_str::<File<T>>(&text).map_err(damaged)?.content)
    }

    pub(super) fn inconsistent(&self) -> Error {
        self.refusal().and(INCONSISTENT).into()
    }

    fn refusal(&self) -> Issue {
        STORED.issue().words("what", self.what)
    }
}

/// Bytes that are stored in hexadecimal. `Debug` hides them and `Drop` wipes them.
#[derive(Clone, Default, PartialEq, Eq)]
pub(super) struct Hex(Zeroizing<Vec<u8>>);

impl From<&[u8]> for Hex {
    fn from(bytes: &[u8]) -> Self {
        Self(bytes.to_vec().into())
    }
}

impl core::ops::Deref for Hex {
    type Target = [u8];

    fn deref(&self) -> &[u8] {
        &self.0
    }
}

impl core::fmt::Debug for Hex {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        write!(f, "{} bytes", self.len())
    }
}

impl Serialize for Hex {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(&Zeroizing::new(HEXUPPER.encode(self)))
    }
}

impl<'de> Deserialize<'de> for Hex {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let text = Zeroizing::new(String::deserialize(deserializer)?);
        HEXUPPER.decode(text.as_bytes()).map(|bytes| Self(bytes.into())).map_err(D::Error::custom)
    }
}

/// The stored form of a card's name.
#[derive(Serialize, Deserialize)]
pub(super) struct StoredTim {
    taxpayer: String,
    number: u32,
}

impl From<TimId> for StoredTim {
    fn from(value: TimId) -> Self {
        let TimId { taxpayer, number } = value;
        Self { taxpayer, number }
    }
}

impl From<StoredTim> for TimId {
    fn from(stored: StoredTim) -> Self {
        let StoredTim { taxpayer, number } = stored;
        Self { taxpayer, number }
    }
}
