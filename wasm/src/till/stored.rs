//! Books with the bridge's register: bare, or on the app's database.
//!
//! Each call reads its arguments at once, and gives a function that does the work and returns a
//! promise. So a call can wait for its turn, while the app may change the objects that it passed.

use js_sys::futures::future_to_promise;
use js_sys::{Function, Reflect};
use tillseal_bridge::error;
use tillseal_bridge::register::{self as bridge, Booked, Exporter, Register};
use tillseal_core::report::Language;
use tillseal_core::rksv::register::{Booking, Failure as NotSigned, Request, State};
use wasm_bindgen::prelude::*;

use super::callback::{AppSigners, Database, function};
use super::duties::duty;
use super::formats::any_receipt;
use super::register::{device, register_of, request_of, state_of};
use crate::arg::{Arg, arg};
use crate::failure::{Failure, Result};
use crate::receipt::now;
use crate::value::{ToJs, list};

#[wasm_bindgen]
#[derive(Clone)]
pub struct Till {
    register: Register,
    /// With the devices that no longer sign.
    with_retired: Register,
    signers: AppSigners,
    database: Database,
}

impl Till {
    fn of(register: &Arg, store: &Arg, deadline: JsValue) -> Result<Self> {
        let signers = register.get("signers").each(|it| Ok(it.value.clone()))?;
        let (retired, register) = (register.get("retired").each(device)?, register_of(register)?);
        Ok(Self {
            with_retired: Register {
                devices: [&register.devices[..], &retired].concat(),
                ..register.clone()
            },
            register,
            signers: AppSigners { signers, deadline: arg("deadline", deadline), is_sale: false },
            database: Database { store: store.clone(), thrown: None },
        })
    }

    fn job(&self, work: impl AsyncFnOnce(&mut Self) -> Result + 'static) -> JsValue {
        let mut till = self.clone();
        let job = async move {
            let Failure(error) = match work(&mut till).await {
                Ok(result) => return Ok(result),
                Err(failure) => failure,
            };
            if let Some(cause) = till.database.thrown {
                _ = Reflect::set(&error, &"cause".into(), &cause);
            }
            Err(error)
        };
        Closure::once_into_js(move || future_to_promise(job))
    }
}

/// A time, if one is given, and the language.
fn settings(options: &Arg) -> Result<(Option<i64>, Language)> {
    Ok((options.get("now").optional(Arg::moment)?, options.get("language").language()?))
}

#[wasm_bindgen]
pub fn book(register: JsValue, request: JsValue, options: JsValue, deadline: JsValue) -> Result {
    let (register, options) = (arg("register", register), arg("options", options));
    let (time, language) = settings(options.only(&["now", "language", "isUsed", "timeout"])?)?;
    let (state, request) =
        (state_of(&register.get("state"))?, request_of(&arg("request", request))?);
    let can_look_up = options.get("isUsed").is_given();
    Ok(Till::of(&register, &options, deadline)?.job(async move |it| {
        it.signers.is_sale = !request.is_null();
        let (time, numbers) = (time.unwrap_or_else(now), can_look_up.then_some(&mut it.database));
        let Booking { preceding, requested, failures, state } =
            it.register.book(state, &request, time, numbers, &mut it.signers).await?;
        let (failures, state) = (not_signed(&failures, language), state.to_json());
        Ok(object! { preceding: preceding, requested: requested, failures: failures, state: state })
    }))
}

#[wasm_bindgen]
impl Till {
    #[wasm_bindgen(constructor)]
    pub fn new(setup: JsValue, deadline: JsValue) -> Result<Self> {
        let setup = arg("setup", setup);
        let store = setup.only(&["store", "aesKey", "signers", "retired", "timeout"])?.get("store");
        for name in ["state", "isUsed", "find", "commit"] {
            function(&store.get(name))?;
        }
        Self::of(&setup, &store, deadline)
    }
}

exports! { impl Till as till;
    start(register_id, options) => {
        let (time, language) = settings(options.only(&["now", "language", "counterBytes"])?)?;
        let counter_bytes = options.get("counterBytes").optional(Arg::integer)?;
        let state = bridge::new_state(register_id.parse()?, &till.register.key, counter_bytes)?;
        till.job(async move |Till { register, signers, database, .. }| {
            let (request, time) = (Request::start(), time.unwrap_or_else(now));
            Ok(booked(register.start_stored(database, state, &request, time, signers).await?, time, language))
        })
    };
    adopt(state) => {
        let state = state_of(&state)?;
        state.check_key(&till.register.key)?;
        till.job(async move |it| Ok(bridge::store_first(&mut it.database, &state).await?.to_js()))
    };
    book(request, options) => {
        let (time, language) = settings(options.only(&["now", "language", "requestId"])?)?;
        let (request, id) = (request_of(&request)?, options.get("requestId").optional(Arg::text)?);
        till.job(async move |Till { register, signers, database, .. }| {
            signers.is_sale = !request.is_null();
            let clock = || time.unwrap_or_else(now);
            let made = register.book_stored(database, &request, id.as_deref(), clock, signers).await?;
            Ok(booked(made, clock(), language))
        })
    };
    look_up(request_id, options) => {
        let (id, (time, language)) = (request_id.text()?, settings(options.only(&["now", "language"])?)?);
        till.job(async move |it| {
            let time = time.unwrap_or_else(now);
            let found = bridge::look_up(&mut it.database, &id, time).await?;
            Ok(found.map(|found| booked(found, time, language)).to_js())
        })
    };
    state() => till.job(async |it| Ok(bridge::load_state(&mut it.database).await?.to_json().to_js()));
    update(change) => {
        let change = function(&change)?.clone();
        till.job(async move |it| update(&mut it.database, &change).await)
    };
    replay(receipts) => {
        let receipts = receipts.each(any_receipt)?;
        till.job(async move |it| Ok(it.with_retired.replay_stored(&mut it.database, &receipts, now()).await?.to_js()))
    };
    key_container() => till.with_retired.key_container().to_json().as_str();
    exporter() => {
        let devices = till.with_retired.devices.iter().map(|(device, _)| device.clone());
        JsValue::from(TillExporter(Some(Exporter::new(devices))))
    };
}

#[wasm_bindgen]
pub struct TillExporter(Option<Exporter>);

exports! { impl TillExporter as it;
    add(receipt) => it.0.as_mut().ok_or_else(error::finished)?.add(&receipt.text()?);
    finish() => it.0.take().ok_or_else(error::finished)?.finish();
}

/// What `change` throws goes round the bridge, which knows only its own problems.
async fn update(database: &mut Database, change: &Function) -> Result {
    let mut thrown = None;
    let apply = |state: &mut State, _: &mut _| {
        *state = changed(state, change).map_err(|failure| {
            thrown = Some(failure);
            error::misuse("")
        })?;
        Ok(())
    };
    let done = bridge::change_state(database, apply).await;
    thrown.map_or_else(|| Ok(done?.to_js()), Err)
}

fn changed(state: &State, change: &Function) -> Result<State> {
    let answer = change.call1(&JsValue::NULL, &state.to_json().into()).map_err(Failure)?;
    let answer = arg("The result of change", answer);
    let next =
        Some(state_of(&answer)?).filter(|it| it.next_chain_value() == state.next_chain_value());
    next.ok_or_else(|| answer.must_be("a state at the same receipt as its argument"))
}

fn booked(made: Booked, now: i64, language: Language) -> JsValue {
    let Booked { preceding, requested, failures, due, repeated } = made;
    let due = list(due.iter().map(|it| duty(it, now, language)));
    let failures = not_signed(&failures, language);
    object! { preceding: preceding, requested: requested, failures: failures, due: due, repeated: repeated }
}

fn not_signed(failures: &[NotSigned], language: Language) -> JsValue {
    list(failures.iter().map(|it| {
        let NotSigned { device, error } = it;
        object! { device: device.as_str(), code: error.code(), is_fault: error.is_fault(), message: it.message(language) }
    }))
}
