//! What every call across the boundary shares: errors, panics, arguments, memory and locks.

pub(crate) mod args;
pub mod failure;
mod lock;
pub mod memory;
mod residence;
#[cfg(test)]
mod tests;

use std::ffi::{c_char, c_int, c_void};
use std::panic::{AssertUnwindSafe, catch_unwind};

pub(crate) use self::failure::{Failure, Result, language};
pub(crate) use self::lock::Locked;
#[cfg(feature = "host")]
pub(crate) use self::lock::Shared;
pub(crate) use self::memory::{Arena, produce, produce_optional, produce_text};

/// Runs the body of a call, and turns its failure or panic into a status.
pub(crate) fn guard(body: impl FnOnce() -> Result<()>) -> c_int {
    residence::stay_loaded();
    match catch_unwind(AssertUnwindSafe(body)) {
        Ok(Ok(())) => failure::TILLSEAL_OK,
        Ok(Err(failure)) => failure.record(),
        Err(panic) => Failure::panic(&*panic).record(),
    }
}

/// The pointer that a program wants back in its callbacks.
#[derive(Clone, Copy)]
pub(crate) struct Context(*mut c_void);

// SAFETY: it is never read here, and callbacks run on a thread that the program itself called from.
unsafe impl Send for Context {}
unsafe impl Sync for Context {}

impl Context {
    pub(crate) fn new(pointer: *mut c_void) -> Self {
        Self(pointer)
    }

    pub(crate) fn get(self) -> *mut c_void {
        self.0
    }
}

/// The version of the library, such as "0.1.0". Do not free it.
#[unsafe(no_mangle)]
pub extern "C" fn tillseal_version() -> *const c_char {
    concat!(env!("CARGO_PKG_VERSION"), "\0").as_ptr().cast()
}
