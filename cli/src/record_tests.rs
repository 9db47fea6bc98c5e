//! Compares the command's interface with its record in `api/`.

use std::{env, fs};

use clap::{Arg, Command, CommandFactory};

use crate::args::Args;

fn describe(argument: &Arg) -> String {
    let mut words = vec![argument.to_string()];
    words.extend(argument.get_short().map(|short| format!("-{short}")));
    words.extend(argument.get_all_aliases().into_iter().flatten().map(|long| format!("--{long}")));
    words.extend(argument.is_required_set().then(|| "required".into()));
    if argument.get_action().takes_values() {
        let values = argument.get_possible_values();
        words.extend(values.iter().map(|value| format!("|{}", value.get_name())));
        let defaults = argument.get_default_values().iter();
        words.extend(defaults.map(|value| format!("={}", value.display())));
    }
    words.join(" ")
}

fn list(command: &Command, path: &str) -> String {
    let path = format!("{path}{} ", command.get_name());
    let arguments = command.get_arguments().filter(|argument| argument.get_id() != "help");
    let own = arguments.map(|argument| format!("{path}{}\n", describe(argument)));
    let below = command.get_subcommands().filter(|below| below.get_name() != "help");
    own.chain(below.map(|below| list(below, &path))).collect()
}

#[test]
fn the_flags_are_those_on_record() {
    let record = concat!(env!("CARGO_MANIFEST_DIR"), "/../api/command.txt");
    let mut command = Args::command();
    command.build();
    let found = list(&command, "");
    if env::var("TILLSEAL_UPDATE_API").as_deref() == Ok("1") {
        fs::write(record, &found).unwrap();
    }
    let recorded = fs::read_to_string(record).unwrap();
    let first_change = found.lines().zip(recorded.lines()).find(|(found, old)| found != old);
    assert_eq!(first_change, None, "see api/README.md");
    assert_eq!(found.lines().count(), recorded.lines().count(), "see api/README.md");
}
