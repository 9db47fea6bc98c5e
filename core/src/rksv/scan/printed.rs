//! Splits a QR or OCR text into payload and signature (RKSV Anlage Z 13, 15).

use alloc::string::String;
use alloc::vec::Vec;

use data_encoding::BASE64;

use super::spelling::{read_base32, read_base64};
use super::{CHAIN_FIELD, COUNTER_FIELD, Scan};
use crate::codec::base64::decode_any;
use crate::report::{Issue, Phrase};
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
    if let Some(scan) = with_jws_as_signature(text).or_else(|| with_stray_text(text)) {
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
    let mut scan =
        Scan::new(form, fields.join("_").into(), bytes.map(|bytes| bytes.into_vec()), issues);
    scan.issues.extend(flaw.map(|flaw| signature_fault(flaw, encoding)));
    scan
}

/// The last field holds the whole JWS instead of its signature: as it is, or encoded once more.
fn with_jws_as_signature(text: &str) -> Option<Scan> {
    let (index, _) = text.match_indices('_').nth(CHAIN_FIELD)?;
    let (payload, field) = (&text[..index], &text[index + 1..]);
    let jws = match field {
        _ if field.starts_with("eyJ") => field.into(),
        // The base64 of "eyJ".
        _ if field.starts_with("ZXlK") => String::from_utf8(decode_any(field.as_bytes())?).ok()?,
        _ => return None,
    };
    let signature = decode_any(jws.splitn(3, '.').nth(2)?.as_bytes());
    let mut scan = Scan::new(Form::Qr, payload.into(), signature, Vec::new());
    scan.issues.push(signature_fault(says::WHOLE_JWS, says::BASE64));
    Some(scan)
}

/// Something follows a signature that is whole.
fn with_stray_text(text: &str) -> Option<Scan> {
    let (index, _) = text.match_indices('_').nth(CHAIN_FIELD)?;
    let padding = index + text[index..].find('=')?;
    let stray = text[padding..].trim_start_matches('=');
    if stray.is_empty() || text[index + 1..padding].contains('_') {
        return None;
    }
    let mut scan = scan(&text[..text.len() - stray.len()]);
    let encoding = if scan.form == Form::Ocr { says::BASE32 } else { says::BASE64 };
    let issue = signature_fault(says::FOLLOWED, encoding);
    scan.is_whole().then(|| {
        scan.issues.push(issue.and(says::STRAY_TEXT).quote("found", stray));
        scan
    })
}

fn signature_fault(flaw: Phrase, encoding: Phrase) -> Issue {
    says::SIGNATURE.issue().words("flaw", flaw).words("encoding", encoding)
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
pub(super) fn is_base32(text: &str) -> bool {
    let count = |test: fn(&u8) -> bool| text.bytes().filter(test).count();
    count(u8::is_ascii_lowercase).min(count(u8::is_ascii_uppercase)) * 10 <= text.len()
}
