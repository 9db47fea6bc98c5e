//! What all of an app's own code shares: how its exceptions arrive, and its clock.

use tillseal_bridge::callback::Thrown;

use crate::prelude::*;

/// An exception that an interface does not declare. `describeThrown` in each language has put `io`,
/// `bug` or the code of one of our errors on the first line.
pub(crate) fn thrown(error: uniffi::UnexpectedUniFFICallbackError) -> Thrown {
    let (class, reason) = error.reason.split_once('\n').unwrap_or(("bug", &error.reason));
    match class {
        "io" => Thrown::Io(reason.into()),
        "bug" => Thrown::Bug(reason.into()),
        code => Thrown::Coded { code: code.into(), reason: reason.into(), tries_left: None },
    }
}

/// Why a store or a listener failed.
#[derive(uniffi::Error)]
pub enum CallbackError {
    /// Any exception counts as this.
    Failed {
        /// A technical detail.
        reason: String,
    },
}

printed!(CallbackError as |Self::Failed { reason }| reason);

impl From<uniffi::UnexpectedUniFFICallbackError> for CallbackError {
    fn from(error: uniffi::UnexpectedUniFFICallbackError) -> Self {
        let (Thrown::Coded { reason, .. } | Thrown::Io(reason) | Thrown::Bug(reason)) =
            thrown(error);
        Self::Failed { reason }
    }
}

/// A clock of the app's own.
#[uniffi::export(foreign)]
pub trait TillClock: Send + Sync {
    /// The present, in seconds since 1970. It must not throw.
    fn now(&self) -> i64;
}

/// The present by the app's clock, or else by the system's.
pub(crate) fn now(clock: &Option<Arc<dyn TillClock>>) -> i64 {
    clock.as_ref().map_or_else(tillseal_host::unix_now, |clock| clock.now())
}
