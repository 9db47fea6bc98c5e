//! Holds the command's interface to its record in `api/`, and the hints to the interface.

use std::{env, fs};

use clap::{Arg, Command, CommandFactory};

use crate::args::Args;
use crate::hints::TABLE;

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

/// The subcommands that do the work, each with the words that call it.
fn leaves(command: &Command, path: &str) -> Vec<(String, Command)> {
    let path = format!("{path}{} ", command.get_name());
    let below = command.get_subcommands().filter(|below| below.get_name() != "help");
    let below: Vec<_> = below.flat_map(|below| leaves(below, &path)).collect();
    if below.is_empty() { vec![(path, command.clone())] } else { below }
}

#[test]
fn each_hint_names_a_subcommand_or_a_flag_that_exists_and_a_code_of_the_manual() {
    let mut command = Args::command();
    command.build();
    let leaves = leaves(&command, "");
    let page =
        |name| fs::read_to_string(format!("{}/../docs/{name}.md", env!("CARGO_MANIFEST_DIR")));
    let manual = page("findings").unwrap() + &page("errors").unwrap();
    for (code, _, ways) in TABLE {
        assert!(code.split(' ').all(|it| manual.contains(&format!("| `{it}` |"))), "{code}");
        let ways = ways.split(", ").filter(|way| !way.starts_with("TILLSEAL_"));
        for way in ways.flat_map(|way| ["rksv", "insika"].map(|it| way.replace('*', it))) {
            let (call, flag) = way.split_once("--").unwrap_or((&way, "help"));
            let call = call.trim_start_matches('!').trim_end_matches("JOURNAL");
            let (flag, value) = flag.split_once(' ').unwrap_or((flag, ""));
            let mut called = leaves.iter().filter(|(path, _)| path.starts_with(call));
            let is_meant = |it: &Arg| {
                let mut values = it.get_possible_values().into_iter();
                let is_placeholder = value == value.to_uppercase();
                it.get_long() == Some(flag)
                    && (is_placeholder || values.any(|it| it.matches(value, false)))
            };
            assert!(called.any(|(_, leaf)| leaf.get_arguments().any(is_meant)), "{code}: {way}");
        }
    }
}
