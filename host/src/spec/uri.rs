//! The SPECs that are URIs (RFC 3986), as people type them.

use fluent_uri::Uri;
use fluent_uri::pct_enc::{EStr, Encoder};
use percent_encoding::{AsciiSet, CONTROLS, NON_ALPHANUMERIC, utf8_percent_encode};

#[cfg(any(feature = "pkcs11", feature = "services"))]
use super::text::absolute;
#[cfg(any(feature = "pkcs11", feature = "services"))]
use crate::Error;
use crate::error::SpecError;

/// What no URI may hold, though a label or a file's name does.
const NEVER: &AsciiSet = &CONTROLS
    .add(b' ')
    .add(b'"')
    .add(b'<')
    .add(b'>')
    .add(b'\\')
    .add(b'^')
    .add(b'`')
    .add(b'{')
    .add(b'|')
    .add(b'}');
/// A SPEC has no fragment, and brackets only round its host.
const NOT_IN_VALUES: &AsciiSet = &NEVER.add(b'#').add(b'[').add(b']');

/// A URI without a host.
#[cfg(feature = "pkcs11")]
pub(super) fn parse(text: &str) -> Option<Uri<String>> {
    let uri = Uri::parse(utf8_percent_encode(text, NOT_IN_VALUES).to_string()).ok();
    uri.filter(|uri| !uri.has_authority())
}

/// `SCHEME://[USER@]HOST[:PORT][/PATH][?QUERY]`.
#[cfg(any(feature = "services", feature = "sicct"))]
pub(super) struct Url {
    pub uri: Uri<String>,
    pub user: Option<String>,
    /// A name or an IP address, without brackets.
    pub host: String,
    pub port: Option<u16>,
}

#[cfg(any(feature = "services", feature = "sicct"))]
impl Url {
    /// Fails with `form` unless it holds a password.
    pub(super) fn parse(text: &str, form: SpecError) -> Result<Self, SpecError> {
        // A password may hold any character, so this looks before anything is split off.
        let rest = text.split_once("://").ok_or(form)?.1;
        let file = ["?ca=", "&ca=", "client-cert=", "client-key="].map(|name| rest.find(name));
        let before_files = &rest[..file.into_iter().flatten().min().unwrap_or(rest.len())];
        if before_files.rsplit_once('@').is_some_and(|(user, _)| user.contains(':')) {
            return Err(SpecError::HoldsSecret);
        }
        let (place, query) = text.split_at(text.find('?').unwrap_or(text.len()));
        // A user's name may be a mail address.
        let place = place.replacen('@', "%40", place.matches('@').count().saturating_sub(1));
        let escaped =
            utf8_percent_encode(&place, NEVER).chain(utf8_percent_encode(query, NOT_IN_VALUES));
        Uri::parse(escaped.collect::<String>()).ok().and_then(Self::of).ok_or(form)
    }

    fn of(uri: Uri<String>) -> Option<Self> {
        use fluent_uri::component::Host;
        let authority = uri.authority()?;
        let host = match authority.host_parsed() {
            Host::RegName(name) => decoded(name)
                .filter(|name| name.chars().all(|c| c.is_alphanumeric() || "-._".contains(c)))?,
            Host::IpvFuture { .. } => return None,
            _ => authority.host().trim_matches(['[', ']']).into(),
        };
        let user = match authority.userinfo() {
            Some(user) if user.as_str().contains(':') => return None,
            Some(user) => Some(decoded(user)?),
            None => None,
        };
        let port = match authority.port() {
            Some(port) => Some(port.as_str().parse().ok().filter(|port| *port > 0)?),
            None => None,
        };
        // An @ in the path ends what was meant as a user, and may be a token.
        let is_plain = !uri.has_fragment() && !uri.path().as_str().contains('@');
        is_plain.then_some(Self { uri, user, host, port })
    }
}

/// None unless it is UTF-8, and not empty.
pub(super) fn decoded<E: Encoder>(text: &EStr<E>) -> Option<String> {
    let bytes = text.decode().to_bytes().into_owned();
    String::from_utf8(bytes).ok().filter(|text| !text.is_empty())
}

/// The names in the query, each with its value unless that is absent or empty.
pub(super) fn attributes(
    uri: &Uri<String>,
    form: SpecError,
) -> Result<Vec<(&str, Option<String>)>, SpecError> {
    let parts = uri.query().into_iter().flat_map(|query| query.split('&'));
    parts
        .filter(|part| !part.is_empty())
        .map(|part| {
            let (name, value) = part.split_once('=').unwrap_or((part, EStr::EMPTY));
            let value = (!value.is_empty()).then(|| decoded(value).ok_or(form)).transpose()?;
            Ok((name.as_str(), value))
        })
        .collect()
}

/// `text` as a part of a URI.
pub(super) fn escaped(text: &str) -> String {
    const ESCAPED: &AsciiSet =
        &NON_ALPHANUMERIC.remove(b'/').remove(b'.').remove(b'-').remove(b'_').remove(b':');
    utf8_percent_encode(text, ESCAPED).to_string()
}

/// For a URI whose query is the one attribute `name`, which names `file`.
#[cfg(any(feature = "pkcs11", feature = "services"))]
pub(super) fn with_absolute_query(
    spec: &str,
    name: &str,
    file: Option<&str>,
) -> Result<String, Error> {
    Ok(match spec.split_once('?').zip(file) {
        Some(((head, _), file)) => format!("{head}?{name}={}", escaped(&absolute(file)?)),
        None => spec.into(),
    })
}
