//! Reads what a journal holds, a page at a time, and adds it up. It needs no signer and no key, and
//! writes nothing.

mod days;
mod receipts;
mod span;
mod tim;

pub use self::days::Days;
pub use self::receipts::{ReceiptEntry, Selection, Sum, Totals};
pub use self::span::{Page, Paging};
pub use self::tim::{TimEntry, TimRateSum, TimSelection, TimSum, TimTotals};
