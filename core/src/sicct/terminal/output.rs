//! What a terminal asks of its host.

use alloc::collections::VecDeque;
use alloc::string::String;
use alloc::vec::Vec;
use core::fmt;

use zeroize::Zeroizing;

use super::firmware::Firmware;
use super::origin::ConnectionId;
use super::pairings::Pairing;
use super::screen::Screen;
use crate::Error;
use crate::sicct::{PairingSecret, Unit};

pub(super) type Outputs = VecDeque<TerminalOutput>;

/// What a terminal asks of its host.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum TerminalOutput {
    /// [`super::Terminal::poll_transmit`] has bytes for this connection, after it had none.
    Transmit(ConnectionId),
    /// The terminal has ended this connection.
    #[non_exhaustive]
    Close {
        /// Which one.
        connection: ConnectionId,
        /// The last bytes, to write if that can be done at once.
        farewell: Zeroizing<Vec<u8>>,
        /// Why, for a log.
        reason: Error,
    },
    /// Work for a slot's card. The slot gets no other until [`super::Terminal::card_done`].
    Card(Unit, CardJob),
    /// The display has changed.
    Display(Screen),
    /// Sound the beeper.
    Beep,
    /// Sign the secret with the TLS key, and hand the result to [`super::Terminal::signed`].
    #[non_exhaustive]
    Sign {
        /// Who is pairing.
        connection: ConnectionId,
        /// The message to sign.
        secret: PairingSecret,
    },
    /// All pairings, after a change. Store them.
    Pairings(Vec<Pairing>),
    /// An administrator has named a unit. Store that.
    Renamed(Unit, String),
    /// A firmware image has arrived whole, with a good signature.
    Firmware(Firmware),
}

/// Work for a card.
#[derive(Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum CardJob {
    /// A cold reset, whether or not the card is powered. The result is its ATR. The card must forget
    /// its verified PIN, since this is what keeps clients apart.
    PowerOn,
    /// A warm reset. The result is the ATR.
    Reset,
    /// A command APDU, which may hold a PIN. The result is the response APDU.
    Transmit(Zeroizing<Vec<u8>>),
    /// The result is ignored.
    PowerOff,
}

impl fmt::Debug for CardJob {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::PowerOn => f.write_str("PowerOn"),
            Self::Reset => f.write_str("Reset"),
            Self::Transmit(_) => f.write_str("Transmit(hidden)"),
            Self::PowerOff => f.write_str("PowerOff"),
        }
    }
}
