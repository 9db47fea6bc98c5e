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

use super::curve::{Curve, ECDSA_WITH_SHA_1};
use super::messages::{BAD_DATE, TRIAL, ZERO_SERIAL};
use super::tim_key::{TimSigningKey, sign_p192};
use super::{Certificate, OWNER_OID, SigningKey, sha256};
use crate::Error;

/// The organisation of an emulated TIM.
const TEST_CARD: &str = "tillseal test card";
const LIFETIME_SECONDS: i64 = 10_958 * 86_400;
/// The most characters of a common name (RFC 5280 A.1).
const NAME_LIMIT: usize = 64;

impl SigningKey {
    /// A self-signed certificate for trials, valid for 30 years from `valid_from_unix`. Its subject
    /// says TEST, followed by `name`, and it carries the OID of a register's owner (RKSV Anlage
    /// Z 16). The serial number must not be 0.
    pub fn trial_certificate(
        &self,
        name: &str,
        serial: u64,
        valid_from_unix: i64,
    ) -> Result<Certificate, Error> {
        let public_key = self.public_key();
        let draft = Draft {
            organisation: "tillseal trial",
            common_name: &format!("TEST {name}"),
            serial,
            validity: (valid_from_unix, valid_from_unix.saturating_add(LIFETIME_SECONDS)),
            curve: Curve::P256,
            key: public_key.der(),
            extensions: vec![(OWNER_OID, "TEST")],
        };
        draft.signed(|body| self.signature(&sha256(body)).to_der().as_bytes().to_vec())
    }
}

impl TimSigningKey {
    /// A self-signed certificate whose organisation says that it is a test card's. It is valid from
    /// the first to the last of the seconds since 1970. The serial number must not be 0.
    pub(crate) fn test_certificate(
        &self,
        common_name: &str,
        serial: u64,
        validity: (i64, i64),
    ) -> Result<Certificate, Error> {
        let draft = Draft {
            organisation: TEST_CARD,
            common_name,
            serial,
            validity,
            curve: self.curve(),
            key: &self.public_key().to_der(),
            extensions: vec![],
        };
        draft.signed(|body| match self {
            Self::P192(key) => sign_p192(key, body).to_der().as_bytes().to_vec(),
            Self::P256(key) => key.signature(&sha256(body)).to_der().as_bytes().to_vec(),
        })
    }
}

/// A certificate before its own key signs it.
struct Draft<'a> {
    organisation: &'a str,
    common_name: &'a str,
    serial: u64,
    /// The first and the last second, since 1970.
    validity: (i64, i64),
    curve: Curve,
    /// The SubjectPublicKeyInfo.
    key: &'a [u8],
    /// Extensions that hold a text.
    extensions: Vec<(ObjectIdentifier, &'a str)>,
}

impl Draft<'_> {
    /// `sign` hashes the body and returns the signature in DER.
    fn signed(&self, sign: impl FnOnce(&[u8]) -> Vec<u8>) -> Result<Certificate, Error> {
        if self.serial == 0 {
            return Err(TRIAL.issue().and(ZERO_SERIAL).into());
        }
        // The dates are the only input that can fail to be encoded.
        Certificate::from_der(&self.encode(sign).map_err(|_| TRIAL.issue().and(BAD_DATE))?)
    }

    fn encode(&self, sign: impl FnOnce(&[u8]) -> Vec<u8>) -> der::Result<Vec<u8>> {
        let time = |seconds: i64| {
            let since = Duration::from_secs(seconds.try_into().unwrap_or(u64::MAX));
            DateTime::from_unix_duration(since).map(Into::into)
        };
        let algorithm = match self.curve {
            Curve::P192 => ECDSA_WITH_SHA_1,
            Curve::P256 => rfc5912::ECDSA_WITH_SHA_256,
        };
        let algorithm = vec![algorithm].to_der()?;
        let name = self.subject()?.to_der()?;
        let explicit =
            |number| Tag::ContextSpecific { constructed: true, number: TagNumber(number) };
        let body = wrap(
            Tag::Sequence,
            &[
                &wrap(explicit(0), &[&x509_cert::Version::V3.to_der()?])?,
                &self.serial.to_der()?,
                &algorithm,
                &name,
                &Validity::<Rfc5280>::new(time(self.validity.0)?, time(self.validity.1)?)
                    .to_der()?,
                &name,
                self.key,
                &wrap(explicit(3), &[&self.all_extensions()?.to_der()?])?,
            ],
        )?;
        let signature = BitStringRef::from_bytes(&sign(&body))?.to_der()?;
        wrap(Tag::Sequence, &[&body, &algorithm, &signature])
    }

    fn subject(&self) -> der::Result<RdnSequence> {
        let common: String = self.common_name.chars().take(NAME_LIMIT).collect();
        let mut subject = RdnSequence::default();
        for (oid, text) in [(rfc4519::O, self.organisation), (rfc4519::CN, common.trim_end())] {
            let value = Any::new(Tag::Utf8String, text.as_bytes())?;
            subject.push(RelativeDistinguishedName::try_from(vec![AttributeTypeAndValue {
                oid,
                value,
            }])?);
        }
        Ok(subject)
    }

    fn all_extensions(&self) -> der::Result<Vec<Extension>> {
        let limits = BasicConstraints { ca: false, path_len_constraint: None };
        let usage = KeyUsage(KeyUsages::DigitalSignature | KeyUsages::NonRepudiation);
        let mut all = vec![
            (BasicConstraints::OID, true, limits.to_der()?),
            (KeyUsage::OID, true, usage.to_der()?),
        ];
        for &(oid, text) in &self.extensions {
            all.push((oid, false, Utf8StringRef::new(text)?.to_der()?));
        }
        all.into_iter()
            .map(|(extn_id, critical, value)| {
                Ok(Extension { extn_id, critical, extn_value: OctetString::new(value)? })
            })
            .collect()
    }
}

fn wrap(tag: Tag, parts: &[&[u8]]) -> der::Result<Vec<u8>> {
    Any::new(tag, parts.concat())?.to_der()
}
