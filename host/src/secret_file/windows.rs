//! Windows, where a new file would inherit its folder's access list. Under `C:\` and `C:\ProgramData`
//! that lets every user read.

#![allow(unsafe_code, reason = "the standard library cannot give a new file an access list")]

use std::fs::{File, TryLockError};
use std::io::{self, ErrorKind};
use std::os::windows::ffi::OsStrExt;
use std::os::windows::fs::OpenOptionsExt;
use std::os::windows::io::{AsRawHandle, FromRawHandle, OwnedHandle};
use std::path::{Component, Path, Prefix};
use std::ptr::null_mut;
use std::time::{Duration, Instant};

use windows_sys::Win32::Foundation::{
    ERROR_ACCESS_DENIED, ERROR_INVALID_FUNCTION, ERROR_INVALID_PARAMETER, ERROR_IO_PENDING,
    ERROR_LOCK_VIOLATION, ERROR_NOT_SUPPORTED, ERROR_SHARING_VIOLATION, GENERIC_READ,
    GENERIC_WRITE, INVALID_HANDLE_VALUE, LocalFree,
};
use windows_sys::Win32::Security::Authorization::{
    ConvertSidToStringSidW, ConvertStringSecurityDescriptorToSecurityDescriptorW, SDDL_REVISION_1,
};
use windows_sys::Win32::Security::{
    GetTokenInformation, SECURITY_ATTRIBUTES, TOKEN_QUERY, TOKEN_USER, TokenUser,
};
use windows_sys::Win32::Storage::FileSystem::{
    CREATE_NEW, CreateDirectoryW, CreateFileW, FILE_ATTRIBUTE_NORMAL, FILE_FLAG_BACKUP_SEMANTICS,
    FILE_SHARE_DELETE, FILE_SHARE_READ, FILE_SHARE_WRITE, LOCKFILE_EXCLUSIVE_LOCK,
    LOCKFILE_FAIL_IMMEDIATELY, LockFileEx, OPEN_ALWAYS,
};
use windows_sys::Win32::System::IO::OVERLAPPED;
use windows_sys::Win32::System::Threading::{GetCurrentProcess, OpenProcessToken};

/// How long a virus scanner or a backup program may be in the way.
const PATIENCE: Duration = Duration::from_secs(2);

/// A new file, to read and write.
pub(crate) fn create(path: &Path) -> io::Result<File> {
    create_file(path, GENERIC_READ | GENERIC_WRITE, CREATE_NEW)
}

/// For writing in place. It is made if it is not there.
pub(crate) fn open(path: &Path) -> io::Result<File> {
    create_file(path, GENERIC_WRITE, OPEN_ALWAYS)
}

fn create_file(path: &Path, access: u32, disposition: u32) -> io::Result<File> {
    let (name, owner_only) = (system_name(path)?, OwnerOnly::new("")?);
    let sharing = FILE_SHARE_READ | FILE_SHARE_WRITE | FILE_SHARE_DELETE;
    let (name, kind) = (name.as_ptr(), FILE_ATTRIBUTE_NORMAL);
    // SAFETY: the name ends with a zero, and nothing else owns the new handle.
    unsafe {
        match CreateFileW(name, access, sharing, &owner_only.0, disposition, kind, null_mut()) {
            INVALID_HANDLE_VALUE => Err(io::Error::last_os_error()),
            handle => Ok(File::from_raw_handle(handle)),
        }
    }
}

pub(super) fn create_folders(path: &Path) -> io::Result<()> {
    let (path, owner_only) = (std::path::absolute(path)?, OwnerOnly::new("OICI")?);
    let missing: Vec<_> = path.ancestors().take_while(|folder| !folder.is_dir()).collect();
    missing.into_iter().rev().try_for_each(|folder| {
        let name = system_name(folder)?;
        // SAFETY: the name ends with a zero.
        check(unsafe { CreateDirectoryW(name.as_ptr(), &owner_only.0) })
            .or_else(|error| if folder.is_dir() { Ok(()) } else { Err(error) })
    })
}

/// Nobody else can read bytes that are locked, so this locks one that no file has.
pub(crate) fn try_lock(file: &File) -> Result<(), TryLockError> {
    let (flags, mut start) =
        (LOCKFILE_EXCLUSIVE_LOCK | LOCKFILE_FAIL_IMMEDIATELY, OVERLAPPED::default());
    start.Anonymous.Anonymous.OffsetHigh = 1 << 30;
    // SAFETY: the handle is open and synchronous, so the structure is not used after the call.
    check(unsafe { LockFileEx(file.as_raw_handle(), flags, 0, 1, 0, &mut start) }).map_err(
        |error| match is_one_of(&error, &[ERROR_LOCK_VIOLATION, ERROR_IO_PENDING]) {
            true => TryLockError::WouldBlock,
            false => TryLockError::Error(error),
        },
    )
}

/// NTFS can do it. A server may have no way to, and a user may lack the right to write the folder.
pub(super) fn sync_folder(path: &Path) -> io::Result<()> {
    let cannot = [
        ERROR_ACCESS_DENIED,
        ERROR_INVALID_FUNCTION,
        ERROR_INVALID_PARAMETER,
        ERROR_NOT_SUPPORTED,
        ERROR_SHARING_VIOLATION,
    ];
    let folder = File::options().write(true).custom_flags(FILE_FLAG_BACKUP_SEMANTICS).open(path);
    folder
        .and_then(|folder| folder.sync_all())
        .or_else(|error| if is_one_of(&error, &cannot) { Ok(()) } else { Err(error) })
}

/// Tries again while another program has the file open and does not share it.
pub(crate) fn when_free<T>(act: impl Fn() -> io::Result<T>) -> io::Result<T> {
    patiently(&[ERROR_SHARING_VIOLATION], act)
}

/// Here "denied" means that the file to be replaced is open.
pub(super) fn rename(from: &Path, to: &Path) -> io::Result<()> {
    patiently(&[ERROR_SHARING_VIOLATION, ERROR_ACCESS_DENIED], || std::fs::rename(from, to))
}

fn patiently<T>(passing: &[u32], act: impl Fn() -> io::Result<T>) -> io::Result<T> {
    let start = Instant::now();
    loop {
        match act() {
            Err(error) if is_one_of(&error, passing) && start.elapsed() < PATIENCE => {}
            outcome => return outcome,
        }
        std::thread::sleep(Duration::from_millis(10));
    }
}

/// An access list that inherits nothing, and names the user and the file's owner. The two differ in
/// an administrator's console, and on a server that knows the user under an account of its own.
struct OwnerOnly(SECURITY_ATTRIBUTES);

impl OwnerOnly {
    /// `inheritance` has the flags for what a folder passes on.
    fn new(inheritance: &str) -> io::Result<Self> {
        let allow = |whom: &str| format!("(A;{inheritance};FA;;;{whom})");
        let text = format!("D:P{}{}\0", allow(&user()?), allow("S-1-3-4"));
        let text: Vec<u16> = text.encode_utf16().collect();
        let mut attributes = SECURITY_ATTRIBUTES {
            nLength: size_of::<SECURITY_ATTRIBUTES>() as u32,
            ..Default::default()
        };
        // SAFETY: the text ends with a zero, and `drop` frees the result.
        check(unsafe {
            ConvertStringSecurityDescriptorToSecurityDescriptorW(
                text.as_ptr(),
                SDDL_REVISION_1,
                &mut attributes.lpSecurityDescriptor,
                null_mut(),
            )
        })?;
        Ok(Self(attributes))
    }
}

impl Drop for OwnerOnly {
    fn drop(&mut self) {
        // SAFETY: the system made the descriptor for this value alone.
        unsafe { LocalFree(self.0.lpSecurityDescriptor) };
    }
}

/// The security identifier of the account that this process runs under.
fn user() -> io::Result<String> {
    /// An identifier has at most 68 bytes.
    #[repr(C)]
    struct Answer(TOKEN_USER, [u8; 68]);

    let (mut token, mut text, mut length) = (null_mut(), null_mut(), 0);
    let mut answer = Answer(TOKEN_USER::default(), [0; 68]);
    let (place, room) = ((&raw mut answer).cast(), size_of::<Answer>() as u32);
    // SAFETY: `place` has `room` bytes. The text ends with a zero, and is freed once it is copied.
    unsafe {
        check(OpenProcessToken(GetCurrentProcess(), TOKEN_QUERY, &mut token))?;
        let token = OwnedHandle::from_raw_handle(token);
        check(GetTokenInformation(token.as_raw_handle(), TokenUser, place, room, &mut length))?;
        check(ConvertSidToStringSidW(answer.0.User.Sid, &mut text))?;
        let letters = (0..).map(|index| *text.add(index)).take_while(|letter| *letter != 0);
        let user = String::from_utf16_lossy(&letters.collect::<Vec<_>>());
        LocalFree(text.cast());
        Ok(user)
    }
}

/// The path with its final zero, in the form that may be longer than 260 letters.
fn system_name(path: &Path) -> io::Result<Vec<u16>> {
    let path = std::path::absolute(path)?;
    let (prefix, skipped) = match path.components().next() {
        Some(Component::Prefix(start)) if matches!(start.kind(), Prefix::Disk(_)) => (r"\\?\", 0),
        Some(Component::Prefix(start)) if matches!(start.kind(), Prefix::UNC(..)) => {
            (r"\\?\UNC", 1)
        }
        _ => ("", 0),
    };
    let mut name: Vec<u16> = prefix.encode_utf16().collect();
    name.extend(path.as_os_str().encode_wide().skip(skipped));
    if name.contains(&0) {
        return Err(ErrorKind::InvalidFilename.into());
    }
    name.push(0);
    Ok(name)
}

fn check(succeeded: i32) -> io::Result<()> {
    if succeeded == 0 { Err(io::Error::last_os_error()) } else { Ok(()) }
}

fn is_one_of(error: &io::Error, codes: &[u32]) -> bool {
    error.raw_os_error().is_some_and(|code| codes.contains(&(code as u32)))
}

#[cfg(test)]
mod tests {
    use windows_sys::Win32::Security::{GetSecurityDescriptorControl, SE_DACL_PROTECTED};

    use super::*;
    use crate::secret_file;

    #[test]
    fn the_access_list_inherits_nothing() {
        let (owner_only, mut control, mut revision) = (OwnerOnly::new("").unwrap(), 0, 0);
        let descriptor = owner_only.0.lpSecurityDescriptor;
        // SAFETY: the descriptor lives as long as `owner_only`.
        check(unsafe { GetSecurityDescriptorControl(descriptor, &mut control, &mut revision) })
            .unwrap();
        assert_ne!(control & SE_DACL_PROTECTED, 0);
    }

    #[test]
    fn paths_get_the_form_that_may_be_long() {
        for (path, expected) in [
            ("C:/till/../Kassa/key", r"\\?\C:\Kassa\key"),
            (r"\\nas\till\key", r"\\?\UNC\nas\till\key"),
            (r"\\?\C:\key", r"\\?\C:\key"),
        ] {
            let name = String::from_utf16(&system_name(Path::new(path)).unwrap()).unwrap();
            assert_eq!(name, format!("{expected}\0"));
        }
    }

    #[test]
    fn a_file_is_replaced_though_a_scanner_has_it_open_for_a_moment() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("card");
        secret_file::replace(&path, b"old").unwrap();
        let scanner = File::options().read(true).share_mode(FILE_SHARE_READ).open(&path).unwrap();
        std::thread::spawn(move || {
            std::thread::sleep(Duration::from_millis(200));
            drop(scanner);
        });
        secret_file::replace(&path, b"new").unwrap();
        assert_eq!(*secret_file::read(&path).unwrap(), b"new");
    }
}
