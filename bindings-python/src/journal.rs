//! What the journals of both standards have in common.

use tillseal_bridge::journal::Handle;
use tillseal_host::journal::{Days, JournalError, Page, Paging, Standing};

use crate::prelude::*;

/// A journal, with the language of its answers.
pub(crate) struct Open<J: Send + Sync> {
    pub path: PathBuf,
    pub file: Closable<Handle<J>>,
    language: Language,
}

impl<J: Send + Sync> Open<J> {
    pub(crate) fn new(handle: Handle<J>, language: Language) -> Self {
        Self { path: handle.path().into(), file: Closable::new(handle), language }
    }

    pub(crate) fn answer<T: ToPython + Send>(
        &self,
        py: Python<'_>,
        call: impl FnOnce(&J) -> Result<T, JournalError> + Send,
    ) -> Answer {
        self.file.run(py, |handle| handle.with(call))?.worded(py, self.language)
    }
}

convert! {
    [] Standing => |it, py, _| it.as_str();
    // The totals count the receipts that cannot be read.
    [T: ToPython] Page<T> => |Self { entries, unreadable: _, next }, py, language|
        (entries, next).worded(py, language)?;
}

/// The days of `period` that lie between the keywords `since` and `until`.
pub(crate) fn days(period: Option<DayText>, given: &Keywords<'_>) -> Result<Days> {
    let period = period.map_or(Ok(Days::default()), |text| text.0.parse())?;
    let [since, until] = [given.take::<DayText>("since")?, given.take("until")?];
    let span = Days::between(since.map(|it| it.0).as_deref(), until.map(|it| it.0).as_deref())?;
    let until = period.until.into_iter().chain(span.until).min();
    Ok(Days { from: period.from.max(span.from), until })
}

/// An iterator that calls `read` for each page.
pub(crate) fn paged(
    py: Python<'_>,
    newest_first: bool,
    read: impl Fn(Python<'_>, &Paging) -> Answer + Send + Sync + 'static,
) -> Answer {
    let page = PyCFunction::new_closure(py, None, None, move |arguments, _| {
        let (next,) = arguments.extract()?;
        PyResult::Ok(read(arguments.py(), &Paging { limit: None, newest_first, next })?)
    })?;
    Ok(find(py, &["_values", "entries"])?.call1((page,))?.unbind())
}

/// The methods of every journal. Its module has the function `selection`.
macro_rules! journal_methods {
    ($class:ident) => {
        closes_on_exit!($class);

        calls!($class, |it| {
            /// Whether the journal signs in this file, which it does if this is `ready`.
            standing() => it.standing();
            /// Makes this the file in which the journal signs, after it was copied, put back or handed over.
            ///
            /// Call it only when a person says that this is the newest file. If an RKSV journal lacks
            /// receipts, its chain forks. It also begins a new series of numbers.
            adopt() => it.adopt();
            /// Marks it as going on elsewhere. This file and its new copies sign only once adopted.
            hand_over() => it.hand_over();
            /// Checks what it holds, and writes a copy that does not sign, while sales go on.
            backup(to: PathBuf) => it.backup(&to);
            /// The sums of what `entries` gives for the same arguments, as a day's closing prints them.
            #[pyo3(signature = (period = None, **given))]
            totals(period: Option<DayText>, given: Option<Keywords<'_>>) {
                let chosen = given.unwrap_or_default().last(|given| selection(period, given))?;
            } => it.totals(&chosen);
        });

        #[pymethods]
        impl $class {
            /// Goes through all that it holds, or through a `period` or a `tillseal.Selection`.
            ///
            /// A period is a `date`, or a day, month or year such as `2026-12`. The entries are read
            /// as they are needed, so the journal must stay open.
            #[pyo3(signature = (period = None, *, newest_first = false, **given))]
            fn entries(
                this: Py<Self>,
                py: Python<'_>,
                period: Option<DayText>,
                newest_first: bool,
                given: Option<Keywords<'_>>,
            ) -> Answer {
                let chosen = given.unwrap_or_default().last(|given| selection(period, given))?;
                $crate::journal::paged(py, newest_first, move |py, paging| {
                    this.get().handle.answer(py, |it| it.entries(&chosen, paging))
                })
            }

            /// Its file.
            #[getter]
            fn path(&self) -> &PathBuf {
                &self.handle.path
            }

            /// Closes the file and its devices.
            fn close(&self, py: Python<'_>) {
                self.handle.file.close(py);
            }

            fn __repr__(&self) -> String {
                format!("<{} {:?}>", stringify!($class), self.handle.path)
            }
        }
    };
}
