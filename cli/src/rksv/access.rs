//! Opening a journal, with the secrets from files, the environment or a prompt.

use std::collections::HashMap;
use std::io::{self, IsTerminal};
use std::path::Path;
use std::sync::{Arc, Mutex, PoisonError};

use tillseal_core::report::Language;
use tillseal_core::rksv::{AesKey, Keys, Serial};
use tillseal_host::journal::{Journal, Options};
use zeroize::Zeroizing;

use crate::console::Console;
use crate::outcome::{Failure, about, in_journal};
use crate::secrets::{self, VARIABLE};

pub(super) fn open(
    path: &Path,
    aes_key_file: Option<&Path>,
    secret_file: Option<&Path>,
    console: &Console,
) -> Result<Journal, Failure> {
    open_with(path, aes_key_file, options(secret_file, console))
}

/// Asks for the first device's secret now, so that no other till waits while someone types.
pub(super) fn open_to_sign(
    path: &Path,
    aes_key_file: Option<&Path>,
    secret_file: Option<&Path>,
    device: Option<&Serial>,
    console: &Console,
) -> Result<Journal, Failure> {
    let options = options(secret_file, console);
    let journal = open_with(path, aes_key_file, options.clone())?;
    if let Some(secret) =
        options.secret.filter(|_| io::stdin().is_terminal() && secret_file.is_none())
    {
        let devices = journal.status().map_err(in_journal(path))?.devices;
        let first = devices
            .iter()
            .find(|status| device.is_none_or(|serial| status.device.serial() == serial));
        if let Some(status) = first.filter(|status| {
            status.spec.as_ref().is_some_and(|spec| !Path::new(spec).is_absolute())
        }) {
            secret(Some(status.device.serial()));
        }
    }
    Ok(journal)
}

fn open_with(
    path: &Path,
    aes_key_file: Option<&Path>,
    mut options: Options,
) -> Result<Journal, Failure> {
    options.aes_key = aes_key_file.map(aes_key).transpose()?;
    Journal::open(path, options).map_err(in_journal(path))
}

pub(super) fn aes_key(path: &Path) -> Result<AesKey, Failure> {
    let mut keys = Keys::new();
    keys.set_aes_key_file(&Zeroizing::new(tillseal_host::read(path).map_err(about(path))?))
        .map_err(about(path))?;
    keys.require_aes_key().cloned().map_err(about(path))
}

/// A secret that cannot be had is a fault of the device, so that the shop can still sell.
pub(super) fn options(secret_file: Option<&Path>, console: &Console) -> Options {
    let (file, console, typed) =
        (secret_file.map(Path::to_owned), console.clone(), Mutex::new(HashMap::new()));
    let mut options = Options::default();
    options.terminal_password = Some(Arc::new(|_| crate::sicct::terminal_password()));
    options.secret = Some(Arc::new(move |serial| {
        let prompt = || {
            let mut typed = typed.lock().unwrap_or_else(PoisonError::into_inner);
            typed
                .entry(serial.cloned())
                .or_insert_with(|| ask(serial, console.style.language))
                .clone()
        };
        match stored_secret(file.as_deref(), serial) {
            Ok(secret) => secret.or_else(prompt),
            Err(failure) => {
                console.complain(&failure);
                None
            }
        }
    }));
    options
}

/// The device's own variable comes first, since the file and the general one serve every device.
pub(super) fn stored_secret(
    file: Option<&Path>,
    serial: Option<&Serial>,
) -> Result<Option<Zeroizing<String>>, Failure> {
    let own = serial.map(|serial| serial.as_str().to_uppercase().replace([':', '-'], "_"));
    match own.and_then(|own| secrets::variable(&format!("{VARIABLE}_{own}"))) {
        Some(secret) => Ok(Some(secret)),
        None => secrets::stored(file),
    }
}

/// None unless a person is at the terminal.
pub(super) fn ask(serial: Option<&Serial>, language: Language) -> Option<Zeroizing<String>> {
    let device = serial.map(|serial| format!(" ({serial})")).unwrap_or_default();
    let prompt = format!(
        "{}{device}: ",
        language.pick("PIN, password or token", "PIN, Passwort oder Token")
    );
    secrets::ask(&prompt)
}
