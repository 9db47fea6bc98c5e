//! Values on their way to Python and back. `tillseal._values` does the part that is easier there.

use std::fmt::Display;
use std::str::FromStr;
use std::time::Duration;

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use tillseal_core::insika::Moment;
use tillseal_core::report::Language;
use tillseal_core::rksv::LocalTime;

use crate::error::{Raised, Result};

pub(crate) type Object<'py> = Bound<'py, PyAny>;

/// A class or function of the package.
pub(crate) fn find<'py>(py: Python<'py>, module: &str, name: &str) -> PyResult<Object<'py>> {
    py.import(format!("tillseal.{module}"))?.getattr(name)
}

/// An instance of one of the package's dataclasses: `object!(py, rksv.Duty { code: "…" })`.
macro_rules! object {
    ($py:expr, $module:ident.$class:ident { $($name:ident: $value:expr),* $(,)? }) => {{
        let fields = pyo3::types::PyDict::new($py);
        $(fields.set_item(stringify!($name), $value)?;)*
        $crate::convert::find($py, stringify!($module), stringify!($class))?.call((), Some(&fields))
    }};
}
pub(crate) use object;

/// Converts each item, or the value of an `Option`.
pub(crate) fn each<'py, T>(
    py: Python<'py>,
    items: impl IntoIterator<Item = T>,
    convert: impl Fn(Python<'py>, T) -> PyResult<Object<'py>>,
) -> PyResult<Vec<Object<'py>>> {
    items.into_iter().map(|item| convert(py, item)).collect()
}

fn helper<'py>(
    py: Python<'py>,
    name: &str,
    value: impl IntoPyObject<'py>,
) -> PyResult<Object<'py>> {
    find(py, "_values", name)?.call1((value,))
}

/// A `Decimal` from cents, or from hundredths of a percent.
pub(crate) fn decimal(py: Python<'_>, hundredths: impl Into<i128>) -> PyResult<Object<'_>> {
    helper(py, "from_hundredths", hundredths.into())
}

/// An aware `datetime`, or None.
pub(crate) fn vienna(py: Python<'_>, time: Option<LocalTime>) -> PyResult<Object<'_>> {
    helper(py, "vienna", time.map(|time| time.to_string()))
}

/// A naive `datetime`, or None.
pub(crate) fn naive(py: Python<'_>, time: Option<Moment>) -> PyResult<Object<'_>> {
    helper(py, "naive", time.map(|time| time.to_string()))
}

/// A `date` from a day, or from a month, which gives its first day.
pub(crate) fn date(py: Python<'_>, day: Option<impl Display>) -> PyResult<Object<'_>> {
    helper(py, "day", day.map(|day| day.to_string()))
}

/// An argument that is text in Python, and parsed by the core.
pub(crate) struct Parsed<T>(pub T);

impl<'py, T: FromStr<Err = tillseal_core::Error>> FromPyObject<'_, 'py> for Parsed<T> {
    type Error = PyErr;

    fn extract(value: Borrowed<'_, 'py, PyAny>) -> PyResult<Self> {
        Ok(Self(value.extract::<&str>()?.parse().map_err(Raised::from)?))
    }
}

/// Declares an argument that a function in `tillseal._values` checks and turns into `$via`.
macro_rules! arguments {
    ($($(#[$doc:meta])* $name:ident($inner:ty) = $helper:literal as $via:ty, $take:expr;)*) => {$(
        $(#[$doc])*
        pub(crate) struct $name(pub $inner);

        impl<'py> FromPyObject<'_, 'py> for $name {
            type Error = PyErr;

            fn extract(value: Borrowed<'_, 'py, PyAny>) -> PyResult<Self> {
                let checked = helper(value.py(), $helper, value)?;
                checked.extract::<$via>().map($take).map(Self).map_err(Into::into)
            }
        }
    )*};
}

arguments! {
    /// Euros as a `Decimal` or as text.
    Cents(i64) = "cents" as i64, |cents| cents;
    /// A percentage as a `Decimal`, an `int` or text, in hundredths.
    Rate(u16) = "rate" as u16, |rate| rate;
    /// A `Decimal`, an `int` or text.
    Quantity(String) = "quantity" as String, |text| text;
    /// A `datetime` or text, on Vienna's clocks.
    Vienna(LocalTime) = "vienna_text" as Parsed<LocalTime>, |time| time.0;
    /// A `datetime` or text, on the till's own clock.
    Minute(Moment) = "minute_text" as Parsed<Moment>, |time| time.0;
    /// A `date` or text.
    Day(tillseal_core::insika::Date) = "day_text" as Parsed<_>, |day| day.0;
    /// A `date` in the month, or text.
    Month(tillseal_core::insika::Month) = "month_text" as Parsed<_>, |month| month.0;
    /// A number of seconds or a `timedelta`.
    Seconds(Duration) = "duration" as Duration, |time| time;
    /// The content of a file, as bytes or as text.
    Content(PyBackedBytes) = "content" as PyBackedBytes, |bytes| bytes;
}

/// The value whose name is `given`, for the argument called `what`.
pub(crate) fn choose<T: Clone>(what: &str, given: &str, choices: &[(&str, T)]) -> PyResult<T> {
    let found = choices.iter().find(|(name, _)| *name == given);
    found.map(|(_, value)| value.clone()).ok_or_else(|| {
        let names: Vec<_> = choices.iter().map(|(name, _)| *name).collect();
        PyValueError::new_err(format!("{what} must be one of {names:?}, not {given:?}"))
    })
}

pub(crate) fn language(code: &str) -> PyResult<Language> {
    choose("language", code, &[("en", Language::English), ("de", Language::German)])
}

/// `Class('text')`, for a `__repr__`.
pub(crate) fn call_repr(py: Python<'_>, class: &str, text: &str) -> PyResult<String> {
    Ok(format!("{class}({})", pyo3::types::PyString::new(py, text).repr()?))
}

/// Cents from euros as people type them.
#[pyfunction]
pub(crate) fn parse_euros(text: &str) -> Result<i64> {
    Ok(tillseal_core::rksv::parse_euros(text)?)
}

/// A time as a receipt may spell it.
#[pyfunction]
pub(crate) fn parse_vienna(py: Python<'_>, time: Vienna) -> PyResult<Object<'_>> {
    vienna(py, Some(time.0))
}
