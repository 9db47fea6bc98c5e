//! `export`, `scenario`, `backup` and `restore`.

use std::path::Path;

use tillseal_core::report::printable;
use tillseal_core::rksv::{LocalTime, register};
use tillseal_host::journal::{EXPORT_FILE, ExportOptions, Journal, KEY_FILE, Later};
use tillseal_host::{Error, Output};

use super::args::{Backup, Export, Restore, Scenario};
use super::{Outcome, access, in_journal};
use crate::console::Console;
use crate::outcome::{Failure, about};
use crate::outputs;

pub(super) fn export(args: &Export, console: &Console) -> Outcome {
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

pub(super) fn scenario(args: &Scenario, console: &Console) -> Outcome {
    let (path, folder) = (&args.file, &args.out);
    let file = tillseal_host::read(path).map_err(about(path))?;
    let scenario = register::Scenario::from_json(&file).map_err(in_journal(path))?;
    let keys =
        (0..scenario.devices()).map(|_| tillseal_host::random_signing_key().map_err(about(path)));
    let keys = keys.collect::<Result<Vec<_>, _>>()?;
    let (export, container) =
        scenario.run(&keys, args.closed, args.counter_bytes).map_err(in_journal(path))?;
    std::fs::create_dir_all(folder).map_err(Error::Write).map_err(about(folder))?;
    let write = |name, create: fn(&Path) -> Result<Output, Error>, text: &str| {
        let path = folder.join(name);
        outputs::write((&path, create(&path).map_err(about(&path))?), text)
    };
    write(EXPORT_FILE, Output::create, &export.to_json())?;
    write(KEY_FILE, Output::create_private, &container.to_json())?;
    report_export(
        export.groups.iter().map(|group| group.receipts.len() as u64).sum(),
        folder,
        console,
    )
}

fn report_export(receipts: u64, folder: &Path, console: &Console) -> Outcome {
    let [export, keys] =
        [EXPORT_FILE, KEY_FILE].map(|name| printable(&folder.join(name).to_string_lossy()));
    console.print(&console.style.language.pick(
        format!("Receipts exported: {receipts}. To check them:\n  tillseal verify {export} --keys {keys}\n"),
        format!("Exportierte Belege: {receipts}. So prüfen Sie sie:\n  tillseal verify {export} --keys {keys}\n"),
    ))
}

pub(super) fn backup(args: &Backup, console: &Console) -> Outcome {
    access::open(&args.journal, None, None, console)?
        .backup(&args.backup)
        .map_err(in_journal(&args.journal))?;
    let name = printable(&args.backup.to_string_lossy());
    console.print(&console.style.language.pick(
        format!("Wrote {name}. It holds the journal's keys, and only exports until it is restored.\n"),
        format!("{name} geschrieben. Die Sicherung enthält die Schlüssel des Journals und exportiert nur, bis sie eingespielt wird.\n"),
    ))
}

pub(super) fn restore(args: &Restore, console: &Console) -> Outcome {
    let keys = crate::keys::load(&args.keys, &args.cert)?;
    let mut options = access::options(None, console);
    options.aes_key = keys.aes_key().cloned();
    let later = match (&args.later[..], args.no_later_receipts) {
        ([], false) => {
            return Err(Failure::usage(
                "Selling from an old backup forks the chain. Pass the receipts made since with --later, or state with --no-later-receipts that there are none or that they are lost.",
                "Ein Verkauf aus einer alten Sicherung verzweigt die Kette. Übergeben Sie die seither erstellten Belege mit --later, oder erklären Sie mit --no-later-receipts, dass es keine gibt oder sie verloren sind.",
            ));
        }
        ([], true) => Later::Acknowledged,
        (files, _) => Later::Files(files.into(), keys),
    };
    let language = console.style.language;
    let (journal, restored) = Journal::restore(&args.backup, &args.journal, &later, options)
        .map_err(in_journal(&args.backup))?;
    let last = journal.receipt(None).map_err(in_journal(&args.journal))?.requested.receipt;
    let (added, number, time) =
        (restored.added, printable(last.fields().receipt_id.as_str()), last.fields().time);
    console.print(&language.pick(
        format!("Restored. Later receipts added: {added}. The last is no. \"{number}\" of {time}.\nSell only if the register made none after it, and was not closed.\n"),
        format!("Eingespielt. Ergänzte spätere Belege: {added}. Der letzte ist Nr. \"{number}\" vom {time}.\nVerkaufen Sie nur, wenn die Kasse danach keinen mehr erstellt hat und nicht geschlossen wurde.\n"),
    ))?;
    if args.no_later_receipts || restored.with_request_id < added {
        console.warn(language.pick(
            "Not every request id since the backup is known. The till must not repeat a request from before the restore, nor use a receipt number of its own again.",
            "Nicht jede Anfrage-ID seit der Sicherung ist bekannt. Die Kasse darf keine Anfrage von vor dem Einspielen wiederholen und keine eigene Belegnummer erneut verwenden.",
        ));
    }
    if let Some(serial) = restored.unknown_device {
        console.warn(&language.pick(
            format!("The last receipt names the device {serial}, which the backup lacks. Before you sell, add it with add-signer, and with --replace if it replaced the others."),
            format!("Der letzte Beleg nennt die Einheit {serial}, die in der Sicherung fehlt. Fügen Sie sie vor dem Verkauf mit add-signer hinzu, mit --replace, wenn sie die anderen ersetzt hat."),
        ));
    }
    Ok(())
}
