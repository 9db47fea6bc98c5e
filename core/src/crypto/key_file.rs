//! What a file with key material turned out to hold.

use alloc::string::String;
use alloc::vec::Vec;

use super::{Certificate, PublicKey};

/// The kinds of file from which an audit takes keys.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum KeyFileKind {
    /// The ministry's key container.
    Container,
    /// Certificates, perhaps with public keys or revocation lists beside them.
    Certificate,
    /// Bare public keys.
    PublicKey,
    /// One or more AES keys.
    AesKey,
    /// Revocation lists.
    RevocationList,
}

impl KeyFileKind {
    /// The stable name: `container`, `certificate`, `public-key`, `aes-key` or `revocation-list`.
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Container => "container",
            Self::Certificate => "certificate",
            Self::PublicKey => "public-key",
            Self::AesKey => "aes-key",
            Self::RevocationList => "revocation-list",
        }
    }
}

/// What `Keys::add` found in a file. It holds no secret.
#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(not(feature = "exhaustive"), non_exhaustive)]
pub struct KeyFile {
    /// What kind of file it is.
    pub kind: KeyFileKind,
    /// Its certificates.
    pub certificates: Vec<Certificate>,
    /// Its bare public keys, each with the id under which a container lists it.
    pub public_keys: Vec<(Option<String>, PublicKey)>,
    /// The check value of each of its AES keys.
    pub aes_key_checksums: Vec<String>,
    /// The issuer of each of its revocation lists.
    pub revocation_lists: Vec<String>,
    /// A file with the same certificates, public keys and revocation lists and nothing else, which
    /// `Keys::add` reads again. None if there are none.
    pub public_part: Option<String>,
}
