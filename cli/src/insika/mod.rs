//! `tillseal insika`: a till with a TIM. `docs/insika.md` describes it.

pub(crate) mod args;
mod emulation;
mod input;
pub(crate) mod inspect;
mod items;
mod journal;
mod json;
mod moving;
mod record;
mod signing;
mod status;

use tillseal_host::card::CardFile;

use self::args::{Activate, Book, Command, Deactivate, Report, Sign};
use crate::console::Console;
use crate::outcome::Status;

pub(crate) fn run(command: &Command, console: &Console) -> Status {
    let json = match command {
        Command::Activate(Activate { signing, .. })
        | Command::Book(Book { signing, .. })
        | Command::Report(Report { signing, .. })
        | Command::Sign(Sign { signing, .. })
        | Command::Deactivate(Deactivate { signing, .. }) => signing.json,
        Command::Show(args) => args.json,
        Command::Status(args) => args.json,
        _ => false,
    };
    let outcome = match command {
        Command::Init(args) => journal::init(args, console),
        Command::Activate(args) => signing::activate(args, console),
        Command::Book(args) => signing::book(args, console),
        Command::Report(args) => signing::report(args, console),
        Command::Sign(args) => signing::sign_file(args, console),
        Command::Deactivate(args) => signing::deactivate(args, console),
        Command::Show(args) => journal::show(args, console),
        Command::Export(args) => journal::export(args, console),
        Command::Backup(args) => moving::backup(args, console),
        Command::Restore(args) => moving::restore(args, console),
        Command::Adopt(args) => moving::adopt(args, console),
        Command::HandOver(args) => moving::hand_over(args, console),
        Command::SetTimeZone(args) => moving::set_time_zone(args, console),
        Command::AcceptGap(args) => journal::accept_gap(args, console),
        Command::Status(args) => status::status(args, console),
        Command::Certificate(args) => status::certificate(args, console),
        Command::NewCard(args) => emulation::new_card(args, console),
        Command::PlugCard(args) => {
            crate::plug::run(args, |path, timeout| CardFile::tim(path, timeout).shared(), console)
        }
        Command::Fault(args) => emulation::fault(args),
    };
    console.conclude(outcome, json)
}
