//! What signs receipts (Signatur- bzw. Siegelerstellungseinheit): the [`Signer`] trait, who a signer
//! is, and why it may fail.

use alloc::boxed::Box;
use alloc::string::String;
use alloc::vec::Vec;
use core::fmt;

use zeroize::Zeroizing;

use super::{AlgorithmId, Payload};
use crate::Error;
use crate::crypto::messages::{NOT_P256, UNREADABLE};
use crate::crypto::{Certificate, PublicKey};
use crate::report::wording::say;
use crate::report::{Language, printable};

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
#[non_exhaustive]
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
#[non_exhaustive]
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
    /// The stable code, `signer.detail`.
    pub fn code(&self) -> &'static str {
        match self {
            Self::Unreachable(_) => "signer.unreachable",
            Self::WrongPin { .. } => "signer.wrong_pin",
            Self::PinWithheld { .. } => "signer.pin_withheld",
            Self::PinBlocked => "signer.pin_blocked",
            Self::CredentialsRefused(_) => "signer.credentials_refused",
            Self::WrongCertificate => "signer.wrong_certificate",
            Self::Misconfigured(_) => "signer.misconfigured",
        }
    }

    /// Whether it will last until someone acts. False only for [`Self::Unreachable`].
    pub fn is_fault(&self) -> bool {
        !matches!(self, Self::Unreachable(_))
    }

    /// What is wrong, and what to do.
    pub fn message(&self, language: Language) -> String {
        let detail = |text: &str| printable(text.trim_end_matches(['.', '\n']));
        let tries = |left: &Option<u8>| match left {
            Some(left) => say!(language, " Tries left: {left}.", " Verbleibende Versuche: {left}."),
            None => String::new(),
        };
        match self {
            Self::Unreachable(reason) => say!(
                language,
                "The signing device cannot be reached: {}. Check the card, the reader or the network.",
                "Die Signatureinheit ist nicht erreichbar: {}. Prüfen Sie Karte, Kartenleser oder Netzwerk.",
                detail(reason)
            ),
            Self::WrongPin { tries_left } => say!(
                language,
                "The signing device refused the PIN.{} No PIN is sent to it until you have corrected the PIN and reset the refusal (command line: tillseal rksv reset-pin JOURNAL).",
                "Die Signatureinheit hat die PIN abgelehnt.{} Sie erhält keine PIN mehr, bis Sie die PIN berichtigt und die Ablehnung zurückgesetzt haben (Kommandozeile: tillseal rksv reset-pin JOURNAL).",
                tries(tries_left)
            ),
            Self::PinWithheld { tries_left } => say!(
                language,
                "The PIN was not sent, because the signing device did not accept the last one and more tries could block it.{} Check the PIN, then reset the refusal (command line: tillseal rksv reset-pin JOURNAL).",
                "Die PIN wurde nicht gesendet, weil die Signatureinheit die letzte nicht angenommen hat und weitere Versuche sie sperren könnten.{} Prüfen Sie die PIN und setzen Sie dann die Ablehnung zurück (Kommandozeile: tillseal rksv reset-pin JOURNAL).",
                tries(tries_left)
            ),
            Self::PinBlocked => say!(
                language,
                "The PIN of the signing device is blocked. Have the device unblocked or replaced; after unblocking, reset the refusal (command line: tillseal rksv reset-pin JOURNAL).",
                "Die PIN der Signatureinheit ist gesperrt. Lassen Sie die Einheit entsperren oder ersetzen; setzen Sie nach dem Entsperren die Ablehnung zurück (Kommandozeile: tillseal rksv reset-pin JOURNAL)."
            ),
            Self::CredentialsRefused(reason) => say!(
                language,
                "The signing service refused the credentials: {}. Check the user name and the password or token, and that the account is active. Then reset the refusal (command line: tillseal rksv reset-pin JOURNAL); until then none is sent, because more tries could block the account.",
                "Der Signaturdienst hat die Zugangsdaten abgelehnt: {}. Prüfen Sie Benutzername und Passwort oder Token, und ob das Konto aktiv ist. Setzen Sie dann die Ablehnung zurück (Kommandozeile: tillseal rksv reset-pin JOURNAL); bis dahin wird keines gesendet, weil weitere Versuche das Konto sperren könnten.",
                detail(reason)
            ),
            Self::WrongCertificate => say!(
                language,
                "The signing device holds another key than the one registered for this register. Connect the registered device, or register the new one.",
                "Die Signatureinheit enthält einen anderen Schlüssel als den für diese Kasse registrierten. Schließen Sie die registrierte Einheit an oder registrieren Sie die neue."
            ),
            Self::Misconfigured(reason) => say!(
                language,
                "The signing device is not set up correctly: {}. Correct its settings.",
                "Die Signatureinheit ist nicht richtig eingerichtet: {}. Berichtigen Sie ihre Einstellungen.",
                detail(reason)
            ),
        }
    }
}

impl fmt::Display for SignerError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message(Language::English))
    }
}

impl core::error::Error for SignerError {}
