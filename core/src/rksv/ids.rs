//! The three names on a receipt: of the register, of the receipt and of the key (RKSV Anlage Z 4).

use core::fmt;
use core::str::FromStr;

use smol_str::SmolStr;

use super::AlgorithmId;
use super::messages::format::{
    KEY_ID_IN_OPEN_SYSTEM, NOT_A_KEY_ID, NOT_HEXADECIMAL, RECEIPT_ID, REGISTER_ID, SERIAL,
};
use crate::Error;
use crate::report::Kind;

/// A field without the blanks and control characters round it, as the ministry's verifier sees it.
pub(crate) fn trim_field(text: &str) -> &str {
    text.trim_matches(|c| c <= ' ')
}

macro_rules! text_type {
    ($(#[$doc:meta])* $name:ident) => {
        $(#[$doc])*
        #[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub struct $name(SmolStr);

        impl $name {
            /// The text, as the receipt carries it.
            pub fn as_str(&self) -> &str {
                &self.0
            }
        }

        impl fmt::Display for $name {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str(&self.0)
            }
        }
    };
}

text_type! {
    /// A register's id (Kassen-ID): any text without `_` that is not blank.
    RegisterId
}

text_type! {
    /// A receipt's number (Belegnummer): any text without `_` that is not blank.
    ReceiptId
}

text_type! {
    /// What names the signing key (Zertifikat-Seriennummer): a certificate's serial number in
    /// hexadecimal, or in a closed system a key id such as `U:ATU12345678-K1`.
    Serial
}

fn id(text: &str, fault: &'static Kind) -> Result<SmolStr, Error> {
    if trim_field(text).is_empty() || text.contains('_') {
        return Err(fault.issue().quote("found", text).into());
    }
    Ok(text.into())
}

impl FromStr for RegisterId {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        id(text, &REGISTER_ID).map(Self)
    }
}

#[cfg(feature = "std")]
impl ReceiptId {
    /// A copy that allocates nothing.
    pub(crate) fn shared(&self) -> SmolStr {
        self.0.clone()
    }
}

impl FromStr for ReceiptId {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        id(text, &RECEIPT_ID).map(Self)
    }
}

impl Serial {
    /// The company of a closed system's key id, such as `U:ATU12345678`.
    pub fn company(&self) -> Option<&str> {
        let text = self.as_str();
        let company = &text[..text.bytes().position(|byte| byte == b'-').unwrap_or(text.len())];
        company.bytes().any(|byte| byte == b':').then_some(company)
    }

    /// Reads a serial that must suit `algorithm`, where that is known.
    pub(crate) fn read(text: &str, algorithm: Option<AlgorithmId>) -> Result<Self, Error> {
        let is_hex = !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_hexdigit());
        let cause = match (algorithm.map(|id| id.is_closed()), !is_hex && is_key_id(text)) {
            (Some(true) | None, true) => return Ok(Self(text.into())),
            (Some(false) | None, false) if is_hex => return Ok(Self(text.into())),
            (Some(true), false) => NOT_A_KEY_ID,
            (Some(false), true) => KEY_ID_IN_OPEN_SYSTEM,
            (Some(false) | None, false) => NOT_HEXADECIMAL,
        };
        Err(SERIAL.issue().quote("found", text).and(cause).into())
    }
}

fn is_key_id(text: &str) -> bool {
    let (company, key) = text.split_once('-').unwrap_or((text, "unnamed"));
    let digits =
        |text: &str, count| text.len() == count && text.bytes().all(|b| b.is_ascii_digit());
    let company_fits = match company.split_once(':') {
        Some(("S", tax_number)) => digits(tax_number, 9),
        Some(("G", gln)) => digits(gln, 13),
        Some(("U", vat_number)) => {
            (5..=14).contains(&vat_number.len())
                && vat_number.bytes().all(|b| b.is_ascii_digit() || b.is_ascii_uppercase())
        }
        _ => false,
    };
    company_fits && !key.is_empty() && key.bytes().all(|byte| byte.is_ascii_alphanumeric())
}

impl FromStr for Serial {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        Self::read(text, None)
    }
}
