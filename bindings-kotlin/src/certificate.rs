//! X.509 certificates as values.

use tillseal_core::crypto;

use crate::error::Result;
use crate::values::each;

/// A signer's or an issuer's certificate. `readCertificate` makes one; only `der` is read back.
#[derive(Clone, Debug, PartialEq, Eq, Hash, uniffi::Record)]
#[uniffi::export(Eq, Hash)]
pub struct Certificate {
    /// The certificate itself.
    pub der: Vec<u8>,
    /// The serial number in lower-case hexadecimal, as receipts carry it.
    pub serial: String,
    /// The holder's name, written as in RFC 4514.
    pub subject: String,
    /// The issuer's name, written as in RFC 4514.
    pub issuer: String,
    /// The SHA-256 digest of `der`, in hexadecimal.
    pub fingerprint: String,
    /// The holder's key as a SubjectPublicKeyInfo, if it is one on P-256.
    pub public_key: Option<Vec<u8>>,
}

impl From<&crypto::Certificate> for Certificate {
    fn from(certificate: &crypto::Certificate) -> Self {
        Self {
            der: certificate.der().into(),
            serial: certificate.serial(),
            subject: certificate.subject(),
            issuer: certificate.issuer(),
            fingerprint: certificate.fingerprint(),
            public_key: certificate.public_key().map(|key| key.der().into()),
        }
    }
}

impl Certificate {
    pub(crate) fn core(&self) -> Result<crypto::Certificate> {
        Ok(crypto::Certificate::from_der(&self.der)?)
    }

    pub(crate) fn all<'a, C: FromIterator<crypto::Certificate>>(
        certificates: impl IntoIterator<Item = &'a Self>,
    ) -> Result<C> {
        certificates.into_iter().map(Self::core).collect()
    }
}

/// Reads one certificate in DER, such as a Java certificate's `encoded`.
#[uniffi::export]
pub fn read_certificate(der: Vec<u8>) -> Result<Certificate> {
    Ok((&crypto::Certificate::from_der(&der)?).into())
}

/// Reads every certificate in the content of a PEM, DER or base64 file.
#[uniffi::export]
pub fn read_certificates(content: Vec<u8>) -> Result<Vec<Certificate>> {
    Ok(each(&crypto::Certificate::from_file(&content)?))
}
