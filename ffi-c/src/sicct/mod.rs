//! Card terminals on the network.

pub mod client;

pub mod discovery;
pub mod event;
pub mod pairing;
