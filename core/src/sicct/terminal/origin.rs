//! Whom a command comes from.

use crate::sicct::Unit;

/// Names one connection of a terminal. It is never used again.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ConnectionId(pub(super) u64);

impl ConnectionId {
    /// How many connections came before it.
    pub fn number(self) -> u64 {
        self.0
    }
}

/// Where an answer goes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Origin {
    pub connection: ConnectionId,
    pub address: Unit,
    pub sequence: u16,
    /// The most bytes of data that the answer may have.
    pub expected: usize,
}

impl Origin {
    pub(super) fn is(self, connection: ConnectionId, sequence: u16) -> bool {
        self.connection == connection && self.sequence == sequence
    }
}
