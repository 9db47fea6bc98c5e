//! Self-signed certificates for trials (RFC 5280 4.1).

use alloc::format;
use alloc::string::String;
use alloc::vec;
use alloc::vec::Vec;
use core::time::Duration;

use x509_cert::attr::AttributeTypeAndValue;
use x509_cert::certificate::Rfc5280;
use x509_cert::der::asn1::{Any, BitStringRef, ObjectIdentifier, OctetString, Utf8StringRef};
use x509_cert::der::oid::AssociatedOid;
use x509_cert::der::oid::db::{rfc4519, rfc5912};
use x509_cert::der::{self, DateTime, Encode, Tag, TagNumber};
use x509_cert::ext::Extension;
use x509_cert::ext::pkix::{BasicConstraints, KeyUsage, KeyUsages};
use x509_cert::name::{RdnSequence, RelativeDistinguishedName};
use x509_cert::time::Validity;

use super::messages::{BAD_DATE, TRIAL, ZERO_SERIAL};
use super::{Certificate, SigningKey, sha256};
use crate::Error;

/// Marks the certificate of a register's owner (RKSV Anlage Z 16).
const OWNER_OID: ObjectIdentifier = ObjectIdentifier::new_unwrap("1.2.40.0.10.1.11.1");
const LIFETIME: Duration = Duration::from_secs(10_958 * 86_400);
/// The most characters of a common name (RFC 5280 A.1).
const NAME_LIMIT: usize = 64;

pub(super) fn certificate(
    key: &SigningKey,
    name: &str,
    serial: u64,
    valid_from_unix: i64,
) -> Result<Certificate, Error> {
    if serial == 0 {
        return Err(TRIAL.issue().and(ZERO_SERIAL).into());
    }
    // The dates are the only input that can fail to be encoded.
    let der = u64::try_from(valid_from_unix)
        .ok()
        .and_then(|start| encode(key, name, serial, Duration::from_secs(start)).ok())
        .ok_or_else(|| TRIAL.issue().and(BAD_DATE))?;
    Certificate::from_der(&der)
}

fn encode(key: &SigningKey, name: &str, serial: u64, start: Duration) -> der::Result<Vec<u8>> {
    let time = |since| DateTime::from_unix_duration(since).map(Into::into);
    let algorithm = vec![rfc5912::ECDSA_WITH_SHA_256].to_der()?;
    let name = subject(name)?.to_der()?;
    let explicit = |number| Tag::ContextSpecific { constructed: true, number: TagNumber(number) };
    let body = wrap(
        Tag::Sequence,
        &[
            &wrap(explicit(0), &[&x509_cert::Version::V3.to_der()?])?,
            &serial.to_der()?,
            &algorithm,
            &name,
            &Validity::<Rfc5280>::new(time(start)?, time(start + LIFETIME)?).to_der()?,
            &name,
            key.public_key().der(),
            &wrap(explicit(3), &[&extensions()?.to_der()?])?,
        ],
    )?;
    let signature = key.signature(&sha256(&body)).to_der();
    let signature = BitStringRef::from_bytes(signature.as_bytes())?.to_der()?;
    wrap(Tag::Sequence, &[&body, &algorithm, &signature])
}

fn wrap(tag: Tag, parts: &[&[u8]]) -> der::Result<Vec<u8>> {
    Any::new(tag, parts.concat())?.to_der()
}

fn subject(name: &str) -> der::Result<RdnSequence> {
    let common: String = format!("TEST {name}").chars().take(NAME_LIMIT).collect();
    let mut subject = RdnSequence::default();
    for (oid, text) in [(rfc4519::O, "tillseal trial"), (rfc4519::CN, common.trim_end())] {
        let value = Any::new(Tag::Utf8String, text.as_bytes())?;
        subject
            .push(RelativeDistinguishedName::try_from(vec![AttributeTypeAndValue { oid, value }])?);
    }
    Ok(subject)
}

fn extensions() -> der::Result<Vec<Extension>> {
    let limits = BasicConstraints { ca: false, path_len_constraint: None };
    let usage = KeyUsage(KeyUsages::DigitalSignature | KeyUsages::NonRepudiation);
    [
        (BasicConstraints::OID, true, limits.to_der()?),
        (KeyUsage::OID, true, usage.to_der()?),
        (OWNER_OID, false, Utf8StringRef::new("TEST")?.to_der()?),
    ]
    .into_iter()
    .map(|(extn_id, critical, value)| {
        Ok(Extension { extn_id, critical, extn_value: OctetString::new(value)? })
    })
    .collect()
}
