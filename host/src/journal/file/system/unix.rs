//! Unix.

use std::fs::File;
use std::io::{self, ErrorKind};
use std::ops::Range;
use std::os::fd::AsRawFd;
use std::os::unix::fs::{FileExt, MetadataExt};
use std::path::PathBuf;

use rustix::fs::{FlockOperation, flock};

const IS_LINUX: bool = cfg!(any(target_os = "linux", target_os = "android"));

#[cfg(not(any(target_os = "linux", target_os = "android")))]
impl super::FileSystem {
    #[cfg(target_vendor = "apple")]
    pub(in crate::journal) fn of(file: &File, _: &std::path::Path) -> Self {
        let Ok(about) = rustix::fs::fstatfs(file) else { return Self::UNKNOWN };
        let name = about.f_fstypename.map(|letter| letter as u8);
        match name.split(|letter| *letter == 0).next().unwrap_or_default() {
            b"apfs" | b"hfs" => Self { keeps_numbers: true, ..Self::UNKNOWN },
            b"msdos" | b"exfat" => Self::FAT,
            // The system does not tell whether their locks reach the server.
            b"nfs" | b"webdav" | b"macfuse" | b"osxfuse" => {
                Self { locking: super::Locking::ThisMachine, ..Self::UNKNOWN }
            }
            _ => Self::UNKNOWN,
        }
    }

    #[cfg(not(target_vendor = "apple"))]
    pub(in crate::journal) fn of(_: &File, _: &std::path::Path) -> Self {
        Self::UNKNOWN
    }
}

pub(in crate::journal) fn read_at(
    file: &File,
    buffer: &mut [u8],
    offset: u64,
) -> io::Result<usize> {
    file.read_at(buffer, offset)
}

pub(in crate::journal) fn write_all_at(file: &File, bytes: &[u8], offset: u64) -> io::Result<()> {
    file.write_all_at(bytes, offset)
}

/// On Apple's systems the standard library has the drive empty its cache, which not every file
/// system offers.
pub(in crate::journal) fn sync(file: &File) -> io::Result<()> {
    match file.sync_data() {
        Err(error) if cfg!(target_vendor = "apple") && is_unsupported(&error) => {
            Ok(rustix::fs::fsync(file)?)
        }
        outcome => outcome,
    }
}

pub(in crate::journal) fn number(file: &File) -> io::Result<u64> {
    Ok(file.metadata()?.ino())
}

/// How many names the file has.
pub(in crate::journal) fn names(file: &File) -> io::Result<u64> {
    Ok(file.metadata()?.nlink())
}

pub(in crate::journal) fn is_same_file(one: &File, other: &File) -> io::Result<bool> {
    let (one, other) = (one.metadata()?, other.metadata()?);
    Ok((one.dev(), one.ino()) == (other.dev(), other.ino()))
}

/// A path that leads to the open file even when it has no name any more.
pub(in crate::journal) fn path_of_handle(file: &File) -> Option<PathBuf> {
    let path = PathBuf::from(format!("/proc/self/fd/{}", file.as_raw_fd()));
    (IS_LINUX && path.exists()).then_some(path)
}

#[cfg(target_vendor = "apple")]
pub(in crate::journal) fn present_path(file: &File) -> Option<PathBuf> {
    use std::os::unix::ffi::OsStringExt;
    Some(std::ffi::OsString::from_vec(rustix::fs::getpath(file).ok()?.into_bytes()).into())
}

#[cfg(not(target_vendor = "apple"))]
pub(in crate::journal) fn present_path(file: &File) -> Option<PathBuf> {
    std::fs::read_link(path_of_handle(file)?).ok()
}

pub(in crate::journal) fn is_unsupported(error: &io::Error) -> bool {
    let codes = [libc::EINVAL, libc::ENOSYS, libc::ENOTSUP, libc::EOPNOTSUPP, libc::ENOTTY];
    error.raw_os_error().is_some_and(|code| codes.contains(&code))
}

/// False if another handle is in the way.
pub(in crate::journal) fn lock(
    file: &File,
    bytes: Range<u64>,
    exclusive: bool,
) -> io::Result<bool> {
    is_taken(set_lock(file, bytes, if exclusive { libc::F_WRLCK } else { libc::F_RDLCK } as _))
}

pub(in crate::journal) fn unlock(file: &File, bytes: Range<u64>) {
    let _ = set_lock(file, bytes, libc::F_UNLCK as _);
}

pub(in crate::journal) fn lock_whole(file: &File) -> io::Result<bool> {
    is_taken(flock(file, FlockOperation::NonBlockingLockExclusive).map_err(Into::into))
}

pub(in crate::journal) fn unlock_whole(file: &File) {
    let _ = flock(file, FlockOperation::Unlock);
}

fn is_taken(outcome: io::Result<()>) -> io::Result<bool> {
    match outcome.as_ref().map_err(io::Error::kind) {
        Err(ErrorKind::WouldBlock | ErrorKind::PermissionDenied | ErrorKind::Interrupted) => {
            Ok(false)
        }
        _ => outcome.map(|()| true),
    }
}

/// A lock of the open file description.
#[cfg(any(target_os = "linux", target_os = "android", target_vendor = "apple"))]
#[allow(unsafe_code, reason = "neither the standard library nor rustix has this kind of lock")]
fn set_lock(file: &File, bytes: Range<u64>, kind: libc::c_short) -> io::Result<()> {
    // With 32 bits, Linux takes these locks only through the call for large files.
    #[cfg(all(not(target_vendor = "apple"), target_pointer_width = "32"))]
    type Lock = libc::flock64;
    #[cfg(any(target_vendor = "apple", not(target_pointer_width = "32")))]
    type Lock = libc::flock;

    // SAFETY: the structure holds only integers.
    let mut lock: Lock = unsafe { std::mem::zeroed() };
    (lock.l_type, lock.l_whence) = (kind, libc::SEEK_SET as _);
    (lock.l_start, lock.l_len) = (bytes.start as _, (bytes.end - bytes.start) as _);
    let (handle, lock) = (file.as_raw_fd(), &raw mut lock);
    // SAFETY: the handle is open, and the structure outlives the call.
    #[cfg(all(not(target_vendor = "apple"), target_pointer_width = "32"))]
    let outcome = unsafe { libc::syscall(libc::SYS_fcntl64, handle, libc::F_OFD_SETLK, lock) };
    // SAFETY: as above.
    #[cfg(any(target_vendor = "apple", not(target_pointer_width = "32")))]
    let outcome = unsafe { libc::fcntl(handle, libc::F_OFD_SETLK, lock) };
    if outcome == -1 { Err(io::Error::last_os_error()) } else { Ok(()) }
}

#[cfg(not(any(target_os = "linux", target_os = "android", target_vendor = "apple")))]
fn set_lock(_: &File, _: Range<u64>, _: libc::c_short) -> io::Result<()> {
    Err(io::Error::from_raw_os_error(libc::ENOSYS))
}
