//! DER as people store it: bare, in base64, or in PEM blocks among other text.

use alloc::string::String;
use alloc::vec;
use alloc::vec::Vec;

use data_encoding::BASE64;
use zeroize::Zeroizing;

use super::messages::{NOT_ENCODED, PRIVATE_KEY, UNREADABLE};
use super::pasted;
use crate::Error;
use crate::codec::{base64, decode_text, trim_pasted};

pub(crate) fn is_pem(text: &str) -> bool {
    text.contains("-----BEGIN")
}

pub(crate) fn is_der(bytes: &[u8]) -> bool {
    // Its base64 begins with "M", never with the "0" of a DER sequence.
    bytes.first() == Some(&0x30) && !bytes.is_ascii()
}

/// The label and the body of each block.
pub(super) fn blocks(text: &str) -> impl Iterator<Item = (&str, &str)> {
    text.split("-----BEGIN").skip(1).map(|block| {
        let mut parts = block.split("-----");
        (parts.next().unwrap_or_default().trim(), parts.next().unwrap_or_default())
    })
}

/// One block, with lines of 64 characters (RFC 7468 2).
pub(crate) fn encode(label: &str, der: &[u8]) -> String {
    // Room for all of it, so that growing leaves no copy of a private key behind.
    let mut text = String::with_capacity(2 * (der.len() + label.len()) + 40);
    text.extend(["-----BEGIN ", label, "-----\n"]);
    for line in der.chunks(48) {
        BASE64.encode_append(line, &mut text);
        text.push('\n');
    }
    text.extend(["-----END ", label, "-----\n"]);
    text
}

/// The certificates and public keys in a file.
pub(crate) fn from_file(bytes: &[u8]) -> Result<Vec<Vec<u8>>, Error> {
    if is_der(bytes) {
        return Ok(vec![bytes.to_vec()]);
    }
    from_pasted(&Zeroizing::new(decode_text(bytes)))
}

/// Like [`from_text`], for text that may have escapes, and quotes, labels or cells round its base64.
pub(crate) fn from_pasted(text: &str) -> Result<Vec<Vec<u8>>, Error> {
    let text = pasted::unescape(text);
    if is_pem(&text) || der_in(&text).is_none() {
        return from_text(&text);
    }
    let (mut found, mut rest) = (Vec::new(), text.as_str());
    while let Some(value) = der_in(rest) {
        // Its own length says where it ends, since a line break may or may not.
        let head = base64::decode_any(digits(value, 8).as_bytes()).unwrap_or_default();
        let bytes = match head[..] {
            [_, 0x81, low, ..] => 3 + usize::from(low),
            [_, 0x82, high, low, ..] => 4 + usize::from(u16::from_be_bytes([high, low])),
            [_, short @ ..=0x7f, ..] => 2 + usize::from(short),
            _ => usize::MAX / 4,
        };
        let own = digits(value, (4 * bytes).div_ceil(3));
        found.append(&mut from_text(own)?);
        rest = &value[own.len()..];
    }
    Ok(found)
}

/// The text up to the end of its first `count` digits of base64, or of all that it begins with.
fn digits(text: &str, count: usize) -> &str {
    let digits = text.char_indices().filter(|(_, c)| !c.is_ascii_whitespace());
    let last = digits.take_while(|(_, c)| pasted::is_base64(*c)).take(count).last();
    &text[..last.map_or(0, |(at, _)| at + 1)]
}

/// The text from the first word on that begins as the base64 of a certificate or a public key does.
pub(crate) fn der_in(text: &str) -> Option<&str> {
    let begins_word = |at: &usize| !text[..*at].ends_with(pasted::is_base64);
    let starts = text.match_indices('M').map(|(at, _)| at).filter(begins_word);
    let is_der = |rest: &&str| {
        // The last two are public keys. An AES key may begin like a certificate, but is shorter.
        ["MII", "MIH", "MIG", "MIM", "MFkw", "MDkw"].iter().any(|head| rest.starts_with(head))
            && rest.bytes().take(16).all(|byte| pasted::is_base64(byte.into()))
            && digits(rest, 70).len() > digits(rest, 69).len()
    };
    starts.map(|at| &text[at..]).find(is_der)
}

/// The certificates and public keys in base64 or PEM text. At least one.
pub(crate) fn from_text(text: &str) -> Result<Vec<Vec<u8>>, Error> {
    let decode = |body: &str| {
        let body: Vec<u8> = body.split_whitespace().flat_map(str::bytes).collect();
        let der = base64::decode_any(&body).filter(|der| !der.is_empty());
        der.ok_or_else(|| Error::from(UNREADABLE.issue().and(NOT_ENCODED)))
    };
    if !is_pem(text) {
        return Ok(vec![decode(trim_pasted(text))?]);
    }
    let mut found = Vec::new();
    for (label, body) in blocks(text) {
        if !label.contains("PRIVATE KEY") && !label.contains("PARAMETERS") {
            found.push(decode(body)?);
        }
    }
    if found.is_empty() {
        return Err(UNREADABLE.issue().and(PRIVATE_KEY).into());
    }
    Ok(found)
}
