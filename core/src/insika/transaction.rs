//! What TRANSACTION takes and gives (TIM 3.4).

use alloc::string::String;
use alloc::vec::Vec;
use core::fmt;

use serde::{Deserialize, Serialize};

use super::messages::ZERO_AMOUNT;
use super::objects::table::{
    CLASSES, CURRENCY, DATE, DELIVERY_NOTE, ITEM_HASH, Lengths, NEGATIVE, NET, OPERATOR, RATE,
    SIGNATURE, Spec, TAXPAYER, THIRD_PARTY, TIM_NUMBER, TIME, TRAINING, TRANSACTION_NUMBER,
    TURNOVER, VAT,
};
use super::objects::{Object, Objects, Writer};
use super::{Moment, Turnover, VatClass};
use crate::report::Issue;

/// Its code in ISO 4217.
pub(super) const EURO: u16 = 978;
const AMOUNTS: [&Spec; 4] = [TURNOVER, NEGATIVE, VAT, THIRD_PARTY];

/// Names one TIM. It is written `DE123456789-1`, as in the card's certificate.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[cfg_attr(not(feature = "exhaustive"), non_exhaustive)]
pub struct TimId {
    /// The taxpayer's id (Steuerpflichtigen-ID): 1 to 32 visible ASCII characters.
    pub taxpayer: String,
    /// The card's number among those of the taxpayer.
    pub number: u32,
}

impl TimId {
    /// Joins the two.
    pub fn new(taxpayer: impl Into<String>, number: u32) -> Self {
        Self { taxpayer: taxpayer.into(), number }
    }

    pub(super) fn read(objects: &Objects<'_>) -> Result<Self, Issue> {
        Ok(Self::new(objects.need(TAXPAYER)?.text(), objects.need(TIM_NUMBER)?.narrow()?))
    }

    pub(super) fn write<'a>(&self, out: &'a mut Writer) -> &'a mut Writer {
        out.bytes(TAXPAYER, self.taxpayer.as_bytes()).number(TIM_NUMBER, self.number)
    }
}

impl fmt::Display for TimId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}-{}", self.taxpayer, self.number)
    }
}

/// A booking (Buchung) as the card gets it. [`Sale`](super::Sale) works one out from its items.
#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(not(feature = "exhaustive"), non_exhaustive)]
pub struct Booking {
    /// The till's time.
    pub time: Moment,
    /// Who booked (Bediener), after character replacement.
    pub operator: String,
    /// The hash of the items.
    pub item_hash: Vec<u8>,
    /// As in ISO 4217. It is needed with any turnover, and is not signed.
    pub currency: Option<u16>,
    /// Whether the amounts are without VAT.
    pub net: bool,
    /// Whether it is only practice.
    pub training: bool,
    /// Whether it is a delivery note (Lieferschein), to be invoiced later.
    pub delivery_note: bool,
    /// At most one for each class.
    pub turnovers: Vec<Turnover>,
}

impl Booking {
    /// Without turnover, currency or flags.
    pub fn new(time: Moment, operator: impl Into<String>, item_hash: Vec<u8>) -> Self {
        let (net, training, delivery_note) = (false, false, false);
        let (operator, currency, turnovers) = (operator.into(), None, Vec::new());
        Self { time, operator, item_hash, currency, net, training, delivery_note, turnovers }
    }

    fn read(objects: &Objects<'_>, item_hash: Vec<u8>) -> Result<Self, Issue> {
        let containers = VatClass::ALL.iter().zip(CLASSES);
        let turnovers = containers
            .filter_map(|(class, spec)| Some(read_turnover(*class, objects.get(spec)?)))
            .collect::<Result<_, _>>()?;
        Ok(Self {
            time: objects.moment()?,
            operator: objects.need(OPERATOR)?.text(),
            item_hash,
            currency: objects.get(CURRENCY).map(Object::narrow).transpose()?,
            net: objects.has(NET),
            training: objects.has(TRAINING),
            delivery_note: objects.has(DELIVERY_NOTE),
            turnovers,
        })
    }

    /// `sequence` is for VERIFY SIGNATURE, which takes no currency (TIM table 3-20).
    fn write(&self, out: &mut Writer, sequence: Option<u32>) {
        out.moment(self.time).bytes(OPERATOR, self.operator.as_bytes());
        out.bytes(ITEM_HASH, &self.item_hash);
        if let (Some(currency), None) = (self.currency, sequence) {
            out.number(CURRENCY, currency);
        }
        out.flag(NET, self.net).flag(TRAINING, self.training);
        out.flag(DELIVERY_NOTE, self.delivery_note);
        write_sequence(out, sequence);
        let mut turnovers: Vec<_> = self.turnovers.iter().collect();
        turnovers.sort_by_key(|part| part.class);
        for part in turnovers {
            out.container(CLASSES[part.class as usize], |out| {
                out.amount(TURNOVER, part.turnover).amount(NEGATIVE, part.negative);
                out.amount(VAT, part.vat).number(RATE, part.rate);
                out.amount(THIRD_PARTY, part.third_party)
            });
        }
    }
}

fn read_turnover(class: VatClass, container: &Object<'_>) -> Result<Turnover, Issue> {
    let members = container.members()?.only(&[&AMOUNTS, &[RATE]])?;
    let cents = |spec| match members.get(spec) {
        Some(amount) => amount.of_length(Lengths::Between(1, 6))?.narrow(),
        None => Ok(0),
    };
    Ok(Turnover {
        class,
        turnover: cents(TURNOVER)?,
        negative: cents(NEGATIVE)?,
        vat: cents(VAT)?,
        third_party: cents(THIRD_PARTY)?,
        rate: members.need(RATE)?.narrow()?,
    })
}

fn write_sequence(out: &mut Writer, sequence: Option<u32>) {
    if let Some(sequence) = sequence {
        out.number(TRANSACTION_NUMBER, sequence);
    }
}

/// What a TIM is asked to sign with its next transaction number.
#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(not(feature = "exhaustive"), non_exhaustive)]
pub enum Transaction {
    /// A booking, which also moves the card's sums.
    Booking(Booking),
    /// TR Data: the hash of any data.
    Data(Vec<u8>),
    /// TR Tax Payer: a hash, signed together with the card's id.
    TaxPayer(Vec<u8>),
    /// TR Time Stamp: a time and a hash, signed together with the card's id.
    TimeStamp(Moment, Vec<u8>),
}

impl Transaction {
    /// The hash of its items or data.
    pub fn hash(&self) -> &[u8] {
        match self {
            Self::Booking(booking) => &booking.item_hash,
            Self::Data(hash) | Self::TaxPayer(hash) | Self::TimeStamp(_, hash) => hash,
        }
    }

    /// Its time, if it has one.
    pub fn time(&self) -> Option<Moment> {
        match self {
            Self::Booking(Booking { time, .. }) | Self::TimeStamp(time, _) => Some(*time),
            Self::Data(_) | Self::TaxPayer(_) => None,
        }
    }

    /// P1 of TRANSACTION and of VERIFY SIGNATURE.
    pub(super) fn variant(&self) -> u8 {
        match self {
            Self::Booking(_) => 0,
            Self::Data(_) => 1,
            Self::TaxPayer(_) => 2,
            Self::TimeStamp(..) => 3,
        }
    }

    /// `also` may stand among the objects.
    pub(super) fn read(variant: u8, objects: &Objects<'_>, also: &[&Spec]) -> Result<Self, Issue> {
        let own: &[&Spec] = match variant {
            0 => &[DATE, TIME, OPERATOR, CURRENCY, NET, TRAINING, DELIVERY_NOTE],
            3 => &[DATE, TIME],
            _ => &[],
        };
        let containers: &[&Spec] = if variant == 0 { &CLASSES } else { &[] };
        let objects = objects.clone().only(&[&[ITEM_HASH], own, containers, also])?;
        let hash = objects.need(ITEM_HASH)?.bytes().into();
        Ok(match variant {
            0 => Self::Booking(Booking::read(&objects, hash)?),
            1 => Self::Data(hash),
            2 => Self::TaxPayer(hash),
            _ => Self::TimeStamp(objects.moment()?, hash),
        })
    }

    pub(super) fn write(&self, out: &mut Writer, sequence: Option<u32>) {
        if let Self::Booking(booking) = self {
            return booking.write(out, sequence);
        }
        if let Some(time) = self.time() {
            out.moment(time);
        }
        write_sequence(out.bytes(ITEM_HASH, self.hash()), sequence);
    }
}

/// What a card demands of a booking beyond its signed meaning: no amount of zero (TIM 2.6.18). One
/// that `is_new`, and not just to be verified, also needs turnover in each container, and a currency
/// with any (3.4.1).
pub(super) fn check_request(objects: &Objects<'_>, is_new: bool) -> Result<(), Issue> {
    for container in CLASSES.iter().filter_map(|spec| objects.get(spec)) {
        let members = container.members()?;
        let mut amounts = AMOUNTS.iter().filter_map(|spec| members.get(spec));
        if let Some(zero) = amounts.find(|amount| amount.number() == 0) {
            return Err(zero.faulty(ZERO_AMOUNT));
        }
        if is_new {
            members.get(NEGATIVE).map_or_else(|| members.need(TURNOVER), Ok)?;
            objects.need(CURRENCY)?;
        }
    }
    Ok(())
}

/// The card's answer to a [`Transaction`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Seal {
    /// The card. TR Data leaves it out.
    pub tim: Option<TimId>,
    /// The transaction's number (Sequenznummer), from 1.
    pub sequence: u32,
    /// r and s, of 24 or 32 bytes each.
    pub signature: Vec<u8>,
}

impl Seal {
    pub(super) fn read(objects: &Objects<'_>) -> Result<Self, Issue> {
        let objects =
            objects.clone().only(&[&[TAXPAYER, TIM_NUMBER, TRANSACTION_NUMBER, SIGNATURE]])?;
        let named = objects.has(TAXPAYER) || objects.has(TIM_NUMBER);
        Ok(Self {
            tim: named.then(|| TimId::read(&objects)).transpose()?,
            sequence: objects.need(TRANSACTION_NUMBER)?.narrow()?,
            signature: objects.need(SIGNATURE)?.bytes().into(),
        })
    }

    /// Leaves an empty signature out.
    pub(super) fn write(&self, out: &mut Writer) {
        if let Some(tim) = &self.tim {
            tim.write(out);
        }
        out.number(TRANSACTION_NUMBER, self.sequence);
        if !self.signature.is_empty() {
            out.bytes(SIGNATURE, &self.signature);
        }
    }
}
