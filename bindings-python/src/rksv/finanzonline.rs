//! Reporting to FinanzOnline.

use tillseal_core::rksv::finanzonline::{Account, Item, Outcome, Query, ReportingError, Standing};
use tillseal_core::rksv::{RegisterId, Serial};
use tillseal_host::finanzonline::{Client, Settings};
use tillseal_host::journal::JournalError;

use super::journal::Journal;
use crate::prelude::*;

/// `rksv.Login`.
fn settings(login: &Object<'_>) -> Result<(Settings, Language)> {
    let text = |name| get::<String>(login, name);
    let password = Zeroizing::new(text("password")?);
    let account = Account::new(&text("tid")?, &text("benid")?, &password, &text("maker")?)?;
    let mut settings = Settings::new(account, text("mode")?.parse()?);
    (settings.url, settings.pin_folder) = (get(login, "url")?, get(login, "pin_folder")?);
    settings.timeout = get::<Seconds>(login, "timeout")?.0;
    Ok((settings, Language::named("language", &text("language")?)?))
}

values! {
    Item => |it| object!(rksv.Sent {
        name: it.duty.name(),
        result: it.result_name(),
        message: Text::new(|language| it.message(language)),
        error_code: it.result.as_ref().err().map(ReportingError::code),
        return_code: it.result.as_ref().err().and_then(ReportingError::return_code),
    });
}

fn reported(outcome: Result<Outcome, JournalError>) -> Call<'static> {
    let standing = outcome.as_ref().map_or(Standing::Unfinished, Outcome::standing).as_str();
    let (duties, error) = match outcome {
        Ok(it) => (it.items, it.problem.map(Problem::from)),
        Err(error) => (Vec::new(), Some(error.problem())),
    };
    let (error_code, error_message) =
        error.map(|it| (it.code, Text::new(|language| it.text(language)))).unzip();
    object!(rksv.Reported { standing, duties, error_code, error_message })
}

/// Sends what the journals of one company owe, with one login. Other threads sell meanwhile.
///
/// A refusal is no error, so look at each result's `standing`.
///
/// Args:
///     reset_password: Sends it though it was refused before. Only when a person asks for it.
///     retry_checks: Sends the receipts that failed their check. Only when a person asks for it.
///     forget_tests: Forgets what was sent in test mode, and asks for it anew.
#[pyfunction]
#[pyo3(signature = (
    journals, login, *, reset_password = false, retry_checks = false, forget_tests = false
))]
pub(crate) fn finanzonline(
    py: Python<'_>,
    journals: &Object<'_>,
    login: &Object<'_>,
    reset_password: bool,
    retry_checks: bool,
    forget_tests: bool,
) -> Answer {
    let journals: Vec<Py<Journal>> =
        find(py, &["_values", "one_or_many"])?.call1((journals,))?.extract()?;
    let (mut settings, language) = settings(login)?;
    (settings.reset_password, settings.retry_checks) = (reset_password, retry_checks);
    settings.forget_tests = forget_tests;
    let mut client = Client::new(settings)?;
    let mut serve = || -> Result<Vec<_>> {
        let files = || journals.iter().map(|journal| &journal.get().handle.file);
        for file in files() {
            file.run(py, |handle| {
                handle.with(|it| {
                    client.keep_devices_of(it);
                    Ok(())
                })
            })?;
        }
        let each = files().map(|file| {
            // Ctrl-C ends the run between two journals.
            py.check_signals()?;
            file.run(py, |handle| handle.with(|it| Ok(reported(client.report(it)))))
        });
        each.collect()
    };
    let served = serve();
    // It logs out, which other threads need not wait for.
    py.detach(|| drop(client));
    served?.worded(py, language)
}

/// Asks for the state of a register or a device, or has one receipt checked.
#[pyfunction]
#[pyo3(signature = (
    login, *, register = None, device = None, receipt = None, reset_password = false
))]
pub(crate) fn ask_finanzonline(
    login: &Object<'_>,
    register: Option<Parsed<RegisterId>>,
    device: Option<Parsed<Serial>>,
    receipt: Option<Object<'_>>,
    reset_password: bool,
) -> Answer {
    let query = match (register, device, receipt) {
        (Some(id), None, None) => Query::Register(id.0),
        (None, Some(serial), None) => Query::Device(serial.0),
        (None, None, Some(receipt)) => Query::Receipt(Box::new(receipt.to_string().parse()?)),
        _ => Err(PyTypeError::new_err("pass exactly one of register, device and receipt"))?,
    };
    let (mut settings, language) = settings(login)?;
    settings.reset_password = reset_password;
    let answer = work(login.py(), || Ok(Client::new(settings)?.ask(&query)?))?;
    let answer = object!(rksv.Answer {
        return_code: answer.code(),
        message: answer.message(language),
        state: answer.status.map(|status| status.state.as_str()),
        xml: &answer.xml,
    });
    answer.to_python(login.py())
}
