//! Behind `tillseal.rksv`.

pub(crate) mod documents;
pub(crate) mod finanzonline;
pub(crate) mod journal;
pub(crate) mod keys;
pub(crate) mod receipt;
pub(crate) mod results;
pub(crate) mod signer;
