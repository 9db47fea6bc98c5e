//! The `tillseal` program.

use std::process::ExitCode;

fn main() -> ExitCode {
    tillseal::run(std::env::args_os()).into()
}
