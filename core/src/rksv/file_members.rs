//! The members by which an export and a key container are known, and told from each other.

pub(crate) const GROUPS: &str = "Belege-Gruppe";
pub(crate) const AES_KEY: &str = "base64AESKey";
pub(crate) const MAP: &str = "certificateOrPublicKeyMap";
