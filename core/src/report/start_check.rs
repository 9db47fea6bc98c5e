//! What an RKSV receipt shows on its own about being a start receipt (Startbeleg).

use serde::{Serialize, Serializer};

use super::Language;

/// Whether a receipt is its register's start receipt (RKSV Anlage Z 4).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(not(feature = "exhaustive"), non_exhaustive)]
pub enum StartCheck {
    /// It is a signed null receipt whose chain value fits its register id.
    Fits,
    /// Its chain value comes from its register id, but wrongly; or it fits, but the receipt is no
    /// signed null receipt, or its counter is not zero. A finding says which.
    Faulty,
    /// It looks like a start receipt by its counter or its number, but its chain value does not fit
    /// its register id. It has a finding.
    Doubtful,
    /// It is a null receipt whose chain value does not fit its register id, as with every monthly
    /// or yearly receipt. If it was meant as the start receipt, it is wrong.
    Later,
}

impl StartCheck {
    /// The stable name: `fits`, `faulty`, `doubtful` or `later`.
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Fits => "fits",
            Self::Faulty => "faulty",
            Self::Doubtful => "doubtful",
            Self::Later => "later",
        }
    }

    /// The same in a sentence for people.
    pub fn describe(self, language: Language) -> &'static str {
        match self {
            Self::Fits => language.pick(
                "This is a start receipt, and its chain value fits the register id.",
                "Das ist ein Startbeleg, und sein Verkettungswert passt zur Kassen-ID.",
            ),
            Self::Faulty => language.pick(
                "This is meant as a start receipt, but is not a correct one.",
                "Das soll ein Startbeleg sein, ist aber kein korrekter.",
            ),
            Self::Doubtful => language.pick(
                "This looks like a start receipt, but its chain value does not fit the register id.",
                "Das sieht wie ein Startbeleg aus, aber sein Verkettungswert passt nicht zur Kassen-ID.",
            ),
            Self::Later => language.pick(
                "This null receipt is not a start receipt: its chain value does not fit the register id. That is as it should be for a monthly or yearly receipt.",
                "Dieser Nullbeleg ist kein Startbeleg: Sein Verkettungswert passt nicht zur Kassen-ID. Bei einem Monats- oder Jahresbeleg ist das richtig so.",
            ),
        }
    }
}

impl Serialize for StartCheck {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(self.as_str())
    }
}
