//! For a journal that is saved or moves: `backup`, `restore`, `adopt`, `hand-over` and `set-time-zone`.

use std::path::Path;

use tillseal_core::insika::Sequence;
use tillseal_core::report::printable;
use tillseal_host::journal::TimJournal;

use super::args::{Backup, JournalFile, Restore, SetTimeZone};
use super::journal::{announce, open, options};
use crate::console::Console;
use crate::outcome::{Outcome, in_journal};

pub(super) fn backup(args: &Backup, console: &Console) -> Outcome {
    let journal = open(&args.journal, None)?;
    announce(journal.repair().ok().flatten().as_ref(), console);
    journal.backup(&args.backup).map_err(in_journal(&args.journal))?;
    let name = printable(&args.backup.to_string_lossy());
    let words = [format!("Wrote {name}.\n"), format!("{name} geschrieben.\n")];
    console.print(console.style.language.pick(&words[0], &words[1]))
}

pub(super) fn restore(args: &Restore, console: &Console) -> Outcome {
    let journal = TimJournal::restore(&args.backup, &args.journal, &args.later, options(None));
    say_where_it_ends(&journal.map_err(in_journal(&args.backup))?, &args.journal, console)
}

pub(super) fn adopt(JournalFile { journal: path }: &JournalFile, console: &Console) -> Outcome {
    let journal = open(path, None)?;
    journal.adopt().map_err(in_journal(path))?;
    say_where_it_ends(&journal, path, console)
}

fn say_where_it_ends(journal: &TimJournal, path: &Path, console: &Console) -> Outcome {
    let state = journal.state().map_err(in_journal(path))?;
    let (booking, report) = (state.last(Sequence::Transactions), state.last(Sequence::Reports));
    let name = printable(&path.to_string_lossy());
    console.print(&console.style.language.pick(
        format!("The journal now signs in {name}. It ends with transaction {booking} and report {report}.\ntillseal insika status shows whether the card has signed more.\n"),
        format!("Das Journal signiert nun in {name}. Es endet mit Buchung {booking} und Tagesabschluss {report}.\ntillseal insika status zeigt, ob die Karte mehr signiert hat.\n"),
    ))
}

pub(super) fn hand_over(JournalFile { journal: path }: &JournalFile, console: &Console) -> Outcome {
    let journal = open(path, None)?;
    announce(journal.repair().ok().flatten().as_ref(), console);
    journal.hand_over().map_err(in_journal(path))?;
    console.print(console.style.language.pick(
        "This journal signs no more. Copy it to its new place, and run tillseal insika adopt there.\n",
        "Dieses Journal signiert nicht mehr. Kopieren Sie es an seinen neuen Ort und führen Sie dort tillseal insika adopt aus.\n",
    ))
}

pub(super) fn set_time_zone(args: &SetTimeZone, console: &Console) -> Outcome {
    open(&args.journal, None)?.set_time_zone(&args.zone).map_err(in_journal(&args.journal))?;
    let label = console.style.language.pick("Time zone", "Zeitzone");
    console.print(&format!("{label}: {}\n", printable(&args.zone)))
}
