//! `tillseal rksv`: a register from the command line. `docs/register.md` describes it.

pub(crate) mod args;
mod backup;
mod card;
mod export;
mod finanzonline;
mod hand_over;
mod opening;
mod reading;
mod receipt;
mod selling;
mod setup;
mod status;

use tillseal_host::card::CardFile;

use self::args::Command;
use crate::prelude::*;

pub(crate) fn run(command: &Command, console: &Console) -> Result<Status> {
    let outcome = match command {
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
        Command::List(args) => reading::list(args, console),
        Command::Totals(args) => reading::totals(args, console),
        Command::Acknowledge(args) => status::acknowledge(args, console),
        Command::Export(args) => export::export(args, console),
        Command::Scenario(args) => export::scenario(args, console),
        Command::Backup(args) => backup::backup(args, console),
        Command::Restore(args) => backup::restore(args, console),
        Command::Adopt(args) => hand_over::adopt(&args.journal, console),
        Command::HandOver(args) => hand_over::hand_over(&args.journal, console),
        Command::SetAesKeyFile(args) => hand_over::set_aes_key_file(args, console),
        Command::ResetPin(args) => card::reset_pin(&args.journal, console),
        Command::NewCard(args) => card::new_card(args, console),
        Command::PlugCard(args) => crate::virtual_reader::run(args, CardFile::new, console),
    };
    outcome.map(|()| Status::Valid)
}
