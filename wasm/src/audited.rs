//! What an audit gives, in each rendering.

use tillseal_core::verify;
use wasm_bindgen::prelude::*;

use crate::report::Worded;

#[wasm_bindgen]
pub struct Audited {
    pub(crate) audited: verify::Audited,
    pub(crate) now: i64,
}

exports! { impl Audited as it;
    outline(language) => it.audited.outline(language.language()?).worded(language.language()?);
}

#[cfg(feature = "full")]
exports! { impl Audited as it;
    report(language) => tillseal_bridge::report::Report::from(&it.audited).worded(language.language()?);
    html(language) => tillseal_bridge::audit::html(&it.audited, language.language()?, it.now);
    text(language) => tillseal_bridge::audit::text(&it.audited, language.language()?, None);
    json(language) => it.audited.json(language.language()?);
    state() => it.audited.state().map(tillseal_core::rksv::AuditState::to_json);
}
