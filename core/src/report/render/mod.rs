//! Lays out what an audit of any standard has to say: a [`Document`] as text or as a page, a report
//! as JSON, and [`Cell`]s as CSV.
//!
//! Text from receipts stays text in each: it cannot steer a terminal, add markup or become a formula.

mod chart;
mod csv;
mod document;
mod html;
pub(crate) mod json;
mod outline;
mod receipts;
mod table;
mod text;
mod turnover;

pub(crate) use self::chart::svg as chart_svg;
pub use self::csv::{Cell, CsvDialect};
pub(crate) use self::csv::{CellRef, CsvTable};
pub(crate) use self::document::{
    Document, counted, key_fact, misses_duties, period, severity, signature_counts,
};
pub(crate) use self::html::{STYLE, page as html};
pub use self::outline::{Outline, OutlineInput, OutlineTable};
pub(crate) use self::table::Table;
pub use self::text::TextStyle;
pub(crate) use self::text::{Page, text};
pub(crate) use self::turnover::{Series, Turnover, TurnoverMonth};
