//! Firmware downloads (SICCT 5.23 to 5.25, 6.2.3).

use alloc::string::String;
use alloc::vec::Vec;
use core::time::Duration;

use sha2::{Digest, Sha256};

use super::connection::Origin;
use super::dispatch::Handled;
use super::{ConnectionId, Terminal, TerminalOutput};
use crate::Error;
use crate::codec::ber;
use crate::crypto::{PublicKey, SigningKey};
use crate::sicct::charset::{is_printable_ascii, printable_ascii};
use crate::sicct::messages::FIRMWARE;
use crate::sicct::{CharacterSet, Outcome, tag};

/// The last byte is the format's version.
const MAGIC: &[u8; 5] = b"TSFW\x01";
const LONGEST_BLOCK: u16 = 0x8000;
const LONGEST_IMAGE: usize = 16 << 20;
/// What the terminal says that it needs for a block.
const BLOCK_SECONDS: u8 = 10;
/// A download without a block for so long is given up.
const PATIENCE: Duration = Duration::from_secs(30);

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

fn padded(version: &[u8]) -> [u8; 5] {
    core::array::from_fn(|index| version.get(index).copied().unwrap_or(b' '))
}

pub(super) struct Download {
    pub connection: ConnectionId,
    pub deadline: Duration,
    image: Vec<u8>,
}

fn parameters(first: &[u8], second: &[u8]) -> Vec<u8> {
    ber::object(tag::DOWNLOAD, &[first, second].map(|one| ber::object(tag::OCTETS, one)).concat())
}

/// The answer to INIT and DATA. Le is checked first, so that a refused command has no effect.
fn limits(origin: Origin) -> Result<Vec<u8>, Outcome> {
    let object = parameters(&[BLOCK_SECONDS], &LONGEST_BLOCK.to_be_bytes());
    if object.len() > origin.expected { Err(Outcome::WrongLe) } else { Ok(object) }
}

impl Terminal {
    pub(super) fn download_init(&mut self, origin: Origin) -> Handled {
        let (id, limits) = (origin.connection, limits(origin)?);
        if self.download.is_some() {
            return Err(Outcome::DownloadRunning);
        }
        let owners = self.slots.values().filter_map(|slot| slot.owner);
        if owners
            .chain(self.tasks.iter().map(|task| task.origin.connection))
            .any(|other| other != id)
        {
            return Err(Outcome::NotAllowed);
        }
        self.reset_units_of(id);
        self.download =
            Some(Download { connection: id, deadline: self.now + PATIENCE, image: Vec::new() });
        self.answer(origin, &limits, Outcome::Done);
        Ok(())
    }

    pub(super) fn download_data(&mut self, origin: Origin, block: &[u8]) -> Handled {
        let limits = limits(origin)?;
        let download = self.download.as_mut().ok_or(Outcome::NotAllowed)?;
        if block.len() > LONGEST_BLOCK.into() {
            return Err(Outcome::WrongLc);
        }
        if download.image.len() + block.len() > LONGEST_IMAGE {
            self.download = None;
            return Err(Outcome::MemoryFailure);
        }
        download.image.extend_from_slice(block);
        download.deadline = self.now + PATIENCE;
        self.answer(origin, &limits, Outcome::Done);
        Ok(())
    }

    pub(super) fn download_finish(&mut self, origin: Origin) -> Handled {
        // No time is needed, and regular operation goes on.
        let termination = parameters(&[0], &[0]);
        if termination.len() > origin.expected {
            return Err(Outcome::WrongLe);
        }
        let download = self.download.take().ok_or(Outcome::NotAllowed)?;
        let key = self.config.firmware_key.as_ref().ok_or(Outcome::Failed)?;
        let firmware = Firmware::open(&download.image, key).map_err(|_| Outcome::Failed)?;
        self.software_version = padded(firmware.version.as_bytes());
        self.outputs.push_back(TerminalOutput::Firmware(firmware));
        self.answer(origin, &termination, Outcome::Done);
        Ok(())
    }
}
