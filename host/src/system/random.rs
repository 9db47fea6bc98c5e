//! Randomness from the operating system.

use tillseal_core::crypto::SigningKey;
use zeroize::Zeroizing;

use crate::Error;

/// `N` bytes that are fit to be a key.
pub fn random_bytes<const N: usize>() -> Result<[u8; N], Error> {
    let mut bytes = [0; N];
    getrandom::fill(&mut bytes).map_err(|error| Error::Random(error.to_string()))?;
    Ok(bytes)
}

/// A new software key.
pub fn random_signing_key() -> Result<SigningKey, Error> {
    // One draw in 2^32 is not below the curve's order.
    loop {
        if let Ok(key) = SigningKey::from_bytes(&Zeroizing::new(random_bytes()?)) {
            return Ok(key);
        }
    }
}
