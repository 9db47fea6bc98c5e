//! The text that names a signer.

#[cfg(feature = "pkcs11")]
use super::pkcs11::Uri;
#[cfg(feature = "services")]
use super::service::Address;
use crate::card::{CardSpec, SpecError, spec_text};

pub(super) enum Spec<'a> {
    KeyFile(&'a str),
    Card(CardSpec<'a>),
    #[cfg(feature = "pkcs11")]
    Pkcs11(Uri),
    #[cfg(feature = "services")]
    ASign {
        user: String,
        address: Address,
    },
    #[cfg(feature = "services")]
    PrimeSign(Address),
}

impl<'a> Spec<'a> {
    pub(super) fn parse(text: &'a str) -> Result<Self, SpecError> {
        let (kind, rest) = spec_text::split(text)?;
        match kind.as_str() {
            "" if !rest.is_empty() => Ok(Self::KeyFile(rest)),
            #[cfg(feature = "pkcs11")]
            "pkcs11" => Uri::parse(rest).map(Self::Pkcs11),
            #[cfg(not(feature = "pkcs11"))]
            "pkcs11" => Err(SpecError::FeatureOff("pkcs11")),
            #[cfg(feature = "services")]
            "asign" => {
                Address::with_user(rest).map(|(user, address)| Self::ASign { user, address })
            }
            #[cfg(feature = "services")]
            "primesign" => Address::without_user(rest).map(Self::PrimeSign),
            #[cfg(not(feature = "services"))]
            "asign" | "primesign" => Err(SpecError::FeatureOff("services")),
            "tim" => Err(SpecError::NotForSigning("tim")),
            _ => CardSpec::of_kind(&kind, rest).ok_or(SpecError::UnknownKind)?.map(Self::Card),
        }
    }
}
