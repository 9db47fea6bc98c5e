//! The texts that name cards, signers and terminals. This only reads and writes them, and
//! `card::open` and `signer::open` reach what they name.

mod card;
#[cfg(feature = "pkcs11")]
mod pkcs11;
#[cfg(feature = "services")]
mod service;
mod signer;
#[cfg(feature = "sicct")]
mod terminal;
mod text;
#[cfg(any(feature = "pkcs11", feature = "services", feature = "sicct"))]
mod uri;

pub(crate) use self::card::CardSpec;
#[cfg(feature = "pkcs11")]
pub(crate) use self::pkcs11::Pkcs11Uri;
#[cfg(feature = "services")]
pub(crate) use self::service::{ServiceAddress, segment};
pub(crate) use self::signer::SignerSpec;
#[cfg(feature = "sicct")]
pub use self::terminal::Address;
#[cfg(feature = "sicct")]
pub(crate) use self::terminal::read_fingerprint;
