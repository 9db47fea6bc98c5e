//! An audit's result for people ([`text`], [`html`]) and for programs ([`json`], [`CsvWriter`]).
//!
//! Text from receipts stays text in each: it cannot steer a terminal, add markup or become a formula.

mod chart;
mod content;
mod csv;
mod html;
mod json;
mod text;

pub use self::csv::{CsvDialect, CsvWriter};
pub use self::html::html;
pub use self::json::{inspection_json, json};
pub use self::text::{TextStyle, inspection_text, text};
