//! A certificate revocation list (RFC 5280 5).
//!
//! It is read value by value, since the typed decoders would add much to what a browser must load.

use std::collections::HashMap;
use std::sync::Arc;

use x509_cert::AlgorithmIdentifier;
use x509_cert::der::asn1::AnyRef;
use x509_cert::der::{self, Decode, Reader, SliceReader, Tag};
use x509_cert::name::Name;
use x509_cert::time::Time;

use super::certificate::serial_text;
use super::messages::{BAD_DER, INDIRECT, REVOCATION_LIST};
use super::name::{self, NameText};
use super::{Certificate, issuer};
use crate::Error;

/// The extensions of an entry that matter here, as their identifiers are encoded.
const REASON: &[u8] = b"\x06\x03\x55\x1d\x15";
const CERTIFICATE_ISSUER: &[u8] = b"\x06\x03\x55\x1d\x1d";
const KEY_COMPROMISE: u8 = 1;
const CA_COMPROMISE: u8 = 2;
const REMOVE_FROM_LIST: u8 = 8;
const INTEGER: u8 = 0x02;
const SEQUENCE: u8 = 0x30;
const TIMES: [u8; 2] = [0x17, 0x18];

/// One entry of a list.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Revoked {
    /// In seconds since 1970.
    pub since: i64,
    /// The reason is that someone else may have the key.
    pub compromised: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct RevocationList {
    /// Shared, since a provider's list has megabytes and each audit takes a copy.
    der: Arc<[u8]>,
    /// The serial of each entry, as [`Certificate::serial`] writes it.
    entries: Arc<HashMap<String, Revoked>>,
    issuer: Name,
    /// When it was issued, in seconds since 1970.
    pub issued: i64,
}

/// The encodings of the values in a sequence.
fn values(sequence: &[u8]) -> der::Result<Vec<&[u8]>> {
    let mut reader = SliceReader::new(AnyRef::from_der(sequence)?.value())?;
    let mut values = Vec::new();
    while !reader.is_finished() {
        values.push(reader.tlv_bytes()?);
    }
    Ok(values)
}

fn seconds(time: &[u8]) -> der::Result<i64> {
    Ok(Time::from_der(time)?.to_unix_duration().as_secs() as i64)
}

fn misshapen() -> der::Error {
    Tag::Sequence.value_error().into()
}

impl RevocationList {
    /// Whether the DER is shaped like a list. A certificate's body has no time at its top level.
    pub(crate) fn is_one(der: &[u8]) -> bool {
        let body = values(der).ok().and_then(|parts| values(parts.first()?).ok());
        body.is_some_and(|body| body.iter().any(|value| TIMES.contains(&value[0])))
    }

    pub(crate) fn from_der(der: &[u8]) -> Result<Self, Error> {
        match Self::read(der) {
            Ok(Some(list)) => Ok(list),
            Ok(None) => Err(REVOCATION_LIST.issue().and(INDIRECT).into()),
            Err(error) => Err(REVOCATION_LIST.issue().and(BAD_DER).show("reason", error).into()),
        }
    }

    /// None if it lists the certificates of other issuers too.
    fn read(der: &[u8]) -> der::Result<Option<Self>> {
        let [body, _, _] = values(der)?[..] else { return Err(misshapen()) };
        let body = values(body)?;
        let has_version = body.first().is_some_and(|value| value[0] == INTEGER);
        let [_, issuer, issued, rest @ ..] = &body[usize::from(has_version)..] else {
            return Err(misshapen());
        };
        let listed = rest.iter().find(|value| value[0] == SEQUENCE);
        let mut entries = HashMap::new();
        for entry in listed.map_or(Ok(Vec::new()), |listed| values(listed))? {
            let [serial, since, extensions @ ..] = &values(entry)?[..] else {
                return Err(misshapen());
            };
            let mut reason = 0;
            for extension in extensions.first().map_or(Ok(Vec::new()), |all| values(all))? {
                match values(extension)?[..] {
                    [CERTIFICATE_ISSUER, ..] => return Ok(None),
                    [REASON, .., [.., code]] => reason = *code,
                    _ => {}
                }
            }
            if reason != REMOVE_FROM_LIST {
                let compromised = matches!(reason, KEY_COMPROMISE | CA_COMPROMISE);
                let revoked = Revoked { since: seconds(since)?, compromised };
                entries.insert(serial_text(AnyRef::from_der(serial)?.value()), revoked);
            }
        }
        let (issuer, issued) = (Name::from_der(issuer)?, seconds(issued)?);
        Ok(Some(Self { der: der.into(), entries: entries.into(), issuer, issued }))
    }

    pub(crate) fn to_pem(&self) -> String {
        super::pem::encode("X509 CRL", &self.der)
    }

    /// The issuer's name, written as in RFC 4514.
    pub(crate) fn issuer(&self) -> String {
        name::display(&self.issuer)
    }

    /// Whether it names the same issuer as the certificate.
    pub(crate) fn covers(&self, certificate: &Certificate) -> bool {
        NameText::of(&self.issuer) == *certificate.issuer_text()
    }

    pub(crate) fn entry(&self, serial: &str) -> Option<Revoked> {
        self.entries.get(serial).copied()
    }

    /// Whether the key of `issuer` signed it. None for an algorithm that is not supported.
    pub(crate) fn is_signed_by(&self, issuer: &Certificate) -> Option<bool> {
        let [body, algorithm, signature] = values(&self.der).ok()?[..] else { return None };
        // The first byte of a bit string counts its unused bits.
        let signature = AnyRef::from_der(signature).ok()?.value().get(1..)?;
        let algorithm = AlgorithmIdentifier::from_der(algorithm).ok()?;
        issuer::verify(&algorithm, &issuer.key_der()?, body, signature)
    }
}
