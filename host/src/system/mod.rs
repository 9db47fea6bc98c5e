//! What the operating system lends: time, randomness, threads and folders.

pub(crate) mod clock;
#[cfg(any(feature = "pcsc", feature = "pkcs11"))]
pub(crate) mod device_thread;
pub(crate) mod random;
pub(crate) mod scratch;
#[cfg(feature = "journal")]
pub(crate) mod state_folder;
pub(crate) mod thread_pool;
