//! Signers in both directions, and the emulated signature card.

use pyo3::call::PyCallArgs;
use tillseal_bridge::callback;
use tillseal_core::iso7816::Pin;
use tillseal_core::rksv::card::{self, CardKind};
use tillseal_core::rksv::{self, SecretSource, Signer, SignerError, SignerIdentity};
use tillseal_host::signer::{self, PinFolder, SignerOptions};

use super::receipt::Payload;
use crate::card::{BuiltinCard, PythonCard, fixed_secret, needs_calling_thread};
use crate::prelude::*;

/// A PIN, password or token, or a function that gives one.
#[derive(FromPyObject)]
pub(crate) enum Secret {
    Text(String),
    Function(#[pyo3(from_py_with = callable)] Py<PyAny>),
}

fn callable(given: &Object<'_>) -> PyResult<Py<PyAny>> {
    with_methods(given, "secret that is no str", &["__call__"])
}

impl Secret {
    /// A function gets the `arguments`.
    pub(super) fn reveal(
        &self,
        arguments: impl for<'py> PyCallArgs<'py>,
    ) -> Option<Zeroizing<String>> {
        let text = match self {
            Self::Text(text) => Some(text.clone()),
            Self::Function(function) => ask(|py| function.bind(py).call1(arguments)?.extract())?,
        };
        text.map(Zeroizing::new)
    }

    fn source(self) -> SecretSource {
        Box::new(move || self.reveal(()))
    }
}

/// Any object with the methods of `rksv.Signer`.
pub(crate) struct PythonSigner {
    object: Py<PyAny>,
    /// A built-in signer's errors need not be translated twice.
    builtin: Option<Py<BuiltinSigner>>,
    needs_calling_thread: bool,
}

extracted!(PythonSigner, |signer| {
    let object = with_methods(signer, "signer", &["identity", "sign"])?;
    let builtin: Option<Py<BuiltinSigner>> = signer.extract().ok();
    let needs_calling_thread = match &builtin {
        Some(builtin) => builtin.get().needs_calling_thread,
        None => needs_calling_thread(signer)?,
    };
    Ok(Self { object, builtin, needs_calling_thread })
});

/// `rksv.SignerIdentity`.
pub(super) fn read_identity(given: Object<'_>) -> PyResult<SignerIdentity> {
    let mut identity = match get(&given, "key")? {
        Key::Certificate(own) => SignerIdentity::of_certificate(own.0).map_err(Raised::from)?,
        Key::PublicKey(key) => SignerIdentity::of_key(key.0),
    };
    identity.issuers = certificates(get(&given, "issuers")?);
    identity.provider = get::<Option<Parsed<_>>>(&given, "provider")?.map(|provider| provider.0);
    identity.is_software_key = given.getattr("is_software_key")?.is_truthy()?;
    Ok(identity)
}

impl Signer for PythonSigner {
    fn identity(&mut self) -> Result<SignerIdentity, SignerError> {
        if let Some(builtin) = &self.builtin {
            return lock(&builtin.get().signer).identity();
        }
        ask_device(|py| read_identity(self.object.bind(py).call_method0("identity")?))
            .map_err(Thrown::of_signer)
    }

    fn sign(&mut self, payload: &rksv::Payload) -> Result<[u8; 64], SignerError> {
        if let Some(builtin) = &self.builtin {
            return lock(&builtin.get().signer).sign(payload);
        }
        let signed: Result<Vec<u8>, _> = ask_device(|py| {
            self.object.bind(py).call_method1("sign", (Payload(payload.clone()),))?.extract()
        });
        callback::signature(&signed.map_err(Thrown::of_signer)?)
    }

    fn needs_calling_thread(&self) -> bool {
        self.needs_calling_thread
    }
}

/// A `Signer` that tillseal provides.
#[pyclass(frozen, subclass, module = "tillseal.rksv")]
pub(crate) struct BuiltinSigner {
    signer: Mutex<Box<dyn Signer>>,
    needs_calling_thread: bool,
}

impl BuiltinSigner {
    fn new(signer: impl Signer + 'static) -> Self {
        let needs_calling_thread = signer.needs_calling_thread();
        Self { signer: Mutex::new(Box::new(signer)), needs_calling_thread }
    }
}

#[pymethods]
impl BuiltinSigner {
    /// The key with which it signs now.
    fn identity(&self, py: Python<'_>) -> Answer {
        let SignerIdentity { public_key, certificate, issuers, provider, is_software_key } =
            work(py, || Ok(lock(&self.signer).identity()?))?;
        let key = certificate.map_or_else(|| public_key.to_python(py), |own| own.to_python(py))?;
        object!(rksv.SignerIdentity { key, issuers, provider, is_software_key }).to_python(py)
    }

    /// Gives r and s, 32 bytes each.
    #[pyo3(signature = (payload, /))]
    fn sign(&self, py: Python<'_>, payload: &Payload) -> Result<Vec<u8>> {
        work(py, || Ok(lock(&self.signer).sign(&payload.0)?.into()))
    }
}

/// A key in memory, from the content of a PEM or DER file that may also hold its certificates.
///
/// The law allows one only in a closed system; elsewhere it is for trials.
#[pyclass(frozen, extends = BuiltinSigner, module = "tillseal.rksv")]
pub(crate) struct SoftwareSigner;

#[pymethods]
impl SoftwareSigner {
    #[new]
    fn new(content: Content) -> Result<PyClassInitializer<Self>> {
        let signer = rksv::SoftwareSigner::from_file(&content.0)?;
        Ok(PyClassInitializer::from(BuiltinSigner::new(signer)).add_subclass(Self))
    }
}

/// Signs with an A-Trust signature card, through any `Card`.
///
/// `pin` may be a function, which is called when the PIN is needed. A refused PIN is marked in
/// `pin_folder`, and no other is sent until `reset_refused_pins`. A card whose key is not the
/// `expected_key` never gets the PIN.
#[pyclass(frozen, extends = BuiltinSigner, module = "tillseal.rksv")]
pub(crate) struct CardSigner;

#[pymethods]
impl CardSigner {
    #[new]
    #[pyo3(signature = (card, pin, *, expected_key = None, pin_folder = None))]
    fn new(
        card: PythonCard,
        pin: Secret,
        expected_key: Option<PublicKey>,
        pin_folder: Option<PathBuf>,
    ) -> PyClassInitializer<Self> {
        let defaults = SignerOptions::new(callback::pin_folder(pin_folder));
        let guard = PinFolder::new(&defaults.pin_folder, defaults.timeout);
        let pin = signer::secret_on_calling_thread(pin.source());
        let signer = card::CardSigner::new(card, pin, guard, expected_key.map(|key| key.0));
        PyClassInitializer::from(BuiltinSigner::new(signer)).add_subclass(Self)
    }
}

/// The signer that a SPEC names: a card, a key file, a `pkcs11:` URI or a signing service.
///
/// `secret` is its PIN, password or token. A device that is absent shows only when it is used.
#[pyfunction]
#[pyo3(signature = (
    spec, *, secret = None, terminal_password = None, timeout = None, expected_key = None,
    pin_folder = None
))]
pub(crate) fn open_signer(
    spec: &str,
    secret: Option<Secret>,
    terminal_password: Option<String>,
    timeout: Option<Seconds>,
    expected_key: Option<PublicKey>,
    pin_folder: Option<PathBuf>,
) -> Result<BuiltinSigner> {
    let mut options = SignerOptions::new(callback::pin_folder(pin_folder));
    options.secret = secret.map(Secret::source);
    options.terminal_password = terminal_password.map(fixed_secret);
    options.timeout = timeout.map_or(options.timeout, |timeout| timeout.0);
    options.expected_key = expected_key.map(|key| key.0);
    Ok(BuiltinSigner::new(signer::open(spec, options)?))
}

/// Allows each device that refused its PIN one more try, and tells how many there were.
///
/// Call it only when a person asks for it: a few wrong PINs block a card.
#[pyfunction]
#[pyo3(signature = (pin_folder = None))]
pub(crate) fn reset_refused_pins(py: Python<'_>, pin_folder: Option<PathBuf>) -> Result<usize> {
    let folder = callback::pin_folder(pin_folder);
    work(py, || Ok(signer::reset_refused_pins(&folder).map_err(in_file(&folder))?))
}

/// A signature card for tests, with a random key. Three wrong PINs block it.
///
/// `kind` is `acos-id`, `cardos-5.3` or `acos-04`. Its certificate is self-signed and says TEST.
#[pyclass(frozen, extends = BuiltinCard, module = "tillseal.rksv")]
pub(crate) struct EmulatedCard {
    /// The certificate of its key.
    #[pyo3(get)]
    certificate: Certificate,
}

#[pymethods]
impl EmulatedCard {
    #[new]
    #[pyo3(signature = (pin, kind = "acos-id"))]
    fn new(pin: &str, kind: &str) -> Result<PyClassInitializer<Self>> {
        let (key, yesterday) =
            (tillseal_host::random_signing_key()?, tillseal_host::unix_now() - 86_400);
        let card =
            card::EmulatedCard::new(kind.parse::<CardKind>()?, &Pin::new(pin)?, key, yesterday)?;
        let certificate = Certificate(card.certificate().clone());
        Ok(PyClassInitializer::from(BuiltinCard::new(card)).add_subclass(Self { certificate }))
    }
}
