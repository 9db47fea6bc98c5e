//! BER-TLV with definite lengths (ISO/IEC 7816-4 6.3).

use alloc::vec::Vec;

/// One data object, borrowed from its input.
#[derive(Clone, Copy)]
pub(crate) struct Tlv<'a> {
    /// All bytes of the tag, such as `0x5F41`.
    pub tag: u32,
    /// The size of the length field, which may be more than the length needs.
    pub length_bytes: usize,
    pub value: &'a [u8],
}

/// What is wrong with the object that starts at `position`.
#[derive(Clone, Copy)]
pub(crate) struct Fault {
    pub position: usize,
    pub cause: Cause,
}

#[derive(Clone, Copy)]
pub(crate) enum Cause {
    Tag,
    Length,
    Value,
}

/// The objects that follow each other in `bytes`, without descending into them.
pub(crate) fn read(bytes: &[u8]) -> Result<Vec<Tlv<'_>>, Fault> {
    let mut objects = Vec::new();
    let mut rest = bytes;
    while !rest.is_empty() {
        let position = bytes.len() - rest.len();
        objects.push(read_one(&mut rest).map_err(|cause| Fault { position, cause })?);
    }
    Ok(objects)
}

fn read_one<'a>(rest: &mut &'a [u8]) -> Result<Tlv<'a>, Cause> {
    let tag_bytes = match rest {
        [first, more @ ..] if first & 0x1f == 0x1f => {
            2 + more.iter().take(3).position(|byte| byte & 0x80 == 0).ok_or(Cause::Tag)?
        }
        _ => 1,
    };
    let tag = number(rest.split_off(..tag_bytes).ok_or(Cause::Tag)?);
    let (length, length_bytes) = match *rest.split_off_first().ok_or(Cause::Length)? {
        short @ 0..=0x7f => (u32::from(short), 1),
        long @ 0x81..=0x84 => {
            let more = usize::from(long & 0x7f);
            (number(rest.split_off(..more).ok_or(Cause::Length)?), 1 + more)
        }
        _ => return Err(Cause::Length),
    };
    let value = rest.split_off(..length as usize).ok_or(Cause::Value)?;
    Ok(Tlv { tag, length_bytes, value })
}

/// The value of the first object with `tag`, if `bytes` are well formed.
pub(crate) fn find(bytes: &[u8], tag: u32) -> Option<&[u8]> {
    read(bytes).ok()?.iter().find(|object| object.tag == tag).map(|object| object.value)
}

/// Up to four big-endian bytes.
pub(crate) fn number(bytes: &[u8]) -> u32 {
    bytes.iter().fold(0, |sum, byte| sum << 8 | u32::from(*byte))
}

/// `number` in big-endian bytes: as few as hold it, and at least `width`.
pub(crate) fn number_bytes(number: u32, width: usize) -> Vec<u8> {
    let needed = 4 - number.leading_zeros() as usize / 8;
    number.to_be_bytes()[4 - needed.max(width).min(4)..].to_vec()
}

/// An object with the shortest length field.
pub(crate) fn object(tag: u32, value: &[u8]) -> Vec<u8> {
    Tlv { tag, length_bytes: 1, value }.to_bytes()
}

impl Tlv<'_> {
    /// Widens the length field if the value needs that.
    pub(crate) fn to_bytes(self) -> Vec<u8> {
        let mut length = number_bytes(self.value.len() as u32, self.length_bytes.max(2) - 1);
        if self.length_bytes > 1 || self.value.len() >= 0x80 {
            length.insert(0, 0x80 | length.len() as u8);
        }
        [&number_bytes(self.tag, 1), &length, self.value].concat()
    }

    pub(crate) fn has_shortest_length(&self) -> bool {
        match self.value.len() {
            0..0x80 => self.length_bytes == 1,
            length => self.length_bytes == 1 + number_bytes(length as u32, 1).len(),
        }
    }
}
