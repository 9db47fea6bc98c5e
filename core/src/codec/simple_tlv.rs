//! Objects with a tag of one byte and a length of one byte, up to 127.

use alloc::vec::Vec;

pub(crate) const LENGTH_LIMIT: usize = 0x7f;

/// One object, borrowed from the input.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Tlv<'a> {
    pub tag: u8,
    pub value: &'a [u8],
    /// Where its tag stands in the whole message.
    pub position: usize,
}

/// Why the object at a position cannot be cut out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Flaw {
    NoLength,
    LongLength,
    CutShort,
}

/// Cuts `bytes`, which begin at `position` of the whole message, into objects.
pub(crate) fn split(mut bytes: &[u8], mut position: usize) -> Result<Vec<Tlv<'_>>, (usize, Flaw)> {
    let mut objects = Vec::new();
    while !bytes.is_empty() {
        let (&[tag, length], rest) = bytes.split_first_chunk().ok_or((position, Flaw::NoLength))?;
        if usize::from(length) > LENGTH_LIMIT {
            return Err((position, Flaw::LongLength));
        }
        let (value, rest) =
            rest.split_at_checked(length.into()).ok_or((position, Flaw::CutShort))?;
        objects.push(Tlv { tag, value, position });
        (bytes, position) = (rest, position + 2 + value.len());
    }
    Ok(objects)
}

/// The caller has checked the length.
pub(crate) fn append(out: &mut Vec<u8>, tag: u8, value: &[u8]) {
    debug_assert!(value.len() <= LENGTH_LIMIT);
    out.extend([tag, value.len() as u8]);
    out.extend_from_slice(value);
}
