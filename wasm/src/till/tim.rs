//! The client of a TIM, its state, and the emulator.

use std::cell::RefCell;
use std::rc::Rc;

use tillseal_core::insika::{
    self, Answer, Client, Command, CorruptMonths, Fault, Personalisation, ReportRequest, Sequence,
    State, TimError, TimId,
};
use tillseal_core::iso7816::{Card, Pin};
use wasm_bindgen::prelude::*;

use super::dialogue::Dialogue;
use super::insika::order;
use crate::arg::{Arg, arg};
use crate::failure::{Failure, Result};
use crate::value::ToJs;

type Talk<T> = core::result::Result<T, TimError>;

fn talk<T: ToJs>(work: impl Fn(&mut Client) -> Talk<T> + 'static) -> Dialogue {
    Dialogue::new(move |tape| Ok(work(&mut Client::new(tape.clone()))?.to_js()))
}

#[wasm_bindgen]
pub fn tim_status() -> Dialogue {
    talk(Client::status)
}

#[wasm_bindgen]
pub fn tim_certificate() -> Dialogue {
    talk(Client::certificate)
}

#[wasm_bindgen]
pub fn tim_connect() -> Dialogue {
    talk(|client| Ok(client.connect()?.to_json()))
}

#[wasm_bindgen]
pub fn tim_sums(time: JsValue, span: JsValue) -> Result<Dialogue> {
    let (time, corrupt) = (arg("time", time).parse()?, CorruptMonths::Refuse);
    let span =
        arg("span", span).optional(|it| Ok((it.get("from").parse()?, it.get("to").parse()?)))?;
    let command = Command::Report(match span {
        Some((from, to)) => ReportRequest::Span(time, from, to, corrupt),
        None => ReportRequest::Unsigned(time, corrupt),
    });
    Ok(talk(move |client| match client.run(&command)? {
        Answer::Report(report) => Ok(report),
        _ => Err(TimError::NotATim),
    }))
}

#[wasm_bindgen]
pub struct TimState(pub(super) Rc<RefCell<State>>);

#[wasm_bindgen]
impl TimState {
    #[wasm_bindgen(constructor)]
    pub fn new(json: JsValue) -> Result<Self> {
        Ok(Self(Rc::new(State::from_json(&arg("json", json).file()?)?.into())))
    }

    pub fn json(&self) -> String {
        self.0.borrow().to_json()
    }

    pub fn info(&self) -> JsValue {
        let it = self.0.borrow();
        object! {
            tim: it.tim(),
            version: it.version(),
            certificate: it.certificate(),
            currency: it.currency(),
            mode: it.mode().as_str(),
            last_transaction: it.last(Sequence::Transactions),
            last_report: it.last(Sequence::Reports),
            is_pending: it.is_pending(),
        }
    }

    pub fn prepare(&self, given: JsValue, time: JsValue) -> Result<()> {
        let (order, time) = (order(&arg("order", given))?, arg("time", time).parse()?);
        Ok(self.0.borrow_mut().prepare(&order, time)?)
    }

    pub fn sign(&self) -> Dialogue {
        self.change(Client::sign)
    }

    pub fn recover(&self) -> Dialogue {
        self.change(Client::recover)
    }

    pub fn accept_gap(&self) -> Dialogue {
        self.change(|client, state| {
            state.accept_gap(&client.status()?).map(|()| JsValue::UNDEFINED)
        })
    }
}

impl TimState {
    /// Each run begins with the state as it is now, and only the last one changes it.
    fn change<T: ToJs + 'static>(&self, work: fn(&mut Client, &mut State) -> Talk<T>) -> Dialogue {
        let (shared, before) = (self.0.clone(), self.0.borrow().clone());
        Dialogue::new(move |tape| {
            let mut state = before.clone();
            let result = work(&mut Client::new(tape.clone()), &mut state);
            if tape.sufficed() {
                shared.replace(state);
            }
            Ok(result?.to_js())
        })
    }
}

#[wasm_bindgen]
pub struct EmulatedTim(insika::EmulatedTim);

#[wasm_bindgen]
impl EmulatedTim {
    pub fn create(given: JsValue, random: &[u8]) -> Result<Self> {
        let it = arg("personalisation", given);
        it.only(&["date", "mode", "tim", "currency", "country", "pin", "months", "lifeCycle"])?;
        let tim =
            |it: &Arg| Ok(TimId::new(it.get("taxpayer").text()?, it.get("number").integer()?));
        let mut card = Personalisation::new(it.get("date").parse()?);
        card.mode = it.get("mode").optional(Arg::parse)?.unwrap_or(card.mode);
        card.tim = it.get("tim").optional(tim)?.unwrap_or(card.tim);
        card.currency = it.get("currency").optional(Arg::integer)?.unwrap_or(card.currency);
        if !it.get("country").is_undefined() {
            card.country = it.get("country").optional(Arg::integer)?;
        }
        card.pin = it.get("pin").optional(|pin| Ok(Pin::new(&pin.text()?)?))?;
        card.months = it.get("months").optional(Arg::integer)?.unwrap_or(card.months);
        card.life_cycle = it.get("lifeCycle").optional(Arg::parse)?.unwrap_or(card.life_cycle);
        let random =
            random.try_into().map_err(|_| Failure::argument("It needs 32 random bytes."))?;
        Ok(Self(insika::EmulatedTim::new(&card, random)?))
    }

    pub fn restore(json: JsValue) -> Result<Self> {
        Ok(Self(insika::EmulatedTim::from_json(&arg("json", json).file()?)?))
    }

    pub fn json(&self) -> String {
        self.0.to_json().to_string()
    }

    pub fn inject(&mut self, fault: JsValue) -> Result<()> {
        Ok(self.0.inject(arg("fault", fault).choice(&[
            ("lose-command", Fault::LoseCommand),
            ("lose-answer", Fault::LoseAnswer),
            ("lose-answer-for-good", Fault::LoseAnswerForGood),
        ])?)?)
    }

    pub fn begin(&mut self) -> Result<Vec<u8>> {
        Ok(self.0.begin()?)
    }

    pub fn transmit(&mut self, command: JsValue) -> Result<Vec<u8>> {
        Ok(self.0.transmit(&arg("command", command).bytes()?)?)
    }

    pub fn end(&mut self) {
        self.0.end();
    }
}
