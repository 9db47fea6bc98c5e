//! What a report says about a key.

use serde::Serialize;

use crate::crypto::{Certificate, KeyBasis};
use crate::report::Language;
use crate::rksv::ContainerKey;

/// A key that receipts name.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct KeyUse {
    /// The serial or key id on its receipts.
    pub serial: String,
    /// SHA-256 of its certificate, or of a bare key's SubjectPublicKeyInfo, in hexadecimal.
    pub fingerprint: String,
    /// The holder that its certificate names.
    pub subject: Option<String>,
    /// The common name and the organisation in `parsed_receipt`.
    pub holder: Option<String>,
    /// Whether it counts: the user or a built-in root vouches for it.
    pub vouched: bool,
    /// Why it counts, or why not.
    pub basis: KeyBasis,
    /// The provider whose built-in root vouches for it.
    pub provider: Option<&'static str>,
    /// How many signatures were checked with it.
    pub receipts: u64,
    /// Its certificate, or the bare key.
    #[serde(skip)]
    pub key: ContainerKey,
    /// The certificates at hand that lead from its certificate towards a root.
    #[serde(skip)]
    pub issuers: Vec<Certificate>,
}

impl KeyUse {
    /// Why it counts or does not, in a few words.
    pub fn standing(&self, language: Language) -> String {
        let (english, german) = match self.basis {
            KeyBasis::User => ("vouched for by you", "von Ihnen bestätigt"),
            KeyBasis::Export => (
                "taken from the export and trusted by hand",
                "dem Export entnommen und von Hand bestätigt",
            ),
            KeyBasis::Issuer => ("you vouch for its issuer", "Aussteller von Ihnen bestätigt"),
            KeyBasis::Root => (
                "issued under the built-in root of",
                "ausgestellt unter dem eingebauten Wurzelzertifikat von",
            ),
            KeyBasis::Unvouched => ("not vouched for", "nicht bestätigt"),
            KeyBasis::Recovered => (
                "recovered from the signatures, not vouched for",
                "aus den Signaturen errechnet, nicht bestätigt",
            ),
        };
        let words = [Some(language.pick(english, german)), self.provider];
        words.into_iter().flatten().collect::<Vec<_>>().join(" ")
    }
}
