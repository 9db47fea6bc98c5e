//! A key in memory as a signer.

use tillseal_core::crypto::SigningKey;
use tillseal_core::rksv::register::Device;
use tillseal_core::rksv::{self, Signer, SignerIdentity};
use wasm_bindgen::prelude::*;

use crate::arg::{Arg, arg};
use crate::failure::Result;
use crate::value::{ToJs, bytes};

#[wasm_bindgen]
pub struct SoftwareSigner(rksv::SoftwareSigner);

#[wasm_bindgen]
impl SoftwareSigner {
    #[wasm_bindgen(constructor)]
    pub fn new(file: JsValue) -> Result<Self> {
        Ok(Self(rksv::SoftwareSigner::from_file(&arg("file", file).file()?)?))
    }
}

exports! { impl SoftwareSigner as it;
    device(key_id) => match (key_id.optional(Arg::text)?, it.0.identity()?) {
        (Some(id), own) => object! { key_id: id, public_key: bytes(own.public_key.der()) },
        (None, own) if own.certificate.is_some() => own.to_js(),
        (None, _) => return Err(key_id.must_be("given for a key without a certificate")),
    };
    sign(payload) => bytes(&it.0.sign(&payload.get("text").parse()?)?);
}

/// None if these random bytes are no key.
#[wasm_bindgen]
pub fn trial_key(random: &[u8], now: JsValue) -> Result<Option<String>> {
    let key = random.try_into().ok().and_then(|random| SigningKey::from_bytes(random).ok());
    let Some(key) = key else { return Ok(None) };
    let certificate = Device::trial(&key, arg("now", now).moment()?)?.certificate().cloned();
    Ok(Some(rksv::SoftwareSigner::new(key, certificate)?.to_pem().to_string()))
}

objects! {
    SignerIdentity => |it| object! { it.{certificate, issuers}, provider: it.provider.map(|id| id.to_string()) };
}
