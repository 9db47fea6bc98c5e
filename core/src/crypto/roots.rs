//! The production roots of the providers of RKSV certificates. `docs/trust.md` gives the
//! fingerprint and the origin of each.

use super::Certificate;

/// A provider's name, and its root in DER. The roots of GlobalTrust and PrimeSign are not at hand.
const ROOTS: [(&str, &[u8]); 1] =
    [("A-Trust", include_bytes!("roots/a-trust-registrierkasse-ca.der"))];

/// The built-in root certificates, each with the name of its provider. They vouch for the
/// certificates in an RKSV export when the user passes no certificate and no public key.
pub fn built_in_roots() -> impl Iterator<Item = (&'static str, Certificate)> {
    ROOTS
        .into_iter()
        .filter_map(|(provider, der)| Some((provider, Certificate::from_der(der).ok()?)))
}
