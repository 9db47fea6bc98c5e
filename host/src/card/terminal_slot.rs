//! The card that a `sicct:` SPEC names.

use std::time::Duration;

use tillseal_core::iso7816::{Card, CardError};

use super::options::CardOptions;
use crate::sicct::{Address, Client, SicctError, Slot};

/// Long enough for the sequences of one sale, and short enough for the next till in the line.
const LINGER: Duration = Duration::from_secs(2);

/// Reads the certificates at its first use, so that a missing file is a fault of the card.
pub(super) struct TerminalSlot {
    address: Address,
    options: CardOptions,
    slot: Option<Slot>,
}

impl TerminalSlot {
    pub(super) fn new(address: Address, options: CardOptions) -> Self {
        Self { address, options, slot: None }
    }

    fn open(&mut self) -> Result<Slot, SicctError> {
        let mut options = self.address.options()?;
        options.password = self.options.terminal_password.take();
        options.timeout = self.options.timeout;
        options.idle_timeout = Some(LINGER);
        Ok(Client::new(options)?.slot(self.address.slot.unwrap_or(1)))
    }
}

impl Card for TerminalSlot {
    fn begin(&mut self) -> Result<Vec<u8>, CardError> {
        let slot = self.slot.take().map_or_else(|| self.open(), Ok)?;
        self.slot.insert(slot).begin()
    }

    fn transmit(&mut self, command: &[u8]) -> Result<Vec<u8>, CardError> {
        let idle = || CardError::NotSent("no sequence is open".into());
        self.slot.as_mut().ok_or_else(idle)?.transmit(command)
    }

    fn end(&mut self) {
        self.slot.iter_mut().for_each(Slot::end);
    }

    fn is_real(&self) -> bool {
        true
    }
}
