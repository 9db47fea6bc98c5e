//! A slip of the keyboard must not destroy the evidence or its keys.

use std::fs::{self, File};
use std::io::Read;
use std::path::Path;

use tillseal_core::rksv::AesKey;

use crate::console::Failure;

/// How a journal, an export, a key file, a private key and an emulated card begin.
const MARKS: [&str; 5] =
    ["SQLite format 3", "\"Belege-", "\"base64AESKey\"", "PRIVATE KEY-----", "tillseal-emulated-"];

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

fn check(output: &Path, in_use: &[&Path], more_marks: &[&str]) -> Result<(), Failure> {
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
    if ["-wal", "-shm"].iter().any(|end| name.to_string().ends_with(end))
        || holds_receipts_or_keys(output, more_marks)
    {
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

fn holds_receipts_or_keys(path: &Path, more_marks: &[&str]) -> bool {
    let mut head = Vec::new();
    if !path.is_file()
        || File::open(path).and_then(|file| file.take(512).read_to_end(&mut head)).is_err()
    {
        return false;
    }
    let text = tillseal_core::decode_text(&head);
    MARKS.iter().chain(more_marks).any(|mark| text.contains(mark)) || text.parse::<AesKey>().is_ok()
}

pub(crate) fn is_same(one: &Path, other: &Path) -> bool {
    let resolve = |path: &Path| fs::canonicalize(path).or_else(|_| std::path::absolute(path)).ok();
    resolve(one) == resolve(other) && fs::metadata(one).ok().is_none_or(|about| about.is_file())
}
