//! Calls into Rust without the GIL, and calls from there back into Python.
//!
//! Whatever may wait, if only for a lock, runs inside [`work`]: the holder of that lock may be waiting
//! for the GIL.

use std::cell::RefCell;
use std::panic::{self, AssertUnwindSafe};
use std::sync::{Arc, LazyLock, Mutex, MutexGuard, OnceLock, PoisonError};
use std::thread::{self, ThreadId};
use std::time::{Duration, Instant};

use pyo3::exceptions::{PyException, PyRuntimeError, PyValueError};
use pyo3::prelude::*;
use tillseal_host::signer::on_calling_thread;

use crate::error::Result;

/// How long an exiting interpreter waits for callbacks on other threads.
const EXIT_PATIENCE: Duration = Duration::from_secs(5);

/// The thread that has begun to exit the interpreter.
static EXITING: OnceLock<ThreadId> = OnceLock::new();
/// Each callback holds a clone while it runs.
static CALLBACKS: LazyLock<Arc<()>> = LazyLock::new(Arc::default);

thread_local! {
    /// Some while this thread is inside [`work`], with the last exception of a card or signer.
    static CALL: RefCell<Option<Option<PyErr>>> = const { RefCell::new(None) };
    /// The addresses of the handles inside whose calls this thread is.
    static ENTERED: RefCell<Vec<usize>> = const { RefCell::new(Vec::new()) };
}

/// Runs `job` without the GIL. If it fails, the last exception of a card or signer is the cause.
pub(crate) fn work<T: Send>(py: Python<'_>, job: impl FnOnce() -> Result<T> + Send) -> Result<T> {
    let outer = CALL.replace(Some(None));
    let outcome = py.detach(|| panic::catch_unwind(AssertUnwindSafe(job)));
    let cause = CALL.replace(outer).flatten();
    match outcome {
        Ok(result) => result.map_err(|error| error.caused_by(py, cause)),
        Err(payload) => match payload.downcast::<PyErr>() {
            Ok(abandoned) => Err((*abandoned).into()),
            Err(payload) => panic::resume_unwind(payload),
        },
    }
}

pub(crate) fn is_working() -> bool {
    CALL.with_borrow(Option::is_some)
}

/// Leaves [`work`] at once, which then raises `error`. A journal rolls back or keeps its order noted,
/// as in a crash. On a thread of Rust's own nobody could catch it, so it is only printed.
pub(crate) fn abandon(py: Python<'_>, error: PyErr) {
    if is_working() && !thread::panicking() {
        panic::resume_unwind(Box::new(error));
    }
    error.write_unraisable(py, None);
}

/// Runs the user's Python code. None while the interpreter exits.
pub(crate) fn call_back<T>(call: impl FnOnce(Python<'_>) -> T) -> Option<T> {
    Python::try_attach(|py| {
        let _running = CALLBACKS.clone();
        EXITING.get().is_none_or(|exiting| *exiting == thread::current().id()).then(|| call(py))
    })?
}

/// For `atexit`. Later, Python before 3.14 kills any thread that still runs its code, and with Rust's
/// frames on that thread's stack the process would abort.
#[pyfunction]
pub(crate) fn end_callbacks(py: Python<'_>) {
    let (start, _) = (Instant::now(), EXITING.set(thread::current().id()));
    py.detach(|| {
        while Arc::strong_count(&CALLBACKS) > 1 && start.elapsed() < EXIT_PATIENCE {
            thread::sleep(Duration::from_millis(5));
        }
    });
}

/// Calls a card or signer that is written in Python. `failure` says what its exception means, and
/// gets None while the interpreter shuts down. Ctrl-C and `sys.exit` are no failure of a device.
pub(crate) fn ask_device<T, E>(
    call: impl FnOnce(Python<'_>) -> PyResult<T>,
    failure: impl Fn(Option<(Python<'_>, &PyErr)>) -> E,
) -> Result<T, E> {
    let asked = call_back(|py| {
        call(py).map_err(|error| {
            (failure(Some((py, &error))), error.is_instance_of::<PyException>(py), error)
        })
    });
    let (meaning, is_failure, error) = match asked.ok_or_else(|| failure(None))? {
        Ok(answer) => return Ok(answer),
        Err(raised) => raised,
    };
    // A journal gives each signer a thread of its own, and hands its panics to the one that called.
    let is_awaited = || is_working() || on_calling_thread(is_working) == Some(true);
    if is_failure {
        let note =
            move || CALL.with_borrow_mut(|call| call.as_mut().map(|cause| cause.replace(error)));
        drop(if is_working() { Some(note()) } else { on_calling_thread(note) });
    } else if is_awaited() && !thread::panicking() {
        panic::resume_unwind(Box::new(error));
    } else {
        call_back(|py| error.write_unraisable(py, None));
    }
    Err(meaning)
}

/// Calls a function of the user's whose exception ends the work.
pub(crate) fn ask<T>(call: impl FnOnce(Python<'_>) -> PyResult<T>) -> Option<T> {
    call_back(|py| call(py).map_err(|error| abandon(py, error)).ok())?
}

/// [`abandon`] leaves nothing half done behind a lock.
pub(crate) fn lock<T: ?Sized>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// This thread's stay inside a handle's call. A callback that came back would wait for itself.
struct Visit(usize);

impl Visit {
    fn begin<T>(handle: &T) -> PyResult<Self> {
        let address = std::ptr::from_ref(handle).addr();
        let is_inside = move || ENTERED.with_borrow(|entered| entered.contains(&address));
        if is_inside() || on_calling_thread(is_inside) == Some(true) {
            return Err(PyRuntimeError::new_err(
                "a callback must not use the object that called it",
            ));
        }
        ENTERED.with_borrow_mut(|entered| entered.push(address));
        Ok(Self(address))
    }
}

impl Drop for Visit {
    fn drop(&mut self) {
        ENTERED.with_borrow_mut(|entered| entered.retain(|address| *address != self.0));
    }
}

/// Something with `close()`. A call that another thread has begun still ends.
pub(crate) struct Handle<T: Send + Sync>(Mutex<Option<Arc<T>>>);

impl<T: Send + Sync> Handle<T> {
    pub(crate) fn new(value: T) -> Self {
        Self(Mutex::new(Some(Arc::new(value))))
    }

    pub(crate) fn with<R: Send>(
        &self,
        py: Python<'_>,
        job: impl FnOnce(&T) -> Result<R> + Send,
    ) -> Result<R> {
        let value = lock(&self.0).clone().ok_or_else(|| PyValueError::new_err("it is closed"))?;
        work(py, move || {
            let _visit = Visit::begin(self)?;
            job(&value)
        })
    }

    pub(crate) fn take(&self) -> Option<Arc<T>> {
        lock(&self.0).take()
    }

    pub(crate) fn close(&self, py: Python<'_>) {
        if let Some(value) = self.take() {
            py.detach(|| drop(value));
        }
    }
}

impl<T: Send + Sync> Drop for Handle<T> {
    fn drop(&mut self) {
        Python::try_attach(|py| self.close(py));
    }
}
