//! One receipt, explained.

use tillseal_core::rksv;
use wasm_bindgen::prelude::*;

use crate::arg::{Arg, arg};
use crate::failure::Result;
use crate::report;
use crate::value::list;

#[wasm_bindgen]
pub fn inspect(text: JsValue, options: JsValue) -> Result {
    let options = arg("options", options);
    let language = options.only(&["aesKey", "language"])?.get("language").language()?;
    let key = options.get("aesKey").optional(Arg::parse)?;
    let it = rksv::inspect(&arg("text", text).text()?, key.as_ref(), language)?;
    Ok(object! {
        it.{title, fields, forms, counter_steps},
        form: it.form.as_str(),
        findings: list(it.findings.iter().map(|found| report::finding(found, language))),
    })
}

objects! {
    rksv::Field => |it| object! { it.{name, label, value, meaning} };
}
