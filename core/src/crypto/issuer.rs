//! The signatures that issuers put on certificates: RSA (PKCS #1 v1.5 and PSS), and ECDSA on P-192,
//! P-256 and P-384.

use p256::ecdsa::signature::hazmat::PrehashVerifier;
use p256::pkcs8::DecodePublicKey;
use rsa::pkcs1::RsaPssParams;
use sha1::Sha1;
use sha2::digest::const_oid::AssociatedOid;
use sha2::digest::{Digest, FixedOutputReset};
use sha2::{Sha256, Sha384, Sha512};
use x509_cert::AlgorithmIdentifier;
use x509_cert::der::asn1::Any;
use x509_cert::der::oid::db::rfc5912 as oid;

use super::TimKey;
use super::curve::ECDSA_WITH_SHA_1;

#[derive(Clone, Copy)]
enum Scheme {
    Pkcs1,
    Pss { salt: usize },
    Ecdsa,
}

/// Whether `signature` holds. None if the algorithm or the key is of a kind that is not supported.
pub(super) fn verify(
    algorithm: &AlgorithmIdentifier,
    key_der: &[u8],
    message: &[u8],
    signature: &[u8],
) -> Option<bool> {
    let (scheme, hash) = match algorithm.oid {
        oid::SHA_1_WITH_RSA_ENCRYPTION => (Scheme::Pkcs1, oid::ID_SHA_1),
        oid::SHA_256_WITH_RSA_ENCRYPTION => (Scheme::Pkcs1, oid::ID_SHA_256),
        oid::SHA_384_WITH_RSA_ENCRYPTION => (Scheme::Pkcs1, oid::ID_SHA_384),
        oid::SHA_512_WITH_RSA_ENCRYPTION => (Scheme::Pkcs1, oid::ID_SHA_512),
        ECDSA_WITH_SHA_1 => (Scheme::Ecdsa, oid::ID_SHA_1),
        oid::ECDSA_WITH_SHA_256 => (Scheme::Ecdsa, oid::ID_SHA_256),
        oid::ECDSA_WITH_SHA_384 => (Scheme::Ecdsa, oid::ID_SHA_384),
        oid::ECDSA_WITH_SHA_512 => (Scheme::Ecdsa, oid::ID_SHA_512),
        oid::ID_RSASSA_PSS => {
            let pss: RsaPssParams<Any> = algorithm.parameters.as_ref()?.decode_as().ok()?;
            if pss.mask_gen.parameters.as_ref()?.oid != pss.hash.oid {
                return None;
            }
            (Scheme::Pss { salt: pss.salt_len.into() }, pss.hash.oid)
        }
        _ => return None,
    };
    let verify = match hash {
        oid::ID_SHA_1 => verify_with::<Sha1>,
        oid::ID_SHA_256 => verify_with::<Sha256>,
        oid::ID_SHA_384 => verify_with::<Sha384>,
        oid::ID_SHA_512 => verify_with::<Sha512>,
        _ => return None,
    };
    verify(scheme, key_der, message, signature)
}

fn verify_with<D: Digest + FixedOutputReset + AssociatedOid>(
    scheme: Scheme,
    key_der: &[u8],
    message: &[u8],
    signature: &[u8],
) -> Option<bool> {
    let digest = D::digest(message);
    // A key of the other family than the scheme's cannot have made the signature.
    if let Ok(key) = rsa::PublicKey::from_public_key_der(key_der) {
        return Some(match scheme {
            Scheme::Pkcs1 => key.pkcs1v15_verify_prehash::<D>(&digest, signature).is_ok(),
            Scheme::Pss { salt } => {
                key.verify(rsa::Pss::<D>::new_with_salt(salt), &digest, signature).is_ok()
            }
            Scheme::Ecdsa => false,
        });
    }
    let holds = if let Ok(key) = p256::ecdsa::VerifyingKey::from_public_key_der(key_der) {
        p256::ecdsa::Signature::from_der(signature).and_then(|s| key.verify_prehash(&digest, &s))
    } else if let Some(TimKey::P192(key)) = TimKey::from_der(key_der) {
        p192::ecdsa::Signature::from_der(signature).and_then(|s| key.verify_prehash(&digest, &s))
    } else {
        let key = p384::ecdsa::VerifyingKey::from_public_key_der(key_der).ok()?;
        p384::ecdsa::Signature::from_der(signature).and_then(|s| key.verify_prehash(&digest, &s))
    };
    Some(holds.is_ok() && matches!(scheme, Scheme::Ecdsa))
}
