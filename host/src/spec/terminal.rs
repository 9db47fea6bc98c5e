//! The text that names a terminal, and how to reach it.

use std::fmt;
use std::str::FromStr;

use data_encoding::{HEXLOWER, HEXLOWER_PERMISSIVE};
use tillseal_core::sicct::PORT;

use super::text::{absolute, split};
use super::uri::{Url, attributes, escaped};
use crate::error::{Error, SpecError};

const FORM: SpecError = SpecError::Malformed(
    "sicct://[USER@]HOST[:PORT]/SLOT, with SLOT from 1 to 255, then ?plain or any of ?ca=FILE&fingerprint=SHA256&client-cert=FILE&client-key=FILE",
);

/// `sicct://[USER@]HOST[:PORT][/SLOT]`, with the query `plain` or any of `ca`, `fingerprint`,
/// `client-cert` and `client-key`. `sicct://` may be left out.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Address {
    /// Whom to log in as. Without one the session is anonymous.
    pub user: Option<String>,
    /// A name or an IP address, without brackets.
    pub host: String,
    /// The TCP port.
    pub port: u16,
    /// The slot, if one is named.
    pub slot: Option<u8>,
    /// Whether to do without TLS.
    pub plain: bool,
    /// The file with the issuers of the terminal's certificate.
    pub ca: Option<String>,
    /// The SHA-256 digest of the terminal's certificate.
    pub fingerprint: Option<[u8; 32]>,
    /// The file with the client's certificate.
    pub client_cert: Option<String>,
    /// The file with its key, if that is another.
    pub client_key: Option<String>,
}

impl Address {
    /// Reads what follows `sicct:` in the SPEC of a card.
    pub(super) fn of_card(rest: &str) -> Result<Self, SpecError> {
        let address = Self::parse(rest.strip_prefix("//").ok_or(FORM)?)?;
        if address.slot.is_some() { Ok(address) } else { Err(FORM) }
    }

    pub(super) fn absolute(&self) -> Result<String, Error> {
        let mut address = self.clone();
        let files = [&mut address.ca, &mut address.client_cert, &mut address.client_key];
        for file in files.into_iter().flatten() {
            *file = absolute(file)?;
        }
        Ok(address.to_string())
    }

    fn parse(text: &str) -> Result<Self, SpecError> {
        let Url { uri, user, host, port } = Url::parse(&format!("sicct://{text}"), FORM)?;
        let slot = uri.path().as_str().strip_prefix('/').unwrap_or_default();
        let slot = match slot.trim_end_matches('/') {
            "" => None,
            digits => Some(digits.parse().ok().filter(|slot| *slot > 0).ok_or(FORM)?),
        };
        let mut address = Self {
            user,
            host,
            port: port.unwrap_or(PORT),
            slot,
            plain: false,
            ca: None,
            fingerprint: None,
            client_cert: None,
            client_key: None,
        };
        for (name, value) in attributes(&uri, FORM)? {
            address.set(name, value.as_deref())?;
        }
        let Self { plain, ca, fingerprint, client_cert, client_key, user, .. } = &address;
        let secured = ca.is_some() || fingerprint.is_some() || client_cert.is_some();
        let odd_user = user.as_ref().is_some_and(|user| user.contains([':', '/']));
        if *plain && secured || client_key.is_some() && client_cert.is_none() || odd_user {
            return Err(FORM);
        }
        Ok(address)
    }

    /// An unknown or repeated attribute is refused, since ignoring it could weaken a check.
    fn set(&mut self, name: &str, value: Option<&str>) -> Result<(), SpecError> {
        let repeated = match (name, value) {
            ("plain", None | Some("1" | "true" | "yes")) => {
                std::mem::replace(&mut self.plain, true)
            }
            ("plain", Some("0" | "false" | "no")) => self.plain,
            ("ca", Some(file)) => self.ca.replace(file.into()).is_some(),
            ("client-cert", Some(file)) => self.client_cert.replace(file.into()).is_some(),
            ("client-key", Some(file)) => self.client_key.replace(file.into()).is_some(),
            ("fingerprint", Some(digits)) => {
                self.fingerprint.replace(read_fingerprint(digits).ok_or(FORM)?).is_some()
            }
            _ => return Err(FORM),
        };
        if repeated { Err(FORM) } else { Ok(()) }
    }
}

/// A SHA-256 digest in hexadecimal, as the usual programs print it.
pub(crate) fn read_fingerprint(text: &str) -> Option<[u8; 32]> {
    // OpenSSL prints "sha256 Fingerprint=" first.
    let digits = text.rsplit('=').next()?.to_ascii_lowercase();
    let digits = digits.trim().trim_start_matches("sha256:").replace([':', ' '], "");
    HEXLOWER_PERMISSIVE.decode(digits.as_bytes()).ok()?.try_into().ok()
}

impl FromStr for Address {
    type Err = SpecError;

    fn from_str(text: &str) -> Result<Self, SpecError> {
        let text = text.trim();
        let (kind, rest) = split(text)?;
        Self::parse(rest.strip_prefix("//").filter(|_| kind == "sicct").unwrap_or(text))
    }
}

impl fmt::Display for Address {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let user = self.user.as_deref().map(|user| escaped(user) + "@");
        let host =
            if self.host.contains(':') { format!("[{}]", self.host) } else { self.host.clone() };
        let slot = self.slot.map(|slot| format!("/{slot}"));
        write!(
            f,
            "sicct://{}{host}:{}{}",
            user.unwrap_or_default(),
            self.port,
            slot.unwrap_or_default()
        )?;
        let file =
            |name, file: &Option<String>| Some(format!("{name}={}", escaped(file.as_ref()?)));
        let query = [
            self.plain.then(|| "plain".into()),
            file("ca", &self.ca),
            self.fingerprint.map(|digest| format!("fingerprint={}", HEXLOWER.encode(&digest))),
            file("client-cert", &self.client_cert),
            file("client-key", &self.client_key),
        ];
        let mut attributes = query.iter().flatten().enumerate();
        attributes
            .try_for_each(|(index, text)| write!(f, "{}{text}", if index == 0 { '?' } else { '&' }))
    }
}
