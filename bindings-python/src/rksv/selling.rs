//! The selling methods, which `Journal` and `Register` share.

use tillseal_core::rksv::register::Request;

use crate::prelude::*;

pub(super) type Clock = Arc<dyn Fn() -> i64 + Send + Sync>;

/// The user's function that gives the present.
pub(super) fn clock(function: Py<PyAny>) -> Clock {
    Arc::new(move || {
        let seconds = |py: Python<'_>| {
            find(py, &["_values", "unix_seconds"])?.call1((function.call0(py)?,))?.extract()
        };
        ask(seconds).unwrap_or_else(tillseal_host::unix_now)
    })
}

/// Adds `rksv.BookingOptions` to a request, and gives it with its request id.
pub(super) fn order(
    mut request: Request,
    given: &Keywords<'_>,
) -> Result<(Request, Option<String>)> {
    (request.receipt_id, request.device) = (given.parsed("receipt_id")?, given.parsed("device")?);
    request.clock = given.choice("clock")?;
    request.clock_limit_days = given.take("clock_limit_days")?;
    request.allow_unsigned_null = given.flag("allow_unsigned_null")?;
    request.cancels_payout = given.flag("cancels_payout")?;
    Ok((request, given.take("request_id")?))
}

/// Gives them to a class with the method `book`.
macro_rules! selling_methods {
    ($class:ident) => {
        selling_methods!($class:
            /// Books a sale or a payout. While no device signs, it succeeds as an outage receipt.
            ///
            /// This and the other bookings take the keywords of `rksv.BookingOptions`.
            sale(amounts);
            /// Books a cancellation. The amounts count as given, so pass `-amounts` to undo a sale.
            ///
            /// One that would raise the turnover is refused, unless it `cancels_payout` or a refund.
            cancellation(amounts);
            /// Books a training receipt, which is no turnover.
            training(amounts);
            /// Makes a null receipt, which also serves as any that is due.
            null();
            /// Makes the monthly receipt, after the month's last sale.
            monthly();
            /// Makes the yearly receipt, after the year's last sale.
            yearly();
            /// Makes the closing receipt, after which the register only exports.
            closing();
        );
    };
    ($class:ident: $($(#[$($doc:tt)*])* $name:ident($($amounts:ident)?);)*) => {
        #[pymethods]
        impl $class {$(
            $(#[$($doc)*])*
            #[pyo3(signature = ($($amounts,)? **options))]
            fn $name(
                &self, py: Python<'_>, $($amounts: GivenAmounts,)? options: Option<Keywords<'_>>,
            ) -> Answer {
                self.book(py, Request::$name($($amounts.0)?), options.unwrap_or_default())
            }
        )*}
    };
}
