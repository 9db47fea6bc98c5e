//! Names by their text. One name may be written in several ASN.1 string types, and with other
//! capitals or blanks (RFC 5280 7.1).

use alloc::format;
use alloc::string::{String, ToString};
use alloc::vec::Vec;

use data_encoding::HEXLOWER;
use x509_cert::attr::AttributeTypeAndValue;
use x509_cert::der::asn1::{AnyRef, ObjectIdentifier};
use x509_cert::der::oid::db::{rfc3280, rfc4519};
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

const KEYS: [(ObjectIdentifier, &str); 15] = [
    (rfc4519::CN, "CN"),
    (rfc4519::SN, "SN"),
    (rfc4519::SERIAL_NUMBER, "SERIALNUMBER"),
    (rfc4519::C, "C"),
    (rfc4519::L, "L"),
    (rfc4519::ST, "ST"),
    (rfc4519::STREET, "STREET"),
    (rfc4519::O, "O"),
    (rfc4519::OU, "OU"),
    (rfc4519::TITLE, "TITLE"),
    (rfc4519::GIVEN_NAME, "GN"),
    (rfc4519::DC, "DC"),
    (ObjectIdentifier::new_unwrap("2.5.4.97"), "ORGANIZATIONIDENTIFIER"),
    (rfc3280::PSEUDONYM, "PSEUDONYM"),
    (rfc3280::EMAIL_ADDRESS, "EMAIL"),
];

/// The name as in RFC 4514. The library's `Display` would have a browser load its table of all
/// object identifiers, which is 24 KB compressed.
pub(super) fn display(name: &Name) -> String {
    let attribute = |part: &AttributeTypeAndValue| {
        let key = KEYS.iter().find(|(oid, _)| *oid == part.oid);
        let mut out = key.map_or_else(|| part.oid.to_string(), |(_, key)| String::from(*key)) + "=";
        let value = text((&part.value).into());
        for (at, c) in value.char_indices() {
            let is_edge =
                (at == 0 && matches!(c, ' ' | '#')) || (at + 1 == value.len() && c == ' ');
            match c {
                _ if c.is_ascii_control() => out += &format!("\\{:02x}", u32::from(c)),
                _ if is_edge || "\"+,;<>\\".contains(c) => out.extend(['\\', c]),
                _ => out.push(c),
            }
        }
        out
    };
    let parts =
        name.iter_rdn().map(|part| part.iter().map(attribute).collect::<Vec<_>>().join("+"));
    let mut parts: Vec<String> = parts.collect();
    parts.reverse();
    parts.join(",")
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_is_written_as_the_library_writes_it() {
        let all = "SERIALNUMBER=1,GN=UID,SN=A,CN=B,TITLE=C,STREET=D,L=E,ST=F,DC=G,C=AT";
        for text in [all, r"CN=\#M\C3\BCller\, Meier \+ Co\ ,O=a\0ab+OU=\<c\>"] {
            let name: Name = text.parse().unwrap();
            assert_eq!(display(&name), name.to_string());
        }
    }
}
