//! The audit of a whole client: any number of registers, from files in any arrangement.
//!
//! 1. [`SortedFile::read`] finds out what one file holds. Of an export it reads only the beginning.
//! 2. A [`Delivery`] takes those, groups the exports by register, and gives a [`Plan`].
//! 3. Each [`Task`] of the plan checks one register, on any thread or in another process.
//! 4. [`Plan::finish`] joins their results into a [`ClientAudit`].
//!
//! ```
//! use std::fs::File;
//! use tillseal_core::client::{Delivery, Readers, Role, RunOptions, Settings, SortedFile};
//! use tillseal_core::report::Verdict;
//!
//! let files = [
//!     ("../examples/cafe/dep-export.json", Role::Delivered),
//!     ("../examples/cafe/keys.json", Role::Keys),
//! ];
//! let mut delivery = Delivery::new(Settings::default())?;
//! for (path, role) in files {
//!     delivery.add(SortedFile::read(path, role, File::open(path)?, Readers::default())?)?;
//! }
//! let (plan, mut results) = (delivery.plan()?, Vec::new());
//! for task in plan.tasks() {
//!     results.push(task.run(|file| File::open(files[file].0), &RunOptions::default())?);
//! }
//! let client = plan.finish(results)?;
//! assert_eq!((client.verdict, client.registers[0].report.receipts), (Verdict::Valid, 378));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod audit_run;
mod delivery;
mod grouping;
mod item;
mod json;
mod key_file;
mod key_use;
pub(crate) mod messages;
mod plan;
mod printed;
mod readers;
mod register;
mod render;
mod result;
mod settings;
mod sorted_file;
mod sorter;
mod task;
mod task_runner;
mod text;
mod wire;

pub use self::delivery::Delivery;
pub use self::item::Role;
pub use self::plan::Plan;
pub use self::readers::{PdfPage, PdfReader, Readers};
pub use self::register::{DetailTable, Details, Register};
pub use self::render::{
    ClientOutline, Column, ColumnKind, OutlineIndicator, Section, Table, Value,
};
pub use self::result::{ClientAudit, PrintedCounts, UnknownRegister};
pub use self::settings::Settings;
pub use self::sorted_file::SortedFile;
pub use self::task::{Checked, RunOptions, Task};

/// Whether a file is a workbook that an audit wrote, and that nobody has saved since.
pub fn is_own_workbook(file: impl std::io::Read + std::io::Seek + Send) -> bool {
    crate::verify::intake::is_own_workbook(file)
}
