//! The audit behind `tillseal.verify`.

use std::sync::atomic::{AtomicU64, Ordering};

use tillseal_bridge::audit::{self as bridge, Setup};
use tillseal_core::crypto::{Task, Workers};
use tillseal_core::{rksv, verify};
use tillseal_host::{Threads, unix_now};

use crate::prelude::*;
use crate::source::{self, Prepared};
use crate::table::{self, ReceiptRows};

/// Taking the GIL can cost 5 ms while another Python thread runs, so it is not taken more often.
pub(crate) const TICK: Duration = Duration::from_millis(100);
pub(crate) const TEXT_WIDTH: Option<usize> = Some(100);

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
        Ok((find(py, &["_pickles", "audit_state"])?, (self.to_json(py),)))
    }
}

natives! {
    rksv::AuditState => |it| AuditState(it.clone());
}

/// What a `Report` shows. Each form is made when it is asked for.
#[pyclass(frozen, module = "tillseal._native")]
pub(crate) struct Audited {
    pub audited: verify::Audited,
    language: Language,
    checked_at: i64,
}

members!(Audited { audited, language, checked_at }: getters {
    line: audited.json(*language),
    text: bridge::text(audited, *language, TEXT_WIDTH),
    html: bridge::html(audited, *language, *checked_at),
    findings: table::findings(audited, *language)?,
    state: audited.state(),
});

/// The `Report` of an audit.
pub(crate) fn report(
    py: Python<'_>,
    audited: verify::Audited,
    rows: Option<ReceiptRows>,
    language: Language,
) -> Answer {
    let receipts = rows.map(|rows| py.detach(|| rows.finish(audited.report().kind))).transpose()?;
    let audited = Py::new(py, Audited { audited, language, checked_at: unix_now() })?.into_any();
    object!(Report { audited, receipts }).to_python(py)
}

/// Looks for Ctrl-C, and tells the user's function how many bytes are read.
pub(crate) fn tell(progress: Option<&Py<PyAny>>, read: u64) {
    ask(|py| {
        py.check_signals()?;
        progress.iter().try_for_each(|progress| progress.call1(py, (read,)).map(drop))
    });
}

/// Does so after each read and before each batch of signatures.
struct Watch {
    threads: Threads,
    progress: Option<Py<PyAny>>,
    read: AtomicU64,
    last: Mutex<Instant>,
}

impl Watch {
    fn tick(&self, pause: Duration) {
        if is_working() && lock(&self.last).elapsed() >= pause {
            tell(self.progress.as_ref(), self.read.load(Ordering::Relaxed));
            *lock(&self.last) = Instant::now();
        }
    }
}

impl Workers for Watch {
    fn run(&self, tasks: Vec<Task<'_>>) {
        self.tick(TICK);
        self.threads.run(tasks);
    }
}

/// Audits the parts of one export. `given` has the arguments of `tillseal.verify`.
#[pyfunction]
pub(crate) fn audit(
    py: Python<'_>,
    parts: Vec<Prepared>,
    progress: Option<Py<PyAny>>,
    given: Keywords<'_>,
) -> Answer {
    let (rules, language) = (given.choice("rules")?, given.choice("language")?);
    let threads = Threads::new(given.take::<ThreadCount>("threads")?.map(|count| count.0));
    let watch = Watch { threads, progress, read: 0.into(), last: Mutex::new(Instant::now()) };
    let (keys, printed) = (source::keys(py, &given)?, Prepared::take(&given, "printed")?);
    let (state, needs_state) = (given.take::<Py<AuditState>>("state")?, given.flag("needs_state")?);
    let trusts_export = given.flag("trust_export_certificates")?;
    let mut rows = given.flag("table")?.then(ReceiptRows::default);
    let audited = work(py, || {
        let mut setup = Setup::default();
        let options = &mut setup.options;
        (options.rules, options.trust_export_certificates) = (rules, trusts_export);
        options.state = state.as_ref().map(|state| state.get().0.clone());
        options.needs_state = needs_state;
        options.workers = Some(&watch);
        options.on_progress = Some(Box::new(|bytes| {
            watch.read.store(bytes, Ordering::Relaxed);
            watch.tick(TICK);
        }));
        if let Some(rows) = &mut rows {
            options.on_row = Some(Box::new(|row| rows.add(row)));
        }
        let [parts, printed] =
            [&parts, &printed].map(|it| it.iter().map(Prepared::source).collect());
        Ok(bridge::verify(parts, printed, &keys, setup).inspect(|_| watch.tick(Duration::ZERO))?)
    })?;
    report(py, audited, rows, language)
}
