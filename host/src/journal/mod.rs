//! A register with its journal in one SQLite file. It takes on the duties that the bare
//! [`register`](tillseal_core::rksv::register) leaves to its caller: a receipt is durable before you
//! see it, threads and processes take turns, and no number repeats. [`TimJournal`] does the same for
//! an INSIKA till.
//!
//! ```
//! use tillseal_core::rksv::register::Request;
//! use tillseal_core::rksv::{Amounts, QrCode};
//! use tillseal_host::journal::{Journal, NewDevice, Options, Order, Setup};
//!
//! let folder = tempfile::tempdir()?;
//! let path = folder.path().join("till.journal");
//! let setup = Setup::new(NewDevice::software())?;
//! Journal::create(&path, "KASSE-1".parse()?, setup, Options::default())?;
//!
//! let journal = Journal::open(&path, Options::default())?;
//! let mut order = Order::from(Request::sale(Amounts([1250, 0, 0, 0, 0])));
//! order.request_id = Some("basket 4711".into());
//! let booked = journal.book(&order)?;
//! assert_eq!(journal.book(&order)?.requested, booked.requested, "a repeat makes no second receipt");
//! let picture = QrCode::of(&booked.requested.receipt)?.to_png();
//! # assert!(picture.starts_with(b"\x89PNG"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod backup;
mod booking;
mod copy_error;
mod create;
mod damage;
mod device_changes;
mod devices;
mod draft;
mod error;
mod export;
mod file;
mod format;
mod home;
pub(crate) mod messages;
mod moving;
mod options;
mod reading;
mod receipt_files;
mod receipts;
mod records_file;
mod register_row;
mod reporting;
mod rivals;
mod rows;
mod setup;
mod status;
mod store;
mod tim;

use std::path::{Path, PathBuf};
use std::sync::atomic::AtomicBool;
use std::sync::{Mutex, MutexGuard, PoisonError};

use tillseal_core::rksv::AesKey;

pub use self::backup::{Later, Restored};
pub use self::booking::{Booked, Order};
pub use self::copy_error::CopyError;
pub use self::damage::Damage;
use self::devices::Devices;
pub use self::devices::NewDevice;
pub use self::error::JournalError;
use self::error::Result;
pub use self::export::{ExportOptions, KEY_FILE};
use self::home::Home;
pub use self::home::Standing;
pub use self::options::{Options, pin_folder};
pub use self::reading::*;
pub use self::records_file::{EXPORT_FILE, RECORDS_FILE};
use self::register_row::RegisterRow;
pub use self::reporting::StoredAnswer;
pub use self::setup::{KeyStorage, Setup};
pub use self::status::{DeviceStatus, Status};
use self::store::{Change, Store};
pub use self::tim::{TimExport, TimJournal, TimOptions, TimRequest, TimSigned, TimSource};

/// An open journal. Share it between threads, or open it several times; bookings take turns.
pub struct Journal {
    path: PathBuf,
    options: Options,
    inner: Mutex<Inner>,
    has_calling_thread_signer: AtomicBool,
}

struct Inner {
    connection: Store,
    devices: Devices,
    aes_key: Option<AesKey>,
}

impl Journal {
    /// Opens a journal or a backup. Any can be read and exported; [`Self::standing`] tells whether it
    /// makes receipts.
    pub fn open(path: &Path, options: Options) -> Result<Self> {
        let connection = store::open(path, &store::RKSV)?.for_signing(options.state_folder.clone());
        note_path(&connection, &options);
        let inner = Inner { connection, devices: Devices::default(), aes_key: None };
        let path = std::path::absolute(path).unwrap_or_else(|_| path.into());
        let (inner, has_calling_thread_signer) = (Mutex::new(inner), AtomicBool::new(false));
        Ok(Self { path, options, inner, has_calling_thread_signer })
    }

    /// The register's AES key, which its owner enters in FinanzOnline.
    pub fn aes_key(&self) -> Result<AesKey> {
        let inner = &mut *self.lock();
        RegisterRow::load(&inner.connection)?.aes_key(
            &inner.connection,
            &self.options,
            &mut inner.aes_key,
        )
    }

    /// A connection of its own to the same file, so that other threads can sell meanwhile.
    fn reader(&self) -> Result<Store> {
        self.lock().connection.reader()
    }

    /// A panic in a caller's signer rolls its transaction back, and leaves nothing half done.
    fn lock(&self) -> MutexGuard<'_, Inner> {
        self.inner.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// Waits for every other writer, and gives the register as the last one left it.
fn begin<'a>(store: &'a mut Store, options: &Options) -> Result<(Change<'a>, RegisterRow)> {
    let path = store.path();
    let change = store.change()?;
    let head = RegisterRow::load(&change)?;
    rivals::note(&change.home, &head.state, &path, options);
    Ok((change, head))
}

/// Lets the register's other files find this one, if it is the one that signs.
fn note_path(store: &Store, options: &Options) {
    let found =
        store.read(|_| Ok((store.standing()?, Home::load(store)?, RegisterRow::load(store)?)));
    if let Ok((Standing::Ready, home, head)) = found {
        rivals::note(&home, &head.state, &store.path(), options);
    }
}

impl std::fmt::Debug for Journal {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Journal").field("path", &self.path).finish_non_exhaustive()
    }
}
