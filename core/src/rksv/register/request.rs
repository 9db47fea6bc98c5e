//! What a till asks the register for.

use super::{Clock, Purpose, Uptime};
use crate::rksv::{Amounts, LocalTime, ReceiptId, ReceiptKind, Serial};

/// A receipt to be made. Start from a constructor, and set what you need.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Request {
    /// The till's own number for it: at most 100 characters, with no blanks round them and no control
    /// characters. Without one the register numbers it.
    pub receipt_id: Option<ReceiptId>,
    /// The device to try first.
    pub device: Option<Serial>,
    /// What to do if the clock has jumped.
    pub clock: Clock,
    /// After how many days without a receipt the clock counts as having jumped. The default is 45.
    pub clock_limit_days: Option<u32>,
    /// The machine's uptime, which shows whether its clock was set since the last booking. A journal
    /// fills this in.
    pub uptime: Option<Uptime>,
    /// This cancellation takes back a payout or a refund. Only such a one may raise the turnover.
    pub cancels_payout: bool,
    /// The devices are this register's, although it has booked with none of them before.
    pub new_device: bool,
    /// Issue a null, monthly or closing receipt even if no device signs it. That is lawful, but the
    /// ministry's verifier fails the export.
    pub allow_unsigned_null: bool,
    pub(super) kind: ReceiptKind,
    pub(super) amounts: Amounts,
    pub(super) purpose: Option<Purpose>,
    /// It is a line of a scenario: it gets exactly this time, and no null receipt before it.
    pub(super) listed_time: Option<LocalTime>,
}

impl Request {
    /// The start receipt (Startbeleg), with which every register begins.
    pub fn start() -> Self {
        Self { purpose: Some(Purpose::Start), ..Self::null() }
    }

    /// A sale or a payout. With five zero amounts it is a null receipt.
    pub fn sale(amounts: Amounts) -> Self {
        Self::new(
            if amounts.is_zero() { ReceiptKind::Null } else { ReceiptKind::Standard },
            amounts,
        )
    }

    /// A cancellation (Storno). The amounts are added as they are, so those that take back a sale are
    /// negative. A positive total is refused without [`Self::cancels_payout`].
    pub fn cancellation(amounts: Amounts) -> Self {
        Self::new(ReceiptKind::Cancellation, amounts)
    }

    /// A training receipt, which is no turnover.
    pub fn training(amounts: Amounts) -> Self {
        Self::new(ReceiptKind::Training, amounts)
    }

    /// A null receipt. It also serves as any collective, monthly or yearly receipt that is due.
    pub fn null() -> Self {
        Self::new(ReceiptKind::Null, Amounts::default())
    }

    /// The monthly receipt (Monatsbeleg), after the month's last sale.
    pub fn monthly() -> Self {
        Self { purpose: Some(Purpose::Monthly), ..Self::null() }
    }

    /// The yearly receipt (Jahresbeleg), after the year's last sale.
    pub fn yearly() -> Self {
        Self { purpose: Some(Purpose::Yearly), ..Self::null() }
    }

    /// The closing receipt (Schlussbeleg). After it the register makes no more.
    pub fn closing() -> Self {
        Self { purpose: Some(Purpose::Closing), ..Self::null() }
    }

    /// Whether it asks for a null receipt, of whatever purpose.
    pub fn is_null(&self) -> bool {
        self.kind == ReceiptKind::Null
    }

    /// Whether `issued` is what this request asks for, as when a till repeats itself.
    pub fn is_met_by(&self, issued: &super::Issued) -> bool {
        let fields = issued.receipt.fields();
        (fields.kind(), fields.amounts) == (self.kind, self.amounts)
            && self.receipt_id.as_ref().is_none_or(|id| *id == fields.receipt_id)
            && self.purpose.is_none_or(|purpose| issued.purposes.contains(&purpose))
    }

    fn new(kind: ReceiptKind, amounts: Amounts) -> Self {
        Self {
            receipt_id: None,
            device: None,
            clock: Clock::Check,
            clock_limit_days: None,
            uptime: None,
            cancels_payout: false,
            new_device: false,
            allow_unsigned_null: false,
            kind,
            amounts,
            purpose: None,
            listed_time: None,
        }
    }
}
