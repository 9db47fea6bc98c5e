//! Why a backup, a restore, an export or an import is refused, or is not whole.

use std::path::PathBuf;

use tillseal_core::report::{Finding, Issue, Language};

use super::{Damage, messages as says};
use crate::error::say;

/// A message lists no more than so many places.
const DAMAGE_SHOWN: usize = 10;

/// Why a backup, a restore, an export or an import is refused, or is not whole.
#[derive(Debug)]
#[non_exhaustive]
pub enum CopyError {
    /// The journal or backup has this damage, so no copy of it was made.
    Damaged(Vec<Damage>),
    /// The journal is damaged. The export was written, with all that is readable.
    ExportIncomplete {
        /// How many receipts or records it holds.
        written: u64,
        /// What it lacks, or holds in a damaged form.
        damage: Vec<Damage>,
    },
    /// The export would replace this file, which holds something that it lacks. Nothing was written.
    NotCovered(PathBuf),
    /// These files have receipts, or may have, that were not read or not used, for this reason.
    NotReadWhole(Vec<PathBuf>, Box<Finding>),
    /// This file of records names a receipt that was made after the last one of the export.
    RecordsGoOn(PathBuf),
    /// The register's journal is at this path, and has receipts that the file which was to take its
    /// place lacks. Nothing was changed.
    GoesOnElsewhere(PathBuf),
    /// The journal holds its AES key, so it has no path to change.
    AesKeyInside,
}

impl CopyError {
    pub(super) fn issue(&self) -> Issue {
        match self {
            Self::Damaged(damage) => {
                says::NOT_COPIED.issue().text("damage", |language| list(damage, language))
            }
            Self::ExportIncomplete { written, damage } => says::EXPORT_INCOMPLETE
                .issue()
                .show("written", written)
                .text("damage", |language| list(damage, language)),
            Self::NotCovered(path) => says::NOT_COVERED.issue().escape("path", path.display()),
            Self::NotReadWhole(files, finding) => {
                let names: Vec<_> = files.iter().map(|file| file.to_string_lossy()).collect();
                let issue = says::NOT_READ_WHOLE.issue().escape("files", names.join(", "));
                issue.text("cause", |language| finding.message(language).into())
            }
            Self::RecordsGoOn(path) => says::RECORDS_GO_ON.issue().escape("path", path.display()),
            Self::GoesOnElsewhere(path) => {
                says::GOES_ON_ELSEWHERE.issue().escape("path", path.display())
            }
            Self::AesKeyInside => says::AES_KEY_INSIDE.issue(),
        }
    }
}

fn list(damage: &[Damage], language: Language) -> String {
    let shown = damage.iter().take(DAMAGE_SHOWN).map(|damage| damage.message(language));
    let more = damage.len().checked_sub(DAMAGE_SHOWN).filter(|more| *more > 0).map(|more| {
        say!(language, "Further damaged places: {more}.", "Weitere beschädigte Stellen: {more}.")
    });
    tillseal_core::report::printable(&shown.chain(more).collect::<Vec<_>>().join(" "))
}
