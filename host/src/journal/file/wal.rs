//! The write-ahead log that a version-1 journal has while it is open and after a crash, as
//! <https://www.sqlite.org/fileformat2.html#walformat> describes it. SQLite reads one only with an
//! index in a third file, for which a full or read-only disk has no room.

use std::fs::{self, File};
use std::io::{self, BufReader, ErrorKind, Read};
use std::path::Path;

use super::{Pages, wal_of};
use crate::secret_file;

/// The pages of all whole commits.
pub(super) fn read(journal: &Path) -> io::Result<Pages> {
    let (path, mut committed) = (wal_of(journal), Pages::new());
    if !path.is_file() {
        return Ok(committed);
    }
    match File::open(path).and_then(|file| read_frames(BufReader::new(file), &mut committed)) {
        Err(error) if !matches!(error.kind(), ErrorKind::NotFound | ErrorKind::UnexpectedEof) => {
            Err(error)
        }
        _ => Ok(committed),
    }
}

fn read_frames(mut log: impl Read, committed: &mut Pages) -> io::Result<()> {
    let mut header = [[0; 4]; 8];
    log.read_exact(header.as_flattened_mut())?;
    let [magic, _, page_size, _, salt @ .., _, _] = header.map(u32::from_be_bytes);
    let is_page_size = page_size.is_power_of_two() && (512..=65536).contains(&page_size);
    let mut sum = Checksum { is_big_endian: magic & 1 == 1, sums: [0; 2] };
    sum.add(header[..6].as_flattened());
    if magic | 1 != 0x377f_0683 || !is_page_size || !sum.is(&header[6..]) {
        return Ok(());
    }
    let mut pending = Pages::new();
    loop {
        let (mut frame, mut page) = ([[0; 4]; 6], vec![0; page_size as usize]);
        log.read_exact(frame.as_flattened_mut())?;
        log.read_exact(&mut page)?;
        let [number, pages_after_commit, frame_salt @ .., _, _] = frame.map(u32::from_be_bytes);
        sum.add(frame[..2].as_flattened());
        sum.add(&page);
        if number == 0 || frame_salt != salt || !sum.is(&frame[4..]) {
            return Ok(());
        }
        pending.insert(u64::from(number - 1) * u64::from(page_size), page);
        if pages_after_commit > 0 {
            committed.extend(std::mem::take(&mut pending));
            committed.split_off(&(u64::from(pages_after_commit) * u64::from(page_size)));
        }
    }
}

struct Checksum {
    is_big_endian: bool,
    sums: [u32; 2],
}

impl Checksum {
    fn add(&mut self, bytes: &[u8]) {
        let word = if self.is_big_endian { u32::from_be_bytes } else { u32::from_le_bytes };
        let [first, second] = &mut self.sums;
        for [one, other] in bytes.as_chunks().0.as_chunks().0 {
            *first = first.wrapping_add(word(*one)).wrapping_add(*second);
            *second = second.wrapping_add(word(*other)).wrapping_add(*first);
        }
    }

    fn is(&self, stored: &[[u8; 4]]) -> bool {
        self.sums.map(u32::to_be_bytes) == stored
    }
}

/// Whether a process has the log's index open. One that has closed another handle on the journal has
/// lost its locks, and would still write the log into the file. Only Linux tells.
pub(super) fn is_open(journal: &Path) -> bool {
    if !cfg!(any(target_os = "linux", target_os = "android")) {
        return false;
    }
    let entries = |folder: &Path| fs::read_dir(folder).into_iter().flatten().flatten();
    let names = ["-shm", "-shm (deleted)"].map(|suffix| secret_file::beside(journal, suffix));
    entries(Path::new("/proc"))
        .flat_map(|process| entries(&process.path().join("fd")))
        .any(|handle| fs::read_link(handle.path()).is_ok_and(|target| names.contains(&target)))
}

/// For good, since any SQLite would apply a log that it finds to the file.
pub(super) fn remove(journal: &Path) -> io::Result<()> {
    let _ = fs::remove_file(secret_file::beside(journal, "-shm"));
    let path = wal_of(journal);
    if !path.exists() {
        return Ok(());
    }
    secret_file::remove(&path)
}

#[cfg(all(test, target_os = "linux"))]
mod tests {
    use super::*;

    /// Taken for an empty one, it would lose the receipts that only it holds.
    #[test]
    fn a_log_that_cannot_be_read_is_an_error() {
        let folder = tempfile::tempdir().unwrap();
        let journal = folder.path().join("journal");
        // A file that opens, and whose first bytes give an input/output error.
        std::os::unix::fs::symlink("/proc/self/mem", wal_of(&journal)).unwrap();
        assert!(read(&journal).is_err());
    }
}
