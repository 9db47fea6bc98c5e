//! `tillseal rksv`: a register from the command line. `docs/register.md` describes it.

mod access;
pub(crate) mod args;
mod card;
mod copies;
mod finanzonline;
mod moving;
mod receipt;
mod selling;
mod setup;
mod status;

use tillseal_host::card::CardFile;

use self::args::{Closing, Command, Init, Null, Sale, Show};
use crate::console::Console;
use crate::outcome::{Failure, Outcome, Status, in_journal, parse};

pub(crate) fn run(command: &Command, console: &Console) -> Status {
    let json = match command {
        Command::Init(Init { output, .. }) | Command::Show(Show { output, .. }) => output.json,
        Command::Sale(Sale { booking, .. })
        | Command::Null(Null { booking, .. })
        | Command::Closing(Closing { booking, .. }) => booking.output.json,
        Command::Status(args) => args.json,
        Command::Finanzonline(args) => args.json,
        Command::FinanzonlineAsk(args) => args.json,
        _ => false,
    };
    dispatch(command, console).unwrap_or_else(|failure| console.conclude(Err(failure), json))
}

fn dispatch(command: &Command, console: &Console) -> Result<Status, Failure> {
    let outcome: Outcome = match command {
        Command::Status(args) => return status::status(args, console),
        Command::Finanzonline(args) => return finanzonline::report(args, console),
        Command::FinanzonlineAsk(args) => return finanzonline::ask(args, console),
        Command::FinanzonlineEmulator(args) => finanzonline::emulate(args, console),
        Command::Init(args) => setup::init(args, console),
        Command::Import(args) => setup::import(args, console),
        Command::AddSigner(args) => setup::add_signer(args, console),
        Command::RetireSigner(args) => setup::retire_signer(args, console),
        Command::Sale(args) => selling::sale(args, console),
        Command::Null(args) => selling::null(args, console),
        Command::Closing(args) => selling::closing(args, console),
        Command::Show(args) => selling::show(args, console),
        Command::Acknowledge(args) => status::acknowledge(args, console),
        Command::Export(args) => copies::export(args, console),
        Command::Scenario(args) => copies::scenario(args, console),
        Command::Backup(args) => copies::backup(args, console),
        Command::Restore(args) => copies::restore(args, console),
        Command::Adopt(args) => moving::adopt(args, console),
        Command::HandOver(args) => moving::hand_over(args, console),
        Command::SetAesKeyFile(args) => moving::set_aes_key_file(args, console),
        Command::ResetPin(args) => card::reset_pin(args, console),
        Command::NewCard(args) => card::new_card(args, console),
        Command::PlugCard(args) => crate::plug::run(args, CardFile::new, console),
    };
    outcome.map(|()| Status::Valid)
}
