//! The `tillseal` command. `docs/command.md` describes it.
//!
//! This library only lets the Python package ship the command. For an API, use `tillseal-core` and
//! `tillseal-host`.

#![forbid(unsafe_code)]

mod args;
mod audit;
mod console;
#[cfg(feature = "fuzzing")]
#[doc(hidden)]
pub mod fuzzing;
mod hex;
mod hints;
mod insika;
mod inspect;
#[cfg(test)]
mod interface_tests;
mod journal_args;
mod keys;
mod layout;
mod messages;
mod outcome;
mod outputs;
mod prelude;
mod progress;
mod rksv;
mod secrets;
mod sicct;
mod verify;
mod virtual_reader;

use std::ffi::OsString;

use clap::{CommandFactory, FromArgMatches};

use crate::args::{Args, Command};
use crate::hints::Hints;
use crate::prelude::*;

/// Runs the command and gives its exit code. The first argument is the program's name. Help and wrong
/// usage end the process.
#[doc(hidden)]
pub fn run(arguments: impl IntoIterator<Item = OsString>) -> u8 {
    let (mut parser, arguments) = (Args::command(), Vec::from_iter(arguments));
    let parsed = parser.try_get_matches_from_mut(&arguments).and_then(|matches| {
        Ok((Args::from_arg_matches(&matches)?, Hints::for_run(&parser, &matches)))
    });
    let (args, hints) = match parsed {
        Ok(parsed) => parsed,
        Err(error) if error.use_stderr() && arguments.contains(&"--json".into()) => {
            let words = error.to_string();
            let cause = words.split("\n\n").next().unwrap_or_default().trim_start_matches("error:");
            let cause = cause.split_whitespace().collect::<Vec<_>>().join(" ");
            let problem = usage(says::ARGUMENTS.issue().escape("cause", cause));
            return Console::new(None, true, Hints::default()).complain(&problem).into();
        }
        Err(error) => error.exit(),
    };
    if let Ok(wanted) = std::env::var("TILLSEAL_INSTRUCTIONS") {
        tillseal_core::crypto::instruction_set(Some(&wanted));
    }
    let console = Console::new(args.lang, args.json, hints);
    let status = match &args.command {
        Command::Verify(args) => verify::run(args, &console),
        Command::Audit(args) => audit::run(args, &console),
        Command::Inspect(args) => inspect::run(args, &console),
        Command::Rksv(command) => rksv::run(command, &console),
        Command::Insika(command) => insika::run(command, &console).map(|()| Status::Valid),
        Command::Sicct(command) => sicct::run(command, &console).map(|()| Status::Valid),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(*shell, &mut Args::command(), "tillseal", &mut script);
            let script = String::from_utf8_lossy(&script);
            console.show(&script, json!({"script": script})).map(|()| Status::Valid)
        }
    };
    status.unwrap_or_else(|problem| console.complain(&problem)).into()
}
