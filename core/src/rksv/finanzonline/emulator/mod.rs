//! A stand-in for the service, with one company's units in each mode. It follows the schemas, the
//! recorded answers and what implementers report, and is no proof of what the real one does.

mod checks;
mod stored;
mod units;

use std::collections::{BTreeMap, VecDeque};

use self::stored::{Stored, VERSION};
use self::units::{Reply, Units};
use super::call::{RKDB_PATH, SESSION_PATH};
use super::xml::{
    self, Element, RKDB_NAMESPACE, SESSION_NAMESPACE, envelope, field, tag, time_field,
};
use super::{Delivery, Mode, UnitState, return_codes};
use crate::Zeroizing;
use crate::crypto::Certificate;
use crate::report::Language;

/// So many wrong passwords in a row lock the user.
const TRIES: u8 = 3;

/// Something that goes wrong with one request.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Mishap {
    /// It never arrives.
    LoseRequest,
    /// It takes effect, and the answer is lost.
    LoseAnswer,
    /// It takes effect, and a gateway answers with a page of HTML.
    BadGateway,
    /// It meets maintenance.
    Maintenance,
    /// Every session has ended just before it.
    EndSessions,
}

/// An emulated FinanzOnline. It takes any user, and any password until one is set.
#[derive(Default)]
pub struct Emulator {
    test: Units,
    production: Units,
    certificates: BTreeMap<String, Certificate>,
    password: Option<Zeroizing<String>>,
    wrong_tries: u8,
    sessions: Vec<String>,
    logins: u64,
    mishaps: VecDeque<Option<Mishap>>,
    refuses_production: bool,
    last: String,
}

impl Emulator {
    /// One that knows no unit.
    pub fn new() -> Self {
        Self::default()
    }

    /// Reads what [`Self::to_json`] wrote. None for anything else.
    pub fn from_json(json: &[u8]) -> Option<Self> {
        let stored: Stored = serde_json::from_str(&crate::decode_text(json)).ok()?;
        (stored.tillseal_emulated_finanzonline == VERSION).then(|| Self {
            test: stored.test.into(),
            production: stored.production.into(),
            ..Self::new()
        })
    }

    /// Its units, with the registers' AES keys.
    pub fn to_json(&mut self) -> Zeroizing<String> {
        let (test, production) = (self.test.clone().into(), self.production.clone().into());
        let stored = Stored { tillseal_emulated_finanzonline: VERSION, test, production };
        serde_json::to_string(&stored).unwrap_or_default().into()
    }

    /// The real service gets a certificate from its provider. Without it, the emulator registers the
    /// serial all the same, and leaves the signature out of a receipt's check.
    pub fn add_certificate(&mut self, certificate: Certificate) {
        self.certificates.insert(certificate.serial(), certificate);
    }

    /// From now on it refuses any other, and the third wrong one locks the user.
    pub fn set_password(&mut self, password: &str) {
        (self.password, self.wrong_tries) = (Some(String::from(password).into()), 0);
    }

    /// Makes it refuse production mode, in which its answers would settle a register's real duties.
    pub fn refuse_production(&mut self) {
        self.refuses_production = true;
    }

    /// Each of the next requests meets the next of these, where None is no mishap.
    pub fn arm(&mut self, mishaps: impl IntoIterator<Item = Option<Mishap>>) {
        self.mishaps = mishaps.into_iter().collect();
    }

    /// How many logins it has been asked for.
    pub fn logins(&self) -> u64 {
        self.logins
    }

    /// The operation, the unit and the return code of the last request, as in `status_kasse K1 B32`.
    pub fn last_request(&self) -> &str {
        &self.last
    }

    /// The state of the unit with this register id, serial or key id. None if it is unknown or retired.
    pub fn state_of(&self, mode: Mode, unit: &str) -> Option<UnitState> {
        let Self { test, production, .. } = self;
        if mode == Mode::Test { test.state_of(unit) } else { production.state_of(unit) }
    }

    /// Answers a request for `path` at `now`, in seconds since 1970.
    pub fn answer(&mut self, path: &str, body: &[u8], now: i64) -> Delivery {
        let mishap = self.mishaps.pop_front().flatten();
        self.last.clear();
        match mishap {
            Some(Mishap::LoseRequest) => {
                return Delivery::Lost("the emulator lost the request".into());
            }
            Some(Mishap::EndSessions) => self.sessions.clear(),
            _ => {}
        }
        let is_up = mishap != Some(Mishap::Maintenance);
        let request = Element::read(&Zeroizing::new(xml::decode(body)));
        let answer = request.and_then(|request| match &*request.name {
            "loginRequest" if path.ends_with(SESSION_PATH) => self.login(&request, is_up),
            "logoutRequest" if path.ends_with(SESSION_PATH) => self.logout(&request),
            "rkdbRequest" if path.ends_with(RKDB_PATH) => self.rkdb(&request, is_up, now),
            _ => None,
        });
        match (mishap, answer) {
            (Some(Mishap::LoseAnswer), _) => Delivery::Lost("the emulator lost the answer".into()),
            (Some(Mishap::BadGateway), _) => {
                Delivery::Answered(502, b"<html><body><h1>Bad Gateway<br></body></html>".into())
            }
            (_, Some(answer)) => Delivery::Answered(200, answer.into()),
            (_, None) => Delivery::Answered(500, VALIDATION_FAULT.into()),
        }
    }

    fn login(&mut self, request: &Element, is_up: bool) -> Option<String> {
        let password = request.value("pin")?;
        request.value("herstellerid")?;
        self.logins += 1;
        let is_right = self.password.as_ref().is_none_or(|right| password == right.trim());
        let code = match () {
            () if !is_up => "-2",
            () if self.wrong_tries >= TRIES => "-5",
            () if is_right => "0",
            () => "-4",
        };
        self.wrong_tries = if code == "0" { 0 } else { self.wrong_tries + u8::from(code == "-4") };
        let id = if code == "0" { format!("EMULATED{:012}", self.logins) } else { String::new() };
        self.sessions.extend((code == "0").then(|| id.clone()));
        self.last = format!("login {code}");
        let text =
            if code == "0" { "" } else { return_codes::login_advice(code, Language::German) };
        let parts = [&*field("id", &id), &field("rc", code), &field("msg", text)];
        Some(envelope("loginResponse", SESSION_NAMESPACE, &parts))
    }

    fn logout(&mut self, request: &Element) -> Option<String> {
        let (id, before) = (request.value("id")?, self.sessions.len());
        self.sessions.retain(|session| session != id);
        let code = if self.sessions.len() < before { "0" } else { "-1" };
        self.last = format!("logout {code}");
        Some(envelope("logoutResponse", SESSION_NAMESPACE, &[&field("rc", code)]))
    }

    /// None for a request that lacks what the schema asks for, or has several records.
    fn rkdb(&mut self, request: &Element, is_up: bool, now: i64) -> Option<String> {
        let (id, call) = (request.value("id")?, request.children.last()?);
        let is_test =
            ["P", "T"].iter().position(|it| request.value("art_uebermittlung") == Some(it))? == 1;
        let record = match &*call.name {
            "rkdb" => match &call
                .children
                .iter()
                .filter(|it| it.child("satznr").is_some())
                .collect::<Vec<_>>()[..]
            {
                [only] => *only,
                _ => return None,
            },
            _ => call,
        };
        let units = if is_test { &mut self.test } else { &mut self.production };
        let Reply { code, more, unit } = match () {
            () if !is_up => "-2".into(),
            () if !self.sessions.iter().any(|session| session == id) => "-1".into(),
            () if !is_test && self.refuses_production => "-4".into(),
            () if !is_test && record.value("vda_id") == Some("AT9") => "999".into(),
            () => units.apply(record, &self.certificates, now)?,
        };
        self.last = format!("{} {unit} {code}", record.name);
        let text = match code {
            "0" => "",
            "-4" => "Emulator: production mode is off, since it would settle real duties.",
            _ => "Emulator",
        };
        let message = tag("rkdbMessage", &(field("rc", code) + &field("msg", text)));
        let result = tag("result", &(field("satznr", record.value("satznr")?) + &message + &more));
        let number = field("paket_nr", call.value("paket_nr")?);
        let info = field("info", "This answer is from tillseal's emulator, not from FinanzOnline.");
        let parts = [&*number, &time_field("ts_erstellung", now), &info, &result];
        Some(envelope("rkdbResponse", RKDB_NAMESPACE, &parts))
    }
}

const VALIDATION_FAULT: &str = "<soap:Envelope xmlns:soap=\"http://schemas.xmlsoap.org/soap/envelope/\">\
    <soap:Body><soap:Fault><faultcode>soap:Client</faultcode><faultstring>The emulator takes one \
    whole query or record in each request.</faultstring></soap:Fault></soap:Body></soap:Envelope>";

impl core::fmt::Debug for Emulator {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        f.debug_struct("Emulator").field("logins", &self.logins).finish_non_exhaustive()
    }
}
