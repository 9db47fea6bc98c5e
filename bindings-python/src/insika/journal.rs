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
use crate::rksv::journal::clock_rule;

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
    state_folder: Option<PathBuf>,
) -> PyResult<TimOptions> {
    let mut options = TimOptions::from(match card.map(|card| (card, card.extract())) {
        None => TimSource::Stored,
        Some((_, Ok(spec))) => TimSource::Spec(spec),
        Some((card, Err(_))) => TimSource::Card(Box::new(card.extract::<PythonCard>()?)),
    });
    options.access = card::options(terminal_password, timeout);
    options.state_folder = state_folder;
    Ok(options)
}

impl TimJournal {
    fn begin(
        py: Python<'_>,
        path: PathBuf,
        options: TimOptions,
        how: impl FnOnce(&Path, TimOptions) -> Result<journal::TimJournal, JournalError> + Send,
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
    /// Records are dated in `time_zone`, such as `Europe/Berlin`, or else in the system's present one.
    /// `state_folder` is that of `rksv.JournalOptions`.
    #[staticmethod]
    #[pyo3(signature = (
        path, card, *, take_over = false, time_zone = None, terminal_password = None, timeout = None,
        state_folder = None
    ))]
    fn create(
        py: Python<'_>,
        path: PathBuf,
        card: &Object<'_>,
        take_over: bool,
        time_zone: Option<String>,
        terminal_password: Option<String>,
        timeout: Option<Seconds>,
        state_folder: Option<PathBuf>,
    ) -> Result<Self> {
        let mut options = options(Some(card), terminal_password, timeout, state_folder)?;
        (options.take_over, options.time_zone) = (take_over, time_zone);
        Self::begin(py, path, options, journal::TimJournal::create)
    }

    /// Opens a journal, and touches no card yet. Without `card` it uses the SPEC that it remembers.
    #[staticmethod]
    #[pyo3(signature = (
        path, card = None, *, terminal_password = None, timeout = None, state_folder = None
    ))]
    fn open(
        py: Python<'_>,
        path: PathBuf,
        card: Option<&Object<'_>>,
        terminal_password: Option<String>,
        timeout: Option<Seconds>,
        state_folder: Option<PathBuf>,
    ) -> Result<Self> {
        let options = options(card, terminal_password, timeout, state_folder)?;
        Self::begin(py, path, options, journal::TimJournal::open)
    }

    /// Makes a new journal at `path` from a backup.
    #[staticmethod]
    #[pyo3(signature = (
        backup, path, card = None, *, terminal_password = None, timeout = None, state_folder = None
    ))]
    fn restore(
        py: Python<'_>,
        backup: PathBuf,
        path: PathBuf,
        card: Option<&Object<'_>>,
        terminal_password: Option<String>,
        timeout: Option<Seconds>,
        state_folder: Option<PathBuf>,
    ) -> Result<Self> {
        let options = options(card, terminal_password, timeout, state_folder)?;
        let restore =
            |backup: &Path, options| journal::TimJournal::restore(backup, &path, &[], options);
        let Self { handle, .. } = Self::begin(py, backup, options, restore)?;
        Ok(Self { handle, path })
    }

    /// Has the card sign, and stores the record. A repeated `request_id` gives the record already made.
    ///
    /// `time` is by default the present in the journal's zone. `clock` and `clock_limit_days` then
    /// say what to do if the clock has jumped, as in `rksv.BookingOptions`.
    #[pyo3(signature = (
        order, *, request_id = None, time = None, clock = "check", clock_limit_days = None
    ))]
    fn sign<'py>(
        &self,
        py: Python<'py>,
        order: GivenOrder,
        request_id: Option<String>,
        time: Option<Minute>,
        clock: &str,
        clock_limit_days: Option<u32>,
    ) -> Result<Object<'py>> {
        let mut request = TimRequest::from(order.0);
        (request.request_id, request.time) = (request_id, time.map(|time| time.0));
        (request.clock, request.clock_limit_days) = (clock_rule(clock)?, clock_limit_days);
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

    /// The record that was made for a request id, if any.
    ///
    /// It has nothing signed, but needs the card if that very order was interrupted.
    fn look_up(&self, py: Python<'_>, request_id: &str) -> Result<Option<Record>> {
        Ok(self.with(py, |journal| journal.look_up(request_id))?.map(Record))
    }

    /// Whether the journal signs in this file, which it does if this is `ready`.
    fn standing(&self, py: Python<'_>) -> Result<&'static str> {
        Ok(self.with(py, journal::TimJournal::standing)?.as_str())
    }

    /// Makes this the file in which the journal signs, after it was copied, put back or handed over.
    ///
    /// Call it only when a person says that this is the newest file.
    fn adopt(&self, py: Python<'_>) -> Result<()> {
        self.with(py, journal::TimJournal::adopt)
    }

    /// Marks it as going on elsewhere. This file and its new copies sign only once adopted.
    fn hand_over(&self, py: Python<'_>) -> Result<()> {
        self.with(py, journal::TimJournal::hand_over)
    }

    /// Checks the records, and writes a copy that only exports to a new file.
    fn backup(&self, py: Python<'_>, to: PathBuf) -> Result<()> {
        self.with(py, |journal| journal.backup(&to))
    }

    /// The zone in which it dates its records. None if the system's zone had no name.
    fn time_zone(&self, py: Python<'_>) -> Result<Option<String>> {
        self.with(py, journal::TimJournal::time_zone)
    }

    /// Dates further records in the zone of this name, such as `Europe/Berlin`.
    fn set_time_zone(&self, py: Python<'_>, name: &str) -> Result<()> {
        self.with(py, |journal| journal.set_time_zone(name))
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
    ///
    /// From a damaged journal it writes all that is readable, and raises `journal.export_incomplete`.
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
