//! Hands SQLite's calls on the database file to a [`JournalFile`].

#![allow(unsafe_code, reason = "SQLite takes a file layer as a table of C functions")]

use std::cell::Cell;
use std::ffi::{CStr, c_char, c_int, c_void};
use std::io::ErrorKind;
use std::ptr;
use std::sync::{Arc, Mutex, Once, PoisonError};

use rusqlite::ffi::{self, SQLITE_OK, sqlite3_file, sqlite3_io_methods, sqlite3_vfs};
use rusqlite::{Connection, OpenFlags};

use super::{Failure, JournalFile, Level, SharedFile};

const NAME: &CStr = c"tillseal";

thread_local! {
    /// The file for the connection that this thread is opening.
    static OPENING: Cell<Option<SharedFile>> = const { Cell::new(None) };
}

impl SharedFile {
    /// A connection to the database in this file. Make only one.
    pub(in crate::journal) fn connect(&self) -> rusqlite::Result<Connection> {
        static REGISTERED: Once = Once::new();
        REGISTERED.call_once(register);
        let access = match self.get().disk.is_writable() {
            true => OpenFlags::SQLITE_OPEN_READ_WRITE,
            false => OpenFlags::SQLITE_OPEN_READ_ONLY,
        };
        let flags = access | OpenFlags::SQLITE_OPEN_NO_MUTEX;
        OPENING.set(Some(self.clone()));
        let connection = Connection::open_with_flags_and_vfs("journal", flags, NAME);
        OPENING.set(None);
        connection
    }
}

/// The system's file layer, with what concerns the database file replaced.
fn register() {
    // SAFETY: SQLite's own table lives as long as the process, and so does the leaked copy.
    unsafe {
        let Some(system) = ffi::sqlite3_vfs_find(ptr::null()).as_ref() else { return };
        let vfs = sqlite3_vfs {
            szOsFile: system.szOsFile.max(size_of::<Slot>() as c_int),
            pNext: ptr::null_mut(),
            zName: NAME.as_ptr(),
            xOpen: Some(open),
            xAccess: Some(access),
            xFullPathname: Some(full_path),
            ..*system
        };
        ffi::sqlite3_vfs_register(Box::leak(Box::new(vfs)), 0);
    }
}

/// What SQLite's memory for an open file holds.
#[repr(C)]
struct Slot {
    base: sqlite3_file,
    file: *const Mutex<JournalFile>,
}

static METHODS: sqlite3_io_methods = sqlite3_io_methods {
    iVersion: 1,
    xClose: Some(close),
    xRead: Some(read),
    xWrite: Some(write),
    xTruncate: Some(truncate),
    xSync: Some(sync),
    xFileSize: Some(file_size),
    xLock: Some(lock),
    xUnlock: Some(unlock),
    xCheckReservedLock: Some(check_reserved_lock),
    xFileControl: Some(control),
    xSectorSize: Some(no_property),
    xDeviceCharacteristics: Some(no_property),
    xShmMap: None,
    xShmLock: None,
    xShmBarrier: None,
    xShmUnmap: None,
    xFetch: None,
    xUnfetch: None,
};

/// `JournalError` reads these codes.
fn code(failure: Failure) -> c_int {
    match failure {
        Failure::Busy => ffi::SQLITE_BUSY,
        Failure::InOlderRelease => ffi::SQLITE_PROTOCOL,
        Failure::Replaced => ffi::SQLITE_IOERR_VNODE,
        Failure::Unconfirmed => ffi::SQLITE_IOERR_COMMIT_ATOMIC,
        Failure::Io(error) => match error.kind() {
            ErrorKind::StorageFull | ErrorKind::QuotaExceeded | ErrorKind::FileTooLarge => {
                ffi::SQLITE_FULL
            }
            ErrorKind::PermissionDenied | ErrorKind::ReadOnlyFilesystem => ffi::SQLITE_READONLY,
            _ => ffi::SQLITE_IOERR,
        },
    }
}

/// # Safety
///
/// `slot` was filled by [`open`], and is not yet closed.
unsafe fn with(
    slot: *mut sqlite3_file,
    work: impl FnOnce(&mut JournalFile) -> Result<c_int, Failure>,
) -> c_int {
    // SAFETY: the slot keeps the file alive until `close`.
    let file = unsafe { &*(*slot.cast::<Slot>()).file };
    work(&mut file.lock().unwrap_or_else(PoisonError::into_inner)).unwrap_or_else(code)
}

unsafe extern "C" fn open(
    _: *mut sqlite3_vfs,
    name: *const c_char,
    slot: *mut sqlite3_file,
    flags: c_int,
    granted: *mut c_int,
) -> c_int {
    // SAFETY: `slot` has `szOsFile` bytes, which is enough for either layer.
    unsafe {
        let Some(SharedFile(file)) = OPENING.take() else {
            // It is a temporary file.
            let system = ffi::sqlite3_vfs_find(ptr::null());
            let open = (*system).xOpen;
            return open
                .map_or(ffi::SQLITE_CANTOPEN, |open| open(system, name, slot, flags, granted));
        };
        let base = sqlite3_file { pMethods: &METHODS };
        slot.cast::<Slot>().write(Slot { base, file: Arc::into_raw(file) });
        if let Some(granted) = granted.as_mut() {
            *granted = flags;
        }
    }
    SQLITE_OK
}

/// There are no side files.
unsafe extern "C" fn access(
    _: *mut sqlite3_vfs,
    _: *const c_char,
    _: c_int,
    exists: *mut c_int,
) -> c_int {
    // SAFETY: SQLite passes a place for the answer.
    unsafe { exists.write(0) };
    SQLITE_OK
}

/// The name is only a label.
unsafe extern "C" fn full_path(
    _: *mut sqlite3_vfs,
    name: *const c_char,
    room: c_int,
    path: *mut c_char,
) -> c_int {
    // SAFETY: `name` ends with a zero, and `path` has `room` bytes.
    unsafe {
        let length = CStr::from_ptr(name).count_bytes() + 1;
        if length > room as usize {
            return ffi::SQLITE_CANTOPEN;
        }
        path.copy_from(name, length);
    }
    SQLITE_OK
}

unsafe extern "C" fn close(slot: *mut sqlite3_file) -> c_int {
    // SAFETY: SQLite closes a file once, and this takes back what `open` gave away.
    drop(unsafe { Arc::from_raw((*slot.cast::<Slot>()).file) });
    SQLITE_OK
}

unsafe extern "C" fn read(
    slot: *mut sqlite3_file,
    buffer: *mut c_void,
    length: c_int,
    offset: i64,
) -> c_int {
    let (buffer, length) = (buffer.cast::<u8>(), length as usize);
    // SAFETY: `buffer` has `length` bytes, which are given a value before they become a slice.
    unsafe {
        buffer.write_bytes(0, length);
        let buffer = std::slice::from_raw_parts_mut(buffer, length);
        with(slot, |file| match file.read(buffer, offset as u64)? {
            count if count == length => Ok(SQLITE_OK),
            _ => Ok(ffi::SQLITE_IOERR_SHORT_READ),
        })
    }
}

/// SQLite writes a database in whole pages.
unsafe extern "C" fn write(
    slot: *mut sqlite3_file,
    page: *const c_void,
    length: c_int,
    offset: i64,
) -> c_int {
    // SAFETY: `page` has `length` bytes.
    unsafe {
        let page = std::slice::from_raw_parts(page.cast::<u8>(), length as usize);
        with(slot, |file| {
            file.written.insert(offset as u64, page.to_vec());
            Ok(SQLITE_OK)
        })
    }
}

/// The header says where the database ends, and the room behind it is the log's.
extern "C" fn truncate(_: *mut sqlite3_file, _: i64) -> c_int {
    SQLITE_OK
}

/// SQLite also syncs after a rollback, so the commit waits for [`control`].
extern "C" fn sync(_: *mut sqlite3_file, _: c_int) -> c_int {
    SQLITE_OK
}

unsafe extern "C" fn file_size(slot: *mut sqlite3_file, size: *mut i64) -> c_int {
    // SAFETY: SQLite passes an open file and a place for the answer.
    unsafe {
        with(slot, |file| {
            size.write(file.size()? as i64);
            Ok(SQLITE_OK)
        })
    }
}

fn level(number: c_int) -> Level {
    match number {
        ffi::SQLITE_LOCK_NONE => Level::None,
        ffi::SQLITE_LOCK_SHARED => Level::Shared,
        ffi::SQLITE_LOCK_RESERVED => Level::Reserved,
        _ => Level::Exclusive,
    }
}

unsafe extern "C" fn lock(slot: *mut sqlite3_file, wanted: c_int) -> c_int {
    // SAFETY: SQLite passes an open file.
    unsafe { with(slot, |file| file.lock(level(wanted)).map(|()| SQLITE_OK)) }
}

unsafe extern "C" fn unlock(slot: *mut sqlite3_file, wanted: c_int) -> c_int {
    // SAFETY: SQLite passes an open file.
    unsafe {
        with(slot, |file| {
            file.unlock(level(wanted));
            Ok(SQLITE_OK)
        })
    }
}

/// SQLite asks this only about a side file that it has found.
unsafe extern "C" fn check_reserved_lock(_: *mut sqlite3_file, is_locked: *mut c_int) -> c_int {
    // SAFETY: SQLite passes a place for the answer.
    unsafe { is_locked.write(0) };
    SQLITE_OK
}

unsafe extern "C" fn control(slot: *mut sqlite3_file, operation: c_int, _: *mut c_void) -> c_int {
    if operation != ffi::SQLITE_FCNTL_COMMIT_PHASETWO {
        return ffi::SQLITE_NOTFOUND;
    }
    // SAFETY: SQLite passes an open file.
    unsafe { with(slot, |file| file.commit().map(|()| SQLITE_OK)) }
}

extern "C" fn no_property(_: *mut sqlite3_file) -> c_int {
    0
}
