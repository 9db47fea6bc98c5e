//! An inspected receipt for people and for programs. [`crate::verify`] renders an audit's result.

mod content;
mod inspection;
mod table;

pub(crate) use self::content::document;
pub use self::inspection::{inspection_json, inspection_text};
pub(crate) use self::table::{COLUMNS, cells};
