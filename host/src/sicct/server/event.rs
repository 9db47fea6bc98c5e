//! What a terminal tells its owner.

use std::net::SocketAddr;

use tillseal_core::sicct::{Firmware, Screen, Unit};

use crate::sicct::SicctError;

/// What happened at a [`Server`](super::Server).
#[derive(Debug)]
#[non_exhaustive]
pub enum ServerEvent {
    /// The display has changed.
    Display(Screen),
    /// The beeper sounds.
    Beep,
    /// A card came into this slot.
    CardInserted(u8),
    /// The card left this slot.
    CardRemoved(u8),
    /// The terminal ended the connection with this client, or refused it.
    Dismissed(SocketAddr, SicctError),
    /// An administrator has named a unit. The name lasts until the terminal stops.
    Renamed(Unit, String),
    /// A firmware image has arrived whole, with a good signature.
    Firmware(Firmware),
    /// The pairings could not be stored, or an announcement could not be sent.
    Trouble(SicctError),
}
