//! PKCS#11 URIs (RFC 7512).

use std::collections::BTreeMap;
use std::path::Path;

use super::uri;
use crate::error::SpecError;

const FORM: SpecError = SpecError::Malformed("pkcs11:token=LABEL;object=LABEL?module-path=FILE");

/// The attributes of RFC 7512 2.3. An unknown one is refused, since ignoring it could select the
/// wrong key.
const ATTRIBUTES: [&str; 13] = [
    "token",
    "manufacturer",
    "serial",
    "model",
    "library-manufacturer",
    "library-description",
    "library-version",
    "slot-id",
    "slot-description",
    "slot-manufacturer",
    "object",
    "id",
    "type",
];

#[derive(Clone)]
pub(crate) struct Pkcs11Uri {
    pub module: String,
    pub attributes: BTreeMap<&'static str, Vec<u8>>,
}

impl Pkcs11Uri {
    pub(super) fn parse(text: &str) -> Result<Self, SpecError> {
        let uri = uri::parse(text).ok_or(FORM)?;
        let [("module-path", Some(module))] = &uri::attributes(&uri, FORM)?[..] else {
            return Err(FORM);
        };
        let mut attributes = BTreeMap::new();
        for part in uri.path().split(';').filter(|part| !part.is_empty()) {
            let (name, value) = part.split_once('=').ok_or(FORM)?;
            let name = ATTRIBUTES.into_iter().find(|known| *known == name.as_str()).ok_or(FORM)?;
            // The URI of a key's certificate or public half names the key as well.
            let of_a_key =
                name != "type" || matches!(value.as_str(), "private" | "public" | "cert");
            if !of_a_key || attributes.insert(name, value.decode().to_bytes().into()).is_some() {
                return Err(FORM);
            }
        }
        Ok(Self { module: module.clone(), attributes })
    }

    /// None for a bare name, which the system looks up among its libraries.
    pub(crate) fn module_file(&self) -> Option<&str> {
        (Path::new(&self.module).components().count() > 1).then_some(&self.module)
    }
}
