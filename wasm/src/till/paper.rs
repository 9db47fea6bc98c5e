//! What a printed receipt says beside its code.

use tillseal_core::rksv::Paper;
use tillseal_core::rksv::register::Purpose::{Closing, Collective, Monthly, Start, Yearly};
use wasm_bindgen::prelude::*;

use crate::arg::arg;
use crate::failure::Result;
use crate::value::list;

#[wasm_bindgen]
pub fn paper(receipt: JsValue, purposes: JsValue) -> Result {
    let known = [Start, Collective, Monthly, Yearly, Closing].map(|it| (it.as_str(), it));
    let purposes = arg("purposes", purposes).each(|given| given.choice(&known))?;
    let it = Paper::of(&arg("receipt", receipt).parse()?, &purposes);
    Ok(object! {
        it.{captions, words},
        lines: list(it.lines.iter().map(|(label, value)| object! { label: label, value: value })),
        text: it.to_text(),
        escpos: it.to_escpos()?,
    })
}
