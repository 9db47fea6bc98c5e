//! Session IDs and challenges, drawn from the host's seed.

use sha2::{Digest, Sha256};
use zeroize::Zeroizing;

pub(super) struct Random(Zeroizing<[u8; 32]>);

impl Random {
    pub(super) fn new(seed: [u8; 32]) -> Self {
        Self(seed.into())
    }

    /// The seed moves on, so that it does not tell the bytes drawn before.
    pub(super) fn draw(&mut self) -> Zeroizing<[u8; 32]> {
        let derive = |purpose: u8| Sha256::new().chain_update(*self.0).chain_update([purpose]);
        let bytes = Zeroizing::new(derive(0).finalize().into());
        *self.0 = derive(1).finalize().into();
        bytes
    }
}
