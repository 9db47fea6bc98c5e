//! What FinanzOnline has said, as the types of `lib/finanzonline/results.ts`.

use js_sys::Date;
use tillseal_core::report::Language;
use tillseal_core::rksv::finanzonline::{
    Answer, Check, Outcome, Planned, Proof, ReportingError, UnitStatus,
};
use wasm_bindgen::JsValue;

use crate::value::list;

fn date(seconds: i64) -> JsValue {
    Date::new(&(seconds as f64 * 1000.0).into()).into()
}

fn problem(it: &ReportingError, language: Language) -> JsValue {
    object! { code: it.code(), return_code: it.return_code(), message: it.message(language) }
}

pub(super) fn planned(it: &Planned, language: Language) -> JsValue {
    object! {
        it.{is_presumed},
        duty: it.duty.name(),
        record: it.record.as_ref().ok(),
        problem: it.record.as_ref().err().map(|it| problem(it, language)),
    }
}

pub(super) fn outcome(it: &Outcome, language: Language) -> JsValue {
    let items = it.items.iter().map(|item| {
        object! {
            duty: item.duty.name(),
            result: item.result_name(),
            message: item.message(language),
            problem: item.result.as_ref().err().map(|it| problem(it, language)),
        }
    });
    object! {
        standing: it.standing().as_str(),
        items: list(items),
        problem: it.problem.as_ref().map(|it| problem(it, language)),
    }
}

pub(super) fn answer(it: &Answer, language: Language) -> JsValue {
    object! {
        it.{status, checks, xml},
        is_success: it.is_success(),
        return_code: it.code(),
        message: it.message(language),
    }
}

objects! {
    Proof => |it| object! { it.{mode, tid, duty, request, answer}, time: date(it.time), return_code: it.code };
    Check => |it| object! { it.{id, name, detail, steps}, state: it.state.as_str() };
    UnitStatus => |it| object! {
        state: it.state.as_str(),
        since: it.since.map(date),
        registered: it.registered.map(date),
    };
}
