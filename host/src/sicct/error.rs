//! What can go wrong with a terminal.

use std::net::SocketAddr;
use std::path::PathBuf;
use std::{fmt, io};

use tillseal_core::iso7816::{CardError, Status};
use tillseal_core::report::{Language, printable};
use tillseal_core::sicct::Outcome;

use crate::error::say;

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
    /// The stable code, `family.detail`.
    pub fn code(&self) -> &'static str {
        match self {
            Self::Unreachable(_) => "terminal.unreachable",
            Self::OutcomeUnknown(_) => "terminal.outcome_unknown",
            Self::Untrusted { .. } => "terminal.untrusted",
            Self::CertificateRefused => "terminal.certificate_refused",
            Self::Tls(_) => "terminal.tls",
            Self::NoPassword | Self::Login(_) => "terminal.login",
            Self::Aborted => "terminal.aborted",
            Self::Full(_) => "terminal.full",
            Self::NotPaired => "terminal.not_paired",
            Self::Content(error) => error.code(),
            Self::File(_, error) | Self::System(error) => error.code(),
            Self::BadKey | Self::KeyMismatch => "terminal.key",
            Self::Socket(..) => "terminal.socket",
            Self::DefaultPasswords | Self::UnguardedCard => "terminal.default_passwords",
            Self::NoSuchSlot(_) => "terminal.slot",
        }
    }

    /// What is wrong, and what to do.
    pub fn message(&self, language: Language) -> String {
        printable(&match self {
            Self::Unreachable(reason) => say!(
                language,
                "The terminal cannot be reached: {reason}.",
                "Das Terminal ist nicht erreichbar: {reason}."
            ),
            Self::OutcomeUnknown(reason) => say!(
                language,
                "The terminal's answer was lost: {reason}. The command may have run.",
                "Die Antwort des Terminals ging verloren: {reason}. Das Kommando wurde möglicherweise ausgeführt."
            ),
            Self::Untrusted { fingerprint, reason } => say!(
                language,
                "The certificate is not trusted: {reason}. Its fingerprint is {fingerprint}. If the terminal itself shows the same, pin it with ?fingerprint= in the address, or name its CA with ?ca=FILE.",
                "Dem Zertifikat wird nicht vertraut: {reason}. Sein Fingerabdruck ist {fingerprint}. Zeigt das Terminal selbst denselben, geben Sie ihn mit ?fingerprint= in der Adresse an, oder seine CA mit ?ca=DATEI."
            ),
            Self::CertificateRefused => say!(
                language,
                "The terminal wants a client certificate that it trusts. Name one with client-cert and client-key in the address.",
                "Das Terminal verlangt ein Client-Zertifikat, dem es vertraut. Geben Sie eines mit client-cert und client-key in der Adresse an."
            ),
            Self::Tls(reason) => say!(
                language,
                "TLS failed: {reason}. Both ends need TLS 1.2 or 1.3 with ECDHE, or else both must be told to use plain TCP.",
                "TLS ist fehlgeschlagen: {reason}. Beide Seiten brauchen TLS 1.2 oder 1.3 mit ECDHE, oder beide müssen auf bloßes TCP (plain) eingestellt sein."
            ),
            Self::NoPassword => say!(
                language,
                "No password was given for the terminal's user.",
                "Für den Benutzer des Terminals wurde kein Passwort angegeben."
            ),
            Self::Login(status) if is_taken(*status) => say!(
                language,
                "The terminal opens no session now (status {status}). Another client may be using it.",
                "Das Terminal öffnet jetzt keine Sitzung (Status {status}). Vielleicht benutzt es ein anderer Client."
            ),
            Self::Login(status) if Outcome::of(None, *status) == Outcome::UnknownClient => say!(
                language,
                "The terminal does not accept this client (status {status}). It may need pairing, with a client certificate.",
                "Das Terminal lässt diesen Client nicht zu (Status {status}). Er braucht womöglich ein Pairing mit einem Client-Zertifikat."
            ),
            Self::Login(status) => say!(
                language,
                "The terminal refused the session with the status {status}. Check the password, and the user in sicct://USER@HOST.",
                "Das Terminal hat die Sitzung mit dem Status {status} abgelehnt. Prüfen Sie das Passwort und den Benutzer in sicct://BENUTZER@HOST."
            ),
            Self::Aborted => {
                say!(language, "The command was aborted.", "Das Kommando wurde abgebrochen.")
            }
            Self::Full(most) => say!(
                language,
                "The terminal has no room for another client: it serves at most {most}.",
                "Das Terminal hat keinen Platz für einen weiteren Client: Es bedient höchstens {most}."
            ),
            Self::System(error) => error.message(language),
            Self::NotPaired => say!(
                language,
                "The terminal did not prove that it knows the pairing secret. It may be another terminal.",
                "Das Terminal hat nicht bewiesen, dass es das Pairing-Geheimnis kennt. Es könnte ein anderes Terminal sein."
            ),
            Self::Content(error) => {
                format!("{} {}", error.message(language), error.advice(language))
            }
            Self::File(path, error) => format!("{}: {}", path.display(), error.message(language)),
            Self::BadKey => say!(
                language,
                "The key file holds no usable private key. It must be unencrypted PEM or DER: RSA of 2048 to 4096 bits, P-256, P-384, brainpoolP256r1 or brainpoolP384r1.",
                "Die Schlüsseldatei enthält keinen verwendbaren privaten Schlüssel. Er muss unverschlüsseltes PEM oder DER sein: RSA mit 2048 bis 4096 Bit, P-256, P-384, brainpoolP256r1 oder brainpoolP384r1."
            ),
            Self::KeyMismatch => say!(
                language,
                "The private key does not belong to the certificate.",
                "Der private Schlüssel gehört nicht zum Zertifikat."
            ),
            Self::Socket(address, error) => say!(
                language,
                "The address {address} cannot be used: {error}.",
                "Die Adresse {address} ist nicht verwendbar: {error}."
            ),
            Self::DefaultPasswords => say!(
                language,
                "A terminal that other computers can reach does not run with the default passwords. Set a password of your own, or listen on loopback.",
                "Ein Terminal, das andere Rechner erreichen können, läuft nicht mit den Standardpasswörtern. Setzen Sie ein eigenes Passwort oder lauschen Sie auf Loopback."
            ),
            Self::UnguardedCard => say!(
                language,
                "The terminal serves no real card with the default accounts, because any user of this computer could block its PIN. Set a password of your own.",
                "Mit den Standardkonten bedient das Terminal keine echte Karte, weil jeder Benutzer dieses Rechners ihre PIN sperren könnte. Setzen Sie ein eigenes Passwort."
            ),
            Self::NoSuchSlot(slot) => say!(
                language,
                "The terminal has no slot {slot}.",
                "Das Terminal hat keinen Slot {slot}."
            ),
        })
    }
}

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

impl fmt::Display for SicctError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message(Language::English))
    }
}

impl std::error::Error for SicctError {}
