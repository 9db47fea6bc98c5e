//! The `tillseal` command. `docs/command.md` describes it.
//!
//! This library only lets the Python package ship the command. For an API, use `tillseal-core` and
//! `tillseal-host`.

#![forbid(unsafe_code)]

mod args;
mod audit;
mod clock;
mod console;
mod hex;
mod insika;
mod inspect;
mod keys;
mod outcome;
mod outputs;
mod overwriting;
mod plug;
mod progress;
#[cfg(test)]
mod record_tests;
mod rksv;
mod secrets;
mod sicct;
mod verify;

use std::ffi::OsString;

use clap::{CommandFactory, Parser};

use crate::args::{Args, Command};
use crate::console::Console;
use crate::outcome::Status;

/// Runs the command and gives its exit code. The first argument is the program's name. Help and wrong
/// usage end the process.
#[doc(hidden)]
pub fn run(arguments: impl IntoIterator<Item = OsString>) -> u8 {
    let args = Args::parse_from(arguments);
    if let Ok(wanted) = std::env::var("TILLSEAL_INSTRUCTIONS") {
        tillseal_core::crypto::instruction_set(Some(&wanted));
    }
    let console = Console::new(args.lang.map(Into::into));
    let status = match &args.command {
        Command::Verify(args) => verify::run(args, &console),
        Command::Audit(args) => audit::run(args, &console),
        Command::Inspect(args) => inspect::run(args, &console),
        Command::Rksv(command) => Ok(rksv::run(command, &console)),
        Command::Insika(command) => Ok(insika::run(command, &console)),
        Command::Sicct(command) => Ok(sicct::run(command, &console)),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(*shell, &mut Args::command(), "tillseal", &mut script);
            console.print(&String::from_utf8_lossy(&script)).map(|()| Status::Valid)
        }
    };
    status.unwrap_or_else(|failure| console.complain(&failure)).into()
}
