//! A signer's public key.

use alloc::string::String;
use alloc::vec::Vec;

use p256::ecdsa::signature::hazmat::PrehashVerifier;
use p256::ecdsa::{Signature, VerifyingKey};
use p256::pkcs8::DecodePublicKey;

use super::messages::{NOT_P256, UNREADABLE};
use crate::Error;

/// An ECDSA public key on the curve P-256.
#[derive(Clone, Debug)]
pub struct PublicKey {
    point: VerifyingKey,
    der: Vec<u8>,
}

impl PublicKey {
    /// Reads a DER-encoded SubjectPublicKeyInfo.
    pub fn from_der(der: &[u8]) -> Result<Self, Error> {
        let point =
            VerifyingKey::from_public_key_der(der).map_err(|_| UNREADABLE.issue().and(NOT_P256))?;
        Ok(Self { point, der: der.to_vec() })
    }

    /// The SubjectPublicKeyInfo, as it was read.
    pub fn der(&self) -> &[u8] {
        &self.der
    }

    /// The SHA-256 digest of [`Self::der`], in hexadecimal.
    pub fn fingerprint(&self) -> String {
        super::fingerprint(&self.der)
    }

    pub(crate) fn point(&self) -> &VerifyingKey {
        &self.point
    }

    /// Checks r and s, 32 bytes each, over a SHA-256 digest. A high s is as good as a low one.
    pub(crate) fn verifies(&self, digest: &[u8; 32], signature: &[u8; 64]) -> bool {
        Signature::from_slice(signature)
            .is_ok_and(|signature| self.point.verify_prehash(digest, &signature).is_ok())
    }
}

impl PartialEq for PublicKey {
    fn eq(&self, other: &Self) -> bool {
        self.point == other.point
    }
}

impl Eq for PublicKey {}
