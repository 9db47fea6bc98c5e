//! Why a SPEC is refused.

use tillseal_core::report::Language;

use crate::error::say;

/// Why a SPEC is refused. It holds no part of the SPEC, which might be a secret.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum SpecError {
    /// It holds a PIN, a password, a token or a key.
    HoldsSecret,
    /// It is empty, or begins with an unknown word and a colon.
    UnknownKind,
    /// It should name a card, and is of no kind that does.
    UnknownCard,
    /// It names a card of this kind, which cannot sign RKSV receipts.
    NotForSigning(&'static str),
    /// It needs this Cargo feature, which the build lacks.
    FeatureOff(&'static str),
    /// It does not have this form.
    Malformed(&'static str),
    /// It names a service on another computer without TLS.
    PlainHttp,
}

impl SpecError {
    pub(crate) fn message(self, language: Language) -> String {
        match self {
            Self::HoldsSecret => say!(
                language,
                "The SPEC holds a secret, which would be stored and shown. Leave it out, and give it through a prompt, a file or the environment.",
                "Die SPEC enthält ein Geheimnis, das gespeichert und angezeigt würde. Lassen Sie es weg und geben Sie es per Eingabe, Datei oder Umgebung an."
            ),
            Self::UnknownKind => say!(
                language,
                "The signer's SPEC is of no known kind. Give pcsc:, sicct:, emulated:, pkcs11:, asign:, primesign: or the path of a key file; put ./ before a file name with a colon.",
                "Die Art der SPEC der Signatureinheit ist unbekannt. Geben Sie pcsc:, sicct:, emulated:, pkcs11:, asign:, primesign: oder den Pfad einer Schlüsseldatei an; setzen Sie ./ vor einen Dateinamen mit Doppelpunkt."
            ),
            Self::UnknownCard => say!(
                language,
                "The card's SPEC is of no known kind. Give pcsc:, pcsc:READER, sicct://HOST/SLOT, tim:FILE or emulated:FILE.",
                "Die Art der SPEC der Karte ist unbekannt. Geben Sie pcsc:, pcsc:LESER, sicct://HOST/SLOT, tim:DATEI oder emulated:DATEI an."
            ),
            Self::NotForSigning(kind) => say!(
                language,
                "A {kind}: card is not supported for signing. Use pcsc: or sicct: for a signature card, or emulated: for a trial.",
                "Eine Karte der Art {kind}: wird zum Signieren nicht unterstützt. Verwenden Sie pcsc: oder sicct: für eine Signaturkarte oder emulated: für einen Test."
            ),
            Self::FeatureOff(feature) => say!(
                language,
                "This build lacks that kind of device. Build it with the Cargo feature \"{feature}\".",
                "Diesem Build fehlt diese Art von Gerät. Bauen Sie ihn mit dem Cargo-Feature \"{feature}\"."
            ),
            Self::Malformed(form) => say!(
                language,
                "The SPEC is malformed. Write it as {form}",
                "Die SPEC ist fehlerhaft. Schreiben Sie sie als {form}"
            ),
            Self::PlainHttp => say!(
                language,
                "Plain http would send the credentials unencrypted, so it is allowed only for this computer's loopback address. Use https.",
                "Bloßes http würde die Zugangsdaten unverschlüsselt senden und ist daher nur für die Loopback-Adresse dieses Rechners erlaubt. Verwenden Sie https."
            ),
        }
    }
}
