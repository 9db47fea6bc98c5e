//! Opening a journal, with the secrets from files, the environment or a prompt.

use std::collections::HashMap;
use std::io::{self, IsTerminal};
use std::sync::{Arc, Mutex};

use tillseal_bridge::journal::Handle;
use tillseal_bridge::lock;
use tillseal_core::rksv::Serial;
use tillseal_host::journal::{Journal, Options};

use crate::prelude::*;
use crate::secrets::VARIABLE;

pub(super) type Opened = Handle<Journal>;

/// For work that needs no signer.
pub(super) fn open(path: &Path, aes_key_file: Option<&Path>, console: &Console) -> Result<Opened> {
    let options = options(aes_key_file, None, console)?;
    Handle::at(path, |path| Journal::open(path, options))
}

/// Asks for the first device's secret now, so that no other till waits while someone types.
pub(super) fn open_to_sign(
    path: &Path,
    options: Options,
    device: Option<&Serial>,
) -> Result<Opened> {
    let secret = options.secret.clone().filter(|_| io::stdin().is_terminal());
    let journal = Handle::at(path, |path| Journal::open(path, options))?;
    if let Some(secret) = secret {
        let mut devices = journal.with(Journal::status)?.devices.into_iter();
        let first = devices.find(|it| device.is_none_or(|serial| it.device.serial() == serial));
        let is_key_file = |spec: &str| Path::new(spec).is_absolute();
        if let Some(first) = first.filter(|it| !it.spec.as_deref().is_none_or(is_key_file)) {
            secret(Some(first.device.serial()));
        }
    }
    Ok(journal)
}

/// A secret that cannot be had is a fault of the device, so that the shop can still sell.
pub(super) fn options(
    aes_key_file: Option<&Path>,
    secret_file: Option<&Path>,
    console: &Console,
) -> Result<Options> {
    let (file, console) = (secret_file.map(Path::to_owned), console.clone());
    let find = move |serial: Option<&Serial>| {
        // The device's own variable comes first, since the file and the general one serve every device.
        let own = serial.map(|serial| serial.as_str().to_uppercase().replace([':', '-'], "_"));
        own.and_then(|own| secrets::variable(&format!("{VARIABLE}_{own}"))).or_else(|| {
            let stored = secrets::stored("--secret-file", file.as_deref(), VARIABLE);
            let stored = stored.inspect_err(|problem| console.warn(&console.explain(problem)));
            let device = serial.map(|serial| format!(" ({serial})")).unwrap_or_default();
            let prompt = console.pick("PIN, password or token", "PIN, Passwort oder Token");
            stored.ok()?.or_else(|| secrets::ask(&format!("{prompt}{device}: ")))
        })
    };
    let (mut options, found) = (Options::default(), Mutex::new(HashMap::new()));
    options.aes_key = aes_key_file.map(keys::aes_key).transpose()?;
    options.terminal_password = Some(Arc::new(|_| crate::sicct::terminal_password()));
    options.secret = Some(Arc::new(move |serial| {
        lock(&found).entry(serial.cloned()).or_insert_with(|| find(serial)).clone()
    }));
    Ok(options)
}
