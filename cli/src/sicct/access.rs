//! Reaching a terminal, with the password from a file, the environment or a prompt.

use std::path::Path;

use tillseal_host::card::SpecError;
use tillseal_host::sicct::{Address, Client, SicctError, Trust};
use zeroize::Zeroizing;

use super::args::Terminal;
use super::tracing;
use crate::console::Console;
use crate::outcome::{Failure, about};
use crate::secrets;

pub(super) const VARIABLE: &str = "TILLSEAL_SICCT_PASSWORD";

/// A client that has logged in, and the slot that the address names.
pub(super) fn connect(args: &Terminal) -> Result<(Client, Option<u8>), Failure> {
    let address = address(args)?;
    let mut options = address.options()?;
    let stored = stored_password(args.password_file.as_deref(), VARIABLE)?;
    options.password = Some(Box::new(move || stored.clone().or_else(terminal_password)));
    options.timeout = args.timeout;
    options.trace = tracing(args.trace);
    let client = Client::new(options)?;
    client.connect()?;
    Ok((client, address.slot))
}

fn address(args: &Terminal) -> Result<Address, Failure> {
    let refused = |error: SpecError| Failure::from(SicctError::System(error.into()));
    let mut address: Address = args.address.parse().map_err(refused)?;
    if let Some(digits) = &args.fingerprint {
        let trust = Trust::pinned(digits).ok_or_else(|| {
            Failure::usage(
                "A fingerprint is the SHA-256 digest of the certificate: 64 hexadecimal digits.",
                "Ein Fingerabdruck ist der SHA-256-Wert des Zertifikats: 64 Hexadezimalziffern.",
            )
        })?;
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
pub(crate) fn terminal_password() -> Option<Zeroizing<String>> {
    let language = Console::new(None).style.language;
    let prompt = language.pick("Password for the terminal: ", "Passwort für das Terminal: ");
    secrets::variable(VARIABLE).or_else(|| secrets::ask(prompt))
}

pub(super) fn stored_password(
    file: Option<&Path>,
    name: &str,
) -> Result<Option<Zeroizing<String>>, Failure> {
    // The file's name is not repeated, because it may be the password itself.
    let read = |path| tillseal_host::read_secret(path).map_err(about(Path::new("--password-file")));
    Ok(file.map(read).transpose()?.or_else(|| secrets::variable(name)))
}
