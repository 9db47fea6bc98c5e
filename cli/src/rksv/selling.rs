//! `sale`, `null`, `closing` and `show`.

use tillseal_core::rksv::register::Request;
use tillseal_core::rksv::{Amounts, parse_euros};
use tillseal_host::journal::{JournalError, Order};

use super::args::{Booking, Closing, Null, Sale, Show};
use super::opening;
use super::receipt::Printer;
use crate::prelude::*;

pub(super) fn sale(args: &Sale, console: &Console) -> Outcome {
    let texts = [&args.normal, &args.reduced_1, &args.reduced_2, &args.zero, &args.special];
    if texts.iter().all(|text| text.is_none()) && !args.cancel && !args.training {
        return Err(usage(says::NO_AMOUNT.issue()));
    }
    let mut amounts = Amounts::default();
    for (cents, text) in amounts.0.iter_mut().zip(texts) {
        *cents = text.as_deref().map_or(Ok(0), parse_euros)?;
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
    console.confirm(
        args.yes,
        "After its closing receipt the register makes no more. Close it?",
        "Nach dem Schlussbeleg erstellt die Kasse keine Belege mehr. Schließen?",
    )?;
    let mut request = Request::closing();
    request.allow_unsigned_null = args.allow_unsigned;
    book(&args.journal, request, &args.booking, console)
}

fn book(path: &Path, mut request: Request, args: &Booking, console: &Console) -> Outcome {
    request.receipt_id = parse(&args.receipt_id)?;
    request.device = parse(&args.device)?;
    (request.clock, request.clock_limit_days) = (args.clock.action(), args.clock.clock_limit);
    let mut order = Order::from(request);
    order.request_id.clone_from(&args.request_id);
    let read = |file| tillseal_host::read_text(file).map_err(in_file(file));
    order.record = args.record.as_deref().map(read).transpose()?;
    let [aes_key_file, secret_file] =
        [&args.secrets.aes_key_file, &args.secrets.secret_file].map(Option::as_deref);
    let inputs: Vec<&Path> = [Some(path), aes_key_file, secret_file, args.record.as_deref()]
        .into_iter()
        .flatten()
        .collect();
    let printer = Printer::open(&args.output, &inputs)?;
    let options = opening::options(aes_key_file, secret_file, console)?;
    let journal = opening::open_to_sign(path, options, order.request.device.as_ref())?;
    let booked = journal.with(|it| Ok(it.book(&order)))?.map_err(|error| {
        let record = args.record.as_deref().filter(|_| matches!(error, JournalError::Record(_)));
        in_file(record.unwrap_or(path))(error)
    })?;
    if booked.repeated && !console.json {
        console.warn(console.pick(
            "This receipt was made earlier, under the same request id. Nothing new was booked.",
            "Dieser Beleg wurde früher mit derselben Anfrage-ID erstellt. Es wurde nichts Neues gebucht.",
        ));
    }
    printer.print(&booked, None, console)
}

pub(super) fn show(args: &Show, console: &Console) -> Outcome {
    let number = parse(&args.number)?;
    let printer = Printer::open(&args.output, &[&args.journal])?;
    let journal = opening::open(&args.journal, None, console)?;
    let booked = match &args.request_id {
        Some(id) => journal.with(|it| it.look_up(id))?.ok_or_else(unknown_request)?,
        None => journal.with(|it| it.receipt(number.as_ref()))?,
    };
    printer.print(&booked, None, console)
}
