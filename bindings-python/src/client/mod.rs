//! The audit behind `tillseal.audit`.

mod report;

use std::collections::BTreeMap;
use std::num::NonZeroUsize;
use std::sync::mpsc;
use std::{panic, thread};

use tillseal_bridge::error::finished;
use tillseal_bridge::{Locked, Source};
use tillseal_core::client::{Role, Settings};
use tillseal_host::client::{ClientError, Files, Job, Prepared, Watch};

pub(crate) use self::report::ClientOutcome;
use crate::prelude::*;
use crate::source;
use crate::verify::{TICK, tell};

/// As much as a main thread usually has.
const STACK_SIZE: usize = 8 << 20;

type Paths = BTreeMap<usize, PathBuf>;

const FILE_ARGUMENTS: [(&str, Role); 5] = [
    ("paths", Role::Delivered),
    ("printed", Role::Printed),
    ("keys", Role::Keys),
    ("certificates", Role::Keys),
    ("books", Role::Books),
];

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
    let tell = || tell(progress, watch.progress().0);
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
    language: Language,
}

#[pymethods]
impl ClientPlan {
    /// `given` has the arguments of `tillseal.audit`.
    #[new]
    fn new(py: Python<'_>, given: Keywords<'_>) -> Result<Self> {
        let mut settings = Settings::default();
        settings.name = given.take("name")?;
        settings.trust_export_certificates = given.flag("trust_export_certificates")?;
        let day = |name| -> Result<_> {
            Ok(given.take::<DayText>(name)?.map(|day| day.0.parse()).transpose()?)
        };
        (settings.review.from, settings.review.to) = (day("since")?, day("until")?);
        if let Some(Rate(rate)) = given.take("special_rate")? {
            settings.review.special_rate =
                Some(format!("{}.{:02}", rate / 100, rate % 100).parse()?);
        }
        let watch = Watch::new(given.take::<ThreadCount>("threads")?.map(|count| count.0));
        let (language, mut files) = (given.choice("language")?, Files::default());
        for (name, role) in FILE_ARGUMENTS {
            for file in source::Prepared::take(&given, name)? {
                let name = file.source().name();
                work(py, || match file.source() {
                    Source::Path(path) => Ok(files.add(&path, role)?),
                    other => Ok(other.read().map(|bytes| files.add_bytes(&name, bytes, role))?),
                })?;
            }
        }
        let prepared =
            work(py, || follow(&watch, None, || Prepared::new(files, settings, &watch)))?;
        Ok(Self { prepared: Mutex::new(Some(prepared)), watch, language })
    }

    /// The bytes of all exports.
    #[getter]
    fn size(&self) -> u64 {
        self.watch.progress().1
    }

    /// Checks the registers in this process, or only joins the results that were taken.
    fn finish(
        &self,
        py: Python<'_>,
        here: bool,
        progress: Option<Py<PyAny>>,
    ) -> Result<ClientOutcome> {
        let outcome = work(py, || {
            let prepared = lock(&self.prepared).take().ok_or_else(finished)?;
            let job = || if here { prepared.run(true, &self.watch) } else { prepared.finish() };
            follow(&self.watch, progress.as_ref(), job)
        })?;
        Ok(ClientOutcome { handle: report::Worded(Locked::new(outcome), self.language) })
    }

    /// For each register, the arguments of `run_client_job` and the bytes that it reads.
    fn jobs<'py>(&self, py: Python<'py>) -> Result<Vec<(Bound<'py, PyBytes>, Paths, u64)>> {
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
