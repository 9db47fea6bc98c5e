//! A signature card as a signer.

use tillseal_core::crypto::PublicKey;
use tillseal_core::rksv::card::CardSigner;
use tillseal_core::rksv::{Payload, PinGuard, PinRecord, Signer, SignerError};
use wasm_bindgen::JsValue;

use super::dialogue::{Call, Reply, Tape, dialogue};
use super::formats::public_key;
use crate::arg::Arg;
use crate::value::{ToJs, bytes};

const RECORD_VERSION: u16 = 1;

fn signer(tape: &Tape, expected: Option<PublicKey>) -> CardSigner {
    let source = tape.clone();
    let pin = Box::new(move || match source.call(Call::Pin) {
        Reply::Pin(pin) => Some(pin.into()),
        _ => None,
    });
    CardSigner::new(tape.clone(), pin, tape.clone(), expected)
}

exports! {
    identify_card() => dialogue(|tape| Ok(signer(tape, None).identity()?.to_js()));
    sign_with_card(device, payload) => {
        let key = public_key(&device.get(if device.get("keyId").is_given() { "publicKey" } else { "certificate" }))?;
        let payload: Payload = payload.get("text").parse()?;
        dialogue(move |tape| Ok(bytes(&signer(tape, Some(key.clone())).sign(&payload)?)))
    };
}

/// None for a record that cannot be read, which must not count as clear.
pub(super) fn pin_record(given: &Arg) -> Option<PinRecord> {
    if !given.is_given() {
        return Some(PinRecord::Clear);
    }
    let tries_left = given.get("triesLeft").optional(Arg::integer).ok()?;
    let record = given.get("state").choice(&[
        ("clear", PinRecord::Clear),
        ("unanswered", PinRecord::Unanswered { tries_left }),
        ("refused", PinRecord::Refused { tries_left }),
    ]);
    record.ok().filter(|_| given.get("version").integer().ok() == Some(RECORD_VERSION))
}

pub(super) fn pin_record_to_js(record: PinRecord) -> JsValue {
    let (state, tries_left) = match record {
        PinRecord::Clear => ("clear", None),
        PinRecord::Unanswered { tries_left } => ("unanswered", tries_left),
        PinRecord::Refused { tries_left } => ("refused", tries_left),
    };
    object! { version: RECORD_VERSION, state: state, tries_left: tries_left.map(u16::from) }
}

impl PinGuard for Tape {
    fn lock(&mut self, device: &str) -> core::result::Result<PinRecord, SignerError> {
        match self.call(Call::Lock(device.into())) {
            Reply::Record(record) => Ok(record),
            Reply::Failed(_) => Err(guard_failed("cannot be locked")),
            _ => {
                self.unlock(device);
                Err(guard_failed("cannot be read"))
            }
        }
    }

    fn store(&mut self, device: &str, record: PinRecord) -> core::result::Result<(), SignerError> {
        match self.call(Call::Store(device.into(), record)) {
            Reply::Done => Ok(()),
            _ => Err(guard_failed("cannot be stored")),
        }
    }

    fn unlock(&mut self, device: &str) {
        self.call(Call::Unlock(device.into()));
    }
}

fn guard_failed(how: &str) -> SignerError {
    SignerError::Misconfigured(format!("the record of PIN attempts {how}"))
}
