//! What a register's journal needs from the program that opens it.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use tillseal_core::rksv::{AesKey, Serial};
use zeroize::Zeroizing;

use crate::system::state_folder::state_folder;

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
    pub(super) fn state_folder(&self) -> Option<PathBuf> {
        self.state_folder.clone().or_else(state_folder)
    }

    pub(super) fn pin_folder(&self, journal: &Path) -> PathBuf {
        self.pin_folder.clone().unwrap_or_else(|| pin_folder(journal))
    }

    /// How long a device may take.
    pub(super) fn timeout(&self) -> Duration {
        // Deadlines are sums, which a caller's `Duration::MAX` would overflow.
        self.timeout.unwrap_or(crate::signer::TIMEOUT).min(Duration::from_secs(86_400))
    }

    pub(super) fn now(&self) -> i64 {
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
