//! Statuses, and each thread's last error.

use std::any::Any;
use std::cell::{Cell, RefCell};
use std::ffi::{CString, c_char, c_int, c_uint};
use std::sync::{PoisonError, RwLock};

use tillseal_core::insika::TimError;
use tillseal_core::iso7816::CardError;
use tillseal_core::report::Language;
use tillseal_core::rksv::SignerError;
use tillseal_core::rksv::register::RegisterError;

use super::{args, guard};

/// The call did its work.
pub const TILLSEAL_OK: c_int = 0;
/// Data, a file or a device was not as it should be.
pub const TILLSEAL_FAILED: c_int = 1;
/// The program broke a rule of this header. The code begins with "argument.".
pub const TILLSEAL_MISUSE: c_int = 2;
/// A fault in the library. The code is "internal.panic". Free the handles of that call.
pub const TILLSEAL_INTERNAL: c_int = 3;

pub(crate) type Result<T> = std::result::Result<T, Failure>;

static LANGUAGE: RwLock<Language> = RwLock::new(Language::English);

thread_local! {
    /// The code and the message.
    static LAST: RefCell<Option<[CString; 2]>> = const { RefCell::new(None) };
    static MAY_BE_STORED: Cell<bool> = const { Cell::new(false) };
}

pub(crate) fn language() -> Language {
    *LANGUAGE.read().unwrap_or_else(PoisonError::into_inner)
}

#[derive(Clone, Debug)]
pub(crate) struct Failure {
    status: c_int,
    pub(crate) code: &'static str,
    pub(crate) message: String,
    may_be_stored: bool,
}

impl Failure {
    pub(crate) fn new(code: &'static str, message: impl Into<String>) -> Self {
        Self { status: TILLSEAL_FAILED, code, message: message.into(), may_be_stored: false }
    }

    /// Its message is for the programmer, and so in English only.
    pub(crate) fn misuse(code: &'static str, message: impl Into<String>) -> Self {
        Self { status: TILLSEAL_MISUSE, ..Self::new(code, message) }
    }

    pub(crate) fn value(message: impl Into<String>) -> Self {
        Self::misuse("argument.value", message)
    }

    pub(super) fn panic(payload: &(dyn Any + Send)) -> Self {
        let formatted = payload.downcast_ref::<String>().map(String::as_str);
        let reason = formatted.or(payload.downcast_ref::<&str>().copied()).unwrap_or("unknown");
        let message = format!("tillseal has a fault, which you may report: {reason}.");
        Self { status: TILLSEAL_INTERNAL, ..Self::new("internal.panic", message) }
    }

    /// Puts the name of a file or an argument before the message.
    pub(crate) fn about(self, subject: &str) -> Self {
        let subject = tillseal_core::report::printable(subject);
        Self { message: format!("{subject}: {}", self.message), ..self }
    }

    pub(super) fn record(self) -> c_int {
        let text = |text: &str| CString::new(text.replace('\0', "\\0")).unwrap_or_default();
        // The thread's storage is gone in a handler that runs at its exit.
        let _ = LAST.try_with(|last| last.replace(Some([self.code, &self.message].map(text))));
        MAY_BE_STORED.set(self.may_be_stored);
        self.status
    }
}

impl From<tillseal_core::Error> for Failure {
    fn from(error: tillseal_core::Error) -> Self {
        let message = format!("{} {}", error.message(language()), error.advice(language()));
        Self::new(error.code(), message.trim_end())
    }
}

impl From<CardError> for Failure {
    fn from(error: CardError) -> Self {
        let code = match error {
            CardError::NotSent(_) => "card.not_sent",
            CardError::ResetOrRemoved => "card.reset_or_removed",
            CardError::Unusable(_) => "card.unusable",
            _ => "card.outcome_unknown",
        };
        Self::new(code, error.to_string())
    }
}

macro_rules! failure_from {
    ($($error:ty $(, $may_be_stored:path)?;)*) => {$(
        impl From<$error> for Failure {
            fn from(error: $error) -> Self {
                let may_be_stored = false $(|| $may_be_stored(&error))?;
                Self { may_be_stored, ..Self::new(error.code(), error.message(language())) }
            }
        }
    )*};
}

failure_from! {
    RegisterError;
    SignerError;
    TimError;
}
#[cfg(feature = "host")]
failure_from! {
    tillseal_core::rksv::finanzonline::ReportingError;
    tillseal_host::Error;
    tillseal_host::journal::JournalError, tillseal_host::journal::JournalError::may_be_stored;
    tillseal_host::sicct::SicctError;
}

fn last(index: usize) -> *const c_char {
    let found = LAST.try_with(|last| last.borrow().as_ref().map(|texts| texts[index].as_ptr()));
    found.ok().flatten().unwrap_or(c"".as_ptr())
}

/// The stable code of this thread's last failure, such as "signer.wrong_pin", or "" if there was
/// none. It lasts until the thread's next failure. Do not free it.
#[unsafe(no_mangle)]
pub extern "C" fn tillseal_error_code() -> *const c_char {
    last(0)
}

/// What went wrong in that failure, and what to do. It never holds a PIN or a key.
#[unsafe(no_mangle)]
pub extern "C" fn tillseal_error_message() -> *const c_char {
    last(1)
}

/// 1 if a journal may hold the receipt in spite of that failure, and otherwise 0. Do not book it anew
/// then: look up its request id, or repeat the request with that id.
#[unsafe(no_mangle)]
pub extern "C" fn tillseal_error_may_be_stored() -> c_uint {
    MAY_BE_STORED.get().into()
}

/// Words later messages and reports, on all threads, in German for a locale such as "de" or
/// "de_AT.UTF-8", and otherwise in English, which is the default.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tillseal_set_language(locale: *const c_char) -> c_int {
    guard(|| {
        let chosen = Language::from_locale(args::text(locale, "locale")?);
        *LANGUAGE.write().unwrap_or_else(PoisonError::into_inner) = chosen;
        Ok(())
    })
}
