//! What can go wrong with a terminal.

use std::io;
use std::net::SocketAddr;
use std::path::PathBuf;

use tillseal_core::iso7816::{CardError, Status};
use tillseal_core::report::{Detail, Problem, ProblemKind};
use tillseal_core::sicct::Outcome;

use super::messages as says;

/// What can go wrong with a terminal. Only after [`Self::OutcomeUnknown`] or [`Self::Aborted`] may
/// a command have run without the caller knowing. The reasons are technical details in English.
#[derive(Debug)]
#[non_exhaustive]
pub enum SicctError {
    /// Nothing was sent, since there is no connection, for this reason.
    Unreachable(String),
    /// The command was sent, and its answer did not come, for this reason.
    OutcomeUnknown(String),
    /// The other end showed a certificate that is not trusted.
    #[non_exhaustive]
    Untrusted {
        /// The SHA-256 digest of that certificate, in hexadecimal.
        fingerprint: String,
        /// Why not.
        reason: String,
    },
    /// The other end does not accept our certificate, or the lack of one.
    CertificateRefused,
    /// TLS failed for another reason.
    Tls(String),
    /// A user was named, but no password was given.
    NoPassword,
    /// The terminal opened no session, and gave this status.
    Login(Status),
    /// The terminal aborted the command as asked. What it had done by then stays done.
    Aborted,
    /// The terminal serves as many clients as it can, which is this many.
    Full(usize),
    /// The terminal did not prove that it knows the pairing secret.
    NotPaired,
    /// A command cannot be encoded, or an answer or a certificate cannot be read.
    Content(tillseal_core::Error),
    /// This file cannot be read or written.
    File(PathBuf, crate::Error),
    /// A SPEC is refused, or the system gave no random bytes.
    System(crate::Error),
    /// There is no private key of a supported kind.
    BadKey,
    /// No certificate is for the private key.
    KeyMismatch,
    /// This address cannot be listened on or sent to.
    Socket(SocketAddr, io::Error),
    /// A terminal that others can reach would accept a default password, or none.
    DefaultPasswords,
    /// A real card would be open to a default password, or to none.
    UnguardedCard,
    /// The terminal has no slot with this number.
    NoSuchSlot(u16),
}

impl SicctError {
    /// All that it says, in the form that every error has.
    pub fn problem(&self) -> Problem {
        let issue = match self {
            Self::Unreachable(reason) => says::UNREACHABLE.issue().escape("reason", reason),
            Self::OutcomeUnknown(reason) => says::OUTCOME_UNKNOWN.issue().escape("reason", reason),
            Self::Untrusted { fingerprint, reason } => {
                says::UNTRUSTED.issue().escape("reason", reason).show("fingerprint", fingerprint)
            }
            Self::CertificateRefused => says::CERTIFICATE_REFUSED.issue(),
            Self::Tls(reason) => says::TLS.issue().escape("reason", reason),
            Self::NoPassword => says::NO_PASSWORD.issue(),
            Self::Login(status) if is_taken(*status) => says::TAKEN.issue().show("status", status),
            Self::Login(status) if Outcome::of(None, *status) == Outcome::UnknownClient => {
                says::UNKNOWN_CLIENT.issue().show("status", status)
            }
            Self::Login(status) => says::LOGIN.issue().show("status", status),
            Self::Aborted => says::ABORTED.issue(),
            Self::Full(most) => says::FULL.issue().show("most", most),
            Self::NotPaired => says::NOT_PAIRED.issue(),
            Self::Content(error) => {
                let mut problem = error.problem();
                problem.kind = ProblemKind::Terminal;
                return problem;
            }
            Self::File(path, error) => return error.problem().in_file(&path.to_string_lossy()),
            Self::System(error) => return error.problem(),
            Self::BadKey => says::BAD_KEY.issue(),
            Self::KeyMismatch => says::KEY_MISMATCH.issue(),
            Self::Socket(address, error) => {
                says::SOCKET.issue().show("address", address).escape("reason", error)
            }
            Self::DefaultPasswords => says::DEFAULT_PASSWORDS.issue(),
            Self::UnguardedCard => says::UNGUARDED_CARD.issue(),
            Self::NoSuchSlot(slot) => says::NO_SUCH_SLOT.issue().show("slot", slot),
        };
        issue.problem(ProblemKind::Terminal).with(match self {
            Self::Untrusted { fingerprint, .. } => Detail::Untrusted(fingerprint.clone()),
            Self::BadKey | Self::KeyMismatch => Detail::Unfit,
            _ => Detail::None,
        })
    }
}

tillseal_core::explained!(SicctError);

/// Whether a login was refused because the terminal has no session to spare.
pub(super) fn is_taken(status: Status) -> bool {
    matches!(Outcome::of(None, status), Outcome::NotAllowed | Outcome::Busy)
}

impl From<io::Error> for SicctError {
    fn from(error: io::Error) -> Self {
        Self::Unreachable(error.to_string())
    }
}

impl From<tillseal_core::Error> for SicctError {
    fn from(error: tillseal_core::Error) -> Self {
        Self::Content(error)
    }
}

impl From<SicctError> for CardError {
    fn from(error: SicctError) -> Self {
        let text = || error.to_string().trim_end_matches('.').into();
        match &error {
            SicctError::OutcomeUnknown(reason) => Self::OutcomeUnknown(reason.clone()),
            SicctError::Aborted => Self::OutcomeUnknown(text()),
            SicctError::Unreachable(reason) => {
                Self::NotSent(format!("the terminal cannot be reached: {reason}"))
            }
            SicctError::Login(status) if is_taken(*status) => Self::NotSent(text()),
            _ => Self::Unusable(text()),
        }
    }
}
