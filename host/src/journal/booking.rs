//! Making a receipt: signing and storing it under one lock.

use std::time::Instant;

use rusqlite::Connection;
use serde_json::value::RawValue;
use tillseal_core::rksv::register::{
    Device, Duty, Failure, Issued, Register, RegisterError, Request,
};
use tillseal_core::rksv::{Payload, ReceiptId, SignerError};

use super::error::{RECORD_LIMIT, REQUEST_ID_LIMIT};
use super::receipts::{self, Extras, Which};
use super::register_row::{self, RegisterRow};

use super::{Inner, Journal, JournalError, Result, begin};

/// A request, with what the journal adds to it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Order {
    /// The receipt to be made.
    pub request: Request,
    /// The till's name for this order, of 1 to 200 bytes. An order with a known one gets the receipt
    /// and keeps the record that it got then. Without one, a till that crashed cannot tell whether to order again.
    pub request_id: Option<String>,
    /// The till's own record of the sale, such as its items (RKSV Anlage Z 11): JSON of at most 1 MiB.
    pub record: Option<String>,
}

impl From<Request> for Order {
    fn from(request: Request) -> Self {
        Self { request, request_id: None, record: None }
    }
}

/// Receipts that are safely stored, and may be printed.
#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(not(feature = "exhaustive"), non_exhaustive)]
pub struct Booked {
    /// Null receipts that had to come first.
    pub preceding: Vec<Issued>,
    /// The receipt that was asked for.
    pub requested: Issued,
    /// The devices that did not sign just now. Show the shop each that is a fault.
    pub failures: Vec<Failure>,
    /// What is due now.
    pub due: Vec<Duty>,
    /// It was made earlier.
    pub repeated: bool,
}

impl Journal {
    /// Makes a receipt. While no device signs, a sale still succeeds, as an outage receipt. After an
    /// error there is no receipt, unless [`JournalError::may_be_stored`].
    pub fn book(&self, order: &Order) -> Result<Booked> {
        order.request_id.as_deref().map(check_request_id).transpose()?;
        if let Some(record) = &order.record {
            if record.len() > RECORD_LIMIT {
                return Err(JournalError::Record(None));
            }
            serde_json::from_str::<&RawValue>(record).map_err(|error| {
                JournalError::Record(Some((error.line(), error.column().max(1))))
            })?;
        }
        let arrived = Instant::now();
        self.serving_signers(|| self.book_in_turn(order, arrived))
    }

    fn book_in_turn(&self, order: &Order, arrived: Instant) -> Result<Booked> {
        let Inner { connection, devices, aes_key } = &mut *self.lock();
        let (mut transaction, mut head) = begin(connection, &self.options)?;
        // The clock is read under the lock, so that times follow the order of the receipts.
        let now = self.options.now();
        if let Some(id) = &order.request_id
            && let Some(earlier) = stored(&transaction, &Which::Request(id), &head, now)?
        {
            let is_same = order.request.is_met_by(&earlier.requested);
            let number = earlier.requested.receipt.fields().receipt_id.clone();
            return if is_same {
                Ok(earlier)
            } else {
                Err(JournalError::RequestConflict(id.clone(), number))
            };
        }
        receipts::check_last(&transaction, &head.state)?;
        // It may have no device left, which would be the wrong reason to give.
        if head.state.is_closed() {
            return Err(RegisterError::Closed.into());
        }
        let key = head.aes_key(&transaction, &self.options, aes_key)?;
        if std::mem::take(&mut transaction.home.is_unproven) {
            receipts::check_total(&transaction, &head.state, &key)?;
            super::reporting::complete(&transaction, &mut head.state, now)?;
        }
        let mut order = order.clone();
        if self.options.clock.is_none() {
            order.request.uptime = crate::system::clock::uptime();
        }
        devices.refresh(&transaction, head.devices_version, &self.path, &self.options)?;
        let register = Register::new(head.state.clone(), key, devices.list())?;
        let mut signing =
            devices.signing(&transaction, &order.request, arrived, now, &self.options)?;
        let booked = sign_and_store(
            &transaction,
            register,
            |device, payload| signing.sign(device, payload),
            &order,
            now,
        );
        if let Ok(_) | Err(JournalError::Register(RegisterError::NotSigned(_))) = booked {
            signing.finish(&transaction)?;
            for serial in devices.old_cards().filter(|serial| !head.state.is_old_card(serial)) {
                let mut state = RegisterRow::load(&transaction)?.state;
                state.note_old_card(serial);
                register_row::save_state(&transaction, &state)?;
            }
            transaction.commit()?;
        }
        booked
    }

    /// A stored receipt, to print it again: the one with this number, or else the last.
    pub fn receipt(&self, receipt_id: Option<&ReceiptId>) -> Result<Booked> {
        let which = receipt_id.map_or(Which::Last, |id| Which::Number(id.as_str()));
        self.find(&which)?.ok_or_else(|| JournalError::NoReceipt(receipt_id.cloned()))
    }

    /// The receipts that were made for a request id, which may be printed. None if there are none.
    /// It books nothing, and so settles what became of an order after a crash or after
    /// [`JournalError::MaybeStored`]. While the disk still fails, it gives that error again.
    pub fn look_up(&self, request_id: &str) -> Result<Option<Booked>> {
        check_request_id(request_id)?;
        let which = Which::Request(request_id);
        if let Some(found) = self.find(&which)? {
            return Ok(Some(found));
        }
        // Another process may be signing this very order.
        drop(self.lock().connection.turn());
        self.find(&which)
    }

    fn find(&self, which: &Which<'_>) -> Result<Option<Booked>> {
        self.lock().connection.read_durable(|connection| {
            stored(connection, which, &RegisterRow::load(connection)?, self.options.now())
        })
    }
}

pub(super) fn check_request_id(id: &str) -> Result<()> {
    if (1..=REQUEST_ID_LIMIT).contains(&id.len()) { Ok(()) } else { Err(JournalError::RequestId) }
}

fn stored(
    connection: &Connection,
    which: &Which<'_>,
    head: &RegisterRow,
    now: i64,
) -> Result<Option<Booked>> {
    let mut preceding = receipts::booking(connection, which)?;
    Ok(preceding.pop().map(|requested| Booked {
        preceding,
        requested,
        failures: Vec::new(),
        due: head.state.due(now),
        repeated: true,
    }))
}

/// Inside the caller's transaction.
pub(super) fn sign_and_store(
    connection: &Connection,
    register: Register,
    sign: impl FnMut(&Device, &Payload) -> std::result::Result<[u8; 64], SignerError>,
    order: &Order,
    now: i64,
) -> Result<Booked> {
    let mut lookup = Ok(());
    let is_used = |id: &ReceiptId| match receipts::jws_of(connection, id.as_str()) {
        Ok(found) => found.is_some(),
        Err(error) => {
            lookup = Err(error);
            false
        }
    };
    let booking = register.book(&order.request, now, is_used, sign);
    lookup?;
    if let Err(RegisterError::NotSigned(failures)) = &booking {
        super::devices::note_outcome(connection, None, failures)?;
    }
    let booking = booking?;
    for issued in &booking.preceding {
        receipts::add(connection, issued, &Extras::default())?;
    }
    let (request_id, record) = (order.request_id.as_deref(), order.record.as_deref());
    receipts::add(
        connection,
        &booking.requested,
        &Extras { preceding: booking.preceding.len(), request_id, record },
    )?;
    register_row::save_state(connection, &booking.state)?;
    // A damaged table can take a row and not give it back.
    receipts::check_last(connection, &booking.state)?;
    let receipt = &booking.requested.receipt;
    super::devices::note_outcome(
        connection,
        receipt.signature().map(|_| &receipt.fields().serial),
        &booking.failures,
    )?;
    Ok(Booked {
        due: booking.state.due(now),
        preceding: booking.preceding,
        requested: booking.requested,
        failures: booking.failures,
        repeated: false,
    })
}
