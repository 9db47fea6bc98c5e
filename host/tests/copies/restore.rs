//! A restored journal repeats no number, revives no card, and leaves the old one unable to sell.

use std::fs;

use tillseal_core::rksv::Keys;
use tillseal_core::rksv::register::Request;
use tillseal_host::journal::{
    ExportOptions, Journal, JournalError, KEY_FILE, KeyStorage, Later, NewDevice, Restored, Setup,
};

use crate::shop::{Plug, Shop, number, sale};
use crate::spoil::flip;

fn restore(shop: &Shop, name: &str, files: &[&str]) -> Result<(Journal, Restored), JournalError> {
    let mut keys = Keys::new();
    if let Ok(container) = fs::read(shop.path("out").join(KEY_FILE)) {
        keys.add_container(&container).unwrap();
    }
    let later = match files {
        [] => Later::Acknowledged,
        _ => Later::Files(files.iter().map(|name| shop.path(name)).collect(), keys),
    };
    shop.forget_journals();
    Journal::restore(&shop.path("backup"), &shop.path(name), &later, shop.options())
}

fn sell(journal: &Journal) -> String {
    journal.book(&sale(100)).unwrap().requested.receipt.to_qr()
}

#[test]
fn no_two_restores_share_a_series_even_if_the_last_receipt_is_missing() {
    let shop = Shop::new();
    let journal = shop.create();
    journal.backup(&shop.path("backup")).unwrap();
    fs::write(shop.path("later"), sell(&journal)).unwrap();
    sell(&journal);
    // The shop's clock stands still, so all of this happens within one second.
    let mut numbers = vec!["2".to_string(), "3".into()];
    for (name, later) in [("a", &["later"][..]), ("b", &["later"]), ("c", &[]), ("d", &[])] {
        let booked = restore(&shop, name, later).unwrap().0.book(&sale(1)).unwrap();
        assert!(!numbers.iter().any(|used| used == number(&booked)), "{numbers:?}");
        numbers.push(number(&booked).into());
    }
}

#[test]
fn the_old_journal_sells_until_a_restore_succeeds_and_not_after() {
    let shop = Shop::new();
    let journal = shop.create();
    journal.backup(&shop.path("backup")).unwrap();
    let [_, second] = [0, 0].map(|_| sell(&journal));
    fs::write(shop.path("later"), second).unwrap();
    restore(&shop, "new", &["later"]).unwrap_err();
    sell(&journal);
    let (new, _) = restore(&shop, "new", &[]).unwrap();
    for old in [&journal, &shop.open("journal")] {
        assert_eq!(old.book(&sale(1)).unwrap_err().code(), "journal.outdated");
    }
    sell(&new);
}

#[test]
fn a_backup_and_the_damaged_journals_export_make_a_whole_journal() {
    let shop = Shop::new();
    let journal = shop.create();
    let old = journal.book(&sale(1)).unwrap().requested.receipt;
    journal.backup(&shop.path("backup")).unwrap();
    let later = journal.book(&sale(2)).unwrap().requested.receipt;
    sell(&journal);
    drop(journal);
    flip(&shop.path("journal"), old.to_jws().as_bytes(), 85, 0x80);
    flip(&shop.path("journal"), later.to_jws().as_bytes(), later.to_jws().len() - 9, 1);
    shop.open("journal").export(&shop.path("rescued"), &ExportOptions::default()).unwrap_err();

    // The backup has the first of the two damaged receipts, and only paper has the second.
    restore(&shop, "new", &["rescued"]).unwrap_err();
    fs::write(shop.path("paper"), later.to_qr()).unwrap();
    let (new, _) = restore(&shop, "new", &["rescued", "paper"]).unwrap();
    assert_eq!(shop.valid_numbers(&new), ["1", "2", "3", "4"]);
}

#[test]
fn two_genuine_branches_are_refused() {
    let shop = Shop::new();
    let journal = shop.create();
    journal.backup(&shop.path("backup")).unwrap();
    fs::write(shop.path("one"), sell(&journal)).unwrap();
    fs::write(shop.path("other"), sell(&restore(&shop, "fork", &[]).unwrap().0)).unwrap();
    let refusal = restore(&shop, "new", &["one", "other"]).unwrap_err();
    assert!(refusal.to_string().contains("fork"), "{refusal}");
}

#[test]
fn a_card_that_was_retired_after_the_backup_never_signs_again() {
    let (shop, [old, new]) = (Shop::new(), ["a1", "b2"].map(Plug::new));
    let journal = shop.create_with(Setup::new(old.new_device()).unwrap());
    journal.backup(&shop.path("backup")).unwrap();
    journal.add_device(new.new_device(), true).unwrap();
    fs::write(shop.path("paper"), sell(&journal)).unwrap();
    shop.valid_numbers(&journal);

    let (restored, outcome) = restore(&shop, "from export", &["out"]).unwrap();
    assert_eq!((outcome.set_aside, restored.status().unwrap().devices.len()), (vec![], 0));
    let refusal = restored.add_device(old.new_device(), false).unwrap_err();
    assert!(refusal.to_string().contains("retired"), "{refusal}");
    restored.add_device(new.new_device(), false).unwrap();
    assert!(sell(&restored).contains("_b2_"));

    // Paper does not tell a retired card from one that was down, so its owner has to.
    let (restored, outcome) = restore(&shop, "from paper", &["paper"]).unwrap();
    assert_eq!(outcome.set_aside, ["a1".parse().unwrap()]);
    assert_eq!(restored.book(&sale(1)).unwrap_err().code(), "register.no_device");
    restored.add_device(old.new_device(), false).unwrap();
    assert!(sell(&restored).contains("_a1_"));
}

#[test]
fn a_register_that_was_closed_with_a_new_card_is_restored_as_closed() {
    let (shop, [old, new]) = (Shop::new(), ["a1", "b2"].map(Plug::new));
    let journal = shop.create_with(Setup::new(old.new_device()).unwrap());
    journal.backup(&shop.path("backup")).unwrap();
    journal.add_device(new.new_device(), true).unwrap();
    journal.book(&Request::closing().into()).unwrap();
    let numbers = shop.valid_numbers(&journal);

    let (restored, outcome) = restore(&shop, "new", &["out"]).unwrap();
    assert_eq!((outcome.unknown_device, outcome.set_aside), (None, vec![]));
    assert_eq!(restored.book(&sale(1)).unwrap_err().code(), "register.closed");
    assert_eq!(shop.valid_numbers(&restored), numbers);
}

#[test]
fn a_card_that_was_only_down_stays_in_service() {
    let (shop, [first, spare]) = (Shop::new(), ["a1", "b2"].map(Plug::new));
    let journal = shop.create_with(Setup::new(first.new_device()).unwrap());
    journal.add_device(spare.new_device(), false).unwrap();
    journal.backup(&shop.path("backup")).unwrap();
    first.pulled.store(true, std::sync::atomic::Ordering::SeqCst);
    assert!(sell(&journal).contains("_b2_"));
    shop.valid_numbers(&journal);
    assert_eq!(restore(&shop, "new", &["out"]).unwrap().0.status().unwrap().devices.len(), 2);
}

#[test]
fn a_renamed_export_still_brings_the_closing_and_an_older_one_is_refused() {
    let shop = Shop::new();
    let journal = shop.create();
    journal.backup(&shop.path("backup")).unwrap();
    sell(&journal);
    shop.valid_numbers(&journal);
    fs::rename(shop.export_file(), shop.path("out/older.json")).unwrap();
    journal.book(&Request::closing().into()).unwrap();
    shop.valid_numbers(&journal);
    fs::rename(shop.export_file(), shop.path("out/2024.json")).unwrap();
    let refusal = restore(&shop, "new", &["out/older.json"]).unwrap_err();
    assert!(refusal.to_string().contains("names a later receipt"), "{refusal}");
    let (restored, _) = restore(&shop, "new", &["out/2024.json"]).unwrap();
    assert_eq!(restored.book(&sale(1)).unwrap_err().code(), "register.closed");
}

#[test]
fn an_aes_key_that_has_moved_is_found_again_once_its_path_is_set() {
    let (shop, mut setup) = (Shop::new(), Setup::new(NewDevice::software()).unwrap());
    fs::write(shop.path("key"), &*setup.aes_key.to_base64()).unwrap();
    fs::write(shop.path("other key"), tillseal_testkit::BASE64.encode(&[7; 32])).unwrap();
    setup.key_storage = KeyStorage::File(shop.path("key"));
    drop(shop.create_with(setup));
    fs::rename(shop.path("key"), shop.path("moved")).unwrap();
    let journal = shop.open("journal");
    assert_eq!(journal.book(&sale(1)).unwrap_err().code(), "input.read");
    let set = |name| journal.set_aes_key_file(&shop.path(name)).map_err(|error| error.code());
    assert_eq!(
        [set("other key"), set("absent"), set("moved")],
        [Err("register.aes_key"), Err("input.read"), Ok(())]
    );
    sell(&shop.open("journal"));

    let shop = Shop::new();
    let journal = shop.create();
    fs::write(shop.path("key"), &*journal.aes_key().unwrap().to_base64()).unwrap();
    assert_eq!(journal.set_aes_key_file(&shop.path("key")).unwrap_err().code(), "journal.aes_key");
}

#[test]
fn a_restore_asks_for_no_device_that_it_has_or_that_is_retired() {
    for retires in [false, true] {
        let (shop, [first, spare]) = (Shop::new(), ["a1", "b2"].map(Plug::new));
        let journal = shop.create_with(Setup::new(first.new_device()).unwrap());
        journal.add_device(spare.new_device(), false).unwrap();
        journal.backup(&shop.path("backup")).unwrap();
        sell(&journal);
        retires.then(|| journal.retire_device(&"a1".parse().unwrap()).unwrap());
        journal.export(&shop.path("out"), &ExportOptions::default()).unwrap();
        let (restored, outcome) = restore(&shop, "new", &["out"]).unwrap();
        assert_eq!((outcome.unknown_device, outcome.set_aside), (None, vec![]));
        assert_eq!(restored.status().unwrap().devices.len(), if retires { 1 } else { 2 });
    }
}

#[test]
fn only_the_last_receipts_own_line_shows_that_a_card_was_not_retired() {
    let (shop, [first, spare]) = (Shop::new(), ["a1", "b2"].map(Plug::new));
    let journal = shop.create_with(Setup::new(first.new_device()).unwrap());
    journal.add_device(spare.new_device(), false).unwrap();
    journal.backup(&shop.path("backup")).unwrap();
    journal.export(&shop.path("out"), &ExportOptions::default()).unwrap();
    journal.retire_device(&"a1".parse().unwrap()).unwrap();
    let last = journal.book(&sale(1)).unwrap().requested.receipt;
    fs::write(shop.path("paper"), last.to_qr()).unwrap();
    // As the first release wrote it.
    let line = serde_json::json!({"JWS-Kompakt": last.to_jws(), "Anfrage-ID": "a"});
    fs::write(shop.path("records"), line.to_string()).unwrap();
    for other in ["out", "records"] {
        let (_, outcome) = restore(&shop, &format!("with {other}"), &[other, "paper"]).unwrap();
        assert_eq!(outcome.set_aside, ["a1".parse().unwrap()], "{other}");
    }
}
