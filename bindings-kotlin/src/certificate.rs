//! X.509 certificates as values.

use crate::prelude::*;

records! {
    /// A signer's or an issuer's certificate. `readCertificate` makes one; only `der` is read back.
    #[derive(PartialEq, Eq, Hash)]
    #[uniffi::export(Eq, Hash)]
    Certificate from (it in crypto::Certificate) {
        /// The certificate itself.
        der: Vec<u8> = it.der().into(),
        /// The serial number in lower-case hexadecimal, as receipts carry it.
        serial: String = it.serial(),
        /// The holder's name, written as in RFC 4514.
        subject: String = it.subject(),
        /// The issuer's name, written as in RFC 4514.
        issuer: String = it.issuer(),
        /// The SHA-256 digest of `der`, in hexadecimal.
        fingerprint: String = it.fingerprint(),
        /// The holder's key as a SubjectPublicKeyInfo, if it is one on P-256.
        public_key: Option<Vec<u8>> = it.public_key().map(|key| key.der().into()),
    }
}

impl Certificate {
    pub(crate) fn core(&self) -> Result<crypto::Certificate> {
        Ok(crypto::Certificate::from_der(&self.der)?)
    }

    pub(crate) fn all(certificates: &[Self]) -> Result<Vec<crypto::Certificate>> {
        certificates.iter().map(Self::core).collect()
    }
}

/// Reads one certificate in DER, such as a Java certificate's `encoded`.
#[uniffi::export]
pub fn read_certificate(der: Vec<u8>) -> Result<Certificate> {
    Ok(carry(crypto::Certificate::from_der(&der)?))
}

/// Reads every certificate in the content of a PEM, DER or base64 file.
#[uniffi::export]
pub fn read_certificates(content: Vec<u8>) -> Result<Vec<Certificate>> {
    Ok(carry(crypto::Certificate::from_file(&content)?))
}
