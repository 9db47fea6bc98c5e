//! The JSON files that the annex and the ministry prescribe, as values in memory.

use std::sync::Arc;

use tillseal_core::crypto::PublicKey;
use tillseal_core::rksv;

use super::counter::AesKey;
use super::receipt::Receipt;
use crate::certificate::Certificate;
use crate::error::Result;
use crate::values::each;

/// One receipt on its way to a journal (Übergabeformat, Z 11).
#[derive(uniffi::Record)]
pub struct Handover {
    /// The receipt.
    pub receipt: Receipt,
    /// The signer's certificate.
    #[uniffi(default)]
    pub certificate: Option<Certificate>,
    /// The chain of its issuers.
    #[uniffi(default)]
    pub issuers: Vec<Certificate>,
}

#[uniffi::export]
impl Handover {
    /// The JSON object.
    pub fn to_json(&self) -> Result<String> {
        let mut handover = rksv::Handover::new(self.receipt.core()?);
        handover.certificate = self.certificate.as_ref().map(Certificate::core).transpose()?;
        handover.issuers = Certificate::all(&self.issuers)?;
        Ok(handover.to_json())
    }
}

/// Reads the JSON object of Z 11.
#[uniffi::export]
pub fn handover_from_json(content: Vec<u8>) -> Result<Handover> {
    let handover = rksv::Handover::from_json(&content)?;
    Ok(Handover {
        receipt: (&handover.receipt).into(),
        certificate: handover.certificate.as_ref().map(Into::into),
        issuers: each(&handover.issuers),
    })
}

/// A whole export (Datenerfassungsprotokoll, DEP) in memory. An audit and a journal stream instead.
#[derive(uniffi::Record)]
pub struct Export {
    /// Belege-Gruppe.
    pub groups: Vec<ExportGroup>,
}

/// Consecutive receipts of one certificate.
#[derive(uniffi::Record)]
pub struct ExportGroup {
    /// The receipts, in the order of signing.
    pub receipts: Vec<Receipt>,
    /// The signer's certificate. A closed system has none.
    #[uniffi(default)]
    pub certificate: Option<Certificate>,
    /// The chain of its issuers, root last.
    #[uniffi(default)]
    pub issuers: Vec<Certificate>,
}

#[uniffi::export]
impl Export {
    /// The JSON file.
    pub fn to_json(&self) -> Result<String> {
        let mut export = rksv::Export::default();
        for given in &self.groups {
            let mut group = rksv::Group::default();
            group.certificate = given.certificate.as_ref().map(Certificate::core).transpose()?;
            group.issuers = Certificate::all(&given.issuers)?;
            group.receipts = given.receipts.iter().map(Receipt::core).collect::<Result<_>>()?;
            export.groups.push(group);
        }
        Ok(export.to_json())
    }
}

/// Reads an export, and throws at the first fault of format. It checks no signature.
#[uniffi::export]
pub fn export_from_json(content: Vec<u8>) -> Result<Export> {
    let group = |group: &rksv::Group| ExportGroup {
        receipts: each(&group.receipts),
        certificate: group.certificate.as_ref().map(Into::into),
        issuers: each(&group.issuers),
    };
    Ok(Export { groups: rksv::Export::from_json(&content)?.groups.iter().map(group).collect() })
}

/// A register's AES key and its signers' keys (`cryptographicMaterialContainer.json`).
#[derive(uniffi::Record)]
pub struct KeyContainer {
    /// The key of the turnover counter.
    pub aes_key: Option<Arc<AesKey>>,
    /// The signers' keys.
    pub entries: Vec<ContainerEntry>,
}

/// One key of a container.
#[derive(PartialEq, Eq, Hash, uniffi::Record)]
#[uniffi::export(Eq, Hash)]
pub struct ContainerEntry {
    /// The serial or key id that its receipts carry.
    pub id: String,
    /// A certificate, or a closed system's SubjectPublicKeyInfo.
    pub der: Vec<u8>,
    /// Which of the two it is.
    pub is_certificate: bool,
}

#[uniffi::export]
impl KeyContainer {
    /// The JSON file. It holds the AES key, so store it for its owner only.
    pub fn to_json(&self) -> Result<String> {
        let mut container = rksv::KeyContainer::default();
        container.aes_key = self.aes_key.as_ref().map(|key| key.0.clone());
        for ContainerEntry { id, der, is_certificate } in &self.entries {
            let key = if *is_certificate {
                rksv::ContainerKey::Certificate(tillseal_core::crypto::Certificate::from_der(der)?)
            } else {
                rksv::ContainerKey::PublicKey(PublicKey::from_der(der)?)
            };
            container.entries.push((id.clone(), key));
        }
        Ok(container.to_json().to_string())
    }
}

/// Reads a key container, and throws on any entry that cannot be read.
#[uniffi::export]
pub fn key_container_from_json(content: Vec<u8>) -> Result<KeyContainer> {
    let container = rksv::KeyContainer::from_json(&content)?;
    let entry = |(id, key): (String, rksv::ContainerKey)| ContainerEntry {
        id,
        der: key.der().into(),
        is_certificate: matches!(key, rksv::ContainerKey::Certificate(_)),
    };
    Ok(KeyContainer {
        aes_key: container.aes_key.map(|key| Arc::new(AesKey(key))),
        entries: container.entries.into_iter().map(entry).collect(),
    })
}
