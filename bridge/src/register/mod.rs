//! A register whose state and receipts lie in the till's own database.
//!
//! [`Register::book`] takes a state and gives the next. [`Register::book_stored`] also does the
//! storing, through a [`Store`], and so takes on the duties that a journal has. Both are `async`, so
//! that JavaScript runs the same code as the languages that block. Those call them through a [`Till`].

mod export;
mod stored;
mod till;

use std::collections::HashMap;

use tillseal_core::report::{Problem, ProblemKind};
use tillseal_core::rksv::register::{self, Booking, Device, DeviceKind, Request, State, Step};
use tillseal_core::rksv::{
    AesKey, KeyContainer, Payload, Receipt, ReceiptId, RegisterId, Serial, SignerError,
    SignerIdentity,
};
use tillseal_core::verify::Audited;

pub use self::export::Exporter;
pub use self::stored::{
    Booked, Store, StoredReceipt, change_state, load_state, look_up, store_first,
};
pub use self::till::{Till, at_once};
use crate::{Result, messages as says};

const STAND_IN: &str = "a software key does not sign in place of a card, token or service";
const COUNTER_BYTES: usize = 8;
/// A lookup that always says yes must not keep a sale waiting for ever.
const MOST_LOOKUPS: usize = 1000;

/// The answer of the till's own code, or its words on why there is none.
pub type Answer<T> = std::result::Result<T, String>;

/// The signers of a register, in the order of its devices.
#[allow(async_fn_in_trait)]
pub trait Signers {
    /// Has the device with this index sign.
    async fn sign(
        &mut self,
        device: usize,
        payload: &Payload,
    ) -> std::result::Result<[u8; 64], SignerError>;
}

/// Tells whether a receipt number is used.
#[allow(async_fn_in_trait)]
pub trait Numbers {
    /// Whether the till has stored a receipt with this number.
    async fn is_used(&mut self, receipt_id: &str) -> Answer<bool>;
}

/// The keys and devices of a register.
#[derive(Clone)]
pub struct Register {
    /// Its AES key.
    pub key: AesKey,
    /// They are tried in this order. FinanzOnline is told each one's kind.
    pub devices: Vec<(Device, DeviceKind)>,
}

/// The device behind a signer, with its usual kind. A key id makes the register a closed system.
pub fn device(identity: SignerIdentity, key_id: Option<Serial>) -> Result<(Device, DeviceKind)> {
    let is_software_key = identity.is_software_key;
    let device = match key_id {
        Some(key_id) => Device::closed(key_id, identity.public_key)?,
        None => Device::open(identity)?,
    };
    let kind = if is_software_key { DeviceKind::Software } else { device.usual_kind() };
    Ok((device, kind))
}

/// The state of a new register, before its start receipt. The counter has 8 bytes by default.
pub fn new_state(id: RegisterId, key: &AesKey, counter_bytes: Option<usize>) -> Result<State> {
    Ok(State::new(id, key, counter_bytes.unwrap_or(COUNTER_BYTES))?)
}

/// The state in which a running register goes on from the end of its audited export.
pub fn take_over(
    audited: &Audited,
    key: &AesKey,
    counter_bytes: Option<usize>,
    accept_faults: bool,
    now: i64,
) -> Result<State> {
    let Audited::Rksv(audited) = audited else {
        return Err(says::NOT_RKSV.issue().problem(ProblemKind::Argument));
    };
    Ok(State::take_over(audited, key, counter_bytes.unwrap_or(COUNTER_BYTES), accept_faults, now)?)
}

impl Register {
    /// Makes a receipt at `now`. Without `numbers`, a request may not bring a number of its own.
    pub async fn book(
        &self,
        mut state: State,
        request: &Request,
        now: i64,
        numbers: Option<&mut impl Numbers>,
        signers: &mut impl Signers,
    ) -> Result<Booking> {
        // A booking takes each device for its usual kind, and dates the duty by the receipt.
        if self.devices.iter().any(|(device, kind)| *kind != device.usual_kind()) {
            state.note_devices(&self.devices, now);
        }
        let devices: Vec<Device> = self.devices.iter().map(|(device, _)| device.clone()).collect();
        let register = register::Register::new(state, self.key.clone(), devices.clone())?;
        let mut pending = match numbers {
            Some(numbers) => prepare(register, request, now, numbers).await?,
            None if request.receipt_id.is_none() => register.prepare(request, now, |_| false)?,
            None => return Err(says::NO_LOOKUP.issue().problem(ProblemKind::Argument)),
        };
        loop {
            let index = devices.iter().position(|device| device == pending.device()).unwrap_or(0);
            let signature = match self.is_stand_in(index) {
                true => Err(SignerError::Misconfigured(STAND_IN.into())),
                false => signers.sign(index, pending.payload()).await,
            };
            match pending.complete(signature)? {
                Step::Sign(next) => pending = next,
                Step::Done(booking) => return Ok(booking),
            }
        }
    }

    /// A software key cannot fail, so beside a real device it would make every outage look signed.
    fn is_stand_in(&self, device: usize) -> bool {
        let is_software = |(_, kind): &(Device, DeviceKind)| *kind == DeviceKind::Software;
        is_software(&self.devices[device]) && !self.devices.iter().all(is_software)
    }

    /// Moves a state past a receipt that one of the devices made after it was stored, as when a backup
    /// is restored. It must be the next in the chain.
    pub fn replay(&self, state: &mut State, receipt: Receipt) -> Result<register::Issued> {
        let signer = self.devices.iter().find(|(it, _)| *it.serial() == receipt.fields().serial);
        Ok(state.replay(receipt, &self.key, signer.map(|(device, _)| device.public_key()))?)
    }

    /// The key container that goes with an export, with the AES key and the present devices.
    pub fn key_container(&self) -> KeyContainer {
        let entry = |(it, _): &(Device, _)| (it.serial().as_str().into(), it.container_key());
        let entries = self.devices.iter().map(entry).collect();
        KeyContainer { aes_key: Some(self.key.clone()), entries }
    }
}

/// The core cannot wait for an answer, so the booking is begun anew until it asks nothing new.
async fn prepare(
    register: register::Register,
    request: &Request,
    now: i64,
    numbers: &mut impl Numbers,
) -> Result<register::Pending> {
    let failed = |reason: String| -> Problem {
        says::LOOKUP.issue().escape("reason", reason).problem(ProblemKind::Register)
    };
    let mut answers = HashMap::<String, bool>::new();
    while answers.len() < MOST_LOOKUPS {
        let mut open = None;
        let is_used = |id: &ReceiptId| {
            let known = answers.get(id.as_str()).copied();
            open = open.take().or(known.is_none().then(|| id.as_str().to_owned()));
            known.unwrap_or(false)
        };
        let pending = register.clone().prepare(request, now, is_used)?;
        let Some(id) = open else { return Ok(pending) };
        let answer = numbers.is_used(&id).await.map_err(failed)?;
        answers.insert(id, answer);
    }
    Err(failed(format!("it called {MOST_LOOKUPS} numbers in a row used")))
}
