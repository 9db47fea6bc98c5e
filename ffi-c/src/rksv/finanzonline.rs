//! Reporting to FinanzOnline.

use std::time::Duration;

use tillseal_core::rksv::finanzonline::{
    Account, Item, Mode, Outcome, Query, ReportingError, Standing,
};
use tillseal_host::finanzonline::{Client, Settings};

use crate::prelude::*;

/// What is sent in test mode meets no real duty.
pub const TILLSEAL_RKSV_MODE_TEST: c_int = 1;
/// For real reports.
pub const TILLSEAL_RKSV_MODE_PRODUCTION: c_int = 2;

/// Nothing remains to be sent.
pub const TILLSEAL_RKSV_REPORTED_COMPLETE: c_int = 0;
/// FinanzOnline has refused something, and someone must act.
pub const TILLSEAL_RKSV_REPORTED_REFUSED: c_int = 1;
/// Something could not be sent, or got no answer.
pub const TILLSEAL_RKSV_REPORTED_UNFINISHED: c_int = 2;

/// The state of the register with this id.
pub const TILLSEAL_RKSV_ASK_REGISTER: c_int = 1;
/// The state of the device with this serial or key id.
pub const TILLSEAL_RKSV_ASK_DEVICE: c_int = 2;
/// The check of the receipt with this QR text or JWS.
pub const TILLSEAL_RKSV_ASK_RECEIPT: c_int = 3;

constants! {
    Mode { Test: TILLSEAL_RKSV_MODE_TEST, Production: TILLSEAL_RKSV_MODE_PRODUCTION }
    Standing {
        Complete: TILLSEAL_RKSV_REPORTED_COMPLETE, Refused: TILLSEAL_RKSV_REPORTED_REFUSED,
        Unfinished: TILLSEAL_RKSV_REPORTED_UNFINISHED
    }
}

/// How to reach FinanzOnline. The first five members must be set.
#[repr(C)]
pub struct tillseal_rksv_login {
    /// Set by TILLSEAL_INIT.
    pub struct_size: usize,
    /// A TILLSEAL_RKSV_MODE_ constant.
    pub mode: c_int,
    /// The participant (Teilnehmer-Identifikation).
    pub tid: *const c_char,
    /// Its web service user (Benutzer-Identifikation).
    pub benid: *const c_char,
    /// That user's password.
    pub password: *const c_char,
    /// The VAT id of whoever makes the till's software.
    pub maker: *const c_char,
    /// What stands before /fonws/, for an emulator. http:// is accepted for loopback only.
    pub url: *const c_char,
    /// Where a refused password is marked. The default is that of the first journal's PINs.
    pub pin_folder: *const c_char,
    /// How long to wait for each answer. The default is 20 seconds.
    pub timeout_ms: c_uint,
    /// Whether to send the password though it was refused before. Only when a person asks for it.
    pub reset_password: c_int,
    /// Whether to send the receipts that have failed their check. Only when a person asks for it.
    pub retry_checks: c_int,
    /// Whether to forget what was sent in test mode, and ask for it anew.
    pub forget_tests: c_int,
}

growable_after!(tillseal_rksv_login.forget_tests);

impl tillseal_rksv_login {
    unsafe fn client(login: *const Self) -> Result<Client> {
        let login = args::growable(login, "login")?;
        let (tid, benid) = (text!(login.tid), text!(login.benid));
        let account = Account::new(tid, benid, text!(login.password), text!(login.maker))?;
        let mut settings = Settings::new(account, args::choice(login.mode, "login.mode")?);
        (settings.url, settings.pin_folder) = (text!(login.url), text!(login.pin_folder));
        let timeout = args::given(login.timeout_ms.into()).map(Duration::from_millis);
        settings.timeout = timeout.unwrap_or(settings.timeout);
        [settings.reset_password, settings.retry_checks, settings.forget_tests] =
            [login.reset_password, login.retry_checks, login.forget_tests].map(|flag| flag != 0);
        Ok(Client::new(settings)?)
    }
}

/// What became of one duty.
#[repr(C)]
pub struct tillseal_rksv_sent {
    /// The duty's name.
    pub name: *const c_char,
    /// "accepted", "found" if FinanzOnline had it already, "refused" or "open".
    pub result: *const c_char,
    /// The result in words, with what to do.
    pub message: *const c_char,
    /// Why it is not met, such as "finanzonline.no_answer", or NULL.
    pub error_code: *const c_char,
    /// FinanzOnline's own code for that, such as "B1", or NULL.
    pub return_code: *const c_char,
}

/// What a run has achieved for one journal.
#[repr(C)]
pub struct tillseal_rksv_reported {
    /// A TILLSEAL_RKSV_REPORTED_ constant.
    pub standing: c_int,
    /// Each duty that was to be sent, in order.
    pub duties: *const *const tillseal_rksv_sent,
    /// How many those are.
    pub duty_count: usize,
    /// Why the journal could not be served, such as "journal.copy", or NULL.
    pub error_code: *const c_char,
    /// The wording of that.
    pub error_message: *const c_char,
}

/// What a run has achieved.
#[repr(C)]
pub struct tillseal_rksv_run {
    /// The greatest standing of its journals.
    pub standing: c_int,
    /// One for each journal, in the order given.
    pub journals: *const *const tillseal_rksv_reported,
    /// How many those are.
    pub journal_count: usize,
}

/// FinanzOnline's answer to a question.
#[repr(C)]
pub struct tillseal_rksv_answer {
    /// "0" if the unit is known or the receipt has passed.
    pub return_code: *const c_char,
    /// What it means, and what to do.
    pub message: *const c_char,
    /// "activated", "registered", "in_service" or "outage", or NULL.
    pub state: *const c_char,
    /// The whole answer.
    pub xml: *const c_char,
}

fn sent(item: &Item, arena: &mut Arena) -> tillseal_rksv_sent {
    let problem = item.result.as_ref().err();
    tillseal_rksv_sent {
        name: arena.text(item.duty.name()),
        result: arena.text(item.result_name()),
        message: arena.text(item.message(language())),
        error_code: arena.optional_text(problem.map(ReportingError::code)),
        return_code: arena.optional_text(problem.and_then(ReportingError::return_code)),
    }
}

fn standing(outcome: &Result<Outcome>) -> Standing {
    outcome.as_ref().map_or(Standing::Unfinished, Outcome::standing)
}

fn reported(outcome: &Result<Outcome>, arena: &mut Arena) -> tillseal_rksv_reported {
    let items = outcome.as_ref().map_or(&[][..], |outcome| &outcome.items);
    let refusal = outcome.as_ref().ok().and_then(|it| Some(it.problem.as_ref()?.problem()));
    let problem = outcome.as_ref().err().or(refusal.as_ref());
    tillseal_rksv_reported {
        standing: arena.put(&standing(outcome)),
        duties: arena.list(items, sent),
        duty_count: items.len(),
        error_code: arena.optional_text(problem.map(|it| it.code)),
        error_message: arena.optional_text(problem.map(|it| it.text(language()))),
    }
}

/// [host] Sends what the journals of one company owe to FinanzOnline, with one login, and goes on past
/// a journal that fails. Other threads sell meanwhile. TILLSEAL_OK says only that it ran: look at
/// `standing`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tillseal_rksv_finanzonline(
    journals: *const *mut tillseal_rksv_journal,
    journal_count: usize,
    login: *const tillseal_rksv_login,
    run: *mut *mut tillseal_rksv_run,
) -> c_int {
    produce(run, |arena| {
        let journals = args::array(journals, journal_count, "journals")?;
        let mut client = tillseal_rksv_login::client(login)?;
        for journal in journals {
            with(*journal, |it| {
                client.keep_devices_of(it);
                Ok(())
            })?;
        }
        let report =
            |journal: &*mut tillseal_rksv_journal| with(*journal, |it| Ok(client.report(it)?));
        let outcomes: Vec<_> = journals.iter().map(report).collect();
        let standing =
            arena.put(&outcomes.iter().map(standing).max().unwrap_or(Standing::Complete));
        Ok(tillseal_rksv_run { standing, journals: arena.list(&outcomes, reported), journal_count })
    })
}

/// [host] Asks FinanzOnline about `subject`. `question` is a TILLSEAL_RKSV_ASK_ constant.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tillseal_rksv_finanzonline_ask(
    question: c_int,
    subject: *const c_char,
    login: *const tillseal_rksv_login,
    answer: *mut *mut tillseal_rksv_answer,
) -> c_int {
    produce(answer, |arena| {
        let query = match question {
            TILLSEAL_RKSV_ASK_REGISTER => Query::Register(text!(subject)),
            TILLSEAL_RKSV_ASK_DEVICE => Query::Device(text!(subject)),
            TILLSEAL_RKSV_ASK_RECEIPT => Query::Receipt(Box::new(text!(subject))),
            other => return Err(out_of_range("question", other)),
        };
        let answer = tillseal_rksv_login::client(login)?.ask(&query)?;
        Ok(tillseal_rksv_answer {
            return_code: arena.text(answer.code()),
            message: arena.text(answer.message(language())),
            state: arena.optional_text(answer.status.map(|status| status.state.as_str())),
            xml: arena.text(&answer.xml),
        })
    })
}
