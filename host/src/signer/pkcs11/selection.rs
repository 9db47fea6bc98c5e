//! Which token and which key a URI selects.

use cryptoki::error::Error;
use cryptoki::object::Attribute;
use cryptoki::slot::Slot;

use super::module::Module;
use crate::spec::Pkcs11Uri;

impl Pkcs11Uri {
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
