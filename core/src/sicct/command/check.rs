//! The checks of a command APDU. They may run in any order, since only the fault that ranks highest
//! in SICCT 5.4.2 is reported.

use alloc::string::String;
use alloc::vec::Vec;
use core::ops::RangeInclusive;

use super::{Dialog, Equipment};
use crate::codec::ber::{self, Tlv};
use crate::sicct::charset::is_printable_ascii;
use crate::sicct::{CharacterSet, Instruction, Mode, Outcome, Unit, UnitKind, tag};

/// In P1 or P2: the data field says it.
pub(super) const BY_REFERENCE: u8 = 0xff;

/// After the class and the instruction, with falling priority.
const RANKS: [Outcome; 9] = [
    Outcome::WrongLc,
    Outcome::WrongLe,
    Outcome::WrongParameters,
    Outcome::InvalidObject,
    Outcome::MissingObject,
    Outcome::TooManyObjects,
    Outcome::NoTimer,
    Outcome::NoDisplay,
    Outcome::UnsupportedCharacterSet,
];

pub(super) fn most_texts_and_waits(instruction: Instruction) -> (usize, usize) {
    match instruction {
        Instruction::PerformVerification => (5, 2),
        Instruction::ModifyVerificationData => (8, 2),
        Instruction::Input => (1, 2),
        Instruction::Pair => (1, 0),
        _ => (1, 1),
    }
}

/// A command while it is read. Each object is taken by the code that knows it.
pub(super) struct Check<'a> {
    pub mode: Mode,
    pub instruction: Instruction,
    pub equipment: &'a Equipment,
    pub p1: u8,
    pub p2: u8,
    pub data: &'a [u8],
    pub expected: usize,
    pub objects: Vec<Tlv<'a>>,
    pub faults: Vec<Outcome>,
}

impl<'a> Check<'a> {
    pub(super) fn require(&mut self, holds: bool, otherwise: Outcome) {
        if !holds {
            self.faults.push(otherwise);
        }
    }

    pub(super) fn parameters(&mut self, valid: bool) {
        self.require(valid, Outcome::WrongParameters);
    }

    pub(super) fn needs_data(&mut self) {
        self.require(!self.data.is_empty(), Outcome::WrongLc);
    }

    /// No data, but for the reference to a unit.
    pub(super) fn needs_no_data(&mut self) {
        self.require(self.data.is_empty() || self.p1 == BY_REFERENCE, Outcome::WrongLc);
    }

    pub(super) fn needs_le(&mut self, wanted: bool) {
        self.require((self.expected > 0) == wanted, Outcome::WrongLe);
    }

    pub(super) fn split_objects(&mut self, bytes: &'a [u8]) {
        match ber::read(bytes) {
            Ok(objects) => self.objects = objects,
            Err(_) => self.faults.push(Outcome::InvalidObject),
        }
    }

    /// The fault with the highest rank. An object that nothing took does not belong.
    pub(super) fn verdict(mut self) -> Result<(), Outcome> {
        self.require(self.objects.is_empty(), Outcome::InvalidObject);
        RANKS.into_iter().find(|rank| self.faults.contains(rank)).map_or(Ok(()), Err)
    }

    /// Takes the objects with `tag`, of which there may be `count`. `read` refuses a faulty value.
    pub(super) fn take<T>(
        &mut self,
        tag: u32,
        count: RangeInclusive<usize>,
        read: impl Fn(&'a [u8]) -> Option<T>,
    ) -> Vec<T> {
        let found: Vec<Tlv> = self.objects.extract_if(.., |object| object.tag == tag).collect();
        let values: Vec<T> = found.iter().filter_map(|object| read(object.value)).collect();
        self.require(values.len() == found.len(), Outcome::InvalidObject);
        self.require(found.len() >= *count.start(), Outcome::MissingObject);
        self.require(found.len() <= *count.end(), Outcome::TooManyObjects);
        values
    }

    pub(super) fn one<T>(&mut self, tag: u32, read: impl Fn(&'a [u8]) -> Option<T>) -> Option<T> {
        self.take(tag, 1..=1, read).pop()
    }

    /// The unit that P1 names, directly or by an index object.
    pub(super) fn unit(&mut self, fits: impl Fn(Unit) -> bool) -> Unit {
        let units = match self.p1 {
            BY_REFERENCE if self.mode == Mode::Sicct => {
                self.take(tag::UNIT, 1..=1, Unit::from_bytes)
            }
            direct => {
                self.parameters(Unit::from_direct(direct).is_some());
                Unit::from_direct(direct).into_iter().collect()
            }
        };
        self.parameters(units.iter().all(|unit| self.equipment.has(*unit) && fits(*unit)));
        units.first().copied().unwrap_or(Unit::TERMINAL)
    }

    pub(super) fn terminal(&mut self) {
        self.unit(|unit| unit == Unit::TERMINAL);
    }

    pub(super) fn has_context(&self) -> bool {
        let referenced = self.mode == Mode::Sicct && self.p1 == BY_REFERENCE;
        referenced && self.objects.iter().any(|object| object.tag == tag::CONTEXT)
    }

    /// The unit as in [`Self::unit`], or from a context, which also names the dialog's units.
    pub(super) fn unit_and_dialog(&mut self, fits: impl Fn(Unit) -> bool) -> (Unit, Dialog) {
        let mut dialog = self.dialog();
        if !self.has_context() {
            return (self.unit(fits), dialog);
        }
        let units = self.one(tag::CONTEXT, context).unwrap_or_default();
        self.parameters(units.iter().all(|unit| self.equipment.has(*unit)));
        let mut main = None;
        for unit in units {
            let role = match unit.kind() {
                _ if fits(unit) => &mut main,
                UnitKind::Display => &mut dialog.display,
                UnitKind::Keypad | UnitKind::Biometric => &mut dialog.keypad,
                _ => &mut Some(unit),
            };
            let is_free = role.replace(unit).is_none();
            self.require(is_free, Outcome::InvalidObject);
        }
        self.require(main.is_some(), Outcome::InvalidObject);
        (main.unwrap_or(Unit::TERMINAL), dialog)
    }

    pub(super) fn dialog(&mut self) -> Dialog {
        let (most_texts, most_waits) = most_texts_and_waits(self.instruction);
        let label = |bytes: &'a [u8]| Some((CharacterSet::Iso646De, bytes));
        let mut texts = self.take(tag::LABEL, 0..=most_texts, label);
        let mut dialog = Dialog::default();
        if texts.is_empty() && self.mode == Mode::Sicct {
            texts = self.take(tag::MESSAGE, 0..=most_texts, message);
            dialog.character_set = texts.first().map(|(set, _)| *set);
        }
        for (set, bytes) in texts {
            let text = set.decode(bytes);
            self.require(bytes.len() <= 127 && self.fits_display(&text), Outcome::InvalidObject);
            self.require(self.equipment.has(Unit::DISPLAY), Outcome::NoDisplay);
            let known = bytes.is_empty() || self.equipment.character_sets.contains(&set);
            self.require(known, Outcome::UnsupportedCharacterSet);
            dialog.texts.push(text);
        }
        if most_waits > 0 {
            let seconds = |bytes: &[u8]| <[u8; 1]>::try_from(bytes).ok().map(|[seconds]| seconds);
            dialog.waits = self.take(tag::WAIT, 0..=most_waits, seconds);
        }
        self.require(dialog.waits.is_empty() || self.equipment.timers, Outcome::NoTimer);
        dialog
    }

    /// Separators do not count, and a PIN prompt has its own limits (SICCT 5.6.1).
    fn fits_display(&self, text: &str) -> bool {
        let length = |text: &str| text.chars().filter(|c| !c.is_control()).count();
        let size = usize::from(self.equipment.columns) * usize::from(self.equipment.lines);
        match text.split_once('\x0f') {
            Some((message, prompt)) => length(message) <= 40 && length(prompt) <= 10,
            None => length(text) <= size.max(48),
        }
    }
}

fn context(bytes: &[u8]) -> Option<Vec<Unit>> {
    let members = ber::read(bytes).ok().filter(|members| (2..=3).contains(&members.len()))?;
    let unit = |member: &Tlv| Unit::from_bytes(member.value).filter(|_| member.tag == tag::UNIT);
    members.iter().map(unit).collect()
}

/// SICCT 5.5.10.21 puts the text under tag 04, and 7.2.1.2 under tag 50.
fn message(bytes: &[u8]) -> Option<(CharacterSet, &[u8])> {
    match ber::read(bytes).ok()?[..] {
        [] => Some((CharacterSet::Iso646De, &[])),
        [
            Tlv { tag: tag::CHARACTER_SET, value: &[set], .. },
            Tlv { tag: tag::OCTETS | tag::LABEL, value, .. },
        ] => Some((CharacterSet::from_code(set), value)),
        _ => None,
    }
}

/// The values of `bytes` if they are printable strings of at most `most` bytes.
pub(super) fn strings(bytes: &[u8], most: usize) -> Option<Vec<&[u8]>> {
    let members = ber::read(bytes).ok()?;
    let valid = members.iter().all(|one| one.tag == tag::PRINTABLE && one.value.len() <= most);
    valid.then(|| members.iter().map(|member| member.value).collect())
}

pub(super) fn name(bytes: &[u8]) -> Option<String> {
    match strings(bytes, 32)?[..] {
        [] => Some(String::new()),
        [name] if is_printable_ascii(name) => Some(CharacterSet::Latin1.decode(name)),
        _ => None,
    }
}
