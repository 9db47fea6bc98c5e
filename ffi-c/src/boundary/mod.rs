//! What every call across the boundary shares: errors, panics, arguments, conversions and memory.

pub(crate) mod args;
pub(crate) mod convert;
pub mod failure;
pub mod memory;
mod stay_loaded;
#[cfg(test)]
mod tests;

use std::panic::{AssertUnwindSafe, catch_unwind};

use tillseal_bridge::error;

use crate::prelude::*;

/// Runs the body of a call, and turns its failure or panic into a status.
pub(crate) fn guard<T>(body: impl FnOnce() -> Result<T>) -> c_int {
    stay_loaded::stay_loaded();
    match catch_unwind(AssertUnwindSafe(body)) {
        Ok(Ok(_)) => failure::TILLSEAL_OK,
        Ok(Err(problem)) => failure::record(&problem),
        Err(panic) => failure::record(&error::panic(&*panic)),
    }
}

/// The pointer that a program wants back in its callbacks.
#[derive(Clone, Copy)]
pub(crate) struct Context(pub(crate) *mut c_void);

// SAFETY: it is never read here, and callbacks run on a thread that the program itself called from.
unsafe impl Send for Context {}
unsafe impl Sync for Context {}

impl Context {
    /// A closure that calls this takes the whole context, and so can go to another thread.
    pub(crate) fn get(self) -> *mut c_void {
        self.0
    }
}

/// The version of the library, such as "0.1.0". Do not free it.
#[unsafe(no_mangle)]
pub extern "C" fn tillseal_version() -> *const c_char {
    concat!(env!("CARGO_PKG_VERSION"), "\0").as_ptr().cast()
}
