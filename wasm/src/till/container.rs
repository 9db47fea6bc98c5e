//! The ministry's key container.

use tillseal_core::rksv::{AesKey, ContainerKey, KeyContainer};
use wasm_bindgen::prelude::*;

use crate::arg::{Arg, arg};
use crate::failure::Result;
use crate::value::{bytes, list};

#[wasm_bindgen]
pub fn key_container_from_json(file: JsValue) -> Result {
    let container = KeyContainer::from_json(&arg("file", file).file()?)?;
    let entries = container.entries.iter().map(|(id, key)| {
        let is_certificate = matches!(key, ContainerKey::Certificate(_));
        object! { id: id, is_certificate: is_certificate, der: bytes(key.der()) }
    });
    let aes_key = container.aes_key.as_ref().map(AesKey::to_base64);
    Ok(object! { aes_key: aes_key.as_deref(), entries: list(entries) })
}

#[wasm_bindgen]
pub fn key_container_to_json(container: JsValue) -> Result<String> {
    let given = arg("container", container);
    let mut container = KeyContainer::default();
    container.aes_key = given.only(&["aesKey", "entries"])?.get("aesKey").optional(Arg::parse)?;
    container.entries = given.get("entries").each(|entry| {
        Ok((entry.get("id").text()?, ContainerKey::from_der(&entry.get("der").bytes()?)?))
    })?;
    Ok(container.to_json().to_string())
}
