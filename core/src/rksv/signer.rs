//! What signs receipts (Signatur- bzw. Siegelerstellungseinheit): the [`Signer`] trait, who a signer
//! is, and why it may fail.

use alloc::boxed::Box;
use alloc::string::String;
use alloc::vec::Vec;

use zeroize::Zeroizing;

use super::messages::signer as says;
use super::{AlgorithmId, Payload};
use crate::Error;
use crate::crypto::messages::{NOT_P256, UNREADABLE};
use crate::crypto::{Certificate, PublicKey};
use crate::report::{Detail, Problem, ProblemKind};

/// A signing device. After a failure it is simply called again, so it must reconnect by itself.
pub trait Signer: Send {
    /// The key with which it signs now.
    fn identity(&mut self) -> Result<SignerIdentity, SignerError>;

    /// Signs [`Payload::digest`] with ECDSA on P-256. Returns r and s, 32 bytes each, big-endian.
    fn sign(&mut self, payload: &Payload) -> Result<[u8; 64], SignerError>;

    /// Whether it must run on the thread that asked for the receipt. Otherwise a journal gives it a
    /// thread of its own, and so can return from a sale while the signer hangs.
    fn needs_calling_thread(&self) -> bool {
        false
    }

    /// Whether it has turned out to be a card of a generation that must be replaced by May 2027.
    fn must_be_replaced(&self) -> bool {
        false
    }
}

impl<S: Signer + ?Sized> Signer for Box<S> {
    fn identity(&mut self) -> Result<SignerIdentity, SignerError> {
        (**self).identity()
    }

    fn sign(&mut self, payload: &Payload) -> Result<[u8; 64], SignerError> {
        (**self).sign(payload)
    }

    fn needs_calling_thread(&self) -> bool {
        (**self).needs_calling_thread()
    }

    fn must_be_replaced(&self) -> bool {
        (**self).must_be_replaced()
    }
}

impl<S: Signer + ?Sized> Signer for &mut S {
    fn identity(&mut self) -> Result<SignerIdentity, SignerError> {
        (**self).identity()
    }

    fn sign(&mut self, payload: &Payload) -> Result<[u8; 64], SignerError> {
        (**self).sign(payload)
    }

    fn needs_calling_thread(&self) -> bool {
        (**self).needs_calling_thread()
    }

    fn must_be_replaced(&self) -> bool {
        (**self).must_be_replaced()
    }
}

/// Where a PIN, a password or a token comes from. It is asked when one is first needed, and again
/// after a refusal. None means that there is none to be had.
pub type SecretSource = Box<dyn FnMut() -> Option<Zeroizing<String>> + Send>;

/// Who a signer is.
#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(not(feature = "exhaustive"), non_exhaustive)]
pub struct SignerIdentity {
    /// The key that checks its signatures.
    pub public_key: PublicKey,
    /// The certificate of that key. A closed system needs none.
    pub certificate: Option<Certificate>,
    /// The certificates of its issuers, as far as the signer has them.
    pub issuers: Vec<Certificate>,
    /// The trust service provider, if the signer knows it.
    pub provider: Option<AlgorithmId>,
    /// The key lies in a file or in memory, and not in a card, token or service.
    pub is_software_key: bool,
}

impl SignerIdentity {
    /// A bare key.
    pub fn of_key(public_key: PublicKey) -> Self {
        Self {
            public_key,
            certificate: None,
            issuers: Vec::new(),
            provider: None,
            is_software_key: false,
        }
    }

    /// The holder of a certificate. Fails unless its key is on P-256.
    pub fn of_certificate(certificate: Certificate) -> Result<Self, Error> {
        let key = certificate.public_key().ok_or_else(|| UNREADABLE.issue().and(NOT_P256))?;
        Ok(Self { certificate: Some(certificate), ..Self::of_key(key) })
    }
}

/// Why a signer did not sign. The texts are technical details in English, and never hold a secret.
#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(not(feature = "exhaustive"), non_exhaustive)]
pub enum SignerError {
    /// The device is absent or does not answer. That may pass by itself.
    Unreachable(String),
    /// The device refused the PIN.
    WrongPin {
        /// How many more wrong PINs block it, if it says so.
        tries_left: Option<u8>,
    },
    /// The PIN was not sent, because the device refused one earlier or left it unanswered.
    PinWithheld {
        /// What the device said then.
        tries_left: Option<u8>,
    },
    /// The device takes no PIN any more.
    PinBlocked,
    /// A signing service refused the password or token, now or earlier.
    CredentialsRefused(String),
    /// The device holds another key than the registered one.
    WrongCertificate,
    /// Something in the set-up is missing or wrong.
    Misconfigured(String),
}

impl SignerError {
    /// Whether it will last until someone acts. False only for [`Self::Unreachable`].
    pub fn is_fault(&self) -> bool {
        !matches!(self, Self::Unreachable(_))
    }

    /// All that it says, in the form that every error has.
    pub fn problem(&self) -> Problem {
        let (mut issue, tries_left) = match self {
            Self::Unreachable(reason) => (says::UNREACHABLE.issue().escape("reason", reason), None),
            Self::WrongPin { tries_left } => (says::WRONG_PIN.issue(), *tries_left),
            Self::PinWithheld { tries_left } => (says::PIN_WITHHELD.issue(), *tries_left),
            Self::PinBlocked => (says::PIN_BLOCKED.issue(), None),
            Self::CredentialsRefused(reason) => {
                (says::CREDENTIALS_REFUSED.issue().escape("reason", reason), None)
            }
            Self::WrongCertificate => (says::WRONG_CERTIFICATE.issue(), None),
            Self::Misconfigured(reason) => {
                (says::MISCONFIGURED.issue().escape("reason", reason), None)
            }
        };
        if let Some(left) = tries_left {
            issue = issue.and(says::TRIES_LEFT).show("left", left);
        }
        let detail = Detail::Signer { is_fault: self.is_fault(), tries_left };
        issue.problem(ProblemKind::Signer).with(detail)
    }
}

crate::explained!(SignerError);
