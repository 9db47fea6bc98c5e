//! The parameters of commands.

use alloc::string::String;
use alloc::vec::Vec;
use core::time::Duration;

use super::PairingSecret;
use crate::sicct::{CharacterSet, Unit};

/// How a command deals with the person at the terminal (SICCT 5.6.1). A command ignores the
/// switches that it does not have.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Dialog {
    /// Replace the command's standard texts, in their order. `\x0f` starts a PIN prompt.
    pub texts: Vec<String>,
    /// Without one, the first of ISO 646-DE, ISO 8859-1, ISO 8859-15 and UTF-8 that holds the texts.
    pub character_set: Option<CharacterSet>,
    /// Seconds to wait: for the card or the first key, then for each further key.
    pub waits: Vec<u8>,
    /// Shows no messages.
    pub silent: bool,
    /// Sounds the beeper.
    pub beep: bool,
    /// Lights the signal.
    pub light: bool,
    /// Asks for the confirmation key even after an entry of fixed length.
    pub confirm: bool,
    /// Another display than the standard one.
    pub display: Option<Unit>,
    /// Another keypad than the standard one, or a biometric sensor.
    pub keypad: Option<Unit>,
}

impl Dialog {
    /// A dialog with one text. Its line ends become CR, at which a display breaks (SICCT 5.6.1).
    pub fn showing(text: &str) -> Self {
        let text = text.replace("\r\n", "\r").replace('\n', "\r");
        Self { texts: alloc::vec![text], ..Self::default() }
    }

    /// A dialog that leaves the display alone.
    pub fn silent() -> Self {
        Self { silent: true, ..Self::default() }
    }

    /// Adds a waiting time.
    pub fn waiting(mut self, seconds: u8) -> Self {
        self.waits.push(seconds);
        self
    }

    /// How long the command waits for a card, or holds its text.
    pub(in crate::sicct) fn wait(&self) -> Duration {
        Duration::from_secs(self.waits.first().copied().unwrap_or(0).into())
    }

    /// How long the first key may take, and each further one. 0 is as good as none (SICCT 5.17.1).
    pub(in crate::sicct) fn entry_waits(&self) -> (Duration, Duration) {
        let wait = |index: usize, standard| {
            let given = self.waits.get(index).copied().filter(|seconds| *seconds > 0);
            Duration::from_secs(given.unwrap_or(standard).into())
        };
        (wait(0, 15), wait(1, 5))
    }
}

/// What RESET CT answers with.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum TerminalReport {
    /// The status word alone.
    Nothing = 0,
    /// The terminal's or antenna's status.
    Status = 1,
    /// The terminal's status without its units.
    ReducedStatus = 2,
}

/// What a card's activation answers with.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum CardReport {
    /// The status word alone.
    Nothing = 0,
    /// The answer to reset.
    Atr = 1,
    /// Its historical bytes.
    HistoricalBytes = 2,
    /// The card's PPS response. Only for RESET ICC.
    PpsResponse = 4,
}

/// Protocol and parameter selection after a reset (SICCT 5.12.1).
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Pps {
    /// The terminal chooses.
    Automatic,
    /// The terminal sends this PPS request.
    Request(Vec<u8>),
    /// None takes place.
    Skip,
}

/// When INPUT is complete (SICCT 5.17.1).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum InputLength {
    /// At the confirmation key, without any data.
    Confirmation,
    /// At the confirmation key.
    Variable,
    /// After so many keys. 256 cannot be told from a variable length.
    Exactly(u16),
}

/// What the display shows of INPUT.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Echo {
    /// Nothing.
    Nothing = 0,
    /// The keys.
    Characters = 1,
    /// An asterisk for each key.
    Asterisks = 2,
}

/// The forms of EHEALTH TERMINAL AUTHENTICATE (gemSpec_KT 3.7.2).
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum PairingStep {
    /// Hands over a new secret. After a key press the answer is the terminal's signature of it.
    Create {
        /// The secret.
        secret: PairingSecret,
        /// What the person is asked.
        text: String,
    },
    /// Sends a challenge of 16 to 127 bytes. The answer is its [`PairingSecret::proof`].
    Validate(Vec<u8>),
    /// Asks for a challenge of 16 to 127 bytes, to add this client's key to a known secret.
    Challenge(u8),
    /// Sends that challenge's [`PairingSecret::proof`].
    Prove([u8; 32]),
}
