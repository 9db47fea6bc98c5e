//! `tillseal sicct`: card terminals on the network, from both ends. `docs/sicct.md` describes it.

pub(crate) mod args;
mod connection;
pub(crate) mod inspect;
mod keyboard;
mod pair;
mod query;
pub(crate) mod send;
mod serve;

use std::io::Write;
use std::sync::Arc;

use tillseal_host::sicct::Trace;

use self::args::Command;
pub(crate) use self::connection::terminal_password;
use crate::prelude::*;

pub(crate) fn run(command: &Command, console: &Console) -> Outcome {
    match command {
        Command::Serve(args) => serve::run(args, console),
        Command::Discover(args) => query::discover(args, console),
        Command::Status(args) => query::status(args, console),
        Command::Watch(args) => query::watch(args, console),
        Command::Send(args) => send::send(args, console),
        Command::Show(args) => send::show(args, console),
        Command::Pair(args) => pair::run(args, console),
    }
}

fn tracing(wanted: bool) -> Option<Trace> {
    wanted
        .then(|| Arc::new(|text: &str| drop(std::io::stderr().write_all(text.as_bytes()))) as Trace)
}
