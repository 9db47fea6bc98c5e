//! Behind `rksv.finanzonline` and `rksv.ask_finanzonline`.

use std::path::PathBuf;

use pyo3::prelude::*;
use tillseal_core::report::Language;
use tillseal_core::rksv::finanzonline::{Account, Item, Outcome, Query, ReportingError, Standing};
use tillseal_host::finanzonline::{Client, Settings};

use super::journal::Journal;
use crate::calls::work;
use crate::convert::{self, Object, Seconds, each, object};
use crate::error::Result;

/// `rksv.Login`.
#[derive(FromPyObject)]
pub(crate) struct Login {
    mode: String,
    tid: String,
    benid: String,
    password: String,
    maker: String,
    url: Option<String>,
    timeout: Seconds,
    pin_folder: Option<PathBuf>,
    language: String,
}

impl Login {
    fn settings(self) -> Result<(Settings, Language)> {
        let password = zeroize::Zeroizing::new(self.password);
        let account = Account::new(&self.tid, &self.benid, &password, &self.maker)?;
        let mut settings = Settings::new(account, self.mode.parse()?);
        (settings.url, settings.timeout) = (self.url, self.timeout.0);
        settings.pin_folder = self.pin_folder;
        Ok((settings, convert::language(&self.language)?))
    }
}

#[pyfunction]
pub(crate) fn finanzonline<'py>(
    py: Python<'py>,
    journals: Vec<Bound<'py, Journal>>,
    login: Login,
    reset_password: bool,
    retry_checks: bool,
    forget_tests: bool,
) -> Result<Vec<Object<'py>>> {
    let (mut settings, language) = login.settings()?;
    (settings.reset_password, settings.retry_checks) = (reset_password, retry_checks);
    settings.forget_tests = forget_tests;
    let mut client = Client::new(settings)?;
    let mut serve = || -> Result<Vec<Object<'py>>> {
        for journal in &journals {
            journal.get().with(py, |it| {
                client.keep_devices_of(it);
                Ok(())
            })?;
        }
        let mut all = Vec::new();
        for journal in &journals {
            // Ctrl-C ends the run between two journals.
            py.check_signals()?;
            let outcome = journal.get().with(py, |it| Ok(client.report(it)))?;
            let outcome = outcome.map_err(|error| (error.code(), error.message(language)));
            all.push(reported(py, outcome, language)?);
        }
        Ok(all)
    };
    let served = serve();
    // It logs out, which other threads need not wait for.
    py.detach(|| drop(client));
    served
}

fn reported<'py>(
    py: Python<'py>,
    outcome: Result<Outcome, (&'static str, String)>,
    language: Language,
) -> PyResult<Object<'py>> {
    let standing = outcome.as_ref().map_or(Standing::Unfinished, Outcome::standing);
    let (items, error) = match outcome {
        Ok(it) => (it.items, it.problem.map(|problem| (problem.code(), problem.message(language)))),
        Err(error) => (Vec::new(), Some(error)),
    };
    let sent = |py, item: Item| {
        let problem = item.result.as_ref().err();
        object!(py, rksv.Sent {
            name: item.duty.name(),
            result: item.result_name(),
            message: item.message(language),
            error_code: problem.map(ReportingError::code),
            return_code: problem.and_then(ReportingError::return_code),
        })
    };
    let (error_code, error_message) = error.unzip();
    object!(py, rksv.Reported {
        standing: standing.as_str(),
        duties: each(py, items, sent)?,
        error_code: error_code,
        error_message: error_message,
    })
}

#[pyfunction]
pub(crate) fn ask_finanzonline<'py>(
    py: Python<'py>,
    login: Login,
    question: &str,
    subject: &str,
    reset_password: bool,
) -> Result<Object<'py>> {
    let query = match question {
        "register" => Query::Register(subject.parse()?),
        "device" => Query::Device(subject.parse()?),
        _ => Query::Receipt(Box::new(subject.parse()?)),
    };
    let (mut settings, language) = login.settings()?;
    settings.reset_password = reset_password;
    let answer = work(py, || Ok(Client::new(settings)?.ask(&query)?))?;
    Ok(object!(py, rksv.Answer {
        return_code: answer.code(),
        message: answer.message(language),
        state: answer.status.map(|status| status.state.as_str()),
        xml: &answer.xml,
    })?)
}
