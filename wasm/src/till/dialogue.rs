//! Runs the core's blocking dialogues with a card that answers by promise.
//!
//! The core is pure, so the same replies lead it to the same calls. A [`Dialogue`] runs its work from
//! the start, answering each call from a [`Tape`] of replies. At the first call without a reply it
//! notes that call, fails all further ones, and drops the result. JavaScript makes the noted call, once,
//! and its reply goes on the tape for the next run.

use std::sync::{Arc, Mutex, MutexGuard};

use tillseal_bridge::lock;
use tillseal_core::iso7816::{Card, CardError};
use tillseal_core::rksv::PinRecord;
use wasm_bindgen::prelude::*;

use super::callback::thrown;
use super::card_signer::{pin_record, pin_record_to_js};
use crate::arg::arg;
use crate::failure::Result;
use crate::value::ToJs;

#[derive(Clone)]
pub(super) enum Call {
    Begin,
    Transmit(Vec<u8>),
    End,
    Pin,
    Lock(String),
    Store(String, PinRecord),
    Unlock(String),
}

#[derive(Clone)]
pub(super) enum Reply {
    Done,
    Bytes(Vec<u8>),
    Pin(String),
    Record(PinRecord),
    Failed(CardError),
}

#[derive(Default)]
struct Reel {
    replies: Vec<Reply>,
    position: usize,
    open: Option<Call>,
}

#[derive(Clone, Default)]
pub(super) struct Tape(Arc<Mutex<Reel>>);

impl Tape {
    fn reel(&self) -> MutexGuard<'_, Reel> {
        lock(&self.0)
    }

    pub(super) fn call(&self, call: Call) -> Reply {
        let mut reel = self.reel();
        reel.position += 1;
        reel.replies.get(reel.position - 1).cloned().unwrap_or_else(|| {
            reel.open.get_or_insert(call);
            Reply::Failed(CardError::Unusable(String::new()))
        })
    }

    /// Whether every call of this run had its reply, so that the run counts.
    pub(super) fn sufficed(&self) -> bool {
        self.reel().open.is_none()
    }

    fn bytes(&self, call: Call) -> core::result::Result<Vec<u8>, CardError> {
        match self.call(call) {
            Reply::Bytes(bytes) => Ok(bytes),
            Reply::Failed(error) => Err(error),
            _ => Err(CardError::OutcomeUnknown("the card's code returned no bytes".into())),
        }
    }
}

impl Card for Tape {
    fn begin(&mut self) -> core::result::Result<Vec<u8>, CardError> {
        self.bytes(Call::Begin)
    }

    fn transmit(&mut self, command: &[u8]) -> core::result::Result<Vec<u8>, CardError> {
        self.bytes(Call::Transmit(command.into()))
    }

    fn end(&mut self) {
        self.call(Call::End);
    }
}

type Work = Box<dyn Fn(&Tape) -> Result>;

#[wasm_bindgen]
pub struct Dialogue {
    tape: Tape,
    work: Work,
}

pub(super) fn dialogue(work: impl Fn(&Tape) -> Result + 'static) -> JsValue {
    Dialogue { tape: Tape::default(), work: Box::new(work) }.into()
}

#[wasm_bindgen]
impl Dialogue {
    /// The next call to make, or the result.
    pub fn run(&mut self) -> Result {
        self.tape.reel().position = 0;
        let result = (self.work)(&self.tape);
        let open = self.tape.reel().open.clone();
        open.map_or_else(|| Ok(object! { call: "done", result: result? }), |call| Ok(call.to_js()))
    }

    pub fn returned(&mut self, value: JsValue) {
        let value = arg("", value);
        let mut reel = self.tape.reel();
        let reply = match reel.open.take() {
            Some(Call::Begin | Call::Transmit(_)) => value.bytes().map(Reply::Bytes).ok(),
            Some(Call::Pin) => value.text().map(Reply::Pin).ok(),
            Some(Call::Lock(_)) => pin_record(&value).map(Reply::Record),
            _ => None,
        };
        reel.replies.push(reply.unwrap_or(Reply::Done));
    }

    pub fn threw(&mut self, error: JsValue) {
        let (error, mut reel) = (thrown(&error), self.tape.reel());
        let was_sending = matches!(reel.open.take(), Some(Call::Transmit(_)));
        let error = if was_sending { error.of_transmit() } else { error.of_begin() };
        reel.replies.push(Reply::Failed(error));
    }
}

objects! {
    Call => |it| match it {
        Call::Begin => object! { call: "begin" },
        Call::Transmit(command) => object! { call: "transmit", command: command },
        Call::End => object! { call: "end" },
        Call::Pin => object! { call: "pin" },
        Call::Lock(device) => object! { call: "lock", device: device },
        Call::Store(device, record) => {
            object! { call: "store", device: device, record: pin_record_to_js(*record) }
        }
        Call::Unlock(device) => object! { call: "unlock", device: device },
    };
}
