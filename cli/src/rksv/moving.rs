//! For a journal or a key that has moved: `adopt`, `hand-over` and `set-aes-key-file`.

use super::args::{SetAesKeyFile, Target};
use super::{Outcome, access, in_journal};
use crate::console::Console;

pub(super) fn adopt(Target { journal: path }: &Target, console: &Console) -> Outcome {
    let journal = access::open(path, None, None, console)?;
    journal.adopt().map_err(in_journal(path))?;
    let last = journal.receipt(None).map_err(in_journal(path))?.requested.receipt;
    let number = tillseal_core::report::printable(last.fields().receipt_id.as_str());
    let time = last.fields().time.to_string().replace('T', " ");
    console.print(&console.style.language.pick(
        format!("The journal now sells from this file, in a new series of numbers.\nIts last receipt is no. {number} of {time}. If the register has printed a later one, do not sell: restore from this file with --later.\n"),
        format!("Das Journal verkauft nun aus dieser Datei, mit einem neuen Nummernkreis.\nSein letzter Beleg ist Nr. {number} vom {time}. Hat die Kasse einen späteren gedruckt, verkaufen Sie nicht: Stellen Sie aus dieser Datei mit restore --later wieder her.\n"),
    ))
}

pub(super) fn hand_over(Target { journal: path }: &Target, console: &Console) -> Outcome {
    access::open(path, None, None, console)?.hand_over().map_err(in_journal(path))?;
    console.print(console.style.language.pick(
        "This journal sells no more. Copy it to its new place, and run tillseal rksv adopt there.\n",
        "Dieses Journal verkauft nicht mehr. Kopieren Sie es an seinen neuen Ort und führen Sie dort tillseal rksv adopt aus.\n",
    ))
}

pub(super) fn set_aes_key_file(args: &SetAesKeyFile, console: &Console) -> Outcome {
    let journal = access::open(&args.journal, None, None, console)?;
    journal.set_aes_key_file(&args.file).map_err(in_journal(&args.journal))?;
    console.print(console.style.language.pick(
        "The journal now reads its AES key from that file.\n",
        "Das Journal liest seinen AES-Schlüssel nun aus dieser Datei.\n",
    ))
}
