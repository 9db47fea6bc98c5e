//! Where a software key may sign, whichever way it comes.

use std::sync::Arc;

use tillseal_core::crypto::SigningKey;
use tillseal_core::iso7816::Pin;
use tillseal_core::rksv::card::CardKind;
use tillseal_core::rksv::finanzonline::Mode;
use tillseal_core::rksv::{Keys, SoftwareSigner};
use tillseal_host::card::create_emulated_card;
use tillseal_host::journal::{Journal, KEY_FILE, NewDevice, Options, Setup};
use tillseal_host::signer::{self, SignerOptions};

use crate::shop::{Plug, Shop, sale};

fn options(shop: &Shop) -> Options {
    let mut options = shop.options();
    options.secret = Some(Arc::new(|_| Some("123456".to_owned().into())));
    options
}

fn card(shop: &Shop) -> NewDevice {
    let path = shop.path("card");
    create_emulated_card(&path, CardKind::AcosId, &Pin::new("123456").unwrap()).unwrap();
    NewDevice::spec(&format!("emulated:{}", path.display()))
}

fn create(shop: &Shop, device: NewDevice) -> Journal {
    let (path, setup) = (shop.path("journal"), Setup::new(device).unwrap());
    Journal::create(&path, "K".parse().unwrap(), setup, options(shop)).unwrap().0
}

/// Generated, a bare key file, one with a certificate, one that the caller has opened, and one in memory.
fn software_keys(shop: &Shop) -> [NewDevice; 5] {
    let key = |seed| SigningKey::from_bytes(&[seed; 32]).unwrap();
    let certified = |seed| {
        let certificate = key(seed).trial_certificate("key", seed.into(), 1_700_000_000).unwrap();
        SoftwareSigner::new(key(seed), Some(certificate)).unwrap()
    };
    let file = |name, pem: &str| {
        std::fs::write(shop.path(name), pem).unwrap();
        shop.path(name).display().to_string()
    };
    let opened = file("3.pem", &certified(3).to_pem());
    [
        NewDevice::software(),
        NewDevice::spec(&file("1.pem", &key(1).to_pem())),
        NewDevice::spec(&file("2.pem", &certified(2).to_pem())),
        NewDevice::own(signer::open(&opened, SignerOptions::new(shop.path("pins"))).unwrap()),
        NewDevice::own(Box::new(certified(4))),
    ]
}

#[test]
fn no_software_key_joins_or_replaces_a_card_or_an_own_signer() {
    for (is_card, replace) in [(true, false), (true, true), (false, false)] {
        let shop = Shop::new();
        let journal =
            create(&shop, if is_card { card(&shop) } else { Plug::new("77").new_device() });
        for key in software_keys(&shop) {
            assert_eq!(
                journal.add_device(key, replace).unwrap_err().code(),
                "journal.software_key"
            );
        }
        assert_eq!(journal.status().unwrap().devices.len(), 1);
        assert!(journal.book(&sale(1)).unwrap().failures.is_empty());
    }
}

#[test]
fn a_trial_register_takes_more_software_keys_and_then_a_card() {
    let shop = Shop::new();
    let [others @ .., in_memory] = software_keys(&shop);
    drop(create(&shop, in_memory));
    let journal = Journal::open(&shop.path("journal"), options(&shop)).unwrap();
    for key in others {
        journal.add_device(key, false).unwrap();
    }
    journal.add_device(card(&shop), true).unwrap();
    assert!(journal.book(&sale(1)).unwrap().failures.is_empty());
}

#[test]
fn a_closed_system_may_replace_its_card_with_a_software_key_but_not_back_it_up_with_one() {
    let shop = Shop::new();
    let closed = |mut device: NewDevice, number: u8| {
        device.key_id = format!("U:ATU12345678-K{number}").parse().ok();
        device
    };
    let journal = create(&shop, closed(card(&shop), 1));
    let beside = journal.add_device(closed(NewDevice::software(), 2), false);
    assert_eq!(beside.unwrap_err().code(), "journal.software_key");
    journal.add_device(closed(NewDevice::software(), 2), true).unwrap();
    journal.add_device(closed(NewDevice::software(), 3), false).unwrap();
    journal.book(&sale(1)).unwrap();
    assert_eq!(shop.valid_numbers(&journal).len(), 2);
}

#[test]
fn a_software_key_takes_over_a_cards_register_only_as_a_trial() {
    let shop = Shop::new();
    let old = create(&shop, card(&shop));
    shop.valid_numbers(&old);
    let mut keys = Keys::new();
    keys.add_container(&std::fs::read(shop.path("out").join(KEY_FILE)).unwrap()).unwrap();
    let import = |device| {
        let mut setup = Setup::new(device).unwrap();
        setup.aes_key = old.aes_key().unwrap();
        Journal::import(
            &shop.path("new"),
            &[shop.export_file()],
            &keys,
            false,
            setup,
            options(&shop),
        )
    };
    for key in software_keys(&shop) {
        assert_eq!(import(key).unwrap_err().code(), "journal.software_key");
        assert!(!shop.path("new").exists());
    }
    let mut trial = NewDevice::software();
    trial.trial = true;
    import(trial).unwrap();
}

#[test]
fn a_software_key_that_is_listed_after_a_card_hides_no_outage() {
    let shop = Shop::new();
    create(&shop, NewDevice::software()).add_device(card(&shop), false).unwrap();
    // No call makes this order any more.
    let file = rusqlite::Connection::open(shop.path("journal")).unwrap();
    file.execute("UPDATE devices SET rank = 3 - rank", []).unwrap();
    drop(file);
    std::fs::remove_file(shop.path("card")).unwrap();
    let booked = shop.open("journal").book(&sale(1)).unwrap();
    assert_eq!(booked.requested.receipt.signature(), None);
    assert!(booked.failures[1].error.to_string().contains("retire it"));
}

#[test]
fn a_closed_system_signs_with_a_software_key_wherever_that_is_listed() {
    let shop = Shop::new();
    let [mut key, mut card] = [NewDevice::software(), card(&shop)];
    [key.key_id, card.key_id] = ["U:ATU12345678-K1", "U:ATU12345678-K2"].map(|id| id.parse().ok());
    create(&shop, key).add_device(card, false).unwrap();
    let file = rusqlite::Connection::open(shop.path("journal")).unwrap();
    file.execute("UPDATE devices SET rank = 3 - rank", []).unwrap();
    drop(file);
    std::fs::remove_file(shop.path("card")).unwrap();
    assert!(shop.open("journal").book(&sale(1)).unwrap().requested.receipt.signature().is_some());
}

#[test]
fn a_closed_system_registers_a_card_and_a_software_key_each_as_what_it_is() {
    for (is_card, kind) in [(true, ">EIGENES_HSM<"), (false, ">SW_GGS<")] {
        let shop = Shop::new();
        let mut device = if is_card { card(&shop) } else { NewDevice::software() };
        device.key_id = "U:ATU12345678-K1".parse().ok();
        let plan = create(&shop, device).plan_reports(Mode::Production).unwrap().unwrap();
        assert!(plan[0].record.as_ref().unwrap().contains(kind), "{plan:?}");
    }
}
