//! Checking signatures with the key of a certificate of any version.

use std::sync::LazyLock;

use rustls::SignatureScheme;
use rustls::pki_types::SignatureVerificationAlgorithm;
use webpki::ring;
use x509_cert::certificate::{CertificateInner, Raw};
use x509_cert::der::asn1::{AnyRef, UintRef};
use x509_cert::der::{Decode, Encode, Reader, SliceReader};
use x509_cert::spki::{AlgorithmIdentifierOwned, SubjectPublicKeyInfoOwned};

use super::brainpool;

type Algorithm = &'static dyn SignatureVerificationAlgorithm;

/// In the order of preference. TLS 1.3 allows only the first algorithm of a scheme.
pub(super) static SCHEMES: &[(SignatureScheme, &[Algorithm])] = &[
    (
        SignatureScheme::ECDSA_NISTP256_SHA256,
        &[
            ring::ECDSA_P256_SHA256,
            ring::ECDSA_P384_SHA256,
            brainpool::P256_SHA256,
            brainpool::P384_SHA256,
        ],
    ),
    (
        SignatureScheme::ECDSA_NISTP384_SHA384,
        &[
            ring::ECDSA_P384_SHA384,
            ring::ECDSA_P256_SHA384,
            brainpool::P256_SHA384,
            brainpool::P384_SHA384,
        ],
    ),
    (SignatureScheme::ED25519, &[ring::ED25519]),
    (SignatureScheme::RSA_PSS_SHA256, &[ring::RSA_PSS_2048_8192_SHA256_LEGACY_KEY]),
    (SignatureScheme::RSA_PSS_SHA384, &[ring::RSA_PSS_2048_8192_SHA384_LEGACY_KEY]),
    (SignatureScheme::RSA_PSS_SHA512, &[ring::RSA_PSS_2048_8192_SHA512_LEGACY_KEY]),
    (SignatureScheme::RSA_PKCS1_SHA256, &[ring::RSA_PKCS1_2048_8192_SHA256]),
    (SignatureScheme::RSA_PKCS1_SHA384, &[ring::RSA_PKCS1_2048_8192_SHA384]),
    (SignatureScheme::RSA_PKCS1_SHA512, &[ring::RSA_PKCS1_2048_8192_SHA512]),
    // RFC 8734 3.
    (SignatureScheme::Unknown(0x081a), &[brainpool::P256_SHA256]),
    (SignatureScheme::Unknown(0x081b), &[brainpool::P384_SHA384]),
];

/// What an issuer may sign a certificate with.
pub(super) static ALGORITHMS: LazyLock<Vec<Algorithm>> = LazyLock::new(|| {
    let of_schemes = SCHEMES.iter().flat_map(|(_, algorithms)| *algorithms).copied();
    of_schemes.chain([brainpool::P256_SHA512, brainpool::P384_SHA512]).collect()
});

/// webpki reads only version 3, but `openssl x509 -req` makes version 1 unless told otherwise.
pub(super) struct Parsed<'a> {
    der: &'a [u8],
    pub(super) certificate: CertificateInner<Raw>,
}

impl<'a> Parsed<'a> {
    pub(super) fn new(der: &'a [u8]) -> Option<Self> {
        Some(Self { der, certificate: CertificateInner::from_der(der).ok()? })
    }

    pub(super) fn key(&self) -> &SubjectPublicKeyInfoOwned {
        self.certificate.tbs_certificate().subject_public_key_info()
    }

    pub(super) fn has_brainpool_key(&self) -> bool {
        let curve = self.key().algorithm.parameters.as_ref().and_then(|any| any.decode_as().ok());
        curve.is_some_and(brainpool::is_curve)
    }

    /// Whether its key made `signature`, with one of `algorithms`.
    pub(super) fn verifies(
        &self,
        algorithms: &[Algorithm],
        message: &[u8],
        signature: &[u8],
    ) -> bool {
        let (kind, key) =
            (content(&self.key().algorithm), self.key().subject_public_key.raw_bytes());
        algorithms.iter().any(|algorithm| {
            *algorithm.public_key_alg_id() == *kind
                && algorithm.verify_signature(key, message, signature).is_ok()
        })
    }

    pub(super) fn is_issued_by(&self, issuer: &Parsed<'_>) -> bool {
        let named = content(self.certificate.signature_algorithm());
        let mut algorithms = ALGORITHMS.clone();
        algorithms.retain(|algorithm| *algorithm.signature_alg_id() == *named);
        let body = || SliceReader::new(AnyRef::from_der(self.der)?.value())?.tlv_bytes();
        self.certificate.tbs_certificate().issuer()
            == issuer.certificate.tbs_certificate().subject()
            && body().is_ok_and(|body| {
                issuer.verifies(&algorithms, body, self.certificate.signature().raw_bytes())
            })
    }
}

fn content(identifier: &AlgorithmIdentifierOwned) -> Vec<u8> {
    let der = identifier.to_der().unwrap_or_default();
    AnyRef::from_der(&der).map(|any| any.value().to_vec()).unwrap_or_default()
}

/// Whether the holder of `certificate` signed `message` as a terminal does for pairing: with RSA,
/// or with ECDSA as r and s side by side (gemSpec_KT 3.7.2).
pub(in crate::sicct) fn is_pairing_signature(
    certificate: &[u8],
    message: &[u8],
    signature: &[u8],
) -> bool {
    let (r, s) = signature.split_at(signature.len() / 2);
    let as_der = || vec![UintRef::new(r)?, UintRef::new(s)?].to_der();
    Parsed::new(certificate).is_some_and(|holder| {
        holder.verifies(&ALGORITHMS, message, signature)
            || as_der().is_ok_and(|der| holder.verifies(&ALGORITHMS, message, &der))
    })
}

/// An ECDSA signature as r and s of `width` bytes each.
pub(super) fn side_by_side(der: &[u8], width: usize) -> Option<Vec<u8>> {
    let mut plain = Vec::new();
    for number in Vec::<UintRef<'_>>::from_der(der).ok()? {
        plain.resize(plain.len() + width.checked_sub(number.as_bytes().len())?, 0);
        plain.extend(number.as_bytes());
    }
    Some(plain)
}
