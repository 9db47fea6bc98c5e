//! What the SPECs of cards and of signers have in common.

use std::io;

use crate::error::{Error, SpecError};

/// Names under which people try to pass a secret.
const SECRET_NAMES: [&str; 7] =
    ["pin", "pin-value", "password", "passphrase", "secret", "token", "x-auth-token"];

/// The word before the colon in lower case, or nothing if there is none, and the rest.
pub(super) fn split(text: &str) -> Result<(String, &str), SpecError> {
    // A single letter is a Windows drive.
    let is_kind = |kind: &str| kind.len() > 1 && kind.chars().all(char::is_alphanumeric);
    let named = text.split_once(':').filter(|(kind, _)| is_kind(kind));
    let (kind, rest) = named.unwrap_or(("", text));
    let kind = kind.to_ascii_lowercase();
    if holds_secret(&kind, rest) { Err(SpecError::HoldsSecret) } else { Ok((kind, rest)) }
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
