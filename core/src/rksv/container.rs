//! The ministry's cryptographic material container. It is no part of the law, and stands in for
//! what FinanzOnline holds about a register.

use alloc::collections::BTreeSet;
use alloc::string::String;
use alloc::vec::Vec;

use data_encoding::BASE64;
use zeroize::Zeroizing;

use super::AesKey;
use super::export::GROUPS;
use super::json::read_object;
use super::messages::input::{CERTIFICATES, EMPTY, IS_EXPORT, KEY_FILE, NO_KEY_MEMBERS};
use super::messages::limit;
use super::messages::signing::{
    CONTAINER, ENTRY_DAMAGED, ENTRY_ID, ENTRY_NESTING, ENTRY_PEM, ENTRY_TYPE, FILE_ENCODING,
};
use crate::Error;
use crate::codec::members::{self, Fault, MEMBER_LIMIT, Members};
use crate::codec::text::{TextDecoder, decode_file};
use crate::crypto::{Certificate, PublicKey, pem};
use crate::report::{Issue, Official, Phrase};

pub(crate) const AES_KEY: &str = "base64AESKey";
pub(crate) const MAP: &str = "certificateOrPublicKeyMap";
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
#[non_exhaustive]
pub struct KeyContainer {
    /// The key of the turnover counter.
    pub aes_key: Option<AesKey>,
    /// Each key, under the serial or key id that its receipts carry.
    pub entries: Vec<(String, ContainerKey)>,
}

impl KeyContainer {
    /// Reads the JSON file. Fails on any entry that cannot be read.
    pub fn from_json(json: &[u8]) -> Result<Self, Error> {
        let reading = ContainerReading::of(json)?;
        let mut entries = Vec::new();
        for entry in reading.entries {
            match entry.key {
                Ok(key) => entries.push((entry.id, key)),
                Err(cause) => {
                    return Err(CONTAINER.issue().quote("entry", &entry.id).and(cause).into());
                }
            }
        }
        Ok(Self { aes_key: reading.aes_key.map(|text| text.parse()).transpose()?, entries })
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

/// A container as far as it can be read, so that one damaged entry does not stop an audit.
pub(crate) struct ContainerReading {
    pub aes_key: Option<Zeroizing<String>>,
    pub entries: Vec<EntryReading>,
    /// Faults that do not depend on which entries are used.
    pub issues: Vec<Issue>,
}

pub(crate) struct EntryReading {
    pub id: String,
    /// The key, or why there is none.
    pub key: Result<ContainerKey, Phrase>,
    pub is_pem: bool,
}

impl ContainerReading {
    pub(crate) fn of(json: &[u8]) -> Result<Self, Error> {
        let text = Zeroizing::new(decode_file(json));
        if text.trim().is_empty() {
            return Err(KEY_FILE.issue().and(EMPTY).into());
        }
        let top = read_object(&text, &KEY_FILE)?;
        if top.raw(GROUPS).is_some() {
            return Err(KEY_FILE.issue().and(IS_EXPORT).into());
        }
        if !top.0.iter().any(|(name, _)| name == AES_KEY || name == MAP) {
            let names: Vec<&str> = top.0.iter().map(|(name, _)| name.as_str()).collect();
            return Err(KEY_FILE
                .issue()
                .and(NO_KEY_MEMBERS)
                .quote("found", &names.join(", "))
                .into());
        }
        let aes_key = top.string(AES_KEY).map(Zeroizing::new).filter(|key| !key.trim().is_empty());
        let mut reading = Self { aes_key, entries: Vec::new(), issues: Vec::new() };
        if core::str::from_utf8(&TextDecoder::default().push(json, true)).is_err() {
            reading.issues.push(FILE_ENCODING.issue());
        }
        match Members::parse(top.raw(MAP).unwrap_or("{}")) {
            Err(Fault::TooMany) => return Err(limit(KEY_LIMIT, CERTIFICATES).into()),
            Ok(map) if map.string(VALUE).is_none() => {
                map.0.iter().for_each(|(id, entry)| reading.add_entry(id, entry.get()));
            }
            _ => reading.add_entry(MAP, "[]"),
        }
        // An entry that slipped out of the map is a fault of nesting, not an extra member.
        let lacks_map = top.raw(MAP).is_none();
        for (name, value) in top.0.iter().filter(|(name, _)| name != MAP) {
            if lacks_map && (name == VALUE || value.get().contains(VALUE)) {
                reading.add_entry(name, "[]");
            }
        }
        // Of two entries with one name the last counts, as it does for the ministry.
        let mut later = BTreeSet::new();
        reading.entries.reverse();
        reading.entries.retain(|entry| later.insert(entry.id.clone()));
        reading.entries.reverse();
        Ok(reading)
    }

    fn add_entry(&mut self, id: &str, json: &str) {
        let entry = Members::parse(json).ok();
        let value = entry.as_ref().and_then(|entry| entry.string(VALUE));
        let key = value.as_ref().ok_or(ENTRY_NESTING).and_then(|text| {
            let ders = pem::from_text(text).map_err(|_| ENTRY_DAMAGED)?;
            ContainerKey::from_der(&ders[0]).map_err(|_| ENTRY_DAMAGED)
        });
        let issue = CONTAINER.issue().quote("entry", id).about(id);
        let raw = |name| entry.as_ref().and_then(|entry| entry.raw(name));
        let type_name = raw(TYPE).map(|raw| serde_json::from_str(raw).unwrap_or(String::new()));
        // The ministry's verifier stops at a wrong shape, but reads only the keys that it needs.
        match (&key, type_name) {
            (Err(cause), _) if entry.is_none() && json != "null" => {
                self.issues.push(issue.and(*cause))
            }
            (key, Some(name)) if !TYPES.contains(&name.as_str()) => {
                let expected = key.as_ref().map_or(TYPES[0], ContainerKey::type_name);
                self.issues.push(issue.and(ENTRY_TYPE).show("expected", expected));
            }
            _ if raw("id").is_some_and(|raw| raw.starts_with(['{', '['])) => {
                self.issues.push(issue.and(ENTRY_ID));
            }
            (Err(cause), _) => self.issues.push(issue.and(*cause).officially(Official::Passes)),
            (Ok(_), _) => {}
        }
        let is_pem = value.is_some_and(|text| pem::is_pem(&text));
        self.entries.push(EntryReading { id: id.into(), key, is_pem });
    }
}

impl EntryReading {
    /// What to say when a receipt is checked with this entry.
    pub(crate) fn issue_in_use(&self) -> Option<Issue> {
        self.is_pem
            .then(|| CONTAINER.issue().quote("entry", &self.id).and(ENTRY_PEM).about(&self.id))
    }
}
