//! `tillseal sicct`: card terminals on the network, from both ends. `docs/sicct.md` describes it.

mod access;
pub(crate) mod args;
pub(crate) mod inspect;
mod keyboard;
mod pair;
mod query;
mod send;
mod serve;

use std::io::Write;
use std::sync::Arc;

use tillseal_core::iso7816::CardError;
use tillseal_host::sicct::{SicctError, Trace};

pub(crate) use self::access::terminal_password;
use self::args::Command;
use crate::console::Console;
use crate::outcome::{Failure, Outcome, Status};

pub(crate) fn run(command: &Command, console: &Console) -> Status {
    let (outcome, json) = match command {
        Command::Serve(args) => (serve::run(args, console), false),
        Command::Discover(args) => (query::discover(args, console), args.json),
        Command::Status(args) => (query::status(args, console), args.json),
        Command::Watch(args) => (query::watch(args, console), args.json),
        Command::Send(args) => (send::send(args, console), args.json),
        Command::Show(args) => (send::show(args), false),
        Command::Pair(args) => (pair::run(args, console), false),
    };
    console.conclude(outcome, json)
}

impl From<SicctError> for Failure {
    fn from(error: SicctError) -> Self {
        Self::Terminal(error)
    }
}

fn card_failure(error: CardError) -> Failure {
    Failure::usage(
        format!("The card gave no answer: {error}."),
        format!("Die Karte hat nicht geantwortet: {error}."),
    )
}

fn tracing(wanted: bool) -> Option<Trace> {
    wanted
        .then(|| Arc::new(|text: &str| drop(std::io::stderr().write_all(text.as_bytes()))) as Trace)
}
