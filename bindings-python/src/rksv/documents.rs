//! The RKSV's JSON files, whole and in memory.

use pyo3::prelude::*;
use pyo3::types::PyDict;
use tillseal_core::rksv::{self, ContainerKey, Export, Handover, KeyContainer};

use super::keys::AesKey;
use super::receipt::Receipt;
use crate::calls::work;
use crate::convert::{Content, Object, each, object};
use crate::crypto::{Certificate, Key, PublicKey};
use crate::error::Result;

#[derive(FromPyObject)]
pub(crate) struct Group {
    certificate: Option<Certificate>,
    issuers: Vec<Certificate>,
    receipts: Vec<Receipt>,
}

#[pyfunction]
pub(crate) fn read_export(py: Python<'_>, content: Content) -> Result<Vec<Object<'_>>> {
    let export = work(py, || Ok(Export::from_json(&content.0)?))?;
    Ok(each(py, export.groups, |py, group| {
        object!(py, rksv.Group {
            receipts: group.receipts.into_iter().map(Receipt).collect::<Vec<_>>(),
            certificate: group.certificate.map(Certificate),
            issuers: Certificate::wrap(group.issuers),
        })
    })?)
}

#[pyfunction]
pub(crate) fn write_export(py: Python<'_>, groups: Vec<Group>) -> String {
    let mut export = Export::default();
    for given in groups {
        let mut group = rksv::Group::default();
        group.certificate = given.certificate.map(|own| own.0);
        group.issuers = Certificate::unwrap(given.issuers);
        group.receipts = given.receipts.into_iter().map(|receipt| receipt.0).collect();
        export.groups.push(group);
    }
    py.detach(|| export.to_json())
}

#[pyfunction]
pub(crate) fn read_handover(
    content: Content,
) -> Result<(Receipt, Option<Certificate>, Vec<Certificate>)> {
    let Handover { receipt, certificate, issuers, .. } = Handover::from_json(&content.0)?;
    Ok((Receipt(receipt), certificate.map(Certificate), Certificate::wrap(issuers)))
}

#[pyfunction]
pub(crate) fn write_handover(
    receipt: Receipt,
    certificate: Option<Certificate>,
    issuers: Vec<Certificate>,
) -> String {
    let mut handover = Handover::new(receipt.0);
    handover.certificate = certificate.map(|own| own.0);
    handover.issuers = Certificate::unwrap(issuers);
    handover.to_json()
}

#[pyfunction]
pub(crate) fn read_container(
    py: Python<'_>,
    content: Content,
) -> Result<(Option<AesKey>, Bound<'_, PyDict>)> {
    let (container, entries) = (KeyContainer::from_json(&content.0)?, PyDict::new(py));
    for (id, key) in container.entries {
        entries.set_item(
            id,
            match key {
                ContainerKey::Certificate(certificate) => {
                    Key::Certificate(Certificate(certificate))
                }
                key => Key::PublicKey(PublicKey(tillseal_core::crypto::PublicKey::from_der(
                    key.der(),
                )?)),
            },
        )?;
    }
    Ok((container.aes_key.map(AesKey), entries))
}

#[pyfunction]
pub(crate) fn write_container(aes_key: Option<AesKey>, entries: Vec<(String, Key)>) -> String {
    let mut container = KeyContainer::default();
    container.aes_key = aes_key.map(|key| key.0);
    for (id, key) in entries {
        container.entries.push((
            id,
            match key {
                Key::Certificate(certificate) => ContainerKey::Certificate(certificate.0),
                Key::PublicKey(key) => ContainerKey::PublicKey(key.0),
            },
        ));
    }
    container.to_json().to_string()
}
