//! `activate`, `book`, `report`, `sign` and `deactivate`.

use tillseal_core::insika::{CorruptMonths, Order, Record, Sale, Sequence, State};
use tillseal_core::iso7816::Pin;
use tillseal_host::journal::{TimJournal, TimRequest};

use super::args::{Activate, Book, Deactivate, Report, Sign, Signing, Variant};
use super::record::Printer;
use super::{input, items, journal};
use crate::console::Console;
use crate::outcome::{Failure, Outcome, in_journal};
use crate::secrets;

/// That of an [`Order`].
const DATA_LIMIT: u64 = 1 << 20;

pub(super) fn activate(args: &Activate, console: &Console) -> Outcome {
    let journal = open(&args.signing)?;
    let prompt = console.style.language.pick("Transport PIN: ", "Transport-PIN: ");
    let pin = secrets::stored(args.secret_file.as_deref())?.or_else(|| secrets::ask(prompt));
    let pin = pin.ok_or_else(|| {
        Failure::usage(
            "The transport PIN is needed, from --secret-file or TILLSEAL_SECRET.",
            "Die Transport-PIN wird benötigt, aus --secret-file oder TILLSEAL_SECRET.",
        )
    })?;
    sign(&journal, Order::Activate(transport_pin(&pin)?), &args.signing, console)
}

/// Other cards' PINs have other lengths, which `Pin` would name.
pub(super) fn transport_pin(digits: &str) -> Result<Pin, Failure> {
    Pin::new(digits).map_err(|_| {
        Failure::usage(
            "A transport PIN has exactly six digits, and no blanks.",
            "Eine Transport-PIN hat genau sechs Ziffern und keine Leerzeichen.",
        )
    })
}

pub(super) fn book(args: &Book, console: &Console) -> Outcome {
    let items = match &args.items {
        Some(file) => items::from_file(file)?,
        None => items::from_flags(&args.item)?,
    };
    let mut sale = Sale::new(&args.operator, items);
    (sale.net, sale.training, sale.delivery_note) = (args.net, args.training, args.delivery_note);
    sale.profile.clone_from(&args.profile);
    sign(&open(&args.signing)?, Order::Sale(sale), &args.signing, console)
}

pub(super) fn report(args: &Report, console: &Console) -> Outcome {
    let (journal, path, sums) = (open(&args.signing)?, &args.signing.target.journal, &args.sums);
    if sums.unsigned || sums.from.is_some() || sums.corrupt.is_some() {
        let months = sums.from.map(|first| (first, sums.until.unwrap_or(first)));
        if months.is_some_and(|(first, last)| first > last) {
            return Err(Failure::usage("--from lies after --until.", "--from liegt nach --until."));
        }
        journal::announce(journal.repair().map_err(in_journal(path))?.as_ref(), console);
        let report = journal.sums(months, sums.corrupt.unwrap_or(CorruptMonths::Refuse));
        let printer = Printer::new(&journal, path, args.signing.json, console)?;
        return printer.sums(&report.map_err(in_journal(path))?, months);
    }
    let order = match &args.objects {
        Some(text) => Order::ReportWith(items::objects(text)?, args.profile.clone()),
        None => Order::Report,
    };
    sign(&journal, order, &args.signing, console)
}

pub(super) fn sign_file(args: &Sign, console: &Console) -> Outcome {
    let data = input::read(&args.file, DATA_LIMIT)?;
    let order = match args.variant {
        Variant::Data => Order::Data(data),
        Variant::TaxPayer => Order::TaxPayer(data),
        Variant::TimeStamp => Order::TimeStamp(data),
    };
    sign(&open(&args.signing)?, order, &args.signing, console)
}

pub(super) fn deactivate(args: &Deactivate, console: &Console) -> Outcome {
    let journal = open(&args.signing)?;
    let state = journal.state().map_err(in_journal(&args.signing.target.journal))?;
    let tim = state.tim();
    if !args.yes
        && !console.confirms(
            &format!("The TIM {tim} will never book again. Deactivate it?"),
            &format!("Das TIM {tim} wird nie wieder buchen. Deaktivieren?"),
        )
    {
        return Err(Failure::usage(
            "The TIM was not deactivated. Deactivation is final; --yes confirms it.",
            "Das TIM wurde nicht deaktiviert. Die Deaktivierung ist endgültig; --yes bestätigt sie.",
        ));
    }
    sign(&journal, Order::Deactivate, &args.signing, console)
}

fn open(args: &Signing) -> Result<TimJournal, Failure> {
    journal::open(&args.target.journal, args.target.card.as_deref())
}

fn sign(journal: &TimJournal, order: Order, args: &Signing, console: &Console) -> Outcome {
    let path = &args.target.journal;
    let printer = Printer::new(journal, path, args.json, console)?;
    let mut request = TimRequest::from(order);
    (request.request_id, request.time) = (args.request_id.clone(), args.time);
    (request.clock, request.clock_limit_days) = (args.clock.action(), args.clock.clock_limit);
    let before = journal.state().map_err(in_journal(path))?;
    let signed = journal.sign(&request).map_err(|error| {
        journal::announce(recovered_since(&before, journal).as_ref(), console);
        in_journal(path)(error)
    })?;
    journal::announce(signed.recovered.as_ref().filter(|other| **other != signed.record), console);
    printer.record(&signed.record, signed.repeated).map_err(|failure| {
        let show = if signed.record.is_report() { "insika show --report" } else { "insika show" };
        Failure::NotShown(signed.record.sequence().to_string(), show, Box::new(failure))
    })
}

/// An interrupted order is repaired first, even if the new one then fails.
fn recovered_since(before: &State, journal: &TimJournal) -> Option<Record> {
    Sequence::ALL.iter().filter(|_| before.is_pending()).find_map(|&sequence| {
        journal.record(sequence, Some(before.last(sequence).checked_add(1)?)).ok()?
    })
}
