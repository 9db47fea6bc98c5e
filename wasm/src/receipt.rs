//! One loose receipt with its verdict, as the page shows it.

use std::sync::Mutex;

use js_sys::Date;
use tillseal_bridge::report::{RksvRow, Text};
use tillseal_core::report::Language::English;
use tillseal_core::{rksv, verify};
use wasm_bindgen::prelude::*;

use crate::audited::Audited;
use crate::failure::Result;
use crate::keys::Keys;
use crate::report::Worded;
use crate::value::ToJs;

/// In seconds since 1970.
pub(crate) fn now() -> i64 {
    (Date::now() / 1000.0) as i64
}

#[wasm_bindgen]
pub fn check_receipt(text: &str, is_pictured: bool, keys: &Keys) -> Result {
    let found = Mutex::new(None);
    let mut options = verify::AuditOptions::default();
    options.now = Some(now());
    options.on_row = Some(Box::new(|row| {
        if let (verify::Row::Rksv(row), Ok(mut found)) = (row, found.lock()) {
            *found = Some(row.clone());
        }
    }));
    let check = if is_pictured { verify::pictured_receipt } else { verify::receipt };
    let audited = check(text, &keys.0, options)?;
    let row = found.lock().ok().and_then(|mut found| found.take());
    Ok(row.map(|row| loose(&row, audited)).to_js())
}

pub(crate) fn loose(row: &rksv::Row, audited: verify::Audited) -> JsValue {
    let receipt = row.jws.as_deref().and_then(|jws| jws.parse::<rksv::Receipt>().ok());
    let algorithm = receipt.map(|it| it.fields().algorithm).filter(|id| !id.is_closed());
    object! {
        verdict: audited.report().verdict.as_str(),
        row: RksvRow::from(row).worded(English),
        provider: algorithm.map(|id| id.describe_provider()),
        start: row.start.map(|it| Text::new(|language| it.describe(language).into())),
        handle: JsValue::from(Audited { audited, now: now() }),
    }
}
