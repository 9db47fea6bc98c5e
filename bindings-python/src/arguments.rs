//! Values on their way from Python. `tillseal._values` does the part that is easier there.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::num::NonZeroUsize;
use std::str::FromStr;

use tillseal_core::insika::Moment;
use tillseal_core::rksv::LocalTime;

use crate::prelude::*;

/// Lets a type be an argument. A derived conversion would hide each error behind a `TypeError`.
macro_rules! extracted {
    ($type:ty, |$given:ident| $value:expr) => {
        impl<'py> FromPyObject<'_, 'py> for $type {
            type Error = PyErr;

            fn extract(given: Borrowed<'_, 'py, PyAny>) -> PyResult<Self> {
                let $given = &*given;
                $value
            }
        }
    };
}

/// An attribute, with the error of its own conversion.
pub(crate) fn get<'py, T: FromPyObjectOwned<'py>>(given: &Object<'py>, name: &str) -> PyResult<T> {
    given.getattr(name)?.extract().map_err(Into::into)
}

/// Whether `given` is an instance of this class of the package.
pub(crate) fn is_a(given: &Object<'_>, class: &[&str]) -> bool {
    find(given.py(), class).and_then(|class| given.is_instance(&class)).unwrap_or(false)
}

/// Refuses an unfit object at once. Later it would only look like a device that is down.
pub(crate) fn with_methods(
    given: &Object<'_>,
    what: &str,
    methods: &[&str],
) -> PyResult<Py<PyAny>> {
    for method in methods {
        if !given.hasattr(method)? {
            let class = given.get_type().name()?;
            let lack = format!("a {what} needs the method {method}(), which {class} lacks");
            return Err(PyTypeError::new_err(lack));
        }
    }
    Ok(given.clone().unbind())
}

/// What a method gets as `**options`. A keyword that is None counts as absent.
#[derive(Default, FromPyObject)]
pub(crate) struct Keywords<'py>(#[pyo3(from_py_with = by_name)] ByName<'py>);
type ByName<'py> = RefCell<BTreeMap<String, Object<'py>>>;

fn by_name<'py>(given: &Object<'py>) -> PyResult<ByName<'py>> {
    given.extract().map(RefCell::new)
}

impl<'py> Keywords<'py> {
    pub(crate) fn take<T: FromPyObjectOwned<'py>>(&self, name: &str) -> PyResult<Option<T>> {
        let value = self.0.borrow_mut().remove(name);
        value.map_or(Ok(None), |value| value.extract::<Option<T>>().map_err(Into::into))
    }

    pub(crate) fn flag(&self, name: &str) -> PyResult<bool> {
        Ok(self.take(name)?.unwrap_or(false))
    }

    pub(crate) fn parsed<T: FromStr<Err = Unfit>>(&self, name: &str) -> PyResult<Option<T>> {
        Ok(self.take::<Parsed<T>>(name)?.map(|given| given.0))
    }

    pub(crate) fn choice<T: Named + Default>(&self, name: &str) -> Result<T> {
        let given = self.take::<String>(name)?;
        Ok(given.map_or(Ok(T::default()), |given| T::named(name, &given))?)
    }

    /// Has `read` take the last of them. Any other is refused, since a mistyped one would be lost.
    pub(crate) fn last<T>(self, read: impl FnOnce(&Self) -> Result<T>) -> Result<T> {
        let value = read(&self)?;
        let Some((name, _)) = self.0.into_inner().pop_first() else { return Ok(value) };
        Err(PyTypeError::new_err(format!("unexpected keyword argument '{name}'")).into())
    }
}

type Unfit = tillseal_core::Error;

/// An argument that is text in Python, and parsed by the core.
pub(crate) struct Parsed<T>(pub T);

impl<'py, T: FromStr<Err = Unfit>> FromPyObject<'_, 'py> for Parsed<T> {
    type Error = PyErr;

    fn extract(value: Borrowed<'_, 'py, PyAny>) -> PyResult<Self> {
        Ok(Self(value.extract::<&str>()?.parse().map_err(Raised::from)?))
    }
}

/// Declares an argument that a function in `tillseal._values` checks and turns into `$via`.
macro_rules! arguments {
    ($($(#[$doc:meta])* $name:ident($inner:ty) = $helper:ident as $via:ty, $take:expr;)*) => {$(
        $(#[$doc])*
        pub(crate) struct $name(pub $inner);

        extracted!($name, |value| {
            let checked = find(value.py(), &["_values", stringify!($helper)])?.call1((value,))?;
            checked.extract::<$via>().map($take).map(Self).map_err(Into::into)
        });
    )*};
}

arguments! {
    /// Euros as a `Decimal` or as text.
    Cents(i64) = cents as i64, |cents| cents;
    /// A percentage as a `Decimal`, an `int` or text, in hundredths.
    Rate(u16) = rate as u16, |rate| rate;
    /// A `Decimal`, an `int` or text.
    Quantity(String) = quantity as String, |text| text;
    /// A `datetime` or text, on Vienna's clocks.
    Vienna(LocalTime) = vienna_text as Parsed<_>, |time| time.0;
    /// A `datetime`, or the start of a day.
    Since(LocalTime) = first_second as Parsed<_>, |time| time.0;
    /// A `datetime`, or the end of a day.
    Until(LocalTime) = last_second as Parsed<_>, |time| time.0;
    /// A `datetime` or text, on the till's own clock.
    Minute(Moment) = minute_text as Parsed<_>, |time| time.0;
    /// A `date` or text.
    Day(tillseal_core::insika::Date) = day_text as Parsed<_>, |day| day.0;
    /// A `date`, or a text that is not parsed yet.
    DayText(String) = whole_day_text as String, |text| text;
    /// A `date` in the month, or text.
    Month(tillseal_core::insika::Month) = month_text as Parsed<_>, |month| month.0;
    /// A number of seconds or a `timedelta`.
    Seconds(Duration) = duration as Duration, |time| time;
    /// The content of a file, as bytes or as text.
    Content(PyBackedBytes) = content as PyBackedBytes, |bytes| bytes;
    /// One path or several.
    Paths(Vec<PathBuf>) = one_or_many as Vec<_>, |paths| paths;
    /// How many threads to use.
    ThreadCount(NonZeroUsize) = thread_count as NonZeroUsize, |count| count;
    /// The till's own data about a sale, as JSON.
    Json(String) = record_text as String, |text| text;
}

/// Cents from euros as people type them.
#[pyfunction]
pub(crate) fn parse_euros(text: &str) -> Result<i64> {
    Ok(tillseal_core::rksv::parse_euros(text)?)
}

/// A time as a receipt may spell it.
#[pyfunction]
pub(crate) fn parse_vienna(py: Python<'_>, time: Vienna) -> Answer {
    time.0.to_python(py)
}
