//! Signed firmware images.

use alloc::string::String;
use alloc::vec::Vec;

use sha2::{Digest, Sha256};

use crate::Error;
use crate::crypto::{PublicKey, SigningKey};
use crate::sicct::CharacterSet;
use crate::sicct::charset::{is_printable_ascii, printable_ascii};
use crate::sicct::messages::FIRMWARE;

/// The last byte is the format's version.
const MAGIC: &[u8; 5] = b"TSFW\x01";

/// The content of a firmware image, whose format the standard leaves to each vendor.
///
/// Ours is `TSFW`, the byte 01, the version in five characters, the payload, and then r and s of an
/// ECDSA signature on P-256 over the SHA-256 digest of all that.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Firmware {
    /// The software version that the terminal reports afterwards, such as `0101`.
    pub version: String,
    /// For the host to install.
    pub payload: Vec<u8>,
}

impl Firmware {
    /// Makes an image. `version` has up to five ASCII characters.
    pub fn seal(version: &str, payload: &[u8], key: &SigningKey) -> Result<Vec<u8>, Error> {
        let version = padded(printable_ascii("version", version, 5)?);
        let mut image = [MAGIC, &version, payload].concat();
        image.extend(key.sign(&Sha256::digest(&image).into()));
        Ok(image)
    }

    /// Reads an image, if `key` has signed it.
    pub fn open(image: &[u8], key: &PublicKey) -> Result<Self, Error> {
        let open = || {
            let (signed, signature) = image.split_last_chunk()?;
            let (version, payload) = signed.strip_prefix(MAGIC)?.split_at_checked(5)?;
            let valid = is_printable_ascii(version)
                && key.verifies(&Sha256::digest(signed).into(), signature);
            let version = CharacterSet::Latin1.decode(version).trim_end().into();
            valid.then(|| Self { version, payload: payload.into() })
        };
        open().ok_or_else(|| FIRMWARE.issue().into())
    }
}

pub(super) fn padded(version: &[u8]) -> [u8; 5] {
    core::array::from_fn(|index| version.get(index).copied().unwrap_or(b' '))
}
