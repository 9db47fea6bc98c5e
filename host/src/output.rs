//! Files that are replaced whole or not at all.

use std::fs::{self, File};
use std::io::{self, BufWriter, Read, Write};
use std::path::{Path, PathBuf};

use tempfile::{Builder, TempPath};
use tillseal_core::rksv::AesKey;

use crate::Error;

/// How a journal, an export, a key file, a private key and an emulated card begin.
const MARKS: [&str; 5] =
    ["SQLite format 3", "\"Belege-", "\"base64AESKey\"", "PRIVATE KEY-----", "tillseal-emulated-"];

/// A file that is being written. What stood at its path stays there until [`Self::commit`].
#[derive(Debug)]
pub struct Output {
    file: BufWriter<File>,
    /// Where it is written, and where it belongs. None for a device or a pipe, which is written in place.
    rename: Option<(TempPath, PathBuf)>,
}

impl Output {
    /// Begins a file with the usual permissions, or with those of the file that it replaces.
    pub fn create(path: &Path) -> Result<Self, Error> {
        Self::begin(path, false).map_err(Error::Write)
    }

    /// Begins a file that only its owner may read.
    pub fn create_private(path: &Path) -> Result<Self, Error> {
        Self::begin(path, true).map_err(Error::Write)
    }

    /// Whether `path` belongs to a journal, holds an RKSV export or keys, or has one of `more_marks`
    /// near its start. Looking into a journal that this process has open releases its locks.
    #[doc(hidden)]
    pub fn would_destroy(path: &Path, more_marks: &[&str]) -> bool {
        if ["-wal", "-shm"].iter().any(|end| path.to_string_lossy().ends_with(end)) {
            return true;
        }
        let mut head = Vec::new();
        if !path.is_file()
            || File::open(path).and_then(|file| file.take(512).read_to_end(&mut head)).is_err()
        {
            return false;
        }
        let text = tillseal_core::decode_text(&head);
        MARKS.iter().chain(more_marks).any(|mark| text.contains(mark))
            || text.parse::<AesKey>().is_ok()
    }

    fn begin(path: &Path, private: bool) -> io::Result<Self> {
        let existing = fs::metadata(path).ok();
        if existing.as_ref().is_some_and(|about| !about.is_file()) {
            let file = File::options().write(true).open(path)?;
            return Ok(Self { file: BufWriter::new(file), rename: None });
        }
        // Through a link, so that the link stays one.
        let path = fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
        let folder = path.parent().unwrap_or(&path);
        let mut options = File::options();
        options.write(true).create_new(true);
        #[cfg(unix)]
        std::os::unix::fs::OpenOptionsExt::mode(&mut options, if private { 0o600 } else { 0o666 });
        let made =
            Builder::new().prefix(".tillseal-").make_in(folder, |name| options.open(name))?;
        let (file, temporary) = made.into_parts();
        if let Some(about) = existing.filter(|_| !private) {
            file.set_permissions(about.permissions())?;
        }
        Ok(Self { file: BufWriter::new(file), rename: Some((temporary, path)) })
    }

    /// Puts the file in its place, durably.
    pub fn commit(mut self) -> Result<(), Error> {
        self.file.flush().map_err(Error::Write)?;
        let Some((temporary, path)) = self.rename else { return Ok(()) };
        self.file.get_ref().sync_all().map_err(Error::Write)?;
        drop(self.file);
        temporary.persist(path).map_err(|failure| Error::Write(failure.error))
    }
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.file.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.flush()
    }
}
