//! A register's state, devices and requests.

use tillseal_bridge::names::RequestKind;
use tillseal_bridge::register::{self as bridge, Register};
use tillseal_core::rksv::register::{Device, DeviceKind, Issued, Purpose, Request, State};
use tillseal_core::rksv::{Amounts, SignerIdentity};
use wasm_bindgen::prelude::*;

use super::formats::{amounts, any_receipt, certificate, public_key};
use crate::arg::{Arg, arg};
use crate::audited::Audited;
use crate::failure::Result;
use crate::value::bytes;

pub(super) fn state_of(given: &Arg) -> Result<State> {
    Ok(State::from_json(&given.file()?)?)
}

pub(super) fn device(given: &Arg) -> Result<(Device, DeviceKind)> {
    let key_id = given.get("keyId").optional(Arg::parse)?;
    let identity = if key_id.is_some() {
        let key = given.only(&["keyId", "publicKey", "kind"])?.get("publicKey");
        SignerIdentity::of_key(public_key(&key)?)
    } else {
        given.only(&["certificate", "issuers", "provider", "kind"])?;
        SignerIdentity {
            issuers: given.get("issuers").each(certificate)?,
            provider: given.get("provider").optional(Arg::parse)?,
            ..SignerIdentity::of_certificate(certificate(&given.get("certificate"))?)?
        }
    };
    let (device, usual) = bridge::device(identity, key_id)?;
    Ok((device, given.get("kind").optional(Arg::named)?.unwrap_or(usual)))
}

pub(super) fn register_of(given: &Arg) -> Result<Register> {
    let devices = given.get("signers").each(|signer| device(&signer.get("device")))?;
    Ok(Register { key: given.get("aesKey").parse()?, devices })
}

pub(super) fn request_of(given: &Arg) -> Result<Request> {
    use RequestKind::{Cancellation, Sale, Training};
    let (kind, cents) = (given.get("type").named()?, given.get("amounts"));
    let has_amounts = cents.is_given() || matches!(kind, Sale | Cancellation | Training);
    let mut it = kind.request(if has_amounts { amounts(&cents)? } else { Amounts::default() })?;
    fill!(it from given, besides ["type", "amounts"];
        receipt_id: Some(parse), device: Some(parse), clock: named, clock_limit_days: Some(integer),
        cancels_payout: boolean, new_device: boolean, allow_unsigned_null: boolean);
    Ok(it)
}

exports! {
    new_state(register_id, aes_key, counter_bytes) => {
        let length = counter_bytes.optional(Arg::integer)?;
        bridge::new_state(register_id.parse()?, &aes_key.parse()?, length)?.to_json()
    };
    replay(register, receipt) => {
        let mut state = state_of(&register.get("state"))?;
        let issued = register_of(&register)?.replay(&mut state, any_receipt(&receipt)?)?;
        object! { issued: issued, state: state.to_json() }
    };
    container_entry(device) => {
        let (it, _) = self::device(&device)?;
        let der = bytes(it.container_key().der());
        object! { id: it.serial().as_str(), der: der, is_certificate: it.certificate().is_some() }
    };
}

#[wasm_bindgen]
pub fn take_over(audited: &Audited, key: JsValue, options: JsValue) -> Result<String> {
    let (key, options) = (arg("aesKey", key).parse()?, arg("options", options));
    options.only(&["counterBytes", "acceptFaults", "now"])?;
    let length = options.get("counterBytes").optional(Arg::integer)?;
    let (accept_faults, now) = (options.get("acceptFaults").flag()?, options.get("now").moment()?);
    Ok(bridge::take_over(&audited.audited, &key, length, accept_faults, now)?.to_json())
}

objects! { Purpose => |it| it.as_str().into(); }

structs! { Issued { receipt, purposes, time_held } }
