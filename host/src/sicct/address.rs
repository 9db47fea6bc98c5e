//! The text that names a terminal, and how to reach it.

use std::fmt;
use std::net::Ipv6Addr;
use std::path::Path;
use std::str::FromStr;

use data_encoding::HEXLOWER;
use percent_encoding::percent_decode_str;
use tillseal_core::sicct::PORT;

use super::{ClientOptions, Identity, SicctError, Transport, Trust};
use crate::Error;
use crate::card::{SpecError, spec_text};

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
    /// The options for a [`Client`](super::Client) of this terminal. It reads the files.
    pub fn options(&self) -> Result<ClientOptions, SicctError> {
        let mut trust = match &self.ca {
            Some(file) => Trust::from_file(Path::new(file))?,
            None => Trust::default(),
        };
        trust.fingerprint = self.fingerprint;
        let identity = self.client_cert.as_ref().map(|certificate| {
            let key = self.client_key.as_ref().unwrap_or(certificate);
            Identity::from_files(Path::new(certificate), Path::new(key))
        });
        let transport = if self.plain { Transport::Plain } else { Transport::Tls(trust) };
        let mut options = ClientOptions::new(&self.host, self.port, transport);
        options.identity = identity.transpose()?;
        options.user.clone_from(&self.user);
        Ok(options)
    }

    /// Reads what follows `sicct:` in the SPEC of a card.
    pub(crate) fn of_card(rest: &str) -> Result<Self, SpecError> {
        let address = Self::parse(rest.strip_prefix("//").ok_or(FORM)?)?;
        if address.slot.is_some() { Ok(address) } else { Err(FORM) }
    }

    pub(crate) fn absolute(&self) -> Result<String, Error> {
        let mut address = self.clone();
        let files = [&mut address.ca, &mut address.client_cert, &mut address.client_key];
        for file in files.into_iter().flatten() {
            *file = spec_text::absolute(file)?;
        }
        Ok(address.to_string())
    }

    fn parse(text: &str) -> Result<Self, SpecError> {
        // A password may hold any character, so this looks before anything is split off.
        let file =
            ["ca=", "client-cert=", "client-key="].iter().filter_map(|name| text.find(name)).min();
        let before_files = &text[..file.unwrap_or(text.len())];
        if before_files.rsplit_once('@').is_some_and(|(user, _)| user.contains(':')) {
            return Err(SpecError::HoldsSecret);
        }
        let (place, query) = text.split_once('?').unwrap_or((text, ""));
        let (user, place) = place.rsplit_once('@').map_or((None, place), |(u, p)| (Some(u), p));
        let (authority, slot) = place.split_once('/').unwrap_or((place, ""));
        let (host, port) = host_and_port(authority).ok_or(FORM)?;
        let slot = match slot.trim_end_matches('/') {
            "" => None,
            digits => Some(digits.parse().ok().filter(|slot| *slot > 0).ok_or(FORM)?),
        };
        let mut address = Self {
            user: user.map(decoded).transpose()?,
            host: host.into(),
            port,
            slot,
            plain: false,
            ca: None,
            fingerprint: None,
            client_cert: None,
            client_key: None,
        };
        query.split('&').filter(|part| !part.is_empty()).try_for_each(|part| address.set(part))?;
        let Self { plain, ca, fingerprint, client_cert, client_key, user, .. } = &address;
        let secured = ca.is_some() || fingerprint.is_some() || client_cert.is_some();
        let odd_user = user.as_ref().is_some_and(|user| user.contains([':', '/']));
        if *plain && secured || client_key.is_some() && client_cert.is_none() || odd_user {
            return Err(FORM);
        }
        Ok(address)
    }

    /// An unknown or repeated attribute is refused, since ignoring it could weaken a check.
    fn set(&mut self, attribute: &str) -> Result<(), SpecError> {
        let repeated = match attribute.split_once('=').unwrap_or((attribute, "")) {
            ("plain", "" | "1" | "true" | "yes") => std::mem::replace(&mut self.plain, true),
            ("plain", "0" | "false" | "no") => self.plain,
            ("ca", file) => self.ca.replace(decoded(file)?).is_some(),
            ("client-cert", file) => self.client_cert.replace(decoded(file)?).is_some(),
            ("client-key", file) => self.client_key.replace(decoded(file)?).is_some(),
            ("fingerprint", digits) => {
                let digest = Trust::pinned(&decoded(digits)?).and_then(|trust| trust.fingerprint);
                self.fingerprint.replace(digest.ok_or(FORM)?).is_some()
            }
            _ => return Err(FORM),
        };
        if repeated { Err(FORM) } else { Ok(()) }
    }
}

fn decoded(text: &str) -> Result<String, SpecError> {
    let text = percent_decode_str(text).decode_utf8().ok().filter(|text| !text.is_empty());
    text.map(Into::into).ok_or(FORM)
}

fn host_and_port(authority: &str) -> Option<(&str, u16)> {
    let (host, port) = match authority.strip_prefix('[') {
        Some(rest) => rest.split_once(']').filter(|(host, _)| host.parse::<Ipv6Addr>().is_ok())?,
        None => {
            let is_name = |c: char| c.is_alphanumeric() || "-._".contains(c);
            authority.split_at(authority.find(|c| !is_name(c)).unwrap_or(authority.len()))
        }
    };
    let port = if port.is_empty() { PORT } else { port.strip_prefix(':')?.parse().ok()? };
    (!host.is_empty() && port > 0).then_some((host, port))
}

impl FromStr for Address {
    type Err = SpecError;

    fn from_str(text: &str) -> Result<Self, SpecError> {
        let text = text.trim();
        let (kind, rest) = spec_text::split(text)?;
        Self::parse(rest.strip_prefix("//").filter(|_| kind == "sicct").unwrap_or(text))
    }
}

impl fmt::Display for Address {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let user = self.user.as_deref().map(|user| spec_text::escaped(user) + "@");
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
        let file = |name, file: &Option<String>| {
            Some(format!("{name}={}", spec_text::escaped(file.as_ref()?)))
        };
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
