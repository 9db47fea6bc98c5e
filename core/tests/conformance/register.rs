//! The kind `rksv.register`.

use std::collections::HashSet;

use serde_json::{Value, json};
use tillseal_core::crypto::SigningKey;
use tillseal_core::rksv::register::{Clock, Device, Issued, Register, Request, State};
use tillseal_core::rksv::{AesKey, Amounts, Payload, SignerError};

use crate::Outcome;
use crate::json::{list, plain, text};

pub(crate) fn run(input: &Value) -> Outcome {
    let (aes_key, signing_key) = (AesKey::from_bytes(&[1; 32]), SigningKey::from_bytes(&[2; 32])?);
    let device = Device::closed("U:ATU12345678-K1".parse()?, signing_key.public_key())?;
    let mut state = State::new("KASSE-1".parse()?, &aes_key, 8)?;
    let (mut used, mut results) = (HashSet::new(), Vec::new());
    for step in list(&input["steps"]) {
        let stored = State::from_json(state.to_json().as_bytes())?;
        let register = Register::new(stored, aes_key.clone(), vec![device.clone()])?;
        let sign = |_: &Device, payload: &Payload| match plain(&step["signs"]) {
            true => Ok(signing_key.sign(&payload.digest())),
            false => Err(SignerError::Unreachable("unplugged".into())),
        };
        match register.book(&request(step), plain(&step["now"]), |id| used.contains(id), sign) {
            Ok(booking) => {
                let issued = || booking.preceding.iter().chain([&booking.requested]);
                used.extend(issued().map(|one| one.receipt.fields().receipt_id.clone()));
                results.push(issued().map(describe).collect());
                state = booking.state;
            }
            Err(error) => results.push(json!(error.code())),
        }
    }
    Ok(json!({"results": results, "total_cents": state.total_cents().to_string()}))
}

fn request(step: &Value) -> Request {
    let amounts = Amounts(plain::<[String; 5]>(&step["amounts"]).map(|one| one.parse().unwrap()));
    let mut request = match text(&step["request"]) {
        "start" => Request::start(),
        "sale" => Request::sale(amounts),
        "cancellation" => Request::cancellation(amounts),
        "training" => Request::training(amounts),
        "null" => Request::null(),
        "monthly" => Request::monthly(),
        "closing" => Request::closing(),
        unknown => panic!("unknown request {unknown}"),
    };
    request.receipt_id = step["receipt_id"].as_str().map(|id| id.parse().unwrap());
    request.cancels_payout = plain(&step["cancels_payout"]);
    request.clock_limit_days = plain(&step["clock_limit_days"]);
    request.clock = match text(&step["clock"]) {
        "confirm" => Clock::Confirm,
        "hold" => Clock::Hold,
        _ => Clock::Check,
    };
    request
}

fn describe(issued: &Issued) -> Value {
    let (fields, signed) = (issued.receipt.fields(), issued.receipt.signature().is_some());
    json!({"number": fields.receipt_id.as_str(), "time": fields.time.to_string(), "signed": signed})
}
