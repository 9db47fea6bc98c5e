//! One login, for any number of registers and questions.

use std::collections::{BTreeMap, BTreeSet};

use quick_xml::escape::escape;
use zeroize::Zeroizing;

use super::account::is_alphanumeric;
use super::call::{Call, HIDDEN};
use super::reading::payload;
use super::{
    Account, Answer, Delivery, Message, Mode, Query, ReportingError, Request, return_codes,
};
use crate::rksv::register::Duty;
use crate::rksv::{AesKey, LocalTime, RegisterId, Serial};

/// After so many requests in a row without an answer, the service counts as down. One register
/// alone gives up sooner, so it cannot end the run.
const SILENCE_LIMIT: u32 = 6;

/// One login. It logs in with the first request that needs it, and again if the session has ended.
/// After a failed login, or when the service is down, it [stops](Self::stopped) for good.
pub struct Session {
    account: Account,
    mode: Mode,
    id: Option<Zeroizing<String>>,
    is_logging_in: bool,
    /// The AES key of the request that is under way.
    sent_key: Option<AesKey>,
    /// The present call has met an ended session already.
    has_expired: bool,
    packets: u32,
    silences: u32,
    stopped: Option<ReportingError>,
    /// The devices that are registered, each with its public key in a closed system.
    pub(super) registered: BTreeMap<String, Option<String>>,
    in_use: BTreeSet<String>,
    /// The ids of the run's registers that are open and registered.
    in_service: BTreeSet<String>,
    /// When a register of the run last signed with each device.
    last_signed: BTreeMap<String, LocalTime>,
    /// A register of the run could not be read, so any unit may still be in use.
    has_unknown_register: bool,
}

impl Session {
    /// Sends nothing yet.
    pub fn new(account: Account, mode: Mode) -> Self {
        Self {
            account,
            mode,
            id: None,
            is_logging_in: false,
            sent_key: None,
            has_expired: false,
            packets: 0,
            silences: 0,
            stopped: None,
            registered: BTreeMap::new(),
            in_use: BTreeSet::new(),
            in_service: BTreeSet::new(),
            last_signed: BTreeMap::new(),
            has_unknown_register: false,
        }
    }

    /// Test or production.
    pub fn mode(&self) -> Mode {
        self.mode
    }

    /// Who logs in.
    pub fn account(&self) -> &Account {
        &self.account
    }

    /// Says that a register still signs with this device, so that no other one reports it as retired.
    pub fn keep_device(&mut self, serial: &Serial) {
        self.in_use.insert(serial.to_string());
    }

    /// Says that a register with this id is open and registered, so that no earlier one of the same id
    /// reports its closing again.
    pub fn keep_register(&mut self, id: &RegisterId) {
        self.in_service.insert(id.to_string());
    }

    /// Says that a register of the run could not be read. No device is then reported as retired.
    pub fn keep_everything(&mut self) {
        self.has_unknown_register = true;
    }

    /// Says when a device has signed, so that no idle register reports it as down since before then.
    pub fn note_signature(&mut self, serial: &Serial, time: LocalTime) {
        let last = self.last_signed.entry(serial.to_string()).or_insert(time);
        *last = time.max(*last);
    }

    /// What the run's other registers have against a duty of the register `id`.
    pub(super) fn objection(&self, duty: &Duty, id: &RegisterId) -> Option<ReportingError> {
        match duty {
            Duty::ReportRetirement { device, .. } => (self.has_unknown_register
                || self.in_use.contains(device))
            .then_some(ReportingError::StillInUse),
            Duty::ReportClosing { .. } => {
                self.in_service.contains(id.as_str()).then_some(ReportingError::IdInUse)
            }
            Duty::ReportOutage { device, from, until: None } => {
                (self.last_signed.get(device)? > from).then_some(ReportingError::DeviceWorks)
            }
            _ => None,
        }
    }

    /// Why it sends nothing more.
    pub fn stopped(&self) -> Option<&ReportingError> {
        self.stopped.as_ref()
    }

    /// Makes it send nothing more, unless it has stopped already.
    pub fn stop(&mut self, reason: ReportingError) {
        self.stopped.get_or_insert(reason);
    }

    /// Whether the service has just refused the password. Store its [mark](Account::mark) then, and
    /// do not send it again unasked. A [`Reporter`](super::Reporter) stores it in the state.
    pub fn is_password_refused(&self) -> bool {
        matches!(&self.stopped, Some(ReportingError::Login(it)) if !return_codes::is_temporary(&it.code))
    }

    /// The next request for a question at `now`, in seconds since 1970. That may be the login. Pass
    /// what becomes of it to [`Self::receive`].
    pub fn ask(&mut self, query: &Query, now: i64) -> Result<Request, ReportingError> {
        self.request(&Call::of_query(query)?, now)
    }

    pub(super) fn request(&mut self, call: &Call, now: i64) -> Result<Request, ReportingError> {
        self.stopped.clone().map_or(Ok(()), Err)?;
        self.is_logging_in = self.id.is_none();
        let Some(id) = &self.id else { return Ok(Request::login(&self.account)) };
        self.packets = self.packets % 999_999_999 + 1;
        self.sent_key.clone_from(&call.aes_key);
        Ok(Request::rkdb(&self.account, id, self.mode, &call.to_xml(self.packets, now)))
    }

    pub(super) fn is_logged_in(&self) -> bool {
        self.id.is_some()
    }

    /// Reads what became of the last request. None means that the question is still open, so ask it
    /// again. An answer may be a refusal: see [`Answer::is_success`].
    pub fn receive(&mut self, delivery: Delivery) -> Result<Option<Answer>, ReportingError> {
        if core::mem::take(&mut self.is_logging_in) {
            let id = self.read_login(delivery).inspect_err(|problem| self.stop(problem.clone()))?;
            self.id = Some(id);
            return Ok(None);
        }
        let key = self.sent_key.take().map(|key| key.to_base64());
        let read = Answer::read_hiding(delivery, &|text| hide(text, [&key, &self.id]));
        let answer = read.inspect_err(|problem| {
            self.silences += u32::from(!problem.is_refusal());
            if self.silences >= SILENCE_LIMIT {
                self.stop(problem.clone());
            }
        })?;
        self.silences = 0;
        let has_expired = core::mem::replace(&mut self.has_expired, answer.code() == "-1");
        match answer.code() {
            "-1" if !has_expired => {
                self.id = None;
                return Ok(None);
            }
            "-1" | "-2" | "-4" => self.stop(ReportingError::Refused(answer.clone().into())),
            _ => {}
        }
        Ok(Some(answer))
    }

    fn read_login(&self, delivery: Delivery) -> Result<Zeroizing<String>, ReportingError> {
        let password = Some(self.account.password.clone());
        let clean = |text: &str| hide(text, [&password]);
        let (answer, _) = payload(delivery, "loginResponse", &clean)?;
        match (answer.value("rc").and_then(|code| code.parse::<i32>().ok()), answer.value("id")) {
            (Some(0), Some(id)) if !id.is_empty() => Ok(String::from(id).into()),
            (Some(0) | None, _) => Err(ReportingError::Unreadable(200)),
            (Some(code), _) => {
                let text = clean(answer.value("msg").unwrap_or_default());
                Err(ReportingError::Login(Message { code: code.to_string(), text }))
            }
        }
    }

    /// The request that ends the session, whose answer does not matter. None if it has not logged in,
    /// or if the user's name is one that only the login's schema allows.
    pub fn logout(&mut self) -> Option<Request> {
        let id = self.id.take().filter(|_| self.silences < SILENCE_LIMIT)?;
        is_alphanumeric(&self.account.benid, 5..=12).then(|| Request::logout(&self.account, &id))
    }
}

fn hide<const N: usize>(text: &str, secrets: [&Option<Zeroizing<String>>; N]) -> String {
    let secrets = secrets.into_iter().flatten().filter(|secret| secret.len() >= 5);
    secrets.fold(text.into(), |text: String, secret| {
        text.replace(&*escape(secret.as_str()), HIDDEN).replace(secret.as_str(), HIDDEN)
    })
}

impl core::fmt::Debug for Session {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        let mut session = f.debug_struct("Session");
        session.field("account", &self.account).field("mode", &self.mode).finish_non_exhaustive()
    }
}
