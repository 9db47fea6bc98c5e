//! Receipts, numbers, devices and the stored state.

use tillseal_core::rksv::register::{Device, Register, RegisterError, Request, State, Step};
use tillseal_core::rksv::{AesKey, Amounts, Counter, SignerError, SignerIdentity};
use tillseal_testkit::{self as kit, Till};

use crate::shop::{Shop, device, outline, sale, unplugged};

fn numbered(mut request: Request, number: &str) -> Request {
    request.receipt_id = Some(number.parse().unwrap());
    request
}

#[test]
fn every_kind_of_receipt_is_byte_for_byte_what_an_independent_register_makes() {
    for (serial, counter_bytes) in [("5ae957ba", 5), ("U:ATU12345678-K1", 16)] {
        let mut till = Till {
            device: kit::Device::new(serial),
            counter_bytes,
            register_id: "Büro 1".into(),
            ..Till::default()
        };
        let mut shop = Shop::like(&till);
        till.null().sale(1250).cancel(-2000).train(999).outage(|till| till.sale(5).train(1)).null();
        let amounts = |cents| Amounts([cents, 0, 0, 0, 0]);
        for request in [
            Request::start(),
            sale(1250),
            Request::cancellation(amounts(-2000)),
            Request::training(amounts(999)),
        ] {
            shop.book(&request);
        }
        shop.failing(unplugged()).book(&sale(5));
        shop.book(&Request::training(amounts(1)));
        shop.failing(None).book(&Request::null());
        assert_eq!(shop.receipts, till.receipts);
    }
}

#[test]
fn an_outage_gives_unsigned_receipts_and_ends_with_a_collective_one() {
    let mut shop = Shop::started();
    let down = shop
        .failing(unplugged())
        .try_book(&Request::cancellation(Amounts([-5, 0, 0, 0, 0])))
        .unwrap();
    assert_eq!(
        down.requested.receipt.print_words(),
        ["Stornobuchung", "Sicherheitseinrichtung ausgefallen"]
    );
    assert_eq!((down.failures.len(), down.failures[0].error.is_fault()), (1, false));
    shop.attempts = 0;
    assert_eq!((shop.book(&sale(1)), shop.attempts), (vec!["3!".into()], 1));
    assert_eq!(shop.failing(None).book(&sale(2)), ["4 collective", "5"]);
    assert_eq!(shop.book(&sale(3)), ["6"]);
    assert_eq!(shop.warnings(), [""; 0]);
}

#[test]
fn a_device_that_fails_after_the_collective_receipt_begins_a_new_outage() {
    let mut shop = Shop::started();
    shop.failing(unplugged()).book(&sale(1));
    let null = shop.register().unwrap().prepare(&sale(2), shop.now, |_| false).unwrap();
    let signature = shop.signers[0].0.sign(null.payload().signing_input()).try_into().unwrap();
    let Step::Sign(second) = null.complete(Ok(signature)).unwrap() else {
        panic!("the sale is still to sign")
    };
    let Step::Done(booking) = second.complete(Err(SignerError::PinBlocked)).unwrap() else {
        panic!("nothing is left")
    };
    assert_eq!(outline(&booking), ["3 collective", "4!"]);
    assert!(booking.failures[0].error.is_fault() && booking.state.outage_since().is_some());
}

#[test]
fn a_signature_that_does_not_fit_the_certificate_is_a_fault_and_an_outage() {
    let shop = Shop::started();
    let stranger = kit::Device::new("77");
    let sign = |_: &Device, payload: &tillseal_core::rksv::Payload| {
        Ok(stranger.sign(payload.signing_input()).try_into().unwrap())
    };
    let booking = shop.register().unwrap().book(&sale(1), shop.now, |_| false, sign).unwrap();
    assert_eq!(
        (outline(&booking), &booking.failures[0].error),
        (vec!["2!".into()], &SignerError::WrongCertificate)
    );
}

#[test]
fn a_null_receipt_waits_for_a_signature_unless_the_caller_allows_otherwise() {
    let mut shop = Shop::like(&Till::default());
    let refused = |shop: &mut Shop, mut request: Request, allow| {
        request.allow_unsigned_null = allow;
        matches!(shop.try_book(&request), Err(RegisterError::NotSigned(_)))
    };
    assert!(refused(shop.failing(unplugged()), Request::start(), true));
    shop.failing(None).book(&Request::start());
    shop.failing(unplugged());
    assert!(
        refused(&mut shop, Request::null(), false)
            && refused(&mut shop, sale(0), false)
            && refused(&mut shop, Request::yearly(), true)
    );
    assert!(!refused(&mut shop, Request::closing(), true));
    assert_eq!(shop.numbers, ["1", "2"]);
}

#[test]
fn a_register_starts_once_and_stops_at_its_closing_receipt() {
    let mut shop = Shop::like(&Till::default());
    assert_eq!(shop.try_book(&sale(1)).unwrap_err().code(), "register.start");
    assert_eq!(shop.book(&Request::start()), ["1 start"]);
    assert_eq!(shop.try_book(&Request::start()).unwrap_err().code(), "register.start");
    assert_eq!(shop.book(&Request::closing()), ["2 closing"]);
    assert_eq!(shop.try_book(&sale(1)).unwrap_err(), RegisterError::Closed);
}

#[test]
fn the_tills_numbers_and_the_registers_never_collide() {
    let mut shop = Shop::started();
    assert_eq!(shop.book(&numbered(sale(1), "3")), ["3"]);
    assert_eq!([shop.book(&Request::null()), shop.book(&numbered(sale(1), "4"))], [["N2"], ["4"]]);
    assert_eq!(
        shop.try_book(&numbered(sale(1), "4")).unwrap_err(),
        RegisterError::NumberUsed("4".parse().unwrap())
    );
    shop.failing(unplugged()).book(&numbered(sale(1), "5"));
    assert_eq!(shop.failing(None).book(&numbered(sale(1), "N3")), ["N4 collective", "N3"]);
    assert_eq!(shop.book(&numbered(sale(1), "6")), ["6"]);
    for unfit in ["6 ", "a\nb", &"9".repeat(101)] {
        assert_eq!(shop.try_book(&numbered(sale(1), unfit)).unwrap_err().code(), "register.id");
    }
    assert_eq!(shop.warnings(), [""; 0]);
}

#[test]
fn the_next_device_signs_when_one_fails_and_a_request_may_prefer_one() {
    let mut shop = Shop::started();
    shop.signers.push((kit::Device::new("77"), None));
    let signer = |shop: &mut Shop, request: &Request| {
        let booking = shop.try_book(request).unwrap();
        (
            booking.requested.receipt.fields().serial.to_string(),
            booking.requested.receipt.signature().is_some(),
            booking.failures.len(),
        )
    };
    let mut preferring = sale(1);
    preferring.device = Some("77".parse().unwrap());
    assert_eq!(signer(&mut shop, &preferring), ("77".into(), true, 0));
    shop.signers[0].1 = unplugged();
    assert_eq!(signer(&mut shop, &sale(1)), ("77".into(), true, 1));
    assert_eq!(signer(shop.failing(unplugged()), &sale(1)), ("5ae957ba".into(), false, 2));
    preferring.device = Some("78".parse().unwrap());
    assert_eq!(shop.try_book(&preferring).unwrap_err().code(), "register.device");
    shop.failing(None).book(&sale(1));
    assert_eq!(shop.warnings(), [""; 0]);
}

#[test]
fn a_register_refuses_keys_and_devices_that_are_not_its_own() {
    let shop = Shop::started();
    let own = device(&shop.signers[0].0);
    let refusal = |state, key: &AesKey, devices| {
        Register::new(state, key.clone(), devices).unwrap_err().to_string()
    };
    assert!(
        refusal(shop.state(), &AesKey::from_bytes(&[1; 32]), vec![own.clone()])
            .contains("check value")
    );
    assert!(refusal(shop.state(), &shop.key, vec![]).contains("needs a signing device"));
    assert!(
        refusal(shop.state(), &shop.key, vec![device(&kit::Device::new("S:123456789-1"))])
            .contains("a closed system. A closed system's devices have a key id")
    );
    let mut changed = shop.state();
    changed.retire(own.serial());
    assert!(refusal(changed, &shop.key, vec![own.clone()]).contains("retired"));
    assert_eq!(
        Device::open(SignerIdentity::of_key(own.public_key().clone())).unwrap_err().code(),
        "register.no_certificate"
    );
    assert_eq!(
        Device::closed("U:ATU12345678".parse().unwrap(), own.public_key().clone())
            .unwrap_err()
            .code(),
        "format.key_id"
    );
    assert_eq!(
        State::new("K".parse().unwrap(), &shop.key, 4).unwrap_err().code(),
        "counter.length"
    );
}

#[test]
fn the_counter_grows_instead_of_overflowing() {
    let mut shop = Shop::like(&Till { counter_bytes: 5, ..Till::default() });
    shop.book(&Request::start());
    let top = (1 << 39) - 1;
    let lengths = [top, -2 * top - 1, -1, i64::MAX, i64::MAX].map(|cents| {
        let booking = shop.try_book(&sale(cents)).unwrap();
        let Counter::Encrypted(counter) = &booking.requested.receipt.fields().counter else {
            panic!("a marker")
        };
        counter.as_bytes().len()
    });
    assert_eq!(lengths, [5, 5, 6, 8, 9]);
    assert_eq!(shop.warnings(), [""; 0]);
}

/// What the sample was stored after.
fn shop_of_the_sample() -> Shop {
    let mut shop = Shop::started();
    shop.book(&sale(1250));
    shop.failing(unplugged()).book(&sale(100));
    shop
}

#[test]
fn a_state_of_each_version_opens() {
    for sample in [
        include_str!("../samples/register-state-v1.json"),
        include_str!("../samples/register-state-v2.json"),
    ] {
        let mut shop = shop_of_the_sample();
        shop.state = sample.into();
        assert_eq!(
            shop.failing(None).at("2024-06-01T09:00:00").book(&sale(1)),
            ["4 collective monthly", "5"]
        );
        assert_eq!((shop.warnings(), shop.state().total_cents()), (vec!["period.outage"], 1351));
    }
}

#[test]
fn a_state_is_small_holds_no_key_and_is_refused_when_damaged_or_newer() {
    let shop = shop_of_the_sample();
    assert!(shop.state.len() < 1600 && !shop.state.contains(shop.key.to_base64().as_str()));
    for (text, word) in [
        (shop.state.replace("state\":2", "state\":3"), "version 3"),
        (shop.state[1..].into(), "damaged"),
    ] {
        assert!(serde_json::from_str::<State>(&text).is_err());
        assert!(State::from_json(text.as_bytes()).unwrap_err().to_string().contains(word));
    }
}
