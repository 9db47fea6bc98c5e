//! Locks that belong to a handle, so that closing another handle on the file does not release them.
//!
//! They lie on the bytes that SQLite locks and follow its protocol, so that they also keep out, and
//! notice, any other program that opens the file with SQLite.

use std::fs::File;
use std::io;
use std::ops::Range;

use super::{Disk, Locking, system};

const FIRST: u64 = 1 << 30;
/// All bytes that are ever locked. SQLite stores nothing in their page.
pub(super) const BYTES: Range<u64> = FIRST..FIRST + 514;

/// How far a transaction has come, as SQLite counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Level {
    None,
    /// It reads.
    Shared,
    /// It is the one that will write. Others still read.
    Reserved,
    /// It waits for the readers to leave, and lets no new ones in.
    Pending,
    /// It writes.
    Exclusive,
}

#[derive(Clone, Copy)]
enum Part {
    Pending,
    Reserved,
    Readers,
    Turn,
    Trial,
}

impl Part {
    fn bytes(self) -> Range<u64> {
        let (start, end) = [(0, 1), (1, 2), (2, 512), (512, 513), (513, 514)][self as usize];
        FIRST + start..FIRST + end
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Method {
    Ranges,
    /// For systems without such locks on ranges, as Linux before 3.15. Readers take turns too.
    WholeFile,
    /// The file can only be read.
    None,
}

/// The locks that one handle has.
pub(super) struct Locks {
    method: Method,
    can_be_trusted: bool,
    level: Level,
    /// A bit for each part.
    held: u8,
    turns: u32,
}

impl Locks {
    /// Finds the kind of lock that the file system has, and tries whether it keeps a second handle out.
    pub(super) fn choose(disk: &Disk) -> Self {
        let new =
            |method| Self { method, can_be_trusted: false, level: Level::None, held: 0, turns: 0 };
        for method in [Method::Ranges, Method::WholeFile] {
            let mut locks = new(method);
            match locks.take(disk.handle(), Part::Trial, false) {
                Err(error) if system::is_unsupported(&error) => continue,
                Err(_) => break,
                Ok(_) => {}
            }
            let is_kept_out = |second: Disk| {
                let mut other = new(method);
                let taken = other.take(second.handle(), Part::Trial, true);
                other.release(second.handle(), Part::Trial);
                matches!(taken, Ok(false))
            };
            locks.can_be_trusted = disk.file_system().locking != Locking::ThisMachine
                && disk.is_writable()
                && (locks.held == 0 || disk.reopen().map_or(true, is_kept_out));
            locks.release(disk.handle(), Part::Trial);
            return locks;
        }
        new(Method::None)
    }

    pub(super) fn can_be_trusted(&self) -> bool {
        self.can_be_trusted
    }

    pub(super) fn level(&self) -> Level {
        self.level
    }

    /// Goes up as far as it can, and tells whether that is `wanted`.
    pub(super) fn raise(&mut self, file: &File, wanted: Level) -> io::Result<bool> {
        while self.level < wanted {
            let (next, is_taken) = match self.level {
                Level::None => {
                    let may_enter = self.take(file, Part::Pending, false)?;
                    let taken =
                        if may_enter { self.take(file, Part::Readers, false) } else { Ok(false) };
                    self.release(file, Part::Pending);
                    (Level::Shared, taken?)
                }
                Level::Shared => (Level::Reserved, self.take(file, Part::Reserved, true)?),
                Level::Reserved => (Level::Pending, self.take(file, Part::Pending, true)?),
                Level::Pending | Level::Exclusive => {
                    // Windows cannot change a lock. No other writer can come between the two steps.
                    self.release(file, Part::Readers);
                    let is_taken = self.take(file, Part::Readers, true)?;
                    if !is_taken {
                        self.take(file, Part::Readers, false)?;
                    }
                    (Level::Exclusive, is_taken)
                }
            };
            if !is_taken {
                return Ok(false);
            }
            self.level = next;
        }
        Ok(true)
    }

    /// Goes down to `Shared` or `None`.
    pub(super) fn lower(&mut self, file: &File, wanted: Level) {
        if wanted == Level::None || self.level == Level::Exclusive {
            self.release(file, Part::Readers);
            if wanted != Level::None {
                let _ = self.take(file, Part::Readers, false);
            }
        }
        self.release(file, Part::Pending);
        self.release(file, Part::Reserved);
        self.level = self.level.min(wanted);
    }

    /// Turns may be nested.
    pub(super) fn begin_turn(&mut self, file: &File) -> io::Result<bool> {
        let is_taken = self.turns > 0 || self.take(file, Part::Turn, true)?;
        self.turns += u32::from(is_taken);
        Ok(is_taken)
    }

    pub(super) fn end_turn(&mut self, file: &File) {
        self.turns = self.turns.saturating_sub(1);
        if self.turns == 0 {
            self.release(file, Part::Turn);
        }
    }

    /// False if another handle is in the way. It never waits.
    fn take(&mut self, file: &File, part: Part, exclusive: bool) -> io::Result<bool> {
        let is_taken = match self.method {
            Method::Ranges => system::lock(file, part.bytes(), exclusive)?,
            Method::WholeFile => self.held != 0 || system::lock_whole(file)?,
            Method::None => true,
        };
        self.held |= u8::from(is_taken) << part as u8;
        Ok(is_taken)
    }

    fn release(&mut self, file: &File, part: Part) {
        let bit = 1 << part as u8;
        if self.held & bit == 0 {
            return;
        }
        self.held &= !bit;
        match self.method {
            Method::Ranges => system::unlock(file, part.bytes()),
            Method::WholeFile if self.held == 0 => system::unlock_whole(file),
            _ => {}
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn two_handles(method: Method) -> [(Locks, Disk); 2] {
        let file = tempfile::NamedTempFile::new().unwrap();
        [(); 2].map(|()| {
            let disk = Disk::open(file.path()).unwrap();
            (Locks { method, ..Locks::choose(&disk) }, disk)
        })
    }

    #[test]
    fn a_writer_lets_readers_in_until_it_commits_and_then_waits_for_them() {
        let [(mut writer, one), (mut reader, other)] = two_handles(Method::Ranges);
        let (one, other) = (one.handle(), other.handle());
        assert!(writer.can_be_trusted() && writer.raise(one, Level::Reserved).unwrap());
        assert!(!reader.raise(other, Level::Reserved).unwrap());
        assert_eq!(reader.level(), Level::Shared);
        assert!(!writer.raise(one, Level::Exclusive).unwrap());
        reader.lower(other, Level::None);
        assert!(!reader.raise(other, Level::Shared).unwrap());
        assert!(writer.raise(one, Level::Exclusive).unwrap());
        writer.lower(one, Level::Shared);
        assert!(reader.raise(other, Level::Reserved).unwrap());
    }

    #[test]
    fn a_writer_that_has_committed_or_given_up_still_counts_as_a_reader() {
        for has_committed in [false, true] {
            let [(mut first, one), (mut second, other)] = two_handles(Method::Ranges);
            let (one, other) = (one.handle(), other.handle());
            assert!(has_committed || second.raise(other, Level::Shared).unwrap());
            assert_eq!(first.raise(one, Level::Exclusive).unwrap(), has_committed);
            first.lower(one, Level::Shared);
            assert!(!second.raise(other, Level::Exclusive).unwrap());
            first.lower(one, Level::None);
            assert!(second.raise(other, Level::Exclusive).unwrap());
        }
    }

    #[cfg(unix)]
    #[test]
    fn without_locks_on_ranges_a_turn_keeps_everyone_out() {
        let [(mut writer, one), (mut reader, other)] = two_handles(Method::WholeFile);
        let (one, other) = (one.handle(), other.handle());
        assert!(writer.begin_turn(one).unwrap() && writer.raise(one, Level::Exclusive).unwrap());
        writer.lower(one, Level::None);
        assert!(!reader.raise(other, Level::Shared).unwrap() && !reader.begin_turn(other).unwrap());
        writer.end_turn(one);
        assert!(reader.raise(other, Level::Exclusive).unwrap());
    }
}
