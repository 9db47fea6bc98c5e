//! The handle on a journal's file. Nothing here depends on the file keeping its name.

use std::fs::File;
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use super::system::{self, FileSystem, Identity};

/// An open file.
pub(in crate::journal) struct Disk {
    handle: File,
    /// Where it was when it was opened.
    opened_at: PathBuf,
    is_writable: bool,
    file_system: FileSystem,
    /// Some file systems give 0 as the number of names of every file.
    counts_names: bool,
    process: u32,
}

impl Disk {
    /// For writing if that is allowed, and otherwise for reading.
    pub(in crate::journal) fn open(path: &Path) -> io::Result<Self> {
        let (handle, is_writable) = match open(path, true) {
            Ok(handle) => (handle, true),
            Err(error) if is_refusal_to_write(&error) => (open(path, false)?, false),
            Err(error) => return Err(error),
        };
        let file_system = FileSystem::of(&handle, path);
        let counts_names = file_system.keeps_numbers || system::names(&handle)? > 0;
        let (opened_at, process) = (path.canonicalize().unwrap_or(path.into()), std::process::id());
        Ok(Self { handle, opened_at, is_writable, file_system, counts_names, process })
    }

    /// A second handle on the same file, with locks of its own.
    pub(in crate::journal) fn reopen(&self) -> io::Result<Self> {
        let path = system::path_of_handle(&self.handle).unwrap_or_else(|| self.path());
        let handle = open(&path, self.is_writable)?;
        if !system::is_same_file(&handle, &self.handle)? {
            return Err(ErrorKind::NotFound.into());
        }
        Ok(Self { handle, opened_at: self.path(), process: std::process::id(), ..*self })
    }

    pub(in crate::journal) fn handle(&self) -> &File {
        &self.handle
    }

    /// Where the file is now, as far as the system tells.
    pub(in crate::journal) fn path(&self) -> PathBuf {
        system::present_path(&self.handle).unwrap_or_else(|| self.opened_at.clone())
    }

    pub(in crate::journal) fn is_writable(&self) -> bool {
        self.is_writable
    }

    pub(in crate::journal) fn is_deleted(&self) -> bool {
        match system::names(&self.handle) {
            Ok(names) => self.counts_names && names == 0,
            Err(error) => {
                matches!(error.kind(), ErrorKind::NotFound | ErrorKind::StaleNetworkFileHandle)
            }
        }
    }

    pub(in crate::journal) fn identity(&self) -> io::Result<Identity> {
        Identity::of(&self.handle, self.file_system)
    }

    pub(super) fn file_system(&self) -> FileSystem {
        self.file_system
    }

    pub(super) fn is_inherited(&self) -> bool {
        self.process != std::process::id()
    }

    pub(in crate::journal) fn len(&self) -> io::Result<u64> {
        Ok(self.handle.metadata()?.len())
    }

    /// Tells how many bytes there were. The rest of the buffer gets zeros.
    pub(in crate::journal) fn read_at(&self, buffer: &mut [u8], offset: u64) -> io::Result<usize> {
        let mut count = 0;
        while count < buffer.len() {
            match system::read_at(&self.handle, &mut buffer[count..], offset + count as u64) {
                Ok(0) => break,
                Ok(more) => count += more,
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                Err(error) => return Err(error),
            }
        }
        buffer[count..].fill(0);
        Ok(count)
    }

    pub(super) fn write_at(&self, bytes: &[u8], offset: u64) -> io::Result<()> {
        #[cfg(test)]
        super::power_loss::observe(|| super::power_loss::Call::Write(offset, bytes.into()))?;
        system::write_all_at(&self.handle, bytes, offset)
    }

    pub(super) fn set_len(&self, length: u64) -> io::Result<()> {
        self.handle.set_len(length)
    }

    /// Has the next read ask the disk. Linux alone keeps what a failed sync has lost, as if it were stored.
    pub(super) fn empty_cache(&self) {
        #[cfg(any(target_os = "linux", target_os = "android"))]
        let _ = rustix::fs::fadvise(&self.handle, 0, None, rustix::fs::Advice::DontNeed);
    }

    pub(super) fn sync(&self) -> io::Result<()> {
        #[cfg(test)]
        super::power_loss::observe(|| super::power_loss::Call::Sync)?;
        system::sync(&self.handle)
    }
}

fn is_refusal_to_write(error: &io::Error) -> bool {
    use ErrorKind::{PermissionDenied, QuotaExceeded, ReadOnlyFilesystem, StorageFull};
    // An overlay needs room to open a file of a lower layer for writing.
    matches!(error.kind(), PermissionDenied | ReadOnlyFilesystem | StorageFull | QuotaExceeded)
}

fn open(path: &Path, write: bool) -> io::Result<File> {
    let mut options = File::options();
    // Others may read and write it, but neither rename nor delete it.
    #[cfg(windows)]
    {
        use windows_sys::Win32::Storage::FileSystem::{FILE_SHARE_READ, FILE_SHARE_WRITE};
        let sharing = FILE_SHARE_READ | FILE_SHARE_WRITE;
        std::os::windows::fs::OpenOptionsExt::share_mode(&mut options, sharing);
    }
    options.read(true).write(write);
    let handle = crate::secret_file::when_free(|| options.open(path))?;
    // In a program that has closed its standard output, the next line printed would go into the file.
    #[cfg(unix)]
    if std::os::fd::AsRawFd::as_raw_fd(&handle) <= 2 {
        return handle.try_clone();
    }
    Ok(handle)
}
