//! Ways to a [`Card`](tillseal_core::iso7816::Card), whatever it is for.
//! [`open()`] turns a SPEC such as `pcsc:` into one, and
//! [`plug_into_vpcd`] makes any card appear in a reader of this computer.

mod file;
mod open;
mod options;
#[cfg(feature = "pcsc")]
mod pcsc;
#[cfg(feature = "sicct")]
mod terminal_slot;
mod vpcd;

pub use self::file::{CardFile, create_emulated_card, create_emulated_tim};
pub(crate) use self::open::open_parsed;
pub use self::open::{absolute_spec, open};
pub use self::options::CardOptions;
#[cfg(feature = "pcsc")]
pub use self::pcsc::PcscCard;
pub use self::vpcd::{PluggedCard, plug_into_vpcd};
pub use crate::error::SpecError;
