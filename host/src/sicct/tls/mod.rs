//! TLS 1.2 and 1.3 for both ends: an [`Identity`] to show, and a [`Trust`] for what is shown.

mod brainpool;
mod identity;
mod signature;
mod trust;

use std::sync::Arc;

use rustls::client::Resumption;
use rustls::crypto::CryptoProvider;
use rustls::server::NoServerSessionStorage;
use rustls::sign::SingleCertAndKey;
use rustls::version::TLS12;
use rustls::{
    AlertDescription, CertificateError, ClientConfig, ServerConfig, SupportedProtocolVersion,
};
use tillseal_core::crypto::Certificate;
use x509_cert::der::Encode;

pub use self::identity::Identity;
use self::signature::Parsed;
pub(super) use self::signature::is_pairing_signature;
pub use self::trust::Trust;
use self::trust::{Distrust, Verifier};
use super::SicctError;

fn provider() -> Arc<CryptoProvider> {
    // rustls prefers AWS-LC for its post-quantum key exchange, but ring is a far smaller build.
    #[allow(deprecated)]
    let mut provider = rustls::crypto::ring::default_provider();
    provider.kx_groups.extend(brainpool::GROUPS);
    Arc::new(provider)
}

/// Few programs can use a brainpool key in TLS 1.3, and they find out only after choosing it.
pub(super) fn allows_tls13<'a>(involved: impl IntoIterator<Item = &'a Certificate>) -> bool {
    let mut parsed = involved.into_iter().filter_map(|certificate| Parsed::new(certificate.der()));
    !parsed.any(|parsed| parsed.has_brainpool_key())
}

fn versions(tls13: bool) -> &'static [&'static SupportedProtocolVersion] {
    static OLDER: [&SupportedProtocolVersion; 1] = [&TLS12];
    if tls13 { rustls::ALL_VERSIONS } else { &OLDER }
}

pub(super) fn client_config(
    trust: Trust,
    identity: Option<&Identity>,
) -> Result<Arc<ClientConfig>, SicctError> {
    let builder = ClientConfig::builder_with_provider(provider())
        .with_protocol_versions(versions(allows_tls13(identity.map(Identity::certificate))))
        .map_err(failure)?
        .dangerous()
        .with_custom_certificate_verifier(Arc::new(Verifier { trust, mandatory: true }));
    let mut config = match identity {
        Some(identity) => builder.with_client_cert_resolver(resolver(identity)),
        None => builder.with_no_client_auth(),
    };
    // Each connection checks the certificate anew.
    config.resumption = Resumption::disabled();
    Ok(Arc::new(config))
}

/// With `clients`, each is asked for a certificate, and must show one if that is `mandatory`.
pub(super) fn server_config(
    identity: &Identity,
    clients: Option<Trust>,
    mandatory: bool,
    tls13: bool,
) -> Result<Arc<ServerConfig>, SicctError> {
    let builder = ServerConfig::builder_with_provider(provider())
        .with_protocol_versions(versions(tls13))
        .map_err(failure)?;
    let builder = match clients {
        Some(trust) => builder.with_client_cert_verifier(Arc::new(Verifier { trust, mandatory })),
        None => builder.with_no_client_auth(),
    };
    let mut config = builder.with_cert_resolver(resolver(identity));
    config.session_storage = Arc::new(NoServerSessionStorage {});
    config.send_tls13_tickets = 0;
    Ok(Arc::new(config))
}

fn resolver(identity: &Identity) -> Arc<SingleCertAndKey> {
    Arc::new(identity.certified.clone().into())
}

/// The SubjectPublicKeyInfo of a certificate.
pub(super) fn public_key(certificate: &[u8]) -> Option<Vec<u8>> {
    Parsed::new(certificate)?.key().to_der().ok()
}

/// A `From` would make rustls a part of the public API.
pub(super) fn failure(error: rustls::Error) -> SicctError {
    use AlertDescription::{
        BadCertificate, CertificateExpired, CertificateRequired, CertificateUnknown, UnknownCA,
    };
    if let rustls::Error::InvalidCertificate(CertificateError::Other(other)) = &error
        && let Some(Distrust { fingerprint, reason }) = other.0.downcast_ref()
    {
        return SicctError::Untrusted { fingerprint: fingerprint.clone(), reason: reason.clone() };
    }
    match error {
        rustls::Error::AlertReceived(
            BadCertificate | CertificateExpired | CertificateRequired | CertificateUnknown
            | UnknownCA,
        ) => SicctError::CertificateRefused,
        other => SicctError::Tls(other.to_string()),
    }
}
