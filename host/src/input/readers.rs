//! The readers through which a file's bytes and pictures come.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};

use tillseal_core::verify::{Found, PictureError, PictureReader};

use crate::{Error, Limit};

/// Finds the QR codes in PNG and JPEG files, for `AuditOptions::pictures`.
pub fn pictures() -> PictureReader<'static> {
    Box::new(|_, file| read_picture(file))
}

#[cfg(feature = "pictures")]
fn read_picture(file: &[u8]) -> Result<Found, PictureError> {
    super::picture::read(file)
}

#[cfg(not(feature = "pictures"))]
fn read_picture(_: &[u8]) -> Result<Found, PictureError> {
    Err(PictureError::Undecodable("this build lacks the feature `pictures`".into()))
}

/// None for standard input.
pub(super) fn open(path: &Path) -> Result<Option<File>, Error> {
    (path != Path::new("-")).then(|| File::open(path)).transpose().map_err(Error::Read)
}

/// `size` is what the file is expected to have.
pub(super) fn read_at_most(reader: impl Read, size: u64, limit: Limit) -> Result<Vec<u8>, Error> {
    if size > limit.most() {
        return Err(Error::Limit(limit));
    }
    let mut bytes = Vec::with_capacity(size as usize);
    let mut reader = reader.take(limit.most());
    reader.read_to_end(&mut bytes).map_err(Error::Read)?;
    // One more byte in `bytes` would double its room.
    let is_full = reader.limit() == 0;
    if is_full && reader.into_inner().take(1).read_to_end(&mut Vec::new()).map_err(Error::Read)? > 0
    {
        return Err(Error::Limit(limit));
    }
    Ok(bytes)
}

/// Gives the reader's own error, of which the core keeps only the words.
pub(super) fn keeping_error<T>(
    reader: &mut dyn Read,
    step: impl FnOnce(&mut dyn Read) -> Result<T, tillseal_core::Error>,
) -> Result<T, Error> {
    let mut watched = Watched { reader, error: None };
    step(&mut watched).map_err(|error| watched.error.map_or(error.into(), Error::Read))
}

struct Watched<'a> {
    reader: &'a mut dyn Read,
    error: Option<io::Error>,
}

impl Read for Watched<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.reader.read(buffer).map_err(|error| match error.kind() {
            io::ErrorKind::Interrupted => error,
            kind => io::Error::new(kind, self.error.insert(error).to_string()),
        })
    }
}

/// A file that is closed whenever it is rewound, since a series may have more parts than a process may
/// keep open.
pub(crate) struct Reopened {
    pub(super) path: PathBuf,
    pub(super) file: Option<File>,
}

impl Reopened {
    /// `path` must be absolute.
    pub(crate) fn new(path: &Path) -> io::Result<Self> {
        Ok(Self { path: path.into(), file: Some(File::open(path)?) })
    }

    fn open(&mut self) -> io::Result<&mut File> {
        let file = self.file.take().map_or_else(|| File::open(&self.path), Ok)?;
        Ok(self.file.insert(file))
    }
}

impl Read for Reopened {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.open()?.read(buffer)
    }
}

impl Seek for Reopened {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        if to == SeekFrom::Start(0) {
            self.file = None;
            return Ok(0);
        }
        self.open()?.seek(to)
    }
}
