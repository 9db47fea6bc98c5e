//! What a client proves itself with: a login, or the secret of a pairing.

use alloc::string::String;
use alloc::vec::Vec;
use core::fmt;

use sha2::{Digest, Sha256};
use zeroize::Zeroizing;

use crate::Error;
use crate::codec::ber;
use crate::sicct::charset::printable_ascii;
use crate::sicct::tag;

/// The session object (SICCT 5.5.10.28). `Debug` shows only the user.
#[derive(Clone, Default, PartialEq, Eq)]
pub struct Login {
    pub(in crate::sicct) user: Vec<u8>,
    pub(in crate::sicct) password: Zeroizing<Vec<u8>>,
    pub(in crate::sicct) session: Zeroizing<Vec<u8>>,
}

impl Login {
    pub(super) const LONGEST: usize = 12;

    /// Each has up to 12 printable ASCII characters.
    pub fn new(user: &str, password: &str) -> Result<Self, Error> {
        Ok(Self {
            user: printable_ascii("user", user, Self::LONGEST)?.into(),
            password: printable_ascii("password", password, Self::LONGEST)?.to_vec().into(),
            ..Self::default()
        })
    }

    /// No user and no password.
    pub fn anonymous() -> Self {
        Self::default()
    }

    /// Names the session to close.
    pub fn with_session(self, id: &[u8]) -> Self {
        Self { session: id.to_vec().into(), ..self }
    }

    /// The value of the session object.
    pub(in crate::sicct) fn to_bytes(&self) -> Zeroizing<Vec<u8>> {
        let mut bytes = Zeroizing::new(Vec::with_capacity(3 * (2 + Self::LONGEST)));
        for member in [&self.user, &self.password, &self.session] {
            bytes.extend_from_slice(&Zeroizing::new(ber::object(tag::PRINTABLE, member)));
        }
        bytes
    }

    pub(in crate::sicct) fn is_anonymous(&self) -> bool {
        self.user.is_empty() && self.password.is_empty()
    }
}

impl fmt::Debug for Login {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Login({:?})", String::from_utf8_lossy(&self.user))
    }
}

/// What a client and a health-care terminal share once they are paired. `Debug` hides it.
#[derive(Clone, PartialEq, Eq)]
pub struct PairingSecret(Zeroizing<[u8; 16]>);

impl PairingSecret {
    /// Takes random bytes.
    pub fn new(bytes: [u8; 16]) -> Self {
        Self(bytes.into())
    }

    /// The bytes, which are also what the terminal signs.
    pub fn reveal(&self) -> &[u8; 16] {
        &self.0
    }

    /// What proves the secret to the sender of `challenge`, in either direction.
    pub fn proof(&self, challenge: &[u8]) -> [u8; 32] {
        Sha256::new().chain_update(challenge).chain_update(self.reveal()).finalize().into()
    }
}

impl fmt::Debug for PairingSecret {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("PairingSecret(hidden)")
    }
}
