//! Text files as editors save them: with a byte order mark, in UTF-16 or in Windows-1252.

use alloc::borrow::Cow;
use alloc::string::String;
use alloc::vec::Vec;

use encoding_rs::{Decoder, UTF_16BE, UTF_16LE, WINDOWS_1252};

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
    utf16: Option<Decoder>,
    /// The first bytes until there are enough to tell the encoding; later, part of a UTF-32 unit.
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
        if let Encoding::Utf16 { big_endian } = encoding {
            let utf16 = if big_endian { UTF_16BE } else { UTF_16LE };
            self.utf16 = Some(utf16.new_decoder_without_bom_handling());
        }
        Cow::Owned(self.convert(&head[mark..], last).into_owned())
    }

    fn convert<'a>(&mut self, chunk: &'a [u8], last: bool) -> Cow<'a, [u8]> {
        if let Some(decoder) = &mut self.utf16 {
            let room = decoder.max_utf8_buffer_length(chunk.len()).unwrap_or(chunk.len());
            let mut text = String::with_capacity(room);
            let _ = decoder.decode_to_string(chunk, &mut text, last);
            return Cow::Owned(text.into_bytes());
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
}

/// UTF-8 where the bytes are that, and otherwise Windows-1252.
pub(crate) fn decode_narrow(bytes: &[u8]) -> Cow<'_, str> {
    match core::str::from_utf8(bytes) {
        Ok(text) => Cow::Borrowed(text),
        Err(_) => WINDOWS_1252.decode_without_bom_handling(bytes).0,
    }
}

/// The text of a file in UTF-8, UTF-16 or UTF-32, with or without a byte order mark, or in
/// Windows-1252.
pub fn decode_file(bytes: &[u8]) -> String {
    decode_narrow(&TextDecoder::default().push(bytes, true)).into_owned()
}

/// Removes what pasting or a spreadsheet puts round a value: blanks, invisible marks, empty cells
/// and a pair of quotes.
pub(crate) fn trim_pasted(text: &str) -> &str {
    let blank = |c: char| {
        c.is_whitespace()
            || matches!(c, '\u{200b}'..='\u{200f}' | '\u{feff}' | '\u{1a}' | ';' | ',')
    };
    let text = text.trim_matches(blank);
    [('"', '"'), ('\'', '\''), ('“', '”'), ('„', '“')]
        .into_iter()
        .find_map(|(open, close)| text.strip_prefix(open)?.strip_suffix(close))
        .map_or(text, |inner| inner.trim_matches(blank))
}
