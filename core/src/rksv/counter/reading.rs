//! AES keys as people write them down.

use alloc::vec::Vec;

use data_encoding::HEXLOWER_PERMISSIVE;
use zeroize::Zeroizing;

use super::{AesKey, checksum};
use crate::codec::{base64, trim_pasted};
use crate::crypto::pasted::{is_base64, unescape};
use crate::report::Issue;
use crate::rksv::messages::signing::{AES_BYTES, AES_LENGTH, AES_PASSPHRASE};

/// The characters of a key in base64, without the `=`.
const BASE64_LENGTH: usize = 43;
const HEX_LENGTH: usize = 64;

/// What a text that should be a key turned out to be.
#[derive(Clone, Debug)]
pub(crate) struct KeyReading {
    /// It may have 16 or 24 bytes.
    pub key: Option<AesKey>,
    /// There is one unless the key has 32 bytes.
    pub issue: Option<Issue>,
    pub is_hex: bool,
}

impl From<AesKey> for KeyReading {
    fn from(key: AesKey) -> Self {
        Self { key: Some(key), issue: None, is_hex: false }
    }
}

impl KeyReading {
    /// The key if it has 32 bytes, and otherwise what is wrong.
    pub(crate) fn into_key(self) -> Result<AesKey, Issue> {
        self.key.filter(AesKey::is_lawful).ok_or_else(|| self.issue.unwrap_or(AES_LENGTH.issue()))
    }

    /// Reads a text that is one key and nothing else.
    pub(crate) fn of(text: &str) -> Self {
        let text = trim_pasted(text);
        let mut digits = Zeroizing::new(text.trim_start_matches("0x").as_bytes().to_vec());
        digits.retain(|byte| !byte.is_ascii_whitespace() && *byte != b':' && *byte != b'-');
        let hex = HEXLOWER_PERMISSIVE.decode(&digits).ok().filter(|bytes| bytes.len() == 32);
        let is_hex = hex.is_some();
        let bytes = hex.or_else(|| base64::decode_any(text.as_bytes())).map(Zeroizing::new);
        let fault = match &bytes {
            Some(bytes) if bytes.len() == 32 => None,
            Some(bytes) => Some((AES_BYTES, bytes.len())),
            None => Some((AES_PASSPHRASE, text.len())),
        };
        let issue = fault.map(|(cause, length)| {
            AES_LENGTH.issue().and(cause).show("found", length).show("checksum", checksum(text))
        });
        Self { key: bytes.and_then(AesKey::of_any_size), issue, is_hex }
    }

    /// Each key of 32 bytes in a text that may have labels, quotes, cells and escapes too. A key
    /// is a word of the right length, or one that is broken into lines or groups and ends in `=`.
    /// Nothing is ever cut out of a longer word.
    pub(crate) fn all_in(text: &str) -> Vec<Self> {
        let text = unescape(text);
        let whole = |text: &str| Some(Self::of(text)).filter(|reading| reading.issue.is_none());
        // A label and a key that is cut short could have the right length together.
        let is_one = |reading: &Self| {
            reading.is_hex || text.contains('=') || !trim_pasted(&text).contains(' ')
        };
        if let Some(reading) = whole(&text).filter(is_one) {
            return Vec::from([reading]);
        }
        let mut found = Vec::new();
        for stretch in text.split_inclusive(|c: char| !is_base64(c) && !c.is_whitespace()) {
            let before = found.len();
            let is_key = |word: &&str| {
                [BASE64_LENGTH, HEX_LENGTH].contains(&word.trim_start_matches("0x").len())
                    || word.len() == BASE64_LENGTH
            };
            found.extend(stretch.split(|c| !is_base64(c)).filter(is_key).filter_map(whole));
            if found.len() == before {
                found.extend(last_lines(stretch).and_then(whole));
            }
        }
        if found.is_empty() {
            // Hexadecimal digits in groups, after a label.
            found.extend(
                text.split_once([':', '='])
                    .and_then(|(_, rest)| whole(rest))
                    .filter(|reading| reading.is_hex),
            );
        }
        found
    }

    /// Why a text in which [`Self::all_in`] finds nothing is no key: the reading of the word that
    /// is most like one, or else of the whole text.
    pub(crate) fn nearest(text: &str) -> Self {
        let plain = unescape(text);
        let words = plain.split(|c| !is_base64(c) && c != '=');
        let longest = words.max_by_key(|word| word.len()).filter(|word| word.len() >= 20);
        Self::of(longest.unwrap_or(text))
    }

    /// Whether a text of unknown purpose seems to be meant as an AES key, be it a damaged one.
    pub(crate) fn is_meant(text: &str) -> bool {
        let text = unescape(text);
        let is_random = |word: &str| {
            let has = |kind: fn(&u8) -> bool| word.bytes().filter(kind).count() > 2;
            (has(u8::is_ascii_uppercase) && has(u8::is_ascii_lowercase))
                || word.bytes().all(|byte| byte.is_ascii_hexdigit())
        };
        let mut words = text.split(|c| !is_base64(c) && c != '=');
        let is_padded = |word: &str| word.ends_with('=') && !word.ends_with("==");
        let is_short = text.len() < 200;
        words.any(|word| {
            let is_alone = is_short && word.len() * 2 > text.trim().len();
            match word.len() {
                40..=48 if is_padded(word) => true,
                20.. => is_random(word) && (is_alone || (is_short && text.contains("AES"))),
                _ => false,
            }
        }) || (is_short && !Self::all_in(&text).is_empty())
    }
}

/// The last lines of a stretch that ends in `=`, if together they have the length of a key.
fn last_lines(stretch: &str) -> Option<&str> {
    let digits = stretch.strip_suffix('=')?;
    let mut length = 0;
    for line in digits.rsplit('\n') {
        length += line.chars().filter(|c| is_base64(*c)).count();
        if length >= BASE64_LENGTH {
            let start = line.as_ptr().addr() - stretch.as_ptr().addr();
            return (length == BASE64_LENGTH).then(|| &stretch[start..]);
        }
    }
    None
}
