//! One booking, step by step: a null receipt if one is due, then the requested receipt, each tried on
//! one device after the other.

use alloc::boxed::Box;
use alloc::vec::Vec;

use super::state::{REGISTRABLE_ID_LIMIT, check_id};
use super::{
    Clock, ClockWatch, Device, Failure, Issued, Purpose, Register, RegisterError, Request, State,
};
use crate::rksv::messages::register as says;
use crate::rksv::{
    Amounts, Counter, Fields, LocalTime, Payload, Receipt, ReceiptId, ReceiptKind, SignerError,
};

/// The result of a request. Store all of it in one transaction before you print any of it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(not(feature = "exhaustive"), non_exhaustive)]
pub struct Booking {
    /// Null receipts that had to come first.
    pub preceding: Vec<Issued>,
    /// The receipt that was asked for.
    pub requested: Issued,
    /// The devices that did not sign, even if another did.
    pub failures: Vec<Failure>,
    /// The state for the next booking.
    pub state: State,
}

/// Where a booking stands after an attempt to sign.
#[derive(Debug)]
#[allow(clippy::large_enum_variant)]
pub enum Step {
    /// Something more is to be signed.
    Sign(Pending),
    /// It is complete.
    Done(Booking),
}

/// A booking that waits for a signature. Dropping it cancels the booking.
#[derive(Debug)]
pub struct Pending {
    plan: Box<Plan>,
    payload: Payload,
}

#[derive(Debug)]
struct Plan {
    register: Register,
    request: Request,
    time: LocalTime,
    time_held: bool,
    /// The number of the null receipt that is to come first, and the state once that is drawn.
    null: Option<(ReceiptId, State)>,
    /// The number of the requested receipt, after that null receipt and without it.
    after_null: Option<ReceiptId>,
    number: ReceiptId,
    /// The device whose turn it is.
    device: usize,
    preceding: Vec<Issued>,
    failures: Vec<Failure>,
}

impl Pending {
    pub(super) fn begin(
        mut register: Register,
        request: &Request,
        now: i64,
        is_used: &mut dyn FnMut(&ReceiptId) -> bool,
    ) -> Result<Self, RegisterError> {
        let state = &mut register.state;
        if state.ended {
            return Err(RegisterError::Closed);
        }
        match (state.receipts, request.purpose == Some(Purpose::Start)) {
            (0, false) => return Err(says::START.issue().and(says::NOT_STARTED).into()),
            (1.., true) => return Err(says::START.issue().and(says::STARTED).into()),
            _ => {}
        }
        if state.receipts == 0 && request.listed_time.is_none() {
            check_registrable(state, &register.devices, now)?;
        }
        let total = request.amounts.total();
        if request.kind == ReceiptKind::Cancellation && total > 0 && !request.cancels_payout {
            return Err(says::CANCELLATION.issue().cents("amount", total).into());
        }
        state.admit(&register.devices, request.new_device)?;
        if let Some(id) = &request.receipt_id {
            check_id(id.as_str())?;
            if is_used(id) {
                return Err(RegisterError::NumberUsed(id.clone()));
            }
        }
        let (time, time_held) = match request.listed_time {
            Some(time) => (time, false),
            None => choose_time(state, now, request)?,
        };
        state.upgrade();
        let devices = register.devices.iter().map(|device| (device, device.usual_kind()));
        state.duties.ledger.meet(devices, time);
        if let Some(serial) = &request.device {
            let index = register.devices.iter().position(|device| device.serial() == serial);
            let unknown =
                || says::DEVICE.issue().quote("serial", serial.as_str()).and(says::UNKNOWN);
            register.devices[..=index.ok_or_else(unknown)?].rotate_right(1);
        }

        // A null receipt that is held back must leave no hole in the numbers, so draw them both ways.
        let own = request.receipt_id.as_ref();
        state.till_numbers |= own.is_some();
        let mut is_used = |id: &ReceiptId| Some(id) == own || is_used(id);
        let (mut null, mut after_null) = (None, None);
        if request.kind != ReceiptKind::Null
            && request.listed_time.is_none()
            && state.duties.needs_null(time)
        {
            let mut drawn = state.clone();
            let id = drawn.draw_number(&mut is_used)?;
            after_null = own.is_none().then(|| drawn.draw_number(&mut is_used)).transpose()?;
            null = Some((id, drawn));
        }
        let number = own.cloned().map_or_else(|| state.draw_number(&mut is_used), Ok)?;
        let (request, preceding, failures) = (request.clone(), Vec::new(), Vec::new());
        let plan = Plan {
            register,
            request,
            time,
            time_held,
            null,
            after_null,
            number,
            device: 0,
            preceding,
            failures,
        };
        Box::new(plan).wait()
    }

    /// What to sign. Most signers want [`Payload::digest`].
    pub fn payload(&self) -> &Payload {
        &self.payload
    }

    /// Which device is to sign it.
    pub fn device(&self) -> &Device {
        &self.plan.register.devices[self.plan.device]
    }

    /// Takes r and s, or why there are none. A signature that does not fit the device's key counts as
    /// [`SignerError::WrongCertificate`].
    pub fn complete(self, signature: Result<[u8; 64], SignerError>) -> Result<Step, RegisterError> {
        let device = self.device().serial().clone();
        let key = self.device().public_key();
        let checked = signature.and_then(|signature| {
            key.verifies(&self.payload.digest(), &signature)
                .then_some(signature)
                .ok_or(SignerError::WrongCertificate)
        });
        let Self { mut plan, payload } = self;
        match checked {
            Ok(signature) => plan.signed(Receipt::signed(payload, &signature)?),
            Err(error) => {
                plan.failures.push(Failure { device, error });
                plan.failed()
            }
        }
    }
}

/// Refuses a start that FinanzOnline would not register, since the chain would have to begin again.
fn check_registrable(state: &State, devices: &[Device], now: i64) -> Result<(), RegisterError> {
    let id = state.register_id.as_str();
    if id.chars().count() > REGISTRABLE_ID_LIMIT {
        let issue = says::UNREGISTRABLE.issue().and(says::LONG_ID).quote("found", id);
        return Err(issue.show("limit", REGISTRABLE_ID_LIMIT).into());
    }
    devices.iter().try_for_each(|device| device.check_registrable(now))
}

impl Plan {
    fn wait(mut self: Box<Self>) -> Result<Pending, RegisterError> {
        let payload = self.payload()?;
        Ok(Pending { plan: self, payload })
    }

    fn payload(&mut self) -> Result<Payload, RegisterError> {
        let Register { state, key, devices } = &mut self.register;
        let (receipt_id, kind, amounts) = match &self.null {
            Some((id, _)) => (id.clone(), ReceiptKind::Null, Amounts::default()),
            None => (self.number.clone(), self.request.kind, self.request.amounts),
        };
        let total = state.total_after(kind, amounts.total());
        // The counter's length may change from one receipt to the next, so it grows instead of wrapping.
        let needed = (129 - (total ^ (total >> 127)).leading_zeros()).div_ceil(8) as usize;
        state.counter_bytes = state.counter_bytes.max(needed);
        let counter = match kind {
            ReceiptKind::Cancellation => Counter::Cancellation,
            ReceiptKind::Training => Counter::Training,
            _ => Counter::Encrypted(key.encrypt(
                &state.register_id,
                &receipt_id,
                total,
                state.counter_bytes,
            )?),
        };
        let device = &devices[self.device];
        Ok(Payload::new(Fields {
            algorithm: device.algorithm(),
            register_id: state.register_id.clone(),
            receipt_id,
            time: self.time,
            amounts,
            counter,
            serial: device.serial().clone(),
            chain: state.chain,
        })?)
    }

    fn signed(mut self: Box<Self>, receipt: Receipt) -> Result<Step, RegisterError> {
        let Some((_, drawn)) = self.null.take() else { return Ok(self.finish(receipt)) };
        self.register.state = drawn;
        if let Some(number) = self.after_null.take() {
            self.number = number;
        }
        let issued = self.issue(receipt);
        self.preceding.push(issued);
        self.wait().map(Step::Sign)
    }

    fn failed(mut self: Box<Self>) -> Result<Step, RegisterError> {
        if self.device + 1 < self.register.devices.len() {
            self.device += 1;
            return self.wait().map(Step::Sign);
        }
        let may_be_unsigned = match self.request.purpose {
            Some(Purpose::Start | Purpose::Yearly) => false,
            _ => self.request.kind != ReceiptKind::Null || self.request.allow_unsigned_null,
        };
        if !may_be_unsigned {
            return Err(RegisterError::NotSigned(self.failures));
        }
        // The null receipt is held back. No device is asked again, since a signed sale before that
        // receipt would leave only one more chance for it.
        (self.null, self.device) = (None, 0);
        let payload = self.payload()?;
        Ok(self.finish(Receipt::outage(payload)))
    }

    fn issue(&mut self, receipt: Receipt) -> Issued {
        Issued {
            purposes: self.register.state.advance(&receipt),
            receipt,
            time_held: self.time_held,
        }
    }

    fn finish(mut self: Box<Self>, receipt: Receipt) -> Step {
        let mut requested = self.issue(receipt);
        let Register { state, devices, .. } = &mut self.register;
        let (receipt, ledger) = (&requested.receipt, &mut state.duties.ledger);
        for Failure { device, .. } in &self.failures {
            ledger.has_failed(device.as_str(), self.time);
        }
        if receipt.signature().is_some() && self.request.device.is_none() {
            let spares = &devices[self.device + 1..];
            spares.iter().for_each(|spare| ledger.was_not_asked(spare.serial().as_str()));
        }
        let declared = self.request.purpose.filter(|purpose| !requested.purposes.contains(purpose));
        match declared {
            Some(Purpose::Yearly) => state.duties.declare_yearly(receipt),
            Some(Purpose::Closing) => {
                state.duties.ledger.enter_long_outages(self.time.unix_seconds());
                state.mark_closed();
            }
            _ => {}
        }
        requested.purposes.extend(declared);
        let Self { register, preceding, failures, .. } = *self;
        Step::Done(Booking { preceding, requested, failures, state: register.state })
    }
}

/// The time for the next receipt, and whether it is held.
fn choose_time(
    state: &mut State,
    now: i64,
    request: &Request,
) -> Result<(LocalTime, bool), RegisterError> {
    let local = LocalTime::from_unix_seconds(now);
    let mut watch = ClockWatch { clock: state.clock, boot: state.boot, pause: state.pause };
    let chosen = match (local.filter(|time| *time >= LocalTime::EARLIEST), state.time) {
        (Some(time), Some(last)) => {
            let back = last.civil().duration_since(time.civil()).as_secs();
            let held =
                watch.judge(now, back, request.clock, request.clock_limit_days, request.uptime);
            held.map(|is_held| (if is_held { last } else { time }, is_held))
        }
        (Some(time), None) => {
            watch = ClockWatch::new(now, request.uptime);
            Some((time, false))
        }
        (None, last) => last.filter(|_| request.clock == Clock::Hold).map(|last| (last, true)),
    };
    (state.clock, state.boot, state.pause) = (watch.clock, watch.boot, watch.pause);
    chosen.ok_or(RegisterError::ClockJump { last: state.time, now: local })
}
