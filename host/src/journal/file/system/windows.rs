//! Windows. Its locks belong to a handle, and an open journal can be neither renamed nor deleted.

#![allow(
    unsafe_code,
    reason = "the standard library locks only whole files, and hides their numbers"
)]

use std::fs::File;
use std::io::{self, Seek, SeekFrom, Write};
use std::ops::Range;
use std::os::windows::fs::FileExt;
use std::os::windows::io::AsRawHandle;
use std::path::{Component, Path, PathBuf, Prefix};
use std::ptr::null_mut;

use windows_sys::Win32::Foundation::{ERROR_IO_PENDING, ERROR_LOCK_VIOLATION};
use windows_sys::Win32::Storage::FileSystem::{
    BY_HANDLE_FILE_INFORMATION, GetFileInformationByHandle, GetVolumeInformationByHandleW,
    LOCKFILE_EXCLUSIVE_LOCK, LOCKFILE_FAIL_IMMEDIATELY, LockFileEx, UnlockFile,
};
use windows_sys::Win32::System::IO::OVERLAPPED;

use super::FileSystem;

impl FileSystem {
    pub(in crate::journal) fn of(file: &File, path: &Path) -> Self {
        // A server calls its file system NTFS whatever it is.
        let is_remote = path.canonicalize().map_or(true, |path| {
            matches!(path.components().next(),
                Some(Component::Prefix(prefix)) if matches!(prefix.kind(), Prefix::VerbatimUNC(..)))
        });
        let mut name = [0; 32];
        let (handle, room) = (file.as_raw_handle(), name.len() as u32);
        let (no_label, unwanted) = (null_mut(), null_mut());
        // SAFETY: the handle is open, and `name` has `room` letters. It stays empty after an error.
        unsafe {
            let name = name.as_mut_ptr();
            GetVolumeInformationByHandleW(
                handle, no_label, 0, unwanted, unwanted, unwanted, name, room,
            )
        };
        match String::from_utf16_lossy(&name).trim_end_matches('\0') {
            _ if is_remote => Self::UNKNOWN,
            "NTFS" => Self { keeps_numbers: true, ..Self::UNKNOWN },
            "FAT" | "FAT32" | "exFAT" => Self::FAT,
            _ => Self::UNKNOWN,
        }
    }
}

pub(in crate::journal) fn read_at(
    file: &File,
    buffer: &mut [u8],
    offset: u64,
) -> io::Result<usize> {
    file.seek_read(buffer, offset)
}

pub(in crate::journal) fn write_all_at(
    mut file: &File,
    bytes: &[u8],
    offset: u64,
) -> io::Result<()> {
    file.seek(SeekFrom::Start(offset))?;
    file.write_all(bytes)
}

pub(in crate::journal) fn sync(file: &File) -> io::Result<()> {
    file.sync_data()
}

fn information(file: &File) -> io::Result<BY_HANDLE_FILE_INFORMATION> {
    let mut about = BY_HANDLE_FILE_INFORMATION::default();
    // SAFETY: the handle is open, and the structure outlives the call.
    match unsafe { GetFileInformationByHandle(file.as_raw_handle(), &mut about) } {
        0 => Err(io::Error::last_os_error()),
        _ => Ok(about),
    }
}

pub(in crate::journal) fn number(file: &File) -> io::Result<u64> {
    information(file)
        .map(|about| u64::from(about.nFileIndexHigh) << 32 | u64::from(about.nFileIndexLow))
}

/// How many names the file has.
pub(in crate::journal) fn names(file: &File) -> io::Result<u64> {
    Ok(information(file)?.nNumberOfLinks.into())
}

pub(in crate::journal) fn is_same_file(one: &File, other: &File) -> io::Result<bool> {
    let volume = |file| information(file).map(|about| about.dwVolumeSerialNumber);
    Ok((volume(one)?, number(one)?) == (volume(other)?, number(other)?))
}

pub(in crate::journal) fn path_of_handle(_: &File) -> Option<PathBuf> {
    None
}

pub(in crate::journal) fn present_path(_: &File) -> Option<PathBuf> {
    None
}

/// There is no other kind of lock to try.
pub(in crate::journal) fn is_unsupported(_: &io::Error) -> bool {
    false
}

/// False if another handle is in the way. The bytes lie below 4 GiB.
pub(in crate::journal) fn lock(
    file: &File,
    bytes: Range<u64>,
    exclusive: bool,
) -> io::Result<bool> {
    let flags = LOCKFILE_FAIL_IMMEDIATELY | if exclusive { LOCKFILE_EXCLUSIVE_LOCK } else { 0 };
    let (mut start, length) = (OVERLAPPED::default(), (bytes.end - bytes.start) as u32);
    start.Anonymous.Anonymous.Offset = bytes.start as u32;
    // SAFETY: the handle is open and synchronous, so the structure is not used after the call.
    if unsafe { LockFileEx(file.as_raw_handle(), flags, 0, length, 0, &mut start) } != 0 {
        return Ok(true);
    }
    let error = io::Error::last_os_error();
    match error.raw_os_error().map(|code| code as u32) {
        Some(ERROR_LOCK_VIOLATION | ERROR_IO_PENDING) => Ok(false),
        _ => Err(error),
    }
}

pub(in crate::journal) fn unlock(file: &File, bytes: Range<u64>) {
    let (start, length) = (bytes.start as u32, (bytes.end - bytes.start) as u32);
    // SAFETY: the handle is open.
    unsafe { UnlockFile(file.as_raw_handle(), start, 0, length, 0) };
}

pub(in crate::journal) fn lock_whole(_: &File) -> io::Result<bool> {
    Err(io::ErrorKind::Unsupported.into())
}

pub(in crate::journal) fn unlock_whole(_: &File) {}
