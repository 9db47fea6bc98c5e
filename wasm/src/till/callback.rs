//! Calls the app's signers and its database, which may answer by promise, and reads what they throw.

use js_sys::{Array, Function, Promise, Reflect};
use tillseal_bridge::callback::{self, Thrown};
use tillseal_bridge::register::{Answer, Numbers, Signers, Store, StoredReceipt};
use tillseal_core::rksv::{Payload, SignerError};
use wasm_bindgen::prelude::*;

use crate::arg::{Arg, arg};
use crate::failure::{Failure, Result};
use crate::value::{ToJs, bytes, list};

/// How a `TypeError` of `fetch` begins in Node, Chromium, Firefox, Safari and React Native. Nothing
/// else tells it from a bug.
const FAILED_FETCH: &[&str] = &[
    "fetch failed",
    "terminated",
    "Failed to fetch",
    "network error",
    "NetworkError",
    "Load failed",
    "Network request failed",
];

/// The error and its causes. A cause may be the error itself, so there are few.
fn causes(thrown: &JsValue) -> impl Iterator<Item = Arg> {
    let next = |it: &Arg| Some(it.get("cause")).filter(Arg::is_given);
    std::iter::successors(Some(arg("error", thrown.clone())), next).take(4)
}

fn is_io(error: &Arg) -> bool {
    let text = |name| error.get(name).value.as_string().unwrap_or_default();
    let (name, code, message) = (text("name"), text("code"), text("message"));
    // Node's system errors have codes like `ECONNRESET`, and its errors for bugs `ERR_INVALID_ARG_TYPE`.
    let is_errno = code.starts_with('E') && code.bytes().all(|it| it.is_ascii_uppercase());
    matches!(&*name, "AbortError" | "TimeoutError" | "NetworkError")
        || (name == "TypeError" && FAILED_FETCH.iter().any(|start| message.starts_with(start)))
        || (is_errno || code.ends_with("_TIMEOUT") || error.get("syscall").is_given())
}

fn reason(thrown: &JsValue) -> String {
    let words = |it: Arg| it.get("message").value.as_string().or(it.value.as_string());
    Vec::from_iter(causes(thrown).filter_map(words).filter(|it| !it.is_empty())).join(": ")
}

pub(super) fn thrown(value: &JsValue) -> Thrown {
    let (error, reason) = (arg("error", value.clone()), reason(value));
    match error.get("code").value.as_string().filter(|code| code.contains('.')) {
        Some(code) => {
            Thrown::Coded { code, reason, tries_left: error.get("triesLeft").integer().ok() }
        }
        None if causes(value).any(|it| is_io(&it)) => Thrown::Io(reason),
        None => Thrown::Bug(reason),
    }
}

pub(super) fn function(given: &Arg) -> Result<&Function> {
    given.value.dyn_ref().ok_or_else(|| given.must_be("a function"))
}

async fn call(owner: &Arg, name: &str, arguments: &[&dyn ToJs]) -> Result<Arg> {
    let (method, arguments) = (owner.get(name), Array::from(&list(arguments)));
    let answer = Reflect::apply(function(&method)?, &owner.value, &arguments).map_err(Failure)?;
    let value = Promise::resolve(&answer).await.map_err(Failure)?;
    Ok(Arg { place: format!("The result of {name}"), value })
}

#[derive(Clone)]
pub(super) struct AppSigners {
    pub(super) signers: Vec<JsValue>,
    /// Its `sign` calls one of them under the time limit.
    pub(super) deadline: Arg,
    /// A sale does not wait for a signer that is known to hang.
    pub(super) is_sale: bool,
}

impl Signers for AppSigners {
    async fn sign(
        &mut self,
        at: usize,
        it: &Payload,
    ) -> core::result::Result<[u8; 64], SignerError> {
        let payload = object! {
            text: it.as_str(),
            signing_input: bytes(it.signing_input().as_bytes()),
            digest: bytes(&it.digest()),
        };
        let answer =
            call(&self.deadline, "sign", &[&self.signers[at], &payload, &self.is_sale]).await;
        match answer.and_then(|answer| answer.bytes()) {
            Ok(signature) => callback::signature(&signature),
            Err(failure) => Err(thrown(&failure.0).of_signer()),
        }
    }
}

#[derive(Clone)]
pub(super) struct Database {
    /// A `Store`, or the options of a bare booking, which have only `isUsed`.
    pub(super) store: Arg,
    /// The last thing that it threw.
    pub(super) thrown: Option<JsValue>,
}

impl Database {
    async fn ask<T>(
        &mut self,
        name: &str,
        with: &[&dyn ToJs],
        read: fn(&Arg) -> Result<T>,
    ) -> Answer<T> {
        let answer = call(&self.store, name, with).await.and_then(|answer| read(&answer));
        answer.map_err(|Failure(thrown)| reason(self.thrown.insert(thrown)))
    }
}

impl Numbers for Database {
    async fn is_used(&mut self, receipt_id: &str) -> Answer<bool> {
        self.ask("isUsed", &[&receipt_id], Arg::boolean).await
    }
}

impl Store for Database {
    async fn state(&mut self) -> Answer<Option<String>> {
        self.ask("state", &[], |it| it.optional(Arg::text)).await
    }

    async fn find(&mut self, request_id: &str) -> Answer<Vec<StoredReceipt>> {
        // A forgotten `return` must not pass for "none", or the sale would be booked twice.
        let rows =
            |it: &Arg| if it.is_given() { it.each(row) } else { Err(it.must_be("an array")) };
        self.ask("find", &[&request_id], rows).await
    }

    async fn commit(
        &mut self,
        old: Option<&str>,
        new: &str,
        rows: &[StoredReceipt],
    ) -> Answer<bool> {
        self.ask("commit", &[&old, &new, &list(rows)], Arg::boolean).await
    }
}

fn row(it: &Arg) -> Result<StoredReceipt> {
    Ok(StoredReceipt {
        position: it.get("position").integer()?,
        receipt_id: it.get("receiptId").text()?,
        jws: it.get("jws").text()?,
        purposes: it.get("purposes").text()?,
        request_id: it.get("requestId").optional(Arg::text)?,
    })
}

objects! {
    StoredReceipt => |it| object! { it.{receipt_id, jws, purposes, request_id}, position: it.position as f64 };
}
