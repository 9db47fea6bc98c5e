//! One audit for every standard. [`Audit`] tells by the content what each file is, and gives an
//! [`Audited`], which renders as text, JSON and [`html`]. Each receipt passes by as a [`Row`], for a
//! [`CsvWriter`] or another table. [`receipt()`] checks a single receipt with much less code.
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

mod audited;
#[cfg(test)]
mod catalogue_tests;
#[cfg(feature = "files")]
pub(crate) mod intake;
pub(crate) mod messages;
mod options;
mod picture;
mod receipt;
mod table;

pub use audited::{Audited, html};
#[cfg(feature = "files")]
pub use intake::{Audit, Each, unpack};
pub use options::{AuditOptions, PictureReader};
pub use picture::{Found, PictureError, is_picture};
pub use receipt::{pictured_receipt, receipt};
pub use table::{CsvWriter, Row, columns};

pub use crate::rksv::Keys;

/// The SHA-256 digest by which a report lists a file of [`AuditOptions::inputs`].
pub fn digest(file: &[u8]) -> [u8; 32] {
    crate::crypto::sha256(file)
}
