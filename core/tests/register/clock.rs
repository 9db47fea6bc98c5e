//! Which time a receipt gets.

use tillseal_core::rksv::register::{Clock, RegisterError, Request};
use tillseal_testkit::Till;

use crate::shop::{Shop, sale};

fn stamp(shop: &mut Shop, clock: Clock) -> Result<(String, bool), RegisterError> {
    let mut request = sale(1);
    request.clock = clock;
    let issued = shop.try_book(&request)?.requested;
    Ok((issued.receipt.fields().time.to_string(), issued.time_held))
}

#[test]
fn octobers_repeated_hour_is_held_at_the_last_time() {
    let mut shop = Shop::like(&Till::default());
    // 00:50 UTC, when it is 02:50 in Vienna for the first time.
    shop.now = 1_729_990_200;
    shop.book(&Request::start());
    let stamps = [20, 45].map(|minutes| {
        shop.now += minutes * 60;
        stamp(&mut shop, Clock::Check).unwrap()
    });
    assert_eq!(
        stamps,
        [("2024-10-27T02:50:00".into(), true), ("2024-10-27T02:57:00".into(), false)]
    );
    assert_eq!(shop.warnings(), [""; 0]);
}

#[test]
fn a_jump_of_more_than_two_hours_back_or_45_days_ahead_is_refused() {
    for (time, refused) in [
        ("2024-05-14T07:00:00", false),
        ("2024-05-14T06:59:59", true),
        ("2024-06-28T09:00:00", false),
        ("2024-06-28T09:00:01", true),
    ] {
        let result = stamp(Shop::started().at(time), Clock::Check);
        assert_eq!(matches!(result, Err(RegisterError::ClockJump { .. })), refused, "{time}");
    }
}

#[test]
fn a_jump_is_confirmed_or_held() {
    let mut shop = Shop::started();
    assert_eq!(
        stamp(shop.at("2000-01-01T00:00:00"), Clock::Hold).unwrap(),
        ("2024-05-14T09:00:00".into(), true)
    );
    assert_eq!(
        stamp(shop.at("2099-01-01T00:00:00"), Clock::Hold).unwrap(),
        ("2024-05-14T09:00:00".into(), true)
    );
    assert_eq!(
        stamp(shop.at("2024-11-01T10:00:00"), Clock::Confirm).unwrap(),
        ("2024-11-01T10:00:00".into(), false)
    );
    assert!(stamp(&mut shop, Clock::Check).is_ok());
    assert_eq!(shop.warnings(), [""; 0]);
    assert_eq!(
        stamp(shop.at("2024-10-01T10:00:00"), Clock::Confirm).unwrap(),
        ("2024-10-01T10:00:00".into(), false)
    );
}

#[test]
fn a_time_before_the_rksv_or_beyond_the_calendar_cannot_be_confirmed() {
    for now in [0, i64::MIN, i64::MAX] {
        let mut shop = Shop::started();
        shop.now = now;
        assert_eq!(stamp(&mut shop, Clock::Confirm).unwrap_err().code(), "register.clock");
    }
}
