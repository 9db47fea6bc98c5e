//! Display texts to bytes and back (SICCT 5.5.10.19, 5.5.10.20).

use alloc::string::{String, ToString};
use alloc::vec::Vec;

use encoding_rs::Encoding;

use super::CharacterSet;
use super::messages::{LONG_VALUE, NO_CHARACTER, NOT_ASCII, bad_field};
use crate::Error;

/// Where DIN 66003 differs from ASCII.
const GERMAN: [(u8, char); 8] = [
    (0x40, '§'),
    (0x5b, 'Ä'),
    (0x5c, 'Ö'),
    (0x5d, 'Ü'),
    (0x7b, 'ä'),
    (0x7c, 'ö'),
    (0x7d, 'ü'),
    (0x7e, 'ß'),
];

impl CharacterSet {
    /// The text. A byte that the set lacks becomes a blank, as on a display (SICCT 5.6.1).
    pub fn decode(self, bytes: &[u8]) -> String {
        match self {
            Self::Utf8 => String::from_utf8_lossy(bytes).replace(char::REPLACEMENT_CHARACTER, " "),
            _ => bytes.iter().map(|byte| self.character(*byte).unwrap_or(' ')).collect(),
        }
    }

    /// The bytes, or an error that names the first character which the set lacks.
    pub fn encode(self, text: &str) -> Result<Vec<u8>, Error> {
        if self == Self::Utf8 {
            return Ok(text.into());
        }
        let byte_of = |wanted: char| {
            let mut likely_first = u8::try_from(wanted).into_iter().chain(0x40..=0xff);
            likely_first.find(|byte| self.character(*byte) == Some(wanted)).ok_or_else(|| {
                let issue = bad_field("text", NO_CHARACTER).show("set", self.meaning());
                issue.quote("character", &wanted.to_string()).into()
            })
        };
        text.chars().map(byte_of).collect()
    }

    fn character(self, byte: u8) -> Option<char> {
        if self == Self::Iso646De {
            let german = GERMAN.iter().find(|(code, _)| *code == byte);
            return german.map(|(_, letter)| *letter).or(byte.is_ascii().then_some(byte.into()));
        }
        let upper_half = self.upper_half()?;
        if byte < 0xa0 {
            return Some(byte.into());
        }
        upper_half.decode_without_bom_handling_and_without_replacement(&[byte])?.chars().next()
    }

    /// The Windows code pages equal their ISO part from A0 on.
    fn upper_half(self) -> Option<&'static Encoding> {
        Some(match self {
            Self::Latin1 | Self::QrCode | Self::DataMatrix => encoding_rs::WINDOWS_1252,
            Self::Latin2 => encoding_rs::ISO_8859_2,
            Self::Latin3 => encoding_rs::ISO_8859_3,
            Self::Latin4 => encoding_rs::ISO_8859_4,
            Self::Cyrillic => encoding_rs::ISO_8859_5,
            Self::Arabic => encoding_rs::ISO_8859_6,
            Self::Greek => encoding_rs::ISO_8859_7,
            Self::Hebrew => encoding_rs::ISO_8859_8,
            Self::Latin5 => encoding_rs::WINDOWS_1254,
            Self::Latin6 => encoding_rs::ISO_8859_10,
            Self::Thai => encoding_rs::WINDOWS_874,
            Self::Latin7 => encoding_rs::ISO_8859_13,
            Self::Latin8 => encoding_rs::ISO_8859_14,
            Self::Latin9 => encoding_rs::ISO_8859_15,
            Self::Latin10 => encoding_rs::ISO_8859_16,
            Self::Iso646De | Self::Utf8 | Self::Other(_) => return None,
        })
    }
}

/// The bytes of a name or password. The error does not repeat it.
pub(super) fn printable_ascii<'a>(
    name: &str,
    text: &'a str,
    most: usize,
) -> Result<&'a [u8], Error> {
    if !is_printable_ascii(text.as_bytes()) {
        return Err(bad_field(name, NOT_ASCII).into());
    }
    if text.len() > most {
        return Err(bad_field(name, LONG_VALUE).show("most", most).into());
    }
    Ok(text.as_bytes())
}

pub(super) fn is_printable_ascii(bytes: &[u8]) -> bool {
    bytes.iter().all(|byte| (b' '..=b'~').contains(byte))
}
