//! The lock inside a handle.

use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use super::{Failure, Result};

thread_local! {
    /// Its address tells the threads apart. `thread::current` would allocate for a C thread.
    static MARK: u8 = const { 0 };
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
        let thread = MARK.with(|mark| std::ptr::from_ref(mark).addr());
        if self.holder.load(Relaxed) == thread && !self.value.is_poisoned() {
            let message = "A callback must not use the handle that called it.";
            return Err(Failure::misuse("argument.busy", message));
        }
        let broken = |_| Failure::panic(&"an earlier call left this handle unusable");
        let mut value = self.value.lock().map_err(broken)?;
        self.holder.store(thread, Relaxed);
        let result = work(&mut value);
        self.holder.store(0, Relaxed);
        result
    }
}
