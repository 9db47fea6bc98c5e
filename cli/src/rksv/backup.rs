//! `backup` and `restore`.

use tillseal_bridge::journal::Handle;
use tillseal_host::journal::{Journal, Later, Restored};

use super::args::Restore;
use super::opening;
use crate::journal_args::Backup;
use crate::prelude::*;

pub(super) fn backup(args: &Backup, console: &Console) -> Outcome {
    opening::open(&args.journal, None, console)?.with(|it| it.backup(&args.backup))?;
    let name = shown(&args.backup);
    let text = console.pick(
        format!("Checked every receipt and wrote {name}. It holds the journal's keys, and only exports until it is restored.\n"),
        format!("Alle Belege geprüft und {name} geschrieben. Die Sicherung enthält die Schlüssel des Journals und exportiert nur, bis sie eingespielt wird.\n"),
    );
    console.show(&text, json!({"backup": args.backup.to_string_lossy()}))
}

pub(super) fn restore(args: &Restore, console: &Console) -> Outcome {
    let keys = args.keys.load(&args.cert)?;
    let mut options = opening::options(None, None, console)?;
    options.aes_key = keys.aes_key().cloned();
    let later = match (&args.later[..], args.no_later_receipts) {
        ([], false) => return Err(usage(says::NO_LATER.issue())),
        ([], true) => Later::Acknowledged,
        (files, _) => Later::Files(files.into(), keys),
    };
    let (journal, restored) = Handle::restore(&args.backup, &args.journal, &later, options)?;
    let Restored { added, with_request_id, set_aside, unknown_device, .. } = restored;
    let booked = journal.with(|it| it.receipt(None))?;
    let last = booked.requested.receipt.fields();
    let (number, time) = (printable(last.receipt_id.as_str()), last.time);
    let is_closed = journal.with(Journal::status)?.state.is_closed();
    let knows_requests = !args.no_later_receipts && with_request_id >= added;
    let outlook = match is_closed {
        true => console.pick("The register is closed.", "Die Kasse ist geschlossen."),
        false => console.pick(
            "Compare it with the last printed receipt before you sell. Further receipts are numbered in a new series.",
            "Vergleichen Sie ihn vor dem Verkauf mit dem letzten gedruckten Beleg. Weitere Belege erhalten Nummern einer neuen Reihe.",
        ),
    };
    let text = console.pick(
        format!("Restored. Later receipts added: {added}. The last is no. \"{number}\" of {time}.\n{outlook}\n"),
        format!("Eingespielt. Ergänzte spätere Belege: {added}. Der letzte ist Nr. \"{number}\" vom {time}.\n{outlook}\n"),
    );
    let members = json!({
        "added": added, "last_receipt_id": last.receipt_id.as_str(), "last_time": time, "closed": is_closed,
        "knows_request_ids": knows_requests, "unknown_device": unknown_device.as_ref().map(|it| it.as_str()),
        "set_aside": Vec::from_iter(set_aside.iter().map(|it| it.as_str())),
    });
    console.show(&text, members)?;
    if !knows_requests {
        console.warn(console.pick(
            "Not every request id since the backup is known. The till must not repeat a request from before the restore, nor use a receipt number of its own again.",
            "Nicht jede Anfrage-ID seit der Sicherung ist bekannt. Die Kasse darf keine Anfrage von vor dem Einspielen wiederholen und keine eigene Belegnummer erneut verwenden.",
        ));
    }
    for serial in &set_aside {
        console.warn(&console.pick(
            format!("The device {serial} may have been retired since the backup, so it no longer signs. If it is still in service, add it again with add-signer."),
            format!("Die Einheit {serial} kann seit der Sicherung außer Betrieb genommen worden sein und signiert daher nicht mehr. Ist sie noch in Betrieb, fügen Sie sie mit add-signer wieder hinzu."),
        ));
    }
    if let Some(serial) = unknown_device {
        console.warn(&console.pick(
            format!("The last receipt names the device {serial}, which the backup lacks. Add it with add-signer."),
            format!("Der letzte Beleg nennt die Einheit {serial}, die in der Sicherung fehlt. Fügen Sie sie mit add-signer hinzu."),
        ));
    }
    Ok(())
}
