//! The audit behind `tillseal.audit`.

mod report;
mod table;

use std::collections::BTreeMap;
use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::sync::{Mutex, mpsc};
use std::time::Duration;
use std::{panic, thread};

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use pyo3::types::PyBytes;
use tillseal_core::client::{Role, Settings};
use tillseal_core::review::{Day, Percent};
use tillseal_host::client::{ClientError, Files, Job, Prepared, Watch};

pub(crate) use self::report::ClientOutcome;
use crate::calls::{ask, lock, work};
use crate::convert::Parsed;
use crate::error::{Raised, Result};
use crate::source::Source;

/// How often Ctrl-C is looked for and the progress is told.
const TICK: Duration = Duration::from_millis(100);
/// As much as a main thread usually has.
const STACK_SIZE: usize = 8 << 20;

type Paths = BTreeMap<usize, PathBuf>;

impl From<ClientError> for Raised {
    fn from(ClientError { path, error, .. }: ClientError) -> Self {
        match path {
            Some(path) => Self::in_file(&path.to_string_lossy(), error),
            None => error.into(),
        }
    }
}

struct Stopper<'a>(&'a Watch);

impl Drop for Stopper<'_> {
    fn drop(&mut self) {
        if thread::panicking() {
            self.0.stop();
        }
    }
}

/// Runs `job` on a thread of its own, while this one looks for Ctrl-C and tells the progress.
fn follow<T: Send>(
    watch: &Watch,
    progress: Option<&Py<PyAny>>,
    job: impl FnOnce() -> Result<T, ClientError> + Send,
) -> Result<T> {
    let tell = || {
        ask(|py| {
            py.check_signals()?;
            progress
                .iter()
                .try_for_each(|progress| progress.call1(py, (watch.progress().0,)).map(drop))
        })
    };
    thread::scope(|scope| {
        let ((running, ended), _stopper) = (mpsc::channel::<()>(), Stopper(watch));
        let worker = thread::Builder::new().stack_size(STACK_SIZE).spawn_scoped(scope, || {
            let _running = running;
            job()
        });
        let worker = worker.map_err(PyErr::from)?;
        while ended.recv_timeout(TICK) == Err(mpsc::RecvTimeoutError::Timeout) {
            tell();
        }
        let done = worker.join().unwrap_or_else(|payload| panic::resume_unwind(payload))?;
        tell();
        Ok(done)
    })
}

/// A client's files, sorted and shared out among the registers.
#[pyclass(frozen, module = "tillseal._native")]
pub(crate) struct ClientPlan {
    prepared: Mutex<Option<Prepared>>,
    watch: Watch,
}

impl ClientPlan {
    fn take_prepared(&self) -> Result<Prepared> {
        Ok(lock(&self.prepared).take().ok_or_else(finished)?)
    }
}

fn finished() -> PyErr {
    PyValueError::new_err("this audit is finished")
}

#[pymethods]
impl ClientPlan {
    #[new]
    #[pyo3(signature = (
        paths, *, printed, keys, books, name, trust_export_certificates, since, until, special_rate, threads
    ))]
    fn new(
        py: Python<'_>,
        paths: Vec<Source>,
        printed: Vec<Source>,
        keys: Vec<Source>,
        books: Vec<Source>,
        name: Option<String>,
        trust_export_certificates: bool,
        since: Option<Parsed<Day>>,
        until: Option<Parsed<Day>>,
        special_rate: Option<Parsed<Percent>>,
        threads: Option<NonZeroUsize>,
    ) -> Result<Self> {
        let mut settings = Settings::default();
        (settings.name, settings.trust_export_certificates) = (name, trust_export_certificates);
        (settings.review.from, settings.review.to) = (since.map(|it| it.0), until.map(|it| it.0));
        settings.review.special_rate = special_rate.map(|rate| rate.0);
        let watch = Watch::new(threads);
        let prepared = work(py, || {
            let mut files = Files::default();
            let given = [
                (paths, Role::Delivered),
                (printed, Role::Printed),
                (keys, Role::Keys),
                (books, Role::Books),
            ];
            for (sources, role) in &given {
                sources.iter().try_for_each(|source| source.add_to_client(&mut files, *role))?;
            }
            follow(&watch, None, || Prepared::new(files, settings, &watch))
        })?;
        Ok(Self { prepared: Mutex::new(Some(prepared)), watch })
    }

    /// The bytes of all exports.
    #[getter]
    fn size(&self) -> u64 {
        self.watch.progress().1
    }

    /// Checks the registers in this process.
    fn run(&self, py: Python<'_>, progress: Option<Py<PyAny>>) -> Result<ClientOutcome> {
        work(py, || {
            let prepared = self.take_prepared()?;
            follow(&self.watch, progress.as_ref(), || prepared.run(true, &self.watch))
                .map(Into::into)
        })
    }

    /// For each register, the arguments of `run_client_job` and the bytes that it reads.
    fn jobs<'py>(&self, py: Python<'py>) -> PyResult<Vec<(Bound<'py, PyBytes>, Paths, u64)>> {
        let prepared = lock(&self.prepared);
        let jobs = prepared.as_ref().ok_or_else(finished)?.jobs();
        Ok(jobs.map(|(job, size)| (PyBytes::new(py, &job.task), job.paths, size)).collect())
    }

    /// Takes what `run_client_job` gave.
    fn take(&self, py: Python<'_>, result: PyBackedBytes, ledger: PyBackedBytes) -> Result<()> {
        work(py, || {
            Ok(lock(&self.prepared).as_mut().ok_or_else(finished)?.take(&result, &ledger)?)
        })
    }

    /// Joins the results of all jobs.
    fn finish(&self, py: Python<'_>) -> Result<ClientOutcome> {
        work(py, || Ok(self.take_prepared()?.finish()?.into()))
    }
}

/// Checks one register for another process.
#[pyfunction]
pub(crate) fn run_client_job(
    py: Python<'_>,
    task: PyBackedBytes,
    paths: Paths,
    threads: Option<NonZeroUsize>,
) -> Result<(Vec<u8>, Vec<u8>)> {
    let (job, watch) = (Job { task: task.to_vec().into(), paths }, Watch::new(threads));
    work(py, || follow(&watch, None, || job.run(true, &watch)))
}
