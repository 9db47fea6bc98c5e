//! What an audit gives, in each rendering.

use tillseal_core::verify;
use wasm_bindgen::prelude::*;

use crate::arg::arg;
use crate::failure::Result;
use crate::report;

#[wasm_bindgen]
pub struct Audited {
    pub(crate) audited: verify::Audited,
    pub(crate) now: i64,
}

#[wasm_bindgen]
impl Audited {
    pub fn report(&self, language: JsValue) -> Result {
        Ok(report::report(&self.audited, arg("language", language).language()?))
    }

    pub fn outline(&self, language: JsValue) -> Result {
        Ok(report::outline(&self.audited, arg("language", language).language()?))
    }
}

#[cfg(feature = "full")]
#[wasm_bindgen]
impl Audited {
    pub fn html(&self, language: JsValue) -> Result<String> {
        let language = arg("language", language).language()?;
        Ok(verify::html(std::slice::from_ref(&self.audited), language, Some(self.now)))
    }

    pub fn text(&self, language: JsValue) -> Result<String> {
        let mut style = tillseal_core::report::TextStyle::default();
        style.language = arg("language", language).language()?;
        Ok(self.audited.text(style))
    }

    pub fn json(&self, language: JsValue) -> Result<String> {
        Ok(self.audited.json(arg("language", language).language()?))
    }

    pub fn state(&self) -> Option<String> {
        self.audited.state().map(tillseal_core::rksv::AuditState::to_json)
    }
}
