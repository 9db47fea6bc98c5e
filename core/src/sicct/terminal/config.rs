//! What goes into a terminal, and what comes out.

use alloc::string::String;
use alloc::vec::Vec;
use core::fmt;
use core::time::Duration;

use zeroize::Zeroizing;

use super::{Firmware, Pairing, Screen};
use crate::Error;
use crate::crypto::PublicKey;
use crate::report::Language;
use crate::sicct::{Equipment, Login, Mode, PairingSecret, Unit};

/// How a [`super::Terminal`] is set up.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct TerminalConfig {
    /// Its units and its display.
    pub equipment: Equipment,
    /// Names for its units, in place of the standard ones.
    pub names: Vec<(Unit, String)>,
    /// The account that may use cards, display and keypad: `user` and `user` by default.
    pub user: Option<Login>,
    /// The account that may also change the terminal: `admin` and `admin` by default.
    pub admin: Option<Login>,
    /// Whether an empty login counts as the user. On by default.
    pub anonymous: bool,
    /// The mode of a new connection. BCS has no login, so it needs `anonymous`.
    pub mode: Mode,
    /// The language of the standard texts.
    pub language: Language,
    /// The text on the display when there is no other.
    pub idle_text: String,
    /// Connections at once: 32 by default.
    pub most_connections: usize,
    /// Sessions at once: any number by default. Terminals in the field allow 1.
    pub most_sessions: usize,
    /// A client loses its slot to one that asks for it, after so long without using it. 5 s by default.
    pub idle_turn: Duration,
    /// A client loses its slot to one that has waited so long for it. 20 s by default.
    pub longest_turn: Duration,
    /// Whether keypad events are sent. On by default.
    pub key_events: bool,
    /// Whether KEEP ALIVE is sent, and silent clients are signed off. On by default.
    pub keep_alive: bool,
    /// Serves cards, display and keypad only to paired clients, as a health-care terminal does.
    pub pairing_required: bool,
    /// The pairings from an earlier run.
    pub pairings: Vec<Pairing>,
    /// Whose signature a firmware image needs. Without a key none is accepted.
    pub firmware_key: Option<PublicKey>,
}

impl TerminalConfig {
    /// The factory settings, with [`Equipment::new`].
    pub fn new(slots: u8) -> Self {
        Self {
            equipment: Equipment::new(slots),
            names: Vec::new(),
            user: Login::new("user", "user").ok(),
            admin: Login::new("admin", "admin").ok(),
            anonymous: true,
            mode: Mode::Sicct,
            language: Language::English,
            idle_text: "tillseal".into(),
            most_connections: 32,
            most_sessions: usize::MAX,
            idle_turn: Duration::from_secs(5),
            longest_turn: Duration::from_secs(20),
            key_events: true,
            keep_alive: true,
            pairing_required: false,
            pairings: Vec::new(),
            firmware_key: None,
        }
    }
}

/// Names one connection of a terminal. It is never used again.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ConnectionId(pub(super) u64);

impl ConnectionId {
    /// How many connections came before it.
    pub fn number(self) -> u64 {
        self.0
    }
}

/// What a terminal asks of its host.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum TerminalOutput {
    /// [`super::Terminal::poll_transmit`] has bytes for this connection, after it had none.
    Transmit(ConnectionId),
    /// The terminal has ended this connection.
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
