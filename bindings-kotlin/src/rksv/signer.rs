//! A signing device that an app implements, and why it may fail.

use std::fmt;
use std::sync::Arc;

use tillseal_core::crypto::{PublicKey, r_and_s};
use tillseal_core::rksv::{self, register};

use super::receipt::Payload;
use crate::certificate::Certificate;
use crate::error::{Result, first_line};
use crate::values::{Wording, each, parse_optional};

/// A signing device. Implement it for a key store or a service.
///
/// A journal calls it on a thread of its own, one call at a time. If it throws, or takes longer than
/// `JournalOptions.timeout`, a sale becomes an outage receipt. It is simply called again for a later
/// one, so it must reconnect by itself.
/// A foreign exception counts as `Unreachable`.
#[uniffi::export(foreign)]
pub trait Signer: Send + Sync {
    /// The key with which it signs. A journal asks only when the device is registered.
    fn identity(&self) -> std::result::Result<SignerIdentity, SignerError>;

    /// Signs with ECDSA on P-256 and SHA-256. Returns the signature in DER, or as r and s of 32
    /// bytes each. The journal checks it.
    fn sign(&self, payload: Payload) -> std::result::Result<Vec<u8>, SignerError>;
}

/// Who a signer is.
#[derive(PartialEq, Eq, Hash, uniffi::Record)]
#[uniffi::export(Eq, Hash)]
pub struct SignerIdentity {
    /// The key that checks its signatures, as a SubjectPublicKeyInfo in DER.
    pub public_key: Vec<u8>,
    /// The certificate of that key. A closed system needs none.
    #[uniffi(default)]
    pub certificate: Option<Certificate>,
    /// The certificates of its issuers.
    #[uniffi(default)]
    pub issuers: Vec<Certificate>,
    /// The trust service provider, such as `R1-AT1`, where the issuer's name does not tell.
    #[uniffi(default)]
    pub provider: Option<String>,
    /// The key lies in a file or in memory. A journal does not let it stand in for a card.
    #[uniffi(default)]
    pub is_software_key: bool,
}

impl SignerIdentity {
    fn core(&self) -> Result<rksv::SignerIdentity> {
        let mut identity = rksv::SignerIdentity::of_key(PublicKey::from_der(&self.public_key)?);
        identity.certificate = self.certificate.as_ref().map(Certificate::core).transpose()?;
        identity.issuers = Certificate::all(&self.issuers)?;
        identity.provider = parse_optional(self.provider.as_deref())?;
        identity.is_software_key = self.is_software_key;
        Ok(identity)
    }
}

impl From<rksv::SignerIdentity> for SignerIdentity {
    fn from(identity: rksv::SignerIdentity) -> Self {
        Self {
            public_key: identity.public_key.der().into(),
            certificate: identity.certificate.as_ref().map(Into::into),
            issuers: each(&identity.issuers),
            provider: identity.provider.map(|provider| provider.to_string()),
            is_software_key: identity.is_software_key,
        }
    }
}

/// Why a signer did not sign. Each but `Unreachable` lasts until someone acts. A reason is stored
/// and shown, so it must hold no secret.
#[derive(Debug, uniffi::Error)]
pub enum SignerError {
    /// The device is absent or does not answer. That may pass by itself.
    Unreachable {
        /// A technical detail.
        reason: String,
    },
    /// The device refused the PIN.
    WrongPin {
        /// How many more wrong PINs block it, if it says so.
        tries_left: Option<i32>,
    },
    /// The PIN was not sent, because the device refused one earlier or left it unanswered.
    PinWithheld {
        /// What the device said then.
        tries_left: Option<i32>,
    },
    /// The device takes no PIN any more.
    PinBlocked,
    /// A signing service refused the password or token.
    CredentialsRefused {
        /// A technical detail.
        reason: String,
    },
    /// The device holds another key than the registered one.
    WrongCertificate,
    /// Something in the set-up is missing or wrong.
    Misconfigured {
        /// A technical detail.
        reason: String,
    },
}

impl fmt::Display for SignerError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(self, f)
    }
}

impl From<uniffi::UnexpectedUniFFICallbackError> for SignerError {
    fn from(thrown: uniffi::UnexpectedUniFFICallbackError) -> Self {
        Self::Unreachable { reason: first_line(&thrown) }
    }
}

impl From<SignerError> for rksv::SignerError {
    fn from(error: SignerError) -> Self {
        let tries = |left: Option<i32>| left.and_then(|left| left.try_into().ok());
        match error {
            SignerError::Unreachable { reason } => Self::Unreachable(reason),
            SignerError::WrongPin { tries_left } => {
                Self::WrongPin { tries_left: tries(tries_left) }
            }
            SignerError::PinWithheld { tries_left } => {
                Self::PinWithheld { tries_left: tries(tries_left) }
            }
            SignerError::PinBlocked => Self::PinBlocked,
            SignerError::CredentialsRefused { reason } => Self::CredentialsRefused(reason),
            SignerError::WrongCertificate => Self::WrongCertificate,
            SignerError::Misconfigured { reason } => Self::Misconfigured(reason),
        }
    }
}

/// An app's signer, as the core uses it.
pub(crate) struct AppSigner {
    pub(crate) signer: Arc<dyn Signer>,
    pub(crate) needs_calling_thread: bool,
}

impl rksv::Signer for AppSigner {
    fn identity(&mut self) -> std::result::Result<rksv::SignerIdentity, rksv::SignerError> {
        let identity = self.signer.identity()?.core();
        identity.map_err(|error| rksv::SignerError::Misconfigured(error.to_string()))
    }

    fn sign(
        &mut self,
        payload: &rksv::Payload,
    ) -> std::result::Result<[u8; 64], rksv::SignerError> {
        let signature = self.signer.sign(payload.into())?;
        r_and_s(&signature).ok_or_else(|| {
            let length = signature.len();
            rksv::SignerError::Misconfigured(format!(
                "the signer gave {length} bytes that are neither r and s nor DER"
            ))
        })
    }

    fn needs_calling_thread(&self) -> bool {
        self.needs_calling_thread
    }
}

/// A device that did not sign.
#[derive(Clone, Debug, uniffi::Record)]
pub struct Failure {
    /// Its serial or key id. Null if it is not registered yet.
    pub device: Option<String>,
    /// The stable code, such as `signer.unreachable` or `signer.wrong_pin`.
    pub code: String,
    /// Whether it will last until someone acts. Tell the shop then.
    pub is_fault: bool,
    /// What is wrong, and what to do.
    pub message: Wording,
}

impl Failure {
    pub(crate) fn new(device: Option<&rksv::Serial>, error: &rksv::SignerError) -> Self {
        Self {
            device: device.map(|serial| serial.as_str().into()),
            code: error.code().into(),
            is_fault: error.is_fault(),
            message: Wording::of(|language| error.message(language)),
        }
    }
}

impl From<&register::Failure> for Failure {
    fn from(failure: &register::Failure) -> Self {
        Self::new(Some(&failure.device), &failure.error)
    }
}
