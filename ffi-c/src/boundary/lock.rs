//! The lock inside a handle.

use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use super::{Failure, Result};

thread_local! {
    /// Its address tells the threads apart. `thread::current` would allocate for a C thread.
    static MARK: u8 = const { 0 };
}

fn this_thread() -> usize {
    MARK.with(|mark| std::ptr::from_ref(mark).addr())
}

fn busy() -> Failure {
    Failure::misuse("argument.busy", "A callback must not use the handle that called it.")
}

/// For a value that makes its users take turns by itself, and so can let others go on while one is
/// held up in a callback. A callback that comes back to the handle gets an error.
#[cfg(feature = "host")]
pub(crate) struct Shared<T> {
    value: T,
    inside: Mutex<Vec<usize>>,
}

#[cfg(feature = "host")]
impl<T> Shared<T> {
    pub(crate) fn new(value: T) -> Self {
        Self { value, inside: Mutex::default() }
    }

    pub(crate) fn with<R>(&self, work: impl FnOnce(&T) -> Result<R>) -> Result<R> {
        use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

        let inside = || self.inside.lock().unwrap_or_else(std::sync::PoisonError::into_inner);
        let thread = this_thread();
        if inside().contains(&thread) {
            return Err(busy());
        }
        inside().push(thread);
        let result = catch_unwind(AssertUnwindSafe(|| work(&self.value)));
        inside().retain(|other| *other != thread);
        result.unwrap_or_else(|panic| resume_unwind(panic))
    }
}

/// Makes calls take turns. A callback that comes back to the handle gets an error, not a deadlock.
pub(crate) struct Locked<T> {
    value: Mutex<T>,
    holder: AtomicUsize,
}

impl<T> Locked<T> {
    pub(crate) fn new(value: T) -> Self {
        Self { value: Mutex::new(value), holder: AtomicUsize::new(0) }
    }

    pub(crate) fn with<R>(&self, work: impl FnOnce(&mut T) -> Result<R>) -> Result<R> {
        let thread = this_thread();
        if self.holder.load(Relaxed) == thread && !self.value.is_poisoned() {
            return Err(busy());
        }
        let broken = |_| Failure::panic(&"an earlier call left this handle unusable");
        let mut value = self.value.lock().map_err(broken)?;
        self.holder.store(thread, Relaxed);
        let result = work(&mut value);
        self.holder.store(0, Relaxed);
        result
    }
}
