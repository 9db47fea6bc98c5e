//! Which key a receipt names. The keyring makes these, and each receipt carries one to its checks.

use p256::ecdsa::VerifyingKey;

use crate::report::Issue;

/// A key's place in the ring.
pub(super) type KeyIndex = usize;

/// The key for a serial, and what to report at each receipt that names it.
#[derive(Default)]
pub(crate) struct Binding {
    pub serial: String,
    pub key: Option<KeyIndex>,
    /// A copy of that key, for the threads that check signatures while the rules have the ring.
    pub point: Option<VerifyingKey>,
    pub issues: Vec<Issue>,
    /// The serial's place among those without a certificate. `key` is then a recovered one, or none.
    pub keyless: Option<usize>,
    /// The certificate of the group for which it was made, and the ring's epoch at that time.
    pub group: Option<KeyIndex>,
    pub epoch: usize,
}
