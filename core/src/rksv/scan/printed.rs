//! Splits a QR or OCR text into payload and signature (RKSV Anlage Z 13, 15).

use alloc::string::String;
use alloc::vec::Vec;

use data_encoding::BASE64;

use super::spelling::{read_base32, read_base64};
use super::{CHAIN_FIELD, COUNTER_FIELD, Scan};
use crate::rksv::Form;
use crate::rksv::messages::format as says;

pub(super) fn scan(text: &str) -> Scan {
    if !text.starts_with("_R") && !text.starts_with("_r") {
        let issue = says::FIELDS
            .issue()
            .and(says::NO_RECEIPT)
            .quote("text", &text.chars().take(8).collect::<String>());
        return Scan::unreadable(Form::Qr, issue);
    }
    let count = text.matches('_').count();
    if count <= CHAIN_FIELD {
        let issue = says::FIELDS.issue().and(says::TOO_FEW_FIELDS).show("found", count);
        let issue = issue.show("expected", CHAIN_FIELD + 1);
        let mut scan = Scan::new(Form::Qr, text.into(), None, Vec::new());
        scan.issues = alloc::vec![issue];
        return scan;
    }
    let (payload, signature) = split_signature(text);
    let mut fields: Vec<String> = payload.split('_').map(String::from).collect();
    let is_ocr = is_base32(signature) && fields.last().is_some_and(|chain| chain.len() > 12);
    let mut issues = Vec::new();
    if is_ocr {
        let from_end = fields.len() - 1 - CHAIN_FIELD;
        for (index, kind) in [(COUNTER_FIELD, &says::COUNTER), (CHAIN_FIELD, &says::CHAIN)] {
            let field = &mut fields[index + from_end];
            let (bytes, flaw) = read_base32(field);
            issues.extend(flaw.map(|flaw| {
                kind.issue()
                    .quote("found", field)
                    .words("flaw", flaw)
                    .words("encoding", says::BASE32)
            }));
            *field = bytes.map_or(field.clone(), |bytes| BASE64.encode(&bytes));
        }
    }
    let (form, encoding, (bytes, flaw)) = if is_ocr {
        (Form::Ocr, says::BASE32, read_base32(signature))
    } else {
        (Form::Qr, says::BASE64, read_base64(signature))
    };
    let mut scan = Scan::new(form, fields.join("_").into(), bytes, issues);
    scan.issues.extend(
        flaw.map(|flaw| says::SIGNATURE.issue().words("flaw", flaw).words("encoding", encoding)),
    );
    scan
}

/// At the last `_`, unless the signature is in base64url and holds one itself.
fn split_signature(text: &str) -> (&str, &str) {
    let mut later = text.match_indices('_').skip(CHAIN_FIELD).map(|(index, _)| index);
    let end = text.trim_end_matches('=').len();
    let whole = later.find(|index| index + 1 + 86 == end);
    let index = whole.or(text.rfind('_')).unwrap_or_default();
    (&text[..index], &text[index + 1..])
}

/// Base64 of a signature all but always mixes capitals and small letters, and base32 never does.
/// A few misread characters do not change that.
fn is_base32(text: &str) -> bool {
    let count = |test: fn(&u8) -> bool| text.bytes().filter(test).count();
    count(u8::is_ascii_lowercase).min(count(u8::is_ascii_uppercase)) * 10 <= text.len()
}
