//! What a till asks for, and what it gets: the same for the register and the journal.

use tillseal_bridge::names::RequestKind;
use tillseal_core::rksv::Amounts;
use tillseal_core::rksv::register::{Clock, Duty, Failure, Issued, Purpose, Request};

use crate::prelude::*;

/// A sale or a payout.
pub const TILLSEAL_RKSV_SALE: c_int = 0;
/// A cancellation (Storno). The amounts that take back a sale are negative; see `cancels_payout`.
pub const TILLSEAL_RKSV_CANCELLATION: c_int = 1;
/// A training receipt, which is no turnover.
pub const TILLSEAL_RKSV_TRAINING: c_int = 2;
/// A null receipt. It also serves as any collective, monthly or yearly receipt that is due.
pub const TILLSEAL_RKSV_NULL: c_int = 3;
/// The start receipt. A journal makes it by itself.
pub const TILLSEAL_RKSV_START: c_int = 4;
/// The monthly receipt, after the month's last sale.
pub const TILLSEAL_RKSV_MONTHLY: c_int = 5;
/// The yearly receipt, after the year's last sale.
pub const TILLSEAL_RKSV_YEARLY: c_int = 6;
/// The closing receipt. After it the register makes no more.
pub const TILLSEAL_RKSV_CLOSING: c_int = 7;

/// Fail if the clock has jumped, as when it is more than 2 hours before the last receipt or more than
/// `clock_limit_days` after it.
pub const TILLSEAL_RKSV_CLOCK_CHECK: c_int = 0;
/// The clock is right all the same: use its time.
pub const TILLSEAL_RKSV_CLOCK_CONFIRM: c_int = 1;
/// The clock is wrong: use the last receipt's time.
pub const TILLSEAL_RKSV_CLOCK_HOLD: c_int = 2;

/// Startbeleg.
pub const TILLSEAL_RKSV_PURPOSE_START: c_int = 1;
/// Sammelbeleg, which ends an outage.
pub const TILLSEAL_RKSV_PURPOSE_COLLECTIVE: c_int = 2;
/// Monatsbeleg.
pub const TILLSEAL_RKSV_PURPOSE_MONTHLY: c_int = 4;
/// Jahresbeleg.
pub const TILLSEAL_RKSV_PURPOSE_YEARLY: c_int = 8;
/// Schlussbeleg.
pub const TILLSEAL_RKSV_PURPOSE_CLOSING: c_int = 16;

choices! {
    RequestKind {
        Sale: TILLSEAL_RKSV_SALE, Cancellation: TILLSEAL_RKSV_CANCELLATION, Training: TILLSEAL_RKSV_TRAINING,
        Null: TILLSEAL_RKSV_NULL, Start: TILLSEAL_RKSV_START, Monthly: TILLSEAL_RKSV_MONTHLY,
        Yearly: TILLSEAL_RKSV_YEARLY, Closing: TILLSEAL_RKSV_CLOSING
    }
}
constants! {
    Clock { Check: TILLSEAL_RKSV_CLOCK_CHECK, Confirm: TILLSEAL_RKSV_CLOCK_CONFIRM, Hold: TILLSEAL_RKSV_CLOCK_HOLD }
    Purpose {
        Start: TILLSEAL_RKSV_PURPOSE_START, Collective: TILLSEAL_RKSV_PURPOSE_COLLECTIVE,
        Monthly: TILLSEAL_RKSV_PURPOSE_MONTHLY, Yearly: TILLSEAL_RKSV_PURPOSE_YEARLY,
        Closing: TILLSEAL_RKSV_PURPOSE_CLOSING
    }
}

impl ToC<c_int> for Vec<Purpose> {
    fn to_c(&self, arena: &mut Arena) -> c_int {
        self.iter().fold(0, |all, purpose| all | purpose.to_c(arena))
    }
}

/// A receipt to be made.
#[repr(C)]
pub struct tillseal_rksv_request {
    /// Set by TILLSEAL_INIT.
    pub struct_size: usize,
    /// TILLSEAL_RKSV_SALE or one of the seven constants after it.
    pub r#type: c_int,
    /// Gross cents, indexed by the TILLSEAL_RKSV_RATE_ constants. Only the first three types have any.
    pub amounts: [tillseal_int64; 5],
    /// The till's own number for it. Without one the register numbers it.
    pub receipt_id: *const c_char,
    /// The serial of the device to try first.
    pub device: *const c_char,
    /// Journal only: the till's name for this request. A repeat gets the receipt already made, so a
    /// till that crashed can simply ask again.
    pub request_id: *const c_char,
    /// Journal only: the till's own record of the sale, such as its items, in JSON.
    pub record: *const c_char,
    /// A TILLSEAL_RKSV_CLOCK_ constant.
    pub clock: c_int,
    /// Whether to issue a null receipt even if no device signs it. That is lawful, but the ministry's
    /// verifier fails the export.
    pub allow_unsigned_null: c_int,
    /// Whether this cancellation takes back a payout or a refund. Only such a one may raise the turnover.
    pub cancels_payout: c_int,
    /// After how many days without a receipt the clock counts as having jumped. The default is 45.
    pub clock_limit_days: c_uint,
    /// Register only: whether its devices are meant for this state, which has booked with none of them.
    pub new_device: c_int,
}

growable_after!(tillseal_rksv_request.allow_unsigned_null);

impl tillseal_rksv_request {
    pub(super) unsafe fn read(request: &Self) -> Result<Request> {
        let kind: RequestKind = args::choice(request.r#type, "request.type")?;
        let mut read = kind.request(Amounts(request.amounts))?;
        (read.receipt_id, read.device) = (text!(request.receipt_id), text!(request.device));
        read.clock = args::choice(request.clock, "request.clock")?;
        read.allow_unsigned_null = request.allow_unsigned_null != 0;
        read.cancels_payout = request.cancels_payout != 0;
        read.clock_limit_days = args::given(request.clock_limit_days);
        read.new_device = request.new_device != 0;
        Ok(read)
    }
}

/// A device that did not sign.
#[repr(C)]
pub struct tillseal_rksv_failure {
    /// Its serial.
    pub device: *const c_char,
    /// The stable code, such as "signer.unreachable".
    pub code: *const c_char,
    /// What is wrong, and what to do.
    pub message: *const c_char,
    /// Whether it lasts until someone acts. Then tell the shop.
    pub is_fault: c_int,
}

/// The result of a request.
#[repr(C)]
pub struct tillseal_rksv_booking {
    /// The receipt that was asked for.
    pub requested: *const tillseal_rksv_receipt,
    /// All receipts in the order in which to store and print them: any null receipts that had to come
    /// first, then `requested`.
    pub receipts: *const *const tillseal_rksv_receipt,
    /// How many those are.
    pub receipt_count: usize,
    /// The devices that did not sign, even if another did.
    pub failures: *const *const tillseal_rksv_failure,
    /// How many those are.
    pub failure_count: usize,
    /// What is due now.
    pub due: *const *const tillseal_rksv_duty,
    /// How many those are.
    pub due_count: usize,
    /// From a register: its next state, to be stored together with the receipts. From a journal: NULL.
    pub state: *const c_char,
    /// From a journal: whether the receipt was made earlier.
    pub repeated: c_int,
}

impl tillseal_rksv_booking {
    /// The last of the receipts is the one that was asked for.
    pub(super) fn new<'a>(
        receipts: impl Iterator<Item = &'a Issued>,
        failures: &[Failure],
        due: &[Duty],
        arena: &mut Arena,
    ) -> Self {
        let receipts = receipts.map(|issued| {
            let mut receipt = tillseal_rksv_receipt::new(&issued.receipt, arena);
            (receipt.purposes, receipt.time_held) =
                (arena.put(&issued.purposes), issued.time_held.into());
            arena.one(receipt)
        });
        let receipts: Vec<_> = receipts.collect();
        Self {
            requested: receipts[receipts.len() - 1],
            receipt_count: receipts.len(),
            receipts: arena.array(receipts),
            failures: arena.list(failures, |failure, arena| tillseal_rksv_failure {
                device: arena.put(&failure.device),
                code: arena.text(failure.error.code()),
                message: arena.text(failure.message(language())),
                is_fault: failure.error.is_fault().into(),
            }),
            failure_count: failures.len(),
            due: arena.list(due, tillseal_rksv_duty::new),
            due_count: due.len(),
            state: ptr::null(),
            repeated: 0,
        }
    }
}
