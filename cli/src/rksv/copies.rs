//! The commands that write what a register holds to other files, and bring it back.

mod backup;
mod export;
mod scenario;

pub(super) use self::backup::{backup, restore};
pub(super) use self::export::export;
pub(super) use self::scenario::scenario;
