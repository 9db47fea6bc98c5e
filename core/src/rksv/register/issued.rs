//! A receipt that the register has made, and the duties that it meets.

use alloc::vec::Vec;

use crate::rksv::Receipt;

/// Which duty a null receipt meets. One receipt can meet several.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(not(feature = "exhaustive"), non_exhaustive)]
pub enum Purpose {
    /// Startbeleg.
    Start,
    /// Sammelbeleg, which ends an outage.
    Collective,
    /// Monatsbeleg.
    Monthly,
    /// Jahresbeleg, which is also its month's receipt.
    Yearly,
    /// Schlussbeleg.
    Closing,
}

impl Purpose {
    const ALL: [Self; 5] =
        [Self::Start, Self::Collective, Self::Monthly, Self::Yearly, Self::Closing];

    /// The stable name: `start`, `collective`, `monthly`, `yearly` or `closing`.
    pub fn as_str(self) -> &'static str {
        ["start", "collective", "monthly", "yearly", "closing"][self as usize]
    }

    /// The purpose with this stable name.
    pub fn from_name(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|purpose| purpose.as_str() == name)
    }
}

/// A receipt that the register has made. [`Receipt::print_words`] gives what must be printed on it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(not(feature = "exhaustive"), non_exhaustive)]
pub struct Issued {
    /// The receipt.
    pub receipt: Receipt,
    /// The duties that it meets.
    pub purposes: Vec<Purpose>,
    /// The clock was behind or wrong, so it has the time of the receipt before.
    pub time_held: bool,
}

impl Issued {
    /// A receipt with no purpose and its own time.
    pub fn new(receipt: Receipt) -> Self {
        Self { receipt, purposes: Vec::new(), time_held: false }
    }
}
