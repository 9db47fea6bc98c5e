//! The journal of an INSIKA till.

use tillseal_bridge::journal::Handle;
use tillseal_core::insika::{CorruptMonths, Sequence};
use tillseal_core::rksv::register::Clock;
use tillseal_host::journal::{self, TimOptions, TimRequest, TimSelection, TimSource};

use super::order::GivenOrder;
use crate::card::{self, PythonCard};
use crate::journal::{Open, days};
use crate::prelude::*;

/// The records of one TIM, in one SQLite file. Each order is signed exactly once, even across a crash.
///
/// Get one from `create` or `open`, which take the keywords of `insika.JournalOptions`. Threads and
/// processes may share the file.
#[pyclass(frozen, module = "tillseal.insika")]
pub(crate) struct TimJournal {
    handle: Open<journal::TimJournal>,
}

/// `insika.JournalOptions`.
fn settings(card: Option<&Object<'_>>, given: &Keywords<'_>) -> Result<TimOptions> {
    let mut options = TimOptions::from(match card.map(|card| (card, card.extract())) {
        None => TimSource::Stored,
        Some((_, Ok(spec))) => TimSource::Spec(spec),
        Some((card, Err(_))) => TimSource::Card(Box::new(card.extract::<PythonCard>()?)),
    });
    options.access = card::options(given.take("terminal_password")?, given.take("timeout")?);
    options.state_folder = given.take("state_folder")?;
    Ok(options)
}

fn selection(period: Option<DayText>, given: &Keywords<'_>) -> Result<TimSelection> {
    Ok(TimSelection {
        days: days(period, given)?,
        from_position: given.take("from_position")?,
        until_position: given.take("until_position")?,
        sequence: given.parsed("kind")?,
        from_number: given.take("from_number")?,
        until_number: given.take("until_number")?,
    })
}

#[pymethods]
impl TimJournal {
    /// Makes a journal for a `Card`, or for the card at a SPEC such as `pcsc:`, which it remembers.
    ///
    /// A card that has signed more than its activation is refused unless `take_over` is true.
    /// Records are dated in `time_zone`, such as `Europe/Berlin`, or else in the system's present one.
    #[staticmethod]
    #[pyo3(signature = (path, card, *, take_over = false, time_zone = None, **options))]
    fn create(
        path: PathBuf,
        card: &Object<'_>,
        take_over: bool,
        time_zone: Option<String>,
        options: Option<Keywords<'_>>,
    ) -> Result<Self> {
        let mut options = options.unwrap_or_default().last(|given| settings(Some(card), given))?;
        (options.take_over, options.time_zone) = (take_over, time_zone);
        let create = || Ok(Handle::at(&path, |at| journal::TimJournal::create(at, options))?);
        Ok(Self { handle: Open::new(work(card.py(), create)?, Language::English) })
    }

    /// Opens a journal, and touches no card yet. Without `card` it uses the SPEC that it remembers.
    #[staticmethod]
    #[pyo3(signature = (path, card = None, **options))]
    fn open(
        py: Python<'_>,
        path: PathBuf,
        card: Option<&Object<'_>>,
        options: Option<Keywords<'_>>,
    ) -> Result<Self> {
        let options = options.unwrap_or_default().last(|given| settings(card, given))?;
        let open = || Ok(Handle::at(&path, |at| journal::TimJournal::open(at, options))?);
        Ok(Self { handle: Open::new(work(py, open)?, Language::English) })
    }

    /// Makes a new journal at `path` from a backup. `later` are exports of the records made since.
    #[staticmethod]
    #[pyo3(signature = (backup, path, card = None, *, later = None, **options))]
    fn restore(
        py: Python<'_>,
        backup: PathBuf,
        path: PathBuf,
        card: Option<&Object<'_>>,
        later: Option<Paths>,
        options: Option<Keywords<'_>>,
    ) -> Result<Self> {
        let options = options.unwrap_or_default().last(|given| settings(card, given))?;
        let later = later.map(|files| files.0).unwrap_or_default();
        let restore = || journal::TimJournal::restore(&backup, &path, &later, options);
        let journal = work(py, || Ok(restore().map_err(in_file(&backup))?))?;
        Ok(Self { handle: Open::new(Handle::at(&path, |_| Ok(journal))?, Language::English) })
    }
}

journal_methods!(TimJournal);

calls!(TimJournal, |it| {
    /// Has the card sign, and stores the record. A repeated `request_id` gives the record already made.
    ///
    /// `time` is by default the present in the journal's zone. `clock` and `clock_limit_days` then
    /// say what to do if the clock has jumped, as in `rksv.BookingOptions`.
    #[pyo3(signature = (
        order, *, request_id = None, time = None, clock = "check", clock_limit_days = None
    ))]
    sign(
        order: GivenOrder, request_id: Option<String>, time: Option<Minute>, clock: &str,
        clock_limit_days: Option<u32>,
    ) {
        let mut request = TimRequest::from(order.0);
        (request.request_id, request.time) = (request_id, time.map(|time| time.0));
        request.clock = Clock::named("clock", clock)?;
        request.clock_limit_days = clock_limit_days;
    } => it.sign(&request);
    /// Gives the record of an interrupted order, now stored, if the card signed it.
    repair() => it.repair();
    /// The record that was made for a request id, if any.
    ///
    /// It has nothing signed, but needs the card if that very order was interrupted.
    look_up(request_id: &str) => it.look_up(request_id);
    /// The zone in which it dates its records. None if the system's zone had no name.
    time_zone() => it.time_zone();
    /// Dates further records in the zone of this name, such as `Europe/Berlin`.
    set_time_zone(name: &str) => it.set_time_zone(name);
    /// Goes on from where the card stands, after `tim.foreign_number` or `tim.answer_gone`.
    ///
    /// Tells whether there was a gap. An audit will report it.
    accept_gap() => it.accept_gap();
    /// What the card tells about itself.
    status() => Ok(it.survey()?.status);
    /// What the journal knows of its card, with the certificate. This needs no card.
    state() => it.state();
    /// The card's sums, unsigned and not stored: over its life, or from a first to a last month.
    #[pyo3(signature = (months = None))]
    sums(months: Option<(Month, Month)>) =>
        it.sums(months.map(|(first, last)| (first.0, last.0)), CorruptMonths::Refuse);
    /// The stored `transaction` or `report` with this number, or the last of its kind.
    #[pyo3(signature = (kind, number = None))]
    record(kind: Parsed<Sequence>, number: Option<u32>) => it.record(kind.0, number);
    /// Writes the XML export, of all days or of some. An excerpt begins with the report before it.
    ///
    /// From a damaged journal it writes all that is readable, and raises `journal.export_incomplete`.
    #[pyo3(signature = (path, *, since = None, until = None))]
    export(path: PathBuf, since: Option<Day>, until: Option<Day>) =>
        it.export(&path, since.map(|day| day.0), until.map(|day| day.0));
});
