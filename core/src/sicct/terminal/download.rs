//! The firmware's version, and the download of a new one (SICCT 6.2.3).

use alloc::vec::Vec;
use core::time::Duration;

use super::firmware::{Firmware, padded};
use super::origin::ConnectionId;
use crate::crypto::PublicKey;
use crate::sicct::Outcome;

pub(super) const LONGEST_BLOCK: u16 = 0x8000;
const LONGEST_IMAGE: usize = 16 << 20;
/// A download without a block for so long is given up.
const TIMEOUT: Duration = Duration::from_secs(30);

struct Download {
    connection: ConnectionId,
    deadline: Duration,
    image: Vec<u8>,
}

pub(super) struct Downloads {
    key: Option<PublicKey>,
    version: [u8; 5],
    running: Option<Download>,
}

impl Downloads {
    pub(super) fn new(key: Option<PublicKey>) -> Self {
        Self { key, version: *b"0100 ", running: None }
    }

    pub(super) fn version(&self) -> &[u8; 5] {
        &self.version
    }

    /// Whose download is running.
    pub(super) fn owner(&self) -> Option<ConnectionId> {
        self.running.as_ref().map(|download| download.connection)
    }

    pub(super) fn deadline(&self) -> Option<Duration> {
        self.running.as_ref().map(|download| download.deadline)
    }

    pub(super) fn time_out(&mut self, now: Duration) {
        self.running.take_if(|download| download.deadline <= now);
    }

    pub(super) fn give_up_for(&mut self, id: ConnectionId) {
        self.running.take_if(|download| download.connection == id);
    }

    pub(super) fn begin(&mut self, connection: ConnectionId, now: Duration) {
        self.running = Some(Download { connection, deadline: now + TIMEOUT, image: Vec::new() });
    }

    pub(super) fn add(&mut self, block: &[u8], now: Duration) -> Result<(), Outcome> {
        let download = self.running.as_mut().ok_or(Outcome::NotAllowed)?;
        if block.len() > LONGEST_BLOCK.into() {
            return Err(Outcome::WrongLc);
        }
        if download.image.len() + block.len() > LONGEST_IMAGE {
            self.running = None;
            return Err(Outcome::MemoryFailure);
        }
        download.image.extend_from_slice(block);
        download.deadline = now + TIMEOUT;
        Ok(())
    }

    pub(super) fn finish(&mut self) -> Result<Firmware, Outcome> {
        let download = self.running.take().ok_or(Outcome::NotAllowed)?;
        let key = self.key.as_ref().ok_or(Outcome::Failed)?;
        let firmware = Firmware::open(&download.image, key).map_err(|_| Outcome::Failed)?;
        self.version = padded(firmware.version.as_bytes());
        Ok(firmware)
    }
}
