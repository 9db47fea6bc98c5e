//! The file of an emulated TIM, as `docs/formats.md` describes it. Every name here is part of that
//! format, and the card works on none of these types.

use alloc::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::memory::{Armed, Latest, Memory, MonthStore};
use crate::codec::as_text;
use crate::insika::stored::{Hex, StoredTim};
use crate::insika::totals::{ClassTotal, ExactAmount, SideTotal, Totals};
use crate::insika::{Date, LifeCycle, Month};

#[derive(Serialize, Deserialize)]
pub(super) struct StoredMemory {
    life_cycle: LifeCycle,
    tim: StoredTim,
    serial: Hex,
    currency: u16,
    country: Option<u16>,
    first_month: Month,
    last_month: Month,
    personalised: Date,
    activated: Option<Date>,
    deactivated: Option<(Date, u8)>,
    pin: Hex,
    pin_tries_left: u8,
    key: Hex,
    certificate: Hex,
    last_transaction: u32,
    last_report: u32,
    months: BTreeMap<Month, StoredMonth>,
    latest_transaction: StoredLatest,
    latest_report: StoredLatest,
    configuration_corrupt: bool,
    armed: Option<StoredArmed>,
}

#[derive(Serialize, Deserialize)]
struct StoredMonth {
    bookings: Option<(u32, u32)>,
    totals: StoredTotals,
    corrupt: bool,
}

#[derive(Serialize, Deserialize)]
struct StoredTotals {
    classes: [Option<StoredClass>; 6],
    third_party: Option<StoredSide>,
    delivery_notes: Option<StoredSide>,
    training: Option<StoredSide>,
}

#[derive(Serialize, Deserialize)]
struct StoredClass {
    #[serde(with = "as_text")]
    turnover: i128,
    #[serde(with = "as_text")]
    negative: i128,
    rate: u16,
    rate_changed: bool,
    overflow: bool,
}

#[derive(Serialize, Deserialize)]
struct StoredSide {
    #[serde(with = "as_text")]
    turnover: i128,
    count: u32,
    overflow: bool,
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum StoredLatest {
    Empty,
    Corrupt,
    Kept(Hex),
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum StoredArmed {
    LoseCommand,
    LoseAnswer,
    LoseAnswerForGood,
    Status(u16),
}

impl From<Memory> for StoredMemory {
    fn from(value: Memory) -> Self {
        let Memory {
            life_cycle,
            tim,
            serial,
            currency,
            country,
            first_month,
            last_month,
            personalised,
            activated,
            deactivated,
            pin,
            pin_tries_left,
            key,
            certificate,
            last_transaction,
            last_report,
            months,
            latest_transaction,
            latest_report,
            configuration_corrupt,
            armed,
        } = value;
        Self {
            life_cycle,
            tim: tim.into(),
            serial,
            currency,
            country,
            first_month,
            last_month,
            personalised,
            activated,
            deactivated,
            pin,
            pin_tries_left,
            key,
            certificate,
            last_transaction,
            last_report,
            months: months.into_iter().map(|(key, value)| (key, value.into())).collect(),
            latest_transaction: latest_transaction.into(),
            latest_report: latest_report.into(),
            configuration_corrupt,
            armed: armed.map(Into::into),
        }
    }
}

impl From<StoredMemory> for Memory {
    fn from(stored: StoredMemory) -> Self {
        let StoredMemory {
            life_cycle,
            tim,
            serial,
            currency,
            country,
            first_month,
            last_month,
            personalised,
            activated,
            deactivated,
            pin,
            pin_tries_left,
            key,
            certificate,
            last_transaction,
            last_report,
            months,
            latest_transaction,
            latest_report,
            configuration_corrupt,
            armed,
        } = stored;
        Self {
            life_cycle,
            tim: tim.into(),
            serial,
            currency,
            country,
            first_month,
            last_month,
            personalised,
            activated,
            deactivated,
            pin,
            pin_tries_left,
            key,
            certificate,
            last_transaction,
            last_report,
            months: months.into_iter().map(|(key, value)| (key, value.into())).collect(),
            latest_transaction: latest_transaction.into(),
            latest_report: latest_report.into(),
            configuration_corrupt,
            armed: armed.map(Into::into),
        }
    }
}

impl From<MonthStore> for StoredMonth {
    fn from(value: MonthStore) -> Self {
        let MonthStore { bookings, totals, corrupt } = value;
        Self { bookings, totals: totals.into(), corrupt }
    }
}

impl From<StoredMonth> for MonthStore {
    fn from(stored: StoredMonth) -> Self {
        let StoredMonth { bookings, totals, corrupt } = stored;
        Self { bookings, totals: totals.into(), corrupt }
    }
}

impl From<Totals> for StoredTotals {
    fn from(value: Totals) -> Self {
        let Totals { classes, third_party, delivery_notes, training } = value;
        Self {
            classes: classes.map(|one| one.map(Into::into)),
            third_party: third_party.map(Into::into),
            delivery_notes: delivery_notes.map(Into::into),
            training: training.map(Into::into),
        }
    }
}

impl From<StoredTotals> for Totals {
    fn from(stored: StoredTotals) -> Self {
        let StoredTotals { classes, third_party, delivery_notes, training } = stored;
        Self {
            classes: classes.map(|one| one.map(Into::into)),
            third_party: third_party.map(Into::into),
            delivery_notes: delivery_notes.map(Into::into),
            training: training.map(Into::into),
        }
    }
}

impl From<ClassTotal> for StoredClass {
    fn from(value: ClassTotal) -> Self {
        let ClassTotal { turnover, negative, rate, rate_changed, overflow } = value;
        Self { turnover: turnover.0, negative: negative.0, rate, rate_changed, overflow }
    }
}

impl From<StoredClass> for ClassTotal {
    fn from(stored: StoredClass) -> Self {
        let StoredClass { turnover, negative, rate, rate_changed, overflow } = stored;
        Self {
            turnover: ExactAmount(turnover),
            negative: ExactAmount(negative),
            rate,
            rate_changed,
            overflow,
        }
    }
}

impl From<SideTotal> for StoredSide {
    fn from(value: SideTotal) -> Self {
        let SideTotal { turnover, count, overflow } = value;
        Self { turnover: turnover.0, count, overflow }
    }
}

impl From<StoredSide> for SideTotal {
    fn from(stored: StoredSide) -> Self {
        let StoredSide { turnover, count, overflow } = stored;
        Self { turnover: ExactAmount(turnover), count, overflow }
    }
}

impl From<Latest> for StoredLatest {
    fn from(value: Latest) -> Self {
        match value {
            Latest::Empty => Self::Empty,
            Latest::Corrupt => Self::Corrupt,
            Latest::Kept(response) => Self::Kept(response),
        }
    }
}

impl From<StoredLatest> for Latest {
    fn from(stored: StoredLatest) -> Self {
        match stored {
            StoredLatest::Empty => Self::Empty,
            StoredLatest::Corrupt => Self::Corrupt,
            StoredLatest::Kept(response) => Self::Kept(response),
        }
    }
}

impl From<Armed> for StoredArmed {
    fn from(value: Armed) -> Self {
        match value {
            Armed::LoseCommand => Self::LoseCommand,
            Armed::LoseAnswer => Self::LoseAnswer,
            Armed::LoseAnswerForGood => Self::LoseAnswerForGood,
            Armed::Status(word) => Self::Status(word),
        }
    }
}

impl From<StoredArmed> for Armed {
    fn from(stored: StoredArmed) -> Self {
        match stored {
            StoredArmed::LoseCommand => Self::LoseCommand,
            StoredArmed::LoseAnswer => Self::LoseAnswer,
            StoredArmed::LoseAnswerForGood => Self::LoseAnswerForGood,
            StoredArmed::Status(word) => Self::Status(word),
        }
    }
}
