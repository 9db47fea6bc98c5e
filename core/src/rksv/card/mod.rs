//! A-Trust's signature cards. [`CardSigner`] signs with one through any
//! [`Card`](crate::iso7816::Card), and [`EmulatedCard`] stands in for one.

mod commands;
mod dialogue;
mod driver;
mod emulator;
mod emulator_file;
mod kind;
pub(crate) mod messages;

pub use driver::CardSigner;
pub use emulator::EmulatedCard;
pub use kind::CardKind;
