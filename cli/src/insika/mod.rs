//! `tillseal insika`: a till with a TIM. `docs/insika.md` describes it.

pub(crate) mod args;
mod backup;
mod emulation;
pub(crate) mod inspect;
pub(crate) mod items;
mod journal;
mod json;
mod reading;
mod record;
mod signing;
mod status;

use tillseal_host::card::CardFile;

use self::args::Command;
use crate::prelude::*;

pub(crate) fn run(command: &Command, console: &Console) -> Outcome {
    match command {
        Command::Init(args) => journal::init(args, console),
        Command::Activate(args) => signing::activate(args, console),
        Command::Book(args) => signing::book(args, console),
        Command::Report(args) => signing::report(args, console),
        Command::Sign(args) => signing::sign_file(args, console),
        Command::Deactivate(args) => signing::deactivate(args, console),
        Command::Show(args) => reading::show(args, console),
        Command::List(args) => reading::list(args, console),
        Command::Totals(args) => reading::totals(args, console),
        Command::Export(args) => journal::export(args, console),
        Command::Backup(args) => backup::backup(args, console),
        Command::Restore(args) => backup::restore(args, console),
        Command::Adopt(args) => backup::adopt(&args.journal, console),
        Command::HandOver(args) => backup::hand_over(&args.journal, console),
        Command::SetTimeZone(args) => backup::set_time_zone(args, console),
        Command::AcceptGap(args) => journal::accept_gap(args, console),
        Command::Status(args) => status::status(args, console),
        Command::Certificate(args) => status::certificate(args, console),
        Command::NewCard(args) => emulation::new_card(args, console),
        Command::PlugCard(args) => crate::virtual_reader::run(
            args,
            |path, timeout| CardFile::tim(path, timeout).shared(),
            console,
        ),
        Command::Fault(args) => emulation::fault(args, console),
    }
}
