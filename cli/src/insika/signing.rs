//! `activate`, `book`, `report`, `sign` and `deactivate`.

use tillseal_core::insika::{CorruptMonths, Order, Record, Sale, Sequence, State};
use tillseal_core::iso7816::Pin;
use tillseal_host::journal::{TimJournal, TimRequest};

use super::args::{Activate, Book, Deactivate, Report, Sign, Signing, Variant};
use super::items;
use super::journal::{self, Opened};
use super::record::Printer;
use crate::prelude::*;

/// That of an [`Order`].
const DATA_LIMIT: u64 = 1 << 20;

pub(super) fn activate(args: &Activate, console: &Console) -> Outcome {
    let journal = open(&args.signing)?;
    let prompt = console.pick("Transport PIN: ", "Transport-PIN: ");
    let pin = secrets::required(args.secret_file.as_deref(), secrets::VARIABLE, prompt)?;
    sign(&journal, Order::Activate(transport_pin(&pin)?), &args.signing, console)
}

/// Other cards' PINs have other lengths, which `Pin` would name.
pub(super) fn transport_pin(digits: &str) -> Result<Pin> {
    Pin::new(digits).map_err(|_| usage(says::TRANSPORT_PIN.issue()))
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
    let (journal, sums) = (open(&args.signing)?, &args.sums);
    if sums.unsigned || sums.from.is_some() || sums.corrupt.is_some() {
        let months = sums.from.map(|first| (first, sums.until.unwrap_or(first)));
        if months.is_some_and(|(first, last)| first > last) {
            return Err(usage(says::REVERSED.issue().show("end", "until")));
        }
        journal::announce(journal.with(TimJournal::repair)?.as_ref(), console);
        let corrupt = sums.corrupt.unwrap_or(CorruptMonths::Refuse);
        let report = journal.with(|it| it.sums(months, corrupt))?;
        return Printer::new(&journal, console)?.sums(&report, months);
    }
    let order = match &args.objects {
        Some(text) => Order::ReportWith(items::objects(text)?, args.profile.clone()),
        None => Order::Report,
    };
    sign(&journal, order, &args.signing, console)
}

pub(super) fn sign_file(args: &Sign, console: &Console) -> Outcome {
    let data = items::read(&args.file, DATA_LIMIT)?;
    let order = match args.variant {
        Variant::Data => Order::Data(data),
        Variant::TaxPayer => Order::TaxPayer(data),
        Variant::TimeStamp => Order::TimeStamp(data),
    };
    sign(&open(&args.signing)?, order, &args.signing, console)
}

pub(super) fn deactivate(args: &Deactivate, console: &Console) -> Outcome {
    let journal = open(&args.signing)?;
    let tim = journal.with(TimJournal::state)?.tim().to_string();
    console.confirm(
        args.yes,
        &format!("The TIM {tim} will never book again. Deactivate it?"),
        &format!("Das TIM {tim} wird nie wieder buchen. Deaktivieren?"),
    )?;
    sign(&journal, Order::Deactivate, &args.signing, console)
}

fn open(args: &Signing) -> Result<Opened> {
    journal::open(&args.target.journal, args.target.card.as_deref())
}

fn sign(journal: &Opened, order: Order, args: &Signing, console: &Console) -> Outcome {
    let printer = Printer::new(journal, console)?;
    let mut request = TimRequest::from(order);
    (request.request_id, request.time) = (args.request_id.clone(), args.time);
    (request.clock, request.clock_limit_days) = (args.clock.action(), args.clock.clock_limit);
    let before = journal.with(TimJournal::state)?;
    let signed = journal.with(|it| it.sign(&request)).inspect_err(|_| {
        journal::announce(recovered_since(&before, journal).as_ref(), console);
    })?;
    journal::announce(signed.recovered.as_ref().filter(|other| **other != signed.record), console);
    printer.record(&signed.record, signed.repeated).map_err(|cause| {
        let show = if signed.record.is_report() { "insika show --report" } else { "insika show" };
        not_shown(&signed.record.sequence().to_string(), show, cause)
    })
}

/// An interrupted order is repaired first, even if the new one then fails.
fn recovered_since(before: &State, journal: &Opened) -> Option<Record> {
    Sequence::ALL.iter().filter(|_| before.is_pending()).find_map(|&sequence| {
        let next = before.last(sequence).checked_add(1)?;
        journal.with(|it| it.record(sequence, Some(next))).ok()?
    })
}
