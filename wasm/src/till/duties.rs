//! What a register and its owner have to do.

use js_sys::Object;
use tillseal_core::report::Language;
use tillseal_core::rksv::register::{Duty, State};
use wasm_bindgen::JsValue;

use super::formats::any_receipt;
use super::register::state_of;
use crate::arg::Arg;
use crate::failure::Result;
use crate::value::list;

pub(super) fn duty(it: &Duty, now: i64, language: Language) -> JsValue {
    object! {
        code: it.code(),
        name: it.name(),
        message: it.message(language),
        deadline: it.deadline(),
        is_late: it.is_late(now),
        is_owners: it.is_owners(),
    }
}

fn changed<T>(state: &Arg, change: impl FnOnce(&mut State) -> Result<T>) -> Result<String> {
    let mut state = state_of(state)?;
    change(&mut state)?;
    Ok(state.to_json())
}

exports! {
    register_status(state, options) => {
        let language = options.only(&["now", "language"])?.get("language").language()?;
        let (it, now) = (state_of(&state)?, options.get("now").moment()?);
        let duty = |one: &Duty| {
            let refusal = object! { refusal: it.refusal_of(one) };
            JsValue::from(Object::assign(&Object::from(duty(one, now, language)), &refusal.into()))
        };
        object! {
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
        }
    };
    settle(state, name, now) => changed(&state, |it| Ok(it.settle(&name.text()?, now.moment()?)?))?;
    acknowledge(state, now) => changed(&state, |it| Ok(it.acknowledge(now.moment()?)?))?;
    retire(state, serial, now) => {
        let (mut it, serial) = (state_of(&state)?, serial.parse()?);
        it.retire_at(&serial, now.moment()?);
        it.to_json()
    };
    recall(state, receipt, now) => {
        let (mut it, receipt) = (state_of(&state)?, any_receipt(&receipt)?);
        it.recall(&receipt, now.moment()?);
        it.to_json()
    };
}
