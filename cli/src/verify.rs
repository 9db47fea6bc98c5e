//! `tillseal verify`.

use std::cell::Cell;
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};
use tillseal_core::report::printable;
use tillseal_core::rksv::AuditState;
use tillseal_core::verify::{Audit, AuditOptions, Audited, Keys};
use tillseal_host::Threads;

use crate::args::VerifyArgs;
use crate::console::{Console, Failure, Status, about, name};
use crate::keys;
use crate::outputs::Outputs;

/// A run that ends sooner shows no progress bar.
const QUIET_TIME: Duration = Duration::from_millis(300);

struct Run<'a> {
    args: &'a VerifyArgs,
    keys: Keys,
    threads: Threads,
    now: Option<i64>,
    state: Option<AuditState>,
    printed: Vec<String>,
    outputs: Outputs<'a>,
}

pub(crate) fn run(args: &VerifyArgs, console: &Console) -> Result<Status, Failure> {
    let language = console.style.language;
    let mut run = Run::prepare(args)?;
    let mut status = Status::Valid;
    for (index, files) in
        args.files.chunks(if args.series { args.files.len() } else { 1 }).enumerate()
    {
        match run.audit(files) {
            Ok(audited) => {
                let gap = if index > 0 { "\n\n" } else { "" };
                console.print(&match args.json {
                    true => audited.json(language) + "\n",
                    false => format!("{gap}{}", audited.text(console.style)),
                })?;
                status = status.max(audited.report().verdict.into());
                run.outputs.add_audit(audited);
            }
            Err(failure) => {
                status = console.complain(&failure);
                if args.json {
                    let error = failure.to_json(language);
                    let line = serde_json::json!({
                        "file": name(&files[0], language), "kind": null, "verdict": null, "receipts": null,
                        "turnover_cents": null, "findings": [], "error": error,
                    });
                    console.print(&format!("{line}\n"))?;
                }
            }
        }
    }
    run.outputs.commit(run.now, console)?;
    Ok(status)
}

impl<'a> Run<'a> {
    fn prepare(args: &'a VerifyArgs) -> Result<Self, Failure> {
        check_usage(args)?;
        let read_state = |path: &Path| {
            AuditState::from_json(&tillseal_host::read(path).map_err(about(path))?)
                .map_err(about(path))
        };
        let mut printed = Vec::new();
        for path in &args.printed {
            printed.extend(tillseal_host::read_codes(path).map_err(about(path))?);
        }
        Ok(Self {
            args,
            keys: keys::load(&args.keys, &args.cert)?,
            threads: Threads::new(args.threads),
            now: SystemTime::UNIX_EPOCH
                .elapsed()
                .ok()
                .and_then(|time| time.as_secs().try_into().ok()),
            state: args.state.as_deref().map(read_state).transpose()?,
            printed,
            outputs: Outputs::open(args)?,
        })
    }

    fn audit(&mut self, files: &[PathBuf]) -> Result<Audited, Failure> {
        let mut options = AuditOptions::default();
        options.rules = self.args.rules.into();
        options.now = self.now;
        options.trust_export_certificates = self.args.trust_export_certs;
        options.state = self.state.take();
        options.needs_state = self.args.save_state.is_some();
        options.printed = std::mem::take(&mut self.printed);
        options.workers = Some(&self.threads);
        options.scratch = Some(tillseal_host::scratch());
        options.on_row = Some(Box::new(|row| self.outputs.add_row(&files[row.part()], row)));
        let mut audit = Audit::new(&self.keys, options).map_err(Failure::Content)?;
        for path in files {
            let (bar, shown) = (progress_bar(path), Cell::new(false));
            let fed = tillseal_host::feed(&mut audit, path, &|bytes| {
                if bar.elapsed() > QUIET_TIME && !shown.replace(true) {
                    bar.set_draw_target(ProgressDrawTarget::stderr());
                }
                bar.set_position(bytes);
            });
            bar.finish_and_clear();
            fed.map_err(about(path))?;
        }
        let audited = audit.finish().map_err(Failure::Content)?;
        // Beside other files, the key may be meant for one of those.
        let is_alone = files.len() == self.args.files.len();
        if matches!(audited, Audited::Insika(_))
            && is_alone
            && self.args.keys.aes_key_file.is_some()
        {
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

/// Hidden at first. It draws only on a terminal.
fn progress_bar(path: &Path) -> ProgressBar {
    let size = path.metadata().ok().filter(|about| about.is_file()).map(|about| about.len());
    let template =
        if size.is_some() { "{msg} {wide_bar} {percent:>3} % {eta:>4}" } else { "{msg} {bytes}" };
    let style =
        ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_bar());
    let name = printable(&path.file_name().unwrap_or_default().to_string_lossy());
    ProgressBar::with_draw_target(size, ProgressDrawTarget::hidden())
        .with_style(style)
        .with_message(name)
}
