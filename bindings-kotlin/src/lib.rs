//! The API of the Kotlin library and of the Swift package.
//!
//! UniFFI turns each exported item into a declaration of both languages, and its doc comment into
//! theirs. So the comments speak to those users: they say "null", and name members in camel case.
//! Numbers are signed throughout, as Kotlin's usual ones are.

pub mod audit;
pub mod card;
pub mod certificate;
pub mod error;
pub mod insika;
mod reentry;
pub mod report;
pub mod rksv;
pub mod secret;
pub mod sicct;
pub mod standing;
pub mod tree;
pub mod values;

uniffi::setup_scaffolding!("tillseal");
