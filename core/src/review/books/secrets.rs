//! A list of keys is easily handed in as the books, or pasted into them. Messages and reports repeat
//! cells, so a cell with a key in it is replaced first.

use crate::report::{Issue, Phrase};
use crate::rksv::KeyReading;

const A_KEY: Phrase =
    Phrase("a text that looks like a key", "ein Text, der wie ein Schlüssel aussieht,");

/// Fills the gap `{found}` with a cell that cannot be read. A damaged key is as secret as a whole one.
pub(super) fn with_found(issue: Issue, cell: &str) -> Issue {
    match KeyReading::is_meant(cell) || !KeyReading::all_in(cell).is_empty() {
        true => issue.words("found", A_KEY),
        false => issue.quote("found", cell),
    }
}

/// What a report calls a register that only the books name. A key is called by its check value.
pub(super) fn register_name(cell: &str) -> String {
    let key = KeyReading::all_in(cell).into_iter().find_map(|reading| reading.key);
    key.map_or_else(|| cell.into(), |key| format!("AES *** ({})", key.checksum()))
}
