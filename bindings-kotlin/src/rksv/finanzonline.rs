//! Reporting to FinanzOnline.

use std::sync::Arc;
use std::time::Duration;

use tillseal_core::rksv::finanzonline::{
    self as rules, Account, Item, Outcome, Query, ReportingError,
};
use tillseal_host::finanzonline::{Client, Settings};
use tillseal_host::journal::JournalError;

use super::booking::Duty;
use super::journal::Journal;
use crate::error::Result;
use crate::secret::SecretSource;
use crate::values::{LocalFile, Wording, each, mirror};

mirror! {
    /// Which side of FinanzOnline is meant.
    FinanzOnlineMode to: rules::Mode {
        /// What is sent meets no real duty.
        Test,
        /// For real reports.
        Production,
    }
}

/// How to reach FinanzOnline.
#[derive(uniffi::Record)]
pub struct FinanzOnlineLogin {
    /// Test or production.
    pub mode: FinanzOnlineMode,
    /// The participant (Teilnehmer-Identifikation).
    pub tid: String,
    /// Its web service user (Benutzer-Identifikation).
    pub benid: String,
    /// Gives that user's password.
    pub password: Arc<dyn SecretSource>,
    /// The VAT id of whoever makes the till's software.
    pub maker: String,
    /// What stands before `/fonws/`, for an emulator. `http://` is accepted for loopback only.
    #[uniffi(default)]
    pub url: Option<String>,
    /// How long to wait for each answer. The default is 20 seconds.
    #[uniffi(default)]
    pub timeout: Option<Duration>,
    /// Where a refused password is marked. The default is that of the first journal's PINs. On a phone,
    /// `askFinanzOnline` needs it.
    #[uniffi(default)]
    pub pin_folder: Option<LocalFile>,
    /// Send the password though it was refused before. Only when a person asks for it.
    #[uniffi(default)]
    pub reset_password: bool,
    /// Send the receipts that have failed their check. Only when a person asks for it.
    #[uniffi(default)]
    pub retry_checks: bool,
    /// Forget what was sent in test mode, and ask for it anew.
    #[uniffi(default)]
    pub forget_tests: bool,
}

impl FinanzOnlineLogin {
    fn client(self) -> Result<Client> {
        let password = self.password.secret(None).ok().flatten().unwrap_or_default();
        let password = tillseal_core::Zeroizing::new(password);
        let account = Account::new(&self.tid, &self.benid, &password, &self.maker)?;
        let mut settings = Settings::new(account, self.mode.into());
        (settings.url, settings.pin_folder) = (self.url, self.pin_folder.map(|folder| folder.0));
        settings.timeout = self.timeout.unwrap_or(settings.timeout);
        (settings.reset_password, settings.retry_checks) = (self.reset_password, self.retry_checks);
        settings.forget_tests = self.forget_tests;
        Ok(Client::new(settings)?)
    }
}

mirror! {
    /// How a run has ended for one journal.
    ReportStanding from: rules::Standing {
        /// Nothing remains to be sent.
        Complete,
        /// FinanzOnline has refused something, and someone must act.
        Refused,
        /// Something could not be sent, or got no answer.
        Unfinished,
    }
}

/// What became of one duty.
#[derive(uniffi::Record)]
pub struct SentDuty {
    /// Which one.
    pub duty: Duty,
    /// `accepted`, `found` if FinanzOnline had it already, `refused` or `open`.
    pub result: String,
    /// The result in words, with what to do.
    pub message: Wording,
    /// Why it is not met, such as `finanzonline.no_answer`.
    pub error_code: Option<String>,
    /// FinanzOnline's own code for that, such as `B1`.
    pub return_code: Option<String>,
}

impl From<Item> for SentDuty {
    fn from(item: Item) -> Self {
        let problem = item.result.as_ref().err();
        Self {
            result: item.result_name().into(),
            message: Wording::of(|language| item.message(language)),
            error_code: problem.map(|problem| problem.code().into()),
            return_code: problem.and_then(ReportingError::return_code).map(Into::into),
            duty: item.duty.into(),
        }
    }
}

/// What a run has achieved for one journal.
#[derive(uniffi::Record)]
pub struct Reported {
    /// How it has ended.
    pub standing: ReportStanding,
    /// Each duty that was to be sent, in order.
    pub duties: Vec<SentDuty>,
    /// Why the journal could not be served at all, such as `journal.copy`.
    pub error_code: Option<String>,
    /// The wording of that.
    pub error_message: Option<Wording>,
}

impl From<std::result::Result<Outcome, JournalError>> for Reported {
    fn from(outcome: std::result::Result<Outcome, JournalError>) -> Self {
        let standing = outcome.as_ref().map_or(rules::Standing::Unfinished, Outcome::standing);
        let (items, error) = match outcome {
            Ok(it) => (
                it.items,
                it.problem.map(|why| (why.code(), Wording::of(|each| why.message(each)))),
            ),
            Err(why) => (Vec::new(), Some((why.code(), Wording::of(|each| why.message(each))))),
        };
        let (code, error_message) = error.unzip();
        Self {
            standing: standing.into(),
            duties: each(items),
            error_code: code.map(Into::into),
            error_message,
        }
    }
}

/// Sends what the journals of one company owe to FinanzOnline, with one login, and gives a result for
/// each. A refusal throws nothing, so look at each `standing`. It waits for the network, so keep it
/// off the main thread; other threads sell meanwhile.
#[uniffi::export]
pub fn report_to_finanz_online(
    journals: Vec<Arc<Journal>>,
    login: FinanzOnlineLogin,
) -> Result<Vec<Reported>> {
    let mut client = login.client()?;
    for journal in &journals {
        journal.journal.with(|it| {
            client.keep_devices_of(it);
            Result::Ok(())
        })?;
    }
    let report = |it: &Arc<Journal>| it.journal.with(|it| Result::Ok(client.report(it).into()));
    journals.iter().map(report).collect()
}

/// A question that meets no duty.
#[derive(uniffi::Enum)]
pub enum FinanzOnlineQuestion {
    /// The state of a register.
    RegisterState {
        /// Its id.
        register_id: String,
    },
    /// The state of a device.
    DeviceState {
        /// Its serial or key id.
        serial: String,
    },
    /// The check of one receipt. That of a start receipt puts its register in service.
    ReceiptCheck {
        /// Its QR text or JWS.
        text: String,
    },
}

/// FinanzOnline's answer to a question.
#[derive(uniffi::Record)]
pub struct FinanzOnlineAnswer {
    /// `0` if the unit is known or the receipt has passed.
    pub return_code: String,
    /// What it means, and what to do.
    pub message: Wording,
    /// `activated`, `registered`, `in_service` or `outage`.
    pub state: Option<String>,
    /// The whole answer.
    pub xml: String,
}

/// Asks FinanzOnline one question.
#[uniffi::export]
pub fn ask_finanz_online(
    question: FinanzOnlineQuestion,
    login: FinanzOnlineLogin,
) -> Result<FinanzOnlineAnswer> {
    let query = match question {
        FinanzOnlineQuestion::RegisterState { register_id } => {
            Query::Register(register_id.parse()?)
        }
        FinanzOnlineQuestion::DeviceState { serial } => Query::Device(serial.parse()?),
        FinanzOnlineQuestion::ReceiptCheck { text } => Query::Receipt(Box::new(text.parse()?)),
    };
    let answer = login.client()?.ask(&query)?;
    Ok(FinanzOnlineAnswer {
        return_code: answer.code().into(),
        message: Wording::of(|language| answer.message(language)),
        state: answer.status.map(|status| status.state.as_str().into()),
        xml: answer.xml,
    })
}
