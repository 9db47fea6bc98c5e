//! Reporting to FinanzOnline.

use tillseal_core::rksv::finanzonline::{self as rules, Account, Item, Outcome, Query};
use tillseal_host::finanzonline::{Client, Settings};

use super::journal::Journal;
use super::status::Duty;
use crate::prelude::*;

enums! {
    /// Which side of FinanzOnline is meant.
    FinanzOnlineMode = rules::Mode {
        /// What is sent meets no real duty.
        Test,
        /// For real reports.
        Production,
    }
}

arguments! {
    /// How to reach FinanzOnline.
    FinanzOnlineLogin {
        /// Test or production.
        mode: FinanzOnlineMode,
        /// The participant (Teilnehmer-Identifikation).
        tid: String,
        /// Its web service user (Benutzer-Identifikation).
        benid: String,
        /// Gives that user's password.
        password: Arc<dyn SecretSource>,
        /// The VAT id of whoever makes the till's software.
        maker: String,
        /// What stands before `/fonws/`, for an emulator. `http://` is accepted for loopback only.
        url: Option<String> = None,
        /// How long to wait for each answer. The default is 20 seconds.
        timeout: Option<Duration> = None,
        /// Where a refused password is marked. The default is that of the first journal's PINs. On a phone,
        /// `askFinanzOnline` needs it.
        pin_folder: Option<LocalFile> = None,
        /// Send the password though it was refused before. Only when a person asks for it.
        reset_password: bool = false,
        /// Send the receipts that have failed their check. Only when a person asks for it.
        retry_checks: bool = false,
        /// Forget what was sent in test mode, and ask for it anew.
        forget_tests: bool = false,
    }
}

impl FinanzOnlineLogin {
    fn client(self) -> Result<Client> {
        let password = self.password.secret(None).ok().flatten().unwrap_or_default();
        let password = tillseal_core::Zeroizing::new(password);
        let account = Account::new(&self.tid, &self.benid, &password, &self.maker)?;
        let mut settings = Settings::new(account, self.mode);
        (settings.url, settings.pin_folder) = (self.url, self.pin_folder.map(|folder| folder.0));
        settings.timeout = self.timeout.unwrap_or(settings.timeout);
        (settings.reset_password, settings.retry_checks) = (self.reset_password, self.retry_checks);
        settings.forget_tests = self.forget_tests;
        Ok(Client::new(settings)?)
    }
}

enums! {
    /// How a run has ended for one journal.
    ReportStanding = rules::Standing {
        /// Nothing remains to be sent.
        Complete,
        /// FinanzOnline has refused something, and someone must act.
        Refused,
        /// Something could not be sent, or got no answer.
        Unfinished,
    }
}

records! {
    /// What became of one duty.
    SentDuty from (ref it @ Item { ref duty, ref result } in Item) {
        /// Which one.
        duty: Duty,
        /// `accepted`, `found` if FinanzOnline had it already, `refused` or `open`.
        result: String = it.result_name().into(),
        /// The result in words, with what to do.
        message: Text = Text::new(|language| it.message(language)),
        /// Why it is not met, such as `finanzonline.no_answer`.
        error_code: Option<String> = result.as_ref().err().map(|why| why.code().into()),
        /// FinanzOnline's own code for that, such as `B1`.
        return_code: Option<String> =
            result.as_ref().err().and_then(|why| why.return_code().map(Into::into)),
    }

    /// What a run has achieved for one journal.
    Reported from ((standing, duties, why) in (ReportStanding, Vec<Item>, Option<Problem>)) {
        /// How it has ended.
        standing: ReportStanding,
        /// Each duty that was to be sent, in order.
        duties: Vec<SentDuty>,
        /// Why the journal could not be served at all, such as `journal.copy`.
        error_code: Option<String> = why.as_ref().map(|why| why.code.into()),
        /// The wording of that.
        error_message: Option<Text> = why.map(|why| Text::new(|language| why.text(language))),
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
        journal.handle.with(|it| {
            client.keep_devices_of(it);
            Ok(())
        })?;
    }
    let reported = |outcome: Result<Outcome>| match outcome {
        Ok(it) => carry((it.standing(), it.items, it.problem.map(Problem::from))),
        Err(why) => carry((ReportStanding::Unfinished, Vec::new(), Some(why))),
    };
    Ok(journals.iter().map(|it| reported(it.handle.with(|it| client.report(it)))).collect())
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

records! {
    /// FinanzOnline's answer to a question.
    FinanzOnlineAnswer from (it in rules::Answer) {
        /// `0` if the unit is known or the receipt has passed.
        return_code: String = it.code().into(),
        /// What it means, and what to do.
        message: Text = Text::new(|language| it.message(language)),
        /// `activated`, `registered`, `in_service` or `outage`.
        state: Option<String> = it.status.map(|status| status.state.as_str().into()),
        /// The whole answer.
        xml: String = it.xml,
    }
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
    Ok(carry(login.client()?.ask(&query)?))
}
