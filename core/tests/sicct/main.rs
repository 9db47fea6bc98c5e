//! SICCT's codecs, and both ends joined in memory with simulated time.

mod administration;
mod cards;
mod client;
mod commands;
mod dialogs;
mod fields;
mod pairing;
mod pins;
mod properties;
mod reference;
mod rig;
mod sessions;
mod strangers;
mod transport;
mod turns;
