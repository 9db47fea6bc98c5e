//! The stand-in for FinanzOnline.

use tillseal_core::rksv::finanzonline::{Delivery, Emulator, Mishap};
use wasm_bindgen::prelude::*;

use crate::arg::{Arg, arg};
use crate::failure::Result;
use crate::till::formats::certificate;

const MISHAPS: &[(&str, Mishap)] = &[
    ("lose-request", Mishap::LoseRequest),
    ("lose-answer", Mishap::LoseAnswer),
    ("bad-gateway", Mishap::BadGateway),
    ("maintenance", Mishap::Maintenance),
    ("end-sessions", Mishap::EndSessions),
];

#[wasm_bindgen]
pub struct EmulatedFinanzOnline(Emulator);

#[wasm_bindgen]
impl EmulatedFinanzOnline {
    #[wasm_bindgen(constructor)]
    pub fn new(options: JsValue) -> Result<Self> {
        let (options, mut emulator) = (arg("options", options), Emulator::new());
        options.only(&["password", "certificates", "allowProduction", "now"])?;
        if let Some(password) = options.get("password").optional(Arg::text)? {
            emulator.set_password(&password);
        }
        for one in options.get("certificates").each(certificate)? {
            emulator.add_certificate(one);
        }
        if !options.get("allowProduction").flag()? {
            emulator.refuse_production();
        }
        Ok(Self(emulator))
    }
}

exports! { impl EmulatedFinanzOnline as it;
    arm(mishaps) => it.0.arm(mishaps.each(|one| one.optional(|one| one.choice(MISHAPS)))?);
    answer(path, body, now) => match it.0.answer(&path.text()?, &body.bytes()?, now.moment()?) {
        Delivery::Answered(status, body) => object! { status: status, body: body },
        Delivery::Lost(_) => JsValue::NULL,
    };
}
