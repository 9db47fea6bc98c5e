//! One login at FinanzOnline, step by step. TypeScript posts the requests and stores the states.

mod emulator;
mod results;

use tillseal_core::report::Language;
use tillseal_core::rksv::finanzonline::{
    self as rules, ADDRESS, Account, Delivery, Mode, Query, Reporter, ReportingError, Request,
    Session,
};
use tillseal_core::rksv::{PinRecord, service_address};
use wasm_bindgen::prelude::*;

use super::card_signer::{pin_record, pin_record_to_js};
use super::formats::any_receipt;
use super::register::{device, state_of};
use crate::arg::{Arg, arg};
use crate::failure::Result;
use crate::value::{ToJs, list};

const SERVICE: &[&str] =
    &["tid", "benid", "password", "maker", "mode", "guard", "url", "fetch", "timeout"];
const OPTIONS: &[&str] = &["now", "language", "resetPassword", "retryChecks", "forgetTests"];

fn mode_of(given: &Arg) -> Result<Mode> {
    given.choice(&[Mode::Test, Mode::Production].map(|mode| (mode.as_str(), mode)))
}

/// From `{status, body}`, or from `{lost}` with the reason.
fn delivery(given: &Arg) -> Result<Delivery> {
    Ok(match given.get("lost").optional(Arg::text)? {
        Some(reason) => Delivery::Lost(reason),
        None => Delivery::Answered(given.get("status").integer()?, given.get("body").bytes()?),
    })
}

exports! {
    finanzonline_address() => ADDRESS;
    check_finanzonline_address(scheme, host) => {
        let is_fit = service_address::is_confidential(&scheme.text()?, &host.text()?);
        is_fit.then_some(()).ok_or(ReportingError::Setting("url"))?
    };
    plan_reports(state, mode, options) => {
        let language = options.only(&["now", "language"])?.get("language").language()?;
        let planned = rules::plan(&state_of(&state)?, mode_of(&mode)?, options.get("now").moment()?)?;
        list(planned.iter().map(|it| results::planned(it, language)))
    };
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
            session: Session::new(account, mode_of(&service.get("mode"))?),
            reporter: Reporter::default(),
            now: options.get("now").optional(Arg::moment)?,
            language: options.get("language").language()?,
            reset_password: options.get("resetPassword").flag()?,
            retry_checks: options.get("retryChecks").flag()?,
            forget_tests: options.get("forgetTests").flag()?,
        })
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

    /// Every register of the run goes through this before the first `begin`.
    pub fn prepare(&mut self, given: JsValue, register: JsValue) -> Result {
        let (mut state, mode) = (state_of(&arg("state", given))?, self.session.mode());
        let devices = arg("register", register).get("devices");
        let devices = match devices.is_given() {
            true => devices.each(device)?,
            false => return Err(devices.must_be("an array")),
        };
        state.note_devices(&devices, self.now());
        if !state.is_closed() {
            devices.iter().for_each(|(it, _)| self.session.keep_device(it.serial()));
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

    pub fn ask(&mut self, query: JsValue) -> Result {
        let it = arg("query", query);
        it.only(&["register", "device", "receipt"])?;
        let receipt = |text: &Arg| any_receipt(text).map(Box::new);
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

    fn now(&self) -> i64 {
        self.now.unwrap_or_else(crate::receipt::now)
    }
}

exports! { impl ReportingRun as it;
    // By which the guard knows this user with this password.
    mark() => it.session.account().mark();
    // The guard's record, if the service has refused the password.
    refusal() => it.session.is_password_refused().then(|| pin_record_to_js(PinRecord::Refused { tries_left: None }));

    begin(register) => it.reporter = Reporter::new(register.get("aesKey").optional(Arg::parse)?);
    step(state) => {
        let (mut state, now) = (state_of(&state)?, it.now());
        let request = it.reporter.step(&mut it.session, &mut state, now);
        object! { state: state.to_json(), proofs: it.reporter.take_proofs(), request: request }
    };
    receive(answer) => it.reporter.receive(&mut it.session, delivery(&answer)?);
    finish() => results::outcome(&std::mem::take(&mut it.reporter).finish(), it.language);

    // Null while the question is open.
    answer(answer) => it.session.receive(delivery(&answer)?)?.map(|one| results::answer(&one, it.language));
    logout() => it.session.logout();
}

objects! {
    Request => |it| object! { path: it.path(), headers: list(it.headers().map(|(name, value)| list([name, value]))), body: it.body() };
}
