//! The text that names a card.

use std::path::Path;
use std::time::Duration;

use tillseal_core::iso7816::Card;

use super::{CardFile, CardOptions, SpecError, spec_text};
use crate::Error;
#[cfg(feature = "sicct")]
use crate::sicct::{Address, NamedSlot};

pub(crate) enum CardSpec<'a> {
    Emulated(&'a str),
    Tim(&'a str),
    #[cfg(feature = "pcsc")]
    Pcsc(Option<&'a str>),
    #[cfg(feature = "sicct")]
    Sicct(Box<Address>),
}

impl<'a> CardSpec<'a> {
    pub(super) fn parse(text: &'a str) -> Result<Self, SpecError> {
        let (kind, rest) = spec_text::split(text)?;
        Self::of_kind(&kind, rest).unwrap_or(Err(SpecError::UnknownCard))
    }

    /// None if `kind` is no kind of card.
    pub(crate) fn of_kind(kind: &str, rest: &'a str) -> Option<Result<Self, SpecError>> {
        let given = Some(rest).filter(|rest| !rest.is_empty());
        Some(match kind {
            "emulated" => given.map(Self::Emulated).ok_or(SpecError::Malformed("emulated:FILE")),
            "tim" => given.map(Self::Tim).ok_or(SpecError::Malformed("tim:FILE")),
            #[cfg(feature = "pcsc")]
            "pcsc" => Ok(Self::Pcsc(given)),
            #[cfg(not(feature = "pcsc"))]
            "pcsc" => Err(SpecError::FeatureOff("pcsc")),
            #[cfg(feature = "sicct")]
            "sicct" => Address::of_card(rest).map(|address| Self::Sicct(address.into())),
            #[cfg(not(feature = "sicct"))]
            "sicct" => Err(SpecError::FeatureOff("sicct")),
            _ => return None,
        })
    }

    pub(crate) fn open(self, options: CardOptions) -> Box<dyn Card> {
        // Deadlines are sums, which a caller's `Duration::MAX` would overflow.
        let timeout = options.timeout.min(Duration::from_secs(86_400));
        match self {
            Self::Emulated(path) => Box::new(CardFile::new(Path::new(path), timeout)),
            Self::Tim(path) => Box::new(CardFile::tim(Path::new(path), timeout)),
            #[cfg(feature = "pcsc")]
            Self::Pcsc(reader) => Box::new(
                super::PcscCard::new(reader, timeout)
                    .preferring(options.preferred)
                    .resetting(options.resets),
            ),
            #[cfg(feature = "sicct")]
            Self::Sicct(address) => Box::new(NamedSlot::new(*address, options)),
        }
    }

    pub(crate) fn absolute(&self) -> Result<String, Error> {
        Ok(match self {
            Self::Emulated(path) => format!("emulated:{}", spec_text::absolute(path)?),
            Self::Tim(path) => format!("tim:{}", spec_text::absolute(path)?),
            #[cfg(feature = "pcsc")]
            Self::Pcsc(reader) => format!("pcsc:{}", reader.unwrap_or_default()),
            #[cfg(feature = "sicct")]
            Self::Sicct(address) => address.absolute()?,
        })
    }
}
