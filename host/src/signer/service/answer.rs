//! What a service sends back. No error repeats any of it, since a service may echo a secret.

use data_encoding::BASE64_NOPAD;
use serde_json::Value;
use tillseal_core::crypto::Certificate;
use tillseal_core::rksv::{SignerError, SignerIdentity};
use zeroize::Zeroizing;

pub(crate) struct Answer {
    pub status: u16,
    pub body: Zeroizing<Vec<u8>>,
}

impl Answer {
    /// The body of a successful answer.
    pub(super) fn content(&self) -> Result<&[u8], SignerError> {
        let reason = |meaning: &str| format!("{meaning} (HTTP {})", self.status);
        Err(match self.status {
            200..=299 => return Ok(&self.body),
            300..=399 => SignerError::Misconfigured(reason("the service redirects elsewhere")),
            401 => SignerError::CredentialsRefused(reason("they are wrong or have expired")),
            403 => SignerError::CredentialsRefused(reason("they are blocked or incomplete")),
            404 => SignerError::Misconfigured(reason("the service knows no such address or user")),
            408 | 429 | 500.. => SignerError::Unreachable(reason("the service is busy or faulty")),
            _ => SignerError::Misconfigured(reason("the service rejects the request")),
        })
    }

    pub(super) fn json(&self) -> Result<Value, SignerError> {
        serde_json::from_slice(self.content()?).map_err(|_| lacks("JSON"))
    }
}

pub(super) fn lacks(what: &str) -> SignerError {
    SignerError::Misconfigured(format!("the service's answer holds no usable {what}"))
}

/// Whatever the case of its name; null if there is none.
pub(super) fn member<'a>(json: &'a Value, name: &str) -> &'a Value {
    let mut members = json.as_object().into_iter().flatten();
    members.find(|(key, _)| key.eq_ignore_ascii_case(name)).map_or(&Value::Null, |(_, value)| value)
}

pub(super) fn text<'a>(json: &'a Value, name: &str) -> Result<&'a str, SignerError> {
    member(json, name).as_str().filter(|text| !text.is_empty()).ok_or_else(|| lacks(name))
}

/// Either alphabet, padded or not: A-Trust's manual prescribes one and shows the other.
fn base64(text: &str) -> Option<Vec<u8>> {
    let compact: String = text.split_whitespace().collect();
    let standard = compact.trim_end_matches('=').replace('-', "+").replace('_', "/");
    BASE64_NOPAD.decode(standard.as_bytes()).ok()
}

pub(super) fn signature(text: &str) -> Result<[u8; 64], SignerError> {
    base64(text).and_then(|bytes| bytes.try_into().ok()).ok_or_else(|| lacks("signature"))
}

/// From DER, base64 or PEM.
pub(super) fn certificate(bytes: &[u8]) -> Result<Certificate, SignerError> {
    let first = Certificate::from_file(bytes).ok().and_then(|all| all.into_iter().next());
    first.ok_or_else(|| lacks("certificate"))
}

pub(super) fn identity(bytes: &[u8]) -> Result<SignerIdentity, SignerError> {
    SignerIdentity::of_certificate(certificate(bytes)?).map_err(|_| lacks("key on P-256"))
}
