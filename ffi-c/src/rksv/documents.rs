//! The hand-over format and the key container.

use tillseal_core::crypto::Certificate;
use tillseal_core::rksv::{AesKey, ContainerKey, Handover, KeyContainer};

use crate::prelude::*;

/// A signer's certificate and those of its issuers, in DER. It will not grow.
#[repr(C)]
pub struct tillseal_rksv_certificates {
    /// The signer's. A closed system has none.
    pub own: tillseal_bytes,
    /// The root comes last.
    pub issuers: *const tillseal_bytes,
    /// How many those are.
    pub issuer_count: usize,
}

pub(crate) fn certificates(
    own: Option<&Certificate>,
    issuers: &[Certificate],
    arena: &mut Arena,
) -> tillseal_rksv_certificates {
    let copies = issuers.iter().map(|issuer| arena.bytes(issuer.der())).collect();
    let own = arena.optional_bytes(own.map(Certificate::der));
    tillseal_rksv_certificates { own, issuers: arena.array(copies), issuer_count: issuers.len() }
}

impl tillseal_rksv_certificates {
    pub(super) unsafe fn read(&self) -> Result<(Option<Certificate>, Vec<Certificate>)> {
        let own = self.own.optional("certificates.own")?.map(Certificate::from_der).transpose()?;
        let name = "certificates.issuers";
        let issuer = |der: &tillseal_bytes| Ok(Certificate::from_der(der.read(name)?)?);
        let issuers = args::array(self.issuers, self.issuer_count, name)?.iter().map(issuer);
        Ok((own, issuers.collect::<Result<_>>()?))
    }
}

/// One receipt on its way to a journal (RKSV Anlage Z 11). It will not grow.
#[repr(C)]
pub struct tillseal_rksv_handover {
    /// The receipt.
    pub jws: *const c_char,
    /// They may be left out.
    pub certificates: tillseal_rksv_certificates,
}

/// One key in a key container. It will not grow.
#[repr(C)]
pub struct tillseal_rksv_container_entry {
    /// The serial or key id that its receipts carry.
    pub id: *const c_char,
    /// See "Text".
    pub id_size: usize,
    /// A certificate or a SubjectPublicKeyInfo.
    pub der: tillseal_bytes,
    /// Which of the two it is. Encoding finds that out itself.
    pub is_certificate: c_int,
}

/// The ministry's cryptographicMaterialContainer.json. It will not grow.
#[repr(C)]
pub struct tillseal_rksv_key_container {
    /// In base64, or NULL.
    pub aes_key: *const c_char,
    /// In the order of the file.
    pub entries: *const tillseal_rksv_container_entry,
    /// How many those are.
    pub entry_count: usize,
}

/// Writes the JSON object of a hand-over.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tillseal_rksv_handover_to_json(
    handover: *const tillseal_rksv_handover,
    json: *mut *mut c_char,
) -> c_int {
    produce_text(json, || {
        let handover = args::reference(handover, "handover")?;
        let mut read = Handover::new(text!(handover.jws));
        (read.certificate, read.issuers) = handover.certificates.read()?;
        Ok(read.to_json())
    })
}

/// Reads that object.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tillseal_rksv_handover_from_json(
    json: *const c_void,
    json_size: usize,
    handover: *mut *mut tillseal_rksv_handover,
) -> c_int {
    produce(handover, |arena| {
        let read = Handover::from_json(args::bytes(json, json_size, "json")?)?;
        Ok(tillseal_rksv_handover {
            jws: arena.text(read.receipt.to_jws()),
            certificates: certificates(read.certificate.as_ref(), &read.issuers, arena),
        })
    })
}

/// Writes a key container. It holds the AES key, so store it for its owner only.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tillseal_rksv_key_container_to_json(
    container: *const tillseal_rksv_key_container,
    json: *mut *mut c_char,
) -> c_int {
    produce_text(json, || {
        let (container, mut read) =
            (args::reference(container, "container")?, KeyContainer::default());
        read.aes_key = text!(container.aes_key);
        for entry in args::array(container.entries, container.entry_count, "container.entries")? {
            let id = text!(entry.id, entry.id_size);
            read.entries.push((id, ContainerKey::from_der(entry.der.read("entry.der")?)?));
        }
        Ok(read.to_json())
    })
}

/// Reads a key container.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tillseal_rksv_key_container_from_json(
    json: *const c_void,
    json_size: usize,
    container: *mut *mut tillseal_rksv_key_container,
) -> c_int {
    produce(container, |arena| {
        let read = KeyContainer::from_json(args::bytes(json, json_size, "json")?)?;
        let entries = read.entries.iter().map(|(id, key)| tillseal_rksv_container_entry {
            id: arena.text(id),
            id_size: id.len(),
            der: arena.bytes(key.der()),
            is_certificate: matches!(key, ContainerKey::Certificate(_)).into(),
        });
        let entries = entries.collect();
        Ok(tillseal_rksv_key_container {
            aes_key: arena.optional_text(read.aes_key.as_ref().map(AesKey::to_base64)),
            entries: arena.array(entries),
            entry_count: read.entries.len(),
        })
    })
}
