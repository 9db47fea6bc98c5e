//! What a taximeter signs with a trip and with a shift. The profile is not public, so the meanings
//! are those that `objects/table.rs` infers from real meters.

use alloc::vec::Vec;

use super::Record;
use super::objects::table::{
    DISTANCE, FARES, HIRED_DISTANCE, PRICES, Spec, TOTAL_DISTANCE, TRIPS, VEHICLE,
};
use crate::codec::bcd;
use crate::codec::simple_tlv::{Tlv, split};

/// The trips of one booking, usually one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Trip {
    /// How many there are.
    pub trips: i64,
    /// The distance with a passenger.
    pub metres: i64,
    /// The fares.
    pub cents: i64,
}

/// A meter's totals over its whole life, as a report gives them.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Meter {
    /// Names the vehicle or the meter.
    pub vehicle: Vec<u8>,
    /// The distance with and without a passenger.
    pub metres: i64,
    /// The sum of all trips.
    pub hired: Trip,
}

impl Trip {
    /// None unless the record is a transaction whose items give a distance.
    pub(crate) fn of(record: &Record) -> Option<Self> {
        let items = items(record).filter(|_| !record.is_report())?;
        let mut trip = Self::default();
        for item in &items {
            if item.tag == DISTANCE.tag {
                trip.trips += 1;
                trip.metres = trip.metres.checked_add(binary(item)?)?;
            } else if PRICES.iter().any(|price| price.tag == item.tag) {
                trip.cents = trip.cents.checked_add(cents(item)?)?;
            }
        }
        (trip.trips > 0).then_some(trip)
    }
}

impl Meter {
    /// None unless the record is a report whose items give the totals.
    pub(crate) fn of(record: &Record) -> Option<Self> {
        let items = items(record).filter(|_| record.is_report())?;
        let find = |spec: &Spec| items.iter().find(|item| item.tag == spec.tag);
        Some(Self {
            vehicle: find(VEHICLE).map(|item| item.value.into()).unwrap_or_default(),
            metres: binary(find(TOTAL_DISTANCE)?)?,
            hired: Trip {
                trips: binary(find(TRIPS)?)?,
                metres: binary(find(HIRED_DISTANCE)?)?,
                cents: cents(find(FARES)?)?,
            },
        })
    }
}

fn items(record: &Record) -> Option<Vec<Tlv<'_>>> {
    let is_taxi = record.profile().is_none_or(|name| name.eq_ignore_ascii_case("taxi"));
    split(record.items().filter(|_| is_taxi)?, 0).ok()
}

fn binary(item: &Tlv<'_>) -> Option<i64> {
    item.value
        .iter()
        .try_fold(0_i64, |number, byte| Some(number.checked_mul(256)? | i64::from(*byte)))
}

fn cents(item: &Tlv<'_>) -> Option<i64> {
    let value = Some(item.value).filter(|value| (1..=11).contains(&value.len()))?;
    bcd::read_signed(value).ok()?.try_into().ok()
}
