//! Why a SPEC is refused.

use tillseal_core::report::Issue;

use crate::messages as says;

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
    pub(crate) fn issue(self) -> Issue {
        match self {
            Self::HoldsSecret => says::HOLDS_SECRET.issue(),
            Self::UnknownKind => says::UNKNOWN_KIND.issue(),
            Self::UnknownCard => says::UNKNOWN_CARD.issue(),
            Self::NotForSigning(kind) => says::NOT_FOR_SIGNING.issue().show("kind", kind),
            Self::FeatureOff(feature) => says::FEATURE_OFF.issue().show("feature", feature),
            Self::Malformed(form) => says::MALFORMED.issue().show("form", form),
            Self::PlainHttp => says::PLAIN_HTTP.issue(),
        }
    }
}
