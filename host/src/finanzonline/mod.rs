//! Sends what journals owe to FinanzOnline. The messages and their meaning are those of
//! [`tillseal_core::rksv::finanzonline`]; this adds HTTP and the journal.
//!
//! ```
//! use tillseal_core::rksv::finanzonline::{Account, Emulator, Mode};
//! use tillseal_host::finanzonline::{self, EmulatorServer, Settings};
//! use tillseal_host::journal::{Journal, NewDevice, Options, Setup};
//!
//! let folder = tempfile::tempdir()?;
//! let setup = Setup::new(NewDevice::software())?;
//! let (journal, _) = Journal::create(&folder.path().join("j"), "KASSE-1".parse()?, setup, Options::default())?;
//! let service = EmulatorServer::start("127.0.0.1:0".parse()?, Emulator::new(), |_| {})?;
//!
//! let mut settings = Settings::new(Account::new("123456789", "webuser", "secret", "ATU87654321")?, Mode::Test);
//! settings.url = Some(service.url());
//! # settings.pin_folder = Some(folder.path().join("pins"));
//! for outcome in finanzonline::report(&[&journal], settings)? {
//!     assert!(outcome?.is_complete());
//! }
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

pub(crate) mod server;

use std::path::{Path, PathBuf};
use std::time::Duration;

use tillseal_core::rksv::finanzonline::{
    self as rules, ADDRESS, Account, Answer, Delivery, Mode, Outcome, Query, Reporter,
    ReportingError, Request, Session,
};
use tillseal_core::rksv::register::Duty;
use tillseal_core::rksv::{PinGuard, PinRecord, SignerError};
use ureq::http::Method;

pub use self::server::{EmulatorServer, read_emulator, write_emulator};
use crate::journal::{Journal, JournalError, pin_folder};
use crate::signer::{PinFolder, service};
use crate::spec::ServiceAddress;

/// How long a run waits for another one of the same user to end.
const MARK_LOCK_TIMEOUT: Duration = Duration::from_secs(120);

/// How to reach FinanzOnline, and what the user has asked for beyond the usual.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Settings {
    /// Who logs in.
    pub account: Account,
    /// Test or production.
    pub mode: Mode,
    /// What stands before `/fonws/`, if not [`ADDRESS`]. `http://` is accepted for loopback only.
    pub url: Option<String>,
    /// How long to wait for each answer. The default is 20 seconds.
    pub timeout: Duration,
    /// Where a refused password is marked. The default is that of the first journal's PINs.
    pub pin_folder: Option<PathBuf>,
    /// Send the password even if it was refused before. Set it only when a person asks for it.
    pub reset_password: bool,
    /// Send the receipts that have failed their check. Set it only when a person asks for it.
    pub retry_checks: bool,
    /// Forget what was sent in test mode, and ask for it anew.
    pub forget_tests: bool,
}

impl Settings {
    /// For the real service.
    pub fn new(account: Account, mode: Mode) -> Self {
        Self {
            account,
            mode,
            url: None,
            timeout: Duration::from_secs(20),
            pin_folder: None,
            reset_password: false,
            retry_checks: false,
            forget_tests: false,
        }
    }
}

/// Sends what each journal owes, with one login, and goes on past a journal that fails.
pub fn report(
    journals: &[&Journal],
    settings: Settings,
) -> Result<Vec<Result<Outcome, JournalError>>, ReportingError> {
    let mut client = Client::new(settings)?;
    journals.iter().for_each(|journal| client.keep_devices_of(journal));
    Ok(journals.iter().map(|journal| client.report(journal)).collect())
}

/// One run. It logs in when it first has something to send, and logs out when it is dropped. Other
/// runs of the same user on this machine wait for it.
pub struct Client {
    settings: Settings,
    session: Session,
    http: service::Client,
    /// What the password's mark and the run's lock are named after.
    name: String,
    guard: Option<PinFolder>,
}

impl Client {
    /// Sends nothing yet. Fails if the address is unfit.
    pub fn new(settings: Settings) -> Result<Self, ReportingError> {
        let address = ServiceAddress::without_user(settings.url.as_deref().unwrap_or(ADDRESS));
        let address = address.map_err(|_| ReportingError::Setting("url"))?;
        let name = format!("finanzonline {} {}", address.base, settings.account.mark());
        // Deadlines are sums, which a caller's `Duration::MAX` would overflow.
        let mut http =
            service::Client::new(address, settings.timeout.min(Duration::from_secs(3600)));
        http.never_repeat();
        let session = Session::new(settings.account.clone(), settings.mode);
        Ok(Self { settings, session, http, name, guard: None })
    }

    /// Keeps other journals from reporting what this one still uses as retired, closed or down. Call it
    /// for every journal before the first [`Self::report`].
    pub fn keep_devices_of(&mut self, journal: &Journal) {
        // A journal that cannot be read says so when its turn comes.
        let Ok(status) = journal.status() else { return self.keep_everything() };
        if !status.state.is_closed() && !status.is_backup {
            status.devices.iter().for_each(|it| self.session.keep_device(it.device.serial()));
            if !status.due.iter().any(|duty| matches!(duty, Duty::RegisterRegister { .. })) {
                self.session.keep_register(status.state.register_id());
            }
        }
        let last = journal.receipt(None).map(|booked| booked.requested.receipt);
        if let Some(last) = last.ok().filter(|last| last.signature().is_some()) {
            self.session.note_signature(&last.fields().serial, last.fields().time);
        }
    }

    /// In place of [`Self::keep_devices_of`], for a journal that could not be opened.
    pub fn keep_everything(&mut self) {
        self.session.keep_everything();
    }

    /// Sends what is due and not yet sent, and stores each answer. The journal is locked only for
    /// moments between two requests, so sales go on. A journal that may not sign is refused.
    pub fn report(&mut self, journal: &Journal) -> Result<Outcome, JournalError> {
        let Settings { mode, reset_password, retry_checks, forget_tests, .. } = self.settings;
        journal.prepare_reporting(|state| {
            if reset_password {
                rules::reset_refused_password(state);
            }
            if retry_checks {
                rules::retry_failed_checks(state, mode);
            }
            if forget_tests && mode == Mode::Test {
                rules::forget_tests(state);
            }
        })?;
        self.take_turn(|| journal.pin_folder());
        let mut reporter = Reporter::new(journal.aes_key().ok());
        let url = self.settings.url.clone().unwrap_or_else(|| ADDRESS.into());
        while let Some(request) = journal.reporting_step(&mut reporter, &mut self.session, &url)? {
            let delivery = self.post(&request);
            reporter.receive(&mut self.session, delivery);
            self.mark_refusal();
        }
        Ok(reporter.finish())
    }

    /// Asks one question. The answer may be a refusal: see [`Answer::is_success`].
    pub fn ask(&mut self, query: &Query) -> Result<Answer, ReportingError> {
        self.take_turn(|| pin_folder(Path::new("finanzonline")));
        loop {
            let request = self.session.ask(query, crate::unix_now())?;
            let delivery = self.post(&request);
            let answer = self.session.receive(delivery);
            self.mark_refusal();
            if let Some(answer) = answer? {
                return Ok(answer);
            }
        }
    }

    /// Waits for other runs, and stops the session if its password must not be sent.
    fn take_turn(&mut self, usual_folder: impl FnOnce() -> PathBuf) {
        if self.guard.is_some() {
            return;
        }
        let folder = self.settings.pin_folder.clone().unwrap_or_else(usual_folder);
        let guard = self.guard.insert(PinFolder::new(&folder, MARK_LOCK_TIMEOUT));
        let record = match guard.lock(&self.name) {
            Ok(PinRecord::Refused { .. }) if self.settings.reset_password => {
                guard.store(&self.name, PinRecord::Clear).map(|()| PinRecord::Clear)
            }
            record => record,
        };
        match record {
            Ok(PinRecord::Clear) => {}
            Ok(_) => self.session.stop(ReportingError::PasswordWithheld),
            Err(error) => self.session.stop(ReportingError::Lock(reason(error))),
        }
    }

    fn mark_refusal(&mut self) {
        if let Some(guard) = self.guard.as_mut().filter(|_| self.session.is_password_refused()) {
            // The refusal matters more to the user than a failure to mark it.
            let _ = guard.store(&self.name, PinRecord::Refused { tries_left: None });
        }
    }

    fn post(&mut self, request: &Request) -> Delivery {
        self.http.start();
        let body = Some(request.body().as_bytes());
        match self.http.send(Method::POST, request.path(), &request.headers(), body) {
            Ok(answer) => Delivery::Answered(answer.status, answer.body.to_vec()),
            Err(error) => Delivery::Lost(reason(error)),
        }
    }
}

fn reason(error: SignerError) -> String {
    match error {
        SignerError::Unreachable(reason) | SignerError::Misconfigured(reason) => reason,
        other => other.to_string(),
    }
}

impl Drop for Client {
    fn drop(&mut self) {
        if let Some(logout) = self.session.logout() {
            self.post(&logout);
        }
    }
}

impl std::fmt::Debug for Client {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Client").field("session", &self.session).finish_non_exhaustive()
    }
}
