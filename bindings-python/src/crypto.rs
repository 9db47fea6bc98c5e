//! Certificates and public keys.

use pyo3::prelude::*;
use pyo3::types::PyType;
use tillseal_core::crypto;

use crate::convert::{Content, call_repr};
use crate::error::Result;

/// An X.509 certificate, read from DER.
#[pyclass(frozen, eq, from_py_object, module = "tillseal")]
#[derive(Clone, PartialEq)]
pub(crate) struct Certificate(pub crypto::Certificate);

impl Certificate {
    pub(crate) fn wrap(all: impl IntoIterator<Item = crypto::Certificate>) -> Vec<Self> {
        all.into_iter().map(Self).collect()
    }

    pub(crate) fn unwrap(all: Vec<Self>) -> Vec<crypto::Certificate> {
        all.into_iter().map(|certificate| certificate.0).collect()
    }
}

#[pymethods]
impl Certificate {
    #[new]
    fn new(der: &[u8]) -> Result<Self> {
        Ok(Self(crypto::Certificate::from_der(der)?))
    }

    /// Reads every certificate in the content of a PEM, DER or base64 file.
    #[staticmethod]
    fn read_all(content: Content) -> Result<Vec<Self>> {
        Ok(Self::wrap(crypto::Certificate::from_file(&content.0)?))
    }

    /// The certificate, as it was read.
    #[getter]
    fn der(&self) -> &[u8] {
        self.0.der()
    }

    /// The SHA-256 digest of `der`, in hexadecimal.
    #[getter]
    fn fingerprint(&self) -> String {
        self.0.fingerprint()
    }

    /// The serial number in hexadecimal, as receipts carry it.
    #[getter]
    fn serial(&self) -> String {
        self.0.serial()
    }

    /// The holder's name, written as in RFC 4514.
    #[getter]
    fn subject(&self) -> String {
        self.0.subject()
    }

    /// The issuer's name, written as in RFC 4514.
    #[getter]
    fn issuer(&self) -> String {
        self.0.issuer()
    }

    /// The holder's key, if it is one on P-256.
    #[getter]
    fn public_key(&self) -> Option<PublicKey> {
        self.0.public_key().map(PublicKey)
    }

    /// The certificate as a PEM block.
    fn to_pem(&self) -> String {
        self.0.to_pem()
    }

    fn __repr__(&self, py: Python<'_>) -> PyResult<String> {
        Ok(format!("<{}>", call_repr(py, "Certificate", &self.0.subject())?))
    }

    fn __hash__(&self, py: Python<'_>) -> PyResult<isize> {
        pyo3::types::PyBytes::new(py, self.0.der()).hash()
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> (Bound<'py, PyType>, (&[u8],)) {
        (py.get_type::<Self>(), (self.0.der(),))
    }
}

/// A key on P-256, read from a SubjectPublicKeyInfo in DER.
#[pyclass(frozen, eq, from_py_object, module = "tillseal")]
#[derive(Clone, PartialEq)]
pub(crate) struct PublicKey(pub crypto::PublicKey);

#[pymethods]
impl PublicKey {
    #[new]
    fn new(der: &[u8]) -> Result<Self> {
        Ok(Self(crypto::PublicKey::from_der(der)?))
    }

    /// The SubjectPublicKeyInfo, as it was read.
    #[getter]
    fn der(&self) -> &[u8] {
        self.0.der()
    }

    /// The SHA-256 digest of `der`, in hexadecimal.
    #[getter]
    fn fingerprint(&self) -> String {
        self.0.fingerprint()
    }

    fn __repr__(&self) -> String {
        format!("<PublicKey {}>", self.0.fingerprint())
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> (Bound<'py, PyType>, (&[u8],)) {
        (py.get_type::<Self>(), (self.0.der(),))
    }
}

/// Either of the two.
#[derive(FromPyObject, IntoPyObject)]
#[allow(clippy::large_enum_variant)]
pub(crate) enum Key {
    Certificate(Certificate),
    PublicKey(PublicKey),
}
