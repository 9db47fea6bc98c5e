//! The API of the Kotlin library and of the Swift package.
//!
//! UniFFI turns each exported item into a declaration of both languages, and its doc comment into
//! theirs. So the comments speak to those users: they say "null", and name members in camel case.
//! Numbers are signed throughout, since Java has no others.

pub mod audit;
pub mod callback;
pub mod card;
mod carry;
pub mod certificate;
pub mod error;
pub mod insika;
pub mod journals;
mod prelude;
pub mod report;
pub mod rksv;
pub mod secret;
pub mod sicct;
pub mod tree;
pub mod values;

uniffi::setup_scaffolding!("tillseal");
