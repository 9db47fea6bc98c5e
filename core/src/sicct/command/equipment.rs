//! The units and abilities of a terminal.

use alloc::vec::Vec;

use crate::sicct::{CharacterSet, Unit};

/// What a terminal has, which decides the commands that it accepts.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Equipment {
    /// Its units other than itself.
    pub units: Vec<Unit>,
    /// Whether it takes waiting times.
    pub timers: bool,
    /// What its display understands.
    pub character_sets: Vec<CharacterSet>,
    /// The characters in a line of its display.
    pub columns: u8,
    /// The lines of its display.
    pub lines: u8,
}

impl Equipment {
    /// Slots 1 to `slots`, a keypad, timers, and a display of 4 lines of 24 characters for every
    /// character set that is text.
    pub fn new(slots: u8) -> Self {
        let sets = (0..=CharacterSet::Utf8.code()).map(CharacterSet::from_code);
        Self {
            units: (1..=slots).map(Unit::slot).chain([Unit::DISPLAY, Unit::KEYPAD]).collect(),
            timers: true,
            character_sets: sets.filter(|set| !matches!(set, CharacterSet::Other(_))).collect(),
            columns: 24,
            lines: 4,
        }
    }

    /// For reading a command whose terminal is not known.
    pub(in crate::sicct) fn of_any_terminal() -> Self {
        let of_type =
            |kind| (0..=0xff).map(move |index| Unit::new(u16::from_be_bytes([kind, index])));
        Self {
            units: [0x00, 0x10, 0x40, 0x50, 0x60, 0x70].into_iter().flat_map(of_type).collect(),
            timers: true,
            character_sets: (0..=0xff).map(CharacterSet::from_code).collect(),
            columns: u8::MAX,
            lines: u8::MAX,
        }
    }

    pub(in crate::sicct) fn has(&self, unit: Unit) -> bool {
        unit == Unit::TERMINAL || self.units.contains(&unit)
    }
}
