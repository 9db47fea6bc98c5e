//! Which time a receipt gets.

use tillseal_core::rksv::register::{Clock, RegisterError, Request, Uptime};
use tillseal_testkit::Till;

use crate::shop::{Shop, sale, seconds};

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

/// A sale while the clock shows `time`, on a machine that has run for `hours` since its `boot`.
fn sell(shop: &mut Shop, time: &str, boot: u32, hours: i64) -> Result<String, &'static str> {
    let mut request = sale(1);
    request.uptime = Some(Uptime::new(boot, hours * 3600));
    let booking = shop.at(time).try_book(&request).map_err(|error| error.code())?;
    Ok(booking.requested.receipt.fields().time.to_string())
}

#[test]
fn a_clock_that_is_set_ahead_while_the_machine_runs_is_refused_until_it_is_right_again() {
    let mut shop = Shop::started();
    sell(&mut shop, "2024-05-14T10:00:00", 1, 2).unwrap();
    for wrong in ["2024-06-14T11:00:00", "2024-05-15T11:00:00"] {
        assert_eq!(sell(&mut shop, wrong, 1, 3), Err("register.clock"));
    }
    assert_eq!(sell(&mut shop, "2024-05-14T12:00:00", 1, 4).unwrap(), "2024-05-14T12:00:00");
    assert_eq!(shop.warnings(), [""; 0]);
}

#[test]
fn a_holiday_a_reboot_and_a_night_asleep_are_no_jump() {
    let mut shop = Shop::started();
    for (time, boot, hours) in [
        ("2024-05-14T10:00:00", 1, 2),
        ("2024-06-04T10:00:00", 1, 2 + 21 * 24),
        ("2024-06-25T10:00:00", 2, 0),
        ("2024-06-26T04:00:00", 2, 0),
    ] {
        assert_eq!(sell(&mut shop, time, boot, hours).as_deref(), Ok(time));
    }
}

#[test]
fn the_limit_can_be_set() {
    for (days, time, is_taken) in [
        (3, "2024-05-17T09:00:00", true),
        (3, "2024-05-17T09:00:01", false),
        (200, "2024-11-01T09:00:00", true),
    ] {
        let mut request = sale(1);
        request.clock_limit_days = Some(days);
        assert_eq!(Shop::started().at(time).try_book(&request).is_ok(), is_taken, "{time}");
    }
}

#[test]
fn after_sales_a_month_ahead_the_shop_sells_on_with_the_right_time() {
    let mut shop = Shop::started();
    for time in ["2024-06-14T10:00:00", "2024-06-16T10:00:00", "2024-05-16T11:00:00"] {
        assert_eq!(stamp(shop.at(time), Clock::Check).unwrap(), (time.into(), false));
    }
    assert_eq!(shop.at("2024-06-01T09:00:00").book(&sale(1)), ["5 monthly", "6"]);
    assert!(stamp(shop.at("2024-05-20T09:00:00"), Clock::Check).is_ok(), "inside the new pause");
    assert!(stamp(shop.at("2024-05-13T09:00:00"), Clock::Check).is_err());
}

#[test]
fn after_a_day_ahead_the_time_is_held_and_the_export_stays_valid() {
    let mut shop = Shop::started();
    for time in ["2024-05-15T10:00:00", "2024-05-15T18:00:00"] {
        stamp(shop.at(time), Clock::Check).unwrap();
    }
    for time in ["2024-05-14T18:30:00", "2024-05-15T11:00:00", "2024-05-15T17:00:00"] {
        let held = ("2024-05-15T18:00:00".into(), true);
        assert_eq!(stamp(shop.at(time), Clock::Check).unwrap(), held);
    }
    assert!(!stamp(shop.at("2024-05-16T08:00:00"), Clock::Check).unwrap().1);
    assert_eq!(shop.warnings(), [""; 0]);
}

#[test]
fn a_pause_that_the_machine_witnessed_excuses_no_step_back() {
    let mut shop = Shop::started();
    sell(&mut shop, "2024-05-14T10:00:00", 1, 0).unwrap();
    sell(&mut shop, "2024-06-04T10:00:00", 1, 21 * 24).unwrap();
    assert_eq!(sell(&mut shop, "2024-05-20T10:00:00", 2, 0), Err("register.clock"));
    assert_eq!(shop.state().last_time().unwrap().unix_seconds(), seconds("2024-06-04T10:00:00"));
}
