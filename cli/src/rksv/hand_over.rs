//! For a journal or a key that has moved: `adopt`, `hand-over` and `set-aes-key-file`.

use tillseal_host::journal::Journal;

use super::args::SetAesKeyFile;
use super::opening::open;
use crate::prelude::*;

pub(super) fn adopt(path: &Path, console: &Console) -> Outcome {
    let booked =
        open(path, None, console)?.with(|it| it.adopt().and_then(|()| it.receipt(None)))?;
    let last = booked.requested.receipt.fields();
    let (number, time) = (printable(last.receipt_id.as_str()), clock(Some(last.time)));
    let text = console.pick(
        format!("The journal now sells from this file, in a new series of numbers.\nIts last receipt is no. {number} of {time}. If the register has printed a later one, do not sell: restore from this file with --later.\n"),
        format!("Das Journal verkauft nun aus dieser Datei, mit einem neuen Nummernkreis.\nSein letzter Beleg ist Nr. {number} vom {time}. Hat die Kasse einen späteren gedruckt, verkaufen Sie nicht: Stellen Sie aus dieser Datei mit restore --later wieder her.\n"),
    );
    console
        .show(&text, json!({"last_receipt_id": last.receipt_id.as_str(), "last_time": last.time}))
}

pub(super) fn hand_over(path: &Path, console: &Console) -> Outcome {
    open(path, None, console)?.with(Journal::hand_over)?;
    let text = console.pick(
        "This journal sells no more. Copy it to its new place, and run tillseal rksv adopt there.\n",
        "Dieses Journal verkauft nicht mehr. Kopieren Sie es an seinen neuen Ort und führen Sie dort tillseal rksv adopt aus.\n",
    );
    console.show(text, json!({"handed_over": true}))
}

pub(super) fn set_aes_key_file(args: &SetAesKeyFile, console: &Console) -> Outcome {
    open(&args.journal, None, console)?.with(|it| it.set_aes_key_file(&args.file))?;
    let text = console.pick(
        "The journal now reads its AES key from that file.\n",
        "Das Journal liest seinen AES-Schlüssel nun aus dieser Datei.\n",
    );
    console.show(text, json!({"aes_key_file": args.file.to_string_lossy()}))
}
