//! A signing device that an app implements, and why it may fail.

use tillseal_bridge::callback;
use tillseal_core::report::Detail;
use tillseal_core::rksv::register;

use super::receipt::Payload;
use crate::prelude::*;

/// A signing device. Implement it for a key store or a service.
///
/// A journal calls it on a thread of its own, one call at a time. If it throws, or takes longer than
/// `JournalOptions.timeout`, a sale becomes an outage receipt. It is simply called again for a later
/// one, so it must reconnect by itself. The language's own error of I/O or of a time-out counts as
/// `Unreachable`. Any other is taken for a bug, and counts as `Misconfigured`.
#[uniffi::export(foreign)]
pub trait Signer: Send + Sync {
    /// The key with which it signs. A journal asks only when the device is registered.
    fn identity(&self) -> std::result::Result<SignerIdentity, SignerError>;

    /// Signs with ECDSA on P-256 and SHA-256. Returns the signature in DER, or as r and s of 32
    /// bytes each. The journal checks it.
    fn sign(&self, payload: Payload) -> std::result::Result<Vec<u8>, SignerError>;
}

records! {
    /// Who a signer is.
    #[derive(PartialEq, Eq, Hash)]
    #[uniffi::export(Eq, Hash)]
    SignerIdentity from rksv::SignerIdentity {
        /// The key that checks its signatures, as a SubjectPublicKeyInfo in DER.
        public_key: Vec<u8> = public_key.der().into(),
        /// The certificate of that key. A closed system needs none.
        #[uniffi(default)]
        certificate: Option<Certificate>,
        /// The certificates of its issuers.
        #[uniffi(default)]
        issuers: Vec<Certificate>,
        /// The trust service provider, such as `R1-AT1`, where the issuer's name does not tell.
        #[uniffi(default)]
        provider: Option<String>,
        /// The key lies in a file or in memory. A journal does not let it stand in for a card.
        #[uniffi(default)]
        is_software_key: bool,
    }
}

impl SignerIdentity {
    pub(crate) fn core(self) -> Result<rksv::SignerIdentity> {
        Ok(rksv::SignerIdentity {
            public_key: PublicKey::from_der(&self.public_key)?,
            certificate: self.certificate.as_ref().map(Certificate::core).transpose()?,
            issuers: Certificate::all(&self.issuers)?,
            provider: parse_optional(self.provider)?,
            is_software_key: self.is_software_key,
        })
    }
}

/// Why a signer did not sign. Each but `Unreachable` lasts until someone acts. A reason is stored
/// and shown, so it must hold no secret.
#[derive(uniffi::Error)]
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

printed!(SignerError as |_| "the signer did not sign");

impl From<uniffi::UnexpectedUniFFICallbackError> for SignerError {
    fn from(error: uniffi::UnexpectedUniFFICallbackError) -> Self {
        use rksv::SignerError as Core;
        match thrown(error).of_signer() {
            Core::Unreachable(reason) => Self::Unreachable { reason },
            Core::WrongPin { .. } => Self::WrongPin { tries_left: None },
            Core::PinWithheld { .. } => Self::PinWithheld { tries_left: None },
            Core::PinBlocked => Self::PinBlocked,
            Core::CredentialsRefused(reason) => Self::CredentialsRefused { reason },
            Core::WrongCertificate => Self::WrongCertificate,
            Core::Misconfigured(reason) => Self::Misconfigured { reason },
        }
    }
}

impl From<SignerError> for rksv::SignerError {
    fn from(error: SignerError) -> Self {
        let tries = |left: Option<i32>| left.and_then(|left| left.try_into().ok());
        match error {
            SignerError::Unreachable { reason } => Self::Unreachable(reason),
            SignerError::WrongPin { tries_left: n } => Self::WrongPin { tries_left: tries(n) },
            SignerError::PinWithheld { tries_left: n } => {
                Self::PinWithheld { tries_left: tries(n) }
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

type Signed<T> = std::result::Result<T, rksv::SignerError>;

impl rksv::Signer for AppSigner {
    fn identity(&mut self) -> Signed<rksv::SignerIdentity> {
        let identity = self.signer.identity()?.core();
        identity.map_err(|error| rksv::SignerError::Misconfigured(error.to_string()))
    }

    fn sign(&mut self, payload: &rksv::Payload) -> Signed<[u8; 64]> {
        callback::signature(&self.signer.sign(carry(payload))?)
    }

    fn needs_calling_thread(&self) -> bool {
        self.needs_calling_thread
    }
}

records! {
    /// A device that did not sign.
    Failure from ((device, why) in (Option<String>, Problem)) {
        /// Its serial or key id. Null if it is not registered yet.
        device: Option<String>,
        /// The stable code, such as `signer.unreachable` or `signer.wrong_pin`.
        code: String = why.code.into(),
        /// Whether it will last until someone acts. Tell the shop then.
        is_fault: bool = matches!(why.detail, Detail::Signer { is_fault: true, .. }),
        /// What is wrong, and what to do.
        message: Text = Text::new(|language| why.text(language)),
    }
}

carried! {
    Self { device, error } in register::Failure => Failure =
        carry((Some(device.to_string()), error.problem()));
}
