//! Errors, as the package's `TillsealError`.

use std::cell::RefCell;

use js_sys::Function;
use tillseal_core::report::{Detail, Position, Problem};
use wasm_bindgen::prelude::*;

pub(crate) type Result<T = JsValue> = core::result::Result<T, Failure>;

thread_local! {
    static FACTORY: RefCell<Option<Function>> = const { RefCell::new(None) };
}

#[wasm_bindgen]
pub fn set_error_factory(factory: Function) {
    FACTORY.set(Some(factory));
}

/// What is thrown, by this package or by the app's own code.
pub struct Failure(pub(crate) JsValue);

impl From<Problem> for Failure {
    fn from(problem: Problem) -> Self {
        let Problem { kind, code, message, advice, position, may_be_stored, detail } = problem;
        let tries_left =
            if let Detail::Signer { tries_left, .. } = detail { tries_left } else { None };
        let details = object! {
            code: code,
            message: message,
            advice: advice,
            kind: kind.as_str(),
            position: position,
            may_be_stored: may_be_stored,
            tries_left: tries_left.map(u16::from),
        };
        let error = FACTORY.with_borrow(|make| make.as_ref()?.call1(&JsValue::NULL, &details).ok());
        Self(error.unwrap_or(details))
    }
}

tillseal_bridge::convert_errors!(Failure);

structs! { Position { file, line, column, byte, entry } }

impl From<Failure> for JsValue {
    fn from(failure: Failure) -> Self {
        failure.0
    }
}
