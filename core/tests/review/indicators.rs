//! Each family, on a shop that has earned it and on one that has not.

use jiff::ToSpan;
use jiff::civil::date;
use tillseal_core::client::Role;
use tillseal_core::insika::{Item, Order, Price, Sale, VatClass};
use tillseal_core::report::{Language, SignatureStatus};
use tillseal_core::review::{Collector, Entry, EntryKind, Figures, Review, Settings};

use crate::harness::audit;
use crate::insika_harness;
use crate::shops::{Client, Plant, Style, TUNED_ON};

/// One register, for a year from January.
fn client(trade: &str) -> Client {
    let trade = TUNED_ON.iter().find(|known| known.name == trade).unwrap();
    Client {
        registers: 1,
        first: date(2023, 1, 1),
        days: 365,
        style: Style::Plain,
        ..Client::new(trade, 7)
    }
}

fn codes(review: &Review, registers: usize) -> Vec<&'static str> {
    (0..registers).flat_map(|index| review.indicators(index)).map(|one| one.code).collect()
}

#[test]
fn honest_trades_get_no_indicator() {
    for trade in &TUNED_ON {
        assert_eq!(codes(&client(trade.name).review(), 1), [""; 0], "{}", trade.name);
    }
}

#[test]
fn each_manipulation_gets_its_indicator_from_about_the_day_it_began() {
    let cases = [
        ("bar", Plant::EveningCancellations, "cancellations.closing"),
        ("bar", Plant::Cancellations, "cancellations.share"),
        ("bar", Plant::InventedCancellations, "cancellations.unmatched"),
        ("bar", Plant::Training, "training.share"),
        ("bar", Plant::Negatives, "negative.share"),
        ("bar", Plant::Outages, "unsigned.share"),
        ("bar", Plant::SkippedNumbers, "numbers.gaps"),
        ("bar", Plant::Weekday, "days.silent"),
        ("bar", Plant::LastHours, "hours.silent"),
        ("bar", Plant::InventedTotals, "digits.endings"),
        ("market stall", Plant::RoundTotals, "digits.round"),
        ("city taxi", Plant::LowFares, "distance.fare"),
        ("city taxi", Plant::MeterOff, "distance.empty"),
        ("city taxi", Plant::UnsignedTrips, "distance.meter"),
    ];
    for (trade, plant, code) in cases {
        let review = Client { plant: Some((plant, date(2023, 6, 1))), ..client(trade) }.review();
        let found = review.indicators(0).iter().find(|one| one.code == code);
        let found = found.unwrap_or_else(|| panic!("{plant:?}: {:?}", codes(&review, 1)));
        let (from, message) = (found.from.to_string(), found.message(Language::German));
        assert!(("2023-04-15".."2023-07-15").contains(&from.as_str()), "{message}");
        assert!(
            found.count > 0 && found.amount_cents > 0 && !message.contains(['{', '?']),
            "{message}"
        );
    }
}

#[test]
fn no_style_of_numbers_is_a_gap_whether_or_not_sisters_share_it() {
    for (style, shares_numbers) in
        Style::ALL.into_iter().flat_map(|style| [(style, false), (style, true)])
    {
        let honest = Client {
            registers: 2,
            first: date(2022, 12, 20),
            days: 28,
            style,
            shares_numbers,
            ..client("bar")
        };
        assert_eq!(codes(&honest.review(), 2), [""; 0], "{style:?} {shares_numbers}");
    }
}

/// Sixty days of twenty sales. `number` gives each receipt's, from the day and the count so far.
fn numbered(number: impl Fn(i32, u64) -> String) -> Figures {
    let mut collector = Collector::new(None);
    for (day, sale) in (0..60).flat_map(|day| (0..20).map(move |sale| (day, sale))) {
        let (time, number) = (
            (date(2024, 1, 1) + day.days()).at(8 + sale / 2, 0, 0, 0),
            number(day, day as u64 * 20 + sale as u64),
        );
        collector.add_entry(&Entry {
            cents: [1000, 0, 0, 0, 0, 0],
            ..Entry::new(&number, Some(time), EntryKind::Standard)
        });
    }
    collector.finish().unwrap()
}

#[test]
fn skipped_numbers_are_counted_exactly_and_only_within_the_period() {
    // Three are left out before each fiftieth receipt: 23 times, and 11 times from 1 February on.
    let value = |count: u64| 1 + count + count / 50 * 3;
    let styles: [&dyn Fn(u64) -> String; 4] = [
        &|value| value.to_string(),
        &|value| format!("K1/{value:05}/2024"),
        &|value| format!("ft{value:X}#7"),
        &|value| format!("20240000000000000000{value:05}"),
    ];
    for style in styles {
        let skipped = |from: &str| {
            let mut settings = Settings::default();
            settings.from = from.parse().ok();
            let review = Review::new(
                vec![("K".into(), numbered(|_, count| style(value(count))))],
                None,
                settings,
            );
            Vec::from_iter(
                review.indicators(0).iter().map(|one| (one.code, one.count, one.amount_cents)),
            )
        };
        assert_eq!(skipped("2024-01-01"), [("numbers.gaps", 69, 69_000)], "{}", style(1));
        assert_eq!(skipped("2024-02-01"), [("numbers.gaps", 33, 33_000)], "{}", style(1));
    }
}

#[test]
fn a_sister_with_the_same_numbers_of_its_own_hides_no_gap() {
    let dated = |day: i32, count: u64| format!("{}{count:03}", 240_100 + day);
    let with_gaps = numbered(|day, count| dated(day, 1 + count % 20 + u64::from(count % 20 > 15)));
    let sister = numbered(|day, count| dated(day, 1 + count % 20));
    let review =
        Review::new(vec![("A".into(), with_gaps), ("B".into(), sister)], None, Settings::default());
    assert_eq!((codes(&review, 2), review.indicators(0)[0].count), (vec!["numbers.gaps"], 60));
}

#[test]
fn figures_survive_a_journey_as_json() {
    let figures = numbered(|_, count| (count + count / 30).to_string());
    let travelled: Figures =
        serde_json::from_str(&serde_json::to_string(&figures).unwrap()).unwrap();
    assert_eq!(travelled, figures);
}

#[test]
fn a_few_outages_of_some_days_are_no_habit() {
    let mut collector = Collector::new(None);
    for day in 0..120 {
        let mut entry = Entry::new(
            "",
            Some((date(2024, 1, 1) + day.days()).at(9, 0, 0, 0)),
            EntryKind::Standard,
        );
        entry.cents[0] = 1000;
        entry.signature =
            if day % 40 < 3 { SignatureStatus::Unsigned } else { SignatureStatus::Good };
        collector.add_entry(&entry);
    }
    let review =
        Review::new(vec![("K".into(), collector.finish().unwrap())], None, Settings::default());
    assert_eq!(codes(&review, 1), [""; 0]);
}

#[test]
fn a_signed_shift_shows_the_trip_that_only_the_meter_has() {
    // The total distance, the hired distance, the trips, and the fares in signed BCD.
    let totals = |total: u16, hired: u16, trips: u8, fares: [u8; 3]| {
        let items = [
            &[0xa5, 2][..],
            &total.to_be_bytes(),
            &[0xa6, 2],
            &hired.to_be_bytes(),
            &[0xa7, 1, trips, 0xa9, 3],
            &fares,
        ];
        Order::ReportWith(items.concat(), Some("taxi".into()))
    };
    let fare = vec![Price::new(1500, VatClass::Reduced1, 700)];
    let trip = Order::Sale(Sale::new(
        "12",
        vec![Item::trip("2024-05-14T08:45".parse().unwrap(), 5000, fare)],
    ));
    let mut till = insika_harness::Till::new();
    till.sign(totals(1000, 500, 1, [0x01, 0x00, 0x0c])).sign(trip.clone()).sign(totals(
        9000,
        5500,
        2,
        [0x02, 0x50, 0x0c],
    ));
    till.sign(trip).sign(totals(30_000, 17_500, 4, [0x06, 0x20, 0x0c]));
    let files = [
        ("taxi.xml", Role::Delivered, till.export().into()),
        ("tim.der", Role::Keys, till.state.certificate().der().to_vec()),
    ];
    let audited = audit(&files, |_| {});
    assert_eq!(
        audited.table("indicators", &["code", "count", "amount"]),
        ["distance.meter 1 2200"]
    );
    assert!(
        audited.table("indicators", &["observation"])[0]
            .contains("Trips: 1 more. Distance with a passenger: 7 km more.")
    );
    assert_eq!(audited.table("vat_months", &["rate", "gross", "vat"]), ["7% 3000 196"]);
}

#[test]
fn the_numbers_of_a_missing_part_are_no_gap() {
    let mut collector = Collector::new(None);
    for count in (0..1200).filter(|count| !(400..800).contains(count)) {
        let (time, number) =
            ((date(2024, 1, 1) + (count / 20).days()).at(9, 0, 0, 0), count.to_string());
        let mut entry = Entry::new(&number, Some(time), EntryKind::Standard);
        entry.cents[0] = 1000;
        entry.findings = if count == 800 { &["chain.missing_part"] } else { &[] };
        collector.add_entry(&entry);
    }
    let figures = vec![("K".into(), collector.finish().unwrap())];
    assert!(!codes(&Review::new(figures, None, Settings::default()), 1).contains(&"numbers.gaps"));
}
