//! The register for a till that stores its state and receipts itself.

use std::ffi::{CString, c_char, c_int, c_void};

use tillseal_core::rksv::register::{Device, Register, State};
use tillseal_core::rksv::{AesKey, KeyContainer, Payload, Receipt, ReceiptId, Signer, SignerError};
use tillseal_core::verify::Audited;

use super::booking::{tillseal_rksv_booking, tillseal_rksv_request};
use super::device::tillseal_rksv_device;
use super::signer::tillseal_rksv_signer;
use super::status::{tillseal_rksv_device_status, tillseal_rksv_status};
use crate::boundary::args::{self, growable_after};
use crate::boundary::{Context, Failure, Locked, Result, language, produce, produce_text};
use crate::report::tillseal_report;
use crate::values::{tillseal_int64, time_or_now};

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
pub struct tillseal_rksv_register {
    key: AesKey,
    devices: Vec<Device>,
    signers: Locked<Vec<tillseal_rksv_signer>>,
    is_used: Option<(unsafe extern "C" fn(*mut c_void, *const c_char) -> c_int, Context)>,
}

impl tillseal_rksv_register {
    /// None if the till cannot tell.
    unsafe fn is_used(&self, id: &ReceiptId) -> Option<bool> {
        let Some((ask, context)) = self.is_used else { return Some(false) };
        let answer = ask(context.get(), CString::new(id.as_str()).ok()?.as_ptr());
        (answer >= 0).then_some(answer > 0)
    }
}

unsafe fn read_state(state: *const c_char) -> Result<State> {
    Ok(State::from_json(args::text(state, "state")?.as_bytes())?)
}

unsafe fn change_state(
    state: *const c_char,
    next_state: *mut *mut c_char,
    change: impl FnOnce(&mut State) -> Result<()>,
) -> c_int {
    produce_text(next_state, || {
        let mut state = read_state(state)?;
        change(&mut state)?;
        Ok(state.to_json())
    })
}

/// Makes the handle. A device without `certificates` or `public_key` must be reachable now.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tillseal_rksv_register_new(
    options: *const tillseal_rksv_register_options,
    till: *mut *mut tillseal_rksv_register,
) -> c_int {
    produce(till, |_| {
        let given = args::growable(options, "options")?;
        let key = args::parsed(given.aes_key, "options.aes_key")?;
        let devices = args::growables(given.devices, given.device_count, "options.devices")?;
        let pairs = devices.iter().map(|device| device.for_register());
        let (devices, signers) = pairs.collect::<Result<_>>()?;
        let is_used = given.is_used.map(|ask| (ask, Context::new(given.context)));
        Ok(tillseal_rksv_register { key, devices, signers: Locked::new(signers), is_used })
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
        let key = &args::reference(till, "till")?.key;
        Ok(State::new(args::parsed(register_id, "register_id")?, key, counter_bytes)?.to_json())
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
        let (request, now) = (given.read()?, time_or_now(now));
        if !given.request_id.is_null() || !given.record.is_null() {
            return Err(Failure::value("request.request_id and request.record need a journal."));
        }
        if request.receipt_id.is_some() && till.is_used.is_none() {
            return Err(Failure::value(
                "request.receipt_id needs is_used in the register's options.",
            ));
        }
        let register = Register::new(read_state(state)?, till.key.clone(), till.devices.clone())?;
        let mut lookup_failed = false;
        let made = till.signers.with(|signers| {
            let is_used = |id: &ReceiptId| {
                let answer = till.is_used(id);
                lookup_failed |= answer.is_none();
                answer.unwrap_or(false)
            };
            let sign = |device: &Device, payload: &Payload| {
                let index = till.devices.iter().position(|known| known == device);
                signers[index.ok_or(SignerError::WrongCertificate)?].sign(payload)
            };
            Ok(register.book(&request, now, is_used, sign)?)
        })?;
        if lookup_failed {
            let message = language().pick(
                "The till could not look up a receipt number, so no receipt was made.",
                "Die Kasse konnte eine Belegnummer nicht nachschlagen; es wurde kein Beleg erstellt.",
            );
            return Err(Failure::new("register.lookup", message));
        }
        let (due, state) = (made.state.due(now), Some(&made.state));
        Ok(tillseal_rksv_booking::new(
            made.preceding,
            made.requested,
            &made.failures,
            &due,
            state,
            arena,
        ))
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
        let (devices, state) = (&args::reference(till, "till")?.devices, read_state(state)?);
        let due = state.due(time_or_now(now));
        Ok(tillseal_rksv_status::new(
            &state,
            &due,
            devices,
            tillseal_rksv_device_status::new,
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
    produce_text(json, || {
        let (till, mut container) = (args::reference(till, "till")?, KeyContainer::default());
        let entry = |device: &Device| (device.serial().as_str().into(), device.container_key());
        container.entries = till.devices.iter().map(entry).collect();
        container.aes_key = Some(till.key.clone());
        Ok(container.to_json())
    })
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
        let key = &args::reference(till, "till")?.key;
        let Audited::Rksv(audited) = tillseal_report::audited(report)? else {
            return Err(Failure::value("report is not that of an RKSV export."));
        };
        Ok(State::take_over(audited, key, counter_bytes, accept_faults != 0, time_or_now(0))?
            .to_json())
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
    change_state(state, next_state, |state| {
        let (till, receipt) =
            (args::reference(till, "till")?, args::parsed::<Receipt>(jws, "jws")?);
        let device = till.devices.iter().find(|device| *device.serial() == receipt.fields().serial);
        state.replay(receipt, &till.key, device.map(Device::public_key))?;
        Ok(())
    })
}

/// Notes that the owner has met the duty with this name by hand.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tillseal_rksv_state_settle(
    state: *const c_char,
    name: *const c_char,
    now: tillseal_int64,
    next_state: *mut *mut c_char,
) -> c_int {
    change_state(state, next_state, |state| {
        state.settle(args::text(name, "name")?, time_or_now(now))?;
        Ok(())
    })
}

/// Settles the one yearly check, outage or end of an outage that is due at `now`. It fails with
/// "register.duty" if there are several.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tillseal_rksv_state_acknowledge(
    state: *const c_char,
    now: tillseal_int64,
    next_state: *mut *mut c_char,
) -> c_int {
    change_state(state, next_state, |state| {
        state.acknowledge(time_or_now(now))?;
        Ok(())
    })
}

/// Notes that a certificate was replaced, so that it never signs again.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tillseal_rksv_state_retire(
    state: *const c_char,
    serial: *const c_char,
    next_state: *mut *mut c_char,
) -> c_int {
    change_state(state, next_state, |state| {
        state.retire(&args::parsed(serial, "serial")?);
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
