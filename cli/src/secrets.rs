//! PINs and passwords, from a file, the environment or a prompt.

use std::io::{self, IsTerminal};
use std::path::Path;

use zeroize::Zeroizing;

use crate::outcome::{Failure, about};

pub(crate) const VARIABLE: &str = "TILLSEAL_SECRET";

pub(crate) fn variable(name: &str) -> Option<Zeroizing<String>> {
    std::env::var(name).ok().filter(|text| !text.is_empty()).map(Zeroizing::new)
}

/// That of `--secret-file`, or else that of the general variable.
pub(crate) fn stored(file: Option<&Path>) -> Result<Option<Zeroizing<String>>, Failure> {
    // The name is not repeated, because it may be the secret itself.
    let read = |path| tillseal_host::read_secret(path).map_err(about(Path::new("--secret-file")));
    Ok(file.map(read).transpose()?.or_else(|| variable(VARIABLE)))
}

/// None unless a person is at the terminal.
pub(crate) fn ask(prompt: &str) -> Option<Zeroizing<String>> {
    io::stdin()
        .is_terminal()
        .then(|| rpassword::prompt_password(prompt).ok().map(Zeroizing::new))?
}
