//! Small files that only their owner may read, and that several processes change in turn.

use std::fs::{self, File, OpenOptions, TryLockError};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use zeroize::Zeroizing;

use crate::Limit;

const SIZE_LIMIT: u64 = Limit::SECRET.most();

pub(crate) fn read(path: &Path) -> io::Result<Zeroizing<Vec<u8>>> {
    // Before opening it, because opening a pipe would wait for a writer.
    let about = fs::metadata(path)?;
    if !about.is_file() || about.len() > SIZE_LIMIT {
        return Err(io::Error::other("it is not a regular file of at most 1 MiB"));
    }
    let mut bytes = Zeroizing::new(Vec::with_capacity(about.len() as usize + 1));
    File::open(path)?.take(SIZE_LIMIT).read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// Locks a file made for the purpose, until the result is dropped. The error's kind is `TimedOut`
/// if another holds it too long.
pub(crate) fn lock(path: &Path, timeout: Duration) -> io::Result<File> {
    let file = owner_only().create(true).truncate(false).open(path)?;
    let start = Instant::now();
    loop {
        match try_lock(&file) {
            Ok(()) => return Ok(file),
            Err(TryLockError::Error(error)) => return Err(error),
            Err(TryLockError::WouldBlock) if start.elapsed() >= timeout => {
                return Err(io::Error::new(io::ErrorKind::TimedOut, "another program is using it"));
            }
            Err(TryLockError::WouldBlock) => std::thread::sleep(Duration::from_millis(2)),
        }
    }
}

/// The standard library's lock fails as unsupported on Android.
#[cfg(unix)]
pub(crate) fn try_lock(file: &File) -> Result<(), TryLockError> {
    use rustix::fs::{FlockOperation, flock};
    flock(file, FlockOperation::NonBlockingLockExclusive).map_err(|error| match error.kind() {
        io::ErrorKind::WouldBlock => TryLockError::WouldBlock,
        _ => TryLockError::Error(error.into()),
    })
}

#[cfg(not(unix))]
pub(crate) fn try_lock(file: &File) -> Result<(), TryLockError> {
    file.try_lock()
}

/// Replaces the file whole and durably. The caller holds a lock, so the draft can have a fixed name
/// and killed processes leave no pile of them.
pub(crate) fn replace(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let draft = beside(path, ".tillseal-draft");
    ignore_absence(fs::remove_file(&draft))?;
    let mut file = owner_only().create_new(true).open(&draft)?;
    file.write_all(bytes)?;
    file.sync_all()?;
    drop(file);
    fs::rename(draft, path)?;
    sync_entry(path)
}

pub(crate) fn remove(path: &Path) -> io::Result<()> {
    ignore_absence(fs::remove_file(path))?;
    sync_entry(path)
}

pub(crate) fn create_folder(path: &Path) -> io::Result<()> {
    if path.is_dir() {
        return Ok(());
    }
    let mut builder = fs::DirBuilder::new();
    #[cfg(unix)]
    std::os::unix::fs::DirBuilderExt::mode(&mut builder, 0o700);
    builder.recursive(true).create(path)?;
    sync_entry(path)
}

pub(crate) fn beside(path: &Path, suffix: &str) -> PathBuf {
    let mut name = path.as_os_str().to_owned();
    name.push(suffix);
    name.into()
}

/// Makes the file's name durable. Only Unix can open a folder for that.
pub(crate) fn sync_entry(path: &Path) -> io::Result<()> {
    match std::path::absolute(path)?.parent() {
        Some(folder) if cfg!(unix) => File::open(folder)?.sync_all(),
        _ => Ok(()),
    }
}

fn ignore_absence(result: io::Result<()>) -> io::Result<()> {
    result
        .or_else(|error| if error.kind() == io::ErrorKind::NotFound { Ok(()) } else { Err(error) })
}

pub(crate) fn owner_only() -> OpenOptions {
    let mut options = File::options();
    options.write(true);
    #[cfg(unix)]
    std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
    options
}
