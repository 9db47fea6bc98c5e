//! PKCS#11 URIs (RFC 7512).

use std::collections::BTreeMap;
use std::path::Path;

use cryptoki::error::Error;
use cryptoki::object::Attribute;
use cryptoki::slot::Slot;
use percent_encoding::percent_decode_str;

use super::module::Module;
use crate::card::{SpecError, spec_text};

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
pub(in crate::signer) struct Uri {
    pub(super) module: String,
    attributes: BTreeMap<&'static str, Vec<u8>>,
}

impl Uri {
    /// Reads what follows `pkcs11:`.
    pub(in crate::signer) fn parse(text: &str) -> Result<Self, SpecError> {
        let (path, query) = text.split_once('?').ok_or(FORM)?;
        let module = spec_text::sole_attribute(query, "module-path").ok_or(FORM)?;
        let mut attributes = BTreeMap::new();
        for part in path.split(';').filter(|part| !part.is_empty()) {
            let (name, value) = part.split_once('=').ok_or(FORM)?;
            let name = ATTRIBUTES.into_iter().find(|known| *known == name).ok_or(FORM)?;
            let whole_escapes = value.split('%').skip(1).all(|rest| {
                rest.as_bytes().get(..2).is_some_and(|hex| hex.iter().all(u8::is_ascii_hexdigit))
            });
            // The URI of a key's certificate or public half names the key as well.
            let of_a_key = name != "type" || matches!(value, "private" | "public" | "cert");
            let repeated = attributes.insert(name, percent_decode_str(value).collect()).is_some();
            if !whole_escapes || !of_a_key || repeated {
                return Err(FORM);
            }
        }
        Ok(Self { module, attributes })
    }

    /// None for a bare name, which the system looks up among its libraries.
    pub(in crate::signer) fn module_file(&self) -> Option<&str> {
        (Path::new(&self.module).components().count() > 1).then_some(&self.module)
    }

    pub(super) fn selects(&self, module: &Module, slot: Slot) -> Result<bool, Error> {
        let (library, reader) = (module.api.get_library_info()?, module.api.get_slot_info(slot)?);
        let token = module.token_info(slot)?;
        let fits = |name: &str, value: &str| {
            self.attributes.get(name).is_none_or(|wanted| wanted == value.as_bytes())
        };
        let (major, minor) = (library.library_version().major(), library.library_version().minor());
        Ok(token.token_initialized()
            && fits("token", token.label())
            && fits("manufacturer", token.manufacturer_id())
            && fits("serial", token.serial_number())
            && fits("model", token.model())
            && fits("library-manufacturer", library.manufacturer_id())
            && fits("library-description", library.library_description())
            && (fits("library-version", &format!("{major}.{minor}"))
                || minor == 0 && fits("library-version", &major.to_string()))
            && fits("slot-id", &slot.id().to_string())
            && fits("slot-description", reader.slot_description())
            && fits("slot-manufacturer", reader.manufacturer_id()))
    }

    /// What it says about the key, as a search template.
    pub(super) fn object(&self) -> Vec<Attribute> {
        let value = |name| self.attributes.get(name).cloned();
        let parts = [value("object").map(Attribute::Label), value("id").map(Attribute::Id)];
        parts.into_iter().flatten().collect()
    }
}
