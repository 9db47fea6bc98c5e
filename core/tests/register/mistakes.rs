//! Plain mistakes, which are refused before anything is signed.

use tillseal_core::insika::{Item, Mode, Price, Sale, VatClass};
use tillseal_core::rksv::Amounts;
use tillseal_core::rksv::register::Request;
use tillseal_testkit::Device;

use crate::shop::{Shop, sale};

#[test]
fn a_cancellation_raises_the_turnover_only_if_it_cancels_a_payout() {
    let mut shop = Shop::started();
    let mut request = Request::cancellation(Amounts([500, -100, 0, 0, 0]));
    let (attempts, error) = (shop.attempts, shop.try_book(&request).unwrap_err());
    assert_eq!((error.code(), shop.attempts), ("register.cancellation", attempts));
    assert!(error.to_string().contains("4.00 EUR"), "{error}");

    request.cancels_payout = true;
    shop.book(&request);
    shop.book(&Request::cancellation(Amounts([100, -100, 0, 0, 0])));
    assert_eq!(shop.state().total_cents(), 400);
}

#[test]
fn another_registers_signer_is_refused_unless_it_is_called_new() {
    let mut shop = Shop::started();
    shop.signers = vec![(Device::new("77aa"), None)];
    let mut request = sale(1);
    assert_eq!(shop.try_book(&request).unwrap_err().code(), "register.other_device");
    request.new_device = true;
    assert_eq!([shop.book(&request), shop.book(&sale(1))], [["2"], ["3"]]);
}

#[test]
fn a_device_beside_a_known_one_or_after_a_retired_one_is_taken() {
    let mut shop = Shop::started();
    shop.signers.push((Device::new("77aa"), None));
    shop.book(&sale(1));
    let mut state = shop.state();
    for (signer, _) in shop.signers.splice(.., [(Device::new("88bb"), None)]) {
        state.retire(&signer.serial.parse().unwrap());
    }
    shop.state = state.to_json();
    assert_eq!(shop.book(&sale(1)), ["3"]);
}

#[test]
fn a_vat_rate_in_percent_is_refused_where_hundredths_are_meant() {
    let booking = |rate| {
        let item = Item::new("Brot", Price::new(107, VatClass::Reduced1, rate));
        Sale::new("1", vec![item]).to_booking("2024-05-14T09:00".parse()?, Mode::P256, 978)
    };
    let refusal = booking(7).unwrap_err().to_string();
    assert!(refusal.contains("0.07 %") && refusal.contains("700"), "{refusal}");
    assert_eq!(
        [0, 19, 99, 100, 700].map(|rate| booking(rate).is_ok()),
        [true, false, false, true, true]
    );
}
