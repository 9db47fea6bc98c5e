//! Someone who pastes the manual's examples into a console, one after the other.

use std::process::Command;

use super::example::Example;
use crate::shell::{Ran, Shell};

/// The console keeps its folder, its variables and its functions from one example to the next.
pub(super) struct Reader {
    pub shell: Shell,
}

impl Reader {
    /// It begins in a folder that looks like the top of the checkout.
    pub(super) fn new() -> Self {
        let shell = Shell::new();
        for name in ["core", "examples"] {
            let real = std::fs::canonicalize(format!("../{name}")).unwrap();
            std::os::unix::fs::symlink(real, shell.path(name)).unwrap();
        }
        shell.write("console", "");
        Self { shell }
    }

    /// Runs the example twice, and gives what it printed the second time.
    pub(super) fn follow(&self, example: &Example) -> String {
        let only_reads = example.code.contains("tillseal audit") && !example.code.contains("--out");
        let mut printed = String::new();
        // An audit of the bakery takes seconds, so it is repeated only where it leaves files.
        for _ in 0..if only_reads { 1 } else { 2 } {
            let ran = Ran::of(self.command(&example.code));
            assert_eq!(ran.code, 0, "{}\n{}{}", example.code, ran.out, ran.err);
            example.assert_printed(&ran.out);
            printed = ran.out;
        }
        printed
    }

    /// An emulated card stands in for the one in a reader.
    pub(super) fn command(&self, code: &str) -> Command {
        let mut code = code.replace("scripts/tillseal", "tillseal");
        if code.contains("pcsc:") {
            code = "export TILLSEAL_SECRET=135790\n\
                    [ -e \"$TMPDIR/card\" ] || tillseal rksv new-card \"$TMPDIR/card\" >&2\n"
                .to_owned()
                + &code.replace("pcsc:", "\"emulated:$TMPDIR/card\"");
        }
        let lines: Vec<_> = code.lines().map(expecting_its_exit_code).collect();
        let script = format!(
            "set -a\n. \"$TMPDIR/console\"\n{}\n\
             {{ export -p; declare -f; echo \"cd '$PWD'\"; }} > \"$TMPDIR/console\"",
            lines.join("\n")
        );
        let mut command = self.shell.script("exec bash -euc \"$1\"");
        command.arg(script).env("TMPDIR", self.shell.path(""));
        command
    }
}

fn expecting_its_exit_code(line: &str) -> String {
    match line.split_once("# exit code ") {
        Some((command, code)) => format!("{command} && code=0 || code=$?; [ $code = {code} ]"),
        None => line.into(),
    }
}
