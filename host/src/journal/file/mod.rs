//! A journal's one file, as SQLite sees it.
//!
//! SQLite's own file layer does not suit a till. Its log is a second file that is found by name, so
//! a move or a link parts the two, and on Unix a process loses its locks when it closes any handle on
//! the file. [`JournalFile`] takes that layer's place. It keeps the log of a commit at the end of the
//! file itself ([`commit`]), and its locks belong to its handle ([`locks`]). The file stays a
//! database that any SQLite reads.

mod commit;
mod disk;
mod locks;
#[cfg(test)]
mod older_release;
#[cfg(test)]
mod power_loss;
mod system;
mod vfs;
mod wal;

use std::collections::BTreeMap;
use std::io;
use std::path::Path;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use self::commit::Header;
pub(super) use self::disk::Disk;
use self::locks::{Level, Locks};
use self::system::Locking;
pub(super) use self::system::{FileSystem, Identity};

/// The content of pages, by their offsets in the file.
type Pages = BTreeMap<u64, Vec<u8>>;

/// Why SQLite cannot have what it asks of the file.
#[derive(Debug)]
enum Failure {
    /// Another handle has the lock.
    Busy,
    /// A program that keeps a write-ahead log has the file open.
    InOlderRelease,
    /// Another program has written over the file during the transaction.
    Replaced,
    /// The commit is written, but the disk has not confirmed it.
    Unconfirmed,
    /// Nothing was stored.
    Io(io::Error),
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        Self::Io(error)
    }
}

/// Committed pages that are not yet in their places.
#[derive(Default)]
enum Backlog {
    #[default]
    None,
    /// The log at the file's end, after a crash.
    Log(commit::Log),
    /// The write-ahead log of a version-1 journal.
    Wal(Pages),
}

/// An open journal file, and the transaction on it.
pub(super) struct JournalFile {
    disk: Disk,
    locks: Locks,
    /// As the transaction found it.
    header: Header,
    backlog: Backlog,
    /// What the transaction has written. None of it reaches the disk before the commit.
    written: Pages,
}

/// The file, shared between SQLite and the journal.
#[derive(Clone)]
pub(super) struct SharedFile(Arc<Mutex<JournalFile>>);

/// Keeps other writers out until it is dropped, over any number of commits.
pub(super) struct WritersTurn(SharedFile);

impl SharedFile {
    pub(super) fn new(disk: Disk) -> Self {
        Self(Arc::new(Mutex::new(JournalFile {
            locks: Locks::choose(&disk),
            disk,
            header: Header::default(),
            backlog: Backlog::None,
            written: Pages::new(),
        })))
    }

    /// SQLite needs the file for each statement, so run none while you have it.
    pub(super) fn get(&self) -> MutexGuard<'_, JournalFile> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// None while another handle has its turn.
    pub(super) fn try_turn(&self) -> io::Result<Option<WritersTurn>> {
        let file = &mut *self.get();
        file.leave_parent()?;
        Ok(file.locks.begin_turn(file.disk.handle())?.then(|| WritersTurn(self.clone())))
    }
}

impl Drop for WritersTurn {
    fn drop(&mut self) {
        let file = &mut *self.0.get();
        file.locks.end_turn(file.disk.handle());
    }
}

impl JournalFile {
    pub(super) fn disk(&self) -> &Disk {
        &self.disk
    }

    /// Whether a lock keeps out every other writer.
    pub(super) fn has_locks(&self) -> bool {
        self.locks.can_be_trusted()
    }

    /// Whether the open transaction reads a commit that the disk may not have yet.
    pub(super) fn has_unfinished_commit(&self) -> bool {
        matches!(self.backlog, Backlog::Log(_))
    }

    /// Whether the file ends before the database does, as the open transaction found it.
    pub(super) fn is_cut_short(&self) -> bool {
        matches!(self.backlog, Backlog::None) && self.header.is_cut_short()
    }

    /// A forked process shares its parent's handle, and with it the parent's locks.
    fn leave_parent(&mut self) -> io::Result<()> {
        if self.disk.is_inherited() {
            self.disk = self.disk.reopen()?;
            self.locks = Locks::choose(&self.disk);
        }
        Ok(())
    }

    fn lock(&mut self, wanted: Level) -> Result<(), Failure> {
        if self.locks.level() == Level::None {
            self.leave_parent()?;
        }
        let before = self.locks.level();
        if !self.locks.raise(self.disk.handle(), wanted)? {
            return Err(Failure::Busy);
        }
        let prepared = match (before, wanted) {
            (Level::None, _) => self.look(),
            (Level::Shared, Level::Reserved | Level::Exclusive) => self.clear_backlog(),
            _ => Ok(()),
        };
        prepared.inspect_err(|_| self.unlock(before))
    }

    fn unlock(&mut self, level: Level) {
        self.written.clear();
        if level == Level::None {
            self.backlog = Backlog::None;
        }
        self.locks.lower(self.disk.handle(), level);
    }

    /// Finds what is committed. It writes nothing, so a full or read-only disk can be read.
    fn look(&mut self) -> Result<(), Failure> {
        self.header = Header::read(&self.disk)?;
        let wal = if self.header.has_wal() { wal::read(&self.disk.path())? } else { Pages::new() };
        self.backlog = match commit::Log::read(&self.disk, &self.header)? {
            _ if !wal.is_empty() => Backlog::Wal(wal),
            Some(log) => Backlog::Log(log),
            None => Backlog::None,
        };
        Ok(())
    }

    /// Puts all committed pages in their places, before the next commit takes the log's room.
    fn clear_backlog(&mut self) -> Result<(), Failure> {
        match &self.backlog {
            // Readers have these pages in memory, so they need not leave.
            Backlog::Log(log) => log.finish(&self.disk).map_err(|_| Failure::Unconfirmed)?,
            Backlog::None if !self.header.has_wal() => return Ok(()),
            _ => {}
        }
        if self.header.has_wal() {
            self.end_wal()?;
        }
        (self.header, self.backlog) = (Header::read(&self.disk)?, Backlog::None);
        Ok(())
    }

    /// Keeps the exclusive lock, so that nobody begins another write-ahead log before the commit
    /// marks the file as having none.
    fn end_wal(&mut self) -> Result<(), Failure> {
        let path = self.disk.path();
        if !self.locks.raise(self.disk.handle(), Level::Exclusive)? || wal::is_open(&path) {
            return Err(Failure::InOlderRelease);
        }
        let pages = wal::read(&path)?;
        let is_as_read = match &self.backlog {
            Backlog::Wal(read) => *read == pages,
            Backlog::Log(_) => pages.is_empty(),
            Backlog::None => pages.is_empty() && self.header == Header::read(&self.disk)?,
        };
        if !is_as_read {
            return Err(Failure::Busy);
        }
        commit::write_in_place(&self.disk, &pages)?;
        Ok(wal::remove(&path)?)
    }

    fn committed(&self) -> Option<&Pages> {
        match &self.backlog {
            Backlog::None => None,
            Backlog::Log(log) => Some(log.pages()),
            Backlog::Wal(pages) => Some(pages),
        }
    }

    /// Reads a page or a part of one, and tells how many bytes there were.
    fn read(&self, buffer: &mut [u8], offset: u64) -> io::Result<usize> {
        let in_memory = [Some(&self.written), self.committed()].into_iter().find_map(|pages| {
            let (start, page) = pages?.range(..=offset).next_back()?;
            page.get(usize::try_from(offset - start).ok()?..)?.get(..buffer.len())
        });
        let count = match in_memory {
            Some(bytes) => {
                buffer.copy_from_slice(bytes);
                bytes.len()
            }
            None => self.disk.read_at(buffer, offset)?,
        };
        match offset {
            0 => Header::hide_wal(buffer),
            // By these bytes SQLite tells whether its cache still holds. Another state of the journal
            // that was written over the file can have the same, so the cache never outlasts a lock.
            24 if buffer.len() == 16 => buffer.fill(0xff),
            _ => {}
        }
        Ok(count)
    }

    fn size(&self) -> io::Result<u64> {
        let ends =
            [Some(&self.written), self.committed()].into_iter().flatten().map(commit::end_of);
        Ok(ends.fold(self.disk.len()?, u64::max))
    }

    fn commit(&mut self) -> Result<(), Failure> {
        let pages = std::mem::take(&mut self.written);
        if pages.is_empty() {
            return Ok(());
        }
        // A program such as cp asks for no lock.
        if Header::read(&self.disk)? != self.header {
            return Err(Failure::Replaced);
        }
        let log = commit::Log::write(&self.disk, &self.header, pages)?;
        self.disk.sync().map_err(|_| Failure::Unconfirmed)?;
        // The commit is durable. What fails from here on, the next writer does again.
        match log.apply(&self.disk).and_then(|()| Header::read(&self.disk)) {
            Ok(header) => self.header = header,
            Err(_) => self.backlog = Backlog::Log(log),
        }
        Ok(())
    }
}

/// Where a version-1 journal keeps its write-ahead log.
pub(super) fn wal_of(path: &Path) -> std::path::PathBuf {
    crate::secret_file::beside(path, "-wal")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn pages_count_from_when_they_are_written_until_their_transaction_is_given_up() {
        let name = tempfile::NamedTempFile::new().unwrap();
        let shared = SharedFile::new(Disk::open(name.path()).unwrap());
        let mut file = shared.get();
        file.lock(Level::Exclusive).unwrap();
        file.written.insert(1024, vec![7; 512]);
        assert_eq!(file.size().unwrap(), 1536);
        file.unlock(Level::Shared);
        file.lock(Level::Exclusive).unwrap();
        file.commit().unwrap();
        assert_eq!(file.size().unwrap(), 0);
    }
}
