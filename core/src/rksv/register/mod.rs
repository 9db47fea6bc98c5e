//! The register (Registrierkasse), as a pure state machine.
//!
//! A [`Register`] is a [`State`] with the AES key and the signing [`Device`]s. It turns a [`Request`]
//! into a [`Booking`]: the receipts, and the next state. [`Register::book`] does that in one call;
//! with an asynchronous signer, [`Register::prepare`] and [`Pending::complete`] do it in steps.
//!
//! The caller has three duties, which the journal in `tillseal-host` takes on:
//!
//! 1. **Store the receipts and the state in one transaction, before you print.** A printed receipt
//!    whose state is lost forks the chain. A booking that is not stored never happened.
//! 2. **Book one at a time**, each from the state that the last one stored.
//! 3. **Never let a receipt number repeat.** It makes the counter's IV (RKSV Anlage Z 9). If you pass
//!    numbers of your own, answer `is_used` from your database.
//!
//! ```
//! use tillseal_core::crypto::SigningKey;
//! use tillseal_core::rksv::register::{Device, Register, Request, State};
//! use tillseal_core::rksv::{AesKey, Amounts};
//!
//! // Real keys come from a secure random source.
//! let (aes_key, signing_key) = (AesKey::from_bytes(&[1; 32]), SigningKey::from_bytes(&[2; 32])?);
//! let device = Device::closed("U:ATU12345678-K1".parse()?, signing_key.public_key())?;
//! let mut stored = State::new("KASSE-1".parse()?, &aes_key, 8)?.to_json();
//!
//! for request in [Request::start(), Request::sale(Amounts([1250, 0, 0, 0, 0]))] {
//!     let state = State::from_json(stored.as_bytes())?;
//!     let register = Register::new(state, aes_key.clone(), vec![device.clone()])?;
//!     let now = 1_767_225_600;
//!     let booking = register.book(&request, now, |_| false, |_, payload| Ok(signing_key.sign(&payload.digest())))?;
//!     stored = booking.state.to_json();
//!     println!("{}", booking.requested.receipt.to_qr());
//! }
//! assert_eq!(State::from_json(stored.as_bytes())?.total_cents(), 1250);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod booking;
mod clock;
mod device;
mod due;
mod duty;
mod error;
mod issued;
pub(super) mod ledger;
mod receipts_due;
mod replay;
mod request;
mod scenario;
pub(super) mod state;
mod stored;
#[cfg(feature = "std")]
mod takeover;

use alloc::vec::Vec;

pub use self::booking::{Booking, Pending, Step};
pub use self::clock::{Clock, ClockWatch, Uptime};
pub use self::device::{Device, DeviceKind};
pub use self::duty::Duty;
pub use self::error::{Failure, RegisterError};
pub use self::issued::{Issued, Purpose};
pub use self::request::Request;
pub use self::scenario::Scenario;
pub use self::state::State;
use super::messages::register as says;
use super::{AesKey, Payload, ReceiptId, SignerError};

/// A register, ready for one booking.
#[derive(Clone, Debug)]
pub struct Register {
    state: State,
    key: AesKey,
    devices: Vec<Device>,
}

impl Register {
    /// The devices are tried in the order given. Fails if the key is not the state's, if there is no
    /// device, or if one is retired or is for the other kind of system.
    pub fn new(state: State, key: AesKey, devices: Vec<Device>) -> Result<Self, RegisterError> {
        state.check_key(&key)?;
        let first = devices.first().ok_or(says::NO_DEVICE.issue())?;
        let closed = state.closed_system.unwrap_or(first.algorithm().is_closed());
        for device in &devices {
            let fault = match device {
                _ if state.is_retired(device.serial()) => says::RETIRED,
                _ if device.algorithm().is_closed() != closed => says::OTHER_SYSTEM,
                _ => continue,
            };
            return Err(says::DEVICE
                .issue()
                .quote("serial", device.serial().as_str())
                .and(fault)
                .into());
        }
        Ok(Self { state, key, devices })
    }

    /// Begins a booking at `now`, in seconds since 1970. `is_used` tells whether the register has a
    /// receipt with a number; `|_| false` will do if no request ever brings its own. If your lookup
    /// fails, answer false and drop the booking.
    pub fn prepare(
        self,
        request: &Request,
        now: i64,
        mut is_used: impl FnMut(&ReceiptId) -> bool,
    ) -> Result<Pending, RegisterError> {
        Pending::begin(self, request, now, &mut is_used)
    }

    /// [`Self::prepare`], then `sign` as often as needed.
    pub fn book(
        self,
        request: &Request,
        now: i64,
        is_used: impl FnMut(&ReceiptId) -> bool,
        mut sign: impl FnMut(&Device, &Payload) -> Result<[u8; 64], SignerError>,
    ) -> Result<Booking, RegisterError> {
        let mut pending = self.prepare(request, now, is_used)?;
        loop {
            let signature = sign(pending.device(), pending.payload());
            match pending.complete(signature)? {
                Step::Sign(next) => pending = next,
                Step::Done(booking) => return Ok(booking),
            }
        }
    }
}
