//! Functional units: the terminal and its slots, displays and keypads (SICCT 5.5.9).

use core::fmt;

/// A functional unit, by its two-byte number: the type, then the index.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Unit(u16);

/// What a [`Unit`] is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum UnitKind {
    /// `0000`.
    Terminal,
    /// `0001` to `00FF`: a slot with contacts.
    Slot,
    /// `1000`.
    Antenna,
    /// `1001` to `10FF`.
    ContactlessSlot,
    /// `40xx`.
    Display,
    /// `50xx`.
    Keypad,
    /// `6000`.
    Printer,
    /// `6001`.
    Clock,
    /// `70xx`.
    Biometric,
    /// Reserved, or a vendor's own.
    Other,
}

impl Unit {
    /// The terminal itself.
    pub const TERMINAL: Self = Self(0);
    /// The standard display.
    pub const DISPLAY: Self = Self(0x4000);
    /// The standard keypad.
    pub const KEYPAD: Self = Self(0x5000);

    /// Takes the number as in an envelope or a unit index object.
    pub const fn new(number: u16) -> Self {
        Self(number)
    }

    /// The contact slot `index`, counted from 1.
    pub const fn slot(index: u8) -> Self {
        Self(index as u16)
    }

    /// The type as the high byte and the index as the low one.
    pub const fn number(self) -> u16 {
        self.0
    }

    /// Reads the one-byte form of P1 (SICCT 5.5.9.5). An index of F is no unit.
    pub fn from_direct(code: u8) -> Option<Self> {
        (code & 0x0f != 0x0f).then_some(Self(u16::from_be_bytes([code & 0xf0, code & 0x0f])))
    }

    /// The one-byte form. A unit without one is named by reference.
    pub fn direct(self) -> Option<u8> {
        let [kind, index] = self.0.to_be_bytes();
        (kind & 0x0f == 0 && index < 0x0f).then_some(kind | index)
    }

    /// What it is.
    pub fn kind(self) -> UnitKind {
        match self.0 {
            0 => UnitKind::Terminal,
            0x0001..=0x00ff => UnitKind::Slot,
            0x1000 => UnitKind::Antenna,
            0x1001..=0x10ff => UnitKind::ContactlessSlot,
            0x4000..=0x40ff => UnitKind::Display,
            0x5000..=0x50ff => UnitKind::Keypad,
            0x6000 => UnitKind::Printer,
            0x6001 => UnitKind::Clock,
            0x7000..=0x70ff => UnitKind::Biometric,
            _ => UnitKind::Other,
        }
    }

    /// Whether it can hold a card.
    pub fn is_slot(self) -> bool {
        matches!(self.kind(), UnitKind::Slot | UnitKind::ContactlessSlot)
    }

    pub(super) fn from_bytes(bytes: &[u8]) -> Option<Self> {
        Some(Self(u16::from_be_bytes(bytes.try_into().ok()?)))
    }

    pub(super) fn to_bytes(self) -> [u8; 2] {
        self.0.to_be_bytes()
    }
}

impl fmt::Display for Unit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let index = self.0 & 0xff;
        match self.kind() {
            UnitKind::Terminal => f.write_str("terminal"),
            UnitKind::Slot => write!(f, "slot {index}"),
            UnitKind::Antenna => f.write_str("antenna"),
            UnitKind::ContactlessSlot => write!(f, "contactless slot {index}"),
            UnitKind::Display if index == 0 => f.write_str("display"),
            UnitKind::Display => write!(f, "display {index}"),
            UnitKind::Keypad if index == 0 => f.write_str("keypad"),
            UnitKind::Keypad => write!(f, "keypad {index}"),
            UnitKind::Printer => f.write_str("printer"),
            UnitKind::Clock => f.write_str("clock"),
            UnitKind::Biometric => write!(f, "biometric sensor {index}"),
            UnitKind::Other => write!(f, "unit {:04X}", self.0),
        }
    }
}

impl fmt::Debug for Unit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
