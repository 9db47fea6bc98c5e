//! The keys of INSIKA's TIM cards: ECDSA on P-192 with SHA-1, or on P-256 with SHA-256 (TIM 7.3).

use alloc::vec::Vec;
use core::fmt;

use ecdsa::hazmat::sign_prehashed_rfc6979;
use ecdsa::signature::hazmat::PrehashVerifier;
use sha1::{Digest, Sha1};
use x509_cert::der::asn1::{AnyRef, BitStringRef};
use x509_cert::der::oid::db::rfc5912::ID_EC_PUBLIC_KEY;
use x509_cert::der::{Decode, Encode};
use x509_cert::spki::{AlgorithmIdentifierRef, SubjectPublicKeyInfoRef};
use zeroize::Zeroizing;

use super::curve::Curve;
use super::messages::{OUT_OF_RANGE, SIGNING_KEY};
use super::{PublicKey, SigningKey, sha256};
use crate::Error;

type P192Secret = p192::elliptic_curve::SecretKey<p192::NistP192>;

/// A TIM's public key.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum TimKey {
    P192(p192::ecdsa::VerifyingKey),
    P256(PublicKey),
}

impl TimKey {
    /// Reads a SubjectPublicKeyInfo that names one of the two curves, or spells it out.
    pub(crate) fn from_der(der: &[u8]) -> Option<Self> {
        let info = SubjectPublicKeyInfoRef::from_der(der).ok()?;
        let parameters =
            info.algorithm.parameters.filter(|_| info.algorithm.oid == ID_EC_PUBLIC_KEY)?;
        Self::on(Curve::from_parameters(parameters)?, info.subject_public_key.as_bytes()?)
    }

    fn on(curve: Curve, point: &[u8]) -> Option<Self> {
        match curve {
            Curve::P192 => p192::ecdsa::VerifyingKey::from_sec1_bytes(point).ok().map(Self::P192),
            Curve::P256 => PublicKey::from_der(&key_info(curve, point)?).ok().map(Self::P256),
        }
    }

    pub(crate) fn curve(&self) -> Curve {
        match self {
            Self::P192(_) => Curve::P192,
            Self::P256(_) => Curve::P256,
        }
    }

    /// The SubjectPublicKeyInfo, with the curve named (TIM 7.6.2).
    pub(crate) fn to_der(&self) -> Vec<u8> {
        match self {
            Self::P192(key) => {
                key_info(Curve::P192, key.to_sec1_point(false).as_bytes()).unwrap_or_default()
            }
            Self::P256(key) => key.der().to_vec(),
        }
    }

    /// The hash that goes with its curve.
    pub(crate) fn digest(&self, message: &[u8]) -> Vec<u8> {
        match self {
            Self::P192(_) => Sha1::digest(message).to_vec(),
            Self::P256(_) => sha256(message).to_vec(),
        }
    }

    /// Whether `signature`, r and then s, holds over `message`, which is hashed here.
    pub(crate) fn verifies(&self, message: &[u8], signature: &[u8]) -> bool {
        match self {
            Self::P192(key) => p192::ecdsa::Signature::from_slice(signature)
                .and_then(|signature| key.verify_prehash(&Sha1::digest(message), &signature))
                .is_ok(),
            Self::P256(key) => signature
                .try_into()
                .is_ok_and(|signature| key.verifies(&sha256(message), signature)),
        }
    }
}

fn key_info(curve: Curve, point: &[u8]) -> Option<Vec<u8>> {
    let name = curve.oid();
    let algorithm =
        AlgorithmIdentifierRef { oid: ID_EC_PUBLIC_KEY, parameters: Some(AnyRef::from(&name)) };
    let subject_public_key = BitStringRef::from_bytes(point).ok()?;
    SubjectPublicKeyInfoRef { algorithm, subject_public_key }.to_der().ok()
}

/// An emulated TIM's private key. `Debug` hides it and `Drop` wipes it.
#[derive(Clone)]
pub(crate) enum TimSigningKey {
    P192(P192Secret),
    P256(SigningKey),
}

impl TimSigningKey {
    /// Takes as many of the random bytes as the curve needs. About one value in four billion is
    /// out of range; draw again then.
    pub(crate) fn from_random(curve: Curve, random: &[u8; 32]) -> Result<Self, Error> {
        Self::from_secret(&random[..curve.size()])
    }

    /// Takes what [`Self::secret`] gave. Its length tells the curve.
    pub(crate) fn from_secret(secret: &[u8]) -> Result<Self, Error> {
        if let Ok(secret) = secret.try_into() {
            return SigningKey::from_bytes(secret).map(Self::P256);
        }
        let key = secret.try_into().ok().and_then(|bytes| P192Secret::from_bytes(bytes).ok());
        key.map(Self::P192).ok_or_else(|| SIGNING_KEY.issue().and(OUT_OF_RANGE).into())
    }

    /// The secret number, in 24 or 32 bytes.
    pub(crate) fn secret(&self) -> Zeroizing<Vec<u8>> {
        Zeroizing::new(match self {
            Self::P192(key) => Zeroizing::new(key.to_bytes()).to_vec(),
            Self::P256(key) => key.secret().to_vec(),
        })
    }

    pub(crate) fn curve(&self) -> Curve {
        match self {
            Self::P192(_) => Curve::P192,
            Self::P256(_) => Curve::P256,
        }
    }

    pub(crate) fn public_key(&self) -> TimKey {
        match self {
            Self::P192(key) => TimKey::P192(key.public_key().into()),
            Self::P256(key) => TimKey::P256(key.public_key()),
        }
    }

    /// Hashes and signs `message`, deterministically (RFC 6979). Returns r and then s.
    pub(crate) fn sign(&self, message: &[u8]) -> Vec<u8> {
        match self {
            Self::P192(key) => sign_p192(key, message).to_vec(),
            Self::P256(key) => key.sign(&sha256(message)).to_vec(),
        }
    }
}

/// The `p192` crate offers no signing key, since the curve is too weak for new uses.
pub(super) fn sign_p192(key: &P192Secret, message: &[u8]) -> p192::ecdsa::Signature {
    let secret = Zeroizing::new(key.to_nonzero_scalar());
    sign_prehashed_rfc6979::<p192::NistP192, Sha1>(&secret, &Sha1::digest(message), &[]).0
}

impl fmt::Debug for TimSigningKey {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("TimSigningKey(hidden)")
    }
}

#[cfg(test)]
mod tests {
    use data_encoding::HEXUPPER;

    use super::*;
    use crate::crypto::Certificate;

    fn hex(text: &str) -> Vec<u8> {
        HEXUPPER.decode(text.as_bytes()).unwrap()
    }

    #[test]
    fn signs_the_samples_of_rfc_6979() {
        for (secret, signature) in [
            (
                "6FAB034934E4C0FC9AE67F5B5659A9D7D1FEFD187EE09FD4",
                "98C6BD12B23EAF5E2A2045132086BE3EB8EBD62ABF6698FF\
                 57A22B07DEA9530F8DE9471B1DC6624472E8E2844BC25B64",
            ),
            (
                "C9AFA9D845BA75166B5C215767B1D6934E50C3DB36E89B127B8A622B120F6721",
                "EFD48B2AACB6A8FD1140DD9CD45E81D69D2C877B56AAF991C34D0EA84EAF3716\
                 F7CB1C942D657C41D436C7A1B6E29F65F3E900DBB9AFF4064DC4AB2F843ACDA8",
            ),
        ] {
            let key = TimSigningKey::from_secret(&hex(secret)).unwrap();
            assert_eq!(*key.secret(), hex(secret));
            assert_eq!(key.sign(b"sample"), hex(signature));
            assert!(key.public_key().verifies(b"sample", &hex(signature)));
            assert!(!key.public_key().verifies(b"simple", &hex(signature)));
        }
    }

    #[test]
    fn a_test_certificate_holds_the_key_and_the_name() {
        for curve in [Curve::P192, Curve::P256] {
            let key = TimSigningKey::from_random(curve, &[7; 32]).unwrap();
            let certificate = key.test_certificate("DE1-2", 1, (1_000, 3_000_000_000)).unwrap();
            assert_eq!(certificate.tim_key(), Some(key.public_key()));
            assert_eq!(certificate.common_name().as_deref(), Some("DE1-2"));
            assert_eq!(certificate.validity(), (1_000, 3_000_000_000));
            assert_eq!(certificate.is_signed_by(&certificate), Some(true));
        }
    }

    #[test]
    fn reads_real_certificates_but_no_other_explicit_curve() {
        let Some(folder) = tillseal_testkit::reference_data("insika/real") else { return };
        let read = |name: &str| std::fs::read(folder.join(alloc::format!("{name}.der"))).unwrap();
        for name in
            ["DE811240952-19", "INSIKA_TEST_PTB-7", "INSIKA_TEST_PTBW-4", "INSIKA_TEST_PTBW-5"]
        {
            let certificate = Certificate::from_der(&read(name)).unwrap();
            assert!(certificate.common_name().unwrap().starts_with(name));
            assert_eq!(certificate.tim_key().unwrap().curve(), Curve::P192);
        }
        // The last byte of p, a, b, G, n and h.
        for at in [328, 356, 382, 433, 460, 463] {
            let mut der = read("DE811240952-19");
            der[at] ^= 2;
            assert_eq!(Certificate::from_der(&der).unwrap().tim_key(), None);
        }
    }
}
