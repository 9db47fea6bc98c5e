//! The brainpool curves (RFC 7027, RFC 8734), which rustls's own providers lack.

use std::sync::Arc;

use bp256::BrainpoolP256r1;
use bp384::BrainpoolP384r1;
use ecdsa::signature::hazmat::{PrehashSigner, PrehashVerifier};
use elliptic_curve::pkcs8::{AssociatedOid, EncodePublicKey};
use elliptic_curve::sec1::ToSec1Point;
use elliptic_curve::{Generate, PublicKey, SecretKey};
use rustls::crypto::{ActiveKeyExchange, GetRandomFailed, SharedSecret, SupportedKxGroup};
use rustls::pki_types::{
    AlgorithmIdentifier, InvalidSignature, SignatureVerificationAlgorithm, SubjectPublicKeyInfoDer,
    alg_id,
};
use rustls::sign::{Signer, SigningKey};
use rustls::{NamedGroup, PeerMisbehaved, ProtocolVersion, SignatureAlgorithm, SignatureScheme};
use sha2::{Digest, Sha256, Sha384, Sha512};
use x509_cert::der::asn1::ObjectIdentifier;

/// `id-ecPublicKey`, then the curve's identifier (RFC 5639 4.1).
const P256_KEY: &[u8] =
    b"\x06\x07\x2a\x86\x48\xce\x3d\x02\x01\x06\x09\x2b\x24\x03\x03\x02\x08\x01\x01\x07";
const P384_KEY: &[u8] =
    b"\x06\x07\x2a\x86\x48\xce\x3d\x02\x01\x06\x09\x2b\x24\x03\x03\x02\x08\x01\x01\x0b";

/// TLS 1.3 gives the same curves new numbers.
pub(super) static GROUPS: [&dyn SupportedKxGroup; 4] = [
    &Group(Curve::P256, 0x1a, ProtocolVersion::TLSv1_2),
    &Group(Curve::P384, 0x1b, ProtocolVersion::TLSv1_2),
    &Group(Curve::P256, 0x1f, ProtocolVersion::TLSv1_3),
    &Group(Curve::P384, 0x20, ProtocolVersion::TLSv1_3),
];

pub(super) const P256_SHA256: &dyn SignatureVerificationAlgorithm =
    &Ecdsa(Curve::P256, Hash::Sha256);
pub(super) const P256_SHA384: &dyn SignatureVerificationAlgorithm =
    &Ecdsa(Curve::P256, Hash::Sha384);
pub(super) const P256_SHA512: &dyn SignatureVerificationAlgorithm =
    &Ecdsa(Curve::P256, Hash::Sha512);
pub(super) const P384_SHA256: &dyn SignatureVerificationAlgorithm =
    &Ecdsa(Curve::P384, Hash::Sha256);
pub(super) const P384_SHA384: &dyn SignatureVerificationAlgorithm =
    &Ecdsa(Curve::P384, Hash::Sha384);
pub(super) const P384_SHA512: &dyn SignatureVerificationAlgorithm =
    &Ecdsa(Curve::P384, Hash::Sha512);

pub(super) fn is_curve(oid: ObjectIdentifier) -> bool {
    [BrainpoolP256r1::OID, BrainpoolP384r1::OID].contains(&oid)
}

#[derive(Clone, Copy, Debug)]
enum Curve {
    P256,
    P384,
}

#[derive(Clone, Debug)]
enum Secret {
    P256(SecretKey<BrainpoolP256r1>),
    P384(SecretKey<BrainpoolP384r1>),
}

/// Evaluates `$body` with `$key` on either curve. A generic function would need a page of bounds.
macro_rules! with_key {
    ($secret:expr, $key:ident => $body:expr) => {
        match $secret {
            Secret::P256($key) => $body,
            Secret::P384($key) => $body,
        }
    };
}

#[derive(Clone, Copy, Debug)]
enum Hash {
    Sha256,
    Sha384,
    Sha512,
}

impl Hash {
    fn of(self, message: &[u8]) -> Vec<u8> {
        match self {
            Self::Sha256 => Sha256::digest(message).to_vec(),
            Self::Sha384 => Sha384::digest(message).to_vec(),
            Self::Sha512 => Sha512::digest(message).to_vec(),
        }
    }
}

#[derive(Debug)]
struct Group(Curve, u16, ProtocolVersion);

impl SupportedKxGroup for Group {
    fn start(&self) -> Result<Box<dyn ActiveKeyExchange>, rustls::Error> {
        let secret = match self.0 {
            Curve::P256 => SecretKey::try_generate().map(Secret::P256),
            Curve::P384 => SecretKey::try_generate().map(Secret::P384),
        };
        let secret = secret.map_err(|_| GetRandomFailed)?;
        let public =
            with_key!(&secret, key => key.public_key().to_sec1_point(false).as_bytes().to_vec());
        Ok(Box::new(Exchange { group: self.name(), secret, public }))
    }

    fn name(&self) -> NamedGroup {
        self.1.into()
    }

    fn usable_for_version(&self, version: ProtocolVersion) -> bool {
        version == self.2
    }
}

struct Exchange {
    group: NamedGroup,
    secret: Secret,
    public: Vec<u8>,
}

impl ActiveKeyExchange for Exchange {
    fn complete(self: Box<Self>, peer: &[u8]) -> Result<SharedSecret, rustls::Error> {
        // Only the uncompressed form is allowed (RFC 8422 5.1.2); parsing checks it is on the curve.
        let shared = with_key!(&self.secret, key => PublicKey::from_sec1_bytes(peer)
            .ok()
            .filter(|_| peer.first() == Some(&4))
            .map(|peer| key.diffie_hellman(&peer).raw_secret_bytes().as_slice().into()));
        shared.ok_or(PeerMisbehaved::InvalidKeyShare.into())
    }

    fn pub_key(&self) -> &[u8] {
        &self.public
    }

    fn group(&self) -> NamedGroup {
        self.group
    }
}

#[derive(Debug)]
struct Ecdsa(Curve, Hash);

impl SignatureVerificationAlgorithm for Ecdsa {
    fn verify_signature(
        &self,
        key: &[u8],
        message: &[u8],
        signature: &[u8],
    ) -> Result<(), InvalidSignature> {
        macro_rules! verify_on {
            ($curve:ty) => {
                ecdsa::VerifyingKey::<$curve>::from_sec1_bytes(key).and_then(|key| {
                    key.verify_prehash(&self.1.of(message), &ecdsa::Signature::from_der(signature)?)
                })
            };
        }
        let verdict = match self.0 {
            Curve::P256 => verify_on!(BrainpoolP256r1),
            Curve::P384 => verify_on!(BrainpoolP384r1),
        };
        verdict.map_err(|_| InvalidSignature)
    }

    fn public_key_alg_id(&self) -> AlgorithmIdentifier {
        AlgorithmIdentifier::from_slice(match self.0 {
            Curve::P256 => P256_KEY,
            Curve::P384 => P384_KEY,
        })
    }

    fn signature_alg_id(&self) -> AlgorithmIdentifier {
        match self.1 {
            Hash::Sha256 => alg_id::ECDSA_SHA256,
            Hash::Sha384 => alg_id::ECDSA_SHA384,
            Hash::Sha512 => alg_id::ECDSA_SHA512,
        }
    }
}

/// A private key, for TLS 1.2. There a signature scheme names the hash and not the curve.
#[derive(Clone, Debug)]
struct Key {
    secret: Secret,
    public: Vec<u8>,
    scheme: SignatureScheme,
}

/// None unless `der` is a PKCS#8 or SEC1 key on a brainpool curve.
pub(super) fn signing_key(der: &[u8]) -> Option<Arc<dyn SigningKey>> {
    let p256 = SecretKey::from_der(der)
        .map(|key| (Secret::P256(key), SignatureScheme::ECDSA_NISTP256_SHA256));
    let p384 = || {
        SecretKey::from_der(der)
            .map(|key| (Secret::P384(key), SignatureScheme::ECDSA_NISTP384_SHA384))
    };
    let (secret, scheme) = p256.or_else(|_| p384()).ok()?;
    let public = with_key!(&secret, key => key.public_key().to_public_key_der()).ok()?.into_vec();
    Some(Arc::new(Key { secret, public, scheme }))
}

impl SigningKey for Key {
    fn choose_scheme(&self, offered: &[SignatureScheme]) -> Option<Box<dyn Signer>> {
        let usable = [
            self.scheme,
            SignatureScheme::ECDSA_NISTP256_SHA256,
            SignatureScheme::ECDSA_NISTP384_SHA384,
        ];
        let scheme = usable.into_iter().find(|scheme| offered.contains(scheme))?;
        Some(Box::new(Self { scheme, ..self.clone() }))
    }

    fn public_key(&self) -> Option<SubjectPublicKeyInfoDer<'_>> {
        Some(self.public.as_slice().into())
    }

    fn algorithm(&self) -> SignatureAlgorithm {
        SignatureAlgorithm::ECDSA
    }
}

impl Signer for Key {
    fn sign(&self, message: &[u8]) -> Result<Vec<u8>, rustls::Error> {
        let digest = match self.scheme {
            SignatureScheme::ECDSA_NISTP256_SHA256 => Hash::Sha256.of(message),
            _ => Hash::Sha384.of(message),
        };
        with_key!(&self.secret, key => ecdsa::SigningKey::from(key)
            .sign_prehash(&digest)
            .map(|signature: ecdsa::der::Signature<_>| signature.as_bytes().to_vec()))
        .map_err(|error| rustls::Error::General(error.to_string()))
    }

    fn scheme(&self) -> SignatureScheme {
        self.scheme
    }
}
