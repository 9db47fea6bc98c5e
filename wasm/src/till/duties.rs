//! What a register and its owner have to do.

use tillseal_core::rksv::Receipt;
use tillseal_core::rksv::register::Duty;
use wasm_bindgen::prelude::*;

use super::register::state;
use crate::arg::arg;
use crate::failure::Result;
use crate::value::list;

#[wasm_bindgen]
pub fn register_status(given: JsValue, options: JsValue) -> Result {
    let (it, options) = (state(&arg("state", given))?, arg("options", options));
    let language = options.only(&["now", "language"])?.get("language").language()?;
    let now = options.get("now").moment()?;
    let duty = |duty: &Duty| {
        object! {
            code: duty.code(),
            name: duty.name(),
            message: duty.message(language),
            deadline: duty.deadline(),
            is_late: duty.is_late(now),
            is_owners: duty.is_owners(),
            refusal: it.refusal_of(duty),
        }
    };
    Ok(object! {
        register_id: it.register_id().as_str(),
        aes_key_checksum: it.aes_key_checksum(),
        receipts: it.receipts(),
        total_cents: it.total_cents(),
        last_time: it.last_time(),
        outage_since: it.outage_since(),
        is_closed: it.is_closed(),
        is_trial: it.is_trial(),
        due: list(it.due(now).iter().map(duty)),
        next_copy: it.next_copy().as_ref().map(duty),
    })
}

#[wasm_bindgen]
pub fn settle(given: JsValue, name: JsValue, now: JsValue) -> Result<String> {
    let mut state = state(&arg("state", given))?;
    state.settle(&arg("name", name).text()?, arg("now", now).moment()?)?;
    Ok(state.to_json())
}

#[wasm_bindgen]
pub fn acknowledge(given: JsValue, now: JsValue) -> Result<String> {
    let mut state = state(&arg("state", given))?;
    state.acknowledge(arg("now", now).moment()?)?;
    Ok(state.to_json())
}

#[wasm_bindgen]
pub fn retire(given: JsValue, serial: JsValue, now: JsValue) -> Result<String> {
    let mut state = state(&arg("state", given))?;
    state.retire_at(&arg("serial", serial).parse()?, arg("now", now).moment()?);
    Ok(state.to_json())
}

#[wasm_bindgen]
pub fn recall(given: JsValue, receipt: JsValue, now: JsValue) -> Result<String> {
    let mut state = state(&arg("state", given))?;
    let (receipt, _) = Receipt::read(&arg("receipt", receipt).text()?)?;
    state.recall(&receipt, arg("now", now).moment()?);
    Ok(state.to_json())
}
