//! Reading a `sicct:` SPEC. No card is used here, so nothing is contacted.

use tillseal_core::iso7816::CardError;
use tillseal_host::Error;
use tillseal_host::card::{self, CardOptions, SpecError};
use tillseal_host::sicct::Address;

fn refusal(spec: &str) -> SpecError {
    match card::open(spec, CardOptions::default()) {
        Err(Error::Spec(error)) => error,
        _ => panic!("{spec}"),
    }
}

#[test]
fn a_spec_is_stored_in_one_form_with_absolute_paths() {
    let here = std::env::current_dir().unwrap().join("a&b@c.pem");
    let digits = "ab".repeat(32);
    for (spec, stored) in [
        ("SICCT://t.invalid/1", "sicct://t.invalid:4742/1".into()),
        ("sicct://a%20b@[::1]:7/255/?plain=1", "sicct://a%20b@[::1]:7/255?plain".into()),
        (
            &format!("sicct://127.0.0.1/2?fingerprint={}", ["AB"; 32].join(":")),
            format!("sicct://127.0.0.1:4742/2?fingerprint={digits}"),
        ),
    ] {
        assert_eq!(card::absolute_spec(spec).unwrap(), stored);
        assert_eq!(tillseal_host::signer::absolute_spec(&stored).unwrap(), stored);
    }
    let spec =
        "sicct://t.invalid:1/1?client-key=a%26b@c.pem&ca=a%26b@c.pem&client-cert=a%26b@c.pem";
    let address: Address = card::absolute_spec(spec).unwrap().parse().unwrap();
    for file in [address.ca, address.client_cert, address.client_key] {
        assert_eq!(file.as_deref(), here.to_str());
    }
}

#[test]
fn a_terminals_address_needs_neither_scheme_nor_slot() {
    for (text, host, port, slot) in [
        ("localhost", "localhost", 4742, None),
        ("localhost:99/3", "localhost", 99, Some(3)),
        ("user@[::1]?plain", "::1", 4742, None),
    ] {
        let address: Address = text.parse().unwrap();
        assert_eq!((&*address.host, address.port, address.slot), (host, port, slot));
    }
}

#[test]
fn a_file_is_named_as_it_is_typed() {
    for file in [r"C:\Kassa Süd\ca [2] #1.pem", "/etc/a+b=c?d@e.pem"] {
        let address: Address = format!("a@b@büro.invalid/1?ca={file}").parse().unwrap();
        assert_eq!((address.user.as_deref(), &*address.host), (Some("a@b"), "büro.invalid"));
        assert_eq!(address.ca.as_deref(), Some(file));
        assert_eq!(address.to_string().parse(), Ok(address));
    }
}

#[test]
fn a_password_in_a_spec_is_refused() {
    for spec in [
        "sicct://u:pw@t.invalid/1",
        "sicct://u:p/w?@t.invalid/1",
        "sicct://u:p=w@t.invalid/1",
        "sicct://t.invalid/1?password=pw",
    ] {
        assert_eq!(refusal(spec), SpecError::HoldsSecret, "{spec}");
    }
}

#[test]
fn what_could_weaken_a_check_or_name_another_card_is_refused() {
    for rest in [
        "",
        "/0",
        "/256",
        "/x",
        ":0/1",
        ":70000/1",
        "/1?fingerprint=ab",
        "/1?ca=",
        "/1?cA=f",
        "/1?plain&ca=f",
        "/1?ca=f&ca=g",
        "/1?plain=maybe",
        "/1?client-key=f",
    ] {
        assert!(
            matches!(refusal(&format!("sicct://t.invalid{rest}")), SpecError::Malformed(_)),
            "{rest}"
        );
    }
    assert_eq!(refusal("card.json"), SpecError::UnknownCard);
}

#[test]
fn a_missing_ca_file_shows_when_the_card_is_used() {
    let mut card = card::open("sicct://127.0.0.1/1?ca=absent.pem", CardOptions::default()).unwrap();
    assert!(
        matches!(card.begin(), Err(CardError::Unusable(reason)) if reason.contains("absent.pem"))
    );
}
