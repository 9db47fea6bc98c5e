//! The JSON files that the annex and the ministry prescribe, as values in memory.

use tillseal_core::rksv::ContainerKey;

use super::counter::AesKey;
use super::receipt::Receipt;
use crate::prelude::*;

records! {
    /// One receipt on its way to a journal (Übergabeformat, Z 11).
    Handover from rksv::Handover {
        /// The receipt.
        receipt: Receipt,
        /// The signer's certificate.
        #[uniffi(default)]
        certificate: Option<Certificate>,
        /// The chain of its issuers.
        #[uniffi(default)]
        issuers: Vec<Certificate>,
    }
}

#[uniffi::export]
impl Handover {
    /// The JSON object.
    pub fn to_json(&self) -> Result<String> {
        let certificate = self.certificate.as_ref().map(Certificate::core).transpose()?;
        let (receipt, issuers) = (self.receipt.core()?, Certificate::all(&self.issuers)?);
        Ok(rksv::Handover { receipt, certificate, issuers }.to_json())
    }
}

/// Reads the JSON object of Z 11.
#[uniffi::export]
pub fn handover_from_json(content: Vec<u8>) -> Result<Handover> {
    Ok(carry(rksv::Handover::from_json(&content)?))
}

records! {
    /// A whole export (Datenerfassungsprotokoll, DEP) in memory. An audit and the registers stream.
    Export from rksv::Export {
        /// Belege-Gruppe.
        groups: Vec<ExportGroup>,
    }

    /// Consecutive receipts of one certificate.
    ExportGroup from rksv::Group {
        /// The receipts, in the order of signing.
        receipts: Vec<Receipt>,
        /// The signer's certificate. A closed system has none.
        #[uniffi(default)]
        certificate: Option<Certificate>,
        /// The chain of its issuers, root last.
        #[uniffi(default)]
        issuers: Vec<Certificate>,
    }
}

#[uniffi::export]
impl Export {
    /// The JSON file.
    pub fn to_json(&self) -> Result<String> {
        let group = |it: &ExportGroup| {
            Ok(rksv::Group {
                certificate: it.certificate.as_ref().map(Certificate::core).transpose()?,
                issuers: Certificate::all(&it.issuers)?,
                receipts: it.receipts.iter().map(Receipt::core).collect::<Result<_>>()?,
            })
        };
        Ok(rksv::Export { groups: self.groups.iter().map(group).collect::<Result<_>>()? }.to_json())
    }
}

/// Reads an export, and throws at the first fault of format. It checks no signature.
#[uniffi::export]
pub fn export_from_json(content: Vec<u8>) -> Result<Export> {
    Ok(carry(rksv::Export::from_json(&content)?))
}

records! {
    /// A register's AES key and its signers' keys (`cryptographicMaterialContainer.json`).
    KeyContainer from rksv::KeyContainer {
        /// The key of the turnover counter.
        aes_key: Option<Arc<AesKey>> = aes_key.map(|key| Arc::new(AesKey(key))),
        /// The signers' keys.
        entries: Vec<ContainerEntry>,
    }

    /// One key of a container.
    #[derive(PartialEq, Eq, Hash)]
    #[uniffi::export(Eq, Hash)]
    ContainerEntry from ((id, key) in (String, ContainerKey)) {
        /// The serial or key id that its receipts carry.
        id: String,
        /// A certificate, or a closed system's SubjectPublicKeyInfo.
        der: Vec<u8> = key.der().into(),
        /// Which of the two it is.
        is_certificate: bool = matches!(key, ContainerKey::Certificate(_)),
    }
}

#[uniffi::export]
impl KeyContainer {
    /// The JSON file. It holds the AES key, so store it for its owner only.
    pub fn to_json(&self) -> Result<String> {
        let entry = |it: &ContainerEntry| match it.is_certificate {
            true => crypto::Certificate::from_der(&it.der).map(ContainerKey::Certificate),
            false => PublicKey::from_der(&it.der).map(ContainerKey::PublicKey),
        };
        let entries = self.entries.iter().map(|it| Ok((it.id.clone(), entry(it)?)));
        let aes_key = self.aes_key.as_ref().map(|key| key.0.clone());
        let container = rksv::KeyContainer { aes_key, entries: entries.collect::<Result<_>>()? };
        Ok(container.to_json().to_string())
    }
}

/// Reads a key container, and throws on any entry that cannot be read.
#[uniffi::export]
pub fn key_container_from_json(content: Vec<u8>) -> Result<KeyContainer> {
    Ok(carry(rksv::KeyContainer::from_json(&content)?))
}
