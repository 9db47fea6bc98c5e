//! What a caller's own signer or card means by its answers, alike in every language.

use tillseal_core::crypto::r_and_s;
use tillseal_core::iso7816::CardError;
use tillseal_core::rksv::SignerError;

/// What a caller's code threw or returned in place of an answer. Each has its words.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Thrown {
    /// An error of this library, with its code.
    Coded {
        /// Such as `signer.wrong_pin` or `card.not_sent`.
        code: String,
        /// Its message.
        reason: String,
        /// How many more wrong PINs block the device, if it says so.
        tries_left: Option<u8>,
    },
    /// The language's own error for a failed connection, device or time-out.
    Io(String),
    /// Anything else, which is taken for a bug.
    Bug(String),
}

impl Thrown {
    /// What it means from a signer. A failed connection may pass by itself. A bug will not, so it is
    /// a fault that the shop gets to see. Either way a sale becomes an outage receipt.
    pub fn of_signer(self) -> SignerError {
        let (code, reason, tries_left) = match self {
            Self::Coded { code, reason, tries_left } => (code, reason, tries_left),
            Self::Io(reason) => return SignerError::Unreachable(reason),
            Self::Bug(reason) => return SignerError::Misconfigured(reason),
        };
        match code.as_str() {
            "signer.wrong_pin" => SignerError::WrongPin { tries_left },
            "signer.pin_withheld" => SignerError::PinWithheld { tries_left },
            "signer.pin_blocked" => SignerError::PinBlocked,
            "signer.credentials_refused" => SignerError::CredentialsRefused(reason),
            "signer.wrong_certificate" => SignerError::WrongCertificate,
            "signer.unreachable"
            | "card.not_sent"
            | "card.outcome_unknown"
            | "card.reset_or_removed"
            | "terminal.unreachable"
            | "terminal.outcome_unknown" => SignerError::Unreachable(reason),
            _ => SignerError::Misconfigured(reason),
        }
    }

    /// What it means from a card's `transmit`. Unless it says otherwise, the command may have run.
    pub fn of_transmit(self) -> CardError {
        match self {
            Self::Coded { code, reason, .. } => match code.as_str() {
                "card.not_sent" => CardError::NotSent(reason),
                "card.reset_or_removed" => CardError::ResetOrRemoved,
                "card.unusable" => CardError::Unusable(reason),
                _ => CardError::OutcomeUnknown(reason),
            },
            Self::Io(reason) | Self::Bug(reason) => CardError::OutcomeUnknown(reason),
        }
    }

    /// What it means from a card's `begin`.
    pub fn of_begin(self) -> CardError {
        before_any_command(self.of_transmit())
    }
}

/// An error of a card's `begin`, when no command can have run.
pub fn before_any_command(error: CardError) -> CardError {
    match error {
        CardError::OutcomeUnknown(reason) => CardError::NotSent(reason),
        other => other,
    }
}

/// What a signer returned: r and s of 32 bytes each, or the same in DER.
pub fn signature(bytes: &[u8]) -> Result<[u8; 64], SignerError> {
    r_and_s(bytes).ok_or_else(|| {
        let length = bytes.len();
        SignerError::Misconfigured(format!(
            "the signer gave {length} bytes that are neither r and s nor DER"
        ))
    })
}

/// Where a signer that belongs to no journal marks refused PINs. Without a folder for state, the
/// default lies in the working directory.
#[cfg(feature = "host")]
pub fn pin_folder(given: Option<std::path::PathBuf>) -> std::path::PathBuf {
    given.unwrap_or_else(|| tillseal_host::journal::pin_folder("journal".as_ref()))
}
