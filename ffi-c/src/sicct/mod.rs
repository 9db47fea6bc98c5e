//! Card terminals on the network.

pub mod terminal;

pub mod discovery;
pub mod event;
pub mod pairing;
