//! The `tillseal` command. `docs/command.md` describes it.

#![forbid(unsafe_code)]

mod args;
mod console;
mod hex;
mod insika;
mod inspect;
mod keys;
mod outputs;
mod overwriting;
mod plug;
mod progress;
mod rksv;
mod secrets;
mod sicct;
mod verify;

use std::process::ExitCode;

use clap::{CommandFactory, Parser};

use crate::args::{Args, Command};
use crate::console::{Console, Status};

fn main() -> ExitCode {
    let args = Args::parse();
    let console = Console::new(args.lang.map(Into::into));
    let status = match &args.command {
        Command::Verify(args) => verify::run(args, &console),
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
