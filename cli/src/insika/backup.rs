//! For a journal that is saved or moves: `backup`, `restore`, `adopt`, `hand-over` and `set-time-zone`.

use tillseal_core::insika::{Sequence, State};
use tillseal_host::journal::TimJournal;

use super::args::{Restore, SetTimeZone};
use super::journal::{open, open_and_repair, options};
use crate::journal_args::Backup;
use crate::prelude::*;

pub(super) fn backup(args: &Backup, console: &Console) -> Outcome {
    open_and_repair(&args.journal, None, console)?.with(|it| it.backup(&args.backup))?;
    let name = shown(&args.backup);
    let text = console.pick(format!("Wrote {name}.\n"), format!("{name} geschrieben.\n"));
    console.show(&text, json!({"backup": args.backup.to_string_lossy()}))
}

pub(super) fn restore(args: &Restore, console: &Console) -> Outcome {
    let journal = TimJournal::restore(&args.backup, &args.journal, &args.later, options(None));
    let state = journal.and_then(|it| it.state()).map_err(in_file(&args.backup))?;
    say_where_it_ends(&state, &args.journal, console)
}

pub(super) fn adopt(path: &Path, console: &Console) -> Outcome {
    let state = open(path, None)?.with(|it| it.adopt().and_then(|()| it.state()))?;
    say_where_it_ends(&state, path, console)
}

fn say_where_it_ends(state: &State, path: &Path, console: &Console) -> Outcome {
    let (booking, report) = (state.last(Sequence::Transactions), state.last(Sequence::Reports));
    let name = shown(path);
    let text = console.pick(
        format!("The journal now signs in {name}. It ends with transaction {booking} and report {report}.\ntillseal insika status shows whether the card has signed more.\n"),
        format!("Das Journal signiert nun in {name}. Es endet mit Buchung {booking} und Tagesabschluss {report}.\ntillseal insika status zeigt, ob die Karte mehr signiert hat.\n"),
    );
    console.show(&text, json!({"last_transaction": booking, "last_report": report}))
}

pub(super) fn hand_over(path: &Path, console: &Console) -> Outcome {
    open_and_repair(path, None, console)?.with(TimJournal::hand_over)?;
    let text = console.pick(
        "This journal signs no more. Copy it to its new place, and run tillseal insika adopt there.\n",
        "Dieses Journal signiert nicht mehr. Kopieren Sie es an seinen neuen Ort und führen Sie dort tillseal insika adopt aus.\n",
    );
    console.show(text, json!({"handed_over": true}))
}

pub(super) fn set_time_zone(args: &SetTimeZone, console: &Console) -> Outcome {
    open(&args.journal, None)?.with(|it| it.set_time_zone(&args.zone))?;
    let text = format!("{}: {}\n", console.pick("Time zone", "Zeitzone"), printable(&args.zone));
    console.show(&text, json!({"time_zone": args.zone}))
}
