//! A signer's public key.

use alloc::string::String;
use alloc::vec::Vec;

use ecdsa::RecoveryId;
use p256::ecdsa::signature::hazmat::PrehashVerifier;
use p256::ecdsa::{Signature, VerifyingKey};
use p256::pkcs8::DecodePublicKey;

use super::messages::{NOT_P256, UNREADABLE};
use crate::Error;

/// What stands before an uncompressed point in a SubjectPublicKeyInfo (RFC 5480 2).
const KEY_INFO_HEAD: &[u8] =
    b"\x30\x59\x30\x13\x06\x07\x2a\x86\x48\xce\x3d\x02\x01\x06\x08\x2a\x86\x48\xce\x3d\x03\x01\x07\x03\x42\x00";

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

    /// The keys that r and s fit over this digest: two, or none (SEC 1, 4.1.6). That leaves out the
    /// one signature in 2^128 whose point has an x at or above n.
    pub(crate) fn recover(digest: &[u8; 32], signature: &[u8; 64]) -> Vec<Self> {
        let with_sign = |is_y_odd| {
            let (signature, id) =
                (Signature::from_slice(signature).ok()?, RecoveryId::new(is_y_odd, false));
            let point = VerifyingKey::recover_from_prehash(digest, &signature, id).ok()?;
            Some(Self {
                point,
                der: [KEY_INFO_HEAD, point.to_sec1_point(false).as_bytes()].concat(),
            })
        };
        [false, true].into_iter().filter_map(with_sign).collect()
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
