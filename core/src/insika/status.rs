//! What GET DATA gives (TIM 3.2), and the life cycle (5).

use alloc::string::String;
use alloc::vec::Vec;

use super::messages::OUT_OF_RANGE;
use super::named_enum::named_enum;
use super::objects::table::{
    CONFIGURATION_FAULT, COUNTRY, CURRENCY, DATE, LIFE_CYCLE, MONTHS, NUMBER, REPORT_NUMBER,
    SERIAL, TRANSACTION_NUMBER, VERSION,
};
use super::objects::{Object, Objects, Writer};
use super::{Date, Month, Sequence, TimId};
use crate::report::Issue;

named_enum! {
    /// Where a card stands (Lebenszyklus). It only ever moves on.
    #[cfg_attr(not(feature = "exhaustive"), non_exhaustive)]
    pub enum LifeCycle {
        /// 00.
        Undefined = "undefined",
        /// 01: it has the TIM software, but no owner.
        Initialised = "initialised",
        /// 02: it belongs to a taxpayer, and waits for its transport PIN.
        Personalised = "personalised",
        /// 03: it books.
        Activated = "activated",
        /// 04: it books no more, but still reports.
        Deactivated = "deactivated",
    }
}

impl LifeCycle {
    pub(super) fn read(objects: &Objects<'_>) -> Result<Self, Issue> {
        let object = objects.need(LIFE_CYCLE)?;
        let known = Self::ALL.get(object.narrow::<usize>()?);
        known.copied().ok_or_else(|| object.faulty(OUT_OF_RANGE))
    }
}

/// The extended status (TIM table 3-3).
#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(not(feature = "exhaustive"), non_exhaustive)]
pub struct CardStatus {
    /// Where it stands.
    pub life_cycle: LifeCycle,
    /// Such as `V.2.1.0`. A `T` in front marks a test card.
    pub version: String,
    /// The card.
    pub tim: TimId,
    /// The chip maker's serial number.
    pub serial: Vec<u8>,
    /// As in ISO 4217: 978 is the euro.
    pub currency: u16,
    /// As in ISO 3166: 276 is Germany.
    pub country: Option<u16>,
    /// The last month in which it books.
    pub last_month: Month,
    /// The number of its last transaction, or 0.
    pub last_transaction: u32,
    /// The number of its last signed report, or 0.
    pub last_report: u32,
    /// When it was personalised. T.1.1.0 cards give none of the three dates.
    pub personalised: Option<Date>,
    /// When it was activated.
    pub activated: Option<Date>,
    /// When it was deactivated.
    pub deactivated: Option<Date>,
    /// Why: 0 by command, 1 a memory fault, 2 wrong PINs, 3 an internal fault (TIM table 3-4).
    pub deactivation_cause: Option<u8>,
}

impl CardStatus {
    pub(super) fn last(&self, sequence: Sequence) -> u32 {
        match sequence {
            Sequence::Transactions => self.last_transaction,
            Sequence::Reports => self.last_report,
        }
    }

    /// The dates share one tag, and are told apart by their order.
    pub(super) fn read(objects: &Objects<'_>) -> Result<Self, Issue> {
        let life_cycle = LifeCycle::read(objects)?;
        let dates = objects.iter().filter(|object| object.is(DATE)).skip(1);
        let mut dates = dates
            .map(|date| (!date.is_unset_date()).then(|| date.date()).transpose())
            .collect::<Result<Vec<_>, _>>()?;
        // Wrong PINs deactivate a card that was never activated.
        if life_cycle == LifeCycle::Deactivated && dates.len() == 2 {
            dates.insert(1, None);
        }
        let date = |index: usize| dates.get(index).copied().flatten();
        Ok(Self {
            life_cycle,
            version: objects.need(VERSION)?.text(),
            tim: TimId::read(objects)?,
            serial: objects.need(SERIAL)?.bytes().into(),
            currency: objects.need(CURRENCY)?.narrow()?,
            country: objects.get(COUNTRY).map(Object::narrow).transpose()?,
            last_month: objects.need(DATE)?.month()?,
            last_transaction: objects.need(TRANSACTION_NUMBER)?.narrow()?,
            last_report: objects.need(REPORT_NUMBER)?.narrow()?,
            personalised: date(0),
            activated: date(1),
            deactivated: date(2),
            deactivation_cause: objects.get(NUMBER).map(Object::narrow).transpose()?,
        })
    }

    pub(super) fn write(&self, out: &mut Writer) {
        out.number(LIFE_CYCLE, self.life_cycle as u8).bytes(VERSION, self.version.as_bytes());
        self.tim.write(out).bytes(SERIAL, &self.serial).number(CURRENCY, self.currency);
        if let Some(country) = self.country {
            out.number(COUNTRY, country);
        }
        out.month(DATE, self.last_month).number(TRANSACTION_NUMBER, self.last_transaction);
        out.number(REPORT_NUMBER, self.last_report);
        let dates = [self.personalised, self.activated, self.deactivated];
        let known = dates.iter().rposition(Option::is_some).map_or(0, |last| last + 1);
        for date in &dates[..known] {
            out.digits(DATE, date.map_or(0, Date::digits), 4);
        }
        if let Some(cause) = self.deactivation_cause {
            out.number(NUMBER, cause);
        }
    }
}

/// Some of a card's months (TIM 2.6.17).
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Months {
    /// The first month in which the card books.
    pub first: Month,
    /// The months that were asked for.
    pub months: Vec<Month>,
}

impl Months {
    pub(super) fn read(objects: &Objects<'_>) -> Result<Self, Issue> {
        Self::listed(objects.need(DATE)?.month()?, objects.need(MONTHS)?)
    }

    pub(super) fn listed(first: Month, list: &Object<'_>) -> Result<Self, Issue> {
        let months: Option<_> = list.bytes().iter().map(|offset| first.plus(*offset)).collect();
        Ok(Self { first, months: months.ok_or_else(|| list.faulty(OUT_OF_RANGE))? })
    }

    pub(super) fn write(&self, out: &mut Writer) {
        let offsets: Vec<_> =
            self.months.iter().filter_map(|month| month.since(self.first)).collect();
        out.month(DATE, self.first).bytes(MONTHS, &offsets);
    }
}

/// Which of a card's stores fail their checksum (TIM table 3-9).
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct MemoryStatus {
    /// Whether its configuration does. The first month may be wrong then.
    pub configuration_corrupt: bool,
    /// The months whose sums do.
    pub corrupt: Months,
}

impl MemoryStatus {
    pub(super) fn read(objects: &Objects<'_>) -> Result<Self, Issue> {
        let configuration_corrupt = objects.need(CONFIGURATION_FAULT)?.number() != 0;
        Ok(Self { configuration_corrupt, corrupt: Months::read(objects)? })
    }

    pub(super) fn write(&self, out: &mut Writer) {
        out.number(CONFIGURATION_FAULT, if self.configuration_corrupt { 0xff } else { 0 });
        self.corrupt.write(out);
    }
}
