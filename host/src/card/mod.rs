//! Ways to a [`Card`](tillseal_core::iso7816::Card), whatever it is for. `PcscCard` reaches one in a
//! reader of this computer, and [`plug_into_vpcd`] makes any card appear in such a reader.

#[cfg(feature = "pcsc")]
mod pcsc;
mod vpcd;

#[cfg(feature = "pcsc")]
pub use pcsc::PcscCard;
pub use vpcd::{PluggedCard, plug_into_vpcd};
