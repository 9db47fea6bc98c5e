//! Base64 as people write it. Callers that need one spelling encode the result again and compare.

use alloc::vec::Vec;

use data_encoding::BASE64_MIME_PERMISSIVE;

/// Decodes either alphabet, with or without padding and white space.
pub(crate) fn decode_any(text: &[u8]) -> Option<Vec<u8>> {
    let mut standard: Vec<u8> = text
        .iter()
        .filter(|byte| !byte.is_ascii_whitespace())
        .map(|byte| match byte {
            b'-' => b'+',
            b'_' => b'/',
            other => *other,
        })
        .collect();
    while standard.pop_if(|byte| *byte == b'=').is_some() {}
    if standard.contains(&b'=') {
        return None;
    }
    standard.resize(standard.len().next_multiple_of(4), b'=');
    BASE64_MIME_PERMISSIVE.decode(&standard).ok()
}

#[cfg(test)]
mod tests {
    use super::decode_any;

    #[test]
    fn every_spelling_gives_the_same_bytes() {
        for text in ["+/8=", "-_8", " +/\r\n8= ", "+/9"] {
            assert_eq!(decode_any(text.as_bytes()), Some(vec![0xfb, 0xff]), "{text}");
        }
    }

    #[test]
    fn other_text_is_refused() {
        for text in ["A", "AA==AA==", "AA.A"] {
            assert_eq!(decode_any(text.as_bytes()), None, "{text}");
        }
    }
}
