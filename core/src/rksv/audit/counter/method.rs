//! The right way to encrypt a counter (RKSV Anlage Z 8, 9), and the wrong ways that registers use.

use data_encoding::{HEXLOWER, HEXUPPER};

use crate::crypto::sha256;
use crate::report::{Issue, Phrase};
use crate::rksv::AesKey;
use crate::rksv::messages::chain as says;

pub(super) type Iv = [u8; 16];

#[derive(Clone, Copy)]
pub(super) enum Method {
    Right,
    /// With the IV that this makes of the register id and the receipt number.
    WrongIv(Phrase, fn(&str, &str) -> Iv),
    /// With the first 32 characters of the key's base64 text as the key.
    KeyAsText,
    LittleEndian,
}

pub(super) const MISTAKES: [Method; 13] = [
    Method::LittleEndian,
    Method::KeyAsText,
    Method::WrongIv(says::IV_SWAPPED, |id, number| head(sha256([number, id].concat()))),
    Method::WrongIv(says::IV_SEPARATOR, |id, number| head(sha256([id, "_", number].concat()))),
    Method::WrongIv(says::IV_ONLY_ID, |id, _| head(sha256(id))),
    Method::WrongIv(says::IV_ONLY_NUMBER, |_, number| head(sha256(number))),
    Method::WrongIv(says::IV_LAST_BYTES, |id, number| head(&digest(id, number)[16..])),
    Method::WrongIv(says::IV_HEX, |id, number| head(HEXLOWER.encode(&digest(id, number)))),
    Method::WrongIv(says::IV_HEX, |id, number| head(HEXUPPER.encode(&digest(id, number)))),
    Method::WrongIv(says::IV_UNHASHED, |id, number| head([id, number].concat())),
    Method::WrongIv(says::IV_ZERO, |_, _| [0; 16]),
    Method::WrongIv(says::IV_LATIN_1, |id, number| {
        let bytes = id.chars().chain(number.chars()).map(|c| u8::try_from(c).unwrap_or(b'?'));
        head(sha256(Vec::from_iter(bytes)))
    }),
    Method::WrongIv(says::IV_UTF_16, |id, number| {
        let units = id.encode_utf16().chain(number.encode_utf16());
        head(sha256(Vec::from_iter(units.flat_map(u16::to_le_bytes))))
    }),
];

impl Method {
    pub(super) fn is_right(self) -> bool {
        matches!(self, Self::Right)
    }

    /// What encrypts the counters when a register is given `key`.
    pub(super) fn key(self, key: &AesKey) -> AesKey {
        match (self, key.to_base64().as_bytes().first_chunk()) {
            (Self::KeyAsText, Some(text)) => AesKey::from_bytes(text),
            _ => key.clone(),
        }
    }

    /// The fault of a register that encrypts so.
    pub(super) fn issue(self) -> Option<Issue> {
        let cause = match self {
            Self::Right => return None,
            Self::WrongIv(cause, _) => cause,
            Self::KeyAsText => says::KEY_AS_TEXT,
            Self::LittleEndian => says::LITTLE_ENDIAN,
        };
        Some(says::COUNTER_METHOD.issue().and(cause))
    }
}

fn digest(register_id: &str, number: &str) -> [u8; 32] {
    sha256([register_id, number].concat())
}

/// The first 16 bytes, filled up with zeros.
fn head(bytes: impl AsRef<[u8]>) -> Iv {
    core::array::from_fn(|index| bytes.as_ref().get(index).copied().unwrap_or(0))
}
