//! `sale`, `null`, `closing` and `show`.

use std::path::Path;

use tillseal_core::rksv::register::Request;
use tillseal_core::rksv::{Amounts, parse_euros};
use tillseal_host::journal::{JournalError, Order};

use super::args::{Booking, Closing, Null, Sale, Show};
use super::receipt::Printer;
use super::{Outcome, access, in_journal, parse};
use crate::console::Console;
use crate::outcome::{Failure, about};

pub(super) fn sale(args: &Sale, console: &Console) -> Outcome {
    let texts = [&args.normal, &args.reduced_1, &args.reduced_2, &args.zero, &args.special];
    if texts.iter().all(|text| text.is_none()) && !args.cancel && !args.training {
        return Err(Failure::usage(
            "A sale needs an amount, such as --normal 12,30. tillseal rksv null makes a null receipt.",
            "Ein Umsatz braucht einen Betrag wie --normal 12,30. tillseal rksv null erstellt einen Nullbeleg.",
        ));
    }
    let mut amounts = Amounts::default();
    for (cents, text) in amounts.0.iter_mut().zip(texts) {
        *cents = text.as_deref().map_or(Ok(0), parse_euros).map_err(Failure::Content)?;
    }
    let mut request = match (args.cancel, args.training) {
        (true, _) => Request::cancellation(amounts),
        (_, true) => Request::training(amounts),
        _ => Request::sale(amounts),
    };
    request.cancels_payout = args.cancels_payout;
    book(&args.journal, request, &args.booking, console)
}

pub(super) fn null(args: &Null, console: &Console) -> Outcome {
    let mut request = match (args.monthly, args.yearly) {
        (true, _) => Request::monthly(),
        (_, true) => Request::yearly(),
        _ => Request::null(),
    };
    request.allow_unsigned_null = args.allow_unsigned;
    book(&args.journal, request, &args.booking, console)
}

pub(super) fn closing(args: &Closing, console: &Console) -> Outcome {
    if !args.yes
        && !console.confirms(
            "After its closing receipt the register makes no more. Close it?",
            "Nach dem Schlussbeleg erstellt die Kasse keine Belege mehr. Schließen?",
        )
    {
        return Err(Failure::usage(
            "The register was not closed. Closing is final; --yes confirms it.",
            "Die Kasse wurde nicht geschlossen. Das Schließen ist endgültig; --yes bestätigt es.",
        ));
    }
    let mut request = Request::closing();
    request.allow_unsigned_null = args.allow_unsigned;
    book(&args.journal, request, &args.booking, console)
}

fn book(path: &Path, mut request: Request, args: &Booking, console: &Console) -> Outcome {
    request.receipt_id = args.receipt_id.as_deref().map(parse).transpose()?;
    request.device = args.device.as_deref().map(parse).transpose()?;
    (request.clock, request.clock_limit_days) = (args.clock.action(), args.clock.clock_limit);
    let mut order = Order::from(request);
    order.request_id.clone_from(&args.request_id);
    let read = |file| tillseal_host::read_text(file).map_err(about(file));
    order.record = args.record.as_deref().map(read).transpose()?;
    let [aes_key_file, secret_file] =
        [&args.secrets.aes_key_file, &args.secrets.secret_file].map(Option::as_deref);
    let inputs: Vec<&Path> = [Some(path), aes_key_file, secret_file, args.record.as_deref()]
        .into_iter()
        .flatten()
        .collect();
    let printer = Printer::open(&args.output, &inputs)?;
    let journal = access::open_to_sign(
        path,
        aes_key_file,
        secret_file,
        order.request.device.as_ref(),
        console,
    )?;
    let booked = journal.book(&order).map_err(|error| match (&error, &args.record) {
        (JournalError::Record(_), Some(file)) => in_journal(file)(error),
        _ => in_journal(path)(error),
    })?;
    printer.print(&booked, None, console)
}

pub(super) fn show(args: &Show, console: &Console) -> Outcome {
    let number = args.number.as_deref().map(parse).transpose()?;
    let printer = Printer::open(&args.output, &[&args.journal])?;
    let journal = access::open(&args.journal, None, None, console)?;
    let booked = match &args.request_id {
        Some(id) => journal
            .look_up(id)
            .map_err(in_journal(&args.journal))?
            .ok_or(Failure::UnknownRequest)?,
        None => journal.receipt(number.as_ref()).map_err(in_journal(&args.journal))?,
    };
    printer.print(&booked, None, console)
}
