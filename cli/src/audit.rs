//! `tillseal audit`.

use std::num::NonZeroUsize;

use clap::ValueHint;
use tillseal_core::client::{Role, Settings};
use tillseal_host::client::{ClientError, Files, Prepared, ResultFiles, Watch};

use crate::args::KEYS;
use crate::prelude::*;
use crate::progress::Progress;

pub(crate) const EXAMPLES: &str = "\
Examples:
  All that a client has sent, with a report and a workbook:
    tillseal audit delivery --keys keys.xlsx --cert certificates --out result
  When you have compared the key files in it with FinanzOnline:
    tillseal audit delivery --keys delivery
  Against test purchases and the books, for one year:
    tillseal audit delivery.zip --keys keys.csv --trust-export-certs --printed scans \\
      --books turnover.xlsx --from 1.1.2025 --to 31.12.2025

Exit codes (indicators never change them):
  0  valid
  1  invalid
  2  could not run
  3  incomplete: no error, but something is unproven, or a file was not read";

const COMPARE: &str = "What to compare with";

#[derive(clap::Args)]
pub(crate) struct Args {
    /// What the client has sent: folders, archives and files in any arrangement
    #[arg(required = true, value_name = "PATH", value_hint = ValueHint::AnyPath)]
    paths: Vec<PathBuf>,
    /// The first day that sums and indicators cover, as 2025-01-01 or 1.1.2025
    #[arg(long, value_name = "DAY")]
    from: Option<String>,
    /// The last day that they cover. Every receipt is checked whatever the period
    #[arg(long, value_name = "DAY")]
    to: Option<String>,
    /// The VAT rate of the amount "Besonders" [default: 19, and 4.9 from July 2026]
    #[arg(long, value_name = "PERCENT")]
    special_rate: Option<String>,
    /// How many threads do the work [default: one for each core]
    #[arg(long, value_name = "N")]
    threads: Option<NonZeroUsize>,

    /// A key file, a CSV or XLSX list of register ids and AES keys, or a folder of such. May be repeated
    #[arg(long, value_name = "FILE", alias = "aes-key-file", help_heading = KEYS)]
    keys: Vec<PathBuf>,
    /// A signer's or an issuer's certificate, a revocation list, or a folder of such. May be repeated
    #[arg(long, value_name = "FILE", alias = "crl", help_heading = KEYS)]
    cert: Vec<PathBuf>,
    /// Vouch for the certificates inside the exports; compare their fingerprints first
    #[arg(long, help_heading = KEYS)]
    trust_export_certs: bool,

    /// Receipts that customers were given: text, photos, scans or PDF, or a folder. May be repeated
    #[arg(long, value_name = "PATH", help_heading = COMPARE)]
    printed: Vec<PathBuf>,
    /// A CSV or XLSX with the gross turnover by month, and optionally by register and rate
    #[arg(long, value_name = "FILE", help_heading = COMPARE)]
    books: Option<PathBuf>,

    /// Write report.html and audit.xlsx into this folder
    #[arg(long, value_name = "DIR", help_heading = "Output")]
    out: Option<PathBuf>,
    /// The client's name in the report [default: the holder of the certificates]
    #[arg(long, value_name = "TEXT", help_heading = "Output")]
    name: Option<String>,
}

pub(crate) fn run(args: &Args, console: &Console) -> Result<Status> {
    let outcome = audit(args, console);
    if let Err(problem) = &outcome {
        console.show(
            "",
            json!({
                "verdict": null, "inputs": [], "registers": [], "unknown_registers": [],
                "error": console.error(problem),
            }),
        )?;
    }
    outcome
}

fn audit(args: &Args, console: &Console) -> Result<Status> {
    let (settings, language) = (args.settings()?, console.style.language);
    let mut files = args.files()?;
    let results = args.out.as_ref().map(|out| ResultFiles::open(out, &mut files)).transpose()?;
    let watch = Watch::new(args.threads);
    let (mut outcome, written) = Progress::follow(&watch, || {
        let mut outcome = Prepared::new(files, settings, &watch)?.run(results.is_some(), &watch)?;
        let written = results.map(|results| results.write(&mut outcome, language)).transpose()?;
        Ok::<_, ClientError>((outcome, written))
    })?;
    console.hints.add_to_findings(&mut outcome.audit.findings);
    for register in &mut outcome.audit.registers {
        console.hints.add_to_findings(&mut register.report.findings);
    }
    console.print(&match console.json {
        true => outcome.audit.json(language) + "\n",
        false => outcome.audit.text(console.style),
    })?;
    if let Some(paths) = written.filter(|_| !console.json) {
        let [report, workbook] = paths.map(|path| shown(&path));
        console.warn(&language.pick(
            format!("The report is {report}, and the workbook {workbook}."),
            format!("Der Bericht ist {report}, die Arbeitsmappe {workbook}."),
        ));
    }
    Ok(outcome.audit.verdict.into())
}

impl Args {
    fn settings(&self) -> Result<Settings> {
        let mut settings = Settings::default();
        settings.name.clone_from(&self.name);
        settings.trust_export_certificates = self.trust_export_certs;
        settings.review.from = parse(&self.from)?;
        settings.review.to = parse(&self.to)?;
        settings.review.special_rate = parse(&self.special_rate)?;
        Ok(settings)
    }

    fn files(&self) -> Result<Files> {
        let mut files = Files::default();
        for (paths, role) in [
            (&self.paths[..], Role::Delivered),
            (&self.printed, Role::Printed),
            (&self.keys, Role::Keys),
            (&self.cert, Role::Keys),
            (self.books.as_slice(), Role::Books),
        ] {
            paths.iter().try_for_each(|path| files.add(path, role))?;
        }
        Ok(files)
    }
}
