//! What the report on INSIKA records says, and the records as a table.

mod content;
mod table;

pub(crate) use content::document;
pub(crate) use table::{COLUMNS, cells, gross_in};
