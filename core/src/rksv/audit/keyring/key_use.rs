//! What a report says about a key.

use serde::Serialize;

use crate::crypto::Certificate;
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
    /// Whether the user vouches for it or for one of its issuers.
    pub vouched: bool,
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
        match self.vouched {
            true => language.pick("vouched for by you", "von Ihnen bestätigt"),
            false => language.pick("not vouched for", "nicht bestätigt"),
        }
        .into()
    }
}
