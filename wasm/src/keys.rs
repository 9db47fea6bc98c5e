//! Certificates, and the keys that the user vouches for.

use tillseal_core::crypto::{Certificate, KeyFile};
use tillseal_core::{Error, verify};
use wasm_bindgen::prelude::*;

use crate::arg::Arg;
use crate::failure::Result;
use crate::value::{bytes, list};

type Add<T> = fn(&mut verify::Keys, &[u8]) -> core::result::Result<T, Error>;

#[wasm_bindgen]
#[derive(Default)]
pub struct Keys(pub(crate) verify::Keys);

#[wasm_bindgen]
impl Keys {
    #[wasm_bindgen(constructor)]
    pub fn new() -> Self {
        Self::default()
    }

    /// A file with a name stands among a report's inputs, and an error names it.
    fn load<T>(&mut self, file: &Arg, name: &Arg, add: Add<T>) -> Result<T> {
        let (file, name) = (file.file()?, name.optional(Arg::text)?);
        let added = add(&mut self.0, &file);
        let Some(name) = name else { return Ok(added?) };
        let added = added.map_err(|error| error.problem().in_file(&name))?;
        self.0.note_file(&name, &file);
        Ok(added)
    }
}

exports! { impl Keys as it;
    add(file, name) => it.load(&file, &name, verify::Keys::add)?;
    add_if_keys(file) => it.0.add_if_keys(&file.file()?)?;
}

#[cfg(feature = "full")]
exports! { impl Keys as it;
    add_container(file, name) => it.load(&file, &name, verify::Keys::add_container)?;
    add_certificates(file, name) => it.load(&file, &name, verify::Keys::add_certificates)?;
    add_aes_key(file, name) => it.load(&file, &name, verify::Keys::add_aes_key_file)?;
    set_aes_key(file, name) => it.load(&file, &name, verify::Keys::set_aes_key_file)?;
    add_revocation_list(file, name) => it.load(&file, &name, verify::Keys::add_revocation_list)?;
    aes_key_checksum() => it.0.aes_key().map(tillseal_core::rksv::AesKey::checksum);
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
exports! {
    read_certificates(file) => list(Certificate::from_file(&file.file()?)?.iter().map(described));
}
