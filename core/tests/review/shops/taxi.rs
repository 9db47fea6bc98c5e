//! A taxi's shifts: trips at a tariff that rises, empty runs, and the meter's totals in each report.

use jiff::SignedDuration;
use tillseal_core::review::{Collector, Entry, EntryKind, Figures, Meter, Trip};

use super::till::Calendar;
use super::{Client, Dice, Plant};

pub(super) fn drive(client: &Client) -> Vec<Figures> {
    (0..client.registers).map(|register| taxi(client, register)).collect()
}

fn taxi(client: &Client, register: usize) -> Figures {
    let (mut shared, mut dice) = (Dice(client.seed), Dice(client.seed + 1 + register as u64));
    let (kilometres, empty) = client.trade.taxi.unwrap();
    let (kilometres, empty) = (kilometres * dice.factor(0.15), empty * dice.factor(0.08));
    let (calendar, mut collector) = (Calendar::new(client.trade, &mut dice), Collector::new(None));
    let (mut tariff, mut meter) = (shared.between(190.0, 260.0), Meter::default());
    for day in client.dates() {
        tariff *= if shared.chance(1.0 / 600.0) { shared.between(1.05, 1.2) } else { 1.0 };
        let (times, closes) = calendar.sales(day, &mut dice);
        let is = |plant: Plant| client.planted(register, day) == Some(plant);
        let entry = |at: f64, kind: EntryKind| {
            let time = day.at(0, 0, 0, 0) + SignedDuration::from_secs(at as i64);
            Entry { rates: Some([1900, 700, 0, 0, 0, 0]), ..Entry::new("1", Some(time), kind) }
        };
        for at in &times {
            // Summer brings trips to the airport.
            let is_long = dice.chance(if (6..=8).contains(&day.month()) { 0.08 } else { 0.03 });
            let metres = (1000.0 * kilometres * dice.factor(0.6) * if is_long { 4.0 } else { 1.0 })
                as i64
                / 100
                * 100;
            meter.metres += metres + (metres as f64 * empty * dice.between(0.2, 1.8)) as i64;
            if is(Plant::MeterOff) && dice.chance(0.25) {
                continue;
            }
            let fare = 1.8 * tariff + metres as f64 / 1000.0 * tariff + 60.0 * dice.factor(0.8);
            // Now and then a passenger cannot pay.
            let fare = if dice.chance(0.002) {
                0.0
            } else if is(Plant::LowFares) {
                0.8 * fare
            } else {
                fare
            };
            let trip = Trip { trips: 1, metres, cents: fare as i64 / 10 * 10 };
            let hired = meter.hired;
            meter.hired = Trip {
                trips: hired.trips + 1,
                metres: hired.metres + metres,
                cents: hired.cents + trip.cents,
            };
            if !(is(Plant::UnsignedTrips) && dice.chance(0.02)) {
                collector.add_entry(&Entry {
                    cents: [0, trip.cents, 0, 0, 0, 0],
                    trip: Some(trip),
                    ..entry(*at, EntryKind::Standard)
                });
            }
        }
        if !times.is_empty() {
            // A private trip, or one to the workshop.
            meter.metres += if dice.chance(0.02) { dice.below(150_000) } else { 0 };
            collector.add_entry(&Entry {
                meter: Some(meter.clone()),
                ..entry(closes, EntryKind::Report)
            });
        }
    }
    collector.finish().unwrap()
}
