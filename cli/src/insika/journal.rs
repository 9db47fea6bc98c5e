//! Opening a journal, and `init`, `export` and `accept-gap`.

use tillseal_bridge::journal::Handle;
use tillseal_core::insika::{LifeCycle, Record};
use tillseal_host::card::CardOptions;
use tillseal_host::journal::{TimJournal, TimOptions, TimSource};

use super::args::{AcceptGap, Export, Init};
use crate::outputs::check_unused;
use crate::prelude::*;

pub(super) type Opened = Handle<TimJournal>;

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

pub(super) fn open(path: &Path, card: Option<&str>) -> Result<Opened> {
    Handle::at(path, |path| TimJournal::open(path, options(card)))
}

/// Fetches an interrupted order, if the card can be reached.
pub(super) fn open_and_repair(
    path: &Path,
    card: Option<&str>,
    console: &Console,
) -> Result<Opened> {
    let journal = open(path, card)?;
    announce(journal.with(TimJournal::repair).ok().flatten().as_ref(), console);
    Ok(journal)
}

/// Someone who saw an error must learn that the booking was made after all.
pub(super) fn announce(recovered: Option<&Record>, console: &Console) {
    let Some(record) = recovered else { return };
    let (number, flag) = (record.sequence(), if record.is_report() { " --report" } else { "" });
    console.warn(&console.pick(
        format!("The card had signed the interrupted no. {number}, which is now stored. Do not repeat it; tillseal insika show{flag} prints it."),
        format!("Die Karte hatte die unterbrochene Nr. {number} signiert; sie ist nun gespeichert. Wiederholen Sie sie nicht; tillseal insika show{flag} gibt sie aus."),
    ));
}

pub(super) fn init(args: &Init, console: &Console) -> Outcome {
    let mut options = options(Some(&args.card));
    (options.take_over, options.time_zone) = (args.take_over, args.time_zone.clone());
    let made = Handle::at(&args.journal, |path| TimJournal::create(path, options));
    let journal = made.map_err(|problem| match problem.code {
        "tim.foreign_number" => usage(says::SIGNED_BEFORE.issue()),
        _ => problem,
    })?;
    let (status, zone) = journal.with(|it| Ok((it.survey()?.status, it.time_zone()?)))?;
    let (tim, name) = (status.tim.to_string(), shown(&args.journal));
    let members = json!({"tim": tim, "life_cycle": status.life_cycle, "time_zone": zone});
    let next = match status.life_cycle {
        LifeCycle::Personalised => format!("activate {name}"),
        LifeCycle::Activated => format!("book {name} --item NAME EUR VAT"),
        _ => format!("report {name}"),
    };
    let zone = zone.map(|zone| format!("{}: {zone}\n", console.pick("Time zone", "Zeitzone")));
    let zone = zone.unwrap_or_default();
    let text = console.pick(
        format!("Made the journal of the TIM {tim}.\n{zone}Next: tillseal insika {next}\n"),
        format!("Journal des TIM {tim} angelegt.\n{zone}Als Nächstes: tillseal insika {next}\n"),
    );
    console.show(&text, members)
}

pub(super) fn export(args: &Export, console: &Console) -> Outcome {
    check_unused(&args.out, &[&args.target.journal])?;
    let journal = open_and_repair(&args.target.journal, args.target.card.as_deref(), console)?;
    let export = journal.with(|it| it.export(&args.out, args.from, args.until))?;
    if export.pending {
        console.warn(console.pick(
            "An interrupted request is still open, and is not in the export. tillseal insika status says why.",
            "Eine unterbrochene Anfrage ist noch offen und fehlt im Export. tillseal insika status nennt den Grund.",
        ));
    }
    let (name, bookings, reports) = (shown(&args.out), export.transactions, export.reports);
    let text = console.pick(
        format!("Wrote {name}. Transactions: {bookings}. Reports: {reports}.\n"),
        format!("{name} geschrieben. Buchungen: {bookings}. Tagesabschlüsse: {reports}.\n"),
    );
    console.show(
        &text,
        json!({"transactions": bookings, "reports": reports, "pending": export.pending}),
    )
}

pub(super) fn accept_gap(args: &AcceptGap, console: &Console) -> Outcome {
    console.confirm(
        args.yes,
        "Every audit of this journal will report the missing numbers. Go on without them?",
        "Jede Prüfung dieses Journals wird die fehlenden Nummern melden. Ohne sie fortfahren?",
    )?;
    let journal = open_and_repair(&args.target.journal, args.target.card.as_deref(), console)?;
    let accepted = journal.with(TimJournal::accept_gap)?;
    let text = match accepted {
        true => console.pick(
            "The journal goes on from where the card stands. Make a report now, so that an audit can tell how much turnover is missing.\n",
            "Das Journal fährt beim Stand der Karte fort. Erstellen Sie jetzt einen Tagesabschluss, damit eine Prüfung den fehlenden Umsatz beziffern kann.\n",
        ),
        false => console.pick("There is no gap.\n", "Es gibt keine Lücke.\n"),
    };
    console.show(text, json!({"accepted": accepted}))
}
