//! How a card is reached.

use std::fmt;
use std::time::Duration;

use tillseal_core::rksv::SecretSource;

/// What a card needs besides its SPEC.
#[non_exhaustive]
pub struct CardOptions {
    /// How long to wait for the card, or for another user of it. The default is 10 seconds.
    pub timeout: Duration,
    /// Gives the password of the user in a `sicct:` SPEC. It is asked only when one is needed.
    pub terminal_password: Option<SecretSource>,
    /// Where several readers hold a card, the first whose ATR passes this test is taken.
    pub preferred: fn(&[u8]) -> bool,
    /// Resets a card in a reader before and after each sequence. The other kinds always are reset.
    pub resets: bool,
}

impl Default for CardOptions {
    fn default() -> Self {
        Self {
            timeout: Duration::from_secs(10),
            terminal_password: None,
            preferred: |_| true,
            resets: false,
        }
    }
}

impl fmt::Debug for CardOptions {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("CardOptions").field("timeout", &self.timeout).finish_non_exhaustive()
    }
}
