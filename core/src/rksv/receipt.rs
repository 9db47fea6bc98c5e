//! A whole receipt, and its three written forms (RKSV Anlage Z 6, 12 to 15).

use alloc::string::String;
use alloc::vec::Vec;

use data_encoding::{BASE32, BASE64, BASE64URL_NOPAD};

use super::messages::signing::{self, LENGTH, OUTAGE_TEXT};
use super::payload::{CHAIN_FIELD, COUNTER_FIELD, signing_input};
use super::{ChainValue, Fields, Payload, ReceiptKind};
use crate::Error;
use crate::codec::{base64, receipt_bytes::receipt_text};
use crate::crypto::{PublicKey, sha256};
use crate::report::Issue;

/// What stands in place of the signature while the signing device is down (Z 6).
pub(crate) const OUTAGE_MARKER: &[u8] = b"Sicherheitseinrichtung ausgefallen";

/// How a receipt is written down.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(not(feature = "exhaustive"), non_exhaustive)]
pub enum Form {
    /// The compact JWS that an export holds (Z 6).
    Jws,
    /// The text of the QR code (Z 12).
    Qr,
    /// The line for text recognition (Z 14).
    Ocr,
}

impl Form {
    /// The stable name: `jws`, `qr` or `ocr`.
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Jws => "jws",
            Self::Qr => "qr",
            Self::Ocr => "ocr",
        }
    }
}

/// A payload with its signature, or with the outage marker (Beleg).
///
/// `parse` takes a JWS, a QR text or an OCR text, with any blanks round it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Receipt {
    payload: Payload,
    signature: Option<[u8; 64]>,
}

impl Receipt {
    /// Joins a payload and its signature: r and s, 32 bytes each. The signature is not checked.
    pub fn signed(payload: Payload, signature: &[u8]) -> Result<Self, Error> {
        let signature = signature.try_into().map_err(|_| signature_issue(signature))?;
        Ok(Self { payload, signature: Some(signature) })
    }

    /// A receipt made while the signing device is down (Ausfall).
    pub fn outage(payload: Payload) -> Self {
        Self { payload, signature: None }
    }

    /// The signed text.
    pub fn payload(&self) -> &Payload {
        &self.payload
    }

    /// The values of the signed text.
    pub fn fields(&self) -> &Fields {
        self.payload.fields()
    }

    /// r and s. None for a receipt made during an outage.
    pub fn signature(&self) -> Option<&[u8; 64]> {
        self.signature.as_ref()
    }

    /// Whether `key` signed this receipt (Z 13). False for one made during an outage.
    pub fn is_signed_by(&self, key: &PublicKey) -> bool {
        let digest = sha256(self.payload.signing_input());
        self.signature.is_some_and(|signature| key.verifies(&digest, &signature))
    }

    /// The compact JWS, for the export and for the next chain value.
    pub fn to_jws(&self) -> String {
        jws(self.payload.text.as_bytes(), self.third_part())
    }

    /// The text of the QR code.
    pub fn to_qr(&self) -> String {
        qr(&self.payload.text, self.third_part())
    }

    /// The line to print in OCR-A where a QR code cannot be printed.
    pub fn to_ocr(&self) -> String {
        ocr(&self.payload.text, self.third_part())
    }

    /// The hash for a receipt that prints a link to its QR text instead of the code: the first 8
    /// bytes of that text's SHA-256 digest, in base64url.
    pub fn link_hash(&self) -> String {
        BASE64URL_NOPAD.encode(&ChainValue::of(self.to_qr()).0)
    }

    /// The words that must be printed on it, which the regulation gives in German: for an outage,
    /// for training and for a cancellation.
    pub fn print_words(&self) -> Vec<&'static str> {
        let kind = match self.fields().kind() {
            ReceiptKind::Training => Some("Trainingsbuchung"),
            ReceiptKind::Cancellation => Some("Stornobuchung"),
            _ => None,
        };
        let outage = core::str::from_utf8(OUTAGE_MARKER).ok().filter(|_| self.signature.is_none());
        kind.into_iter().chain(outage).collect()
    }

    fn third_part(&self) -> &[u8] {
        self.signature.as_ref().map_or(OUTAGE_MARKER, |signature| signature)
    }
}

pub(crate) fn jws(payload: &[u8], signature: &[u8]) -> String {
    let mut text = signing_input(payload);
    text.push('.');
    BASE64URL_NOPAD.encode_append(signature, &mut text);
    text
}

pub(crate) fn qr(payload: &str, signature: &[u8]) -> String {
    [payload, &BASE64.encode(signature)].join("_")
}

pub(crate) fn ocr(payload: &str, signature: &[u8]) -> String {
    let mut fields: Vec<String> = payload.split('_').map(String::from).collect();
    for index in [COUNTER_FIELD, CHAIN_FIELD] {
        if let Some(field) = fields.get_mut(index) {
            *field = BASE32.encode(&base64::decode_any(field.as_bytes()).unwrap_or_default());
        }
    }
    fields.push(BASE32.encode(signature));
    fields.join("_")
}

/// What is wrong with a third part that is neither 64 bytes nor the outage marker.
pub(crate) fn signature_issue(bytes: &[u8]) -> Issue {
    let is_text = bytes.len() > 7
        && core::str::from_utf8(bytes).is_ok_and(|text| {
            !text.trim_end_matches(['\0', '\r', '\n']).contains(char::is_control)
        });
    let cause = match bytes {
        _ if is_text && bytes.len() >= 86 && !bytes.contains(&b' ') => Some(signing::ENCODED_TWICE),
        _ if is_text => return OUTAGE_TEXT.issue().quote("found", &receipt_text(bytes)),
        [.., 0x90, 0x00] if bytes.len() == 66 => Some(signing::STATUS_WORD),
        [0x30, length, 0x02, ..] if usize::from(*length) + 2 == bytes.len() => {
            Some(signing::LOOKS_DER)
        }
        _ if (62..64).contains(&bytes.len()) => Some(signing::SHORT),
        _ => None,
    };
    cause.into_iter().fold(LENGTH.issue().show("found", bytes.len()), Issue::and)
}

impl ChainValue {
    /// The value of the receipt that follows `previous`.
    pub fn after(previous: &Receipt) -> Self {
        Self::of(previous.to_jws())
    }
}
