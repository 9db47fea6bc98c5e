//! What a till asks of its journal, and what it gets back.

use tillseal_core::rksv::register;
use tillseal_host::journal;

use super::device::DeviceStatus;
use super::receipt::{Amounts, Receipt};
use super::signer::Failure;
use crate::error::Result;
use crate::values::{Total, WallTime, Wording, each, mirror, narrow, parse_optional};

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

mirror! {
    /// What to do if the clock has jumped, as when it is more than 2 hours before the last receipt or
    /// more than `clockLimitDays` after it.
    ClockJump to: register::Clock {
        /// Refuse the booking.
        Check,
        /// The clock is right: use its time. After a jump back the export shows a fault of sequence.
        Confirm,
        /// The clock is wrong, or the last receipt's was: use the last receipt's time.
        Hold,
    }
}

/// A request, with all that a till may add to it.
#[derive(uniffi::Record)]
pub struct Order {
    /// The receipt to be made.
    pub request: Request,
    /// The till's name for this order, of 1 to 200 bytes. An order with a known one gets the receipt
    /// that it got then. Without one, a till that crashed cannot tell whether to order again.
    #[uniffi(default)]
    pub request_id: Option<String>,
    /// The till's own number for the receipt. Without one the register numbers it.
    #[uniffi(default)]
    pub receipt_id: Option<String>,
    /// The till's own record of the sale, such as its items: any JSON of at most 1 MiB.
    #[uniffi(default)]
    pub record: Option<String>,
    /// The serial of the device to try first.
    #[uniffi(default)]
    pub device: Option<String>,
    /// What to do if the clock has jumped. The default is to refuse.
    #[uniffi(default)]
    pub clock: Option<ClockJump>,
    /// Issue a null, monthly or closing receipt even if no device signs it. That is lawful, but the
    /// ministry's verifier fails the export.
    #[uniffi(default)]
    pub allow_unsigned_null: bool,
    /// This cancellation takes back a payout or a refund. Only such a one may raise the turnover.
    #[uniffi(default)]
    pub cancels_payout: bool,
    /// After how many days without a receipt the clock counts as having jumped. The default is 45.
    #[uniffi(default)]
    pub clock_limit_days: Option<i32>,
}

impl From<Request> for register::Request {
    fn from(request: Request) -> Self {
        match request {
            Request::Sale { amounts } => Self::sale(amounts.into()),
            Request::Cancellation { amounts } => Self::cancellation(amounts.into()),
            Request::Training { amounts } => Self::training(amounts.into()),
            Request::Null => Self::null(),
            Request::Monthly => Self::monthly(),
            Request::Yearly => Self::yearly(),
            Request::Closing => Self::closing(),
        }
    }
}

impl Order {
    pub(crate) fn core(self) -> Result<journal::Order> {
        let mut request = register::Request::from(self.request);
        request.receipt_id = parse_optional(self.receipt_id.as_deref())?;
        request.device = parse_optional(self.device.as_deref())?;
        request.clock = self.clock.map(Into::into).unwrap_or_default();
        request.allow_unsigned_null = self.allow_unsigned_null;
        request.cancels_payout = self.cancels_payout;
        request.clock_limit_days = clock_limit(self.clock_limit_days)?;
        let mut order = journal::Order::from(request);
        (order.request_id, order.record) = (self.request_id, self.record);
        Ok(order)
    }
}

pub(crate) fn clock_limit(days: Option<i32>) -> Result<Option<u32>> {
    days.map(|days| narrow("clockLimitDays", days)).transpose()
}

/// Receipts that are safely stored, and may be printed.
#[derive(uniffi::Record)]
pub struct Booked {
    /// The receipt that was asked for.
    pub requested: Issued,
    /// Null receipts that had to come first.
    pub preceding: Vec<Issued>,
    /// The devices that did not sign just now. Show the shop each that is a fault.
    pub failures: Vec<Failure>,
    /// What is due now.
    pub due: Vec<Duty>,
    /// It was made earlier.
    pub repeated: bool,
}

/// A receipt that the register has made.
#[derive(uniffi::Record)]
pub struct Issued {
    /// The receipt.
    pub receipt: Receipt,
    /// The duties that it meets, if it is a null receipt.
    pub purposes: Vec<Purpose>,
    /// The clock was behind or wrong, so it has the time of the receipt before.
    pub time_held: bool,
}

mirror! {
    /// Which duty a null receipt meets. One receipt can meet several.
    Purpose to from: register::Purpose {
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
        let purposes = each(self.purposes.iter().copied());
        let paper = tillseal_core::rksv::Paper::of(&self.receipt.core()?, &purposes);
        Ok(Paper { text: paper.to_text(), json: paper.to_json(), escpos: paper.to_escpos()? })
    }
}

/// Something that is due.
#[derive(uniffi::Record)]
pub struct Duty {
    /// The register itself makes a `collective-receipt`, `monthly-receipt` or `yearly-receipt`. All
    /// others are the owner's.
    pub code: String,
    /// What is to be done.
    pub message: Wording,
    /// The number of the receipt that is to be checked.
    pub receipt_id: Option<String>,
    /// What `Journal.settle` takes, such as `check-yearly-receipt/2026`.
    #[uniffi(default)]
    pub name: String,
    /// The last second at which it can be met in time.
    #[uniffi(default)]
    pub deadline: Option<WallTime>,
}

impl From<register::Duty> for Duty {
    fn from(duty: register::Duty) -> Self {
        Self {
            code: duty.code().into(),
            message: Wording::of(|language| duty.message(language)),
            receipt_id: duty.receipt_id().map(Into::into),
            name: duty.name(),
            deadline: duty.deadline().map(WallTime::of),
        }
    }
}

impl From<register::Issued> for Issued {
    fn from(issued: register::Issued) -> Self {
        Self {
            receipt: (&issued.receipt).into(),
            purposes: each(issued.purposes),
            time_held: issued.time_held,
        }
    }
}

impl From<journal::Booked> for Booked {
    fn from(booked: journal::Booked) -> Self {
        Self {
            requested: booked.requested.into(),
            preceding: each(booked.preceding),
            failures: each(&booked.failures),
            due: each(booked.due),
            repeated: booked.repeated,
        }
    }
}

/// Where a register stands.
#[derive(uniffi::Record)]
pub struct RegisterStatus {
    /// Kassen-ID.
    pub register_id: String,
    /// The check value of its AES key.
    pub aes_key_checksum: String,
    /// How many receipts it has made or taken over.
    pub receipts: i64,
    /// The turnover counter.
    pub total_cents: Total,
    /// The time of the last receipt.
    pub last_time: Option<WallTime>,
    /// The time of the first unsigned receipt, while an outage lasts.
    pub outage_since: Option<WallTime>,
    /// It has made its closing receipt.
    pub is_closed: bool,
    /// It is a backup, and makes no receipts.
    pub is_backup: bool,
    /// The devices that sign, in the order in which they are tried.
    pub devices: Vec<DeviceStatus>,
    /// What is due.
    pub due: Vec<Duty>,
    /// It began with a test certificate, and so cannot be registered.
    #[uniffi(default)]
    pub is_trial: bool,
}

impl From<journal::Status> for RegisterStatus {
    fn from(status: journal::Status) -> Self {
        let state = status.state;
        Self {
            register_id: state.register_id().as_str().into(),
            aes_key_checksum: state.aes_key_checksum().into(),
            receipts: state.receipts().cast_signed(),
            total_cents: Total(state.total_cents()),
            last_time: state.last_time().map(WallTime::of),
            outage_since: state.outage_since().map(WallTime::of),
            is_closed: state.is_closed(),
            is_backup: status.is_backup,
            devices: each(&status.devices),
            due: each(status.due),
            is_trial: state.is_trial(),
        }
    }
}
