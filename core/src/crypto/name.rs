//! Names by their text. One name may be written in several ASN.1 string types, and with other
//! capitals or blanks (RFC 5280 7.1).

use alloc::string::String;
use alloc::vec::Vec;

use data_encoding::HEXLOWER;
use x509_cert::der::asn1::{AnyRef, ObjectIdentifier};
use x509_cert::der::{Tag, Tagged};
use x509_cert::name::Name;

/// A name in the form in which it is compared: its attributes in order, with their folded text.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct NameText(Vec<(ObjectIdentifier, String)>);

impl NameText {
    pub(super) fn of(name: &Name) -> Self {
        let fold =
            |text: String| text.to_lowercase().split_whitespace().collect::<Vec<_>>().join(" ");
        Self(name.iter().map(|part| (part.oid, fold(text((&part.value).into())))).collect())
    }

    pub(super) fn attributes(&self) -> &[(ObjectIdentifier, String)] {
        &self.0
    }
}

/// What a string of any type says. Other values are given in hexadecimal.
pub(super) fn text(value: AnyRef<'_>) -> String {
    let bytes = value.value();
    match (value.tag(), core::str::from_utf8(bytes)) {
        (Tag::BmpString, _) => {
            let units = bytes.as_chunks().0.iter().map(|unit| u16::from_be_bytes(*unit));
            String::from_utf16_lossy(&units.collect::<Vec<_>>())
        }
        (_, Ok(text)) => text.into(),
        // In practice such a string is Latin-1.
        (Tag::TeletexString, _) => bytes.iter().map(|byte| char::from(*byte)).collect(),
        _ => HEXLOWER.encode(bytes),
    }
}
