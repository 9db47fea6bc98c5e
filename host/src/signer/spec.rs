//! The text that names a signer.

use std::io;

use super::SpecError;
#[cfg(feature = "pkcs11")]
use super::pkcs11::Uri;
#[cfg(feature = "services")]
use super::service::Address;
use crate::Error;

/// Names under which people try to pass a secret.
const SECRET_NAMES: [&str; 7] =
    ["pin", "pin-value", "password", "passphrase", "secret", "token", "x-auth-token"];

pub(super) enum Spec<'a> {
    KeyFile(&'a str),
    Emulated(&'a str),
    #[cfg(feature = "pcsc")]
    Pcsc(Option<&'a str>),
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
        // A single letter is a Windows drive.
        let is_kind = |kind: &str| kind.len() > 1 && kind.chars().all(char::is_alphanumeric);
        let named = text.split_once(':').filter(|(kind, _)| is_kind(kind));
        let (kind, rest) = named.unwrap_or(("", text));
        let kind = kind.to_ascii_lowercase();
        if holds_secret(&kind, rest) {
            return Err(SpecError::HoldsSecret);
        }
        match kind.as_str() {
            "" if !rest.is_empty() => Ok(Self::KeyFile(rest)),
            "emulated" if rest.is_empty() => Err(SpecError::Malformed("emulated:FILE")),
            "emulated" => Ok(Self::Emulated(rest)),
            #[cfg(feature = "pcsc")]
            "pcsc" => Ok(Self::Pcsc(Some(rest).filter(|reader| !reader.is_empty()))),
            #[cfg(not(feature = "pcsc"))]
            "pcsc" => Err(SpecError::FeatureOff("pcsc")),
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
            "sicct" => Err(SpecError::NotForSigning("sicct")),
            "tim" => Err(SpecError::NotForSigning("tim")),
            _ => Err(SpecError::UnknownKind),
        }
    }
}

fn holds_secret(kind: &str, rest: &str) -> bool {
    let names = rest.split(['?', '&', ';']).filter_map(|part| Some(part.split_once('=')?.0));
    // In a PKCS#11 URI, `token` is the label of the device.
    let mut names = names.filter(|name| !(kind == "pkcs11" && *name == "token"));
    names.any(|name| SECRET_NAMES.iter().any(|secret| name.eq_ignore_ascii_case(secret)))
        || rest.contains("-----BEGIN")
}

pub(super) fn absolute(path: &str) -> Result<String, Error> {
    let path = std::path::absolute(path).map_err(Error::Read)?.into_os_string();
    path.into_string().map_err(|_| Error::Read(io::Error::other("its path is not valid Unicode")))
}

/// For a URI whose query is one attribute, which names `file`.
#[cfg(any(feature = "pkcs11", feature = "services"))]
pub(super) fn with_absolute_query(spec: &str, file: Option<&str>) -> Result<String, Error> {
    use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};
    const ESCAPED: &AsciiSet =
        &NON_ALPHANUMERIC.remove(b'/').remove(b'.').remove(b'-').remove(b'_').remove(b':');

    let query = spec.split_once('?').and_then(|(head, query)| Some((head, query.split_once('=')?)));
    Ok(match query.zip(file) {
        Some(((head, (name, _)), file)) => {
            format!("{head}?{name}={}", utf8_percent_encode(&absolute(file)?, ESCAPED))
        }
        None => spec.into(),
    })
}

/// The value of a query that is this one attribute and no more.
#[cfg(any(feature = "pkcs11", feature = "services"))]
pub(super) fn sole_attribute(query: &str, name: &str) -> Option<String> {
    let value = query.strip_prefix(name)?.strip_prefix('=')?;
    let decoded = percent_encoding::percent_decode_str(value).decode_utf8().ok()?;
    (!value.is_empty() && !value.contains('&')).then(|| decoded.into())
}
