//! The ministry's cryptographic material container. It is no part of the law, and stands in for
//! what FinanzOnline holds about a register.

mod reading;
mod repair;

use alloc::string::String;
use alloc::vec::Vec;

use data_encoding::BASE64;
use zeroize::Zeroizing;

pub(crate) use self::reading::ContainerReading;
use super::AesKey;
use super::counter::KeyReading;
pub(crate) use super::file_members::{AES_KEY, MAP};
use super::messages::signing::{CONTAINER, LISTED_ENTRIES};
use crate::Error;
use crate::codec::members::{self, MEMBER_LIMIT};
use crate::crypto::{Certificate, PublicKey, pem};

/// The most keys and certificates in one container, and in one audit.
pub(crate) const KEY_LIMIT: usize = MEMBER_LIMIT;
const TYPE: &str = "signatureDeviceType";
const VALUE: &str = "signatureCertificateOrPublicKey";
const TYPES: [&str; 2] = ["CERTIFICATE", "PUBLIC_KEY"];

/// What an entry of a [`KeyContainer`] holds.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[allow(clippy::large_enum_variant)]
pub enum ContainerKey {
    /// The certificate of an open system, or an issuer's.
    Certificate(Certificate),
    /// The bare key of a closed system.
    PublicKey(PublicKey),
}

impl ContainerKey {
    /// Reads a certificate or a SubjectPublicKeyInfo.
    pub fn from_der(der: &[u8]) -> Result<Self, Error> {
        match PublicKey::from_der(der) {
            Ok(key) => Ok(Self::PublicKey(key)),
            Err(_) => Certificate::from_der(der).map(Self::Certificate),
        }
    }

    fn type_name(&self) -> &'static str {
        TYPES[usize::from(matches!(self, Self::PublicKey(_)))]
    }

    pub(crate) fn to_pem(&self) -> String {
        match self {
            Self::Certificate(certificate) => certificate.to_pem(),
            Self::PublicKey(key) => pem::encode("PUBLIC KEY", key.der()),
        }
    }

    /// The certificate or the SubjectPublicKeyInfo.
    pub fn der(&self) -> &[u8] {
        match self {
            Self::Certificate(certificate) => certificate.der(),
            Self::PublicKey(key) => key.der(),
        }
    }
}

/// A register's AES key and its signers' keys (`cryptographicMaterialContainer.json`).
#[derive(Clone, Debug, Default)]
#[cfg_attr(not(feature = "exhaustive"), non_exhaustive)]
pub struct KeyContainer {
    /// The key of the turnover counter.
    pub aes_key: Option<AesKey>,
    /// Each key, under the serial or key id that its receipts carry.
    pub entries: Vec<(String, ContainerKey)>,
}

impl KeyContainer {
    /// Reads the JSON file. Fails on any entry that cannot be read or does not stand under its id.
    pub fn from_json(json: &[u8]) -> Result<Self, Error> {
        let reading = ContainerReading::of(json)?;
        if reading.issues.iter().any(|issue| issue.has(LISTED_ENTRIES)) {
            return Err(CONTAINER.issue().quote("entry", MAP).and(LISTED_ENTRIES).into());
        }
        let mut entries = Vec::new();
        for entry in reading.entries {
            match entry.key {
                Ok(key) => entries.push((entry.id, key)),
                Err(cause) => {
                    return Err(CONTAINER.issue().quote("entry", &entry.id).and(cause).into());
                }
            }
        }
        Ok(Self { aes_key: reading.aes_key.map(KeyReading::into_key).transpose()?, entries })
    }

    /// Writes the JSON file. It holds the AES key, so store it for its owner only.
    pub fn to_json(&self) -> Zeroizing<String> {
        let entries = self.entries.iter().map(|(id, key)| {
            let values =
                [("id", id.as_str()), (TYPE, key.type_name()), (VALUE, &BASE64.encode(key.der()))];
            (id.as_str(), members::object(values.map(|(name, text)| (name, members::string(text)))))
        });
        let aes_key = self.aes_key.as_ref().map(|key| (AES_KEY, members::string(&key.to_base64())));
        Zeroizing::new(members::object(
            aes_key.into_iter().chain([(MAP, members::object(entries))]),
        ))
    }
}
