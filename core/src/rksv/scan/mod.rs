//! Reads a receipt as far as it can be read. A [`Scan`] keeps every field that makes sense and an
//! issue for every one that does not, so that an audit goes on where a parser would stop. The strict
//! parsers, in `strict`, are a scan that fails at its first error.

mod fields;
mod keyboard;
#[cfg(feature = "files")]
mod plain;
mod printed;
mod retyped;
mod spelling;
mod strict;

use alloc::string::String;
use alloc::vec;
use alloc::vec::Vec;

use data_encoding::BASE64URL_NOPAD;

pub(crate) use self::fields::{PartialFields, field_name};
use super::messages::format as says;
use super::payload::HEADER;
pub(crate) use super::payload::{CHAIN_FIELD, COUNTER_FIELD};
pub(crate) use super::receipt::signature_issue;
use super::receipt::{self, OUTAGE_MARKER};
use super::{ChainValue, Form, LocalTime};
use crate::codec::{base64, receipt_bytes::receipt_text};
use crate::crypto::sha256_nested;
use crate::report::{Issue, Official, Phrase};

/// The most characters of QR text that the ministry takes.
const QR_LIMIT: usize = 1000;

#[derive(PartialEq)]
pub(crate) struct Scan {
    pub form: Form,
    pub payload: Vec<u8>,
    /// The third part, decoded. None if it is absent or cannot be decoded.
    pub signature: Option<Vec<u8>>,
    /// The JWS as Z 13 rebuilds it, on which signature and chain are checked.
    pub jws: Option<String>,
    /// The JWS as it was written, where that differs.
    pub written: Option<String>,
    pub fields: PartialFields,
    /// Faults of format, apart from the lengths of counter and signature.
    pub issues: Vec<Issue>,
}

impl Default for Scan {
    fn default() -> Self {
        Self {
            form: Form::Jws,
            payload: Vec::new(),
            signature: None,
            jws: None,
            written: None,
            fields: PartialFields::default(),
            issues: Vec::new(),
        }
    }
}

impl Scan {
    /// A JWS, a QR text or an OCR text.
    pub(crate) fn of_any(text: &str) -> Self {
        Self::restored(text).unwrap_or_else(|| Self::as_typed(text))
    }

    /// As [`Self::of_any`], if the text is meant as a receipt, however damaged.
    pub(crate) fn if_meant(text: &str) -> Option<Self> {
        let is_meant = looks_printed(text) || (text.starts_with("eyJ") && text.contains('.'));
        Self::restored(text).or_else(|| is_meant.then(|| Self::as_typed(text)))
    }

    /// None unless a scanner, a program or a typist has garbled the text.
    fn restored(text: &str) -> Option<Self> {
        let Some((text, cause)) = keyboard::restore(text) else { return retyped::restore(text) };
        let mut scan = printed::scan(&text);
        scan.issues.push(says::KEYBOARD.issue().and(cause));
        Some(scan)
    }

    fn as_typed(text: &str) -> Self {
        if text.starts_with("eyJ") {
            Self::of_jws(text.into()).0
        } else {
            printed::scan(keyboard::without_symbology(text))
        }
    }

    /// An element of an export, which must be a JWS.
    pub(crate) fn of_entry(entry: Option<&[u8]>) -> Self {
        Self::of_owned_entry(entry.map(Vec::from)).0
    }

    /// Becomes the scan of such an element. That is given back unless it has become [`Self::jws`].
    #[cfg(feature = "std")]
    pub(crate) fn read_entry(&mut self, entry: Option<Vec<u8>>) -> Option<Vec<u8>> {
        #[cfg(feature = "files")]
        let entry = match entry {
            Some(entry) => Some(self.read_plain(entry).err()?),
            None => None,
        };
        let text;
        (*self, text) = Self::of_owned_entry(entry);
        text
    }

    fn of_owned_entry(entry: Option<Vec<u8>>) -> (Self, Option<Vec<u8>>) {
        let text = match entry.map(String::from_utf8) {
            Some(Ok(text)) => text,
            Some(Err(error)) => {
                let text = receipt_text(error.as_bytes());
                return (Self::of_entry(Some(text.as_bytes())), Some(error.into_bytes()));
            }
            None => {
                return (Self::unreadable(Form::Jws, says::JWS.issue().and(says::NOT_TEXT)), None);
            }
        };
        if looks_printed(&text) {
            let mut scan = printed::scan(text.trim());
            scan.issues.insert(0, says::JWS.issue().and(says::IS_PRINTED_CODE));
            return (scan, Some(text.into()));
        }
        let (scan, text) = Self::of_jws(text);
        (scan, text.map(String::into_bytes))
    }

    /// Gives the text back, unless it has become [`Self::jws`].
    fn of_jws(text: String) -> (Self, Option<String>) {
        let mut start = 0;
        let ends = memchr::memchr_iter(b'.', text.as_bytes()).chain([text.len()]);
        let mut parts = ends.map(|end| &text[core::mem::replace(&mut start, end + 1)..end]);
        let (header, payload, signature) = (parts.next(), parts.next(), parts.next());
        let wrong_count =
            || says::JWS.issue().and(says::JWS_PARTS).show("found", text.split('.').count());
        let (Some(header), Some(payload)) = (header, payload) else {
            return (Self::unreadable(Form::Jws, wrong_count()), Some(text));
        };
        let mut issues = match (signature, parts.next()) {
            (None, _) => vec![wrong_count()],
            (Some(_), None) => Vec::new(),
            (Some(_), Some(_)) => vec![wrong_count().officially(Official::Passes)],
        };
        check_header(header, &mut issues);
        let Some(payload) = decode_part(payload, says::PAYLOAD, &mut issues) else {
            return (Self { issues, ..Self::unreadable(Form::Jws, wrong_count()) }, Some(text));
        };
        let signature =
            signature.and_then(|part| decode_part(part, says::SIGNATURE_PART, &mut issues));
        // Strict base64url has one spelling for any bytes, so encoding them would give this text.
        if issues.is_empty() {
            return (Self::with_jws(Form::Jws, payload, signature, Some(text), issues), None);
        }
        let mut scan = Self::new(Form::Jws, payload, signature, issues);
        scan.written = (scan.jws.as_ref() != Some(&text)).then(|| text.clone());
        (scan, Some(text))
    }

    fn new(form: Form, payload: Vec<u8>, signature: Option<Vec<u8>>, issues: Vec<Issue>) -> Self {
        let jws = signature.as_ref().map(|signature| receipt::jws(&payload, signature));
        Self::with_jws(form, payload, signature, jws, issues)
    }

    fn with_jws(
        form: Form,
        payload: Vec<u8>,
        signature: Option<Vec<u8>>,
        jws: Option<String>,
        mut issues: Vec<Issue>,
    ) -> Self {
        let fields = PartialFields::read(&payload, &mut issues);
        let printed_signature =
            signature.as_ref().map_or(0, |bytes| 1 + bytes.len().div_ceil(3) * 4);
        if payload.len() + printed_signature > QR_LIMIT {
            // The ministry counts as Java does.
            let length = receipt_text(&payload).encode_utf16().count() + printed_signature;
            if length > QR_LIMIT {
                issues.push(says::LENGTH.issue().show("found", length));
            }
        }
        Self { form, payload, signature, jws, written: None, fields, issues }
    }

    fn unreadable(form: Form, issue: Issue) -> Self {
        Self { form, issues: vec![issue], ..Self::default() }
    }

    /// It ends in a signature or the outage marker, spelt to its last character.
    pub(crate) fn is_whole(&self) -> bool {
        (self.is_outage() || self.signature.as_ref().is_some_and(|bytes| bytes.len() == 64))
            && !self
                .issues
                .iter()
                .any(|issue| issue.is(&says::SIGNATURE) || issue.is(&says::FIELDS))
    }

    pub(crate) fn is_outage(&self) -> bool {
        self.signature.as_deref() == Some(OUTAGE_MARKER)
    }

    /// The first two parts of [`Self::jws`].
    pub(crate) fn signing_input(&self) -> Option<&str> {
        let jws = self.jws.as_ref()?;
        Some(&jws[..memchr::memrchr(b'.', jws.as_bytes())?])
    }

    /// The text that is signed, and the one that gives the chain value of the next receipt.
    pub(crate) fn hashed_texts(&self) -> Option<[&[u8]; 2]> {
        Some([self.signing_input()?.as_bytes(), self.jws.as_ref()?.as_bytes()])
    }

    /// The digest that is signed, and the chain value of the next receipt.
    pub(crate) fn digests(&self) -> Option<([u8; 32], ChainValue)> {
        let [signed, whole] = sha256_nested(&self.hashed_texts()?);
        Some((signed, ChainValue::in_digest(&whole)))
    }
}

/// It begins as a payload does, or is short and has a time between its underscores.
fn looks_printed(text: &str) -> bool {
    text.trim_start().starts_with("_R")
        || (!text.starts_with("eyJ") && text.len() < 2 * QR_LIMIT && has_time(text))
}

fn has_time(text: &str) -> bool {
    text.split('_').take(8).any(|field| field.parse::<LocalTime>().is_ok())
}

fn check_header(part: &str, issues: &mut Vec<Issue>) {
    const EXPECTED: &str = r#"{"alg":"ES256"}"#;
    if part == HEADER {
        return;
    }
    let decoded = base64::decode_any(part.as_bytes()).unwrap_or_else(|| part.into());
    issues.push(if decoded == EXPECTED.as_bytes() {
        spelling_issue(part, says::HEADER_PART)
    } else {
        // It fails the ministry's verifier only through the signature, which is checked apart.
        let issue = says::HEADER.issue().officially(Official::Passes);
        issue.quote("found", &receipt_text(&decoded)).show("expected", EXPECTED)
    });
}

fn decode_part(part: &str, name: Phrase, issues: &mut Vec<Issue>) -> Option<Vec<u8>> {
    if let Ok(bytes) = BASE64URL_NOPAD.decode(part.as_bytes()) {
        return Some(bytes);
    }
    if let Some(bytes) = base64::decode_any(part.as_bytes()) {
        issues.push(spelling_issue(part, name));
        return Some(bytes);
    }
    // The ministry's verifier skips foreign characters, and stops at padding.
    let wanted = |byte: &u8| byte.is_ascii_alphanumeric() || b"+/-_".contains(byte);
    let kept: Vec<u8> = part.bytes().take_while(|byte| *byte != b'=').filter(wanted).collect();
    let bytes = base64::decode_any(&kept);
    let issue = says::JWS.issue().and(says::JWS_PART_UNREADABLE).words("field", name);
    issues.push(issue.officially(if bytes.is_some() { Official::Passes } else { Official::Fails }));
    bytes
}

fn spelling_issue(part: &str, name: Phrase) -> Issue {
    says::JWS_SPELLING.issue().words("field", name).words("flaw", spelling::url_flaw(part))
}
