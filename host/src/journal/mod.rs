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
mod backup_error;
mod booking;
mod create;
mod devices;
mod draft;
mod error;
mod export;
mod file;
mod format;
mod head;
mod home;
pub(crate) mod messages;
mod reading;
mod receipts;
mod records;
mod reporting;
mod setup;
mod standing;
mod status;
mod store;
mod tim;

use std::path::{Path, PathBuf};
use std::sync::atomic::AtomicBool;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use tillseal_core::rksv::{AesKey, Serial};
use zeroize::Zeroizing;

pub use self::backup::*;
pub use self::backup_error::CopyError;
pub use self::booking::{Booked, Order};
use self::devices::Devices;
pub use self::error::JournalError;
pub use self::export::{EXPORT_FILE, ExportOptions, KEY_FILE};
pub use self::home::Standing;
pub use self::reading::*;
pub use self::records::RECORDS_FILE;
pub use self::reporting::StoredAnswer;
pub use self::setup::{KeyStorage, NewDevice, Setup};
pub use self::status::{DeviceStatus, Status};
use self::store::{Change, Head, Store};
pub use self::tim::{TimExport, TimJournal, TimOptions, TimRequest, TimSigned, TimSource};

type Result<T> = std::result::Result<T, JournalError>;
type Secrets = dyn Fn(Option<&Serial>) -> Option<Zeroizing<String>> + Send + Sync;

/// What a journal needs from the program that opens it. Start from `default()`.
#[derive(Clone, Default)]
#[non_exhaustive]
pub struct Options {
    /// Gives a device's PIN, password or token when it is needed. The serial is None for a device that
    /// is just being added.
    pub secret: Option<Arc<Secrets>>,
    /// Gives the password of the user in a `sicct:` SPEC.
    pub terminal_password: Option<Arc<Secrets>>,
    /// The AES key, if the journal does not hold it.
    pub aes_key: Option<AesKey>,
    /// How long to wait for a device before it counts as down. The default is 10 seconds.
    pub timeout: Option<Duration>,
    /// Where refused PINs are marked. The default is [`pin_folder`].
    pub pin_folder: Option<PathBuf>,
    /// Where the journal notes how far it has come, so that it notices an older state of itself. The
    /// default is `tillseal` in the user's folder for state. It sells without one too.
    pub state_folder: Option<PathBuf>,
    /// The present, in seconds since 1970. The default is the system's clock.
    pub clock: Option<Arc<dyn Fn() -> i64 + Send + Sync>>,
}

impl Options {
    fn now(&self) -> i64 {
        // The callbacks of a program in C stay on its own thread.
        let read =
            self.clock.clone().and_then(|clock| crate::signer::on_calling_thread(move || clock()));
        read.unwrap_or_else(crate::unix_now)
    }
}

/// Where refused PINs are marked: `tillseal/pins` in the user's folder for state, so that all journals
/// that use one card agree. Without such a folder, as on Android and iOS, or if it cannot be written,
/// it is `.tillseal-pins` beside the journal.
pub fn pin_folder(journal: &Path) -> PathBuf {
    let in_state = state_folder().map(|state| state.join("pins"));
    match in_state.filter(|folder| crate::signer::can_hold_marks(folder)) {
        Some(folder) => folder,
        None => journal
            .canonicalize()
            .unwrap_or_else(|_| journal.into())
            .with_file_name(".tillseal-pins"),
    }
}

/// `tillseal` in the user's folder for state.
fn state_folder() -> Option<PathBuf> {
    let folder = |name| {
        std::env::var_os(name).map(PathBuf::from).filter(|path| path.is_absolute() && path.is_dir())
    };
    let state = folder("XDG_STATE_HOME")
        .or_else(|| folder("LOCALAPPDATA"))
        .or_else(|| Some(folder("HOME")?.join(".local/state")));
    // An app there may have a HOME, but cannot write to it.
    Some(state.filter(|_| !cfg!(any(target_os = "android", target_os = "ios")))?.join("tillseal"))
}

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
        let inner = Inner { connection, devices: Devices::default(), aes_key: None };
        let path = std::path::absolute(path).unwrap_or_else(|_| path.into());
        let (inner, has_calling_thread_signer) = (Mutex::new(inner), AtomicBool::new(false));
        Ok(Self { path, options, inner, has_calling_thread_signer })
    }

    /// The register's AES key, which its owner enters in FinanzOnline.
    pub fn aes_key(&self) -> Result<AesKey> {
        let inner = &mut *self.lock();
        Head::load(&inner.connection)?.aes_key(&inner.connection, &self.options, &mut inner.aes_key)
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
fn begin(store: &mut Store) -> Result<(Change<'_>, Head)> {
    let change = store.change()?;
    let head = Head::load(&change)?;
    Ok((change, head))
}

impl std::fmt::Debug for Journal {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Journal").field("path", &self.path).finish_non_exhaustive()
    }
}
