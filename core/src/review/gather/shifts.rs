//! A taxi's trips, and what its meter counted from one report to the next.

use crate::insika::taxi::{Meter, Trip};
use crate::review::entry::{Entry, EntryKind};
use crate::review::series::{Class, Tally};

/// A trip is cheap below this percentage of the usual fare for its distance. A long one pays the
/// base fare only once, and reaches about 60.
const CHEAP_PERCENT: i128 = 40;
/// How many trips show the usual fare, and from how many metres one is judged.
const KNOWN_AFTER: u64 = 30;
const SHORTEST: i64 = 2000;
/// A meter may round each trip's distance.
const METRES_PER_TRIP: i128 = 100;

#[derive(Debug, Default)]
pub(super) struct Shifts {
    fares: Tally,
    metres: i128,
    /// The last report's totals.
    meter: Option<Meter>,
    /// The trips, metres and cents since then.
    booked: [i128; 3],
    /// A booking since then came without its items.
    has_unknown_trips: bool,
}

impl Shifts {
    pub(super) fn add(&mut self, entry: &Entry<'_>, note: &mut impl FnMut(Class, Tally)) {
        match (entry.trip, &entry.meter) {
            (Some(trip), _) => self.add_trip(trip, entry.kind, note),
            (None, Some(meter)) => self.add_report(meter, note),
            (None, None) => self.has_unknown_trips |= entry.kind == EntryKind::Standard,
        }
    }

    fn add_trip(&mut self, trip: Trip, kind: EntryKind, note: &mut impl FnMut(Class, Tally)) {
        self.booked.iter_mut().zip(parts(trip)).for_each(|(sum, part)| *sum += part);
        // Whether a meter counts a training trip is not known.
        self.has_unknown_trips |= kind == EntryKind::Training;
        if kind == EntryKind::Training || trip.cents < 0 {
            return;
        }
        let (cents, metres) = (i128::from(trip.cents), i128::from(trip.metres));
        note(Class::Trip, Tally::one(cents));
        note(Class::TripMetres, Tally::one(metres));
        let usual = self.fares.cents.saturating_mul(metres) / self.metres.max(1);
        if self.fares.count >= KNOWN_AFTER
            && trip.metres >= SHORTEST
            && cents < usual / 100 * CHEAP_PERCENT
        {
            note(Class::CheapTrip, Tally::one(cents));
        }
        self.fares += Tally::one(cents);
        self.metres += metres;
    }

    fn add_report(&mut self, meter: &Meter, note: &mut impl FnMut(Class, Tally)) {
        let booked = std::mem::take(&mut self.booked);
        let has_unknown_trips = std::mem::take(&mut self.has_unknown_trips);
        let Some(before) = self.meter.replace(meter.clone()) else { return };
        let (now, then) = (parts(meter.hired), parts(before.hired));
        let counted = [0, 1, 2].map(|index| now[index] - then[index]);
        let driven = i128::from(meter.metres) - i128::from(before.metres);
        // The card has moved to another meter, or the meter was reset.
        if before.vehicle != meter.vehicle || driven < 0 || counted[0] < 0 || counted[1] < 0 {
            return;
        }
        if driven > 0 {
            note(Class::Shift, Tally::one(driven));
            note(Class::EmptyMetres, Tally::one((driven - counted[1]).max(0)));
        }
        let [trips, metres, cents] = [0, 1, 2].map(|index| counted[index] - booked[index]);
        // A booking may hold surcharges that the meter's fares leave out, so only a surplus counts.
        if !has_unknown_trips
            && (trips > 0 || cents > 0 || metres > METRES_PER_TRIP * (booked[0] + 1))
        {
            note(Class::MeterMismatch, Tally::one(cents.max(0)));
            let count = trips.clamp(0, u32::MAX.into()) as u64;
            note(Class::MeterSurplus, Tally { count, cents: metres.max(0) });
        }
    }
}

fn parts(trip: Trip) -> [i128; 3] {
    [trip.trips, trip.metres, trip.cents].map(i128::from)
}
