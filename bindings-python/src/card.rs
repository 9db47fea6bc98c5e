//! Cards in both directions: a Python object for Rust, and one of Rust's for Python.

use std::thread::{self, ThreadId};

use tillseal_bridge::SharedCard;
use tillseal_core::iso7816::{Card, CardError};
use tillseal_core::rksv::SecretSource;
use tillseal_host::card::{self, CardOptions};

use crate::prelude::*;

/// Any object with the methods of `tillseal.Card`.
pub(crate) struct PythonCard {
    object: Py<PyAny>,
    /// A built-in card's errors need not be translated twice.
    builtin: Option<Py<BuiltinCard>>,
    needs_calling_thread: bool,
}

extracted!(PythonCard, |card| {
    Ok(Self {
        object: with_methods(card, "card", &["begin", "transmit", "end"])?,
        builtin: card.extract().ok(),
        needs_calling_thread: needs_calling_thread(card)?,
    })
});

/// The optional attribute of a card or signer.
pub(crate) fn needs_calling_thread(device: &Bound<'_, PyAny>) -> PyResult<bool> {
    device.getattr_opt("needs_calling_thread")?.map_or(Ok(false), |given| given.is_truthy())
}

fn bytes(answer: Bound<'_, PyAny>) -> PyResult<Vec<u8>> {
    Ok(answer.extract::<PyBackedBytes>()?.to_vec())
}

impl Card for PythonCard {
    fn begin(&mut self) -> Result<Vec<u8>, CardError> {
        if let Some(builtin) = &self.builtin {
            return builtin.get().take_turn();
        }
        ask_device(|py| bytes(self.object.bind(py).call_method0("begin")?))
            .map_err(Thrown::of_begin)
    }

    fn transmit(&mut self, command: &[u8]) -> Result<Vec<u8>, CardError> {
        if let Some(builtin) = &self.builtin {
            return builtin.get().card.transmit(command);
        }
        ask_device(|py| bytes(self.object.bind(py).call_method1("transmit", (command,))?))
            .map_err(Thrown::of_transmit)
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

    fn take_turn(&self) -> Result<Vec<u8>, CardError> {
        // A KeyboardInterrupt can come between any `begin` and the `try` that would end it.
        let this_thread = thread::current().id();
        if lock(&self.holder).take_if(|holder| *holder == this_thread).is_some() {
            self.card.end();
        }
        self.card.begin().inspect(|_| *lock(&self.holder) = Some(this_thread))
    }
}

#[pymethods]
impl BuiltinCard {
    /// Connects, keeps all others from the card until `end`, and gives its answer to reset.
    fn begin(&self, py: Python<'_>) -> Result<Vec<u8>> {
        work(py, || Ok(self.take_turn()?))
    }

    /// Sends a command APDU once, and gives the response with its two status bytes.
    #[pyo3(signature = (command, /))]
    fn transmit(&self, py: Python<'_>, command: &[u8]) -> Result<Vec<u8>> {
        work(py, || Ok(self.card.transmit(command)?))
    }

    /// Lets others use the card again.
    fn end(&self, py: Python<'_>) {
        *lock(&self.holder) = None;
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
    let secret = Zeroizing::new(secret);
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
