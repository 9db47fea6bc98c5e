//! Tells whether a value is spelt as prescribed, and names what is wrong with base64 or base32.

use data_encoding::{BASE32, BASE32_NOPAD_NOCASE, BASE64};

use crate::codec::base64;
use crate::report::Phrase;
use crate::rksv::counter::Block;
use crate::rksv::ids::trim_field;
use crate::rksv::messages::format as says;

/// The bytes, where there is a reading, and the flaw, where there is one.
pub(super) type Spelling = (Option<Block>, Option<Phrase>);

/// Whether text that reads as a time has every digit, a capital `T` and no blanks.
pub(super) fn is_full_time(text: &str) -> bool {
    text.len() == "2017-04-01T00:00:00".len()
        && text.as_bytes()[10] == b'T'
        && trim_field(text) == text
}

/// Whether the text is as `amount::spell` writes it.
pub(super) fn is_plain_amount(text: &str) -> bool {
    let digits = text.strip_prefix('-').filter(|digits| *digits != "0,00").unwrap_or(text);
    let [whole @ .., b',', b'0'..=b'9', b'0'..=b'9'] = digits.as_bytes() else { return false };
    matches!(whole, [_] | [b'1'..=b'9', ..]) && whole.iter().all(u8::is_ascii_digit)
}

/// Text that must be standard base64 with padding.
pub(super) fn read_base64(text: &str) -> Spelling {
    if text.is_empty() {
        return (None, Some(says::EMPTY));
    }
    // `decode` also takes several padded blocks in a row, which the length rules out.
    let exact = |bytes: &Block| BASE64.encode_len(bytes.len()) == text.len();
    let mut bytes = Block::from_elem(0, BASE64.decode_len(text.len()).unwrap_or(0));
    if !bytes.is_empty()
        && let Ok(length) = BASE64.decode_mut(text.as_bytes(), &mut bytes)
    {
        bytes.truncate(length);
        if exact(&bytes) && !text.trim_end_matches('=').contains('=') {
            return (Some(bytes), None);
        }
    }
    let bytes = base64::decode_any(text.as_bytes()).map(Block::from_vec);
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
    let bytes = bytes.map(Block::from_vec);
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

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::{is_full_time, is_plain_amount};
    use crate::rksv::{LocalTime, TaxRate, amount};

    proptest! {
        #![proptest_config(ProptestConfig {
            cases: 3000,
            rng_seed: RngSeed::Fixed(1),
            failure_persistence: None,
            ..ProptestConfig::default()
        })]

        #[test]
        fn an_amount_is_plain_if_spelling_it_gives_the_same_text(
            text in " ?-?[001.,]{0,4}[,.][001]{2} ?",
        ) {
            let spelt = amount::read(&text, TaxRate::Normal).map(amount::spell);
            prop_assert_eq!(is_plain_amount(&text), spelt.is_ok_and(|spelt| spelt == text));
        }

        #[test]
        fn a_time_is_full_if_writing_it_gives_the_same_text(
            text in " ?[02]024-0?5-0?7[Tt]0?9:0?1:0?2 ?",
        ) {
            prop_assert_eq!(is_full_time(&text), text.parse::<LocalTime>().unwrap().to_string() == text);
        }
    }
}
