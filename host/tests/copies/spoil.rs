//! What disks and other programs do to a journal's file.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

use tillseal_host::journal::{CopyError, Damage, JournalError};

pub(crate) const PAGE: usize = 4096;

/// Runs SQL as someone would who has first dropped the triggers.
pub(crate) fn edit(path: &Path, sql: &str) {
    let triggers = ["receipts", "receipts_unchanged", "records", "records_unchanged"];
    let drops = triggers.map(|name| format!("DROP TRIGGER IF EXISTS keep_{name};")).concat();
    rusqlite::Connection::open(path).unwrap().execute_batch(&(drops + sql)).unwrap();
}

/// Takes from a journal the checksums and digests that format version 1 lacks.
pub(crate) fn make_version_1(path: &Path, table: &str) {
    edit(
        path,
        &format!(
            "DROP TABLE home; DROP TABLE IF EXISTS device_notes; DROP TABLE IF EXISTS answers;
             DROP INDEX IF EXISTS times; DROP INDEX IF EXISTS dates;
             ALTER TABLE {table} DROP COLUMN checksum; PRAGMA user_version = 1; VACUUM"
        ),
    );
}

/// Flips the bits of `mask` in the byte at `offset` of each copy of `text` in the file.
pub(crate) fn flip(path: &Path, text: &[u8], offset: usize, mask: u8) {
    let mut bytes = fs::read(path).unwrap();
    let found = bytes.windows(text.len()).enumerate().filter(|(_, window)| *window == text);
    let found: Vec<usize> = found.map(|(at, _)| at).collect();
    assert!(!found.is_empty());
    found.into_iter().for_each(|at| bytes[at + offset] ^= mask);
    fs::write(path, bytes).unwrap();
}

/// The numbers of a table's pages of one type, such as `leaf`, each with its number of cells, as SQLite
/// itself lists them.
pub(crate) fn pages(path: &Path, table: &str, kind: &str) -> Vec<(usize, u64)> {
    let connection = rusqlite::Connection::open(path).unwrap();
    let sql = "SELECT pageno, ncell FROM dbstat WHERE name = ? AND pagetype = ? ORDER BY path";
    let mut query = connection.prepare(sql).unwrap();
    let rows = query.query_map([table, kind], |row| <(u32, u32)>::try_from(row)).unwrap();
    rows.map(|row| row.map(|(page, cells)| (page as usize, cells.into())).unwrap()).collect()
}

pub(crate) fn wipe_page(path: &Path, number: usize) {
    let mut bytes = fs::read(path).unwrap();
    bytes[(number - 1) * PAGE..number * PAGE].fill(0);
    fs::write(path, bytes).unwrap();
}

/// Every file in a folder, with its content.
pub(crate) fn files_in(folder: &Path) -> BTreeMap<String, Vec<u8>> {
    let entries = fs::read_dir(folder).unwrap().map(Result::unwrap);
    let files = entries.filter(|entry| entry.path().is_file());
    files
        .map(|file| (file.file_name().into_string().unwrap(), fs::read(file.path()).unwrap()))
        .collect()
}

/// How much an export of a damaged journal wrote, and the damage. A backup must name the same.
#[track_caller]
pub(crate) fn findings<T>(
    export: Result<T, JournalError>,
    backup: Result<(), JournalError>,
) -> (u64, Vec<Damage>) {
    match (export.err(), backup.err()) {
        (
            Some(JournalError::Copy(CopyError::ExportIncomplete { written, damage })),
            Some(JournalError::Copy(CopyError::Damaged(of_backup))),
        ) if damage == of_backup => (written, damage),
        other => panic!("{other:?}"),
    }
}

pub(crate) fn changed(position: u64, number: u64) -> Damage {
    Damage::Changed { position, number: Some(number.to_string()) }
}

pub(crate) fn missing(count: u64, after: u64) -> Damage {
    Damage::Missing { count, after: Some(after.to_string()) }
}
