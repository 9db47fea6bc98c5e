//! The algorithm id (RKSV Anlage Z 2).

use core::fmt;
use core::str::FromStr;

use super::messages::format::SUITE;
use crate::Error;

/// The suite and the trust service provider, such as `R1-AT1`
/// (Registrierkassenalgorithmuskennzeichen).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct AlgorithmId {
    country: [u8; 2],
    provider: u32,
}

impl AlgorithmId {
    /// `R1-AT0`, the id of a closed system.
    pub const CLOSED: Self = Self { country: *b"AT", provider: 0 };

    /// The provider's country, as in ISO 3166-1.
    pub fn country(&self) -> &str {
        core::str::from_utf8(&self.country).unwrap_or_default()
    }

    /// The provider's number within its country.
    pub fn provider(&self) -> u32 {
        self.provider
    }

    /// Whether this is a closed system (geschlossenes Gesamtsystem), which has keys without
    /// certificates.
    pub fn is_closed(&self) -> bool {
        *self == Self::CLOSED
    }

    /// The provider's id, and its name where that is known.
    #[doc(hidden)]
    pub fn describe_provider(&self) -> alloc::string::String {
        let name = match (self.country(), self.provider) {
            ("AT", 1) => ", A-Trust",
            ("AT", 2) => ", GlobalTrust",
            ("AT", 3) => ", PrimeSign",
            _ => "",
        };
        alloc::format!("{}{}{name}", self.country(), self.provider)
    }

    fn read(text: &str) -> Option<Self> {
        let (country, number) = text.strip_prefix("R1-")?.split_at_checked(2)?;
        let id =
            Self { country: country.as_bytes().try_into().ok()?, provider: number.parse().ok()? };
        // Providers count from 1; only Austria has a number 0.
        let counted = number.starts_with(|c| matches!(c, '1'..='9'));
        let closed = number == "0" && id.is_closed();
        (id.country.iter().all(u8::is_ascii_uppercase) && (counted || closed)).then_some(id)
    }
}

impl FromStr for AlgorithmId {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        Self::read(text).ok_or_else(|| SUITE.issue().quote("found", text).into())
    }
}

impl fmt::Display for AlgorithmId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "R1-{}{}", self.country(), self.provider)
    }
}
