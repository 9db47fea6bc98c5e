//! One login at FinanzOnline, step by step. TypeScript posts the requests and stores the states.

mod emulator;
mod results;

use tillseal_core::report::Language;
use tillseal_core::rksv::finanzonline::{
    self as rules, ADDRESS, Account, Delivery, Mode, Query, Reporter, ReportingError, Request,
    Session,
};
use tillseal_core::rksv::{PinRecord, Receipt};
use wasm_bindgen::prelude::*;

use super::card_signer::{pin_record, pin_record_to_js};
use super::register::{device_and_kind, state};
use crate::arg::{Arg, arg};
use crate::failure::{Failure, Result};
use crate::value::{ToJs, list};

const SERVICE: &[&str] =
    &["tid", "benid", "password", "maker", "mode", "guard", "url", "fetch", "timeout"];
const OPTIONS: &[&str] = &["now", "language", "resetPassword", "retryChecks", "forgetTests"];

impl From<ReportingError> for Failure {
    fn from(problem: ReportingError) -> Self {
        Self::new(problem.code(), None, &|language| (problem.message(language), ""))
    }
}

fn mode(given: &Arg) -> Result<Mode> {
    given.choice(&[Mode::Test, Mode::Production].map(|mode| (mode.as_str(), mode)))
}

/// From `{status, body}`, or from `{lost}` with the reason.
fn delivery(given: JsValue) -> Result<Delivery> {
    let given = arg("answer", given);
    Ok(match given.get("lost").optional(Arg::text)? {
        Some(reason) => Delivery::Lost(reason),
        None => Delivery::Answered(given.get("status").integer()?, given.get("body").bytes()?),
    })
}

#[wasm_bindgen]
pub fn finanzonline_address() -> String {
    ADDRESS.into()
}

#[wasm_bindgen]
pub fn refuse_finanzonline_address() -> Result<()> {
    Err(ReportingError::Setting("url").into())
}

#[wasm_bindgen]
pub fn plan_reports(given: JsValue, in_mode: JsValue, options: JsValue) -> Result {
    let options = arg("options", options);
    let language = options.only(&["now", "language"])?.get("language").language()?;
    let (state, now) = (state(&arg("state", given))?, options.get("now").moment()?);
    let planned = rules::plan(&state, mode(&arg("mode", in_mode))?, now)?;
    Ok(list(planned.iter().map(|it| results::planned(it, language))))
}

#[wasm_bindgen]
pub struct ReportingRun {
    session: Session,
    /// For the register whose turn it is.
    reporter: Reporter,
    /// None follows the clock.
    now: Option<i64>,
    language: Language,
    reset_password: bool,
    retry_checks: bool,
    forget_tests: bool,
}

#[wasm_bindgen]
impl ReportingRun {
    #[wasm_bindgen(constructor)]
    pub fn new(service: JsValue, options: JsValue) -> Result<Self> {
        let (service, options) = (arg("service", service), arg("options", options));
        let (service, options) = (service.only(SERVICE)?, options.only(OPTIONS)?);
        let text = |name| service.get(name).text();
        let account =
            Account::new(&text("tid")?, &text("benid")?, &text("password")?, &text("maker")?)?;
        Ok(Self {
            session: Session::new(account, mode(&service.get("mode"))?),
            reporter: Reporter::default(),
            now: options.get("now").optional(Arg::moment)?,
            language: options.get("language").language()?,
            reset_password: options.get("resetPassword").flag()?,
            retry_checks: options.get("retryChecks").flag()?,
            forget_tests: options.get("forgetTests").flag()?,
        })
    }

    /// By which the guard knows this user with this password.
    pub fn mark(&self) -> String {
        self.session.account().mark()
    }

    /// Takes the guard's record. Gives one to store in its place, or null.
    pub fn heed_guard(&mut self, record: JsValue) -> JsValue {
        match pin_record(&arg("record", record)) {
            Some(PinRecord::Clear) => {}
            _ if self.reset_password => return pin_record_to_js(PinRecord::Clear),
            _ => self.session.stop(ReportingError::PasswordWithheld),
        }
        JsValue::NULL
    }

    /// The guard's record, if the service has refused the password. Otherwise null.
    pub fn refusal(&self) -> JsValue {
        let refused = || pin_record_to_js(PinRecord::Refused { tries_left: None });
        self.session.is_password_refused().then(refused).to_js()
    }

    /// Every register of the run goes through this before the first [`Self::begin`].
    pub fn prepare(&mut self, given: JsValue, register: JsValue) -> Result {
        let (mut state, mode) = (state(&arg("state", given))?, self.session.mode());
        let devices = arg("register", register).get("devices");
        let devices = match devices.is_given() {
            true => devices.each(device_and_kind)?,
            false => return Err(devices.must_be("an array")),
        };
        state.note_devices(&devices, self.now());
        if !state.is_closed() {
            devices.iter().for_each(|(device, _)| self.session.keep_device(device.serial()));
        }
        if self.reset_password {
            rules::reset_refused_password(&mut state);
        }
        if self.retry_checks {
            rules::retry_failed_checks(&mut state, mode);
        }
        if self.forget_tests && mode == Mode::Test {
            rules::forget_tests(&mut state);
        }
        Ok(object! { state: state.to_json(), proofs: Vec::<JsValue>::new() })
    }

    pub fn begin(&mut self, register: JsValue) -> Result<()> {
        let aes_key = arg("register", register).get("aesKey").optional(Arg::parse)?;
        self.reporter = Reporter::new(aes_key);
        Ok(())
    }

    pub fn step(&mut self, given: JsValue) -> Result {
        let (mut state, now) = (state(&arg("state", given))?, self.now());
        let request = self.reporter.step(&mut self.session, &mut state, now);
        Ok(
            object! { state: state.to_json(), proofs: self.reporter.take_proofs(), request: request },
        )
    }

    pub fn receive(&mut self, answer: JsValue) -> Result<()> {
        self.reporter.receive(&mut self.session, delivery(answer)?);
        Ok(())
    }

    pub fn finish(&mut self) -> JsValue {
        results::outcome(&std::mem::take(&mut self.reporter).finish(), self.language)
    }

    pub fn ask(&mut self, query: JsValue) -> Result {
        let it = arg("query", query);
        it.only(&["register", "device", "receipt"])?;
        let receipt = |text: &Arg| Ok(Box::new(Receipt::read(&text.text()?)?.0));
        let queries = [
            it.get("register").optional(Arg::parse)?.map(Query::Register),
            it.get("device").optional(Arg::parse)?.map(Query::Device),
            it.get("receipt").optional(receipt)?.map(Query::Receipt),
        ];
        match &queries.into_iter().flatten().collect::<Vec<_>>()[..] {
            [query] => Ok(self.session.ask(query, self.now())?.to_js()),
            _ => Err(it.must_be("about one register, device or receipt")),
        }
    }

    /// Null while the question is open.
    pub fn answer(&mut self, answer: JsValue) -> Result {
        let answer = self.session.receive(delivery(answer)?)?;
        Ok(answer.map(|it| results::answer(&it, self.language)).to_js())
    }

    pub fn logout(&mut self) -> JsValue {
        self.session.logout().to_js()
    }

    fn now(&self) -> i64 {
        self.now.unwrap_or_else(crate::receipt::now)
    }
}

objects! {
    Request => |it| object! { path: it.path(), headers: list(it.headers().map(<[_; 2]>::from)), body: it.body() };
}
