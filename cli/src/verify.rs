//! `tillseal verify`.

use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use tillseal_core::report::{Input, UsedAs};
use tillseal_core::rksv::AuditState;
use tillseal_core::verify::{self, Audit, AuditOptions, Audited, Keys};
use tillseal_host::Threads;

use crate::args::VerifyArgs;
use crate::console::Console;
use crate::keys;
use crate::outcome::{Failure, Status, about, name};
use crate::outputs::Outputs;
use crate::progress::Progress;

/// Words the flags that go with each code, in both languages.
macro_rules! hints {
    ($($code:literal $flags:literal),* $(,)?) => {
        &[$(($code, concat!("Command line: ", $flags, "."), concat!("Kommandozeile: ", $flags, "."))),*]
    };
}
pub(crate) use hints;

/// The flags with which the advice of a finding is followed.
const HINTS: &[(&str, &str, &str)] = hints![
    "start.missing" "--series, --state",
    "chain.missing_part" "--series",
    "sequence.list" "--printed",
    "outage.unsigned" "--printed",
    "counter.not_read" "--aes-key-file, --keys",
    "counter.wrong_key" "--aes-key-file, --keys",
    "counter.unconfirmed" "--aes-key-file, --keys",
    "key.aes_missing" "--aes-key-file, --keys",
    "key.missing" "--cert, --keys",
    "key.damaged" "--cert, --keys",
    "key.unvouched" "--cert, --keys, --trust-export-certs",
    "key.other_holder" "--cert",
    "certificate.revocation_unchecked" "--cert, --crl",
];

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

pub(crate) fn run(args: &VerifyArgs, console: &Console) -> Result<Status, Failure> {
    let run = Run::prepare(args)?;
    let audits: Vec<_> =
        args.files.chunks(if args.series { args.files.len() } else { 1 }).collect();
    let (mut status, mut gap) = (Status::Valid, "");
    // The rows of a table come file by file, so then the threads share one file at a time.
    for audits in audits.chunks(if args.csv.is_some() { 1 } else { audits.len() }) {
        run.threads.in_order(
            audits,
            |files| run.audit(files),
            |files, outcome| {
                let shown =
                    run.progress.suspend(|| show(&outcome, &files[0], gap, args, console))?;
                (status, gap) = (status.max(shown), "\n\n");
                outcome.into_iter().for_each(|audited| lock(&run.outputs).add_audit(audited));
                Ok::<(), Failure>(())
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
fn show(
    outcome: &Result<Audited, Failure>,
    file: &Path,
    gap: &str,
    args: &VerifyArgs,
    console: &Console,
) -> Result<Status, Failure> {
    let language = console.style.language;
    match outcome {
        Ok(audited) => {
            console.print(&match args.json {
                true => audited.json(language) + "\n",
                false => format!("{gap}{}", audited.text(console.style)),
            })?;
            Ok(audited.report().verdict.into())
        }
        Err(failure) => {
            let status = console.complain(failure);
            if args.json {
                let line = serde_json::json!({
                    "file": name(file, language), "kind": null, "verdict": null, "receipts": null,
                    "turnover_cents": null, "findings": [], "error": failure.to_json(language),
                });
                console.print_json(&line)?;
            }
            Ok(status)
        }
    }
}

/// A thread that panics ends the run anyway.
fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl<'a> Run<'a> {
    fn prepare(args: &'a VerifyArgs) -> Result<Self, Failure> {
        check_usage(args)?;
        let read_state = |path: &Path| {
            let file = tillseal_host::read(path).map_err(about(path))?;
            let input =
                Input::new(path.to_string_lossy(), Some(verify::digest(&file)), UsedAs::Other)
                    .with_note(|language| {
                        language.pick("The saved state.", "Der gespeicherte Stand.").into()
                    });
            Ok::<_, Failure>((AuditState::from_json(&file).map_err(about(path))?, input))
        };
        let mut keys = keys::load_files(&args.keys, &args.cert, &args.aes_key_file)?;
        keys::add_revocation_lists(&mut keys, &args.crl)?;
        Ok(Self {
            args,
            keys,
            threads: Threads::new(args.threads),
            now: tillseal_host::unix_now(),
            progress: Progress::new(&args.files),
            state: Mutex::new(args.state.as_deref().map(read_state).transpose()?),
            outputs: Mutex::new(Outputs::open(args)?),
        })
    }

    fn audit(&self, files: &[PathBuf]) -> Result<Audited, Failure> {
        let mut options = AuditOptions::default();
        options.rules = self.args.rules.into();
        options.now = Some(self.now);
        options.trust_export_certificates = self.args.trust_export_certs;
        if let Some((state, input)) = lock(&self.state).take() {
            (options.state, options.inputs) = (Some(state), vec![input]);
        }
        options.single_file = files.len() == 1;
        options.on_progress = Some(Box::new(self.progress.of_audit(&files[0])));
        options.needs_state = self.args.save_state.is_some();
        options.workers = Some(&self.threads);
        options.scratch = Some(tillseal_host::scratch());
        if self.args.csv.is_some() {
            options.on_row = Some(Box::new(|row| lock(&self.outputs).add_row(row)));
        }
        let mut audit = Audit::new(&self.keys, options).map_err(Failure::Content)?;
        for path in &self.args.printed {
            tillseal_host::add_printed_file(&mut audit, path).map_err(about(path))?;
        }
        for path in files {
            tillseal_host::add_file(&mut audit, path).map_err(about(path))?;
        }
        let mut audited = audit.finish().map_err(|error| match files {
            [path] => about(path)(error),
            _ => Failure::Content(error),
        })?;
        if let Audited::Rksv(audited) = &mut audited {
            audited.report.add_hints(HINTS);
        }
        // It is large, and the result may have to wait for those of earlier files.
        if let (Audited::Rksv(audited), None) = (&mut audited, &self.args.save_state) {
            audited.state = None;
        }
        // Beside other files, the key may be meant for one of those.
        let is_alone = files.len() == self.args.files.len();
        if matches!(audited, Audited::Insika(_)) && is_alone && !self.args.aes_key_file.is_empty() {
            return Err(Failure::usage(
                "This is INSIKA's XML, which has no encrypted counter. Leave --aes-key-file out.",
                "Das ist INSIKA-XML, das keinen verschlüsselten Zähler hat. Lassen Sie --aes-key-file weg.",
            ));
        }
        Ok(audited)
    }
}

fn check_usage(args: &VerifyArgs) -> Result<(), Failure> {
    let for_one_export =
        args.state.is_some() || args.save_state.is_some() || !args.printed.is_empty();
    if for_one_export && args.files.len() > 1 && !args.series {
        return Err(Failure::usage(
            "--state, --save-state and --printed are for one export. Name one file, or add --series if the files are its parts.",
            "--state, --save-state und --printed gelten für einen Export. Geben Sie eine Datei an, oder --series, wenn die Dateien seine Teile sind.",
        ));
    }
    let inputs = args.inputs().chain(args.state.as_deref());
    if inputs.filter(|path| *path == Path::new("-")).count() > 1 {
        return Err(Failure::usage(
            "Standard input (-) can be read only once.",
            "Die Standardeingabe (-) kann nur einmal gelesen werden.",
        ));
    }
    let is_receipt =
        |path: &&PathBuf| path.to_string_lossy().trim_start().starts_with("_R1-") && !path.exists();
    if args.files.iter().any(|path| is_receipt(&path)) {
        return Err(Failure::usage(
            "verify reads files. Pass a receipt's text on standard input: echo '_R1-…' | tillseal verify -",
            "verify liest Dateien. Übergeben Sie den Text eines Belegs über die Standardeingabe: echo '_R1-…' | tillseal verify -",
        ));
    }
    Ok(())
}
