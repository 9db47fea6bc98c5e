//! What an emulated TIM keeps without power (TIM 8).

use alloc::collections::BTreeMap;
use alloc::string::String;

use crate::insika::stored::Hex;
use crate::insika::totals::{ExactAmount, Totals};
use crate::insika::vat::WHOLE;
use crate::insika::{Booking, CardStatus, Date, LifeCycle, Month, Months, Refusal, TimId};

/// The `T` marks a test card (TIM 2.6.4).
const VERSION: &str = "T.2.1.0";
/// A month's sum runs over at 10^18 cents. The specification leaves that open; with this, the sum of
/// 121 months still fits the 21 digits of a report.
pub(super) const CAPACITY: i128 = 10_i128.pow(18) * WHOLE;
/// The list of booked months has room for so many (TIM table 3-5).
pub(super) const MONTH_LIMIT: u8 = 121;
/// The sixteenth wrong PIN deactivates the card (TIM 5.2).
pub(super) const PIN_TRIES: u8 = 16;

/// Why a card was deactivated (TIM table 3-4).
#[derive(Clone, Copy)]
pub(super) enum Cause {
    Command,
    MemoryFault,
    WrongPins,
    InternalFault,
}

#[derive(Clone)]
pub(super) struct Memory {
    pub life_cycle: LifeCycle,
    pub tim: TimId,
    pub serial: Hex,
    pub currency: u16,
    pub country: Option<u16>,
    pub first_month: Month,
    pub last_month: Month,
    pub personalised: Date,
    pub activated: Option<Date>,
    pub deactivated: Option<(Date, u8)>,
    pub pin: Hex,
    pub pin_tries_left: u8,
    pub key: Hex,
    pub certificate: Hex,
    pub last_transaction: u32,
    pub last_report: u32,
    pub months: BTreeMap<Month, MonthStore>,
    pub latest_transaction: Latest,
    pub latest_report: Latest,
    pub configuration_corrupt: bool,
    pub armed: Option<Armed>,
}

#[derive(Clone, Default)]
pub(super) struct MonthStore {
    /// The numbers of its first and last booking.
    pub bookings: Option<(u32, u32)>,
    pub totals: Totals,
    pub corrupt: bool,
}

/// A stored response (TIM 3.6).
#[derive(Clone, Default)]
pub(super) enum Latest {
    #[default]
    Empty,
    Corrupt,
    Kept(Hex),
}

/// What will happen to the next TRANSACTION or REPORT.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Armed {
    LoseCommand,
    LoseAnswer,
    LoseAnswerForGood,
    Status(u16),
}

impl Memory {
    pub(super) fn status(&self) -> CardStatus {
        CardStatus {
            life_cycle: self.life_cycle,
            version: String::from(VERSION),
            tim: self.tim.clone(),
            serial: self.serial.to_vec(),
            currency: self.currency,
            country: self.country,
            last_month: self.last_month,
            last_transaction: self.last_transaction,
            last_report: self.last_report,
            personalised: Some(self.personalised),
            activated: self.activated,
            deactivated: self.deactivated.map(|(date, _)| date),
            deactivation_cause: self.deactivated.map(|(_, cause)| cause),
        }
    }

    pub(super) fn months_where(&self, wanted: impl Fn(&MonthStore) -> bool) -> Months {
        let months = self.months.iter().filter(|(_, store)| wanted(store));
        Months { first: self.first_month, months: months.map(|(month, _)| *month).collect() }
    }

    pub(super) fn check_month(&self, month: Month) -> Result<(), Refusal> {
        let valid = (self.first_month..=self.last_month).contains(&month);
        valid.then_some(()).ok_or(Refusal::DateOutOfRange)
    }

    /// The card has no clock, so without a `date` it takes the last one that it knows.
    pub(super) fn deactivate(&mut self, date: Option<Date>, cause: Cause) {
        let date = date.or(self.activated).unwrap_or(self.personalised);
        self.life_cycle = LifeCycle::Deactivated;
        self.deactivated.get_or_insert((date, cause as u8));
    }

    pub(super) fn book(&mut self, booking: &Booking, number: u32) {
        let store = self.months.entry(booking.time.date().month()).or_default();
        store.bookings = Some((store.bookings.map_or(number, |(first, _)| first), number));
        store.totals.book(booking);
        let wrap =
            |sum: &mut ExactAmount| core::mem::replace(sum, ExactAmount(sum.0 % CAPACITY)) != *sum;
        for class in store.totals.classes.iter_mut().flatten() {
            class.overflow |= wrap(&mut class.turnover) | wrap(&mut class.negative);
        }
        for side in store.totals.sides_mut().into_iter().flatten() {
            side.overflow |= wrap(&mut side.turnover);
        }
    }

    /// What a file must satisfy for every answer to be well-formed.
    pub(super) fn is_consistent(&self) -> bool {
        let fits = |sum: ExactAmount| sum.0.unsigned_abs() < CAPACITY.unsigned_abs();
        let sound = |totals: &Totals| {
            let classes = totals.classes.iter().flatten();
            let sides = [totals.third_party, totals.delivery_notes, totals.training];
            classes.clone().all(|class| fits(class.turnover) && fits(class.negative))
                && classes.clone().all(|class| class.rate <= 9999)
                && sides.iter().flatten().all(|side| fits(side.turnover))
        };
        self.last_month.since(self.first_month).is_some_and(|later| later < MONTH_LIMIT)
            && self.pin_tries_left <= PIN_TRIES
            && self.serial.len() <= 32
            && self
                .months
                .iter()
                .all(|(month, store)| self.check_month(*month).is_ok() && sound(&store.totals))
    }
}
