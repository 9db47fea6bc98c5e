//! A file that gets its name only once it is whole and durable.
//!
//! On Linux it has no name until then, so a killed process leaves nothing behind. Elsewhere it has a
//! hidden one, and is locked while its writer lives, so that [`sweep`] can tell an abandoned draft.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::time::Duration;

use tempfile::{Builder, TempPath};

use crate::secret_file;

const PREFIX: &str = ".tillseal-draft-";
/// A draft is locked before its first byte is written, so only an empty one may be about to be.
const TIME_TO_LOCK: Duration = Duration::from_secs(60);

#[derive(Debug)]
pub(crate) struct DraftFile {
    file: File,
    hidden_name: Option<TempPath>,
    path: PathBuf,
}

impl DraftFile {
    /// Begins the file for `path`. Only its owner can read a private one.
    pub(crate) fn create(path: &Path, private: bool) -> io::Result<Self> {
        let path = std::path::absolute(path)?;
        let folder = folder_of(&path);
        if private {
            sweep(folder);
        }
        if let Ok(file) = unnamed::create(folder, private) {
            return Ok(Self { file, hidden_name: None, path });
        }
        let (file, name) = hidden(folder, private)?;
        // Where there are no locks, no sweep gets one either.
        let _ = secret_file::try_lock(&file);
        Ok(Self { file, hidden_name: Some(name), path })
    }

    pub(crate) fn file(&self) -> &File {
        &self.file
    }

    /// Where it belongs.
    pub(crate) fn path(&self) -> &Path {
        &self.path
    }

    /// Gives it its name. If that is taken, it fails with `AlreadyExists` unless `replace`.
    pub(crate) fn publish(self, replace: bool) -> io::Result<()> {
        let Self { file, hidden_name, path } = self;
        file.sync_all()?;
        match hidden_name {
            Some(name) if replace => name.persist(&path)?,
            Some(name) => name.persist_noclobber(&path)?,
            None => match unnamed::link(&file, &path) {
                // Only a rename can take the place of a file.
                Err(error) if replace && error.kind() == io::ErrorKind::AlreadyExists => {
                    let _ = secret_file::try_lock(&file);
                    link_hidden(&file, folder_of(&path))?.persist(&path)?;
                }
                linked => linked?,
            },
        }
        // Some file systems, and a folder that may only be written, have no way to do that.
        secret_file::sync_entry(&path).or_else(|error| match error.kind() {
            io::ErrorKind::InvalidInput
            | io::ErrorKind::Unsupported
            | io::ErrorKind::PermissionDenied => Ok(()),
            _ => Err(error),
        })
    }
}

pub(crate) fn folder_of(path: &Path) -> &Path {
    path.parent().unwrap_or(path)
}

/// A new file with a name that [`sweep`] knows.
pub(crate) fn hidden(folder: &Path, private: bool) -> io::Result<(File, TempPath)> {
    let create =
        |name: &Path| if private { secret_file::create(name) } else { File::create_new(name) };
    Ok(Builder::new().prefix(PREFIX).make_in(folder, create)?.into_parts())
}

fn link_hidden(file: &File, folder: &Path) -> io::Result<TempPath> {
    let linked = Builder::new().prefix(PREFIX).make_in(folder, |name| unnamed::link(file, name));
    Ok(linked?.into_temp_path())
}

/// Removes the drafts that killed processes have left in `folder`.
fn sweep(folder: &Path) {
    let is_abandoned = |entry: &fs::DirEntry| {
        let about = entry.metadata().ok().filter(fs::Metadata::is_file)?;
        let is_settled = about.len() > 0 || about.modified().ok()?.elapsed().ok()? > TIME_TO_LOCK;
        Some(is_settled && secret_file::try_lock(&File::open(entry.path()).ok()?).is_ok())
    };
    for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
        if entry.file_name().as_encoded_bytes().starts_with(PREFIX.as_bytes())
            && is_abandoned(&entry) == Some(true)
        {
            let _ = fs::remove_file(entry.path());
        }
    }
}

/// Android has the same calls, but forbids apps to link.
#[cfg(target_os = "linux")]
mod unnamed {
    use std::fs::File;
    use std::io;
    use std::os::fd::AsRawFd;
    use std::path::Path;

    use rustix::fs::{AtFlags, CWD, Mode, OFlags};

    /// Fails unless such a file can be named later, which takes `/proc` and the right to link.
    pub(super) fn create(folder: &Path, private: bool) -> io::Result<File> {
        let flags = OFlags::TMPFILE | OFlags::RDWR | OFlags::CLOEXEC;
        let mode = Mode::from_raw_mode(if private { 0o600 } else { 0o666 });
        let open = || rustix::fs::open(folder, flags, mode).map(File::from);
        super::link_hidden(&open()?, folder)?.close()?;
        Ok(open()?)
    }

    pub(super) fn link(file: &File, name: &Path) -> io::Result<()> {
        let handle = format!("/proc/self/fd/{}", file.as_raw_fd());
        Ok(rustix::fs::linkat(CWD, handle, CWD, name, AtFlags::SYMLINK_FOLLOW)?)
    }
}

#[cfg(not(target_os = "linux"))]
mod unnamed {
    use std::fs::File;
    use std::io;
    use std::path::Path;

    pub(super) fn create(_: &Path, _: bool) -> io::Result<File> {
        Err(io::ErrorKind::Unsupported.into())
    }

    pub(super) fn link(_: &File, _: &Path) -> io::Result<()> {
        Err(io::ErrorKind::Unsupported.into())
    }
}
