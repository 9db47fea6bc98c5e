//! A program of version 1 that writes after a transaction has read, and before it begins to write.

use std::fs;

use super::commit::{Header, Log};
use super::{Disk, Failure, Level, Pages, SharedFile, wal_of};

const JOURNAL: &[u8] = include_bytes!("../../../tests/samples/crashed-v1.sqlite");
const WAL: &[u8] = include_bytes!("../../../tests/samples/crashed-v1.sqlite-wal");

/// How the journal is when the transaction reads it.
#[derive(Clone, Copy, Debug)]
enum Found {
    WithoutLog,
    WithShorterWal,
    /// An upgrade was cut off after its commit.
    WithOurLog,
}

/// The transaction must begin anew, and leave everything as the older program has left it.
fn gives_way(found: Found, write: impl FnOnce(&Disk)) {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("journal");
    fs::write(&path, JOURNAL).unwrap();
    let older = Disk::open(&path).unwrap();
    match found {
        Found::WithoutLog => {}
        Found::WithShorterWal => fs::write(wal_of(&path), &WAL[..WAL.len() - 1]).unwrap(),
        Found::WithOurLog => {
            let page = Pages::from([(4096, JOURNAL[4096..8192].into())]);
            Log::write(&older, &Header::read(&older).unwrap(), page).unwrap();
        }
    }
    let shared = SharedFile::new(Disk::open(&path).unwrap());
    let mut file = shared.get();
    file.lock(Level::Shared).unwrap();
    write(&older);
    let wal = fs::read(wal_of(&path)).ok();
    assert!(matches!(file.lock(Level::Reserved), Err(Failure::Busy)), "{found:?}");
    assert!(fs::read(wal_of(&path)).ok() == wal, "{found:?}");

    file.unlock(Level::None);
    file.lock(Level::Shared).unwrap();
    file.lock(Level::Reserved).unwrap();
    assert!(!wal_of(&path).exists());
}

#[test]
fn a_transaction_does_not_build_on_what_it_read_before_a_commit_to_the_log() {
    for found in [Found::WithoutLog, Found::WithShorterWal, Found::WithOurLog] {
        gives_way(found, |older| fs::write(wal_of(&older.path()), WAL).unwrap());
    }
}

#[test]
fn nor_on_what_it_read_before_a_commit_went_from_the_log_into_the_file() {
    gives_way(Found::WithoutLog, |older| older.write_at(&[0; 4096], JOURNAL.len() as u64).unwrap());
}
