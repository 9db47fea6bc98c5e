//! The client's end of a SICCT connection. Times are milliseconds since any fixed instant.

use std::collections::BTreeMap;
use std::time::Duration;

use tillseal_core::iso7816::CardError;
use tillseal_core::report::Language;
use tillseal_core::sicct::{
    Answer, CardReport, Client, ClientConfig, ClientEvent, Command, Dialog, Echo, Event,
    InputLength, Login, Outcome, PinFormat, PinTemplate, Pps, StatusObject, TerminalReport, Ticket,
    Unit,
};
use wasm_bindgen::prelude::*;

use crate::arg::{Arg, arg};
use crate::failure::{Failure, Result};
use crate::value::{ToJs, bytes, list};

fn time(milliseconds: f64) -> Duration {
    Duration::from_millis(milliseconds as u64)
}

fn unit(given: &Arg, default: Unit) -> Result<Unit> {
    Ok(given.optional(Arg::integer)?.map_or(default, Unit::new))
}

fn slot(given: &Arg) -> Result<Unit> {
    given.get("slot").integer().map(Unit::new)
}

fn dialog(command: &Arg) -> Result<Dialog> {
    let (given, mut it) = (command.get("dialog"), Dialog::default());
    if given.is_given() {
        fill!(it from given; texts: each(text), waits: each(integer), silent: boolean, beep: boolean,
            light: boolean, confirm: boolean);
    }
    Ok(it)
}

fn template(command: &Arg) -> Result<PinTemplate> {
    let it = command.get("template");
    let formats =
        [("bcd", PinFormat::Bcd), ("ascii", PinFormat::Ascii), ("format2", PinFormat::Format2)];
    let mut template =
        PinTemplate::new(it.get("format").choice(&formats)?, &it.get("apdu").bytes()?);
    fill!(template from it, besides ["format", "apdu"];
        digits: integer, at_least: boolean, position: integer, new_position: integer);
    Ok(template)
}

fn command(given: &Arg) -> Result<Command> {
    type Read = fn(&Arg) -> Result<Command>;
    const ATR: CardReport = CardReport::Atr;
    given.only(&[
        "type", "user", "password", "slot", "unit", "object", "warm", "keep", "idle", "echo",
        "length", "template", "dialog",
    ])?;
    let read = given.get("type").choice::<Read>(&[
        ("init-session", |it| {
            let text = |name| it.get(name).optional(Arg::text).map(Option::unwrap_or_default);
            Ok(Command::InitSession(Login::new(&text("user")?, &text("password")?)?))
        }),
        ("reset-terminal", |_| {
            Ok(Command::ResetTerminal { unit: Unit::TERMINAL, report: TerminalReport::Status })
        }),
        ("reset-card", |it| {
            let (slot, warm, pps) = (slot(it)?, it.get("warm").flag()?, Pps::Automatic);
            Ok(Command::ResetCard { slot, warm, pps, interface_status: false, report: ATR })
        }),
        ("request-card", |it| {
            Ok(Command::RequestCard { slot: slot(it)?, report: ATR, dialog: dialog(it)? })
        }),
        ("eject-card", |it| {
            Ok(Command::EjectCard {
                slot: slot(it)?,
                keep: it.get("keep").flag()?,
                dialog: dialog(it)?,
            })
        }),
        ("get-status", |it| {
            let object = it.get("object").choice(&[
                ("manufacturer", StatusObject::Manufacturer),
                ("terminal", StatusObject::Terminal),
                ("slots", StatusObject::Slots),
                ("units", StatusObject::Units),
                ("name", StatusObject::Name),
            ])?;
            Ok(Command::GetStatus { unit: unit(&it.get("unit"), Unit::TERMINAL)?, object })
        }),
        ("input", |it| {
            let echoes = [
                ("nothing", Echo::Nothing),
                ("characters", Echo::Characters),
                ("asterisks", Echo::Asterisks),
            ];
            let length = it.get("length").optional(Arg::integer)?;
            Ok(Command::Input {
                unit: unit(&it.get("unit"), Unit::KEYPAD)?,
                length: length.map_or(InputLength::Variable, InputLength::Exactly),
                echo: it.get("echo").choice(&echoes)?,
                dialog: dialog(it)?,
            })
        }),
        ("output", |it| {
            let unit = unit(&it.get("unit"), Unit::DISPLAY)?;
            Ok(Command::Output { unit, idle: it.get("idle").flag()?, dialog: dialog(it)? })
        }),
        ("perform-verification", |it| {
            Ok(Command::PerformVerification {
                slot: slot(it)?,
                template: template(it)?,
                dialog: dialog(it)?,
            })
        }),
        ("modify-verification-data", |it| {
            Ok(Command::ModifyVerificationData {
                slot: slot(it)?,
                template: template(it)?,
                dialog: dialog(it)?,
            })
        }),
    ])?;
    read(given)
}

#[wasm_bindgen]
pub struct SicctClient {
    client: Client,
    /// Those in flight, by their number.
    tickets: BTreeMap<u64, Ticket>,
}

#[wasm_bindgen]
impl SicctClient {
    #[wasm_bindgen(constructor)]
    pub fn new(options: JsValue, now: f64) -> Result<Self> {
        let (options, mut config) = (arg("options", options), ClientConfig::default());
        let timeout =
            options.only(&["timeout", "onEvent"])?.get("timeout").optional(Arg::integer)?;
        config.timeout = timeout.map_or(config.timeout, |it: u32| Duration::from_millis(it.into()));
        Ok(Self { client: Client::new(config, time(now)), tickets: BTreeMap::new() })
    }

    pub fn send(&mut self, given: JsValue, now: f64) -> Result<f64> {
        let ticket = self.client.send(&command(&arg("command", given))?, time(now))?;
        Ok(self.note(ticket))
    }

    pub fn send_apdu(&mut self, to: JsValue, apdu: JsValue, now: f64) -> Result<f64> {
        let (to, apdu) = (Unit::new(arg("unit", to).integer()?), arg("apdu", apdu).bytes()?);
        let ticket = self.client.send_apdu(to, &apdu, time(now))?;
        Ok(self.note(ticket))
    }

    pub fn close_session(&mut self, now: f64) -> Result<Option<f64>> {
        let ticket = self.client.has_session().then(|| self.client.close_session(time(now)));
        Ok(ticket.transpose()?.map(|ticket| self.note(ticket)))
    }

    pub fn abort(&mut self, number: f64, now: f64) -> Result<()> {
        if let Some(ticket) = self.tickets.get(&(number as u64)) {
            self.client.abort(*ticket, time(now))?;
        }
        Ok(())
    }

    pub fn receive(&mut self, bytes: &[u8], now: f64) {
        self.client.receive(bytes, time(now));
    }

    pub fn disconnected(&mut self) {
        self.client.disconnected();
    }

    pub fn handle_timeout(&mut self, now: f64) {
        self.client.handle_timeout(time(now));
    }

    pub fn poll_timeout(&self) -> Option<f64> {
        self.client.poll_timeout().map(|due| due.as_millis() as f64)
    }

    pub fn poll_transmit(&mut self) -> Option<Vec<u8>> {
        self.client.poll_transmit().map(|frame| frame.to_vec())
    }

    pub fn poll_event(&mut self) -> JsValue {
        let event = self.client.poll_event();
        if let Some(ClientEvent::Answered(ticket, _) | ClientEvent::Failed(ticket, _)) = &event {
            self.tickets.remove(&ticket.number());
        }
        event.to_js()
    }

    fn note(&mut self, ticket: Ticket) -> f64 {
        self.tickets.insert(ticket.number(), ticket);
        ticket.number() as f64
    }
}

objects! {
    ClientEvent => |it| match it {
        ClientEvent::Answered(ticket, answer) => object! {
            type: "answered",
            ticket: ticket.number(),
            answer: answer,
            already_active: answer.outcome() == Outcome::AlreadyActive,
            card_response: answer.card_response().map_or_else(|error| Failure::from(error).0, |it| it.to_js()),
        },
        ClientEvent::Failed(ticket, failure) => object! {
            type: "failed",
            ticket: ticket.number(),
            error: Failure::from(CardError::from(*failure)).0,
        },
        ClientEvent::Terminal(event) => object! { type: "terminal", event: event },
        ClientEvent::Closed(error) => object! { type: "closed", error: Failure::from(error.clone()).0 },
    };
    Answer => |it| object! {
        data: bytes(it.data()),
        status: it.status().word(),
        is_success: it.outcome().is_success(),
        meaning: it.outcome().meaning(Language::English),
        fields: it.fields().ok(),
        atr: it.atr().ok().map(bytes),
        slots: it.slots().ok().map(|slots| list(slots.iter().map(|slot| object! {
            has_card: slot.has_card(),
            is_powered: slot.is_powered(),
            meaning: slot.meaning(),
        }))),
    };
    Event => |it| object! { type: it.name(), unit: it.unit().map(Unit::number), text: it.to_string() };
}
