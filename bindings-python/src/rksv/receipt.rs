//! One receipt: its fields, its payload and its forms.

use pyo3::prelude::*;
use pyo3::types::{PyString, PyType};
use tillseal_core::rksv::{
    self, Amounts, ChainValue, Counter, QrCode, ReceiptId, RegisterId, Serial,
};

use crate::convert::{Content, Object, Parsed, Vienna, call_repr, find, object, vienna};
use crate::crypto::PublicKey;
use crate::error::Result;

#[derive(FromPyObject)]
pub(crate) struct GivenAmounts {
    pub cents: [i64; 5],
}

/// `rksv.Fields`. Each member is parsed in turn, so that an error is the core's own.
pub(crate) struct Fields(rksv::Fields);

impl<'py> FromPyObject<'_, 'py> for Fields {
    type Error = PyErr;

    fn extract(given: Borrowed<'_, 'py, PyAny>) -> PyResult<Self> {
        Ok(Self(rksv::Fields {
            algorithm: given.getattr("algorithm")?.extract::<Parsed<_>>()?.0,
            register_id: given.getattr("register_id")?.extract::<Parsed<_>>()?.0,
            receipt_id: given.getattr("receipt_id")?.extract::<Parsed<ReceiptId>>()?.0,
            time: given.getattr("time")?.extract::<Vienna>()?.0,
            amounts: Amounts(given.getattr("amounts")?.extract::<GivenAmounts>()?.cents),
            counter: given.getattr("counter")?.extract::<Parsed<Counter>>()?.0,
            serial: given.getattr("serial")?.extract::<Parsed<Serial>>()?.0,
            chain: given.getattr("chain")?.extract::<Parsed<ChainValue>>()?.0,
        }))
    }
}

fn fields<'py>(py: Python<'py>, fields: &rksv::Fields) -> PyResult<Object<'py>> {
    let [a, b, c, d, e] = fields.amounts.0;
    object!(py, rksv.Fields {
        algorithm: fields.algorithm.to_string(),
        register_id: fields.register_id.as_str(),
        receipt_id: fields.receipt_id.as_str(),
        time: vienna(py, Some(fields.time))?,
        amounts: find(py, "rksv", "Amounts")?.call_method1("from_cents", (a, b, c, d, e))?,
        counter: fields.counter.to_string(),
        serial: fields.serial.as_str(),
        chain: fields.chain.to_string(),
    })
}

#[pyfunction]
pub(crate) fn read_fields(
    py: Python<'_>,
    algorithm: Parsed<rksv::AlgorithmId>,
    content: Content,
) -> Result<Object<'_>> {
    Ok(fields(py, &rksv::Fields::from_json(algorithm.0, &content.0)?)?)
}

#[pyfunction]
pub(crate) fn write_fields(fields: Fields) -> String {
    fields.0.to_json()
}

/// The chain value of a register's start receipt.
#[pyfunction]
pub(crate) fn start_chain_value(register_id: Parsed<RegisterId>) -> String {
    ChainValue::start(&register_id.0).to_string()
}

/// Adds what a class needs whose whole value is the text that its constructor reads.
macro_rules! textual {
    (impl $class:ident, |$own:ident| $text:expr, { $($methods:tt)* }) => {
        #[pymethods]
        impl $class {
            $($methods)*

            fn __str__(&self) -> String {
                let $own = &self.0;
                $text
            }

            fn __repr__(&self, py: Python<'_>) -> PyResult<String> {
                call_repr(py, stringify!($class), &self.__str__())
            }

            fn __hash__(&self, py: Python<'_>) -> PyResult<isize> {
                PyString::new(py, &self.__str__()).hash()
            }

            fn __reduce__<'py>(&self, py: Python<'py>) -> (Bound<'py, PyType>, (String,)) {
                (py.get_type::<Self>(), (self.__str__(),))
            }
        }
    };
}

/// The suite and the trust service provider, such as `R1-AT1`.
#[pyclass(frozen, eq, module = "tillseal.rksv")]
#[derive(PartialEq)]
pub(crate) struct AlgorithmId(rksv::AlgorithmId);

textual!(impl AlgorithmId, |id| id.to_string(), {
    #[new]
    fn new(text: Parsed<rksv::AlgorithmId>) -> Self {
        Self(text.0)
    }

    /// The provider's country, as in ISO 3166-1.
    #[getter]
    fn country(&self) -> &str {
        self.0.country()
    }

    /// The provider's number within its country.
    #[getter]
    fn provider(&self) -> u32 {
        self.0.provider()
    }

    /// Whether this is a closed system, which has keys without certificates.
    #[getter]
    fn is_closed(&self) -> bool {
        self.0.is_closed()
    }
});

/// The signed text of a receipt, which begins with `_R1-`. `str()` gives it as it was read.
#[pyclass(frozen, eq, module = "tillseal.rksv")]
#[derive(PartialEq)]
pub(crate) struct Payload(pub rksv::Payload);

textual!(impl Payload, |payload| payload.as_str().into(), {
    #[new]
    fn new(text: Parsed<rksv::Payload>) -> Self {
        Self(text.0)
    }

    /// Writes the values as the regulation prescribes.
    #[staticmethod]
    fn of(fields: Fields) -> Result<Self> {
        Ok(Self(rksv::Payload::new(fields.0)?))
    }

    /// The values.
    #[getter]
    fn fields<'py>(&self, py: Python<'py>) -> PyResult<Object<'py>> {
        fields(py, self.0.fields())
    }

    /// The first two parts of the JWS: the message that ECDSA with SHA-256 signs.
    #[getter]
    fn signing_input(&self) -> Vec<u8> {
        self.0.signing_input().into_bytes()
    }

    /// The SHA-256 digest of `signing_input`.
    #[getter]
    fn digest(&self) -> Vec<u8> {
        self.0.digest().into()
    }
});

/// A payload with its signature (Beleg), read from a JWS, a QR text or an OCR text.
///
/// Reading checks the format, and not the signature. `str()` gives the QR text.
#[pyclass(frozen, eq, from_py_object, module = "tillseal.rksv")]
#[derive(Clone, PartialEq)]
pub(crate) struct Receipt(pub rksv::Receipt);

textual!(impl Receipt, |receipt| receipt.to_qr(), {
    #[new]
    fn new(text: Parsed<rksv::Receipt>) -> Self {
        Self(text.0)
    }

    /// Like the constructor, and tells whether the text was `jws`, `qr` or `ocr`.
    #[staticmethod]
    fn read(text: &str) -> Result<(Self, &'static str)> {
        let (receipt, form) = rksv::Receipt::read(text)?;
        Ok((Self(receipt), form.as_str()))
    }

    /// Joins a payload and its signature: r and s, 32 bytes each.
    #[staticmethod]
    fn signed(payload: &Payload, signature: &[u8]) -> Result<Self> {
        Ok(Self(rksv::Receipt::signed(payload.0.clone(), signature)?))
    }

    /// A receipt made while the signing device is down.
    #[staticmethod]
    fn outage(payload: &Payload) -> Self {
        Self(rksv::Receipt::outage(payload.0.clone()))
    }

    /// The signed text.
    #[getter]
    fn payload(&self) -> Payload {
        Payload(self.0.payload().clone())
    }

    /// The values of the signed text.
    #[getter]
    fn fields<'py>(&self, py: Python<'py>) -> PyResult<Object<'py>> {
        fields(py, self.0.fields())
    }

    /// `standard`, `null`, `cancellation` or `training`.
    #[getter]
    fn kind(&self) -> &'static str {
        self.0.fields().kind().as_str()
    }

    /// r and s. None for a receipt made during an outage.
    #[getter]
    fn signature(&self) -> Option<&[u8]> {
        self.0.signature().map(|bytes| &bytes[..])
    }

    /// The compact JWS, as an export holds it.
    #[getter]
    fn jws(&self) -> String {
        self.0.to_jws()
    }

    /// The text of the QR code.
    #[getter]
    fn qr(&self) -> String {
        self.0.to_qr()
    }

    /// The line to print in OCR-A where a QR code cannot be printed.
    #[getter]
    fn ocr(&self) -> String {
        self.0.to_ocr()
    }

    /// The hash for a receipt that prints a link instead of its code.
    #[getter]
    fn link_hash(&self) -> String {
        self.0.link_hash()
    }

    /// The German words that must be printed on it: for an outage, training or a cancellation.
    #[getter]
    fn print_words(&self) -> Vec<&'static str> {
        self.0.print_words()
    }

    /// The chain value of the receipt that follows.
    #[getter]
    fn next_chain_value(&self) -> String {
        ChainValue::after(&self.0).to_string()
    }

    /// Whether `key` signed it. False for a receipt made during an outage.
    fn is_signed_by(&self, key: &PublicKey) -> bool {
        self.0.is_signed_by(&key.0)
    }

    /// Its QR code as a picture.
    fn qr_png(&self) -> Result<Vec<u8>> {
        Ok(QrCode::of(&self.0)?.to_png())
    }

    /// Its QR code as a drawing.
    fn qr_svg(&self) -> Result<String> {
        Ok(QrCode::of(&self.0)?.to_svg())
    }

    /// Its QR code and its `print_words` as commands for a receipt printer.
    fn qr_escpos(&self) -> Result<Vec<u8>> {
        Ok(QrCode::of(&self.0)?.to_escpos())
    }
});
