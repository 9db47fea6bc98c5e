//! The commands for FinanzOnline. `docs/finanzonline.md` describes them.

pub(super) mod args;
mod ask;
mod emulator;
mod report;

use std::time::Duration;

use tillseal_core::report::Language;
use tillseal_core::rksv::finanzonline::{Account, ReportingError};
use tillseal_host::finanzonline::Settings;
use zeroize::Zeroizing;

use self::args::Login;
pub(super) use self::ask::ask;
pub(super) use self::emulator::emulate;
pub(super) use self::report::report;
use crate::outcome::Failure;
use crate::secrets;

const VARIABLE: &str = "TILLSEAL_FINANZONLINE_PIN";

/// A card's PIN in the general variable is never taken for this password.
fn password(args: &Login, language: Language) -> Result<Zeroizing<String>, Failure> {
    let stored = match &args.secret_file {
        Some(file) => secrets::stored(Some(file))?,
        None => secrets::variable(VARIABLE),
    };
    let prompt = language.pick("FinanzOnline password: ", "FinanzOnline-Passwort: ");
    stored.or_else(|| secrets::ask(prompt)).ok_or_else(|| {
        Failure::usage(
            format!("FinanzOnline needs the web service user's password, from --secret-file or {VARIABLE}."),
            format!("FinanzOnline braucht das Passwort des Webservice-Benutzers, aus --secret-file oder {VARIABLE}."),
        )
    })
}

fn settings(args: &Login, password: &str) -> Result<Settings, ReportingError> {
    let account = Account::new(&args.tid, &args.benid, password, &args.maker)?;
    let mut settings = Settings::new(account, args.mode.parse()?);
    (settings.url, settings.reset_password) = (args.url.clone(), args.reset_password);
    settings.timeout = args.timeout.map_or(settings.timeout, Duration::from_secs);
    Ok(settings)
}

impl From<ReportingError> for Failure {
    fn from(problem: ReportingError) -> Self {
        Self::FinanzOnline(problem)
    }
}
