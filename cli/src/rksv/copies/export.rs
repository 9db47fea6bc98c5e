//! `export`.

use std::path::Path;

use tillseal_core::report::printable;
use tillseal_core::rksv::LocalTime;
use tillseal_host::journal::{EXPORT_FILE, ExportOptions, KEY_FILE};

use crate::console::Console;
use crate::outcome::{Failure, Outcome, in_journal};
use crate::rksv::access;
use crate::rksv::args::Export;

pub(in crate::rksv) fn export(args: &Export, console: &Console) -> Outcome {
    let mut options = ExportOptions::default();
    options.from = args.from.as_deref().map(|day| time_on(day, "00:00:00")).transpose()?;
    options.until = args.to.as_deref().map(|day| time_on(day, "23:59:59")).transpose()?;
    options.without_aes_key = args.no_aes_key;
    let journal = access::open(&args.journal, args.aes_key_file.as_deref(), None, console)?;
    let receipts = journal.export(&args.out, &options).map_err(in_journal(&args.journal))?;
    report_export(receipts, &args.out, console)
}

/// A day as `2025-01-31` or `31.1.2025`, or a whole time.
fn time_on(day: &str, time: &str) -> Result<LocalTime, Failure> {
    let iso = day.trim().rsplit('.').collect::<Vec<_>>().join("-");
    day.parse().or_else(|_| format!("{iso}T{time}").parse()).map_err(|_| {
        Failure::usage(
            format!("\"{day}\" is not a date. Write it as 2025-01-31 or 31.1.2025."),
            format!("\"{day}\" ist kein Datum. Schreiben Sie es als 2025-01-31 oder 31.1.2025."),
        )
    })
}

pub(super) fn report_export(receipts: u64, folder: &Path, console: &Console) -> Outcome {
    let [export, keys] =
        [EXPORT_FILE, KEY_FILE].map(|name| printable(&folder.join(name).to_string_lossy()));
    console.print(&console.style.language.pick(
        format!("Receipts exported: {receipts}. To check them:\n  tillseal verify {export} --keys {keys}\n"),
        format!("Exportierte Belege: {receipts}. So prüfen Sie sie:\n  tillseal verify {export} --keys {keys}\n"),
    ))
}
