//! What a till asks of its register, and what it gets back.

use tillseal_core::rksv::register;

use super::receipt::{Amounts, Receipt};
use super::signer::Failure;
use super::status::Duty;
use crate::prelude::*;

/// The kind of receipt to be made.
#[derive(uniffi::Enum)]
pub enum Request {
    /// A sale or a payout.
    Sale {
        /// Its gross amounts.
        amounts: Amounts,
    },
    /// A cancellation (Storno).
    Cancellation {
        /// They are added as they are, so those that take back a sale are negative. A positive total
        /// needs `Order.cancelsPayout`.
        amounts: Amounts,
    },
    /// A training receipt, which is no turnover.
    Training {
        /// Its gross amounts.
        amounts: Amounts,
    },
    /// A null receipt. It also serves as any collective, monthly or yearly receipt that is due.
    Null,
    /// The monthly receipt (Monatsbeleg), after the month's last sale.
    Monthly,
    /// The yearly receipt (Jahresbeleg), after the year's last sale.
    Yearly,
    /// The closing receipt (Schlussbeleg). After it the register makes no more.
    Closing,
}

enums! {
    /// What to do if the clock has jumped, as when it is more than 2 hours before the last receipt or
    /// more than `clockLimitDays` after it.
    ClockJump = register::Clock {
        /// Refuse the booking.
        Check,
        /// The clock is right: use its time. After a jump back the export shows a fault of sequence.
        Confirm,
        /// The clock is wrong, or the last receipt's was: use the last receipt's time.
        Hold,
    }
}

arguments! {
    /// A request, with all that a till may add to it.
    Order {
        /// The receipt to be made.
        request: Request,
        /// The till's name for this order, of 1 to 200 bytes. An order with a known one gets the receipt
        /// that it got then. Without one, a till that crashed cannot tell whether to order again.
        request_id: Option<String> = None,
        /// The till's own number for the receipt. Without one the register numbers it.
        receipt_id: Option<String> = None,
        /// The till's own record of the sale, such as its items: any JSON of at most 1 MiB. Only a
        /// `Journal` takes one.
        record: Option<String> = None,
        /// The serial of the device to try first.
        device: Option<String> = None,
        /// What to do if the clock has jumped. The default is to refuse.
        clock: Option<ClockJump> = None,
        /// Issue a null, monthly or closing receipt even if no device signs it. That is lawful, but the
        /// ministry's verifier fails the export.
        allow_unsigned_null: bool = false,
        /// This cancellation takes back a payout or a refund. Only such a one may raise the turnover.
        cancels_payout: bool = false,
        /// After how many days without a receipt the clock counts as having jumped. The default is 45.
        clock_limit_days: Option<i32> = None,
    }
}

impl Order {
    pub(crate) fn core(self) -> Result<journal::Order> {
        let mut request = match self.request {
            Request::Sale { amounts } => register::Request::sale(amounts.into()),
            Request::Cancellation { amounts } => register::Request::cancellation(amounts.into()),
            Request::Training { amounts } => register::Request::training(amounts.into()),
            Request::Null => register::Request::null(),
            Request::Monthly => register::Request::monthly(),
            Request::Yearly => register::Request::yearly(),
            Request::Closing => register::Request::closing(),
        };
        request.receipt_id = parse_optional(self.receipt_id)?;
        request.device = parse_optional(self.device)?;
        request.clock = self.clock.unwrap_or_default();
        request.allow_unsigned_null = self.allow_unsigned_null;
        request.cancels_payout = self.cancels_payout;
        request.clock_limit_days = narrow_optional("clockLimitDays", self.clock_limit_days)?;
        let mut order = journal::Order::from(request);
        (order.request_id, order.record) = (self.request_id, self.record);
        Ok(order)
    }
}

records! {
    /// Receipts that are safely stored, and may be printed.
    Booked from tillseal_bridge::register::Booked {
        /// The receipt that was asked for.
        requested: Issued,
        /// Null receipts that had to come first.
        preceding: Vec<Issued>,
        /// The devices that did not sign just now. Show the shop each that is a fault.
        failures: Vec<Failure>,
        /// What is due now.
        due: Vec<Duty>,
        /// It was made earlier.
        repeated: bool,
    }

    /// A receipt that the register has made.
    Issued from register::Issued {
        /// The receipt.
        receipt: Receipt,
        /// The duties that it meets, if it is a null receipt.
        purposes: Vec<Purpose>,
        /// The clock was behind or wrong, so it has the time of the receipt before.
        time_held: bool,
    }
}

enums! {
    /// Which duty a null receipt meets. One receipt can meet several.
    Purpose = register::Purpose {
        /// Startbeleg.
        Start,
        /// Sammelbeleg, which ends an outage.
        Collective,
        /// Monatsbeleg.
        Monthly,
        /// Jahresbeleg, which is also its month's receipt.
        Yearly,
        /// Schlussbeleg.
        Closing,
    }
}

/// What a printed receipt must say beside its code, in German.
#[derive(uniffi::Record)]
pub struct Paper {
    /// Its captions, register id, number, time, amounts and words, 32 characters wide.
    pub text: String,
    /// The same as JSON, with `captions`, `lines`, `words` and `text`.
    pub json: String,
    /// ESC/POS commands that print all of that with the QR code.
    pub escpos: Vec<u8>,
}

#[uniffi::export]
impl Issued {
    /// The plain text that must stand beside its code.
    pub fn paper(&self) -> Result<Paper> {
        let paper = tillseal_core::rksv::Paper::of(&self.receipt.core()?, &self.purposes);
        Ok(Paper { text: paper.to_text(), json: paper.to_json(), escpos: paper.to_escpos()? })
    }
}

carried! {
    it in journal::Booked => Booked = carry(tillseal_bridge::register::Booked::from(it));
}
