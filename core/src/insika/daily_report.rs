//! What REPORT takes and gives (TIM 3.5).

use alloc::vec::Vec;

use super::messages::PIN_LENGTH;
use super::named_enum::named_enum;
use super::objects::table::{
    CLASSES, COUNT, DATE, FIRST_MONTH, FIRST_TRANSACTION, LAST_MONTH, LAST_TRANSACTION, LIFE_CYCLE,
    NEGATIVE, OVERFLOW, RATE, RATE_CHANGED, REPORT_ITEM_HASH, REPORT_NUMBER, SIDE_SUMS, SIGNATURE,
    Spec, TAXPAYER, TIM_NUMBER, TIME, TRANSPORT_PIN, TURNOVER,
};
use super::objects::{Object, Objects, Writer};
use super::{LifeCycle, Moment, Month, TimId, VatClass};
use crate::Error;
use crate::iso7816::Pin;
use crate::report::Issue;

named_enum! {
    /// What an unsigned report does about a month whose store is corrupt: its P2.
    #[non_exhaustive]
    pub enum CorruptMonths {
        /// It answers `98E2`.
        Refuse = "refuse",
        /// It adds the month all the same.
        Include = "include",
        /// It leaves the month out.
        Exclude = "exclude",
    }
}

/// One of the five variants of REPORT, each with the till's time.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum ReportRequest {
    /// A daily report (Tagesabschluss), perhaps with the hash of further items.
    Signed(Moment, Option<Vec<u8>>),
    /// The same sums, without a signature or a new number.
    Unsigned(Moment, CorruptMonths),
    /// The unsigned sums from one month to another.
    Span(Moment, Month, Month, CorruptMonths),
    /// Activates the card with its transport PIN of six digits.
    Activate(Moment, Pin),
    /// Deactivates the card for good.
    Deactivate(Moment),
}

impl ReportRequest {
    /// The till's time.
    pub fn time(&self) -> Moment {
        match *self {
            Self::Signed(time, _)
            | Self::Unsigned(time, _)
            | Self::Span(time, ..)
            | Self::Activate(time, _)
            | Self::Deactivate(time) => time,
        }
    }

    pub(super) fn is_signed(&self) -> bool {
        !matches!(self, Self::Unsigned(..) | Self::Span(..))
    }

    /// P1 and P2.
    pub(super) fn parameters(&self) -> [u8; 2] {
        match *self {
            Self::Signed(..) => [1, 0],
            Self::Unsigned(_, corrupt) => [2, corrupt as u8],
            Self::Span(.., corrupt) => [3, corrupt as u8],
            Self::Activate(..) => [4, 0],
            Self::Deactivate(_) => [5, 0],
        }
    }

    pub(super) fn read(
        variant: u8,
        corrupt: CorruptMonths,
        objects: Objects<'_>,
    ) -> Result<Self, Issue> {
        let own: &[&Spec] = match variant {
            1 => &[REPORT_ITEM_HASH],
            3 => &[FIRST_MONTH, LAST_MONTH],
            4 => &[TRANSPORT_PIN],
            _ => &[],
        };
        let objects = objects.only(&[&[DATE, TIME], own])?;
        let time = objects.moment()?;
        let month = |spec| objects.need(spec)?.month();
        Ok(match variant {
            1 => Self::Signed(time, objects.get(REPORT_ITEM_HASH).map(|hash| hash.bytes().into())),
            2 => Self::Unsigned(time, corrupt),
            3 => Self::Span(time, month(FIRST_MONTH)?, month(LAST_MONTH)?, corrupt),
            4 => {
                let digits = str::from_utf8(objects.need(TRANSPORT_PIN)?.bytes());
                let pin = Pin::new(digits.unwrap_or_default()).map_err(Error::into_issue)?;
                Self::Activate(time, pin)
            }
            _ => Self::Deactivate(time),
        })
    }

    pub(super) fn write(&self, out: &mut Writer) {
        out.moment(self.time());
        match self {
            Self::Signed(_, Some(hash)) => out.bytes(REPORT_ITEM_HASH, hash),
            Self::Span(_, first, last, _) => {
                out.month(FIRST_MONTH, *first).month(LAST_MONTH, *last)
            }
            Self::Activate(_, pin) => out.bytes(TRANSPORT_PIN, pin.reveal().as_bytes()),
            _ => out,
        };
    }
}

/// A PIN of another length would be refused as a malformed object, which would puzzle its owner.
pub(super) fn check_pin(pin: &Pin) -> Result<(), Error> {
    let fits = TRANSPORT_PIN.lengths.allow(pin.reveal().len());
    fits.then_some(()).ok_or_else(|| PIN_LENGTH.issue().into())
}

/// The gross sums of one VAT class, in cents.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(not(feature = "exhaustive"), non_exhaustive)]
pub struct ClassSum {
    /// Its class.
    pub class: VatClass,
    /// The rate of its last booking in the last month that has one, in hundredths of a percent.
    pub rate: u16,
    /// The turnover.
    pub turnover: i128,
    /// The negative turnover, as a positive number.
    pub negative: i128,
    /// Whether a store ran over, so that a sum is too small.
    pub overflow: bool,
    /// Whether the rate changed within a month.
    pub rate_changed: bool,
}

/// The gross sum of agency turnover, of delivery notes or of training, in cents.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(not(feature = "exhaustive"), non_exhaustive)]
pub struct SideSum {
    /// The turnover.
    pub turnover: i128,
    /// How many bookings it comes from.
    pub count: u32,
    /// Whether a store ran over, so that the sum is too small.
    pub overflow: bool,
}

/// The card's answer to a [`ReportRequest`]. Its sums run over the card's whole life, or over the
/// months asked for; no report resets them.
#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(not(feature = "exhaustive"), non_exhaustive)]
pub struct DailyReport {
    /// The card's life cycle after the command.
    pub life_cycle: LifeCycle,
    /// The card.
    pub tim: TimId,
    /// The report's number, from 1. An unsigned one repeats that of the last signed one.
    pub sequence: u32,
    /// The number of the first transaction that it covers, or 0.
    pub first_transaction: u32,
    /// The number of the last transaction that it covers, or 0.
    pub last_transaction: u32,
    /// The classes that were ever booked, in their order.
    pub classes: Vec<ClassSum>,
    /// Agency turnover (Agenturgeschäft), which the classes include.
    pub third_party: Option<SideSum>,
    /// Delivery notes, which the classes do not include.
    pub delivery_notes: Option<SideSum>,
    /// Training, which the classes do not include.
    pub training: Option<SideSum>,
    /// r and s, of 24 or 32 bytes each. None in an unsigned report.
    pub signature: Option<Vec<u8>>,
}

impl DailyReport {
    pub(super) fn read(objects: &Objects<'_>) -> Result<Self, Issue> {
        let numbers = [REPORT_NUMBER, FIRST_TRANSACTION, LAST_TRANSACTION];
        let rest = [LIFE_CYCLE, TAXPAYER, TIM_NUMBER, SIGNATURE];
        let objects = objects.clone().only(&[&numbers, &rest, &CLASSES, &SIDE_SUMS])?;
        let containers = VatClass::ALL.iter().zip(CLASSES);
        let [third_party, delivery_notes, training] =
            SIDE_SUMS.map(|spec| objects.get(spec).map(read_side_sum).transpose());
        Ok(Self {
            life_cycle: LifeCycle::read(&objects)?,
            tim: TimId::read(&objects)?,
            sequence: objects.need(REPORT_NUMBER)?.narrow()?,
            first_transaction: objects.need(FIRST_TRANSACTION)?.narrow()?,
            last_transaction: objects.need(LAST_TRANSACTION)?.narrow()?,
            classes: containers
                .filter_map(|(class, spec)| Some(read_class_sum(*class, objects.get(spec)?)))
                .collect::<Result<_, _>>()?,
            third_party: third_party?,
            delivery_notes: delivery_notes?,
            training: training?,
            signature: objects.get(SIGNATURE).map(|signature| signature.bytes().into()),
        })
    }

    pub(super) fn write(&self, out: &mut Writer) {
        self.tim.write(out.number(LIFE_CYCLE, self.life_cycle as u8));
        out.number(REPORT_NUMBER, self.sequence).number(FIRST_TRANSACTION, self.first_transaction);
        out.number(LAST_TRANSACTION, self.last_transaction);
        for sum in &self.classes {
            out.container(CLASSES[sum.class as usize], |out| {
                out.number(TURNOVER, sum.turnover).number(NEGATIVE, sum.negative);
                out.number(RATE, sum.rate).flag(OVERFLOW, sum.overflow);
                out.flag(RATE_CHANGED, sum.rate_changed)
            });
        }
        let sums = [self.third_party, self.delivery_notes, self.training];
        for (spec, sum) in SIDE_SUMS.into_iter().zip(sums) {
            if let Some(SideSum { turnover, count, overflow }) = sum {
                out.container(spec, |out| {
                    out.number(TURNOVER, turnover).number(COUNT, count).flag(OVERFLOW, overflow)
                });
            }
        }
        if let Some(signature) = &self.signature {
            out.bytes(SIGNATURE, signature);
        }
    }
}

fn read_class_sum(class: VatClass, container: &Object<'_>) -> Result<ClassSum, Issue> {
    let members =
        container.members()?.only(&[&[TURNOVER, NEGATIVE, RATE, OVERFLOW, RATE_CHANGED]])?;
    Ok(ClassSum {
        class,
        rate: members.need(RATE)?.narrow()?,
        turnover: members.cents(TURNOVER),
        negative: members.cents(NEGATIVE),
        overflow: members.has(OVERFLOW),
        rate_changed: members.has(RATE_CHANGED),
    })
}

fn read_side_sum(container: &Object<'_>) -> Result<SideSum, Issue> {
    let members = container.members()?.only(&[&[TURNOVER, COUNT, OVERFLOW]])?;
    Ok(SideSum {
        turnover: members.cents(TURNOVER),
        count: members.need(COUNT)?.narrow()?,
        overflow: members.has(OVERFLOW),
    })
}
