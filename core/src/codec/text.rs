//! Text files as editors save them: with a byte order mark, in UTF-16 or in Windows-1252.
//!
//! `encoding_rs` would link its tables for East Asia too, which are a third of what a browser may load.

use alloc::borrow::Cow;
use alloc::string::String;
use alloc::vec::Vec;

/// The bytes 80 to 9F of Windows-1252. All others are as in Unicode.
const WINDOWS_1252: &str = "€\u{81}‚ƒ„…†‡ˆ‰Š‹Œ\u{8d}Ž\u{8f}\u{90}‘’“”•–—˜™š›œ\u{9d}žŸ";

/// How a file begins.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Encoding {
    /// UTF-8 or Windows-1252; [`decode_narrow`] tells them apart, piece by piece.
    Narrow,
    Utf8WithMark,
    Utf16 {
        big_endian: bool,
    },
    Utf32 {
        big_endian: bool,
    },
}

impl Encoding {
    /// The encoding, and the length of its mark. Without a mark the first character is ASCII in
    /// every file that we read, so the zero bytes round it tell.
    fn of(head: &[u8]) -> (Self, usize) {
        match head {
            [0xef, 0xbb, 0xbf, ..] => (Self::Utf8WithMark, 3),
            [0xff, 0xfe, 0, 0, ..] => (Self::Utf32 { big_endian: false }, 4),
            [0, 0, 0xfe, 0xff, ..] => (Self::Utf32 { big_endian: true }, 4),
            [0xff, 0xfe, ..] => (Self::Utf16 { big_endian: false }, 2),
            [0xfe, 0xff, ..] => (Self::Utf16 { big_endian: true }, 2),
            [1..=127, 0, 0, 0, ..] => (Self::Utf32 { big_endian: false }, 0),
            [0, 0, 0, 1..=127, ..] => (Self::Utf32 { big_endian: true }, 0),
            [1..=127, 0, _, 0, ..] => (Self::Utf16 { big_endian: false }, 0),
            [0, 1..=127, 0, _, ..] => (Self::Utf16 { big_endian: true }, 0),
            _ => (Self::Narrow, 0),
        }
    }
}

/// Turns the chunks of a file into narrow text without a byte order mark.
#[derive(Default)]
pub(crate) struct TextDecoder {
    encoding: Option<Encoding>,
    /// The first bytes until there are enough to tell the encoding; later, part of a character.
    waiting: Vec<u8>,
}

impl TextDecoder {
    pub(crate) fn encoding(&self) -> Encoding {
        self.encoding.unwrap_or(Encoding::Narrow)
    }

    pub(crate) fn push<'a>(&mut self, chunk: &'a [u8], last: bool) -> Cow<'a, [u8]> {
        if self.encoding.is_some() {
            return self.convert(chunk, last);
        }
        self.waiting.extend_from_slice(chunk);
        if self.waiting.len() < 4 && !last {
            return Cow::Borrowed(&[]);
        }
        let head = core::mem::take(&mut self.waiting);
        let (encoding, mark) = Encoding::of(&head);
        self.encoding = Some(encoding);
        Cow::Owned(self.convert(&head[mark..], last).into_owned())
    }

    fn convert<'a>(&mut self, chunk: &'a [u8], last: bool) -> Cow<'a, [u8]> {
        if let Encoding::Utf16 { big_endian } = self.encoding() {
            self.waiting.extend_from_slice(chunk);
            return Cow::Owned(self.take_utf16(big_endian, last).into_bytes());
        }
        let Encoding::Utf32 { big_endian } = self.encoding() else {
            return Cow::Borrowed(chunk);
        };
        self.waiting.extend_from_slice(chunk);
        let (units, rest) = self.waiting.as_chunks::<4>();
        let read = if big_endian { u32::from_be_bytes } else { u32::from_le_bytes };
        let text: String = units
            .iter()
            .map(|unit| char::from_u32(read(*unit)).unwrap_or(char::REPLACEMENT_CHARACTER))
            .collect();
        self.waiting = rest.to_vec();
        Cow::Owned(text.into_bytes())
    }

    fn take_utf16(&mut self, big_endian: bool, last: bool) -> String {
        let read = if big_endian { u16::from_be_bytes } else { u16::from_le_bytes };
        let units = self.waiting.as_chunks::<2>().0;
        let half_a_pair = units.last().is_some_and(|unit| read(*unit) & 0xfc00 == 0xd800);
        let whole = units.len() - usize::from(half_a_pair);
        let mut text: String = char::decode_utf16(units[..whole].iter().map(|unit| read(*unit)))
            .map(|decoded| decoded.unwrap_or(char::REPLACEMENT_CHARACTER))
            .collect();
        self.waiting.drain(..2 * whole);
        if last && !core::mem::take(&mut self.waiting).is_empty() {
            text.push(char::REPLACEMENT_CHARACTER);
        }
        text
    }
}

fn from_windows_1252(byte: u8) -> char {
    match byte {
        0x80..=0x9f => WINDOWS_1252.chars().nth(usize::from(byte - 0x80)).unwrap_or_default(),
        _ => byte.into(),
    }
}

/// With `?` for a character that it lacks, as Java and .NET write it.
pub(crate) fn to_windows_1252(text: &str) -> Vec<u8> {
    let byte = |c: char| match u8::try_from(c) {
        Ok(byte @ (..0x80 | 0xa0..)) => byte,
        _ => WINDOWS_1252.chars().position(|known| known == c).map_or(b'?', |at| 0x80 + at as u8),
    };
    text.chars().map(byte).collect()
}

/// UTF-8 where the bytes are that, and otherwise Windows-1252.
pub(crate) fn decode_narrow(bytes: &[u8]) -> Cow<'_, str> {
    match core::str::from_utf8(bytes) {
        Ok(text) => Cow::Borrowed(text),
        Err(_) => bytes.iter().map(|byte| from_windows_1252(*byte)).collect(),
    }
}

/// The text of a file in UTF-8, UTF-16 or UTF-32, with or without a byte order mark, or in
/// Windows-1252.
pub fn decode_file(bytes: &[u8]) -> String {
    decode_narrow(&TextDecoder::default().push(bytes, true)).into_owned()
}

pub(crate) use super::trim_pasted;

#[cfg(test)]
mod tests {
    use encoding_rs::{UTF_16BE, UTF_16LE, WINDOWS_1252};

    use super::*;

    #[test]
    fn windows_1252_is_as_the_library_has_it() {
        let bytes: Vec<u8> = (0..=255).collect();
        let text = WINDOWS_1252.decode_without_bom_handling(&bytes).0;
        assert_eq!(decode_narrow(&bytes), text);
        assert_eq!(to_windows_1252(&text), bytes);
        assert_eq!(to_windows_1252("ő\u{80}"), b"??");
    }

    #[test]
    fn utf_16_is_as_the_library_has_it_wherever_it_is_cut() {
        let units = [0x41_u16, 0x20ac, 0xd83d, 0xde00];
        for (pattern, library) in (0..256).flat_map(|n| [(n, UTF_16LE), (n, UTF_16BE)]) {
            let write = if library == UTF_16BE { u16::to_be_bytes } else { u16::to_le_bytes };
            let body = (0..4).map(|place| units[pattern >> (2 * place) & 3]);
            let file: Vec<u8> = [0xfeff, 0x7b].into_iter().chain(body).flat_map(write).collect();
            for (length, size) in [(12, 1), (12, 3), (12, 12), (11, 1), (11, 5)] {
                let mut decoder = TextDecoder::default();
                let mut text = Vec::new();
                for chunk in file[..length].chunks(size) {
                    text.extend_from_slice(&decoder.push(chunk, false));
                }
                text.extend_from_slice(&decoder.push(&[], true));
                assert_eq!(text, library.decode(&file[..length]).0.as_bytes(), "{file:02x?}");
            }
        }
    }
}
