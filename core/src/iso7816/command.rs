//! Command APDUs, short and extended (ISO/IEC 7816-4 5.1).

use alloc::vec::Vec;
use core::fmt;

use zeroize::Zeroizing;

use super::messages::{APDU, CUT_DATA, CUT_LENGTH, NO_HEADER, SURPLUS, TOO_LONG, ZERO_LENGTH};
use crate::Error;
use crate::report::{Issue, Phrase};

const HEADER: usize = 4;

/// A command APDU. Its data may be a PIN, so `Debug` hides them and `Drop` wipes them.
#[derive(Clone, PartialEq, Eq)]
pub struct Command {
    header: [u8; HEADER],
    data: Zeroizing<Vec<u8>>,
    expected: usize,
}

impl Command {
    /// Takes CLA, INS, P1 and P2, up to 65,535 bytes of data, and the most bytes that the response
    /// may hold: up to 65,536, or 0 for none.
    pub fn new(header: [u8; 4], data: &[u8], expected: usize) -> Result<Self, Error> {
        if data.len() > 0xffff {
            return Err(fault(HEADER, TOO_LONG).show("length", data.len()).into());
        }
        if expected > 0x1_0000 {
            let position = if data.is_empty() { HEADER } else { HEADER + 3 + data.len() };
            return Err(fault(position, TOO_LONG).show("length", expected).into());
        }
        Ok(Self { header, data: data.to_vec().into(), expected })
    }

    /// For lengths that the caller's code fixes.
    pub(crate) fn fixed(header: [u8; 4], data: &[u8], expected: u16) -> Self {
        debug_assert!(data.len() <= 0xffff);
        Self { header, data: data.to_vec().into(), expected: expected.into() }
    }

    /// Reads a short or an extended command.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, Error> {
        let cut = |cause| fault(bytes.len(), cause);
        let (header, body) = bytes.split_first_chunk().ok_or_else(|| cut(NO_HEADER))?;
        let (width, body) = match body {
            [] => return Self::new(*header, &[], 0),
            [0, extended @ ..] if !extended.is_empty() => (2, extended),
            short => (1, short),
        };
        let number = |field: &[u8]| field.iter().fold(0, |sum, byte| sum << 8 | usize::from(*byte));
        // In Le, zero stands for the most that the field could ask for.
        let expected = |field: &[u8]| match number(field) {
            0 => 1 << (8 * width),
            length => length,
        };
        let (first, rest) = body.split_at_checked(width).ok_or_else(|| cut(CUT_LENGTH))?;
        if rest.is_empty() {
            return Self::new(*header, &[], expected(first));
        }
        let length = number(first);
        if length == 0 {
            return Err(fault(HEADER + 1, ZERO_LENGTH).into());
        }
        let (data, last) =
            rest.split_at_checked(length).ok_or_else(|| cut(CUT_DATA).show("length", length))?;
        match last.len() {
            0 => Self::new(*header, data, 0),
            left if left == width => Self::new(*header, data, expected(last)),
            left if left < width => Err(cut(CUT_LENGTH).into()),
            left => Err(fault(bytes.len() - left + width, SURPLUS).into()),
        }
    }

    /// The short form if both lengths fit it, and otherwise the extended one.
    pub fn to_bytes(&self) -> Zeroizing<Vec<u8>> {
        self.write(self.data.len() > 0xff || self.expected > 0x100)
    }

    /// The extended form, even if the short one would do. A bare header has only one form.
    pub(crate) fn to_extended_bytes(&self) -> Zeroizing<Vec<u8>> {
        self.write(!self.data.is_empty() || self.expected > 0)
    }

    fn write(&self, extended: bool) -> Zeroizing<Vec<u8>> {
        let field = |length: usize| {
            [(length >> 8) as u8, length as u8].into_iter().skip(usize::from(!extended))
        };
        let mut bytes = Zeroizing::new(Vec::with_capacity(HEADER + 5 + self.data.len()));
        bytes.extend(self.header);
        bytes.extend(extended.then_some(0));
        if !self.data.is_empty() {
            bytes.extend(field(self.data.len()));
            bytes.extend_from_slice(&self.data);
        }
        if self.expected > 0 {
            bytes.extend(field(self.expected));
        }
        bytes
    }

    /// CLA, INS, P1 and P2.
    pub fn header(&self) -> [u8; 4] {
        self.header
    }

    /// The data field.
    pub fn data(&self) -> &[u8] {
        &self.data
    }

    /// The most bytes that the response may hold (Ne).
    pub fn expected(&self) -> usize {
        self.expected
    }
}

fn fault(position: usize, cause: Phrase) -> Issue {
    APDU.issue().show("byte", position).and(cause)
}

impl fmt::Debug for Command {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let header = u32::from_be_bytes(self.header);
        write!(f, "Command({header:08X}, {} bytes, expects {})", self.data.len(), self.expected)
    }
}
