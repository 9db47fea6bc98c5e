//! `backup` and `restore`.

use tillseal_core::report::printable;
use tillseal_host::journal::{Journal, Later};

use crate::console::Console;
use crate::outcome::{Failure, Outcome, in_journal};
use crate::rksv::access;
use crate::rksv::args::{Backup, Restore};

pub(in crate::rksv) fn backup(args: &Backup, console: &Console) -> Outcome {
    access::open(&args.journal, None, None, console)?
        .backup(&args.backup)
        .map_err(in_journal(&args.journal))?;
    let name = printable(&args.backup.to_string_lossy());
    console.print(&console.style.language.pick(
        format!("Checked every receipt and wrote {name}. It holds the journal's keys, and only exports until it is restored.\n"),
        format!("Alle Belege geprüft und {name} geschrieben. Die Sicherung enthält die Schlüssel des Journals und exportiert nur, bis sie eingespielt wird.\n"),
    ))
}

pub(in crate::rksv) fn restore(args: &Restore, console: &Console) -> Outcome {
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
    let outlook = match journal.status().map_err(in_journal(&args.journal))?.state.is_closed() {
        true => language.pick("The register is closed.", "Die Kasse ist geschlossen."),
        false => language.pick(
            "Compare it with the last printed receipt before you sell. Further receipts are numbered in a new series.",
            "Vergleichen Sie ihn vor dem Verkauf mit dem letzten gedruckten Beleg. Weitere Belege erhalten Nummern einer neuen Reihe.",
        ),
    };
    console.print(&language.pick(
        format!("Restored. Later receipts added: {added}. The last is no. \"{number}\" of {time}.\n{outlook}\n"),
        format!("Eingespielt. Ergänzte spätere Belege: {added}. Der letzte ist Nr. \"{number}\" vom {time}.\n{outlook}\n"),
    ))?;
    if args.no_later_receipts || restored.with_request_id < added {
        console.warn(language.pick(
            "Not every request id since the backup is known. The till must not repeat a request from before the restore, nor use a receipt number of its own again.",
            "Nicht jede Anfrage-ID seit der Sicherung ist bekannt. Die Kasse darf keine Anfrage von vor dem Einspielen wiederholen und keine eigene Belegnummer erneut verwenden.",
        ));
    }
    for serial in &restored.set_aside {
        console.warn(&language.pick(
            format!("The device {serial} may have been retired since the backup, so it no longer signs. If it is still in service, add it again with add-signer."),
            format!("Die Einheit {serial} kann seit der Sicherung außer Betrieb genommen worden sein und signiert daher nicht mehr. Ist sie noch in Betrieb, fügen Sie sie mit add-signer wieder hinzu."),
        ));
    }
    if let Some(serial) = restored.unknown_device {
        console.warn(&language.pick(
            format!("The last receipt names the device {serial}, which the backup lacks. Add it with add-signer."),
            format!("Der letzte Beleg nennt die Einheit {serial}, die in der Sicherung fehlt. Fügen Sie sie mit add-signer hinzu."),
        ));
    }
    Ok(())
}
