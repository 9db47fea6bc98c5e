//! What became of one signature.

/// What became of a receipt's signature.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(not(feature = "exhaustive"), non_exhaustive)]
pub enum SignatureStatus {
    /// It fits the key that the receipt names. The summary says whether that key counts.
    Good,
    /// It does not, or is malformed.
    Bad,
    /// There is no key for it, or the receipt is unreadable.
    NotChecked,
    /// An RKSV receipt was made during an outage.
    Unsigned,
}

impl SignatureStatus {
    /// The stable name: `good`, `bad`, `not-checked` or `unsigned`.
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Good => "good",
            Self::Bad => "bad",
            Self::NotChecked => "not-checked",
            Self::Unsigned => "unsigned",
        }
    }
}
