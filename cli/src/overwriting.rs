//! A slip of the keyboard must not destroy the evidence or its keys.

use std::fs;
use std::path::Path;

use tillseal_host::Output;

use crate::outcome::Failure;

/// The namespace of INSIKA's exports and messages.
const INSIKA_MARK: &str = "http://insika.de/";

/// Fails if `output` is one of the files `in_use`, or holds receipts or keys. Call it before a journal
/// is opened, because looking into that file would release its locks.
pub(crate) fn check_replaceable(output: &Path, in_use: &[&Path]) -> Result<(), Failure> {
    check(output, in_use, &[INSIKA_MARK])
}

/// The same for an INSIKA export, which may take the place of an earlier one.
pub(crate) fn check_replaceable_by_export(output: &Path, in_use: &[&Path]) -> Result<(), Failure> {
    check(output, in_use, &[])
}

/// Fails if `output` is one of the files `in_use`.
pub(crate) fn check_unused(output: &Path, in_use: &[&Path]) -> Result<(), Failure> {
    let name = output.display();
    if output == Path::new("-") || in_use.iter().any(|other| is_same(other, output)) {
        return Err(Failure::usage(
            format!(
                "{name}: This is in use as an input or as another output. Choose a file of its own."
            ),
            format!(
                "{name}: Das wird schon als Eingabe oder für eine andere Ausgabe verwendet. Wählen Sie eine eigene Datei."
            ),
        ));
    }
    Ok(())
}

fn check(output: &Path, in_use: &[&Path], more_marks: &[&str]) -> Result<(), Failure> {
    check_unused(output, in_use)?;
    let name = output.display();
    if Output::would_destroy(output, more_marks) {
        return Err(Failure::usage(
            format!(
                "{name}: This file holds receipts or keys, or belongs to a journal, and is never replaced. Choose another name."
            ),
            format!(
                "{name}: Diese Datei enthält Belege oder Schlüssel oder gehört zu einem Journal; sie wird nie ersetzt. Wählen Sie einen anderen Namen."
            ),
        ));
    }
    Ok(())
}

pub(crate) fn is_same(one: &Path, other: &Path) -> bool {
    let resolve = |path: &Path| fs::canonicalize(path).or_else(|_| std::path::absolute(path)).ok();
    resolve(one) == resolve(other) && fs::metadata(one).ok().is_none_or(|about| about.is_file())
}
