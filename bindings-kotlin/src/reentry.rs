//! A journal holds its lock while it calls an app's signer or card. If that code called the journal
//! again, the thread would wait for itself for ever. Here it gets an error instead.

use std::sync::{Mutex, MutexGuard, PoisonError};
use std::thread::{self, ThreadId};

use crate::error::{Result, TillsealError};

pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

pub(crate) struct Guarded<T> {
    value: T,
    inside: Mutex<Vec<ThreadId>>,
}

impl<T> Guarded<T> {
    pub(crate) fn new(value: T) -> Self {
        Self { value, inside: Mutex::default() }
    }

    pub(crate) fn with<R, E>(&self, work: impl FnOnce(&T) -> std::result::Result<R, E>) -> Result<R>
    where
        TillsealError: From<E>,
    {
        let _visit = Visit::begin(&self.inside)?;
        Ok(work(&self.value)?)
    }
}

struct Visit<'a>(&'a Mutex<Vec<ThreadId>>);

impl<'a> Visit<'a> {
    fn begin(inside: &'a Mutex<Vec<ThreadId>>) -> Result<Self> {
        // A signer has a thread of its own, for which the one that called the journal waits.
        let waiting = tillseal_host::signer::on_calling_thread(|| thread::current().id());
        let mut threads = lock(inside);
        if threads.iter().any(|id| *id == thread::current().id() || Some(*id) == waiting) {
            return Err(TillsealError::input(
                "argument.busy",
                "A signer, card or secret source has called the object that is waiting for it.".into(),
                "Ein Signer, eine Karte oder eine PIN-Quelle hat das Objekt aufgerufen, das auf sie wartet.".into(),
            ));
        }
        threads.push(thread::current().id());
        Ok(Self(inside))
    }
}

impl Drop for Visit<'_> {
    fn drop(&mut self) {
        lock(self.0).retain(|id| *id != thread::current().id());
    }
}
