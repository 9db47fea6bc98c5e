//! Packed decimal numbers: two digits a byte, the highest first.

use alloc::vec::Vec;

const PLUS: u8 = 0xc;
const MINUS: u8 = 0xd;

/// Why bytes are not the one spelling of a number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Flaw {
    NotDigit,
    LeadingZero,
    Sign,
    MinusZero,
}

/// Reads a field of fixed width, where leading zeros belong.
pub(crate) fn read_padded(bytes: &[u8]) -> Result<i128, Flaw> {
    number(nibbles(bytes))
}

pub(crate) fn read_unsigned(bytes: &[u8]) -> Result<i128, Flaw> {
    read_padded(without_leading_zero(bytes)?)
}

/// The last nibble is the sign.
pub(crate) fn read_signed(bytes: &[u8]) -> Result<i128, Flaw> {
    let mut digits = nibbles(without_leading_zero(bytes)?);
    let sign = digits.next_back();
    match (sign, number(digits)?) {
        (Some(PLUS), magnitude) => Ok(magnitude),
        (Some(MINUS), 0) => Err(Flaw::MinusZero),
        (Some(MINUS), magnitude) => Ok(-magnitude),
        _ => Err(Flaw::Sign),
    }
}

/// At least `width` bytes.
pub(crate) fn write_unsigned(value: u128, width: usize) -> Vec<u8> {
    pack(value, Vec::new(), width)
}

pub(crate) fn write_signed(value: i128) -> Vec<u8> {
    let sign = if value < 0 { MINUS } else { PLUS };
    let magnitude = value.unsigned_abs();
    pack(magnitude / 10, [((magnitude % 10) as u8) << 4 | sign].into(), 1)
}

/// Puts the digits of `rest` in front of `bytes`.
fn pack(mut rest: u128, mut bytes: Vec<u8>, width: usize) -> Vec<u8> {
    while rest > 0 || bytes.len() < width {
        bytes.insert(0, ((rest / 10 % 10) as u8) << 4 | (rest % 10) as u8);
        rest /= 100;
    }
    bytes
}

fn without_leading_zero(bytes: &[u8]) -> Result<&[u8], Flaw> {
    if let [0, _, ..] = bytes { Err(Flaw::LeadingZero) } else { Ok(bytes) }
}

fn nibbles(bytes: &[u8]) -> impl DoubleEndedIterator<Item = u8> {
    bytes.iter().flat_map(|byte| [byte >> 4, byte & 0xf])
}

/// Callers bound the length, so that saturation is never reached.
fn number(mut digits: impl Iterator<Item = u8>) -> Result<i128, Flaw> {
    digits.try_fold(0_i128, |sum, digit| match digit {
        0..=9 => Ok(sum.saturating_mul(10).saturating_add(digit.into())),
        _ => Err(Flaw::NotDigit),
    })
}
