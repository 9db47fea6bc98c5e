//! Why a backup, a restore, an export or an import is refused, or is not whole.

use tillseal_core::report::Language;

/// Why a backup, a restore, an export or an import is refused, or is not whole.
#[derive(Debug)]
#[non_exhaustive]
pub enum CopyError {}

impl CopyError {
    /// The stable code, `family.detail`.
    pub fn code(&self) -> &'static str {
        match *self {}
    }

    /// What is wrong, and what to do.
    pub fn message(&self, _language: Language) -> String {
        match *self {}
    }
}
