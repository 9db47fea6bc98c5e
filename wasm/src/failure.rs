//! Errors, as the package's `TillsealError`.

use std::cell::RefCell;

use js_sys::Function;
use tillseal_core::Error;
use tillseal_core::report::Language::{self, English, German};
use wasm_bindgen::prelude::*;

pub(crate) type Result<T = JsValue> = core::result::Result<T, Failure>;

thread_local! {
    static FACTORY: RefCell<Option<Function>> = const { RefCell::new(None) };
}

#[wasm_bindgen]
pub fn set_error_factory(factory: Function) {
    FACTORY.set(Some(factory));
}

/// What is thrown.
pub struct Failure(pub(crate) JsValue);

impl Failure {
    /// `words` gives the message and the advice.
    pub(crate) fn new(
        code: &str,
        tries_left: Option<u8>,
        words: &dyn Fn(Language) -> (String, &'static str),
    ) -> Self {
        let [en, de] = [English, German].map(words);
        let details = object! {
            code: code,
            tries_left: tries_left.map(u16::from),
            en: object! { message: en.0, advice: en.1 },
            de: object! { message: de.0, advice: de.1 },
        };
        let error = FACTORY.with_borrow(|make| make.as_ref()?.call1(&JsValue::NULL, &details).ok());
        Self(error.unwrap_or(details))
    }

    /// A programmer's mistake, which needs no translation.
    pub(crate) fn argument(message: &str) -> Self {
        Self::new("argument.value", None, &|_| (message.into(), ""))
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self::new(error.code(), None, &|language| (error.message(language), error.advice(language)))
    }
}

impl From<Failure> for JsValue {
    fn from(failure: Failure) -> Self {
        failure.0
    }
}
