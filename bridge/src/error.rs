//! The one way to fail. A binding turns a [`Problem`] into its language's exception, in one place.

use std::any::Any;
use std::fmt::Display;
use std::path::Path;

#[doc(hidden)]
pub use tillseal_core as core_crate;
use tillseal_core::report::{Kind, Problem, ProblemKind};
#[cfg(feature = "host")]
#[doc(hidden)]
pub use tillseal_host as host_crate;

use crate::messages as says;

/// What every call of this crate gives.
pub type Result<T> = std::result::Result<T, Problem>;

/// The argument `name` cannot have this value.
pub fn out_of_range(name: &str, value: impl Display) -> Problem {
    says::VALUE.issue().show("name", name).escape("value", value).problem(ProblemKind::Argument)
}

/// The calling program has broken this rule, which is a sentence in English for its programmer.
pub fn misuse(rule: impl Display) -> Problem {
    says::MISUSE.issue().show("rule", rule).problem(ProblemKind::Argument)
}

/// An audit was used after its end.
pub fn finished() -> Problem {
    says::FINISHED.issue().problem(ProblemKind::Argument)
}

/// The caller's own function refused a piece of an export.
pub fn unwritten() -> Problem {
    says::UNWRITTEN.issue().problem(ProblemKind::File)
}

/// A panic that was caught on its way to another language.
pub fn panic(payload: &(dyn Any + Send)) -> Problem {
    let formatted = payload.downcast_ref::<String>().map(String::as_str);
    let reason = formatted.or(payload.downcast_ref::<&str>().copied()).unwrap_or("unknown");
    says::PANIC.issue().escape("reason", reason).problem(ProblemKind::System)
}

/// For `map_err`: names the file that an error is about.
pub fn in_file<E: Into<Problem>>(path: &Path) -> impl Fn(E) -> Problem {
    move |error| error.into().in_file(&path.to_string_lossy())
}

/// This crate's own catalogue, for the manual.
pub fn catalogue() -> &'static [&'static Kind] {
    says::KINDS
}

/// Lets `?` turn every error of the core into `$failure`, which must be `From<Problem>`. With `host`
/// before the type, it covers the errors of the host too.
#[macro_export]
macro_rules! convert_errors {
    (host $failure:ty) => {
        $crate::convert_errors!($failure);
        $crate::convert_errors!(@each $failure, host_crate:
            Error, client::ClientError, journal::JournalError, sicct::SicctError);
    };
    (@each $failure:ty, $from:ident: $($($error:ident)::+),*) => {$(
        impl From<$crate::error::$from::$($error)::+> for $failure {
            fn from(error: $crate::error::$from::$($error)::+) -> Self {
                error.problem().into()
            }
        }
    )*};
    ($failure:ty) => {
        $crate::convert_errors!(@each $failure, core_crate:
            Error, insika::TimError, iso7816::CardError, rksv::SignerError,
            rksv::finanzonline::ReportingError, rksv::register::RegisterError);
    };
}
