//! Monthly and yearly receipts, and reminders for the owner.

use tillseal_core::rksv::register::{Duty, Request};

use crate::shop::{Shop, sale, seconds, unplugged};

/// With one sale, on 30 December 2024.
fn in_december() -> Shop {
    let mut shop = Shop::like(&tillseal_testkit::Till::default());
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
        state.acknowledge(shop.now);
        assert_eq!(state.due(shop.now), []);
    }
}

#[test]
fn an_outage_of_more_than_48_hours_and_its_end_are_each_to_be_reported() {
    let mut shop = Shop::started();
    shop.failing(unplugged()).at("2024-05-15T10:00:00").book(&sale(1));
    let (from, until) = ("2024-05-15T10:00:00".parse().unwrap(), "2024-05-18T10:00:00");
    let mut state = shop.state();
    assert_eq!(state.due(seconds("2024-05-17T10:00:00")), [Duty::CollectiveReceipt]);
    let late = seconds("2024-05-17T10:00:01");
    assert_eq!(
        state.due(late),
        [Duty::CollectiveReceipt, Duty::ReportOutage { from, until: None }]
    );
    state.acknowledge(late);
    assert_eq!(state.due(late), [Duty::CollectiveReceipt]);
    shop.state = state.to_json();
    shop.failing(None).at(until).book(&sale(1));
    assert_eq!(
        shop.state().due(shop.now),
        [Duty::ReportOutage { from, until: until.parse().ok() }]
    );
}
