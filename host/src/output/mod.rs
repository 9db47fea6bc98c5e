//! Files that appear whole or not at all, and never take the place of evidence.

pub(crate) mod draft_file;
mod kind;

use std::fs::{self, File};
use std::io::{self, BufWriter, Read, Write};
use std::path::Path;

use zeroize::Zeroizing;

use self::draft_file::DraftFile;
pub use self::kind::OutputKind;
use crate::Error;

/// The files that belong to a journal or a card have its name with one of these ends.
const SIDE_FILES: [&str; 4] = ["-wal", "-shm", "-journal", ".lock"];

/// A file that is being written. What stood at its path stays there until [`Self::commit`].
#[derive(Debug)]
pub struct Output {
    file: BufWriter<File>,
    /// None for a device or a pipe, which is written in place.
    draft: Option<DraftFile>,
    /// None if the caller decides what may be replaced.
    kind: Option<OutputKind>,
}

impl Output {
    /// Begins a file. Fails with [`Error::OtherKind`] unless `path` is free, a device, a pipe, an empty
    /// file or an earlier output of the same kind, whose permissions it then keeps.
    pub fn open(path: &Path, kind: OutputKind) -> Result<Self, Error> {
        check_replaceable(path, kind)?;
        Ok(Self { kind: Some(kind), ..Self::begin(path, kind.is_private())? })
    }

    /// Begins a file whatever stands at `path`.
    pub(crate) fn begin(path: &Path, private: bool) -> Result<Self, Error> {
        if is_side_file(path) {
            return Err(Error::OtherKind);
        }
        let (file, draft) = destination(path, private).map_err(Error::Write)?;
        Ok(Self { file: BufWriter::new(file), draft, kind: None })
    }

    /// All that was written, from its start. None for a device or a pipe. Write no more after this.
    #[cfg(feature = "journal")]
    pub(crate) fn read_back(&mut self) -> io::Result<Option<&File>> {
        if self.draft.is_none() {
            return Ok(None);
        }
        io::Seek::rewind(&mut self.file)?;
        Ok(Some(self.file.get_ref()))
    }

    /// Puts the file in its place, durably.
    pub fn commit(mut self) -> Result<(), Error> {
        self.file.flush().map_err(Error::Write)?;
        let Some(draft) = self.draft else { return Ok(()) };
        // A long audit leaves time for another file to take the name.
        self.kind.map_or(Ok(()), |kind| check_replaceable(draft.path(), kind))?;
        drop(self.file);
        draft.publish(true).map_err(Error::Write)
    }
}

fn destination(path: &Path, private: bool) -> io::Result<(File, Option<DraftFile>)> {
    let existing = fs::metadata(path).ok();
    if existing.as_ref().is_some_and(|about| !about.is_file()) {
        return Ok((File::options().write(true).open(path)?, None));
    }
    // Through a link, so that the link stays one.
    let draft = DraftFile::create(&fs::canonicalize(path).unwrap_or(path.into()), private)?;
    if let Some(about) = existing.filter(|_| !private) {
        draft.file().set_permissions(about.permissions())?;
    }
    Ok((draft.file().try_clone()?, Some(draft)))
}

fn check_replaceable(path: &Path, kind: OutputKind) -> Result<(), Error> {
    if !fs::metadata(path).is_ok_and(|about| about.is_file() && about.len() > 0) {
        return Ok(());
    }
    // It may be a key.
    let mut head = Zeroizing::new(Vec::with_capacity(kind::HEAD_LIMIT as usize + 1));
    let read = File::open(path).and_then(|file| file.take(kind::HEAD_LIMIT).read_to_end(&mut head));
    read.map_err(Error::Read)?;
    let is_workbook = || File::open(path).is_ok_and(tillseal_core::client::is_own_workbook);
    if kind.wrote(&head) || (kind == OutputKind::Workbook && is_workbook()) {
        Ok(())
    } else {
        Err(Error::OtherKind)
    }
}

/// Such a file may be absent or empty, and its place is still not free.
fn is_side_file(path: &Path) -> bool {
    let name = path.to_string_lossy();
    SIDE_FILES.iter().filter_map(|end| name.strip_suffix(end)).any(|main| Path::new(main).is_file())
}

impl io::Seek for Output {
    fn seek(&mut self, to: io::SeekFrom) -> io::Result<u64> {
        self.file.seek(to)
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
