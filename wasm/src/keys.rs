//! Certificates, key containers, and the keys that the user vouches for.

use tillseal_core::crypto::Certificate;
use tillseal_core::rksv::{AesKey, ContainerKey, KeyContainer};
use tillseal_core::verify;
use wasm_bindgen::prelude::*;

use crate::arg::{Arg, arg};
use crate::failure::Result;
use crate::value::{bytes, list};

#[wasm_bindgen]
#[derive(Default)]
pub struct Keys(pub(crate) verify::Keys);

#[wasm_bindgen]
impl Keys {
    #[wasm_bindgen(constructor)]
    pub fn new() -> Self {
        Self::default()
    }

    pub fn add_container(&mut self, file: JsValue) -> Result<()> {
        Ok(self.0.add_container(&arg("file", file).file()?)?)
    }

    pub fn add_certificates(&mut self, file: JsValue) -> Result<()> {
        Ok(self.0.add_certificates(&arg("file", file).file()?)?)
    }

    pub fn set_aes_key(&mut self, file: JsValue) -> Result<()> {
        Ok(self.0.set_aes_key_file(&arg("file", file).file()?)?)
    }

    pub fn aes_key_checksum(&self) -> Option<String> {
        self.0.aes_key().map(AesKey::checksum)
    }
}

#[wasm_bindgen]
pub fn read_certificates(file: JsValue) -> Result {
    let described = |it: Certificate| {
        object! {
            der: it,
            serial: it.serial(),
            subject: it.subject(),
            common_name: it.common_name(),
            issuer: it.issuer(),
            fingerprint: it.fingerprint(),
        }
    };
    Ok(list(Certificate::from_file(&arg("file", file).file()?)?.into_iter().map(described)))
}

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
