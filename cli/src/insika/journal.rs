//! Opening a journal, and `init`, `show`, `export` and `accept-gap`.

use std::path::Path;

use tillseal_core::insika::{LifeCycle, Record, Sequence, TimError};
use tillseal_core::report::printable;
use tillseal_host::card::CardOptions;
use tillseal_host::journal::{JournalError, TimJournal, TimOptions, TimSource};

use super::args::{AcceptGap, Export, Init, Show};
use super::record::Printer;
use crate::console::Console;
use crate::outcome::{Failure, Outcome, in_journal};
use crate::overwriting::check_unused;

pub(super) fn card_options() -> CardOptions {
    let mut options = CardOptions::default();
    options.terminal_password = Some(Box::new(crate::sicct::terminal_password));
    options
}

pub(super) fn options(card: Option<&str>) -> TimOptions {
    let mut options =
        TimOptions::from(card.map_or(TimSource::Stored, |spec| TimSource::Spec(spec.into())));
    options.access = card_options();
    options
}

pub(super) fn open(path: &Path, card: Option<&str>) -> Result<TimJournal, Failure> {
    TimJournal::open(path, options(card)).map_err(in_journal(path))
}

/// Someone who saw an error must learn that the booking was made after all.
pub(super) fn announce(recovered: Option<&Record>, console: &Console) {
    let Some(record) = recovered else { return };
    let (number, flag) = (record.sequence(), if record.is_report() { " --report" } else { "" });
    console.warn(&console.style.language.pick(
        format!("The card had signed the interrupted no. {number}, which is now stored. Do not repeat it; tillseal insika show{flag} prints it."),
        format!("Die Karte hatte die unterbrochene Nr. {number} signiert; sie ist nun gespeichert. Wiederholen Sie sie nicht; tillseal insika show{flag} gibt sie aus."),
    ));
}

pub(super) fn init(args: &Init, console: &Console) -> Outcome {
    let mut options = options(Some(&args.card));
    (options.take_over, options.time_zone) = (args.take_over, args.time_zone.clone());
    let journal = TimJournal::create(&args.journal, options).map_err(|error| match error {
        JournalError::Tim(TimError::ForeignNumber(..)) => Failure::usage(
            "This TIM has signed before, so it has a journal already. Use that one. If it is lost or retired, --take-over begins a new one.",
            "Dieses TIM hat schon signiert, hat also bereits ein Journal. Verwenden Sie dieses. Ist es verloren oder stillgelegt, beginnt --take-over ein neues.",
        ),
        error => in_journal(&args.journal)(error),
    })?;
    let status = journal.survey().map_err(in_journal(&args.journal))?.status;
    let (tim, name) = (status.tim, printable(&args.journal.to_string_lossy()));
    let language = console.style.language;
    let next = match status.life_cycle {
        LifeCycle::Personalised => format!("activate {name}"),
        LifeCycle::Activated => format!("book {name} --item NAME EUR VAT"),
        _ => format!("report {name}"),
    };
    let zone = journal.time_zone().map_err(in_journal(&args.journal))?;
    let zone = zone.map(|zone| format!("{}: {zone}\n", language.pick("Time zone", "Zeitzone")));
    let zone = zone.unwrap_or_default();
    console.print(&language.pick(
        format!("Made the journal of the TIM {tim}.\n{zone}Next: tillseal insika {next}\n"),
        format!("Journal des TIM {tim} angelegt.\n{zone}Als Nächstes: tillseal insika {next}\n"),
    ))
}

pub(super) fn show(args: &Show, console: &Console) -> Outcome {
    let journal = open(&args.journal, None)?;
    announce(journal.repair().ok().flatten().as_ref(), console);
    let sequence = if args.report { Sequence::Reports } else { Sequence::Transactions };
    let record = match &args.request_id {
        Some(id) => journal.look_up(id),
        None => journal.record(sequence, args.number),
    };
    let record = record.map_err(in_journal(&args.journal))?.ok_or_else(|| {
        if args.request_id.is_some() {
            return Failure::UnknownRequest;
        }
        Failure::usage(
            "The journal holds no such record.",
            "Das Journal enthält keinen solchen Datensatz.",
        )
    })?;
    Printer::new(&journal, &args.journal, args.json, console)?.record(&record, false)
}

pub(super) fn export(args: &Export, console: &Console) -> Outcome {
    let (path, language) = (&args.target.journal, console.style.language);
    check_unused(&args.out, &[path])?;
    let journal = open(path, args.target.card.as_deref())?;
    announce(journal.repair().ok().flatten().as_ref(), console);
    let export = journal.export(&args.out, args.from, args.until).map_err(in_journal(path))?;
    let name = printable(&args.out.to_string_lossy());
    if export.pending {
        console.warn(language.pick(
            "An interrupted request is still open, and is not in the export. tillseal insika status says why.",
            "Eine unterbrochene Anfrage ist noch offen und fehlt im Export. tillseal insika status nennt den Grund.",
        ));
    }
    let (bookings, reports) = (export.transactions, export.reports);
    console.print(&language.pick(
        format!("Wrote {name}. Transactions: {bookings}. Reports: {reports}.\n"),
        format!("{name} geschrieben. Buchungen: {bookings}. Tagesabschlüsse: {reports}.\n"),
    ))
}

pub(super) fn accept_gap(args: &AcceptGap, console: &Console) -> Outcome {
    let (path, language) = (&args.target.journal, console.style.language);
    let journal = open(path, args.target.card.as_deref())?;
    if !args.yes
        && !console.confirms(
            "Every audit of this journal will report the missing numbers. Go on without them?",
            "Jede Prüfung dieses Journals wird die fehlenden Nummern melden. Ohne sie fortfahren?",
        )
    {
        return Err(Failure::usage(
            "Nothing was changed. A gap stays for good; --yes accepts it.",
            "Nichts wurde geändert. Eine Lücke bleibt für immer; --yes nimmt sie hin.",
        ));
    }
    announce(journal.repair().ok().flatten().as_ref(), console);
    console.print(match journal.accept_gap().map_err(in_journal(path))? {
        true => language.pick(
            "The journal goes on from where the card stands. Make a report now, so that an audit can tell how much turnover is missing.\n",
            "Das Journal fährt beim Stand der Karte fort. Erstellen Sie jetzt einen Tagesabschluss, damit eine Prüfung den fehlenden Umsatz beziffern kann.\n",
        ),
        false => language.pick("There is no gap.\n", "Es gibt keine Lücke.\n"),
    })
}
