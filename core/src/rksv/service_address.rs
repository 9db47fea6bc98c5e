//! Which addresses of a signing service or of FinanzOnline may be sent a password.

use core::net::IpAddr;

/// Whether a URL's host is this computer.
pub fn is_loopback(host: &str) -> bool {
    host.eq_ignore_ascii_case("localhost")
        || host.trim_matches(['[', ']']).parse().is_ok_and(|ip: IpAddr| ip.is_loopback())
}

/// Whether nobody else can read a request to a URL with this scheme and host.
pub fn is_confidential(scheme: &str, host: &str) -> bool {
    scheme == "https" || (scheme == "http" && is_loopback(host))
}
