//! Certificates, and the keys that the user vouches for.

use tillseal_core::crypto::{Certificate, KeyFile};
use tillseal_core::{Error, verify};
use wasm_bindgen::prelude::*;

use crate::arg::{Arg, arg};
use crate::failure::Result;
use crate::value::{ToJs, bytes, list};

#[wasm_bindgen]
#[derive(Default)]
pub struct Keys(pub(crate) verify::Keys);

#[wasm_bindgen]
impl Keys {
    #[wasm_bindgen(constructor)]
    pub fn new() -> Self {
        Self::default()
    }

    pub fn add(&mut self, file: JsValue, name: JsValue) -> Result {
        self.load(file, name, verify::Keys::add).map(|it| it.to_js())
    }

    pub fn add_if_keys(&mut self, file: JsValue) -> Result {
        Ok(self.0.add_if_keys(&arg("file", file).file()?)?.to_js())
    }

    /// A file with a name stands among a report's inputs.
    fn load<T>(
        &mut self,
        file: JsValue,
        name: JsValue,
        add: fn(&mut verify::Keys, &[u8]) -> core::result::Result<T, Error>,
    ) -> Result<T> {
        let (file, name) = (arg("file", file).file()?, arg("name", name).optional(Arg::text)?);
        let added = add(&mut self.0, &file)?;
        if let Some(name) = name {
            self.0.note_file(&name, &file);
        }
        Ok(added)
    }
}

#[cfg(feature = "full")]
#[wasm_bindgen]
impl Keys {
    pub fn add_container(&mut self, file: JsValue, name: JsValue) -> Result<()> {
        self.load(file, name, verify::Keys::add_container)
    }

    pub fn add_certificates(&mut self, file: JsValue, name: JsValue) -> Result<()> {
        self.load(file, name, verify::Keys::add_certificates)
    }

    pub fn add_aes_key(&mut self, file: JsValue, name: JsValue) -> Result<()> {
        self.load(file, name, verify::Keys::add_aes_key_file)
    }

    pub fn set_aes_key(&mut self, file: JsValue, name: JsValue) -> Result<()> {
        self.load(file, name, verify::Keys::set_aes_key_file)
    }

    pub fn add_revocation_list(&mut self, file: JsValue, name: JsValue) -> Result<()> {
        self.load(file, name, verify::Keys::add_revocation_list)
    }

    pub fn aes_key_checksum(&self) -> Option<String> {
        self.0.aes_key().map(tillseal_core::rksv::AesKey::checksum)
    }
}

fn described(it: &Certificate) -> JsValue {
    object! {
        der: it,
        serial: it.serial(),
        subject: it.subject(),
        common_name: it.common_name(),
        issuer: it.issuer(),
        fingerprint: it.fingerprint(),
    }
}

objects! {
    KeyFile => |it| object! {
        it.{aes_key_checksums, revocation_lists, public_part},
        kind: it.kind.as_str(),
        certificates: list(it.certificates.iter().map(described)),
        public_keys: list(it.public_keys.iter().map(|(id, key)| object! { id: id, der: bytes(key.der()) })),
    };
}

#[cfg(feature = "full")]
#[wasm_bindgen]
pub fn read_certificates(file: JsValue) -> Result {
    Ok(list(Certificate::from_file(&arg("file", file).file()?)?.iter().map(described)))
}
