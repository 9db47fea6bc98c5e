//! PINs and passwords, from a file, the environment or a prompt.

use std::io::{self, IsTerminal};

use zeroize::Zeroizing;

use crate::prelude::*;

pub(crate) type Secret = Zeroizing<String>;

pub(crate) const VARIABLE: &str = "TILLSEAL_SECRET";

pub(crate) fn variable(name: &str) -> Option<Secret> {
    std::env::var(name).ok().filter(|text| !text.is_empty()).map(Zeroizing::new)
}

/// That in the file, or else that in the variable. An error names the flag and not the file, whose
/// name may be the secret itself.
pub(crate) fn stored(flag: &str, file: Option<&Path>, name: &str) -> Result<Option<Secret>> {
    let read = |path| tillseal_host::read_secret(path).map_err(in_file(Path::new(flag)));
    Ok(file.map(read).transpose()?.or_else(|| variable(name)))
}

/// That of `--secret-file`, of the variable, or of the person at the terminal.
pub(crate) fn required(file: Option<&Path>, name: &str, prompt: &str) -> Result<Secret> {
    let secret = stored("--secret-file", file, name)?.or_else(|| ask(prompt));
    secret.ok_or_else(|| usage(says::NO_SECRET.issue().show("variable", name)))
}

/// None unless a person is at the terminal.
pub(crate) fn ask(prompt: &str) -> Option<Secret> {
    io::stdin()
        .is_terminal()
        .then(|| rpassword::prompt_password(prompt).ok().map(Zeroizing::new))?
}
