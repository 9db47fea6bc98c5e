//! Whom to accept at the other end.

use std::path::Path;
use std::sync::Arc;

use data_encoding::HEXLOWER_PERMISSIVE;
use rustls::client::danger::{HandshakeSignatureValid, ServerCertVerified, ServerCertVerifier};
use rustls::pki_types::{CertificateDer, ServerName, UnixTime};
use rustls::server::danger::{ClientCertVerified, ClientCertVerifier};
use rustls::{
    CertificateError, DigitallySignedStruct, DistinguishedName, OtherError, SignatureScheme,
};
use sha2::{Digest, Sha256};
use tillseal_core::crypto::Certificate;
use webpki::{EndEntityCert, KeyUsage};

use super::signature::{ALGORITHMS, Parsed, SCHEMES};
use crate::sicct::SicctError;

/// Which certificates the other end may show. Names and addresses in them are not looked at, since
/// those of real terminals name none.
///
/// With both issuers and a fingerprint, both must fit. With neither, nobody is accepted, and the
/// error gives the fingerprint that was shown.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Trust {
    /// Accepts these certificates, and those that they issued.
    pub issuers: Vec<Certificate>,
    /// Accepts the certificate with this SHA-256 digest, whatever its dates.
    pub fingerprint: Option<[u8; 32]>,
}

impl Trust {
    /// Trusts the certificates in a PEM, DER or base64 file.
    pub fn from_file(path: &Path) -> Result<Self, SicctError> {
        Ok(Self { issuers: super::identity::read_certificates(path)?, fingerprint: None })
    }

    /// Trusts one certificate. None unless `fingerprint` is 64 hexadecimal digits, which colons or
    /// blanks may separate.
    pub fn pinned(fingerprint: &str) -> Option<Self> {
        let digest = crate::spec::read_fingerprint(fingerprint)?;
        Some(Self { issuers: Vec::new(), fingerprint: Some(digest) })
    }

    fn check(
        &self,
        leaf: &CertificateDer<'_>,
        chain: &[CertificateDer<'_>],
        now: UnixTime,
        usage: KeyUsage,
    ) -> Result<(), rustls::Error> {
        let digest: [u8; 32] = Sha256::digest(leaf).into();
        let verdict = match (self.fingerprint, self.issuers.is_empty()) {
            (Some(pinned), _) if pinned != digest => Err("it is not the pinned one".into()),
            (Some(_), true) => Ok(()),
            (None, true) => Err("neither a CA nor a fingerprint was given".into()),
            (_, false) => {
                self.check_chain(leaf, chain, now, usage).map_err(|error| describe(&error))
            }
        };
        verdict.map_err(|reason| {
            let fingerprint = HEXLOWER_PERMISSIVE.encode(&digest);
            CertificateError::Other(OtherError(Arc::new(Distrust { fingerprint, reason }))).into()
        })
    }

    fn check_chain(
        &self,
        leaf: &CertificateDer<'_>,
        chain: &[CertificateDer<'_>],
        now: UnixTime,
        usage: KeyUsage,
    ) -> Result<(), webpki::Error> {
        let issuers: Vec<CertificateDer<'_>> =
            self.issuers.iter().map(|issuer| issuer.der().into()).collect();
        let parsed = Parsed::new(leaf).ok_or(webpki::Error::BadDer)?;
        if issuers.contains(leaf) {
            return check_dates(&parsed, now);
        }
        if parsed.certificate.tbs_certificate().version() == x509_cert::Version::V1 {
            let mut issuers = issuers.iter().filter_map(|der| Parsed::new(der));
            return match issuers.any(|issuer| parsed.is_issued_by(&issuer)) {
                true => check_dates(&parsed, now),
                false => Err(webpki::Error::UnknownIssuer),
            };
        }
        let anchors: Vec<_> =
            issuers.iter().filter_map(|der| webpki::anchor_from_trusted_cert(der).ok()).collect();
        let leaf = EndEntityCert::try_from(leaf)?;
        leaf.verify_for_usage(&ALGORITHMS, &anchors, chain, now, usage, None, None).map(drop)
    }
}

fn check_dates(parsed: &Parsed<'_>, time: UnixTime) -> Result<(), webpki::Error> {
    let validity = parsed.certificate.tbs_certificate().validity();
    let [not_before, not_after] = [validity.not_before, validity.not_after]
        .map(|limit| UnixTime::since_unix_epoch(limit.to_unix_duration()));
    match time {
        _ if time < not_before => Err(webpki::Error::CertNotValidYet { time, not_before }),
        _ if time > not_after => Err(webpki::Error::CertExpired { time, not_after }),
        _ => Ok(()),
    }
}

fn describe(error: &webpki::Error) -> String {
    use webpki::Error::{
        CaUsedAsEndEntity, CertExpired, CertNotValidYet, InvalidSignatureForPublicKey,
        UnknownIssuer,
    };
    match error {
        UnknownIssuer | InvalidSignatureForPublicKey => "none of the given CAs issued it".into(),
        CertExpired { .. } => "it has expired".into(),
        CertNotValidYet { .. } => "it is not valid yet".into(),
        CaUsedAsEndEntity => "it is the certificate of a CA, and not among the given ones".into(),
        other => other.to_string(),
    }
}

/// Travels through rustls inside its error.
#[derive(Debug)]
pub(super) struct Distrust {
    pub(super) fingerprint: String,
    pub(super) reason: String,
}

impl std::fmt::Display for Distrust {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&self.reason)
    }
}

impl std::error::Error for Distrust {}

#[derive(Debug)]
pub(super) struct Verifier {
    pub(super) trust: Trust,
    /// Whether a client must show a certificate.
    pub(super) mandatory: bool,
}

/// Checks a signature of the handshake with the first `choices` algorithms of its scheme.
fn check_handshake(
    message: &[u8],
    leaf: &[u8],
    signed: &DigitallySignedStruct,
    choices: usize,
) -> Result<HandshakeSignatureValid, rustls::Error> {
    let known = SCHEMES.iter().find(|(scheme, _)| u16::from(*scheme) == u16::from(signed.scheme));
    let algorithms = known.map_or(&[][..], |(_, all)| &all[..choices.min(all.len())]);
    let leaf = Parsed::new(leaf).ok_or(CertificateError::BadEncoding)?;
    match leaf.verifies(algorithms, message, signed.signature()) {
        true => Ok(HandshakeSignatureValid::assertion()),
        false => Err(CertificateError::BadSignature.into()),
    }
}

/// rustls asks for the same three methods on either side.
macro_rules! handshake_signatures {
    () => {
        fn verify_tls12_signature(
            &self,
            message: &[u8],
            leaf: &CertificateDer<'_>,
            signed: &DigitallySignedStruct,
        ) -> Result<HandshakeSignatureValid, rustls::Error> {
            check_handshake(message, leaf, signed, usize::MAX)
        }

        fn verify_tls13_signature(
            &self,
            message: &[u8],
            leaf: &CertificateDer<'_>,
            signed: &DigitallySignedStruct,
        ) -> Result<HandshakeSignatureValid, rustls::Error> {
            use SignatureScheme::{RSA_PKCS1_SHA256, RSA_PKCS1_SHA384, RSA_PKCS1_SHA512};
            // RFC 8446 4.2.3 bans these.
            let old = [RSA_PKCS1_SHA256, RSA_PKCS1_SHA384, RSA_PKCS1_SHA512];
            check_handshake(message, leaf, signed, usize::from(!old.contains(&signed.scheme)))
        }

        fn supported_verify_schemes(&self) -> Vec<SignatureScheme> {
            SCHEMES.iter().map(|(scheme, _)| *scheme).collect()
        }
    };
}

impl ServerCertVerifier for Verifier {
    fn verify_server_cert(
        &self,
        leaf: &CertificateDer<'_>,
        chain: &[CertificateDer<'_>],
        _: &ServerName<'_>,
        _: &[u8],
        now: UnixTime,
    ) -> Result<ServerCertVerified, rustls::Error> {
        self.trust.check(leaf, chain, now, KeyUsage::server_auth())?;
        Ok(ServerCertVerified::assertion())
    }

    handshake_signatures!();
}

impl ClientCertVerifier for Verifier {
    fn client_auth_mandatory(&self) -> bool {
        self.mandatory
    }

    fn root_hint_subjects(&self) -> &[DistinguishedName] {
        &[]
    }

    fn verify_client_cert(
        &self,
        leaf: &CertificateDer<'_>,
        chain: &[CertificateDer<'_>],
        now: UnixTime,
    ) -> Result<ClientCertVerified, rustls::Error> {
        self.trust.check(leaf, chain, now, KeyUsage::client_auth())?;
        Ok(ClientCertVerified::assertion())
    }

    handshake_signatures!();
}
