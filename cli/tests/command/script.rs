//! Lines for `sh`, run in a [`Shell`].

use std::path::Path;
use std::process::Command;

use crate::shell::{Ran, Shell};

impl Shell {
    /// It finds `tillseal` on its path, and stops at the first failure.
    pub(crate) fn script(&self, lines: &str) -> Command {
        let (model, mut sh) = (self.command("--help"), Command::new("sh"));
        for (name, value) in model.get_envs() {
            match value {
                Some(value) => sh.env(name, value),
                None => sh.env_remove(name),
            };
        }
        let folder = Path::new(model.get_program()).parent().unwrap();
        sh.args(["-euc", &format!("PATH=\"$0:$PATH\"\n{lines}")]).arg(folder);
        sh.current_dir(self.path(""));
        sh
    }
}

impl Ran {
    /// The code of a process that a signal ended is -1.
    pub(crate) fn of(mut command: Command) -> Self {
        let output = command.output().unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Self {
            code: output.status.code().unwrap_or(-1),
            out: text(output.stdout),
            err: text(output.stderr),
        }
    }
}
