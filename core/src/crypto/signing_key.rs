//! A signer's private key.

use alloc::string::String;
use alloc::vec::Vec;
use core::fmt;

use p256::SecretKey;
use p256::ecdsa::Signature;
use p256::ecdsa::signature::hazmat::PrehashSigner;
use p256::pkcs8::{EncodePrivateKey, EncodePublicKey};
use x509_cert::der::asn1::AnyRef;
use x509_cert::der::{Decode, Tag, Tagged};
use zeroize::Zeroizing;

use super::messages::{ENCRYPTED, NO_PRIVATE_KEY, OUT_OF_RANGE, SEVERAL_KEYS, SIGNING_KEY};
use super::{PublicKey, pem};
use crate::Error;
use crate::codec::{base64, decode_text, trim_pasted};
use crate::report::Phrase;

/// An ECDSA private key on the curve P-256. `Debug` hides it and `Drop` wipes it.
#[derive(Clone)]
pub struct SigningKey(p256::ecdsa::SigningKey);

impl SigningKey {
    /// Takes 32 random bytes as the key. About one value in four billion is out of range; draw
    /// again then.
    pub fn from_bytes(bytes: &[u8; 32]) -> Result<Self, Error> {
        p256::ecdsa::SigningKey::from_slice(bytes).map(Self).map_err(|_| refusal(OUT_OF_RANGE))
    }

    /// Reads an unencrypted PKCS#8 or SEC1 key, as DER, PEM or base64. Other PEM blocks are skipped.
    pub fn from_file(bytes: &[u8]) -> Result<Self, Error> {
        if pem::is_der(bytes) {
            return Self::from_der(bytes);
        }
        let text = Zeroizing::new(decode_text(bytes));
        if !pem::is_pem(&text) {
            return Self::from_base64(trim_pasted(&text));
        }
        // "ENCRYPTED PRIVATE KEY" is PKCS#8; the header is how OpenSSL marks an encrypted SEC1 key.
        if text.contains("ENCRYPTED PRIVATE KEY-----") || text.contains("Proc-Type: 4,ENCRYPTED") {
            return Err(refusal(ENCRYPTED));
        }
        let keys: Vec<_> =
            pem::blocks(&text).filter(|(label, _)| label.contains("PRIVATE KEY")).collect();
        match keys[..] {
            [] => Err(refusal(NO_PRIVATE_KEY)),
            [(_, body)] => Self::from_base64(body),
            _ => Err(refusal(SEVERAL_KEYS)),
        }
    }

    fn from_base64(text: &str) -> Result<Self, Error> {
        let der = base64::decode_any(text.as_bytes()).ok_or_else(|| refusal(NO_PRIVATE_KEY))?;
        Self::from_der(&Zeroizing::new(der))
    }

    fn from_der(der: &[u8]) -> Result<Self, Error> {
        if let Ok(key) = SecretKey::from_der(der) {
            return Ok(Self(key.into()));
        }
        // EncryptedPrivateKeyInfo: an algorithm, then an octet string (RFC 5208 6).
        let encrypted = Vec::<AnyRef<'_>>::from_der(der)
            .is_ok_and(|parts| parts.iter().map(Tagged::tag).eq([Tag::Sequence, Tag::OctetString]));
        Err(refusal(if encrypted { ENCRYPTED } else { NO_PRIVATE_KEY }))
    }

    /// The key as unencrypted PKCS#8 in PEM.
    pub fn to_pem(&self) -> Zeroizing<String> {
        let der = SecretKey::from(&self.0).to_pkcs8_der().expect("every P-256 key has an encoding");
        Zeroizing::new(pem::encode("PRIVATE KEY", der.as_bytes()))
    }

    pub(super) fn secret(&self) -> Zeroizing<[u8; 32]> {
        Zeroizing::new(self.0.to_bytes().into())
    }

    /// The key that checks its signatures.
    pub fn public_key(&self) -> PublicKey {
        let der = p256::PublicKey::from(self.0.verifying_key()).to_public_key_der().ok();
        der.and_then(|der| PublicKey::from_der(der.as_bytes()).ok())
            .expect("every P-256 key has an encoding")
    }

    /// Signs a SHA-256 digest, deterministically (RFC 6979). Returns r and s, 32 bytes each.
    pub fn sign(&self, digest: &[u8; 32]) -> [u8; 64] {
        self.signature(digest).to_bytes().into()
    }

    pub(super) fn signature(&self, digest: &[u8; 32]) -> Signature {
        self.0.sign_prehash(digest).expect("a digest of the curve's size can be signed")
    }
}

fn refusal(cause: Phrase) -> Error {
    SIGNING_KEY.issue().and(cause).into()
}

impl fmt::Debug for SigningKey {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("SigningKey(hidden)")
    }
}
