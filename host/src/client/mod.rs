//! A whole client's audit from folders, on all cores. The rules are those of `tillseal_core::client`.
//!
//! ```
//! use std::path::Path;
//! use tillseal_core::client::{Role, Settings};
//! use tillseal_host::client::{Files, Prepared, Watch};
//!
//! let mut files = Files::default();
//! files.add(Path::new("../examples/cafe/dep-export.json"), Role::Delivered)?;
//! files.add(Path::new("../examples/cafe/keys.json"), Role::Keys)?;
//! let watch = Watch::default();
//! let outcome = Prepared::new(files, Settings::default(), &watch)?.run(false, &watch)?;
//! assert_eq!(outcome.audit.registers[0].report.receipts, 378);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod files;
mod prepared;
mod results;
mod watch;

use std::fmt;
use std::path::{Path, PathBuf};

use tillseal_core::report::printable;

pub use self::files::Files;
pub use self::prepared::{Job, Outcome, Prepared};
pub use self::results::ResultFiles;
pub use self::watch::Watch;
use crate::Error;

/// Why a client's audit could not run.
#[derive(Debug)]
#[non_exhaustive]
pub struct ClientError {
    /// The file that it is about, if it is about one.
    pub path: Option<PathBuf>,
    /// What is wrong.
    pub error: Error,
}

impl ClientError {
    fn about<E: Into<Error>>(path: &Path) -> impl FnOnce(E) -> Self {
        move |error| Self { path: Some(path.into()), error: error.into() }
    }
}

impl<E: Into<Error>> From<E> for ClientError {
    fn from(error: E) -> Self {
        Self { path: None, error: error.into() }
    }
}

impl fmt::Display for ClientError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.path {
            Some(path) => write!(f, "{}: {}", printable(&path.to_string_lossy()), self.error),
            None => self.error.fmt(f),
        }
    }
}

impl std::error::Error for ClientError {}
