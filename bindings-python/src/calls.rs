//! Calls into Rust without the GIL, and calls from there back into Python.
//!
//! Whatever may wait, if only for a lock, runs inside [`work`]: the holder of that lock may be waiting
//! for the GIL.

use std::cell::RefCell;
use std::panic::{self, AssertUnwindSafe};
use std::sync::{LazyLock, OnceLock};
use std::thread::{self, ThreadId};

use tillseal_host::signer::on_calling_thread;

use crate::prelude::*;

/// How long an exiting interpreter waits for callbacks on other threads.
const EXIT_PATIENCE: Duration = Duration::from_secs(5);

/// The thread that has begun to exit the interpreter.
static EXITING: OnceLock<ThreadId> = OnceLock::new();
/// Each callback holds a clone while it runs.
static CALLBACKS: LazyLock<Arc<()>> = LazyLock::new(Arc::default);

thread_local! {
    /// Some while this thread is inside [`work`], with the last exception of a card, signer or store.
    static CALL: RefCell<Option<Option<PyErr>>> = const { RefCell::new(None) };
}

/// Runs `job` without the GIL. If it fails, that last exception is the cause.
pub(crate) fn work<T: Send>(py: Python<'_>, job: impl FnOnce() -> Result<T> + Send) -> Result<T> {
    let outer = CALL.replace(Some(None));
    let outcome = py.detach(|| panic::catch_unwind(AssertUnwindSafe(job)));
    let cause = CALL.replace(outer).flatten();
    match outcome {
        Ok(result) => result.inspect_err(|error| {
            cause.into_iter().for_each(|cause| error.0.set_cause(py, Some(cause)))
        }),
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

/// Calls a card, signer or store that is written in Python. Ctrl-C and `sys.exit` are no failure of it.
pub(crate) fn ask_device<T>(call: impl FnOnce(Python<'_>) -> PyResult<T>) -> Result<T, Thrown> {
    let asked = call_back(|py| {
        call(py).map_err(|it| (thrown(py, &it), it.is_instance_of::<PyException>(py), it))
    });
    let (meaning, is_failure, error) = match asked {
        Some(Ok(answer)) => return Ok(answer),
        Some(Err(raised)) => raised,
        None => return Err(Thrown::Io("Python is exiting".into())),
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

/// Something with `close()`. A call that another thread has begun still ends.
pub(crate) struct Closable<T: Send + Sync>(Mutex<Option<Arc<T>>>);

impl<T: Send + Sync> Closable<T> {
    pub(crate) fn new(value: T) -> Self {
        Self(Mutex::new(Some(Arc::new(value))))
    }

    /// Runs `job` as [`work`].
    pub(crate) fn run<R: Send, E: Into<Raised>>(
        &self,
        py: Python<'_>,
        job: impl FnOnce(&T) -> Result<R, E> + Send,
    ) -> Result<R> {
        let value = lock(&self.0).clone().ok_or_else(|| misuse("This object is closed."))?;
        work(py, move || job(&value).map_err(Into::into))
    }

    pub(crate) fn answer<R: ToPython + Send, E: Into<Raised>>(
        &self,
        py: Python<'_>,
        job: impl FnOnce(&T) -> Result<R, E> + Send,
    ) -> Answer {
        self.run(py, job)?.to_python(py)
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

impl<T: Send + Sync> Drop for Closable<T> {
    fn drop(&mut self) {
        Python::try_attach(|py| self.close(py));
    }
}

/// Gives a class the methods that are one call without the GIL, through its `handle.answer`. A block
/// before the arrow prepares the arguments.
macro_rules! calls {
    ($class:ident, |$it:pat_param| {
        $($(#[$($about:tt)*])* $name:ident($($argument:tt)*) $({ $($before:tt)* })? => $call:expr;)*
    }) => {
        #[pymethods]
        impl $class {$(
            $(#[$($about)*])* fn $name(&self, py: Python<'_>, $($argument)*) -> Answer {
                $($($before)*)?
                self.handle.answer(py, |$it| $call)
            }
        )*}
    };
}

/// Makes a class with the method `close` a context manager, which may first call the method `$enter`.
macro_rules! closes_on_exit {
    ($class:ident $(, $enter:ident)?) => {
        #[pymethods]
        impl $class {
            fn __enter__(this: Bound<'_, Self>) -> Result<Bound<'_, Self>> {
                $(this.get().$enter(this.py())?;)?
                Ok(this)
            }

            #[pyo3(signature = (*_exception))]
            fn __exit__(&self, py: Python<'_>, _exception: &Bound<'_, PyTuple>) {
                let _ = self.close(py);
            }
        }
    };
}
