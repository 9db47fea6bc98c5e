//! Behind `tillseal.insika`.

pub(crate) mod client;
pub(crate) mod emulator;
pub(crate) mod journal;
pub(crate) mod order;
pub(crate) mod record;
mod results;
