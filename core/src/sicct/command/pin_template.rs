//! The card command into which a terminal puts a PIN (SICCT 5.5.10.23).

use alloc::vec::Vec;
use core::fmt;
use core::ops::RangeInclusive;

use zeroize::Zeroizing;

use crate::Error;
use crate::iso7816::Command;
use crate::sicct::messages::{WRONG_VALUE, bad_field};

/// Positions count from 1 at CLA, so the data start here.
const DATA_POSITION: usize = 6;
const MOST_DIGITS: usize = 12;
const BIOMETRIC: u8 = 0xff;
const MINIMUM: u8 = 0x04;

/// How digits become bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum PinFormat {
    /// Two digits in each byte.
    Bcd = 0,
    /// One character in each byte (T.50).
    Ascii = 1,
    /// The eight-byte block of ISO 9564 format 2.
    Format2 = 2,
    /// A sensor's data instead of digits.
    Biometric = 0xff,
}

/// The command-to-perform. It may hold an old PIN, so `Debug` hides its APDU.
#[derive(Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct PinTemplate {
    /// How the digits are written.
    pub format: PinFormat,
    /// The number of digits, up to 12. With 0 the confirmation key ends the entry.
    pub digits: u8,
    /// When modifying, makes `digits` the least for the new PIN, and leaves the old one free.
    pub at_least: bool,
    /// Where the PIN goes, counted from 1 at CLA. When modifying, 0 skips the old PIN.
    pub position: u8,
    /// Where the new PIN goes, when modifying.
    pub new_position: u8,
    /// A header, to which the PINs are appended, or a command whose data are padding.
    pub apdu: Vec<u8>,
}

impl PinTemplate {
    /// A PIN of any length at the start of the data.
    pub fn new(format: PinFormat, apdu: &[u8]) -> Self {
        let position = DATA_POSITION as u8;
        Self { format, digits: 0, at_least: false, position, new_position: 0, apdu: apdu.into() }
    }

    pub(super) fn to_bytes(&self, modify: bool) -> Result<Vec<u8>, Error> {
        if usize::from(self.digits) > MOST_DIGITS {
            return Err(bad_field("digits", WRONG_VALUE).into());
        }
        let control =
            self.digits << 4 | if self.at_least { MINIMUM } else { 0 } | self.format as u8;
        let head = [control, self.position, self.new_position];
        Ok([&head[..2 + usize::from(modify)], &self.apdu].concat())
    }

    /// `None` unless the card command is one that may be given a PIN, and has room for it.
    pub(super) fn from_bytes(bytes: &[u8], modify: bool) -> Option<Self> {
        let (head, apdu) = bytes.split_at_checked(2 + usize::from(modify))?;
        let control = head[0];
        let (format, digits) = match control & 0x03 {
            _ if control == BIOMETRIC => (PinFormat::Biometric, 0),
            _ if modify && control & 0x08 != 0 => return None,
            0 => (PinFormat::Bcd, control >> 4),
            1 => (PinFormat::Ascii, control >> 4),
            2 => (PinFormat::Format2, control >> 4),
            _ => return None,
        };
        let template = Self {
            at_least: modify && control & 0x0c == MINIMUM,
            position: head[1],
            new_position: head.get(2).copied().unwrap_or(0),
            digits,
            ..Self::new(format, apdu)
        };
        let allowed = matches!(
            apdu,
            [_, 0x20 | 0x24 | 0x26 | 0x28 | 0x2c, ..] | [_, 0x2a, 0x82 | 0x84 | 0x86, 0x80, ..]
        );
        // Class FF is for the reader, which might show what it is sent.
        let allowed = allowed && apdu.first() != Some(&0xff);
        let fits = template.places(modify)?.iter().all(|place| !place.digits.is_empty());
        (allowed && fits && usize::from(digits) <= MOST_DIGITS).then_some(template)
    }

    /// The card command without its PINs. A fifth byte alone is an Lc that awaits its data.
    fn blank(&self) -> Option<Command> {
        match self.apdu[..] {
            [class, code, p1, p2, _] if code != 0x2a => Command::from_bytes(&[class, code, p1, p2]),
            [_, _, _, _, 0, _, ..] => return None,
            _ => Command::from_bytes(&self.apdu),
        }
        .ok()
    }

    /// One place for each PIN to ask for.
    pub(in crate::sicct) fn places(&self, modify: bool) -> Option<Vec<Place>> {
        let data = self.blank()?.data().len();
        let positions = match (modify, self.position) {
            (false, position) => alloc::vec![position],
            (true, 0) => alloc::vec![self.new_position],
            (true, position) => alloc::vec![position, self.new_position],
        };
        let place = |(index, position): (usize, &u8)| {
            let is_new = modify && index + 1 == positions.len();
            // Without padding the PINs follow each other, so the second has no fixed position.
            let start = match (data, index) {
                (0, 1) => 0,
                _ => usize::from(*position).checked_sub(DATA_POSITION)?,
            };
            let others = positions.iter().enumerate().filter(|(other, _)| *other != index);
            let gaps = others.filter_map(|(_, other)| other.checked_sub(*position));
            let gap = gaps.min().filter(|_| data > 0).map_or(usize::MAX, usize::from);
            let room = match data.checked_sub(start)? {
                0 => gap.min(MOST_DIGITS),
                left => gap.min(left),
            };
            let start = Some(start).filter(|start| *start < data);
            Some(Place { start, digits: self.digits_in(room, is_new, modify) })
        };
        positions.iter().enumerate().map(place).collect()
    }

    fn digits_in(&self, room: usize, is_new: bool, modify: bool) -> RangeInclusive<usize> {
        let most = MOST_DIGITS.min(match self.format {
            PinFormat::Bcd => 2 * room,
            PinFormat::Format2 if room >= 8 => MOST_DIGITS,
            PinFormat::Format2 => 0,
            PinFormat::Ascii | PinFormat::Biometric => room,
        });
        // When modifying, format 2 adds no minimum of its own (SICCT 5.20.2).
        let least = if self.format == PinFormat::Format2 && !modify { 4 } else { 1 };
        match usize::from(self.digits) {
            0 => least..=most,
            digits if !self.at_least => digits..=digits.min(most),
            digits if is_new => digits..=most,
            _ => least..=most,
        }
    }

    /// The card command with `pins`, which are ASCII digits as their `places` allow.
    pub(in crate::sicct) fn fill(&self, places: &[Place], pins: &[&[u8]]) -> Option<Command> {
        let blank = self.blank()?;
        let mut data = Zeroizing::new(Vec::with_capacity(blank.data().len() + 2 * MOST_DIGITS));
        data.extend_from_slice(blank.data());
        for (place, pin) in places.iter().zip(pins) {
            let size = match self.format {
                PinFormat::Bcd => pin.len().div_ceil(2),
                PinFormat::Format2 => 8,
                PinFormat::Ascii | PinFormat::Biometric => pin.len(),
            };
            let start = place.start.unwrap_or(data.len());
            let length = data.len().max(start + size);
            data.resize(length, 0xff);
            self.write(pin, &mut data[start..start + size]);
        }
        Command::new(blank.header(), &data, blank.expected()).ok()
    }

    /// An odd last BCD digit keeps the padding's low half.
    fn write(&self, pin: &[u8], field: &mut [u8]) {
        let packed = match self.format {
            PinFormat::Ascii | PinFormat::Biometric => return field.copy_from_slice(pin),
            PinFormat::Bcd => field,
            PinFormat::Format2 => {
                field.fill(0xff);
                field[0] = 0x20 | pin.len() as u8;
                &mut field[1..]
            }
        };
        for (byte, pair) in packed.iter_mut().zip(pin.chunks(2)) {
            *byte = pair[0] << 4 | pair.get(1).unwrap_or(byte) & 0x0f;
        }
    }
}

/// Where in the data one PIN goes, and how many digits it may have.
pub(in crate::sicct) struct Place {
    /// `None` appends it.
    start: Option<usize>,
    pub digits: RangeInclusive<usize>,
}

impl fmt::Debug for PinTemplate {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "PinTemplate({:?}, {} digits at {})", self.format, self.digits, self.position)
    }
}
