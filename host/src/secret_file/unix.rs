//! Unix, where a file's mode keeps others out.

pub(super) use std::fs::rename;
use std::fs::{DirBuilder, File, OpenOptions, TryLockError};
use std::io;
use std::os::unix::fs::{DirBuilderExt, OpenOptionsExt};
use std::path::Path;

use rustix::fs::{FlockOperation, flock};

/// A new file, to read and write.
pub(crate) fn create(path: &Path) -> io::Result<File> {
    owner_only().read(true).create_new(true).open(path)
}

/// For writing in place. It is made if it is not there.
pub(crate) fn open(path: &Path) -> io::Result<File> {
    owner_only().create(true).truncate(false).open(path)
}

fn owner_only() -> OpenOptions {
    let mut options = File::options();
    options.write(true).mode(0o600);
    options
}

pub(super) fn create_folders(path: &Path) -> io::Result<()> {
    DirBuilder::new().mode(0o700).recursive(true).create(path)
}

/// The standard library's lock fails as unsupported on Android.
pub(crate) fn try_lock(file: &File) -> Result<(), TryLockError> {
    flock(file, FlockOperation::NonBlockingLockExclusive).map_err(|error| match error.kind() {
        io::ErrorKind::WouldBlock => TryLockError::WouldBlock,
        _ => TryLockError::Error(error.into()),
    })
}

pub(super) fn sync_folder(path: &Path) -> io::Result<()> {
    File::open(path)?.sync_all()
}

/// A program that has a file open is in nobody's way.
pub(crate) fn when_free<T>(act: impl Fn() -> io::Result<T>) -> io::Result<T> {
    act()
}
