//! A [`Signer`] that needs no device.

use alloc::string::String;
use alloc::vec::Vec;

use zeroize::Zeroizing;

use super::{Payload, Signer, SignerError, SignerIdentity};
use crate::Error;
use crate::crypto::messages::{FOREIGN_CERTIFICATE, SIGNING_KEY};
use crate::crypto::{Certificate, SigningKey};

/// A key in memory. The law allows one only in a closed system; elsewhere it is for trials.
#[derive(Clone, Debug)]
pub struct SoftwareSigner {
    key: SigningKey,
    identity: SignerIdentity,
}

impl SoftwareSigner {
    /// Fails if the certificate is for another key.
    pub fn new(key: SigningKey, certificate: Option<Certificate>) -> Result<Self, Error> {
        Self::with_certificates(key, certificate.into_iter().collect())
    }

    /// Reads what [`SigningKey::from_file`] reads. A PEM file may also hold the key's certificate
    /// and those of its issuers, in any order.
    pub fn from_file(bytes: &[u8]) -> Result<Self, Error> {
        Self::with_certificates(SigningKey::from_file(bytes)?, Certificate::all_in_key_file(bytes)?)
    }

    fn with_certificates(key: SigningKey, mut all: Vec<Certificate>) -> Result<Self, Error> {
        let mut identity = SignerIdentity::of_key(key.public_key());
        identity.is_software_key = true;
        if !all.is_empty() {
            let own = all
                .iter()
                .position(|one| one.public_key().as_ref() == Some(&identity.public_key))
                .ok_or_else(|| SIGNING_KEY.issue().and(FOREIGN_CERTIFICATE))?;
            identity.certificate = Some(all.remove(own));
            identity.issuers = all;
        }
        Ok(Self { key, identity })
    }

    /// The unencrypted key, its certificate and the issuers, as [`Self::from_file`] reads them.
    pub fn to_pem(&self) -> Zeroizing<String> {
        let SignerIdentity { certificate, issuers, .. } = &self.identity;
        let certificates: String = certificate.iter().chain(issuers).map(|c| c.to_pem()).collect();
        Zeroizing::new([self.key.to_pem().as_str(), &certificates].concat())
    }
}

impl Signer for SoftwareSigner {
    fn identity(&mut self) -> Result<SignerIdentity, SignerError> {
        Ok(self.identity.clone())
    }

    fn sign(&mut self, payload: &Payload) -> Result<[u8; 64], SignerError> {
        Ok(self.key.sign(&payload.digest()))
    }
}
