//! Behind `tillseal.rksv`.

pub(crate) mod documents;
pub(crate) mod journal;
pub(crate) mod keys;
pub(crate) mod receipt;
mod results;
pub(crate) mod signer;
