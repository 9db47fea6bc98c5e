//! What a terminal says: its status, its answers and its events.

use std::fmt;

use tillseal_core::sicct;

use crate::secret::debug_as_display;
use crate::tree::Field;
use crate::values::{Wording, each};

/// What a terminal tells about itself.
#[derive(uniffi::Record)]
pub struct TerminalStatus {
    /// Its name, which may be empty.
    pub name: String,
    /// A country code and an acronym.
    pub maker: String,
    /// Such as `0121` for SICCT 1.21.
    pub sicct_version: String,
    /// In the same form.
    pub software_version: String,
    /// Whether it has the standard display.
    pub has_display: bool,
    /// Whether it has the standard keypad.
    pub has_keypad: bool,
    /// Its slots with contacts.
    pub slots: Vec<SlotStatus>,
}

/// What a slot holds.
#[derive(uniffi::Record)]
pub struct SlotStatus {
    /// Its number, from 1.
    pub number: i32,
    /// Whether it is known to hold a card.
    pub has_card: bool,
    /// Whether that card is powered.
    pub is_powered: bool,
}

impl From<tillseal_host::sicct::TerminalStatus> for TerminalStatus {
    fn from(status: tillseal_host::sicct::TerminalStatus) -> Self {
        let slot = |(number, state): (u8, sicct::SlotStatus)| SlotStatus {
            number: number.into(),
            has_card: state.has_card(),
            is_powered: state.is_powered(),
        };
        Self {
            name: status.name,
            maker: status.manufacturer.maker,
            sicct_version: status.manufacturer.sicct_version,
            software_version: status.manufacturer.software_version,
            has_display: status.units.contains(&sicct::Unit::DISPLAY),
            has_keypad: status.units.contains(&sicct::Unit::KEYPAD),
            slots: status.slots.into_iter().map(slot).collect(),
        }
    }
}

/// The response to a command. It may hold keypad input, so printing it shows only the status.
#[derive(PartialEq, Eq, Hash, uniffi::Record)]
#[uniffi::export(Debug, Display, Eq, Hash)]
pub struct TerminalAnswer {
    /// Whether the command did its work, or found it done.
    pub is_success: bool,
    /// The status word, such as 0x9000. After a PIN entry it is the card's.
    pub status: i32,
    /// What the status means for the command.
    pub meaning: Wording,
    /// What comes before the status: after `input`, the keys.
    pub data: Vec<u8>,
    /// All that it holds, as a tree. Empty if it cannot be read as one.
    pub fields: Vec<Field>,
}

impl From<sicct::Answer> for TerminalAnswer {
    fn from(answer: sicct::Answer) -> Self {
        let outcome = answer.outcome();
        Self {
            is_success: outcome.is_success(),
            status: answer.status().word().into(),
            meaning: Wording::of(|language| outcome.meaning(language)),
            data: answer.data().into(),
            fields: each(answer.fields().unwrap_or_default()),
        }
    }
}

impl fmt::Display for TerminalAnswer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:04X} ({})", self.status, self.meaning.english)
    }
}

debug_as_display!(TerminalAnswer);

/// Something that a terminal reports unasked.
#[derive(uniffi::Enum)]
pub enum TerminalEvent {
    /// A card came into a slot.
    CardInserted {
        /// The slot's number.
        slot: i32,
    },
    /// The card left a slot.
    CardRemoved {
        /// The slot's number.
        slot: i32,
    },
    /// The terminal closes the connection next.
    SignOff,
    /// Anything else, such as a key press during an entry.
    Other {
        /// What happened, in English.
        text: String,
    },
}

impl From<sicct::Event> for TerminalEvent {
    fn from(event: sicct::Event) -> Self {
        match event {
            sicct::Event::CardInserted(unit) => Self::CardInserted { slot: unit.number().into() },
            sicct::Event::CardRemoved(unit) => Self::CardRemoved { slot: unit.number().into() },
            sicct::Event::SignOff => Self::SignOff,
            other => Self::Other { text: other.to_string() },
        }
    }
}
