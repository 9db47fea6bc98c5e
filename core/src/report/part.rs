//! The files of an audit.

use alloc::string::String;

use serde::Serialize;

/// One file of an audit.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "files", derive(serde::Deserialize))]
#[cfg_attr(not(feature = "exhaustive"), non_exhaustive)]
pub struct Part {
    /// The name given to `Audit::end_part`.
    pub name: String,
    /// The position of its first receipt.
    pub first: u64,
    /// How many receipts it holds.
    pub receipts: u64,
}
