//! The card in a slot.

use std::panic::{AssertUnwindSafe, catch_unwind};

use tillseal_core::iso7816::{Card, CardError};
use tillseal_core::sicct::CardJob;

pub(super) struct Tray {
    card: Box<dyn Card>,
    /// Whether a sequence is open.
    powered: bool,
}

impl Tray {
    pub(super) fn new(card: Box<dyn Card>) -> Self {
        Self { card, powered: false }
    }

    pub(super) fn is_powered(&self) -> bool {
        self.powered
    }

    /// The card may be the caller's code, whose panic must not leave the slot busy for ever.
    pub(super) fn work(&mut self, job: &CardJob) -> Result<Vec<u8>, CardError> {
        let panicked = |_| Err(CardError::OutcomeUnknown("the card's code panicked".into()));
        catch_unwind(AssertUnwindSafe(|| self.run(job))).unwrap_or_else(panicked)
    }

    fn run(&mut self, job: &CardJob) -> Result<Vec<u8>, CardError> {
        if let CardJob::Transmit(command) = job {
            // It may have replaced the card that the command was meant for.
            let unpowered = || Err(CardError::NotSent("the card is not powered".into()));
            return if self.powered { self.card.transmit(command) } else { unpowered() };
        }
        if std::mem::take(&mut self.powered) {
            self.card.end();
        }
        match job {
            CardJob::PowerOff => Ok(Vec::new()),
            _ => self.card.begin().inspect(|_| self.powered = true),
        }
    }
}

impl Drop for Tray {
    fn drop(&mut self) {
        self.work(&CardJob::PowerOff).ok();
    }
}
