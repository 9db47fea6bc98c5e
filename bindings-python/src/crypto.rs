//! Certificates and public keys.

use tillseal_core::crypto;

use crate::prelude::*;

/// An X.509 certificate, read from DER.
#[pyclass(frozen, eq, from_py_object, module = "tillseal")]
#[derive(Clone, PartialEq)]
pub(crate) struct Certificate(pub crypto::Certificate);

pub(crate) fn certificates(all: Vec<Certificate>) -> Vec<crypto::Certificate> {
    all.into_iter().map(|certificate| certificate.0).collect()
}

#[pymethods]
impl Certificate {
    #[new]
    fn new(der: &[u8]) -> Result<Self> {
        Ok(Self(crypto::Certificate::from_der(der)?))
    }

    /// Reads every certificate in the content of a PEM, DER or base64 file.
    #[staticmethod]
    fn read_all(py: Python<'_>, content: Content) -> Answer {
        crypto::Certificate::from_file(&content.0)?.to_python(py)
    }

    fn __repr__(&self, py: Python<'_>) -> PyResult<String> {
        Ok(format!("<Certificate({})>", PyString::new(py, &self.0.subject()).repr()?))
    }

    fn __hash__(&self, py: Python<'_>) -> PyResult<isize> {
        PyBytes::new(py, self.0.der()).hash()
    }

    fn __getnewargs__(&self) -> (&[u8],) {
        (self.0.der(),)
    }
}

members!(Certificate(it):
    getters {
        /// The certificate, as it was read.
        der: it.der(),
        /// The SHA-256 digest of `der`, in hexadecimal.
        fingerprint: it.fingerprint(),
        /// The serial number in hexadecimal, as receipts carry it.
        serial: it.serial(),
        /// The holder's name, written as in RFC 4514.
        subject: it.subject(),
        /// The issuer's name, written as in RFC 4514.
        issuer: it.issuer(),
        /// The holder's key, if it is one on P-256.
        public_key: it.public_key(),
    }
    methods {
        /// The certificate as a PEM block.
        to_pem: it.to_pem(),
    }
);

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

    fn __repr__(&self) -> String {
        format!("<PublicKey {}>", self.0.fingerprint())
    }

    fn __getnewargs__(&self) -> (&[u8],) {
        (self.0.der(),)
    }
}

members!(PublicKey(it): getters {
    /// The SubjectPublicKeyInfo, as it was read.
    der: it.der(),
    /// The SHA-256 digest of `der`, in hexadecimal.
    fingerprint: it.fingerprint(),
});

/// Either of the two.
#[derive(Clone, FromPyObject, IntoPyObject)]
#[allow(clippy::large_enum_variant)]
pub(crate) enum Key {
    Certificate(Certificate),
    PublicKey(PublicKey),
}

natives! {
    crypto::Certificate => |it| Certificate(it.clone());
    crypto::PublicKey => |it| PublicKey(it.clone());
    Key => |it| it.clone();
}
