//! How far a journal has come, noted where putting back an older file does not undo it: in an
//! extended attribute of the file, in one of its folder, and in the user's folder for state.
//!
//! A note is written only once the commit is durable, so a crash can leave it behind, which does no
//! harm, but never ahead. One that is missing, torn or cannot be written counts as none.

use std::fs::File;
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use sha2::{Digest, Sha256};

use crate::journal::file::Disk;
use crate::secret_file;

const NOTE_LENGTH: usize = 20;
type Note = [u8; NOTE_LENGTH];

/// Orders the states of one journal.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::journal) struct Mark {
    /// When it was last made, restored or adopted, in microseconds since 1970.
    pub adopted: u64,
    pub commits: u64,
}

impl Mark {
    /// The first mark of a file that supersedes all others. The time puts it above those that only
    /// another user has noted, and a wrong clock cannot put it below this one.
    pub(in crate::journal) fn superseded(self) -> Self {
        let now = std::time::UNIX_EPOCH.elapsed().map_or(0, |time| time.as_micros() as u64);
        Self { adopted: now.max(self.adopted.saturating_add(1)), commits: 0 }
    }

    fn to_note(self) -> Note {
        let numbers = [self.adopted, self.commits].map(u64::to_be_bytes);
        let mut note = [0; NOTE_LENGTH];
        note[..16].copy_from_slice(numbers.as_flattened());
        note[16..].copy_from_slice(&Sha256::digest(numbers.as_flattened())[..4]);
        note
    }

    fn from_note(note: &Note) -> Option<Self> {
        let [adopted, commits] = [0, 1].map(|index| u64::from_be_bytes(note.as_chunks().0[index]));
        Some(Self { adopted, commits }).filter(|mark| mark.to_note() == *note)
    }
}

/// The notes that one open journal reads and writes.
#[derive(Clone, Default)]
pub(in crate::journal) struct Notes {
    state_folder: Option<PathBuf>,
    /// What this handle has noted, in case that it could write none of it.
    remembered: Option<(String, Mark)>,
}

impl Notes {
    pub(in crate::journal) fn new(state_folder: Option<PathBuf>) -> Self {
        Self { state_folder, remembered: None }
    }

    /// The highest mark that is noted for a journal.
    pub(in crate::journal) fn newest(&self, journal: &str, disk: &Disk) -> Mark {
        let remembered = self.remembered.iter().filter(|(name, _)| name == journal);
        let noted = self.holders(journal, disk).filter_map(|holder| holder.read());
        noted.chain(remembered.map(|(_, mark)| *mark)).max().unwrap_or_default()
    }

    /// Notes `mark` wherever a lower one stands.
    pub(in crate::journal) fn raise(&mut self, journal: &str, disk: &Disk, mark: Mark) {
        for holder in self.holders(journal, disk).filter(|holder| holder.read() < Some(mark)) {
            let _ = holder.write(&mark.to_note());
        }
        self.remembered = Some((journal.into(), mark));
    }

    fn holders<'a>(&self, journal: &str, disk: &'a Disk) -> impl Iterator<Item = Holder<'a>> {
        let journal = file_name(journal);
        let in_state =
            self.state_folder.as_ref().map(|state| state.join("journals").join(&journal));
        Holder::attributes(&journal, disk).into_iter().chain(in_state.map(Holder::File))
    }
}

/// A journal's name comes from its file, which anyone may have made.
pub(super) fn file_name(journal: &str) -> String {
    journal.chars().filter(char::is_ascii_hexdigit).collect()
}

/// What holds a note.
enum Holder<'a> {
    File(PathBuf),
    /// The attribute of this name, on the journal's file or, with a path, on its folder.
    #[allow(dead_code, reason = "not every system has these")]
    Attribute(String, &'a File, Option<PathBuf>),
}

impl<'a> Holder<'a> {
    fn attributes(journal: &str, disk: &'a Disk) -> [Self; 2] {
        let (file, name) = (disk.path(), format!("user.tillseal.{journal}"));
        let folder = file.parent().unwrap_or(&file).to_owned();
        if cfg!(windows) {
            // There an alternate data stream does the same.
            return [file, folder]
                .map(|path| Self::File(secret_file::beside(&path, &format!(":{name}"))));
        }
        [None, Some(folder)].map(|folder| Self::Attribute(name.clone(), disk.handle(), folder))
    }

    fn read(&self) -> Option<Mark> {
        let mut note = [0; NOTE_LENGTH];
        match self {
            Self::File(path) => File::open(path).and_then(|mut file| file.read_exact(&mut note)),
            Self::Attribute(name, file, folder) => {
                attribute::get(name, file, folder.as_deref(), &mut note)
            }
        }
        .ok()?;
        Mark::from_note(&note)
    }

    /// In place, which needs no room on the disk.
    fn write(&self, note: &Note) -> io::Result<()> {
        match self {
            Self::File(path) => {
                let open = || secret_file::open(path);
                let folder = path.parent().unwrap_or(Path::new("."));
                open()
                    .or_else(|_| secret_file::create_folder(folder).and_then(|()| open()))?
                    .write_all(note)
            }
            Self::Attribute(name, file, folder) => {
                attribute::set(name, file, folder.as_deref(), note)
            }
        }
    }
}

#[cfg(any(target_os = "linux", target_os = "android", target_vendor = "apple"))]
mod attribute {
    use rustix::fs::{XattrFlags, fgetxattr, fsetxattr, getxattr, setxattr};

    use super::{File, Path, io};

    pub(super) fn get(
        name: &str,
        file: &File,
        folder: Option<&Path>,
        note: &mut [u8],
    ) -> io::Result<()> {
        match folder {
            Some(folder) => getxattr(folder, name, note)?,
            None => fgetxattr(file, name, note)?,
        };
        Ok(())
    }

    pub(super) fn set(
        name: &str,
        file: &File,
        folder: Option<&Path>,
        note: &[u8],
    ) -> io::Result<()> {
        Ok(match folder {
            Some(folder) => setxattr(folder, name, note, XattrFlags::empty()),
            None => fsetxattr(file, name, note, XattrFlags::empty()),
        }?)
    }
}

#[cfg(not(any(target_os = "linux", target_os = "android", target_vendor = "apple")))]
mod attribute {
    use super::{File, Path, io};

    pub(super) fn get(_: &str, _: &File, _: Option<&Path>, _: &mut [u8]) -> io::Result<()> {
        Err(io::ErrorKind::Unsupported.into())
    }

    pub(super) fn set(_: &str, _: &File, _: Option<&Path>, _: &[u8]) -> io::Result<()> {
        Err(io::ErrorKind::Unsupported.into())
    }
}
