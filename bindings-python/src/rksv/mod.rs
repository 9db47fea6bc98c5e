//! Behind `tillseal.rksv`.

#[macro_use]
mod selling;

pub(crate) mod aes_key;
pub(crate) mod documents;
pub(crate) mod finanzonline;
pub(crate) mod journal;
pub(crate) mod receipt;
pub(crate) mod register;
mod results;
pub(crate) mod signer;
