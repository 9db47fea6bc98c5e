//! Keys and certificates: [`SigningKey`] makes ECDSA signatures on P-256, [`PublicKey`] checks them,
//! and [`Certificate`] reads X.509. [`Workers`] lets an audit check its signatures on several threads.

#[cfg(feature = "std")]
mod batch;
mod certificate;
mod curve;
mod issuer;
mod key;
mod key_file;
pub(crate) mod messages;
mod name;
pub(crate) mod pasted;
pub(crate) mod pem;
#[cfg(feature = "std")]
mod precomputed;
#[cfg(feature = "std")]
mod revocation;
mod roots;
mod signing_key;
mod tim_key;
mod trial;
pub(crate) mod trust;
mod workers;

#[cfg(feature = "std")]
pub(crate) use batch::{Check, Verifier};
pub use certificate::Certificate;
pub(crate) use certificate::OWNER_OID;
pub(crate) use curve::Curve;
pub use key::PublicKey;
pub use key_file::{KeyFile, KeyFileKind};
#[cfg(feature = "std")]
pub use precomputed::instruction_set;
#[cfg(feature = "std")]
pub(crate) use precomputed::{prefetch, sha256_each};
#[cfg(feature = "std")]
pub(crate) use revocation::{RevocationList, Revoked};
pub use roots::built_in_roots;
pub use signing_key::SigningKey;
pub(crate) use tim_key::{TimKey, TimSigningKey};
pub use trust::KeyBasis;
pub use workers::{Task, Workers};
#[cfg(feature = "std")]
pub(crate) use workers::{run_around, run_tasks};

use alloc::string::String;

use sha2::{Digest, Sha256};

/// r and s of a signature on P-256, from those 64 bytes or from the DER that key stores give.
///
/// ```
/// use tillseal_core::crypto::r_and_s;
///
/// let signature = r_and_s(&[0x30, 6, 2, 1, 7, 2, 1, 9]).unwrap();
/// assert_eq!((signature[31], signature[63]), (7, 9));
/// assert_eq!(r_and_s(&signature), Some(signature));
/// assert_eq!(r_and_s(&signature[1..]), None);
/// ```
pub fn r_and_s(signature: &[u8]) -> Option<[u8; 64]> {
    let from_der = || Some(p256::ecdsa::Signature::from_der(signature).ok()?.to_bytes().into());
    signature.try_into().ok().or_else(from_der)
}

pub(crate) fn sha256(bytes: impl AsRef<[u8]>) -> [u8; 32] {
    Sha256::digest(bytes).into()
}

/// The digests of texts of which each begins with the first.
pub(crate) fn sha256_nested<const TEXTS: usize>(texts: &[&[u8]; TEXTS]) -> [[u8; 32]; TEXTS] {
    let head = Sha256::new_with_prefix(texts[0]);
    texts.map(|text| head.clone().chain_update(&text[texts[0].len()..]).finalize().into())
}

fn fingerprint(der: &[u8]) -> String {
    data_encoding::HEXLOWER.encode(&sha256(der))
}
