//! Reaching a terminal, with the password from a file, the environment or a prompt.

use tillseal_host::card::SpecError;
use tillseal_host::sicct::{Address, Client, Trust};

use super::args::Terminal;
use super::tracing;
use crate::console::language_of_locale;
use crate::prelude::*;
use crate::secrets::Secret;

pub(super) const VARIABLE: &str = "TILLSEAL_SICCT_PASSWORD";

/// A client that has logged in, and the slot that the address names.
pub(super) fn connect(args: &Terminal) -> Result<(Client, Option<u8>)> {
    let address = address(args)?;
    let mut options = address.options()?;
    let stored = secrets::stored("--password-file", args.password_file.as_deref(), VARIABLE)?;
    options.password = Some(Box::new(move || stored.clone().or_else(terminal_password)));
    options.timeout = args.timeout;
    options.trace = tracing(args.trace);
    let client = Client::new(options)?;
    client.connect()?;
    Ok((client, address.slot))
}

fn address(args: &Terminal) -> Result<Address> {
    let refused = |error: SpecError| tillseal_host::Error::Spec(error).problem();
    let mut address: Address = args.address.parse().map_err(refused)?;
    if let Some(digits) = &args.fingerprint {
        let trust = Trust::pinned(digits).ok_or_else(|| usage(says::FINGERPRINT.issue()))?;
        address.fingerprint = trust.fingerprint;
    }
    address.plain |= args.plain;
    address.ca = args.ca.clone().or(address.ca);
    address.client_cert = args.client_cert.clone().or(address.client_cert);
    address.client_key = args.client_key.clone().or(address.client_key);
    // Once more, for flags that contradict each other or the query.
    address.to_string().parse().map_err(refused)
}

/// The password for the user in a `sicct:` SPEC.
pub(crate) fn terminal_password() -> Option<Secret> {
    let language = language_of_locale();
    let prompt = language.pick("Password for the terminal: ", "Passwort für das Terminal: ");
    secrets::variable(VARIABLE).or_else(|| secrets::ask(prompt))
}
