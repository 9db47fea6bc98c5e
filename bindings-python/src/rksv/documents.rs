//! The RKSV's JSON files, whole and in memory, and the plain text of a receipt.

use tillseal_core::crypto;
use tillseal_core::rksv::register::Purpose;
use tillseal_core::rksv::{ContainerKey, Export, Group, Handover, KeyContainer, Paper};

use super::aes_key::AesKey;
use super::receipt::{Fields, Receipt};
use crate::prelude::*;

records! {
    Export => rksv.Export { groups };
    Group => rksv.Group { receipts, certificate, issuers };
    Handover => rksv.Handover { receipt, certificate, issuers };
    KeyContainer => rksv.KeyContainer { aes_key, entries: Dict };
}

values! {
    ContainerKey => |it| match it {
        ContainerKey::Certificate(own) => Key::Certificate(Certificate(own.clone())),
        key => Key::PublicKey(PublicKey(crypto::PublicKey::from_der(key.der())?)),
    };
}

/// An instance of the class with this name.
#[pyfunction]
pub(crate) fn read_document(py: Python<'_>, name: &str, content: Content) -> Answer {
    match name {
        "Export" => work(py, || Ok(Export::from_json(&content.0)?))?.to_python(py),
        "Handover" => Handover::from_json(&content.0)?.to_python(py),
        _ => KeyContainer::from_json(&content.0)?.to_python(py),
    }
}

fn group(given: &Object<'_>, receipts: Vec<Receipt>) -> PyResult<Group> {
    Ok(Group {
        certificate: get::<Option<Certificate>>(given, "certificate")?.map(|own| own.0),
        issuers: certificates(get(given, "issuers")?),
        receipts: receipts.into_iter().map(|receipt| receipt.0).collect(),
    })
}

#[pyfunction]
pub(crate) fn write_document(given: &Object<'_>) -> Result<String> {
    Ok(if is_a(given, &["rksv", "Export"]) {
        let groups = get::<Vec<_>>(given, "groups")?.into_iter();
        let groups = groups.map(|it| group(&it, get(&it, "receipts")?)).collect::<PyResult<_>>()?;
        given.py().detach(|| Export { groups }.to_json())
    } else if is_a(given, &["rksv", "Handover"]) {
        let Group { certificate, issuers, receipts: _ } = group(given, Vec::new())?;
        Handover { receipt: get::<Receipt>(given, "receipt")?.0, certificate, issuers }.to_json()
    } else if is_a(given, &["rksv", "KeyContainer"]) {
        let entry = |(id, key)| match key {
            Key::Certificate(own) => (id, ContainerKey::Certificate(own.0)),
            Key::PublicKey(key) => (id, ContainerKey::PublicKey(key.0)),
        };
        let entries: Vec<_> = get::<Bound<'_, PyDict>>(given, "entries")?.items().extract()?;
        let aes_key = get::<Option<AesKey>>(given, "aes_key")?.map(|key| key.0);
        KeyContainer { aes_key, entries: entries.into_iter().map(entry).collect() }
            .to_json()
            .to_string()
    } else {
        given.extract::<Fields>()?.0.to_json()
    })
}

#[pyfunction]
pub(crate) fn paper(py: Python<'_>, receipt: &Receipt, purposes: Vec<String>) -> Answer {
    let purposes: Vec<_> = purposes.iter().filter_map(|name| Purpose::from_name(name)).collect();
    let paper = Paper::of(&receipt.0, &purposes);
    let (text, json, escpos) = (paper.to_text(), paper.to_json(), paper.to_escpos()?);
    let Paper { captions, lines, words, .. } = paper;
    object!(rksv.Paper { captions, lines, words, text, json, escpos }).to_python(py)
}
