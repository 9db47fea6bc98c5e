//! An object calls a caller's signer, card or store while it holds a lock. If that code came back to
//! the object, the thread would wait for itself for ever. Here it gets `argument.busy` instead.

use std::sync::{Mutex, MutexGuard, PoisonError};

use tillseal_core::report::{Problem, ProblemKind};

use crate::{error, messages as says};

thread_local! {
    /// Its address tells the threads apart. `thread::current` would allocate for a thread of C.
    static MARK: u8 = const { 0 };
}

fn this_thread() -> usize {
    MARK.with(|mark| std::ptr::from_ref(mark).addr())
}

/// A journal gives each signer a thread of its own, for which the thread that called it waits.
fn waiting_thread() -> Option<usize> {
    #[cfg(feature = "host")]
    return tillseal_host::signer::on_calling_thread(this_thread);
    #[cfg(not(feature = "host"))]
    None
}

/// Locks a value that no panic can leave half changed.
pub fn lock<T: ?Sized>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Guards a value that makes its users take turns by itself, such as a journal.
pub struct Shared<T> {
    value: T,
    inside: Mutex<Vec<usize>>,
}

impl<T> Shared<T> {
    /// Takes the value.
    pub fn new(value: T) -> Self {
        Self { value, inside: Mutex::default() }
    }

    /// Runs `work`, unless this is a callback from other work on the same value.
    pub fn with<R, E: From<Problem>>(&self, work: impl FnOnce(&T) -> Result<R, E>) -> Result<R, E> {
        let (waiting, thread) = (waiting_thread(), this_thread());
        let mut inside = lock(&self.inside);
        if inside.iter().any(|other| *other == thread || Some(*other) == waiting) {
            return Err(says::BUSY.issue().problem(ProblemKind::Argument).into());
        }
        inside.push(thread);
        drop(inside);
        let _visit = Visit(&self.inside, thread);
        work(&self.value)
    }
}

struct Visit<'a>(&'a Mutex<Vec<usize>>, usize);

impl Drop for Visit<'_> {
    fn drop(&mut self) {
        lock(self.0).retain(|thread| *thread != self.1);
    }
}

/// Guards a value that one call at a time may change. After a panic inside it, every call fails.
pub struct Locked<T>(Shared<Mutex<T>>);

impl<T> Locked<T> {
    /// Takes the value.
    pub fn new(value: T) -> Self {
        Self(Shared::new(Mutex::new(value)))
    }

    /// Waits for its turn and runs `work`, unless this is a callback from other work on the value.
    pub fn with<R, E: From<Problem>>(
        &self,
        work: impl FnOnce(&mut T) -> Result<R, E>,
    ) -> Result<R, E> {
        let broken = || error::panic(&"an earlier call left this object unusable");
        self.0.with(|value| work(&mut *value.lock().map_err(|_| broken())?))
    }
}
