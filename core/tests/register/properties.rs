//! Random days in a shop. Every booking starts from the stored state, so each is also a restart.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use tillseal_core::rksv::Amounts;
use tillseal_core::rksv::register::{RegisterError, Request};
use tillseal_testkit::{Device, Till};

use crate::shop::{Shop, unplugged};

#[derive(Clone, Debug)]
enum Event {
    Book { kind: u8, amounts: [i64; 5], own_number: Option<u8>, stored: bool },
    Toggle(usize),
    Wait(i64),
    ClockBack(i64),
}

fn event() -> impl Strategy<Value = Event> {
    let amounts = prop::array::uniform5(prop_oneof![Just(0), -5000..50_000_i64]);
    let book = (0..8_u8, amounts, prop::option::weighted(0.2, 1..40_u8), prop::bool::weighted(0.9));
    prop_oneof![
        6 => book.prop_map(|(kind, amounts, own_number, stored)| Event::Book { kind, amounts, own_number, stored }),
        3 => (0..2_usize).prop_map(Event::Toggle),
        2 => prop_oneof![0..7200_i64, 0..20 * 86_400_i64].prop_map(Event::Wait),
        1 => (1..1800_i64).prop_map(Event::ClockBack),
    ]
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 100, rng_seed: RngSeed::Fixed(2017), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn every_export_is_valid_under_both_rule_sets_and_lacks_no_monthly_receipt(
        start in prop::sample::select(&["2024-03-31T01:30:00", "2024-10-27T02:30:00", "2024-12-31T23:00:00", "2024-05-31T23:50:00"][..]),
        closed in any::<bool>(),
        events in prop::collection::vec(event(), 1..40),
    ) {
        let [first, second] = if closed { ["U:ATU12345678-K1", "U:ATU12345678-K2"] } else { ["5ae957ba", "77"] }.map(Device::new);
        let mut shop = Shop::like(&Till { device: first, counter_bytes: 5, ..Till::default() });
        shop.signers.push((second, unplugged()));
        shop.at(start).book(&Request::start());
        let (mut total, mut sold_unsigned) = (0, false);
        for event in events {
            match event {
                Event::Toggle(index) => shop.signers[index].1 = shop.signers[index].1.clone().xor(unplugged()),
                Event::Wait(seconds) => shop.now += seconds,
                Event::ClockBack(seconds) => shop.now -= seconds,
                Event::Book { kind, amounts, own_number, stored } => {
                    let mut request = match kind {
                        0 => Request::null(),
                        1 => Request::training(Amounts(amounts)),
                        2 => Request::cancellation(Amounts(amounts)),
                        _ => Request::sale(Amounts(amounts)),
                    };
                    request.cancels_payout = true;
                    request.receipt_id = own_number.map(|number| number.to_string().parse().unwrap());
                    let before = (shop.state.clone(), shop.receipts.clone(), shop.numbers.clone());
                    match shop.try_book(&request) {
                        // The power failed before the booking was stored.
                        Ok(_) if !stored => (shop.state, shop.receipts, shop.numbers) = before,
                        Ok(booking) => {
                            total += if kind > 1 { amounts.iter().sum() } else { 0 };
                            sold_unsigned |= booking.requested.receipt.signature().is_none();
                        }
                        Err(RegisterError::NotSigned(_)) => prop_assert!(kind == 0 || amounts == [0; 5]),
                        Err(RegisterError::NumberUsed(_)) => prop_assert!(own_number.is_some()),
                        Err(error) => prop_assert_eq!(error.code(), "register.clock"),
                    }
                }
            }
        }
        let of_outages = ["outage.unsigned_tail", "period.outage", "period.postponed"];
        let warnings = shop.warnings();
        prop_assert!(warnings.iter().all(|code| sold_unsigned && of_outages.contains(code)), "{:?}", warnings);
        prop_assert_eq!(shop.state().total_cents(), i128::from(total));
    }
}
