//! The client of a TIM, its state, and the emulator.

use std::cell::RefCell;
use std::rc::Rc;

use tillseal_core::insika::{
    self, Answer, Client, Command, CorruptMonths, Fault, Personalisation, ReportRequest, Sequence,
    State, TimError, TimId,
};
use tillseal_core::iso7816::{Card, Pin};
use wasm_bindgen::prelude::*;

use super::dialogue::dialogue;
use super::insika::order;
use crate::arg::{Arg, arg};
use crate::failure::Result;
use crate::value::ToJs;

type Talk<T> = core::result::Result<T, TimError>;

fn talk<T: ToJs>(work: impl Fn(&mut Client) -> Talk<T> + 'static) -> JsValue {
    dialogue(move |tape| Ok(work(&mut Client::new(tape.clone()))?.to_js()))
}

exports! {
    tim_status() => talk(Client::status);
    tim_certificate() => talk(Client::certificate);
    tim_connect() => talk(|client| Ok(client.connect()?.to_json()));
    tim_sums(time, span) => {
        let (time, corrupt) = (time.parse()?, CorruptMonths::Refuse);
        let span = span.optional(|it| Ok((it.get("from").parse()?, it.get("to").parse()?)))?;
        let command = Command::Report(match span {
            Some((from, to)) => ReportRequest::Span(time, from, to, corrupt),
            None => ReportRequest::Unsigned(time, corrupt),
        });
        talk(move |client| match client.run(&command)? {
            Answer::Report(report) => Ok(report),
            _ => Err(TimError::NotATim),
        })
    };
}

#[wasm_bindgen]
pub struct TimState(pub(super) Rc<RefCell<State>>);

#[wasm_bindgen]
impl TimState {
    #[wasm_bindgen(constructor)]
    pub fn new(json: JsValue) -> Result<Self> {
        Ok(Self(Rc::new(State::from_json(&arg("json", json).file()?)?.into())))
    }
}

exports! { impl TimState as it;
    json() => it.0.borrow().to_json();
    info() => {
        let state = it.0.borrow();
        object! {
            tim: state.tim(),
            version: state.version(),
            certificate: state.certificate(),
            currency: state.currency(),
            mode: state.mode().as_str(),
            last_transaction: state.last(Sequence::Transactions),
            last_report: state.last(Sequence::Reports),
            is_pending: state.is_pending(),
        }
    };
    prepare(order, time) => it.0.borrow_mut().prepare(&self::order(&order)?, time.parse()?)?;
    sign() => it.change(Client::sign);
    recover() => it.change(Client::recover);
    accept_gap() => it.change(|client, state| state.accept_gap(&client.status()?));
}

impl TimState {
    /// Each run begins with the state as it is now, and only the last one changes it.
    fn change<T: ToJs + 'static>(&self, work: fn(&mut Client, &mut State) -> Talk<T>) -> JsValue {
        let (shared, before) = (self.0.clone(), self.0.borrow().clone());
        dialogue(move |tape| {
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
        let tim =
            |it: &Arg| Ok(TimId::new(it.get("taxpayer").text()?, it.get("number").integer()?));
        let mut card = Personalisation::new(it.get("date").parse()?);
        fill!(card from it, besides ["date", "tim", "country", "pin"];
            mode: parse, currency: integer, months: integer, life_cycle: parse);
        card.tim = it.get("tim").optional(tim)?.unwrap_or(card.tim);
        if !it.get("country").value.is_undefined() {
            card.country = it.get("country").optional(Arg::integer)?;
        }
        card.pin = it.get("pin").optional(|pin| Ok(Pin::new(&pin.text()?)?))?;
        let random = random.try_into().map_err(tillseal_bridge::error::misuse)?;
        Ok(Self(insika::EmulatedTim::new(&card, random)?))
    }

    pub fn restore(json: JsValue) -> Result<Self> {
        Ok(Self(insika::EmulatedTim::from_json(&arg("json", json).file()?)?))
    }
}

exports! { impl EmulatedTim as it;
    json() => it.0.to_json().as_str();
    inject(fault) => it.0.inject(fault.choice(&[
        ("lose-command", Fault::LoseCommand),
        ("lose-answer", Fault::LoseAnswer),
        ("lose-answer-for-good", Fault::LoseAnswerForGood),
    ])?)?;
    begin() => it.0.begin()?;
    transmit(command) => it.0.transmit(&command.bytes()?)?;
    end() => it.0.end();
}
