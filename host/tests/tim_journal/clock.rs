//! The time that a record gets from the clock.

use std::sync::Arc;
use std::sync::atomic::{AtomicI64, Ordering::SeqCst};

use tillseal_core::insika::{CorruptMonths, Mode};
use tillseal_core::rksv::register::Clock;
use tillseal_host::journal::TimJournal;

use crate::shop::{Shop, report, sale};

/// 31 January 2026, 23:30 in Greenwich.
const START: i64 = 1_769_902_200;
const DAY: i64 = 86_400;

struct Till {
    journal: TimJournal,
    now: Arc<AtomicI64>,
    _shop: Shop,
}

impl Till {
    /// It was made in Berlin, and is opened by a program that asks for another zone.
    fn new() -> Self {
        let (shop, now) = (Shop::new(Mode::P256), Arc::new(AtomicI64::new(START)));
        let options = |zone: &str| {
            let (mut options, now) = (shop.options(shop.source()), now.clone());
            options.clock = Some(Arc::new(move || now.load(SeqCst)));
            options.time_zone = Some(zone.into());
            options
        };
        let path = shop.path("clocked");
        assert_eq!(
            TimJournal::create(&path, options("Berlin")).unwrap_err().code(),
            "journal.time_zone"
        );
        TimJournal::create(&path, options("europe/berlin")).unwrap();
        Self { journal: TimJournal::open(&path, options("UTC")).unwrap(), now, _shop: shop }
    }

    /// The time of a booking when the clock is `offset` seconds after the start, or the refusal's code.
    fn book(&self, offset: i64, clock: Clock, limit: Option<u32>) -> String {
        self.now.store(START + offset, SeqCst);
        let mut request = sale(100, "");
        (request.request_id, request.time) = (None, None);
        (request.clock, request.clock_limit_days) = (clock, limit);
        match self.journal.sign(&request) {
            Ok(signed) => signed.record.time().unwrap().to_string(),
            Err(error) => error.code().into(),
        }
    }
}

#[test]
fn records_are_dated_in_the_zone_that_the_journal_has_stored() {
    let till = Till::new();
    assert_eq!(till.journal.time_zone().unwrap().as_deref(), Some("Europe/Berlin"));
    assert_eq!(till.book(0, Clock::Check, None), "2026-02-01T00:30");
    till.journal.set_time_zone("Asia/Kolkata").unwrap();
    assert_eq!(till.book(60, Clock::Check, None), "2026-02-01T05:01");
}

#[test]
fn a_jump_is_refused_before_the_card_sees_it_unless_it_is_held_or_confirmed() {
    let till = Till::new();
    for (offset, clock, limit, expected) in [
        (46 * DAY, Clock::Check, None, "journal.clock"),
        (8 * DAY, Clock::Check, Some(7), "journal.clock"),
        (-20 * DAY, Clock::Check, None, "journal.clock"),
        (-20 * DAY, Clock::Hold, None, "2026-02-01T00:30"),
        (-600, Clock::Check, None, "2026-02-01T00:30"),
        (600, Clock::Check, None, "2026-02-01T00:40"),
        (46 * DAY, Clock::Confirm, None, "2026-03-19T00:30"),
    ] {
        assert_eq!(till.book(offset, clock, limit), expected, "{offset}");
    }
}

#[test]
fn the_till_books_on_once_a_clock_that_was_a_month_ahead_is_right_again() {
    let till = Till::new();
    assert_eq!(till.book(28 * DAY, Clock::Check, None), "2026-03-01T00:30");
    assert_eq!(till.book(3600, Clock::Check, None), "2026-02-01T01:30");
    assert_eq!(till.book(DAY, Clock::Check, None), "2026-02-02T00:30");
}

#[test]
fn a_jump_is_measured_from_the_last_record_unless_that_brought_its_own_time() {
    let till = Till::new();
    assert_eq!(till.book(28 * DAY, Clock::Check, None), "2026-03-01T00:30");
    assert_eq!(till.book(56 * DAY, Clock::Check, None), "2026-03-29T00:30");
    till.journal.sign(&report("r", "2026-05-31T12:00")).unwrap();
    assert_eq!(till.book(120 * DAY, Clock::Check, None), "2026-06-01T01:30");
}

#[test]
fn the_sums_can_be_read_after_the_card_has_expired() {
    let till = Till::new();
    till.book(0, Clock::Check, None);
    till.now.store(START + 50 * 365 * DAY, SeqCst);
    assert_eq!(till.journal.sums(None, CorruptMonths::Refuse).unwrap().classes[0].turnover, 100);
}
