//! DER as people store it: bare, in base64, or in PEM blocks among other text.

use alloc::vec;
use alloc::vec::Vec;

use super::messages::{NOT_ENCODED, PRIVATE_KEY, UNREADABLE};
use crate::Error;
use crate::codec::{base64, text};

pub(crate) fn is_pem(text: &str) -> bool {
    text.contains("-----BEGIN")
}

/// The certificates and public keys in a file.
pub(crate) fn from_file(bytes: &[u8]) -> Result<Vec<Vec<u8>>, Error> {
    // Their base64 begins with "M", never with the "0" of a DER sequence.
    if bytes.first() == Some(&0x30) && !bytes.is_ascii() {
        return Ok(vec![bytes.to_vec()]);
    }
    from_text(&text::decode_file(bytes))
}

/// The certificates and public keys in base64 or PEM text. At least one.
pub(crate) fn from_text(text: &str) -> Result<Vec<Vec<u8>>, Error> {
    let decode = |body: &str| {
        let body: Vec<u8> = body.split_whitespace().flat_map(str::bytes).collect();
        let der = base64::decode_any(&body).filter(|der| !der.is_empty());
        der.ok_or_else(|| Error::from(UNREADABLE.issue().and(NOT_ENCODED)))
    };
    if !is_pem(text) {
        return Ok(vec![decode(text::trim_pasted(text))?]);
    }
    let mut found = Vec::new();
    for block in text.split("-----BEGIN").skip(1) {
        let mut parts = block.split("-----");
        let label = parts.next().unwrap_or_default();
        if !label.contains("PRIVATE KEY") && !label.contains("PARAMETERS") {
            found.push(decode(parts.next().unwrap_or_default())?);
        }
    }
    if found.is_empty() {
        return Err(UNREADABLE.issue().and(PRIVATE_KEY).into());
    }
    Ok(found)
}
