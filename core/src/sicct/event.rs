//! What a terminal tells unasked (SICCT 6.1.4.4).

use alloc::vec::Vec;
use core::fmt;

use super::messages::faulty_object;
use super::{KeyCode, ProtocolFault, Unit};
use crate::Error;
use crate::codec::ber::{self, Tlv};

pub(super) const KEEP_ALIVE: u32 = 0x80;
pub(super) const SIGN_OFF: u32 = 0x81;
pub(super) const UNIT_ADDED: u32 = 0x82;
pub(super) const UNIT_REMOVED: u32 = 0x83;
pub(super) const CARD_INSERTED: u32 = 0x84;
pub(super) const CARD_REMOVED: u32 = 0x85;
pub(super) const PROTOCOL_ERROR: u32 = 0x86;
pub(super) const KEY: u32 = 0x87;

/// One object of an event frame.
#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(not(feature = "exhaustive"), non_exhaustive)]
pub enum Event {
    /// The terminal is still there.
    KeepAlive,
    /// The terminal closes the connection next.
    SignOff,
    /// The terminal has a new unit.
    UnitAdded(Unit),
    /// The terminal has lost a unit.
    UnitRemoved(Unit),
    /// A card came into this slot.
    CardInserted(Unit),
    /// The card left this slot.
    CardRemoved(Unit),
    /// The terminal discarded a frame.
    ProtocolError(ProtocolFault),
    /// Something happened on this keypad during an entry.
    Key(Unit, KeyCode),
    /// Any other tag, and its value.
    Unknown(u32, Vec<u8>),
}

impl Event {
    /// The stable name of its kind, such as `card_inserted`.
    pub fn name(&self) -> &'static str {
        match self {
            Self::KeepAlive => "keep_alive",
            Self::SignOff => "sign_off",
            Self::UnitAdded(_) => "unit_added",
            Self::UnitRemoved(_) => "unit_removed",
            Self::CardInserted(_) => "card_inserted",
            Self::CardRemoved(_) => "card_removed",
            Self::ProtocolError(_) => "protocol_error",
            Self::Key(..) => "key",
            Self::Unknown(..) => "unknown",
        }
    }

    /// The unit that it is about.
    pub fn unit(&self) -> Option<Unit> {
        match self {
            Self::UnitAdded(unit)
            | Self::UnitRemoved(unit)
            | Self::CardInserted(unit)
            | Self::CardRemoved(unit)
            | Self::Key(unit, _) => Some(*unit),
            _ => None,
        }
    }

    /// Reads the body of an event frame.
    pub fn list_from_bytes(body: &[u8]) -> Result<Vec<Self>, Error> {
        Ok(ber::read(body).map_err(faulty_object)?.iter().map(Self::from_object).collect())
    }

    fn from_object(object: &Tlv) -> Self {
        let unit = |kind, index| Unit::new(u16::from_be_bytes([kind, index]));
        match (object.tag, object.value) {
            (KEEP_ALIVE, [_, _]) => Self::KeepAlive,
            (SIGN_OFF, [_, _]) => Self::SignOff,
            (UNIT_ADDED, &[kind, index]) => Self::UnitAdded(unit(kind, index)),
            (UNIT_REMOVED, &[kind, index]) => Self::UnitRemoved(unit(kind, index)),
            (CARD_INSERTED, &[kind, index]) => Self::CardInserted(unit(kind, index)),
            (CARD_REMOVED, &[kind, index]) => Self::CardRemoved(unit(kind, index)),
            (PROTOCOL_ERROR, &[code]) => Self::ProtocolError(ProtocolFault::from_code(code)),
            (KEY, &[kind, index, code]) => Self::Key(unit(kind, index), KeyCode::from_code(code)),
            (tag, value) => Self::Unknown(tag, value.into()),
        }
    }

    /// Its data object. A frame may hold several.
    pub fn to_bytes(&self) -> Vec<u8> {
        let about = |tag, unit: &Unit| ber::object(tag, &unit.to_bytes());
        match self {
            Self::KeepAlive => about(KEEP_ALIVE, &Unit::TERMINAL),
            Self::SignOff => about(SIGN_OFF, &Unit::TERMINAL),
            Self::UnitAdded(unit) => about(UNIT_ADDED, unit),
            Self::UnitRemoved(unit) => about(UNIT_REMOVED, unit),
            Self::CardInserted(slot) => about(CARD_INSERTED, slot),
            Self::CardRemoved(slot) => about(CARD_REMOVED, slot),
            Self::ProtocolError(fault) => ber::object(PROTOCOL_ERROR, &[fault.code()]),
            Self::Key(keypad, key) => {
                let [kind, index] = keypad.to_bytes();
                ber::object(KEY, &[kind, index, key.code()])
            }
            Self::Unknown(tag, value) => ber::object(*tag, value),
        }
    }
}

impl fmt::Display for Event {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::KeepAlive => f.write_str("keep alive"),
            Self::SignOff => f.write_str("sign off"),
            Self::UnitAdded(unit) => write!(f, "{unit} added"),
            Self::UnitRemoved(unit) => write!(f, "{unit} removed"),
            Self::CardInserted(slot) => write!(f, "card inserted into {slot}"),
            Self::CardRemoved(slot) => write!(f, "card removed from {slot}"),
            Self::ProtocolError(fault) => write!(f, "protocol error: {}", fault.meaning()),
            Self::Key(keypad, key) => write!(f, "{keypad}: {}", key.meaning()),
            Self::Unknown(tag, value) => write!(f, "event {tag:02X} of {} bytes", value.len()),
        }
    }
}
