//! INSIKA: sales, records, the TIM's client and emulator, and the journal.

pub mod order;

pub mod record;

pub mod client;
pub mod emulator;
pub mod export;
#[cfg(feature = "host")]
pub mod journal;
