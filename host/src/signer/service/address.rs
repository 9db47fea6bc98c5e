//! Where a service is.

use std::net::IpAddr;

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};
use ureq::http::Uri;

use crate::card::{SpecError, spec_text};

const WITH_USER: SpecError = SpecError::Malformed("asign:https://USER@HOST/BASE[?ca=FILE]");
const WITHOUT_USER: SpecError = SpecError::Malformed("primesign:https://HOST/BASE[?ca=FILE]");

pub(crate) struct Address {
    /// The URL without a user, a query or a final slash.
    pub(crate) base: String,
    pub(super) host: String,
    pub(super) is_loopback: bool,
    /// The only issuers to trust, in place of the public ones.
    pub(in crate::signer) ca_file: Option<String>,
}

impl Address {
    pub(in crate::signer) fn with_user(text: &str) -> Result<(String, Self), SpecError> {
        let (user, address) = Self::parse(text, WITH_USER)?;
        let user = user.and_then(|user| percent_decode_str(user).decode_utf8().ok());
        Ok((user.filter(|user| !user.is_empty()).ok_or(WITH_USER)?.into(), address))
    }

    pub(crate) fn without_user(text: &str) -> Result<Self, SpecError> {
        match Self::parse(text, WITHOUT_USER)? {
            (None, address) => Ok(address),
            // The service has no users, so this can only be its token.
            (Some(_), _) => Err(SpecError::HoldsSecret),
        }
    }

    fn parse(text: &str, form: SpecError) -> Result<(Option<&str>, Self), SpecError> {
        let (url, ca_file) = match text.split_once('?') {
            Some((url, query)) => (url, Some(spec_text::sole_attribute(query, "ca").ok_or(form)?)),
            None => (text, None),
        };
        let (scheme, rest) = url.split_once("://").ok_or(form)?;
        // At the last @ of all, because a password may hold a slash.
        let (user, place) = rest.rsplit_once('@').map_or((None, rest), |(u, p)| (Some(u), p));
        if user.is_some_and(|user| user.contains(':')) {
            return Err(SpecError::HoldsSecret);
        }
        let base = format!("{scheme}://{}", place.trim_end_matches('/'));
        let uri: Uri = base.parse().map_err(|_| form)?;
        let host = uri.host().filter(|host| !host.is_empty()).ok_or(form)?;
        let bad_port = uri.port_u16().is_none() && uri.authority().is_some_and(|all| all != host);
        if bad_port || url.contains('#') || user.is_some_and(|user| user.contains('/')) {
            return Err(form);
        }
        let is_loopback = host.eq_ignore_ascii_case("localhost")
            || host.trim_matches(['[', ']']).parse().is_ok_and(|ip: IpAddr| ip.is_loopback());
        match scheme {
            "https" => {}
            "http" if is_loopback => {}
            "http" => return Err(SpecError::PlainHttp),
            _ => return Err(form),
        }
        Ok((user, Self { host: host.into(), base, is_loopback, ca_file }))
    }
}

/// `text` as one segment of a path.
pub(super) fn segment(text: &str) -> String {
    const ESCAPED: &AsciiSet =
        &NON_ALPHANUMERIC.remove(b'-').remove(b'.').remove(b'_').remove(b'~');
    utf8_percent_encode(text, ESCAPED).to_string()
}
