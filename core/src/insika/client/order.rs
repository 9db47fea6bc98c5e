//! What a till asks its TIM to sign.

use alloc::string::String;
use alloc::vec::Vec;

use crate::Error;
use crate::insika::daily_report::check_pin;
use crate::insika::messages::{BAD_PROFILE, SALE, TOO_MANY_ITEMS};
use crate::insika::objects::Writer;
use crate::insika::stored::Hex;
use crate::insika::{Command, Mode, Moment, Record, ReportRequest, Sale, Sequence, Transaction};
use crate::iso7816::Pin;

const ITEMS_LIMIT: usize = 1 << 20;

/// Something to be signed, with the data behind each hash. Those have a limit of 1 MiB.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Order {
    /// A booking.
    Sale(Sale),
    /// TR Data over these bytes.
    Data(Vec<u8>),
    /// TR Tax Payer over these bytes.
    TaxPayer(Vec<u8>),
    /// TR Time Stamp over these bytes.
    TimeStamp(Vec<u8>),
    /// A daily report.
    Report,
    /// A daily report that also signs these items, which follow the profile of this name.
    ReportWith(Vec<u8>, Option<String>),
    /// The activation, with the transport PIN.
    Activate(Pin),
    /// The deactivation, which is final.
    Deactivate,
}

/// An order on its way: all that is needed to make its record from the card's answer.
#[derive(Clone, Debug)]
pub(super) struct Pending {
    pub sequence: Sequence,
    /// Without any PIN.
    pub request: Hex,
    pub items: Option<Hex>,
    pub profile: Option<String>,
    /// Gone once it may have been sent, which a stored order always may have been.
    pub command: Option<Command>,
}

impl Pending {
    pub(super) fn new(
        order: &Order,
        time: Moment,
        mode: Mode,
        currency: u16,
    ) -> Result<Self, Error> {
        let (items, profile) = match order {
            Order::Sale(sale) => (Some(sale.encode_items()?), sale.profile()),
            Order::Data(data) | Order::TaxPayer(data) | Order::TimeStamp(data) => {
                (Some(data.clone()), None)
            }
            Order::ReportWith(items, profile) => (Some(items.clone()), profile.clone()),
            Order::Report | Order::Activate(_) | Order::Deactivate => (None, None),
        };
        if items.as_ref().is_some_and(|items| items.len() > ITEMS_LIMIT) {
            return Err(SALE.issue().and(TOO_MANY_ITEMS).show("limit", ITEMS_LIMIT).into());
        }
        let plain = |c: char| c.is_ascii_alphanumeric() || "._-".contains(c);
        if profile.iter().any(|name| !(1..=64).contains(&name.len()) || !name.chars().all(plain)) {
            return Err(SALE.issue().and(BAD_PROFILE).into());
        }
        let (transaction, report) = (Command::Transaction, Command::Report);
        let command = match order {
            Order::Sale(sale) => {
                transaction(Transaction::Booking(sale.to_booking(time, mode, currency)?))
            }
            Order::Data(data) => transaction(Transaction::Data(mode.hash(data))),
            Order::TaxPayer(data) => transaction(Transaction::TaxPayer(mode.hash(data))),
            Order::TimeStamp(data) => transaction(Transaction::TimeStamp(time, mode.hash(data))),
            Order::Report => report(ReportRequest::Signed(time, None)),
            Order::ReportWith(items, _) => {
                report(ReportRequest::Signed(time, Some(mode.hash(items))))
            }
            Order::Activate(pin) => {
                check_pin(pin)?;
                report(ReportRequest::Activate(time, pin.clone()))
            }
            Order::Deactivate => report(ReportRequest::Deactivate(time)),
        };
        let request = match order {
            Order::Activate(_) => {
                let mut out = Writer::default();
                out.moment(time);
                out.finish()?[..].into()
            }
            _ => command.to_apdu(false)?.data().into(),
        };
        let is_report = matches!(command, Command::Report(_));
        let sequence = if is_report { Sequence::Reports } else { Sequence::Transactions };
        let items = items.as_deref().map(Hex::from);
        Ok(Self { sequence, request, items, profile, command: Some(command) })
    }

    pub(super) fn record(&self, response: &[u8]) -> Result<Record, Error> {
        let record = match self.sequence {
            Sequence::Transactions => Record::transaction(&self.request, response)?,
            Sequence::Reports => Record::report(&self.request, response)?,
        };
        Ok(match &self.items {
            Some(items) => record.with_items(items.to_vec(), self.profile.clone()),
            None => record,
        })
    }
}
