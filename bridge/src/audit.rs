//! An audit with all that the machine can lend it: [`verify`] in one call, or a [`Session`] that
//! takes its input piece by piece.

use std::num::NonZeroUsize;

use tillseal_core::crypto::Workers;
use tillseal_core::report::{Language, TextStyle};
use tillseal_core::verify::{self, Audit, AuditOptions, Audited, Keys};

use crate::{Locked, Result, Source, error};

/// How an audit runs. With a host, `default()` has the system's clock, its folder for temporary files
/// and the reader of pictures.
pub struct Setup<'a> {
    /// What the user has chosen. Its `workers` are filled in, unless they are set.
    pub options: AuditOptions<'a>,
    /// How many threads check signatures. The default is one for each core.
    pub threads: Option<NonZeroUsize>,
    /// The result keeps its state even without `needs_state`, for a caller who may ask for it later.
    /// Otherwise it is dropped, since it is large.
    pub offers_state: bool,
}

impl Default for Setup<'_> {
    fn default() -> Self {
        #[allow(unused_mut)]
        let mut options = AuditOptions::default();
        #[cfg(feature = "host")]
        {
            options.now = Some(tillseal_host::unix_now());
            options.pictures = Some(tillseal_host::pictures());
            // Before Android 13, an app cannot write to the system's folder for temporary files.
            options.scratch = (!cfg!(target_os = "android")).then(tillseal_host::scratch);
        }
        Self { options, threads: None, offers_state: false }
    }
}

type Pool = Option<Box<dyn Workers + Send>>;

impl Setup<'_> {
    #[cfg(feature = "host")]
    fn pool(&self) -> Pool {
        let is_wanted = self.options.workers.is_none() && self.threads != NonZeroUsize::new(1);
        is_wanted.then(|| Box::new(tillseal_host::Threads::new(self.threads)) as _)
    }

    #[cfg(not(feature = "host"))]
    fn pool(&self) -> Pool {
        None
    }

    fn keeps_state(&self) -> bool {
        self.offers_state || self.options.needs_state
    }
}

fn begin<'a>(keys: &Keys, mut options: AuditOptions<'a>, pool: &'a Pool) -> Result<Audit<'a>> {
    options.workers = options.workers.or(pool.as_deref().map(|pool| pool as _));
    Ok(Audit::new(keys, options)?)
}

fn finish(audit: Audit<'_>, keeps_state: bool) -> Result<Audited> {
    let mut audited = audit.finish()?;
    if let (Audited::Rksv(audited), false) = (&mut audited, keeps_state) {
        audited.state = None;
    }
    Ok(audited)
}

/// Audits the parts of one export, in any order, and looks for the `printed` receipts in it.
pub fn verify<'a>(
    parts: Vec<Source<'a>>,
    printed: Vec<Source<'_>>,
    keys: &Keys,
    mut setup: Setup<'a>,
) -> Result<Audited> {
    let only = if let [only] = &parts[..] { Some(only.name()) } else { None };
    setup.options.single_file = only.is_some();
    let (pool, keeps_state) = (setup.pool(), setup.keeps_state());
    let mut audit = begin(keys, setup.options, &pool)?;
    printed.into_iter().try_for_each(|file| file.add_as_printed(&mut audit))?;
    parts.into_iter().try_for_each(|part| part.add_to(&mut audit))?;
    finish(audit, keeps_state).map_err(|problem| match &only {
        Some(name) => problem.in_file(name),
        None => problem,
    })
}

type Running<'a> = Option<Audit<'a>>;

self_cell::self_cell! {
    struct WithPool {
        owner: Pool,
        #[not_covariant]
        dependent: Running,
    }
}

/// An audit that owns its threads, and may be called from any thread.
pub struct Session {
    running: Locked<WithPool>,
    keeps_state: bool,
}

impl Session {
    /// Begins an audit.
    pub fn new(keys: &Keys, setup: Setup<'static>) -> Result<Self> {
        let (pool, keeps_state) = (setup.pool(), setup.keeps_state());
        let running = WithPool::try_new(pool, |pool| begin(keys, setup.options, pool).map(Some))?;
        Ok(Self { running: Locked::new(running), keeps_state })
    }

    /// Gives the audit its next input, as in `step(|audit| audit.push(chunk))`.
    pub fn step<T, E: Into<crate::Problem>>(
        &self,
        step: impl FnOnce(&mut Audit<'_>) -> std::result::Result<T, E>,
    ) -> Result<T> {
        self.running.with(|running| {
            running.with_dependent_mut(|_, audit| {
                step(audit.as_mut().ok_or_else(error::finished)?).map_err(Into::into)
            })
        })
    }

    /// Reads a whole file as a part. It fails for a file without receipts.
    #[cfg(feature = "host")]
    pub fn add_file(&self, path: &std::path::Path) -> Result<()> {
        self.step(|audit| tillseal_host::feed(audit, path, &|_| {}).map_err(error::in_file(path)))
    }

    /// Ends the audit, and with it a file that was not ended yet.
    pub fn finish(&self) -> Result<Audited> {
        self.running.with(|running| {
            running.with_dependent_mut(|_, audit| {
                finish(audit.take().ok_or_else(error::finished)?, self.keeps_state)
            })
        })
    }
}

/// The report as plain text, with lines of at most `width` characters.
pub fn text(audited: &Audited, language: Language, width: Option<usize>) -> String {
    let mut style = TextStyle::default();
    (style.language, style.width) = (language, width);
    audited.text(style)
}

/// The report as a page that needs no other file. `now` is the time of the check.
pub fn html(audited: &Audited, language: Language, now: i64) -> String {
    verify::html(std::slice::from_ref(audited), language, Some(now))
}
