//! What a program of version 1 does to the file between two steps of a transaction.

use std::fs;
use std::path::{Path, PathBuf};

use tempfile::TempDir;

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

fn journal() -> (TempDir, PathBuf) {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("journal");
    fs::write(&path, JOURNAL).unwrap();
    (folder, path)
}

/// A handle whose transaction has begun to read.
fn reading(path: &Path) -> SharedFile {
    let file = SharedFile::new(Disk::open(path).unwrap());
    file.get().lock(Level::Shared).unwrap();
    file
}

/// The transaction must begin anew, and leave everything as the older program has left it.
fn gives_way(found: Found, write: impl FnOnce(&Disk)) {
    let (_folder, path) = journal();
    let older = Disk::open(&path).unwrap();
    match found {
        Found::WithoutLog => {}
        Found::WithShorterWal => fs::write(wal_of(&path), &WAL[..WAL.len() - 1]).unwrap(),
        Found::WithOurLog => {
            let page = Pages::from([(4096, JOURNAL[4096..8192].into())]);
            Log::write(&older, &Header::read(&older).unwrap(), page).unwrap();
        }
    }
    let shared = reading(&path);
    let mut file = shared.get();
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
fn a_transaction_does_not_build_on_what_it_read_before_the_log_went_into_the_file() {
    gives_way(Found::WithoutLog, |older| older.write_at(&[0; 4096], JOURNAL.len() as u64).unwrap());
}

/// Such a program holds a reader's lock as long as it has the journal open.
#[test]
fn the_log_stays_while_another_handle_has_a_lock() {
    let (_folder, path) = journal();
    fs::write(wal_of(&path), WAL).unwrap();
    let _older = reading(&path);
    assert!(matches!(reading(&path).get().lock(Level::Reserved), Err(Failure::InOlderRelease)));
    assert!(fs::read(wal_of(&path)).unwrap() == WAL);
}

/// As when an old copy of the folder is laid over it, all but the newer file.
#[test]
fn a_log_that_returns_beside_an_upgraded_journal_is_not_read() {
    let (_folder, path) = journal();
    let mut upgraded = JOURNAL.to_vec();
    upgraded[18..20].fill(1);
    fs::write(&path, &upgraded).unwrap();
    fs::write(wal_of(&path), WAL).unwrap();
    let file = reading(&path);
    for (offset, expected) in (0..).step_by(4096).zip(upgraded.chunks(4096)) {
        let mut page = [0; 4096];
        file.get().read(&mut page, offset).unwrap();
        assert!(page == expected, "at {offset}");
    }
}
