//! Two journals with a card each, and one folder for refused PINs.

use std::sync::Arc;

use tillseal_core::iso7816::Pin;
use tillseal_core::rksv::card::CardKind;
use tillseal_host::card::create_emulated_card;
use tillseal_host::journal::{Journal, JournalError, NewDevice, Options, Setup};
use tillseal_host::signer::refused_pins;

use crate::shop::{Shop, sale};

fn options(shop: &Shop, pin: &'static str) -> Options {
    let mut options = shop.options();
    options.secret = Some(Arc::new(move |_| Some(pin.to_owned().into())));
    options
}

fn create(shop: &Shop, name: &str, pin: &'static str) -> Result<Journal, JournalError> {
    let card = shop.path(&format!("{name}.card"));
    if !card.exists() {
        create_emulated_card(&card, CardKind::AcosId, &Pin::new("123456").unwrap()).unwrap();
    }
    let setup = Setup::new(NewDevice::spec(&format!("emulated:{}", card.display()))).unwrap();
    Ok(Journal::create(&shop.path(name), name.parse().unwrap(), setup, options(shop, pin))?.0)
}

fn failure(shop: &Shop, name: &str, pin: &'static str) -> Option<&'static str> {
    let journal = Journal::open(&shop.path(name), options(shop, pin)).unwrap();
    journal.book(&sale(1)).unwrap().failures.first().map(|failure| failure.error.code())
}

#[test]
fn a_reset_clears_only_the_journals_own_devices() {
    let shop = Shop::new();
    for name in ["a", "b"] {
        create(&shop, name, "123456").unwrap();
        assert_eq!(failure(&shop, name, "000000"), Some("signer.wrong_pin"));
    }
    assert_eq!(Journal::reset_refused_pins_at(&shop.path("absent"), &shop.options()).unwrap(), 0);
    std::fs::rename(shop.path("a"), shop.path("renamed")).unwrap();
    assert_eq!(shop.open("renamed").reset_refused_pins().unwrap(), 1);
    assert_eq!(failure(&shop, "renamed", "123456"), None);
    assert_eq!(failure(&shop, "b", "123456"), Some("signer.pin_withheld"));
}

#[test]
fn a_mark_that_names_no_journal_is_found_by_the_cards_key() {
    let shop = Shop::new();
    create(&shop, "a", "123456").unwrap();
    failure(&shop, "a", "000000");
    for entry in shop.path("pins").read_dir().unwrap() {
        let path = entry.unwrap().path();
        if path.extension().unwrap() != "pin-marker" {
            std::fs::remove_file(path).unwrap();
        }
    }
    assert_eq!(shop.open("a").reset_refused_pins().unwrap(), 1);
}

#[test]
fn a_refusal_that_prevented_a_journal_is_reset_under_its_path() {
    let shop = Shop::new();
    for name in ["a", "b"] {
        assert!(create(&shop, name, "000000").unwrap_err().to_string().contains("refused the PIN"));
    }
    let by_another_way = shop.path("pins").join("..").join("a");
    assert_eq!(Journal::reset_refused_pins_at(&by_another_way, &shop.options()).unwrap(), 1);
    assert_eq!(refused_pins(&shop.path("pins")).unwrap(), 1);
    create(&shop, "a", "123456").unwrap();
    assert!(create(&shop, "b", "123456").unwrap_err().to_string().contains("was not sent"));
}

#[test]
fn another_card_in_the_same_place_gets_no_pin() {
    let shop = Shop::new();
    create(&shop, "a", "123456").unwrap();
    std::fs::remove_file(shop.path("a.card")).unwrap();
    let pin = Pin::new("654321").unwrap();
    create_emulated_card(&shop.path("a.card"), CardKind::AcosId, &pin).unwrap();
    assert_eq!(failure(&shop, "a", "123456"), Some("signer.wrong_certificate"));
    assert_eq!(refused_pins(&shop.path("pins")).unwrap(), 0);
}
