//! One audit for every standard. [`Audit`] tells RKSV from INSIKA by the content and gives an
//! [`Audited`], which renders as text, JSON and [`html`]. Each receipt passes by as a [`Row`], for a
//! [`CsvWriter`] or another table.
//!
//! ```
//! use tillseal_core::report::{Language, Verdict};
//! use tillseal_core::verify::{Audit, AuditOptions, Keys};
//!
//! let mut keys = Keys::new();
//! keys.add_container(&std::fs::read("../examples/cafe/keys.json")?)?;
//! let mut audit = Audit::new(&keys, AuditOptions::default())?;
//! for chunk in std::fs::read("../examples/cafe/dep-export.json")?.chunks(4096) {
//!     audit.push(chunk)?;
//! }
//! let audited = audit.finish()?;
//! assert_eq!(audited.report().verdict, Verdict::Valid);
//! assert!(audited.json(Language::English).contains(r#""kind":"rksv-export""#));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod audit;
mod audited;
#[cfg(test)]
mod catalogue_tests;
mod messages;
mod table;

pub use audit::{Audit, AuditOptions};
pub use audited::{Audited, html};
pub use table::{CsvWriter, Row, columns};

pub use crate::rksv::Keys;
