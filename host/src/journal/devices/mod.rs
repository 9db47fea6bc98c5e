//! A register's signing devices: their table, their signers, and the rules on software keys.

mod new_device;
mod opened;
mod pins;
mod signing;
mod software_keys;
mod table;
mod timed;

pub use self::new_device::NewDevice;
pub(super) use self::opened::Devices;
pub(super) use self::software_keys::{check_addition, check_take_over, introduce, note_kind};
pub(super) use self::table::{
    Reach, Stored, add, add_past, changed, load, note_outcome, public_keys, retire,
};
pub(super) use self::timed::TimedSigner;
