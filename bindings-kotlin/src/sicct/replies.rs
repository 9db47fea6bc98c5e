//! What a terminal says: its status, its answers and its events.

use tillseal_core::sicct;
use tillseal_host::sicct::TerminalStatus as Status;

use crate::prelude::*;
use crate::tree::Field;

records! {
    /// What a terminal tells about itself.
    TerminalStatus from (Status { name, manufacturer, units, slots } in Status) {
        /// Its name, which may be empty.
        name: String,
        /// A country code and an acronym.
        maker: String = manufacturer.maker,
        /// Such as `0121` for SICCT 1.21.
        sicct_version: String = manufacturer.sicct_version,
        /// In the same form.
        software_version: String = manufacturer.software_version,
        /// Whether it has the standard display.
        has_display: bool = units.contains(&sicct::Unit::DISPLAY),
        /// Whether it has the standard keypad.
        has_keypad: bool = units.contains(&sicct::Unit::KEYPAD),
        /// Its slots with contacts.
        slots: Vec<SlotStatus>,
    }

    /// What a slot holds.
    SlotStatus from ((number, state) in (u8, sicct::SlotStatus)) {
        /// Its number, from 1.
        number: i32 = number.into(),
        /// Whether it is known to hold a card.
        has_card: bool = state.has_card(),
        /// Whether that card is powered.
        is_powered: bool = state.is_powered(),
    }

    /// The response to a command. It may hold keypad input, so printing it shows only the status.
    #[derive(PartialEq, Eq, Hash)]
    #[uniffi::export(Debug, Display, Eq, Hash)]
    TerminalAnswer from (it in sicct::Answer) {
        /// Whether the command did its work, or found it done.
        is_success: bool = it.outcome().is_success(),
        /// The status word, such as 0x9000. After a PIN entry it is the card's.
        status: i32 = it.status().word().into(),
        /// What the status means for the command.
        meaning: Wording = carry(Text::new(|language| it.outcome().meaning(language).into())),
        /// What comes before the status: after `input`, the keys.
        data: Vec<u8> = it.data().into(),
        /// All that it holds, as a tree. Empty if it cannot be read as one.
        fields: Vec<Field> = carry(it.fields().unwrap_or_default()),
    }
}

printed!(TerminalAnswer as |it| format!("{:04X} ({})", it.status, it.meaning.english));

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

carried! {
    event in sicct::Event => TerminalEvent = match event {
        Self::CardInserted(unit) => TerminalEvent::CardInserted { slot: unit.number().into() },
        Self::CardRemoved(unit) => TerminalEvent::CardRemoved { slot: unit.number().into() },
        Self::SignOff => TerminalEvent::SignOff,
        Self::KeepAlive | Self::UnitAdded(_) | Self::UnitRemoved(_) | Self::ProtocolError(_)
        | Self::Key(..) | Self::Unknown(..) => TerminalEvent::Other { text: event.to_string() },
    };
}
