//! The text that names a signer.

use super::card::CardSpec;
#[cfg(feature = "pkcs11")]
use super::pkcs11::Pkcs11Uri;
#[cfg(feature = "services")]
use super::service::ServiceAddress;
use super::text::{absolute, split};
#[cfg(any(feature = "pkcs11", feature = "services"))]
use super::uri::with_absolute_query;
use crate::error::{Error, SpecError};

pub(crate) enum SignerSpec<'a> {
    KeyFile(&'a str),
    Card(CardSpec<'a>),
    #[cfg(feature = "pkcs11")]
    Pkcs11(Pkcs11Uri),
    #[cfg(feature = "services")]
    ASign {
        user: String,
        address: ServiceAddress,
    },
    #[cfg(feature = "services")]
    PrimeSign(ServiceAddress),
}

impl<'a> SignerSpec<'a> {
    pub(crate) fn parse(text: &'a str) -> Result<Self, SpecError> {
        let (kind, rest) = split(text)?;
        match kind.as_str() {
            "" if !rest.is_empty() => Ok(Self::KeyFile(rest)),
            #[cfg(feature = "pkcs11")]
            "pkcs11" => Pkcs11Uri::parse(text).map(Self::Pkcs11),
            #[cfg(not(feature = "pkcs11"))]
            "pkcs11" => Err(SpecError::FeatureOff("pkcs11")),
            #[cfg(feature = "services")]
            "asign" => {
                ServiceAddress::with_user(rest).map(|(user, address)| Self::ASign { user, address })
            }
            #[cfg(feature = "services")]
            "primesign" => ServiceAddress::without_user(rest).map(Self::PrimeSign),
            #[cfg(not(feature = "services"))]
            "asign" | "primesign" => Err(SpecError::FeatureOff("services")),
            "tim" => Err(SpecError::NotForSigning("tim")),
            _ => CardSpec::of_kind(&kind, rest).ok_or(SpecError::UnknownKind)?.map(Self::Card),
        }
    }

    /// `text` with its file paths made absolute.
    pub(crate) fn absolute(text: &'a str) -> Result<String, Error> {
        match Self::parse(text)? {
            Self::KeyFile(path) => absolute(path),
            Self::Card(card) => card.absolute(),
            #[cfg(feature = "pkcs11")]
            Self::Pkcs11(uri) => with_absolute_query(text, "module-path", uri.module_file()),
            #[cfg(feature = "services")]
            Self::ASign { address, .. } | Self::PrimeSign(address) => {
                with_absolute_query(text, "ca", address.ca_file.as_deref())
            }
        }
    }
}
