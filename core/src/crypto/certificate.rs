//! An X.509 certificate.

use alloc::string::String;
use alloc::sync::Arc;
use alloc::vec::Vec;

use x509_cert::certificate::{CertificateInner, Raw, TbsCertificateInner};
use x509_cert::der::asn1::{AnyRef, ObjectIdentifier};
use x509_cert::der::oid::db::rfc4519;
use x509_cert::der::{self, Decode, Encode, Reader, SliceReader};
use x509_cert::ext::pkix::{
    AuthorityKeyIdentifier, BasicConstraints, KeyUsage, SubjectKeyIdentifier,
};

use super::messages::{BAD_DER, TOO_LONG, UNREADABLE};
use super::name::{self, NameText};
use super::{PublicKey, TimKey, issuer, pem};
use crate::codec::decode_text;
use crate::{Error, Zeroizing};

/// Marks the certificate of a register's owner (RKSV Anlage Z 16).
pub(crate) const OWNER_OID: ObjectIdentifier = ObjectIdentifier::new_unwrap("1.2.40.0.10.1.11.1");
/// The most bytes of one certificate.
const SIZE_LIMIT: usize = 64 * 1024;

/// A signer's or an issuer's certificate.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Certificate {
    /// Shared, since many keys can list the same issuers.
    der: Arc<[u8]>,
    parsed: Arc<CertificateInner<Raw>>,
    /// The holder's and the issuer's.
    names: Arc<[NameText; 2]>,
}

/// A serial number in lower-case hexadecimal without leading zeros.
pub(super) fn serial_text(bytes: &[u8]) -> String {
    match data_encoding::HEXLOWER.encode(bytes).trim_start_matches('0') {
        "" => "0".into(),
        digits => digits.into(),
    }
}

impl Certificate {
    /// Reads one DER-encoded certificate. Bytes after it, such as the filling of a card's file, are
    /// ignored.
    pub fn from_der(der: &[u8]) -> Result<Self, Error> {
        let damaged = |error| UNREADABLE.issue().and(BAD_DER).show("reason", error);
        let der =
            SliceReader::new(der).and_then(|mut reader| reader.tlv_bytes()).map_err(damaged)?;
        if der.len() > SIZE_LIMIT {
            return Err(UNREADABLE.issue().and(TOO_LONG).show("limit", SIZE_LIMIT).into());
        }
        let parsed = CertificateInner::<Raw>::from_der(der).map_err(damaged)?;
        let body = parsed.tbs_certificate();
        let names = [body.subject(), body.issuer()].map(NameText::of).into();
        Ok(Self { der: der.into(), parsed: parsed.into(), names })
    }

    /// Reads every certificate in a PEM, DER or base64 file.
    pub fn from_file(file: &[u8]) -> Result<Vec<Self>, Error> {
        pem::from_file(file)?.iter().map(|der| Self::from_der(der)).collect()
    }

    /// The certificate, as it was read.
    pub fn der(&self) -> &[u8] {
        &self.der
    }

    /// The certificate as a PEM block.
    pub fn to_pem(&self) -> String {
        pem::encode("CERTIFICATE", &self.der)
    }

    /// The certificate blocks of a key file, which may have none.
    pub(crate) fn all_in_key_file(bytes: &[u8]) -> Result<Vec<Self>, Error> {
        let text = Zeroizing::new(decode_text(bytes));
        pem::blocks(&text)
            .filter(|(label, _)| label.ends_with("CERTIFICATE"))
            .map(|(_, body)| Self::from_der(&pem::from_text(body)?[0]))
            .collect()
    }

    /// Its key, if that is one that a TIM can have.
    pub(crate) fn tim_key(&self) -> Option<TimKey> {
        TimKey::from_der(&self.key_der()?)
    }

    /// The SHA-256 digest of [`Self::der`], in hexadecimal.
    pub fn fingerprint(&self) -> String {
        super::fingerprint(&self.der)
    }

    /// The serial number in lower-case hexadecimal without leading zeros, as receipts carry it.
    pub fn serial(&self) -> String {
        serial_text(self.body().serial_number().as_bytes())
    }

    /// The holder's name, written as in RFC 4514.
    pub fn subject(&self) -> String {
        name::display(self.body().subject())
    }

    /// The holder's common name. A TIM's is its taxpayer id, a hyphen and its number.
    pub fn common_name(&self) -> Option<String> {
        let name = self.body().subject().common_name().ok()??;
        Some(name.value().into_owned())
    }

    /// The issuer's name, written as in RFC 4514.
    pub fn issuer(&self) -> String {
        name::display(self.body().issuer())
    }

    /// The holder's key, if it is one on P-256.
    pub fn public_key(&self) -> Option<PublicKey> {
        PublicKey::from_der(&self.key_der()?).ok()
    }

    /// The first and the last second of its validity, since 1970.
    pub(crate) fn validity(&self) -> (i64, i64) {
        let validity = self.body().validity();
        let seconds = |time: x509_cert::time::Time| time.to_unix_duration().as_secs() as i64;
        (seconds(validity.not_before), seconds(validity.not_after))
    }

    /// Whether `oid` names an extension, or stands inside one, as a policy does.
    pub(crate) fn mentions(&self, oid: ObjectIdentifier) -> bool {
        let encoded = oid.to_der().unwrap_or_default();
        self.body().extensions().into_iter().flatten().any(|extension| {
            let mut windows = extension.extn_value.as_bytes().windows(encoded.len().max(1));
            extension.extn_id == oid || windows.any(|window| window == encoded)
        })
    }

    /// What stays the same when its holder gets a new card: the common name and the organisation,
    /// and the tax id in the owner's extension if it has that (RKSV Anlage Z 16). Only letters and
    /// digits count, since providers write both `UID: ATU…` and `UID ATU…`.
    pub(crate) fn holder(&self) -> (String, Option<String>) {
        let letters = |text: &str| text.to_lowercase().replace(|c: char| !c.is_alphanumeric(), "");
        let all = self.subject_text().attributes();
        let naming = |oid: &ObjectIdentifier| [rfc4519::CN, rfc4519::O].contains(oid);
        let is_named = all.iter().any(|(oid, _)| naming(oid));
        let parts = all.iter().filter(|(oid, _)| !is_named || naming(oid));
        let mut extensions = self.body().extensions().into_iter().flatten();
        let owner = extensions.find(|extension| extension.extn_id == OWNER_OID).map(|extension| {
            let bytes = extension.extn_value.as_bytes();
            letters(&AnyRef::from_der(bytes).map_or_else(|_| serial_text(bytes), name::text))
        });
        (parts.map(|(_, text)| letters(text) + ",").collect(), owner)
    }

    /// The common name and the organisation, or else the whole name.
    pub(crate) fn holder_name(&self) -> String {
        let parts = [rfc4519::CN, rfc4519::O].into_iter().filter_map(|oid| {
            let part = self.body().subject().iter().find(|part| part.oid == oid)?;
            Some(name::text((&part.value).into()))
        });
        Some(parts.collect::<Vec<_>>().join(", "))
            .filter(|name| !name.is_empty())
            .unwrap_or_else(|| self.subject())
    }

    pub(super) fn subject_text(&self) -> &NameText {
        &self.names[0]
    }

    pub(super) fn issuer_text(&self) -> &NameText {
        &self.names[1]
    }

    pub(crate) fn is_self_issued(&self) -> bool {
        self.subject_text() == self.issuer_text()
    }

    /// Whether its own key signed it.
    pub(super) fn is_self_signed(&self) -> bool {
        self.is_self_issued() && self.is_signed_by(self) == Some(true)
    }

    pub(super) fn has_key_of(&self, other: &Self) -> bool {
        self.body().subject_public_key_info() == other.body().subject_public_key_info()
    }

    /// Whether it is self-issued, or its issuer's name has the word "test".
    pub(crate) fn is_unofficial(&self) -> bool {
        let issuer = self.issuer().to_lowercase();
        self.is_self_issued()
            || issuer.split(|c: char| !c.is_alphabetic()).any(|word| word == "test")
    }

    /// Whether its issuer's name, and key identifier if both give one, are those of `issuer`.
    pub(super) fn names_as_issuer(&self, issuer: &Self) -> bool {
        if self.issuer_text() != issuer.subject_text() {
            return false;
        }
        let wanted = self.body().get_extension::<AuthorityKeyIdentifier>().ok().flatten();
        let offered = issuer.body().get_extension::<SubjectKeyIdentifier>().ok().flatten();
        match (wanted.and_then(|(_, id)| id.key_identifier), offered) {
            (Some(wanted), Some((_, offered))) => wanted == offered.0,
            _ => true,
        }
    }

    /// Whether it may head a path with `below` further issuers under it (RFC 5280 6.1.4).
    /// Old roots carry no constraints, so a self-issued one that the user `vouched` for needs none.
    pub(super) fn may_issue(&self, below: usize, vouched: bool) -> bool {
        let usage_allows = match self.body().get_extension::<KeyUsage>() {
            Ok(usage) => usage.is_none_or(|(_, usage)| usage.key_cert_sign()),
            Err(_) => false,
        };
        usage_allows
            && match self.body().get_extension::<BasicConstraints>() {
                Ok(Some((_, limits))) => {
                    limits.ca && limits.path_len_constraint.is_none_or(|most| below <= most.into())
                }
                Ok(None) => vouched && self.is_self_issued(),
                Err(_) => false,
            }
    }

    /// Whether the key of `issuer` signed it. None for an algorithm that is not supported.
    pub(super) fn is_signed_by(&self, issuer: &Self) -> Option<bool> {
        issuer::verify(
            self.parsed.signature_algorithm(),
            &issuer.key_der()?,
            self.signed_bytes().ok()?,
            self.parsed.signature().raw_bytes(),
        )
    }

    /// The body as it was signed, which encoding it again might not give.
    fn signed_bytes(&self) -> der::Result<&[u8]> {
        SliceReader::new(AnyRef::from_der(&self.der)?.value())?.tlv_bytes()
    }

    pub(super) fn key_der(&self) -> Option<Vec<u8>> {
        self.body().subject_public_key_info().to_der().ok()
    }

    fn body(&self) -> &TbsCertificateInner<Raw> {
        self.parsed.tbs_certificate()
    }
}
