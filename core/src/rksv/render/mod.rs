//! What the report, the table and an inspection say of RKSV receipts.

mod content;
mod inspection;
mod table;

pub(crate) use self::content::document;
pub(crate) use self::table::{COLUMNS, cells};
