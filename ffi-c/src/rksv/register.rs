//! The register for a till that stores its state and receipts itself.

use tillseal_bridge::register::{self, Answer, Numbers, Register, Till};
use tillseal_core::rksv::register::State;

use crate::prelude::*;

/// What a register works with.
#[repr(C)]
pub struct tillseal_rksv_register_options {
    /// Set by TILLSEAL_INIT.
    pub struct_size: usize,
    /// Its AES key, in base64 or hexadecimal.
    pub aes_key: *const c_char,
    /// An array of its devices, in the order in which they are tried.
    pub devices: *const tillseal_rksv_device,
    /// How many those are.
    pub device_count: usize,
    /// Needed once any request brings its own receipt id, since a number must never repeat. Returns 1
    /// if the till has stored a receipt with this id, 0 if not, and -1 if it cannot tell.
    pub is_used:
        Option<unsafe extern "C" fn(context: *mut c_void, receipt_id: *const c_char) -> c_int>,
    /// Passed to `is_used`.
    pub context: *mut c_void,
}

growable_after!(tillseal_rksv_register_options.context);

/// The keys and devices of a register whose state the till keeps. The state is a short text without
/// secrets, which each booking takes and gives anew.
pub struct tillseal_rksv_register(Till, Option<Lookup>);

#[derive(Clone, Copy)]
struct Lookup(unsafe extern "C" fn(*mut c_void, *const c_char) -> c_int, Context);

impl Numbers for Lookup {
    async fn is_used(&mut self, receipt_id: &str) -> Answer<bool> {
        let id = CString::new(receipt_id).map_err(|error| error.to_string())?;
        // SAFETY: the program gave this function for this context.
        match unsafe { self.0(self.1.get(), id.as_ptr()) } {
            answer @ ..0 => Err(format!("is_used returned {answer}")),
            answer => Ok(answer > 0),
        }
    }
}

unsafe fn register_of<'a>(till: *const tillseal_rksv_register) -> Result<&'a Register> {
    Ok(&args::reference(till, "till")?.0.register)
}

unsafe fn change_state<T>(
    state: *const c_char,
    next_state: *mut *mut c_char,
    change: impl FnOnce(&mut State) -> Result<T>,
) -> c_int {
    produce_text(next_state, || {
        let mut state = text!(state);
        change(&mut state).map(|_| state.to_json())
    })
}

/// Makes the handle. A device without `certificates` or `public_key` must be reachable now.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tillseal_rksv_register_new(
    options: *const tillseal_rksv_register_options,
    till: *mut *mut tillseal_rksv_register,
) -> c_int {
    produce(till, |_| {
        let options = args::growable(options, "options")?;
        let key = text!(options.aes_key);
        let devices = args::growables(options.devices, options.device_count, "options.devices")?;
        let devices = devices.iter().map(|it| tillseal_rksv_device::for_register(it));
        let lookup = options.is_used.map(|ask| Lookup(ask, Context(options.context)));
        Ok(tillseal_rksv_register(Till::new(key, devices.collect::<Result<_>>()?), lookup))
    })
}

/// The state of a new register, before its start receipt. The counter has 5 to 16 bytes; 8 is usual.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tillseal_rksv_register_new_state(
    till: *mut tillseal_rksv_register,
    register_id: *const c_char,
    counter_bytes: usize,
    state: *mut *mut c_char,
) -> c_int {
    produce_text(state, || {
        let key = &register_of(till)?.key;
        Ok(register::new_state(text!(register_id), key, Some(counter_bytes))?.to_json())
    })
}

/// Makes a receipt at `now`, in seconds since 1970, or by the system's clock for 0. While no device
/// signs, a sale still succeeds, as an outage receipt.
///
/// Store the booking's receipts and its state in one transaction before you print, and pass that state
/// to the next call. A booking that is not stored never happened.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tillseal_rksv_register_book(
    till: *mut tillseal_rksv_register,
    state: *const c_char,
    request: *const tillseal_rksv_request,
    now: tillseal_int64,
    booking: *mut *mut tillseal_rksv_booking,
) -> c_int {
    produce(booking, |arena| {
        let (till, given) = (args::reference(till, "till")?, args::growable(request, "request")?);
        let (request, now) = (tillseal_rksv_request::read(&given)?, time_or_now(now));
        if !given.request_id.is_null() || !given.record.is_null() {
            return Err(misuse("request.request_id and request.record need a journal."));
        }
        let (state, mut lookup) = (text!(state), till.1);
        let made = till.0.run(async |it, signers| {
            it.book(state, &request, now, lookup.as_mut(), signers).await
        })?;
        let (receipts, due) = (made.preceding.iter().chain([&made.requested]), made.state.due(now));
        let booking = tillseal_rksv_booking::new(receipts, &made.failures, &due, arena);
        Ok(tillseal_rksv_booking { state: arena.text(made.state.to_json()), ..booking })
    })
}

/// Where the register stands at `now`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tillseal_rksv_register_status(
    till: *mut tillseal_rksv_register,
    state: *const c_char,
    now: tillseal_int64,
    status: *mut *mut tillseal_rksv_status,
) -> c_int {
    produce(status, |arena| {
        let (devices, state): (_, State) = (&register_of(till)?.devices, text!(state));
        let describe = |(it, _): &_, arena: &mut _| tillseal_rksv_device_status::new(it, arena);
        Ok(tillseal_rksv_status::new(
            &state,
            &state.due(time_or_now(now)),
            devices,
            describe,
            arena,
        ))
    })
}

/// The key container that goes with an export, with the AES key and the present devices.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tillseal_rksv_register_key_container(
    till: *mut tillseal_rksv_register,
    json: *mut *mut c_char,
) -> c_int {
    produce_text(json, || Ok(register_of(till)?.key_container().to_json()))
}

/// The state in which a running register goes on from the end of its audited export. The old software
/// must never make another receipt. Unless `accept_faults`, the report must be valid.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tillseal_rksv_register_take_over(
    till: *mut tillseal_rksv_register,
    report: *const tillseal_report,
    counter_bytes: usize,
    accept_faults: c_int,
    state: *mut *mut c_char,
) -> c_int {
    produce_text(state, || {
        let (key, audited) = (&register_of(till)?.key, tillseal_report::audited(report)?);
        let (length, now) = (Some(counter_bytes), time_or_now(0));
        Ok(register::take_over(audited, key, length, accept_faults != 0, now)?.to_json())
    })
}

/// Moves a state past a receipt that one of the devices made after it was stored, as when a backup
/// is restored. It must be the next in the chain.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tillseal_rksv_register_replay(
    till: *mut tillseal_rksv_register,
    state: *const c_char,
    jws: *const c_char,
    next_state: *mut *mut c_char,
) -> c_int {
    change_state(state, next_state, |state| register_of(till)?.replay(state, text!(jws)))
}

/// Notes that the owner has met the duty with this name by hand.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tillseal_rksv_state_settle(
    state: *const c_char,
    name: *const c_char,
    now: tillseal_int64,
    next_state: *mut *mut c_char,
) -> c_int {
    change_state(state, next_state, |state| Ok(state.settle(text!(name), time_or_now(now))?))
}

/// Settles the one yearly check, outage or end of an outage that is due at `now`. It fails with
/// "register.duty" if there are several.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tillseal_rksv_state_acknowledge(
    state: *const c_char,
    now: tillseal_int64,
    next_state: *mut *mut c_char,
) -> c_int {
    change_state(state, next_state, |state| Ok(state.acknowledge(time_or_now(now))?))
}

/// Notes that a certificate was replaced, so that it never signs again.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tillseal_rksv_state_retire(
    state: *const c_char,
    serial: *const c_char,
    next_state: *mut *mut c_char,
) -> c_int {
    change_state(state, next_state, |state| {
        state.retire(&text!(serial));
        Ok(())
    })
}

/// Numbers further receipts in a new series. Do this when receipts may exist that the state lacks.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tillseal_rksv_state_begin_new_series(
    state: *const c_char,
    next_state: *mut *mut c_char,
) -> c_int {
    change_state(state, next_state, |state| {
        state.begin_new_series(time_or_now(0));
        Ok(())
    })
}
