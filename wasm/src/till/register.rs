//! The RKSV register, step by step, and a key in memory.

use js_sys::Function;
use tillseal_core::crypto::SigningKey;
use tillseal_core::report::Language;
use tillseal_core::rksv::register::{
    self, Clock, Device, DeviceKind, Issued, Register, RegisterError, Request, State, Step,
};
use tillseal_core::rksv::{self, Signer, SignerError, SignerIdentity};
use tillseal_core::verify;
use wasm_bindgen::prelude::*;

use super::formats::{amounts, certificate, public_key};
use crate::arg::{Arg, arg};
use crate::audited::Audited;
use crate::failure::{Failure, Result};
use crate::value::{ToJs, bytes, list};

const COUNTER_BYTES: usize = 8;
const REQUEST: &[&str] = &[
    "type",
    "amounts",
    "receiptId",
    "device",
    "newDevice",
    "cancelsPayout",
    "clock",
    "clockLimitDays",
    "allowUnsignedNull",
];

impl From<RegisterError> for Failure {
    fn from(error: RegisterError) -> Self {
        Self::new(error.code(), None, &|language| (error.message(language), ""))
    }
}

impl From<SignerError> for Failure {
    fn from(error: SignerError) -> Self {
        let tries_left = match error {
            SignerError::WrongPin { tries_left } | SignerError::PinWithheld { tries_left } => {
                tries_left
            }
            _ => None,
        };
        Self::new(error.code(), tries_left, &|language| (error.message(language), ""))
    }
}

/// What an application's signer threw. Anything but a signer's own codes is an outage.
fn signer_error(thrown: &Arg) -> SignerError {
    let text = thrown.get("message").text().or_else(|_| thrown.text()).unwrap_or_default();
    let tries_left = thrown.get("triesLeft").integer().ok();
    let known = [
        SignerError::WrongPin { tries_left },
        SignerError::PinWithheld { tries_left },
        SignerError::PinBlocked,
        SignerError::CredentialsRefused(text.clone()),
        SignerError::WrongCertificate,
        SignerError::Misconfigured(text.clone()),
    ];
    let code = thrown.get("code").text().unwrap_or_default();
    known.into_iter().find(|error| error.code() == code).unwrap_or(SignerError::Unreachable(text))
}

pub(super) fn state(given: &Arg) -> Result<State> {
    Ok(State::from_json(&given.file()?)?)
}

fn device(given: &Arg) -> Result<Device> {
    if let Some(key_id) = given.get("keyId").optional(Arg::parse)? {
        let key = public_key(&given.only(&["keyId", "publicKey", "kind"])?.get("publicKey"))?;
        return Ok(Device::closed(key_id, key)?);
    }
    given.only(&["certificate", "issuers", "provider", "kind"])?;
    let mut identity = SignerIdentity::of_certificate(certificate(&given.get("certificate"))?)?;
    identity.issuers = given.get("issuers").each(certificate)?;
    identity.provider = given.get("provider").optional(Arg::parse)?;
    Ok(Device::open(identity)?)
}

pub(super) fn device_and_kind(given: &Arg) -> Result<(Device, DeviceKind)> {
    let kinds = [
        ("card", DeviceKind::Card),
        ("own-hsm", DeviceKind::OwnHsm),
        ("service", DeviceKind::Service),
        ("software", DeviceKind::Software),
    ];
    let (device, kind) = (device(given)?, given.get("kind").optional(|it| it.choice(&kinds))?);
    let kind = kind.unwrap_or(device.usual_kind());
    Ok((device, kind))
}

fn request(given: &Arg) -> Result<Request> {
    type Make = fn(&Arg) -> Result<Request>;
    fn without(given: &Arg, request: Request) -> Result<Request> {
        if given.is_given() {
            Err(given.must_be("left out of a null receipt"))
        } else {
            Ok(request)
        }
    }
    given.only(REQUEST)?;
    let make = given.get("type").choice::<Make>(&[
        ("sale", |it| amounts(it).map(Request::sale)),
        ("cancellation", |it| amounts(it).map(Request::cancellation)),
        ("training", |it| amounts(it).map(Request::training)),
        ("start", |it| without(it, Request::start())),
        ("null", |it| without(it, Request::null())),
        ("monthly", |it| without(it, Request::monthly())),
        ("yearly", |it| without(it, Request::yearly())),
        ("closing", |it| without(it, Request::closing())),
    ])?;
    let clocks = [("check", Clock::Check), ("confirm", Clock::Confirm), ("hold", Clock::Hold)];
    let mut request = make(&given.get("amounts"))?;
    request.receipt_id = given.get("receiptId").optional(Arg::parse)?;
    request.device = given.get("device").optional(Arg::parse)?;
    request.clock = given.get("clock").optional(|it| it.choice(&clocks))?.unwrap_or_default();
    request.clock_limit_days = given.get("clockLimitDays").optional(Arg::integer)?;
    request.cancels_payout = given.get("cancelsPayout").flag()?;
    request.new_device = given.get("newDevice").flag()?;
    request.allow_unsigned_null = given.get("allowUnsignedNull").flag()?;
    Ok(request)
}

#[wasm_bindgen]
pub fn new_state(register_id: JsValue, key: JsValue, counter_bytes: JsValue) -> Result<String> {
    let (id, key) = (arg("registerId", register_id).parse()?, arg("aesKey", key).parse()?);
    let length = arg("counterBytes", counter_bytes).optional(Arg::integer)?;
    Ok(State::new(id, &key, length.unwrap_or(COUNTER_BYTES))?.to_json())
}

#[wasm_bindgen]
pub fn take_over(audited: &Audited, key: JsValue, options: JsValue) -> Result<String> {
    let verify::Audited::Rksv(audited) = &audited.audited else {
        return Err(Failure::argument("audited must be of an RKSV export."));
    };
    let options = arg("options", options);
    options.only(&["counterBytes", "acceptFaults", "now"])?;
    let state = State::take_over(
        audited,
        &arg("aesKey", key).parse()?,
        options.get("counterBytes").optional(Arg::integer)?.unwrap_or(COUNTER_BYTES),
        options.get("acceptFaults").flag()?,
        options.get("now").moment()?,
    );
    Ok(state?.to_json())
}

#[wasm_bindgen]
pub fn container_entry(given: JsValue) -> Result {
    let device = device(&arg("device", given))?;
    Ok(object! {
        id: device.serial().as_str(),
        der: bytes(device.container_key().der()),
        is_certificate: device.certificate().is_some(),
    })
}

/// A booking that waits for signatures.
#[wasm_bindgen]
pub struct Pending {
    pending: Option<register::Pending>,
    devices: Vec<Device>,
    language: Language,
}

#[wasm_bindgen]
impl Pending {
    /// `is_used` looks among the answers that `options.isUsed` has given so far.
    #[wasm_bindgen(constructor)]
    pub fn new(
        till: JsValue,
        asked: JsValue,
        options: JsValue,
        is_used: &Function,
    ) -> Result<Self> {
        let (till, options) = (arg("register", till), arg("options", options));
        options.only(&["now", "language", "isUsed", "timeout"])?;
        let language = options.get("language").language()?;
        let devices = till.get("signers").each(|signer| device_and_kind(&signer.get("device")))?;
        let (mut state, now) = (state(&till.get("state"))?, options.get("now").moment()?);
        // A booking takes each device for its usual kind, and dates the duty by the receipt.
        if devices.iter().any(|(device, kind)| *kind != device.usual_kind()) {
            state.note_devices(&devices, now);
        }
        let devices: Vec<Device> = devices.into_iter().map(|(device, _)| device).collect();
        let key = till.get("aesKey").parse()?;
        let register = Register::new(state, key, devices.clone())?;
        let request = request(&arg("request", asked))?;
        if request.receipt_id.is_some() && !options.get("isUsed").is_given() {
            let reason = "given with a receiptId, since a receipt number must never repeat";
            return Err(options.get("isUsed").must_be(reason));
        }
        let is_used = |id: &rksv::ReceiptId| {
            is_used.call1(&JsValue::NULL, &id.as_str().into()).is_ok_and(|it| it.is_truthy())
        };
        let pending = register.prepare(&request, now, is_used)?;
        Ok(Self { pending: Some(pending), devices, language })
    }

    /// What is to be signed next, and by which signer.
    pub fn task(&self) -> JsValue {
        let task = self.pending.as_ref().map(|pending| {
            let (wanted, it) = (pending.device(), pending.payload());
            let is_wanted = |device: &Device| {
                (device.serial(), device.public_key()) == (wanted.serial(), wanted.public_key())
            };
            object! {
                signer: self.devices.iter().position(is_wanted),
                payload: object! {
                    text: it.as_str(),
                    signing_input: bytes(it.signing_input().as_bytes()),
                    digest: bytes(&it.digest()),
                },
            }
        });
        task.to_js()
    }

    pub fn signed(&mut self, signature: JsValue) -> Result {
        let signature = arg("", signature).bytes().ok().and_then(|bytes| bytes.try_into().ok());
        let reason = "its signature is not r and s in 64 bytes";
        self.complete(signature.ok_or(SignerError::Misconfigured(reason.into())))
    }

    pub fn failed(&mut self, thrown: JsValue) -> Result {
        self.complete(Err(signer_error(&arg("", thrown))))
    }

    /// The booking, or null while more is to be signed.
    fn complete(&mut self, signature: core::result::Result<[u8; 64], SignerError>) -> Result {
        let pending = self.pending.take().ok_or_else(|| Failure::argument("The booking is over."));
        let it = match pending?.complete(signature)? {
            Step::Done(booking) => booking,
            Step::Sign(next) => {
                self.pending = Some(next);
                return Ok(JsValue::NULL);
            }
        };
        let failures = it.failures.iter().map(|failure| {
            object! {
                device: failure.device.as_str(),
                code: failure.error.code(),
                is_fault: failure.error.is_fault(),
                message: failure.message(self.language),
            }
        });
        Ok(
            object! { it.{preceding, requested}, failures: list(failures), state: it.state.to_json() },
        )
    }
}

#[wasm_bindgen]
pub struct SoftwareSigner(rksv::SoftwareSigner);

#[wasm_bindgen]
impl SoftwareSigner {
    #[wasm_bindgen(constructor)]
    pub fn new(file: JsValue) -> Result<Self> {
        Ok(Self(rksv::SoftwareSigner::from_file(&arg("file", file).file()?)?))
    }

    pub fn device(&mut self, key_id: JsValue) -> Result {
        let (identity, key_id) = (self.0.identity()?, arg("keyId", key_id));
        match (key_id.optional(Arg::text)?, &identity.certificate) {
            (Some(id), _) => {
                Ok(object! { key_id: id, public_key: bytes(identity.public_key.der()) })
            }
            (None, Some(_)) => Ok(identity.to_js()),
            (None, None) => Err(key_id.must_be("given for a key without a certificate")),
        }
    }

    pub fn sign(&mut self, payload: JsValue) -> Result<Vec<u8>> {
        Ok(self.0.sign(&arg("payload", payload).get("text").parse()?)?.into())
    }
}

/// None if these random bytes are no key.
#[wasm_bindgen]
pub fn trial_key(random: &[u8], now: JsValue) -> Result<Option<String>> {
    let key = random.try_into().ok().and_then(|random| SigningKey::from_bytes(random).ok());
    let Some(key) = key else { return Ok(None) };
    let certificate = Device::trial(&key, arg("now", now).moment()?)?.certificate().cloned();
    Ok(Some(rksv::SoftwareSigner::new(key, certificate)?.to_pem().to_string()))
}

objects! {
    Issued => |it| object! {
        it.{receipt, time_held},
        purposes: list(it.purposes.iter().map(|purpose| purpose.as_str())),
    };
    SignerIdentity => |it| object! {
        it.{certificate, issuers},
        provider: it.provider.map(|id| id.to_string()),
    };
}
