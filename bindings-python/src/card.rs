//! Cards in both directions: a Python object for Rust, and one of Rust's for Python.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread::{self, ThreadId};

use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use pyo3::types::PyTuple;
use tillseal_bridge::SharedCard;
use tillseal_core::iso7816::{Card, CardError};
use tillseal_core::rksv::SecretSource;
use tillseal_host::card::{self, CardOptions};

use crate::calls::{ask_device, call_back, work};
use crate::convert::Seconds;
use crate::error::{Result, is_a, reason};

/// Any object with the methods of `tillseal.Card`.
pub(crate) struct PythonCard {
    object: Py<PyAny>,
    builtin: Option<Py<BuiltinCard>>,
    needs_calling_thread: bool,
}

impl<'py> FromPyObject<'_, 'py> for PythonCard {
    type Error = PyErr;

    fn extract(card: Borrowed<'_, 'py, PyAny>) -> PyResult<Self> {
        Ok(Self {
            object: require_methods(&card, "card", &["begin", "transmit", "end"])?,
            builtin: card.extract().ok(),
            needs_calling_thread: needs_calling_thread(&card)?,
        })
    }
}

/// The optional attribute of a card or signer.
pub(crate) fn needs_calling_thread(device: &Bound<'_, PyAny>) -> PyResult<bool> {
    device.getattr_opt("needs_calling_thread")?.map_or(Ok(false), |given| given.is_truthy())
}

/// Refuses an unfit object at once. Later it would only look like a device that is down.
pub(crate) fn require_methods(
    object: &Bound<'_, PyAny>,
    what: &str,
    methods: &[&str],
) -> PyResult<Py<PyAny>> {
    for method in methods {
        if !object.hasattr(method)? {
            let class = object.get_type().name()?;
            return Err(PyTypeError::new_err(format!(
                "a {what} needs the method {method}(), which {class} lacks"
            )));
        }
    }
    Ok(object.clone().unbind())
}

type Failure = fn(String) -> CardError;

/// `otherwise` is for an exception that is no `CardError`.
fn failure(raised: Option<(Python<'_>, &PyErr)>, otherwise: Failure) -> CardError {
    let Some((py, error)) = raised else { return CardError::NotSent("Python is exiting".into()) };
    let kinds: [(_, Failure); 4] = [
        ("NotSentError", CardError::NotSent),
        ("OutcomeUnknownError", CardError::OutcomeUnknown),
        ("ResetOrRemovedError", |_| CardError::ResetOrRemoved),
        ("UnusableError", CardError::Unusable),
    ];
    let kind = kinds.into_iter().find(|(class, _)| is_a(py, error, class));
    kind.map_or(otherwise, |(_, kind)| kind)(reason(py, error))
}

fn bytes(answer: Bound<'_, PyAny>) -> PyResult<Vec<u8>> {
    Ok(answer.extract::<PyBackedBytes>()?.to_vec())
}

impl Card for PythonCard {
    fn begin(&mut self) -> Result<Vec<u8>, CardError> {
        ask_device(
            |py| bytes(self.object.bind(py).call_method0("begin")?),
            |raised| failure(raised, CardError::NotSent),
        )
    }

    fn transmit(&mut self, command: &[u8]) -> Result<Vec<u8>, CardError> {
        ask_device(
            |py| bytes(self.object.bind(py).call_method1("transmit", (command,))?),
            |raised| failure(raised, CardError::OutcomeUnknown),
        )
    }

    /// What the card has signed by now must still be stored, so no exception ends the work here.
    fn end(&mut self) {
        call_back(|py| {
            if let Err(error) = self.object.call_method0(py, "end") {
                error.write_unraisable(py, Some(self.object.bind(py)));
            }
        });
    }

    fn try_next_reader(&mut self, tried: usize) -> bool {
        self.builtin.as_ref().is_some_and(|own| own.get().card.lock().try_next_reader(tried))
    }

    fn is_real(&self) -> bool {
        self.builtin.as_ref().is_some_and(|own| own.get().is_real)
    }

    fn needs_calling_thread(&self) -> bool {
        self.needs_calling_thread
    }
}

/// A `Card` that tillseal provides. `with card as atr:` is one sequence of commands.
#[pyclass(frozen, subclass, module = "tillseal")]
pub(crate) struct BuiltinCard {
    card: Arc<SharedCard<dyn Card>>,
    holder: Mutex<Option<ThreadId>>,
    is_real: bool,
}

impl BuiltinCard {
    pub(crate) fn new(card: impl Card + 'static) -> Self {
        Self::sharing(Arc::new(SharedCard::new(card)))
    }

    pub(crate) fn sharing(card: Arc<SharedCard<dyn Card>>) -> Self {
        let is_real = card.lock().is_real();
        Self { card, holder: Mutex::new(None), is_real }
    }

    fn holder(&self) -> MutexGuard<'_, Option<ThreadId>> {
        self.holder.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

#[pymethods]
impl BuiltinCard {
    /// Connects, keeps all others from the card until `end`, and gives its answer to reset.
    fn begin(&self, py: Python<'_>) -> Result<Vec<u8>> {
        work(py, || {
            // A KeyboardInterrupt can come between any `begin` and the `try` that would end it.
            let this_thread = thread::current().id();
            if self.holder().take_if(|holder| *holder == this_thread).is_some() {
                self.card.end();
            }
            let atr = self.card.begin()?;
            *self.holder() = Some(this_thread);
            Ok(atr)
        })
    }

    /// Sends a command APDU once, and gives the response with its two status bytes.
    #[pyo3(signature = (command, /))]
    fn transmit(&self, py: Python<'_>, command: &[u8]) -> Result<Vec<u8>> {
        work(py, || Ok(self.card.transmit(command)?))
    }

    /// Lets others use the card again.
    fn end(&self, py: Python<'_>) {
        *self.holder() = None;
        py.detach(|| self.card.end());
    }

    fn __enter__(&self, py: Python<'_>) -> Result<Vec<u8>> {
        self.begin(py)
    }

    #[pyo3(signature = (*_exception))]
    fn __exit__(&self, py: Python<'_>, _exception: &Bound<'_, PyTuple>) {
        self.end(py);
    }
}

pub(crate) fn fixed_secret(secret: String) -> SecretSource {
    let secret = zeroize::Zeroizing::new(secret);
    Box::new(move || Some(secret.clone()))
}

pub(crate) fn options(terminal_password: Option<String>, timeout: Option<Seconds>) -> CardOptions {
    let mut options = CardOptions::default();
    options.terminal_password = terminal_password.map(fixed_secret);
    options.timeout = timeout.map_or(options.timeout, |timeout| timeout.0);
    options
}

/// The card that a SPEC names: `pcsc:`, `pcsc:READER`, `sicct://HOST/SLOT`, `tim:FILE` or
/// `emulated:FILE`. A card that is absent shows only when it is used.
#[pyfunction]
#[pyo3(signature = (spec, *, terminal_password = None, timeout = None))]
pub(crate) fn open_card(
    spec: &str,
    terminal_password: Option<String>,
    timeout: Option<Seconds>,
) -> Result<BuiltinCard> {
    Ok(BuiltinCard::new(card::open(spec, options(terminal_password, timeout))?))
}
