//! Which kind of key material a file is meant to be, be it damaged.

use zeroize::Zeroizing;

use crate::codec::decode_text;
use crate::crypto::{KeyFileKind, PublicKey, RevocationList, pasted, pem};
use crate::rksv::container::{AES_KEY, ContainerReading, MAP};
use crate::rksv::counter::KeyReading;
use crate::rksv::export::GROUPS;
use crate::rksv::payload::HEADER;

/// A file of exactly 32 bytes that is not text.
pub(super) fn bare_aes_key(file: &[u8]) -> Option<&[u8; 32]> {
    let is_text = str::from_utf8(file)
        .is_ok_and(|text| text.chars().all(|c| !c.is_control() || c.is_whitespace()));
    // Sixteen characters in UTF-16 have sixteen zero bytes, or nearly.
    let is_wide_text = matches!(file, [0xff, 0xfe, _, 0, ..] | [0xfe, 0xff, 0, ..]);
    file.try_into().ok().filter(|_| !is_text && !is_wide_text)
}

/// Whether it has receipts, or is XML. The certificates in such a file are not the user's.
pub(super) fn is_evidence(text: &str) -> bool {
    text.trim_start().starts_with('<')
        || [GROUPS, "_R1-", HEADER].iter().any(|mark| text.contains(mark))
}

pub(super) fn kind_of(file: &[u8]) -> Option<KeyFileKind> {
    if bare_aes_key(file).is_some() {
        return Some(KeyFileKind::AesKey);
    }
    if pem::is_der(file)
        && file[1..]
            .first()
            .is_some_and(|length| matches!(length, 0x39 | 0x59 | 0x77 | 0x81..=0x84))
    {
        return Some(kind_in(file));
    }
    let text = Zeroizing::new(decode_text(file));
    let is_binary =
        text.chars().any(|c| c.is_ascii_control() && !c.is_whitespace() && c != '\u{1a}');
    if is_binary || is_evidence(&text) {
        return None;
    }
    let names = |member: &str| text.contains(member);
    if text.contains('{') && (names(AES_KEY) || names(MAP) || ContainerReading::of(file).is_ok()) {
        return Some(KeyFileKind::Container);
    }
    // Other JSON, such as a saved state or a report, holds digests that look like keys.
    if text.trim_start().starts_with(['{', '[']) && text.len() > 200 {
        return None;
    }
    if pem::is_pem(&text) || pem::der_in(&pasted::unescape(&text)).is_some() {
        return Some(kind_in(file));
    }
    KeyReading::is_meant(&text).then_some(KeyFileKind::AesKey)
}

fn kind_in(file: &[u8]) -> KeyFileKind {
    let Ok(ders) = pem::from_file(file) else { return KeyFileKind::Certificate };
    let is_labelled_list = ders.len() == 1 && file.starts_with(b"-----BEGIN X509 CRL");
    if is_labelled_list || ders.iter().all(|der| RevocationList::is_one(der)) {
        KeyFileKind::RevocationList
    } else if ders.iter().all(|der| PublicKey::from_der(der).is_ok()) {
        KeyFileKind::PublicKey
    } else {
        KeyFileKind::Certificate
    }
}
