//! The journal of an INSIKA till.

use std::path::{Path, PathBuf};

use pyo3::prelude::*;
use pyo3::types::PyTuple;
use tillseal_core::insika::{CorruptMonths, Sequence};
use tillseal_host::journal::{self, JournalError, TimOptions, TimRequest, TimSource};

use super::client::TimState;
use super::order::GivenOrder;
use super::record::{self, Record};
use crate::calls::{Handle, work};
use crate::card::{self, PythonCard};
use crate::convert::{Day, Minute, Month, Object, Parsed, Seconds, object};
use crate::error::{Raised, Result};

/// The records of one TIM, in one SQLite file. Each order is signed exactly once, even across a crash.
///
/// Get one from `create` or `open`. Threads and processes may share the file.
#[pyclass(frozen, module = "tillseal.insika")]
pub(crate) struct TimJournal {
    handle: Handle<journal::TimJournal>,
    /// Its file.
    #[pyo3(get)]
    path: PathBuf,
}

fn options(
    card: Option<&Object<'_>>,
    terminal_password: Option<String>,
    timeout: Option<Seconds>,
) -> PyResult<TimOptions> {
    let mut options = TimOptions::from(match card.map(|card| (card, card.extract())) {
        None => TimSource::Stored,
        Some((_, Ok(spec))) => TimSource::Spec(spec),
        Some((card, Err(_))) => TimSource::Card(Box::new(card.extract::<PythonCard>()?)),
    });
    options.access = card::options(terminal_password, timeout);
    Ok(options)
}

impl TimJournal {
    fn begin(
        py: Python<'_>,
        path: PathBuf,
        options: TimOptions,
        how: fn(&Path, TimOptions) -> Result<journal::TimJournal, JournalError>,
    ) -> Result<Self> {
        let journal = work(py, || how(&path, options).map_err(|e| Raised::in_journal(&path, e)))?;
        Ok(Self { handle: Handle::new(journal), path })
    }

    fn with<T: Send>(
        &self,
        py: Python<'_>,
        job: impl FnOnce(&journal::TimJournal) -> Result<T, JournalError> + Send,
    ) -> Result<T> {
        let failed = |error| Raised::in_journal(&self.path, error);
        self.handle.with(py, |journal| job(journal).map_err(failed))
    }
}

#[pymethods]
impl TimJournal {
    /// Makes a journal for a `Card`, or for the card at a SPEC such as `pcsc:`, which it remembers.
    ///
    /// A card that has signed more than its activation is refused unless `take_over` is true.
    #[staticmethod]
    #[pyo3(signature = (path, card, *, take_over = false, terminal_password = None, timeout = None))]
    fn create(
        py: Python<'_>,
        path: PathBuf,
        card: &Object<'_>,
        take_over: bool,
        terminal_password: Option<String>,
        timeout: Option<Seconds>,
    ) -> Result<Self> {
        let mut options = options(Some(card), terminal_password, timeout)?;
        options.take_over = take_over;
        Self::begin(py, path, options, journal::TimJournal::create)
    }

    /// Opens a journal, and touches no card yet. Without `card` it uses the SPEC that it remembers.
    #[staticmethod]
    #[pyo3(signature = (path, card = None, *, terminal_password = None, timeout = None))]
    fn open(
        py: Python<'_>,
        path: PathBuf,
        card: Option<&Object<'_>>,
        terminal_password: Option<String>,
        timeout: Option<Seconds>,
    ) -> Result<Self> {
        Self::begin(py, path, options(card, terminal_password, timeout)?, journal::TimJournal::open)
    }

    /// Has the card sign, and stores the record. A repeated `request_id` gives the record already made.
    ///
    /// `time` is by default the present in the system's zone.
    #[pyo3(signature = (order, *, request_id = None, time = None))]
    fn sign<'py>(
        &self,
        py: Python<'py>,
        order: GivenOrder,
        request_id: Option<String>,
        time: Option<Minute>,
    ) -> Result<Object<'py>> {
        let mut request = TimRequest::from(order.0);
        (request.request_id, request.time) = (request_id, time.map(|time| time.0));
        let signed = self.with(py, |journal| journal.sign(&request))?;
        Ok(object!(py, insika.Signed {
            record: Record(signed.record),
            repeated: signed.repeated,
            recovered: signed.recovered.map(Record),
        })?)
    }

    /// Gives the record of an interrupted order, now stored, if the card signed it.
    fn repair(&self, py: Python<'_>) -> Result<Option<Record>> {
        Ok(self.with(py, journal::TimJournal::repair)?.map(Record))
    }

    /// Goes on from where the card stands, after `tim.foreign_number` or `tim.answer_gone`.
    ///
    /// Tells whether there was a gap. An audit will report it.
    fn accept_gap(&self, py: Python<'_>) -> Result<bool> {
        self.with(py, journal::TimJournal::accept_gap)
    }

    /// What the card tells about itself.
    fn status<'py>(&self, py: Python<'py>) -> Result<Object<'py>> {
        Ok(record::status(py, self.with(py, journal::TimJournal::survey)?.status)?)
    }

    /// What the journal knows of its card, with the certificate. This needs no card.
    fn state(&self, py: Python<'_>) -> Result<TimState> {
        self.with(py, journal::TimJournal::state).map(TimState)
    }

    /// The card's sums, unsigned and not stored: over its life, or from a first to a last month.
    #[pyo3(signature = (months = None))]
    fn sums<'py>(&self, py: Python<'py>, months: Option<(Month, Month)>) -> Result<Object<'py>> {
        let months = months.map(|(first, last)| (first.0, last.0));
        Ok(record::report(
            py,
            &self.with(py, |journal| journal.sums(months, CorruptMonths::Refuse))?,
        )?)
    }

    /// The stored `transaction` or `report` with this number, or the last of its kind.
    #[pyo3(signature = (kind, number = None))]
    fn record(
        &self,
        py: Python<'_>,
        kind: Parsed<Sequence>,
        number: Option<u32>,
    ) -> Result<Option<Record>> {
        Ok(self.with(py, |journal| journal.record(kind.0, number))?.map(Record))
    }

    /// Writes the XML export, of all days or of some. An excerpt begins with the report before it.
    #[pyo3(signature = (path, *, since = None, until = None))]
    fn export<'py>(
        &self,
        py: Python<'py>,
        path: PathBuf,
        since: Option<Day>,
        until: Option<Day>,
    ) -> Result<Object<'py>> {
        let [since, until] = [since, until].map(|day| day.map(|day| day.0));
        let export = self.with(py, |journal| journal.export(&path, since, until))?;
        Ok(object!(py, insika.Exported {
            transactions: export.transactions,
            reports: export.reports,
            pending: export.pending,
        })?)
    }

    /// Closes the file.
    fn close(&self, py: Python<'_>) {
        self.handle.close(py);
    }

    fn __enter__(this: Py<Self>) -> Py<Self> {
        this
    }

    #[pyo3(signature = (*_exception))]
    fn __exit__(&self, py: Python<'_>, _exception: &Bound<'_, PyTuple>) {
        self.close(py);
    }
}
