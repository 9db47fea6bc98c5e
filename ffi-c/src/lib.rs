//! The C library. `include/tillseal.h` is generated from these files, so public items have their C
//! names, and their comments speak to a C programmer. `docs/c.md` is the guide.
//!
//! Every function runs inside [`boundary::guard`], reads its arguments through [`boundary::args`],
//! and hands results out through [`boundary::memory::produce`].
//!
//! # Safety
//!
//! All functions share one contract, which `preamble.h` states: a pointer is null, or points to
//! what its type and size say for the length of the call. Their bodies rest on nothing else.

#![allow(unsafe_code, unsafe_op_in_unsafe_fn, clippy::missing_safety_doc, non_camel_case_types)]

pub mod boundary;
mod prelude;

pub mod access;
pub mod values;

pub mod card;
pub mod fields;

pub mod audit;
pub mod report;
pub mod summary;

#[cfg(feature = "host")]
pub mod journals;

pub mod rksv;

pub mod insika;

#[cfg(feature = "host")]
pub mod reading;
#[cfg(feature = "host")]
pub mod sicct;
