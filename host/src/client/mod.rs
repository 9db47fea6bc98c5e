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

use std::path::{Path, PathBuf};

use tillseal_core::report::Problem;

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
    /// All that it says, in the form that every error has.
    pub fn problem(&self) -> Problem {
        match &self.path {
            Some(path) => self.error.problem().in_file(&path.to_string_lossy()),
            None => self.error.problem(),
        }
    }

    fn about<E: Into<Error>>(path: &Path) -> impl FnOnce(E) -> Self {
        move |error| Self { path: Some(path.into()), error: error.into() }
    }
}

impl<E: Into<Error>> From<E> for ClientError {
    fn from(error: E) -> Self {
        Self { path: None, error: error.into() }
    }
}

tillseal_core::explained!(ClientError);
