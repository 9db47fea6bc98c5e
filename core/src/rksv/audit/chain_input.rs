//! Which wrong input gives a wrong chain value.

use data_encoding::{BASE64, BASE64URL, BASE64URL_NOPAD, HEXLOWER, HEXUPPER};

use crate::codec::receipt_bytes::{receipt_text, to_latin1};
use crate::crypto::sha256;
use crate::report::{Issue, Phrase};
use crate::rksv::messages::chain as says;
use crate::rksv::payload::HEADER;
use crate::rksv::scan::Scan;
use crate::rksv::{ChainValue, receipt};

/// Nothing is guessed after a longer JWS, which any number of short entries could have hashed anew.
const LENGTH_LIMIT: usize = 4096;

/// The mistake by which `found` comes from the receipt before.
pub(super) fn after_receipt(previous: &Scan, found: ChainValue) -> Option<Phrase> {
    let jws = previous.jws.as_ref().filter(|jws| jws.len() <= LENGTH_LIMIT)?;
    let signature = previous.signature.as_ref()?;
    let (payload, input) = (&previous.payload, previous.signing_input()?);
    let text = receipt_text(payload);
    let mut inputs: Vec<(Phrase, Vec<u8>)> = vec![
        (says::OVER_QR, receipt::qr(&text, signature).into()),
        (says::OVER_OCR, receipt::ocr(&text, signature).into()),
        (says::OVER_SIGNATURE, signature.clone()),
        (says::OVER_PAYLOAD, payload.clone()),
        (says::OVER_PAYLOAD, input.into()),
        (says::OVER_LINE, format!("{jws}\n").into()),
        (says::OVER_LINE, format!("{jws}\r\n").into()),
    ];
    for alphabet in [BASE64URL_NOPAD, BASE64URL, BASE64] {
        let (second, third) = (alphabet.encode(payload), alphabet.encode(signature));
        inputs.push((says::OVER_PADDED, format!("{HEADER}.{second}.{third}").into()));
        inputs.push((says::OVER_PADDED, format!("{input}.{third}").into()));
        inputs
            .push((says::OVER_PADDED, format!("{HEADER}.{second}{}", &jws[input.len()..]).into()));
        inputs.push((says::OVER_SIGNATURE, third.into()));
    }
    inputs.extend(previous.written.clone().map(|written| (says::OVER_PADDED, written.into())));
    let hashed = inputs.into_iter().find(|(_, input)| ChainValue::of(input) == found);
    let unhashed = jws.as_bytes().starts_with(&found.0).then_some(says::NOT_HASHED);
    hashed.map(|(mistake, _)| mistake).or(unhashed).or_else(|| wrong_cut(jws, found))
}

/// Adds the mistake by which `found` comes from the register id to `issue`, if there is one.
pub(super) fn from_register_id(id: &str, found: ChainValue, issue: &Issue) -> Option<Issue> {
    let issue = issue.clone();
    let filled = |filler: u8| id.bytes().chain(core::iter::repeat(filler)).take(8).eq(found.0);
    if filled(0) || filled(b' ') {
        return Some(issue.and(says::ID_UNHASHED));
    }
    let encodings: [(&str, Vec<u8>); 4] = [
        ("Latin-1/Windows-1252", to_latin1(id)),
        ("ASCII", id.chars().map(|c| if c.is_ascii() { c as u8 } else { b'?' }).collect()),
        ("UTF-16LE", id.encode_utf16().flat_map(u16::to_le_bytes).collect()),
        ("UTF-16BE", id.encode_utf16().flat_map(u16::to_be_bytes).collect()),
    ];
    if let Some((name, _)) = encodings.iter().find(|(_, bytes)| ChainValue::of(bytes) == found) {
        return Some(issue.and(says::ID_ENCODED).show("encoding", name));
    }
    let suffixed = [" ", "\t", "\n", "\r\n", "\0"].map(|end| format!("{id}{end}"));
    let others = [
        id.trim().into(),
        id.replace(' ', ""),
        format!(" {id}"),
        format!("\u{feff}{id}"),
        id.to_uppercase(),
        id.to_lowercase(),
        id.bytes().map(char::from).collect(),
        String::new(),
    ];
    match suffixed.into_iter().chain(others).find(|variant| ChainValue::of(variant) == found) {
        Some(variant) => Some(issue.and(says::ID_VARIANT).quote("variant", &variant)),
        None => wrong_cut(id, found).map(|mistake| issue.and(mistake)),
    }
}

/// The right digest, but the wrong 8 bytes of it.
fn wrong_cut(input: &str, found: ChainValue) -> Option<Phrase> {
    let digest = sha256(input);
    if digest.ends_with(&found.0) {
        return Some(says::LAST_BYTES);
    }
    let in_hex =
        [HEXLOWER, HEXUPPER].iter().any(|hex| hex.encode(&digest[..4]).as_bytes() == found.0);
    in_hex.then_some(says::HEX_DIGITS)
}
