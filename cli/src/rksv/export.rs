//! `export` and `scenario`.

use tillseal_bridge::Source;
use tillseal_core::rksv::{LocalTime, register};
use tillseal_host::journal::{EXPORT_FILE, ExportOptions, Journal, KEY_FILE};

use super::args::{Export, Scenario};
use super::opening::open;
use crate::journal_args::day;
use crate::prelude::*;

pub(super) fn export(args: &Export, console: &Console) -> Outcome {
    let mut options = ExportOptions::default();
    options.from = args.from.as_deref().map(|day| time_on(day, "00:00:00")).transpose()?;
    options.until = args.to.as_deref().map(|day| time_on(day, "23:59:59")).transpose()?;
    options.without_aes_key = args.no_aes_key;
    let journal = open(&args.journal, args.aes_key_file.as_deref(), console)?;
    report(journal.with(|it| it.export(&args.out, &options))?, &args.out, console)
}

/// `text` is a day, or a whole time.
fn time_on(text: &str, time: &str) -> Result<LocalTime> {
    Ok(text.parse().or_else(|_| format!("{}T{time}", day(text)?).parse())?)
}

pub(super) fn scenario(args: &Scenario, console: &Console) -> Outcome {
    let (path, folder) = (&args.file, &args.out);
    let file = Source::Path(path.clone()).read()?;
    let scenario = register::Scenario::from_json(&file).map_err(in_file(path))?;
    let keys = (0..scenario.devices()).map(|_| Ok(tillseal_host::random_signing_key()?));
    let keys = keys.collect::<Result<Vec<_>>>()?;
    let (export, container) =
        scenario.run(&keys, args.closed, args.counter_bytes).map_err(in_file(path))?;
    Journal::write_export(folder, &export, &container).map_err(in_file(path))?;
    report(export.groups.iter().map(|group| group.receipts.len() as u64).sum(), folder, console)
}

fn report(receipts: u64, folder: &Path, console: &Console) -> Outcome {
    let [export, keys] =
        [EXPORT_FILE, KEY_FILE].map(|name| folder.join(name).display().to_string());
    let check = printable(&format!("tillseal verify {export} --keys {keys}"));
    let text = console.pick(
        format!("Receipts exported: {receipts}. To check them:\n  {check}\n"),
        format!("Exportierte Belege: {receipts}. So prüfen Sie sie:\n  {check}\n"),
    );
    console.show(&text, json!({"receipts": receipts, "export": export, "keys": keys}))
}
