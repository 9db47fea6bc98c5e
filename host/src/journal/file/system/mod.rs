//! What differs between operating systems and between file systems.

#[cfg(any(target_os = "linux", target_os = "android"))]
mod mounts;
#[cfg(unix)]
mod unix;
#[cfg(windows)]
mod windows;

use std::fs::File;
use std::io;

#[cfg(unix)]
pub(super) use self::unix::*;
#[cfg(windows)]
pub(super) use self::windows::*;

/// Whom a file system's locks keep out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::journal) enum Locking {
    /// Everyone who can reach the file.
    Everyone,
    /// Everyone in this virtual machine, but nobody on the host that shares the folder.
    ThisGuest,
    /// Only programs on this machine, though others reach the file too.
    ThisMachine,
}

/// What a file's time of birth is worth.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Birth {
    /// A program can set it, or the file system makes it up.
    Useless,
    /// It never changes.
    #[allow(dead_code, reason = "only Linux has such file systems")]
    Exact,
    /// FAT rounds it, and stores it without a time zone.
    Rough,
}

/// What can be relied on in the file system that holds a journal.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::journal) struct FileSystem {
    pub locking: Locking,
    /// A file has the same number (its inode) each time that it is mounted.
    pub keeps_numbers: bool,
    birth: Birth,
}

impl FileSystem {
    const UNKNOWN: Self =
        Self { locking: Locking::Everyone, keeps_numbers: false, birth: Birth::Useless };
    const FAT: Self = Self { birth: Birth::Rough, ..Self::UNKNOWN };
}

/// What tells a file from its copies, and stays the same through a rename, a reboot and a remount.
/// The device's number is no part of it, since that changes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(in crate::journal) struct Identity {
    /// Its inode.
    pub number: u64,
    pub number_is_kept: bool,
    /// Seconds since 1970, and nanoseconds.
    pub birth: Option<(i64, u32)>,
    pub birth_is_rough: bool,
    /// It is seen from a virtual machine, in a folder that the host shares.
    pub in_guest: bool,
}

impl Identity {
    pub(in crate::journal) fn of(file: &File, file_system: FileSystem) -> io::Result<Self> {
        let is_useful = file_system.birth != Birth::Useless;
        Ok(Self {
            number: number(file)?,
            number_is_kept: file_system.keeps_numbers,
            birth: is_useful.then(|| birth(file)).flatten().filter(|(seconds, _)| *seconds > 0),
            birth_is_rough: file_system.birth == Birth::Rough,
            in_guest: file_system.locking == Locking::ThisGuest,
        })
    }
}

#[cfg(not(any(target_os = "linux", target_os = "android")))]
fn birth(file: &File) -> Option<(i64, u32)> {
    let time = file.metadata().ok()?.created().ok()?.duration_since(std::time::UNIX_EPOCH).ok()?;
    Some((time.as_secs() as i64, time.subsec_nanos()))
}

/// The standard library asks for it only with glibc.
#[cfg(target_os = "linux")]
fn birth(file: &File) -> Option<(i64, u32)> {
    use rustix::fs::{AtFlags, StatxFlags, statx};
    let about = statx(file, c"", AtFlags::EMPTY_PATH, StatxFlags::BTIME).ok()?;
    let is_known = StatxFlags::from_bits_retain(about.stx_mask).contains(StatxFlags::BTIME);
    is_known.then_some((about.stx_btime.tv_sec, about.stx_btime.tv_nsec))
}

/// Before version 11, Android kills an app that asks.
#[cfg(target_os = "android")]
fn birth(_: &File) -> Option<(i64, u32)> {
    None
}
