//! Small files that only their owner may read, and that several processes change in turn.

#[cfg_attr(unix, path = "secret_file/unix.rs")]
#[cfg_attr(windows, path = "secret_file/windows.rs")]
mod system;

use std::fs::{self, File, TryLockError};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use zeroize::Zeroizing;

pub(crate) use self::system::{create, open, try_lock, when_free};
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
    let file = open(path)?;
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

/// Replaces the file whole and durably. The caller holds a lock, so the draft can have a fixed name
/// and killed processes leave no pile of them.
pub(crate) fn replace(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let draft = beside(path, ".tillseal-draft");
    remove_if_there(&draft)?;
    let mut file = create(&draft)?;
    file.write_all(bytes)?;
    file.sync_all()?;
    drop(file);
    system::rename(&draft, path)?;
    sync_entry(path)
}

pub(crate) fn remove(path: &Path) -> io::Result<()> {
    remove_if_there(path)?;
    sync_entry(path)
}

pub(crate) fn create_folder(path: &Path) -> io::Result<()> {
    if path.is_dir() {
        return Ok(());
    }
    system::create_folders(path)?;
    sync_entry(path)
}

pub(crate) fn beside(path: &Path, suffix: &str) -> PathBuf {
    let mut name = path.as_os_str().to_owned();
    name.push(suffix);
    name.into()
}

/// Makes the file's name durable.
pub(crate) fn sync_entry(path: &Path) -> io::Result<()> {
    std::path::absolute(path)?.parent().map_or(Ok(()), system::sync_folder)
}

fn remove_if_there(path: &Path) -> io::Result<()> {
    when_free(|| fs::remove_file(path))
        .or_else(|error| if error.kind() == io::ErrorKind::NotFound { Ok(()) } else { Err(error) })
}
