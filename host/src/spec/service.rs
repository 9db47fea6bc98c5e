//! Where a service is.

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};
use tillseal_core::rksv::service_address::{is_confidential, is_loopback};

use super::uri::{Url, attributes};
use crate::error::SpecError;

const WITH_USER: SpecError = SpecError::Malformed("asign:https://USER@HOST/BASE[?ca=FILE]");
const WITHOUT_USER: SpecError = SpecError::Malformed("primesign:https://HOST/BASE[?ca=FILE]");

pub(crate) struct ServiceAddress {
    /// The URL without a user, a query or a final slash.
    pub(crate) base: String,
    pub(crate) host: String,
    pub(crate) is_loopback: bool,
    /// The only issuers to trust, in place of the public ones.
    pub(crate) ca_file: Option<String>,
}

impl ServiceAddress {
    pub(super) fn with_user(text: &str) -> Result<(String, Self), SpecError> {
        let (user, address) = Self::parse(text, WITH_USER)?;
        Ok((user.ok_or(WITH_USER)?, address))
    }

    pub(crate) fn without_user(text: &str) -> Result<Self, SpecError> {
        match Self::parse(text, WITHOUT_USER)? {
            (None, address) => Ok(address),
            // The service has no users, so this can only be its token.
            (Some(_), _) => Err(SpecError::HoldsSecret),
        }
    }

    fn parse(text: &str, form: SpecError) -> Result<(Option<String>, Self), SpecError> {
        let Url { uri, user, host, port } = Url::parse(text, form)?;
        let ca_file = match &attributes(&uri, form)?[..] {
            [] if !uri.has_query() => None,
            [("ca", Some(file))] => Some(file.clone()),
            _ => return Err(form),
        };
        let is_loopback = is_loopback(&host);
        let scheme = uri.scheme().as_str();
        match scheme {
            _ if !host.is_ascii() => return Err(form),
            _ if is_confidential(scheme, &host) => {}
            "http" => return Err(SpecError::PlainHttp),
            _ => return Err(form),
        }
        let host = if host.contains(':') { format!("[{host}]") } else { host };
        let port = port.map_or(String::new(), |port| format!(":{port}"));
        let base = format!("{scheme}://{host}{port}{}", uri.path().as_str().trim_end_matches('/'));
        Ok((user, Self { base, host, is_loopback, ca_file }))
    }
}

/// `text` as one segment of a path.
pub(crate) fn segment(text: &str) -> String {
    const ESCAPED: &AsciiSet =
        &NON_ALPHANUMERIC.remove(b'-').remove(b'.').remove(b'_').remove(b'~');
    utf8_percent_encode(text, ESCAPED).to_string()
}
