//! The text that names a card.

#[cfg(feature = "sicct")]
use super::terminal::Address;
use super::text::{absolute, split};
use crate::error::{Error, SpecError};

pub(crate) enum CardSpec<'a> {
    Emulated(&'a str),
    Tim(&'a str),
    #[cfg(feature = "pcsc")]
    Pcsc(Option<&'a str>),
    #[cfg(feature = "sicct")]
    Sicct(Box<Address>),
}

impl<'a> CardSpec<'a> {
    pub(crate) fn parse(text: &'a str) -> Result<Self, SpecError> {
        let (kind, rest) = split(text)?;
        Self::of_kind(&kind, rest).unwrap_or(Err(SpecError::UnknownCard))
    }

    /// None if `kind` is no kind of card.
    pub(super) fn of_kind(kind: &str, rest: &'a str) -> Option<Result<Self, SpecError>> {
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

    pub(crate) fn absolute(&self) -> Result<String, Error> {
        Ok(match self {
            Self::Emulated(path) => format!("emulated:{}", absolute(path)?),
            Self::Tim(path) => format!("tim:{}", absolute(path)?),
            #[cfg(feature = "pcsc")]
            Self::Pcsc(reader) => format!("pcsc:{}", reader.unwrap_or_default()),
            #[cfg(feature = "sicct")]
            Self::Sicct(address) => address.absolute()?,
        })
    }
}
