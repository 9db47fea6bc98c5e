//! What the npm package's TypeScript calls. This is not the package's API: `lib/` is, and states the
//! type of every value that crosses here.
//!
//! [`Arg`](arg::Arg) reads an argument and names the place of a wrong one, the macros of `value` declare
//! calls and build their results, and a [`Failure`](failure::Failure) is a `TillsealError`.

#![cfg(target_arch = "wasm32")]
// What wasm-bindgen exports must be `pub`, and is documented in TypeScript.
#![allow(missing_docs, unreachable_pub)]
#![cfg_attr(not(feature = "full"), allow(dead_code, unused_macros))]

#[macro_use]
mod arg;
#[macro_use]
mod value;

#[cfg(feature = "full")]
mod audit;
mod audited;
#[cfg(feature = "full")]
mod client;
mod failure;
#[cfg(feature = "full")]
mod files;
mod keys;
mod receipt;
mod report;
#[cfg(feature = "full")]
mod till;
