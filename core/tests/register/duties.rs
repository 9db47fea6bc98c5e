//! Monthly and yearly receipts, and reminders for the owner.

use tillseal_core::rksv::register::{Clock, Duty, Request};
use tillseal_testkit::{Device, Till};

use crate::shop::{Shop, sale, seconds, unplugged};

/// With one sale, on 30 December 2024.
fn in_december() -> Shop {
    let mut shop = Shop::like(&Till::default());
    shop.at("2024-12-30T10:00:00").book(&Request::start());
    shop.book(&sale(100));
    shop
}

#[test]
fn the_monthly_receipt_comes_before_the_first_sale_of_a_later_month_and_only_then() {
    let mut shop = Shop::started();
    assert_eq!(shop.at("2024-06-01T09:00:00").book(&sale(1)), ["2"]);
    assert_eq!(
        shop.state().due(seconds("2024-07-01T00:00:00")),
        [Duty::MonthlyReceipt { year: 2024, month: 6 }]
    );
    assert_eq!(shop.at("2024-07-01T00:00:00").book(&sale(1)), ["3 monthly", "4"]);
    assert_eq!(shop.at("2024-07-31T22:00:00").book(&Request::monthly()), ["5 monthly"]);
    assert_eq!(shop.at("2024-08-01T09:00:00").book(&sale(1)), ["6"]);
    assert_eq!(shop.at("2024-09-01T09:00:00").book(&Request::null()), ["7 monthly"]);
    assert_eq!(shop.warnings(), [""; 0]);
}

#[test]
fn the_yearly_receipt_is_held_back_while_the_signer_is_down() {
    let mut shop = in_december();
    assert_eq!(shop.failing(unplugged()).at("2025-01-02T09:00:00").book(&sale(1)), ["3!"]);
    assert_eq!(
        shop.state().due(shop.now),
        [Duty::CollectiveReceipt, Duty::YearlyReceipt { year: 2024 }]
    );
    assert_eq!(shop.failing(None).book(&sale(1)), ["4 collective yearly", "5"]);
    assert_eq!(shop.warnings(), ["period.postponed"]);
}

#[test]
fn the_owner_is_reminded_of_the_yearly_receipt_until_that_is_acknowledged() {
    for made_in_december in [true, false] {
        let mut shop = in_december();
        if made_in_december {
            shop.book(&Request::null());
            shop.book(&Request::yearly());
        }
        shop.at("2025-01-02T09:00:00").book(&sale(1));
        let mut state = shop.state();
        assert_eq!(
            state.due(shop.now),
            [Duty::CheckYearlyReceipt {
                year: 2024,
                receipt_id: if made_in_december { "4" } else { "3" }.into()
            }]
        );
        state.acknowledge(shop.now).unwrap();
        assert_eq!(state.due(shop.now), []);
    }
}

/// A real register of 14 May 2024 with these devices, whose first duties are met.
fn registered(serials: &[&str]) -> Shop {
    let mut shop = Shop { is_official: true, ..Shop::like(&Till::default()) };
    shop.signers = serials.iter().map(|serial| (Device::new(serial), None)).collect();
    shop.book(&Request::start());
    shop.due().iter().for_each(|name| shop.settle(name));
    shop
}

fn deadlines(shop: &Shop) -> Vec<String> {
    let deadline = |duty: &Duty| duty.deadline().map(|time| time.to_string()).unwrap_or_default();
    shop.state().due(shop.now).iter().map(deadline).collect()
}

#[test]
fn a_new_register_has_a_week_for_three_duties_and_a_trial_has_none() {
    let mut shop = Shop { is_official: true, ..Shop::like(&Till::default()) };
    shop.book(&Request::start());
    assert_eq!(
        shop.due(),
        ["register-device/5ae957ba", "register-register", "check-start-receipt"]
    );
    assert_eq!(deadlines(&shop), ["2024-05-21T23:59:59"; 3]);
    let is_late = |time| shop.state().due(shop.now)[0].is_late(seconds(time));
    assert_eq!(["2024-05-21T23:59:59", "2024-05-22T00:00:00"].map(is_late), [false, true]);
    let trial = Shop::started();
    assert!(trial.state().is_trial() && trial.due().is_empty() && !shop.state().is_trial());
}

#[test]
fn an_outage_of_more_than_48_hours_and_its_end_are_each_settled_by_name() {
    let mut shop = registered(&["5a"]);
    shop.failing(unplugged()).at("2024-05-15T10:00:00").book(&sale(1));
    assert_eq!(shop.at("2024-05-17T10:00:00").due(), ["collective-receipt"]);
    let outage = "report-outage/5a/2024-05-15T10:00:00";
    assert_eq!(shop.at("2024-05-17T10:00:01").due(), ["collective-receipt", outage]);
    shop.failing(None).at("2024-05-18T10:00:00").book(&sale(1));
    assert_eq!(shop.due(), [outage, "report-outage-end/5a/2024-05-18T10:00:00"]);
    assert_eq!(deadlines(&shop), ["2024-05-22T23:59:59", "2024-05-25T23:59:59"]);

    let mut state = shop.state();
    assert!(state.acknowledge(shop.now).unwrap_err().to_string().contains(outage));
    for name in ["", "report", "report-outage/5", "collective-receipt", "register-register"] {
        assert_eq!(state.settle(name, shop.now).unwrap_err().code(), "register.duty", "{name}");
    }
    assert_eq!(state, shop.state());
    shop.settle("report-outage");
    assert_eq!(shop.due(), ["report-outage-end/5a/2024-05-18T10:00:00"]);
}

#[test]
fn a_dead_first_card_is_to_be_reported_while_the_second_signs() {
    let mut shop = registered(&["5a", "5b"]);
    shop.signers[0].1 = unplugged();
    assert_eq!(shop.at("2024-05-15T10:00:00").book(&sale(1)), ["2"]);
    shop.at("2024-05-18T10:00:00").book(&sale(1));
    assert_eq!(shop.due(), ["report-outage/5a/2024-05-15T10:00:00"]);
    let mut state = shop.state();
    state.retire_at(&"5a".parse().unwrap(), seconds("2024-05-20T10:00:00"));
    shop.state = state.to_json();
    assert_eq!(shop.due()[1..], ["report-retirement/5a"]);
    assert_eq!(deadlines(&shop)[1], "2024-05-27T23:59:59");
}

#[test]
fn a_spare_that_failed_once_and_was_not_asked_again_has_no_outage() {
    let mut shop = registered(&["5a", "5b"]);
    shop.failing(unplugged()).book(&sale(1));
    shop.failing(None).book(&sale(1));
    assert_eq!(shop.at("2024-05-30T10:00:00").due(), [""; 0]);
}

#[test]
fn a_shop_that_sells_nothing_is_told_to_make_the_yearly_receipt_by_15_february() {
    let mut shop = Shop::started();
    shop.book(&sale(1));
    assert_eq!(shop.at("2025-01-01T00:00:00").due(), ["yearly-receipt/2024"]);
    assert_eq!(deadlines(&shop), ["2025-02-15T23:59:59"]);
    let message = shop.state().due(shop.now)[0].message(Default::default());
    assert!(message.contains("15 February 2025") && !message.contains("next sale"), "{message}");
    let mut null = Request::null();
    null.clock = Clock::Confirm;
    assert_eq!(shop.book(&null), ["3 yearly"]);
    shop.settle("check-yearly-receipt/2024");
    assert_eq!(
        shop.at("2026-01-01T00:00:00").due(),
        ["yearly-receipt/2025"],
        "a year without a sale"
    );
}

#[test]
fn a_declared_yearly_receipt_can_be_checked_at_once_and_counts_until_a_sale_follows() {
    let mut shop = in_december();
    shop.book(&Request::yearly());
    assert_eq!(shop.due(), ["check-yearly-receipt/2024"]);
    shop.book(&sale(1));
    assert_eq!(shop.due(), [""; 0]);
    shop.book(&Request::yearly());
    shop.settle("check-yearly-receipt");
    assert_eq!(shop.at("2025-01-02T09:00:00").book(&sale(1)), ["6"]);
    assert_eq!(shop.due(), [""; 0]);
}

#[test]
fn the_quarterly_copy_is_listed_three_weeks_ahead_and_at_the_closing() {
    let mut shop = registered(&["5a"]);
    assert_eq!(shop.at("2024-07-24T23:00:00").due(), [""; 0]);
    assert_eq!(shop.at("2024-07-25T00:00:00").due(), ["save-copy"]);
    assert_eq!(deadlines(&shop), ["2024-08-14T23:59:59"]);
    shop.settle("save-copy");
    assert_eq!(shop.at("2024-12-01T10:00:00").due(), [""; 0], "there is nothing new to copy");
    let mut closing = Request::closing();
    closing.clock = Clock::Confirm;
    shop.book(&closing);
    assert_eq!(shop.due(), ["report-closing", "save-copy"]);
}

#[test]
fn a_start_that_finanzonline_would_not_register_is_refused() {
    for (id, serial, time, word) in [
        ("K".repeat(51), "5a", "2024-05-14T10:00:00", "more than 50"),
        ("K".into(), "U:ATU12345678-ABCDEFGHIJK", "2024-05-14T10:00:00", "more than 10"),
        ("K".into(), "5a", "2049-01-02T10:00:00", "expired on 2049-01-01"),
    ] {
        let till = Till { register_id: id, device: Device::new(serial), ..Till::default() };
        let error = Shop::like(&till).at(time).try_book(&Request::start()).unwrap_err();
        assert!(
            error.code() == "register.unregistrable" && error.to_string().contains(word),
            "{error}"
        );
    }
}

#[test]
fn the_reminders_of_version_1_get_their_receipts_and_devices() {
    let mut shop = registered(&["5ae957ba"]);
    shop.failing(unplugged()).at("2024-05-15T10:00:00").book(&sale(1));
    shop.failing(None).at("2024-05-18T10:00:00").book(&sale(1));
    shop.state = include_str!("../samples/register-state-v1.json")
        .replace(r#""outage_since":"2024-05-14T09:02:00""#, r#""outage_since":null"#)
        .replace(r#"_years":[]"#, r#"_years":[[2023,"3"]]"#)
        .replace(r#"_outages":[]"#, r#"_outages":[["2024-05-15T10:00:00","2024-05-18T10:00:00"]]"#);
    let mut state = shop.state();
    assert_eq!(state.lacking_receipts(shop.now).len(), 3);
    shop.receipts.iter().for_each(|jws| state.recall(&jws.parse().unwrap(), shop.now));
    assert_eq!(state.lacking_receipts(shop.now), []);
    shop.state = state.to_json();
    assert_eq!(
        shop.due()[1..],
        [
            "report-outage/5ae957ba/2024-05-15T10:00:00",
            "check-yearly-receipt/2023",
            "report-outage-end/5ae957ba/2024-05-18T10:00:00",
        ]
    );
}
