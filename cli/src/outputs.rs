//! The files that the command writes. Those of `verify` are opened before the audit, so that a wrong
//! path does not cost a long run, and put in place after it.

use std::io::{self, Write};

use tillseal_core::report::{CsvDialect, Verdict};
use tillseal_core::verify::{self, Audited, CsvWriter, Row};
use tillseal_host::{Error, Output, OutputKind};

use crate::args::VerifyArgs;
use crate::prelude::*;

pub(crate) struct Outputs<'a> {
    csv: Option<(&'a Path, io::Result<CsvWriter<Output>>)>,
    html: Option<(&'a Path, Output)>,
    state: Option<(&'a Path, Output)>,
    /// The state would replace the one that this run started from.
    replaces_state: bool,
    audits: Vec<Audited>,
}

impl<'a> Outputs<'a> {
    pub(crate) fn open(args: &'a VerifyArgs) -> Result<Self> {
        refuse_overwriting(args)?;
        let open = |path: &'a Option<PathBuf>, kind: OutputKind| {
            path.as_deref()
                .map(|path| {
                    Output::open(path, kind).map(|file| (path, file)).map_err(in_file(path))
                })
                .transpose()
        };
        let dialect = if args.csv_semicolon { CsvDialect::Semicolon } else { CsvDialect::Comma };
        Ok(Self {
            csv: open(&args.csv, OutputKind::Csv)?
                .map(|(path, file)| (path, CsvWriter::new(file, dialect))),
            html: open(&args.html, OutputKind::Html)?,
            state: open(&args.save_state, OutputKind::State)?,
            replaces_state: args
                .state
                .iter()
                .zip(&args.save_state)
                .any(|(old, new)| is_same(old, new)),
            audits: Vec::new(),
        })
    }

    pub(crate) fn add_row(&mut self, row: Row<'_>) {
        if let Some((_, csv)) = &mut self.csv
            && let Ok(writer) = csv
            && let Err(error) = writer.add(row.file(), row)
        {
            *csv = Err(error);
        }
    }

    pub(crate) fn add_audit(&mut self, audited: Audited) {
        self.audits.push(audited);
    }

    /// Leaves the old files alone if no audit ran to its end.
    pub(crate) fn commit(self, now: Option<i64>, console: &Console) -> Outcome {
        let language = console.style.language;
        let Some(last) = self.audits.last() else { return Ok(()) };
        if let Some(html) = self.html {
            write(html, verify::html(&self.audits, language, now))?;
        }
        if let Some((path, csv)) = self.csv {
            let file = csv.and_then(|csv| csv.finish(last.report().kind)).map_err(Error::Write);
            file.and_then(Output::commit).map_err(in_file(path))?;
        }
        match (self.state, last.state()) {
            (Some(_), _) if self.replaces_state && last.report().verdict == Verdict::Invalid => {
                console.warn(state_kept(language));
            }
            (Some(file), Some(state)) => write(file, state.to_json())?,
            (Some(_), None) => {
                return Err(usage(says::NO_STATE.issue()));
            }
            (None, _) => {}
        }
        Ok(())
    }
}

fn state_kept(language: Language) -> &'static str {
    language.pick(
        "The export is invalid, so the old state was kept. To go on from here, save the state under a new name.",
        "Der Export ist ungültig; der alte Stand wurde daher behalten. Um von hier fortzusetzen, speichern Sie den Stand unter einem neuen Namen.",
    )
}

/// Fills a file, and puts it in its place.
pub(crate) fn write((path, mut file): (&Path, Output), content: impl AsRef<[u8]>) -> Outcome {
    file.write_all(content.as_ref())
        .map_err(Error::Write)
        .and_then(|()| file.commit())
        .map_err(in_file(path))
}

fn refuse_overwriting(args: &VerifyArgs) -> Outcome {
    let mut in_use: Vec<&Path> = args.inputs().collect();
    for (index, output) in [&args.save_state, &args.csv, &args.html].into_iter().enumerate() {
        if let Some(path) = output {
            check_unused(path, &in_use)?;
            in_use.push(path);
        }
        // Only a new state may replace the old one.
        in_use.extend(args.state.as_deref().filter(|_| index == 0));
    }
    Ok(())
}

/// Fails if `output` is one of the files `in_use`. What else it may replace is the rule of [`Output`].
pub(crate) fn check_unused(output: &Path, in_use: &[&Path]) -> Outcome {
    match output == "-" || in_use.iter().any(|other| is_same(other, output)) {
        true => Err(in_file(output)(usage(says::IN_USE.issue()))),
        false => Ok(()),
    }
}

fn is_same(one: &Path, other: &Path) -> bool {
    let resolve = |path: &Path| path.canonicalize().or_else(|_| std::path::absolute(path)).ok();
    resolve(one) == resolve(other) && one.metadata().ok().is_none_or(|about| about.is_file())
}
