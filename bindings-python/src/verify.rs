//! The audit behind `tillseal.verify`.

use std::num::NonZeroUsize;
use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::{Duration, Instant};

use pyo3::prelude::*;
use pyo3::types::PyDict;
use tillseal_core::crypto::{Task, Workers};
use tillseal_core::report::{Language, TextStyle};
use tillseal_core::rksv::{self, Rules};
use tillseal_core::verify::{self, Audit, AuditOptions, Audited};
use tillseal_host::Threads;

use crate::calls::{ask, is_working, lock, work};
use crate::convert::{self, Content, Object, choose, find};
use crate::error::Result;
use crate::source::{AddKeys, Source};
use crate::table::{self, ReceiptRows};

/// Taking the GIL can cost 5 ms while another Python thread runs, so it is not taken more often.
const TICK: Duration = Duration::from_millis(100);

/// The keys that the user vouches for.
#[pyclass(frozen, module = "tillseal._native")]
pub(crate) struct Keys(pub verify::Keys);

#[pymethods]
impl Keys {
    #[new]
    fn new(
        py: Python<'_>,
        containers: Vec<Source>,
        certificates: Vec<Source>,
        aes_keys: Vec<Source>,
        revocation_lists: Vec<Source>,
    ) -> Result<Self> {
        work(py, || {
            let mut keys = verify::Keys::new();
            let kinds: [(_, AddKeys); 4] = [
                (&containers, verify::Keys::add_container),
                (&certificates, verify::Keys::add_certificates),
                (&aes_keys, verify::Keys::add_aes_key_file),
                (&revocation_lists, verify::Keys::add_revocation_list),
            ];
            for (files, add) in kinds {
                files.iter().try_for_each(|file| file.add_as_keys(&mut keys, add))?;
            }
            Ok(Self(keys))
        })
    }
}

/// Where the audit of an RKSV export ended, so that the audit of its next part can go on from there.
///
/// It holds the turnover and a digest of every receipt number, but no key. It can be pickled.
#[pyclass(frozen, module = "tillseal")]
pub(crate) struct AuditState(rksv::AuditState);

#[pymethods]
impl AuditState {
    /// Reads what `to_json` or the command's `--save-state` wrote, in this or an earlier release.
    #[staticmethod]
    fn from_json(py: Python<'_>, content: Content) -> Result<Self> {
        work(py, || Ok(Self(rksv::AuditState::from_json(&content.0)?)))
    }

    /// The content of a file for the command's `--state`.
    fn to_json(&self, py: Python<'_>) -> String {
        py.detach(|| self.0.to_json())
    }

    fn __repr__(&self) -> String {
        format!("<{:?}>", self.0)
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> PyResult<(Object<'py>, (String,))> {
        Ok((find(py, "_pickles", "audit_state")?, (self.to_json(py),)))
    }
}

/// Looks for Ctrl-C and tells the progress, after each read and before each batch of signatures.
struct Watch {
    threads: Threads,
    progress: Option<Py<PyAny>>,
    read: AtomicU64,
    last: Mutex<Instant>,
}

impl Watch {
    fn tick(&self) {
        if is_working() && lock(&self.last).elapsed() >= TICK {
            self.tell();
        }
    }

    fn tell(&self) {
        ask(|py| {
            py.check_signals()?;
            let read = self.read.load(Ordering::Relaxed);
            self.progress.iter().try_for_each(|progress| progress.call1(py, (read,)).map(drop))
        });
        *lock(&self.last) = Instant::now();
    }
}

impl Workers for Watch {
    fn run(&self, tasks: Vec<Task<'_>>) {
        self.tick();
        self.threads.run(tasks);
    }
}

/// Audits the parts of one export, and gives the members of a `Report`.
#[pyfunction]
#[pyo3(signature = (
    parts, keys, *, rules, trust_export_certificates, state, needs_state, printed, table, threads,
    language, progress
))]
pub(crate) fn audit<'py>(
    py: Python<'py>,
    parts: Vec<Source>,
    keys: &Keys,
    rules: &str,
    trust_export_certificates: bool,
    state: Option<Py<AuditState>>,
    needs_state: bool,
    printed: Vec<Source>,
    table: bool,
    threads: Option<NonZeroUsize>,
    language: &str,
    progress: Option<Py<PyAny>>,
) -> Result<Bound<'py, PyDict>> {
    let rules = choose("rules", rules, &[Rules::Law, Rules::Bmf].map(|one| (one.as_str(), one)))?;
    let language = convert::language(language)?;
    let (read, last) = (AtomicU64::new(0), Mutex::new(Instant::now()));
    let watch = Watch { threads: Threads::new(threads), progress, read, last };
    let (audited, receipts) = work(py, || {
        let mut rows = table.then(ReceiptRows::default);
        let mut options = AuditOptions::default();
        options.rules = rules;
        options.now = Some(tillseal_host::unix_now());
        options.trust_export_certificates = trust_export_certificates;
        options.state = state.as_ref().map(|state| state.get().0.clone());
        options.needs_state = needs_state;
        options.single_file = parts.len() == 1;
        options.pictures = Some(tillseal_host::pictures());
        options.on_progress = Some(Box::new(|bytes| {
            watch.read.store(bytes, Ordering::Relaxed);
            watch.tick();
        }));
        options.workers = Some(&watch);
        options.scratch = Some(tillseal_host::scratch());
        if let Some(rows) = &mut rows {
            options.on_row = Some(Box::new(|row| rows.add(row)));
        }
        let mut audited = run(Audit::new(&keys.0, options)?, &parts, &printed)?;
        watch.tell();
        if let (Audited::Rksv(audited), false) = (&mut audited, needs_state) {
            audited.state = None;
        }
        let receipts = rows.map(|rows| rows.finish(audited.report().kind)).transpose()?;
        Ok((audited, receipts))
    })?;
    let members = members(py, audited, language)?;
    members.set_item("receipts", receipts.map(|columns| columns.into_table(py)).transpose()?)?;
    Ok(members)
}

fn run<'a>(mut audit: Audit<'a>, parts: &'a [Source], printed: &[Source]) -> Result<Audited> {
    printed.iter().try_for_each(|file| file.add_as_printed(&mut audit))?;
    parts.iter().try_for_each(|part| part.add_to(&mut audit))?;
    match parts {
        [only] => only.named(audit.finish()),
        _ => Ok(audit.finish()?),
    }
}

/// All that a `Report` keeps of an audit, so that it needs nothing more after a pickle.
pub(crate) fn members(
    py: Python<'_>,
    mut audited: Audited,
    language: Language,
) -> Result<Bound<'_, PyDict>> {
    let state = match &mut audited {
        Audited::Rksv(audited) => audited.state.take().map(AuditState),
        _ => None,
    };
    let mut style = TextStyle::default();
    (style.language, style.width) = (language, Some(100));
    let now = Some(tillseal_host::unix_now());
    let members = PyDict::new(py);
    members.set_item("line", audited.json(language))?;
    members.set_item("text", audited.text(style))?;
    members.set_item("html", verify::html(std::slice::from_ref(&audited), language, now))?;
    members.set_item("findings", table::findings(&audited, language)?.into_table(py)?)?;
    members.set_item("state", state)?;
    Ok(members)
}
