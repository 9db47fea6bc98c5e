//! The CT-API over SICCT, declared in `include/tillseal-ctapi.h`. Its three functions have no room
//! for an address or a message, so both go through the environment.
//!
//! # Safety
//!
//! A pointer is null, or points to as many bytes as its length says.

#![allow(unsafe_code, non_snake_case, clippy::missing_safety_doc)]

#[path = "../../src/boundary/stay_loaded.rs"]
mod stay_loaded;

use std::collections::btree_map::{BTreeMap, Entry};
use std::io::Write;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::{env, fs};

use tillseal_core::report::Language;
use tillseal_host::sicct::{Address, Client, SicctError};

const OK: i8 = 0;
const ERR_INVALID: i8 = -1;
const ERR_CT: i8 = -8;
const ERR_TRANS: i8 = -10;
const ERR_MEMORY: i8 = -11;
const ERR_HTSI: i8 = -128;

/// The open terminals, by the number that the program chose.
static TERMINALS: Mutex<BTreeMap<u16, Client>> = Mutex::new(BTreeMap::new());

/// A return value, and its reason for the log.
struct Failure(i8, String);

impl From<SicctError> for Failure {
    fn from(error: SicctError) -> Self {
        let status = match error {
            SicctError::Unreachable(_) | SicctError::OutcomeUnknown(_) | SicctError::Tls(_) => {
                ERR_TRANS
            }
            SicctError::NoSuchSlot(_)
            | SicctError::Content(_)
            | SicctError::File(..)
            | SicctError::System(_) => ERR_INVALID,
            _ => ERR_CT,
        };
        Self(status, format!("{}: {}", error.code(), error.message(Language::English)))
    }
}

fn invalid(reason: impl Into<String>) -> Failure {
    Failure(ERR_INVALID, reason.into())
}

fn terminals() -> MutexGuard<'static, BTreeMap<u16, Client>> {
    TERMINALS.lock().unwrap_or_else(PoisonError::into_inner)
}

fn not_open() -> Failure {
    invalid("CT_init has not opened this terminal number.")
}

fn guard(function: &str, ctn: u16, body: impl FnOnce() -> Result<(), Failure>) -> i8 {
    let panicked = |_| Err(Failure(ERR_HTSI, "tillseal has a fault, which you may report.".into()));
    let Err(Failure(status, reason)) =
        catch_unwind(AssertUnwindSafe(body)).unwrap_or_else(panicked)
    else {
        return OK;
    };
    if let Some(path) = env::var_os("TILLSEAL_CTAPI_LOG") {
        let line = format!("{function}({ctn}) = {status}: {reason}\n");
        let log = fs::File::options().create(true).append(true).open(path);
        // The status tells of the failure whether or not the log can.
        let _ = log.and_then(|mut log| log.write_all(line.as_bytes()));
    }
    status
}

fn connect(port: u16) -> Result<Client, Failure> {
    let name = format!("TILLSEAL_CTAPI_{port}");
    let address =
        env::var(&name).map_err(|_| invalid(format!("Set {name} to the terminal's address.")))?;
    let address =
        address.trim().parse::<Address>().map_err(|error| SicctError::System(error.into()))?;
    let mut options = address.options()?;
    options.password = Some(Box::new(move || {
        let own = env::var(format!("{name}_PASSWORD"));
        own.or_else(|_| env::var("TILLSEAL_SICCT_PASSWORD")).ok().map(Into::into)
    }));
    let client = Client::new(options)?;
    client.connect()?;
    Ok(client)
}

/// Connects to the terminal that `TILLSEAL_CTAPI_<pn>` names, and calls it `ctn`.
#[unsafe(no_mangle)]
pub extern "system" fn CT_init(ctn: u16, pn: u16) -> i8 {
    stay_loaded::stay_loaded();
    guard("CT_init", ctn, || {
        let taken = || invalid("This terminal number is open already.");
        if terminals().contains_key(&ctn) {
            return Err(taken());
        }
        // Without the lock, so that a slow terminal holds up no other.
        let client = connect(pn)?;
        match terminals().entry(ctn) {
            Entry::Vacant(place) => place.insert(client),
            Entry::Occupied(_) => return Err(taken()),
        };
        Ok(())
    })
}

/// Sends a command to the terminal or to a card.
#[unsafe(no_mangle)]
pub unsafe extern "system" fn CT_data(
    ctn: u16,
    dad: *mut u8,
    sad: *mut u8,
    lenc: u16,
    command: *const u8,
    lenr: *mut u16,
    response: *mut u8,
) -> i8 {
    guard("CT_data", ctn, || {
        if dad.is_null()
            || sad.is_null()
            || command.is_null()
            || lenr.is_null()
            || response.is_null()
        {
            return Err(invalid("A pointer is NULL."));
        }
        // SAFETY: by the contract above. The command is not used once the response is written, so
        // both may share a buffer.
        unsafe {
            let room = usize::from(lenr.replace(0));
            if lenc == 0 || room < 2 {
                return Err(invalid("The command is empty, or there is no room for a status."));
            }
            let client = terminals().get(&ctn).cloned().ok_or_else(not_open)?;
            let (source, answer) =
                client.ct_data(*dad, std::slice::from_raw_parts(command, lenc.into()))?;
            let too_long =
                || Failure(ERR_MEMORY, format!("The response has {} bytes.", answer.len()));
            *lenr = u16::try_from(answer.len())
                .ok()
                .filter(|_| answer.len() <= room)
                .ok_or_else(too_long)?;
            response.copy_from_nonoverlapping(answer.as_ptr(), answer.len());
            *dad = sad.replace(source);
        }
        Ok(())
    })
}

/// Ends the session.
#[unsafe(no_mangle)]
pub extern "system" fn CT_close(ctn: u16) -> i8 {
    guard("CT_close", ctn, || {
        let client = terminals().remove(&ctn);
        client.map(drop).ok_or_else(not_open)
    })
}
