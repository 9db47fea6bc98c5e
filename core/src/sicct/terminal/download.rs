//! Firmware downloads (SICCT 5.23 to 5.25, 6.2.3).

use alloc::vec::Vec;
use core::time::Duration;

use super::connection::Origin;
use super::dispatch::Handled;
use super::firmware::{Firmware, padded};
use super::{ConnectionId, Terminal, TerminalOutput};
use crate::codec::ber;
use crate::sicct::{Outcome, tag};

const LONGEST_BLOCK: u16 = 0x8000;
const LONGEST_IMAGE: usize = 16 << 20;
/// What the terminal says that it needs for a block.
const BLOCK_SECONDS: u8 = 10;
/// A download without a block for so long is given up.
const PATIENCE: Duration = Duration::from_secs(30);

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
