//! The commands for FinanzOnline. `docs/finanzonline.md` describes them.

pub(super) mod args;
mod ask;
mod emulator;
mod report;

use std::time::Duration;

use tillseal_core::rksv::finanzonline::Account;
use tillseal_host::finanzonline::Settings;

use self::args::Login;
pub(super) use self::ask::ask;
pub(super) use self::emulator::emulate;
pub(super) use self::report::report;
use crate::prelude::*;
use crate::secrets::Secret;

/// A card's PIN in the general variable is never taken for this password.
fn password(args: &Login, language: Language) -> Result<Secret> {
    let prompt = language.pick("FinanzOnline password: ", "FinanzOnline-Passwort: ");
    secrets::required(args.secret_file.as_deref(), "TILLSEAL_FINANZONLINE_PIN", prompt)
}

fn settings(args: &Login, password: &str) -> Result<Settings> {
    let account = Account::new(&args.tid, &args.benid, password, &args.maker)?;
    let mut settings = Settings::new(account, args.mode.parse()?);
    (settings.url, settings.reset_password) = (args.url.clone(), args.reset_password);
    settings.timeout = args.timeout.map_or(settings.timeout, Duration::from_secs);
    Ok(settings)
}
