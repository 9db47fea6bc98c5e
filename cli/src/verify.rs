//! `tillseal verify`.

use std::sync::{Mutex, PoisonError};

use tillseal_bridge::audit::{self, Setup};
use tillseal_bridge::{Source, lock};
use tillseal_core::report::{Input, UsedAs};
use tillseal_core::rksv::AuditState;
use tillseal_core::verify::{self, Audited, Keys};
use tillseal_host::Threads;

use crate::args::VerifyArgs;
use crate::outputs::Outputs;
use crate::prelude::*;
use crate::progress::Progress;

struct Run<'a> {
    args: &'a VerifyArgs,
    keys: Keys,
    threads: Threads,
    now: i64,
    progress: Progress,
    /// It is for a run of one audit, which takes it.
    state: Mutex<Option<(AuditState, Input)>>,
    outputs: Mutex<Outputs<'a>>,
}

pub(crate) fn run(args: &VerifyArgs, console: &Console) -> Result<Status> {
    let run = Run::prepare(args)?;
    let audits: Vec<_> =
        args.files.chunks(if args.series { args.files.len() } else { 1 }).collect();
    let (mut status, mut gap) = (Status::Valid, "");
    // The rows of a table come file by file, so then the threads share one file at a time.
    for audits in audits.chunks(if args.csv.is_some() { 1 } else { audits.len() }) {
        run.threads.in_order(
            audits,
            |files| run.audit(files, console),
            |files, outcome| {
                let shown = run.progress.suspend(|| show(&outcome, &files[0], gap, console))?;
                (status, gap) = (status.max(shown), "\n\n");
                outcome.into_iter().for_each(|audited| lock(&run.outputs).add_audit(audited));
                Outcome::Ok(())
            },
        )?;
    }
    drop(run.progress);
    run.outputs
        .into_inner()
        .unwrap_or_else(PoisonError::into_inner)
        .commit(Some(run.now), console)?;
    Ok(status)
}

/// `gap` goes before a report in words.
fn show(outcome: &Result<Audited>, file: &Path, gap: &str, console: &Console) -> Result<Status> {
    let language = console.style.language;
    match outcome {
        Ok(audited) => {
            console.print(&match console.json {
                true => audited.json(language) + "\n",
                false => format!("{gap}{}", audited.text(console.style)),
            })?;
            Ok(audited.report().verdict.into())
        }
        Err(problem) => {
            console.warn(&console.explain(problem));
            let line = json!({
                "file": console.name(&file.to_string_lossy()), "kind": null, "verdict": null,
                "receipts": null, "turnover_cents": null, "findings": [], "error": console.error(problem),
            });
            console.show("", line).map(|()| problem.into())
        }
    }
}

impl<'a> Run<'a> {
    fn prepare(args: &'a VerifyArgs) -> Result<Self> {
        check_usage(args)?;
        let read_state = |path: &Path| {
            let file = tillseal_host::read(path).map_err(in_file(path))?;
            let input =
                Input::new(path.to_string_lossy(), Some(verify::digest(&file)), UsedAs::Other)
                    .with_note(|language| {
                        language.pick("The saved state.", "Der gespeicherte Stand.").into()
                    });
            Result::<_>::Ok((AuditState::from_json(&file).map_err(in_file(path))?, input))
        };
        Ok(Self {
            args,
            keys: keys::load([&args.keys, &args.cert, &args.aes_key_file, &args.crl])?,
            threads: Threads::new(args.threads),
            now: tillseal_host::unix_now(),
            progress: Progress::new(&args.files),
            state: Mutex::new(args.state.as_deref().map(read_state).transpose()?),
            outputs: Mutex::new(Outputs::open(args)?),
        })
    }

    fn audit(&self, files: &[PathBuf], console: &Console) -> Result<Audited> {
        let mut setup = Setup::default();
        let options = &mut setup.options;
        options.rules = self.args.rules;
        options.now = Some(self.now);
        options.trust_export_certificates = self.args.trust_export_certs;
        if let Some((state, input)) = lock(&self.state).take() {
            (options.state, options.inputs) = (Some(state), vec![input]);
        }
        options.on_progress = Some(Box::new(self.progress.of_audit(&files[0])));
        options.needs_state = self.args.save_state.is_some();
        options.workers = Some(&self.threads);
        if self.args.csv.is_some() {
            options.on_row = Some(Box::new(|row| lock(&self.outputs).add_row(row)));
        }
        let sources = |paths: &[PathBuf]| paths.iter().cloned().map(Source::Path).collect();
        let mut audited =
            audit::verify(sources(files), sources(&self.args.printed), &self.keys, setup)?;
        console.hints.add_to_findings(match &mut audited {
            Audited::Rksv(audited) => &mut audited.report.findings,
            Audited::Insika(audited) => &mut audited.report.findings,
        });
        // Beside other files, the key may be meant for one of those.
        let is_alone = files.len() == self.args.files.len();
        if matches!(audited, Audited::Insika(_)) && is_alone && !self.args.aes_key_file.is_empty() {
            return Err(usage(says::NO_COUNTER.issue()));
        }
        Ok(audited)
    }
}

fn check_usage(args: &VerifyArgs) -> Outcome {
    let for_one_export =
        args.state.is_some() || args.save_state.is_some() || !args.printed.is_empty();
    if for_one_export && args.files.len() > 1 && !args.series {
        return Err(usage(says::ONE_EXPORT.issue()));
    }
    let inputs = args.inputs().chain(args.state.as_deref());
    if inputs.filter(|path| *path == Path::new("-")).count() > 1 {
        return Err(usage(says::STDIN_TWICE.issue()));
    }
    let is_receipt =
        |path: &&PathBuf| path.to_string_lossy().trim_start().starts_with("_R1-") && !path.exists();
    if args.files.iter().any(|path| is_receipt(&path)) {
        return Err(usage(says::NOT_A_FILE.issue()));
    }
    Ok(())
}
