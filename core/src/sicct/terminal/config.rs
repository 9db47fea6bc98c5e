//! How a terminal is set up.

use alloc::string::String;
use alloc::vec::Vec;
use core::time::Duration;

use super::pairings::Pairing;
use crate::crypto::PublicKey;
use crate::report::Language;
use crate::sicct::{Equipment, Login, Mode, Unit};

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
    /// A client loses its slot to one that has waited so long for it. The default of 5 s is half of a
    /// client's time-out, which leaves the waiting one time to sign.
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
            longest_turn: Duration::from_secs(5),
            key_events: true,
            keep_alive: true,
            pairing_required: false,
            pairings: Vec::new(),
            firmware_key: None,
        }
    }
}
