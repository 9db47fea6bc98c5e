//! The ministry's key container.

use tillseal_core::rksv::{AesKey, ContainerKey, KeyContainer};

use crate::value::{bytes, list};

exports! {
    key_container_from_json(file) => {
        let container = KeyContainer::from_json(&file.file()?)?;
        let entries = container.entries.iter().map(|(id, key)| {
            let is_certificate = matches!(key, ContainerKey::Certificate(_));
            object! { id: id, is_certificate: is_certificate, der: bytes(key.der()) }
        });
        let aes_key = container.aes_key.as_ref().map(AesKey::to_base64);
        object! { aes_key: aes_key.as_deref(), entries: list(entries) }
    };
    key_container_to_json(container) => {
        let mut it = KeyContainer::default();
        fill!(it from container, besides ["entries"]; aes_key: Some(parse));
        it.entries = container.get("entries").each(|entry| {
            Ok((entry.get("id").text()?, ContainerKey::from_der(&entry.get("der").bytes()?)?))
        })?;
        it.to_json().to_string()
    };
}
