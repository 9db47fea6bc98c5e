//! A command in flight.

use std::fmt;
use std::time::{Duration, Instant};

use tillseal_core::sicct::{Answer, Failure, Ticket, Unit};

use super::Client;
use crate::sicct::{LONGEST_WAIT, SicctError};

/// A command that was sent. Dropping it forgets the answer, and does not stop the command.
pub struct Pending {
    pub(super) client: Client,
    pub(super) connection: u64,
    pub(super) ticket: Ticket,
    pub(super) address: Unit,
}

impl Pending {
    /// Waits for the answer, until the command's time is up.
    pub fn wait(&self) -> Result<Answer, SicctError> {
        loop {
            if let Some(result) = self.wait_for(LONGEST_WAIT) {
                return result;
            }
        }
    }

    /// None if the command is still running after `timeout`.
    pub fn wait_for(&self, timeout: Duration) -> Option<Result<Answer, SicctError>> {
        let (key, deadline) =
            ((self.connection, self.ticket), Instant::now() + timeout.min(LONGEST_WAIT));
        let result =
            self.client.shared().wait(deadline, |state| state.results.get(&key)?.clone())?;
        Some(result.map_err(|failure| match failure {
            Failure::NotSent => SicctError::Unreachable(failure.to_string()),
            Failure::Discarded => SicctError::NoSuchSlot(self.address.number()),
            Failure::Aborted => SicctError::Aborted,
            _ => SicctError::OutcomeUnknown(failure.to_string()),
        }))
    }

    /// Asks the terminal to abort the command, from any thread. If it agrees, waiting ends with
    /// [`SicctError::Aborted`].
    pub fn abort(&self) -> Result<(), SicctError> {
        self.client.shared().with(|state| match state.connection(self.connection) {
            Some(connection) => {
                connection.submit(|machine, now| machine.abort(self.ticket, now)).map(drop)
            }
            None => Ok(()),
        })
    }
}

impl Drop for Pending {
    fn drop(&mut self) {
        self.client.shared().with(|state| state.results.remove(&(self.connection, self.ticket)));
    }
}

impl fmt::Debug for Pending {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Pending").field("address", &self.address).finish_non_exhaustive()
    }
}
