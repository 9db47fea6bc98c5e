//! Names what is wrong with base64 or base32 that is not spelt as prescribed.

use alloc::vec::Vec;

use data_encoding::{BASE32, BASE32_NOPAD_NOCASE, BASE64};

use crate::codec::base64;
use crate::report::Phrase;
use crate::rksv::messages::format as says;

/// The bytes, where there is a reading, and the flaw, where there is one.
pub(super) type Spelling = (Option<Vec<u8>>, Option<Phrase>);

/// Text that must be standard base64 with padding.
pub(super) fn read_base64(text: &str) -> Spelling {
    if text.is_empty() {
        return (None, Some(says::EMPTY));
    }
    // `decode` also takes several padded blocks in a row, which the length rules out.
    let exact = |bytes: &Vec<u8>| BASE64.encode_len(bytes.len()) == text.len();
    if let Some(bytes) = BASE64.decode(text.as_bytes()).ok().filter(exact)
        && !text.trim_end_matches('=').contains('=')
    {
        return (Some(bytes), None);
    }
    let bytes = base64::decode_any(text.as_bytes());
    let flaw = match &bytes {
        None => says::UNDECODABLE,
        Some(_) if text.contains(char::is_whitespace) => says::BLANKS,
        Some(_) if text.contains(['-', '_']) => says::URL_ALPHABET,
        Some(bytes) if text.len() < BASE64.encode_len(bytes.len()) => says::UNPADDED,
        Some(bytes) if !exact(bytes) => says::WRONG_LENGTH,
        Some(_) => says::SPARE_BITS,
    };
    (bytes, Some(flaw))
}

/// Text that must be base32 in capitals with padding.
pub(super) fn read_base32(text: &str) -> Spelling {
    let bytes = BASE32_NOPAD_NOCASE.decode(text.trim_end_matches('=').as_bytes()).ok();
    let flaw = match bytes.as_ref().map(|bytes| BASE32.encode(bytes)) {
        _ if text.is_empty() => return (None, Some(says::EMPTY)),
        None => Some(says::UNDECODABLE),
        Some(expected) if expected == text => None,
        Some(expected) if expected.len() > text.len() => Some(says::UNPADDED),
        Some(expected) if expected.len() < text.len() => Some(says::WRONG_LENGTH),
        Some(_) => Some(says::SMALL_LETTERS),
    };
    (bytes, flaw)
}

/// The flaw of decodable text that is not base64url without padding.
pub(super) fn url_flaw(text: &str) -> Phrase {
    if text.contains(char::is_whitespace) {
        says::BLANKS
    } else if text.contains(['+', '/']) {
        says::STANDARD_ALPHABET
    } else if text.contains('=') {
        says::PADDED
    } else {
        says::SPARE_BITS
    }
}
