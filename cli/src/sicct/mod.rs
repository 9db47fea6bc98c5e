//! `tillseal sicct`: card terminals on the network, from both ends. `docs/sicct.md` describes it.

mod access;
pub(crate) mod args;
mod inspect;
mod keyboard;
mod pair;
mod query;
mod send;
mod serve;

use std::io::Write;
use std::sync::Arc;

use data_encoding::HEXUPPER_PERMISSIVE;
use tillseal_core::iso7816::CardError;
use tillseal_host::sicct::{SicctError, Trace};

pub(crate) use self::access::terminal_password;
use self::args::Command;
pub(crate) use self::inspect::explain;
use crate::console::{Console, Failure, Status};

type Outcome = Result<(), Failure>;

pub(crate) fn run(command: &Command, console: &Console) -> Result<Status, Failure> {
    match command {
        Command::Serve(args) => serve::run(args, console),
        Command::Discover(args) => query::discover(args, console),
        Command::Status(args) => query::status(args, console),
        Command::Watch(args) => query::watch(args, console),
        Command::Send(args) => send::send(args, console),
        Command::Show(args) => send::show(args, console),
        Command::Pair(args) => pair::run(args, console),
    }
    .map(|()| Status::Valid)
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

/// Hexadecimal as people paste it, with or without separators and `0x`.
fn hex(text: &str) -> Option<Vec<u8>> {
    let words = text.split(|c: char| c.is_whitespace() || ":,-'\"".contains(c));
    let digits: String = words.map(|word| word.trim_start_matches("0x")).collect();
    HEXUPPER_PERMISSIVE.decode(digits.as_bytes()).ok()
}
