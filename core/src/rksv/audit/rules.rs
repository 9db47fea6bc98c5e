//! The two rule sets.

/// Whose rules decide the verdict.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(not(feature = "exhaustive"), non_exhaustive)]
pub enum Rules {
    /// What the regulation allows is valid, with a warning where the ministry's verifier fails it.
    #[default]
    Law,
    /// Valid only if the finance ministry's verifier 1.1.1 would pass the export.
    Bmf,
}

impl Rules {
    /// The stable name: `law` or `bmf`.
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Law => "law",
            Self::Bmf => "bmf",
        }
    }
}
