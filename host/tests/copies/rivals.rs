//! No older file takes the place of a register's journal that is still at hand.

use std::fs;

use tillseal_core::rksv::Keys;
use tillseal_host::journal::{Journal, JournalError, KEY_FILE, Later, NewDevice, Setup};
use tillseal_testkit::{Device, Till, export_of};

use crate::shop::{Shop, number, sale};

type TakeOver = fn(&Shop) -> Result<Journal, JournalError>;
const REFUSAL: &str = "journal.goes_on_elsewhere";

fn restore(shop: &Shop) -> Result<Journal, JournalError> {
    let (backup, new) = (shop.path("backup"), shop.path("new"));
    let later = Later::Files(vec![shop.path("out")], Keys::new());
    Ok(Journal::restore(&backup, &new, &later, shop.options())?.0)
}

fn import(shop: &Shop) -> Result<Journal, JournalError> {
    import_as(shop, "new")
}

fn import_as(shop: &Shop, name: &str) -> Result<Journal, JournalError> {
    let mut keys = Keys::new();
    keys.add_container(&fs::read(shop.path("out").join(KEY_FILE)).unwrap()).unwrap();
    let mut setup = Setup::new(NewDevice::software()).unwrap();
    setup.aes_key = keys.aes_key().unwrap().clone();
    let (path, export) = (shop.path(name), [shop.path("out")]);
    Ok(Journal::import(&path, &export, &keys, false, setup, shop.options())?.0)
}

/// A journal with a copy, a backup and an export of its first two receipts.
fn shop() -> (Shop, Journal) {
    let shop = Shop::new();
    let journal = shop.create();
    journal.book(&sale(1)).unwrap();
    fs::write(shop.path("copy"), fs::read(shop.path("journal")).unwrap()).unwrap();
    journal.backup(&shop.path("backup")).unwrap();
    shop.valid_numbers(&journal);
    (shop, journal)
}

#[test]
fn the_journal_with_a_later_receipt_is_named_and_sells_on() {
    for take_over in [restore, import] as [TakeOver; 2] {
        let (shop, journal) = shop();
        journal.book(&sale(2)).unwrap();
        let refusal = take_over(&shop).unwrap_err();
        assert_eq!(refusal.code(), REFUSAL);
        assert!(refusal.to_string().contains("journal has later receipts"), "{refusal}");
        assert!(!shop.path("new").exists());
        assert_eq!(number(&journal.book(&sale(3)).unwrap()), "4");

        journal.hand_over().unwrap();
        assert_eq!(take_over(&shop).unwrap_err().code(), REFUSAL);
        drop(journal);
        fs::rename(shop.path("journal"), shop.path("given up")).unwrap();
        take_over(&shop).unwrap().book(&sale(4)).unwrap();
    }
}

#[test]
fn a_journal_without_a_later_receipt_is_no_hindrance() {
    for take_over in [restore, import] as [TakeOver; 2] {
        take_over(&shop().0).unwrap().book(&sale(2)).unwrap();
    }
}

#[test]
fn a_renamed_journal_is_known_again_once_it_was_opened() {
    let (shop, journal) = shop();
    journal.book(&sale(2)).unwrap();
    drop(journal);
    fs::rename(shop.path("journal"), shop.path("renamed")).unwrap();
    drop(shop.open("renamed"));
    assert_eq!(restore(&shop).unwrap_err().code(), REFUSAL);
}

#[test]
fn a_person_who_accepts_the_fork_is_not_stopped() {
    let (shop, journal) = shop();
    journal.book(&sale(2)).unwrap();
    let copy = shop.open("copy");
    copy.adopt().unwrap();
    copy.book(&sale(3)).unwrap();
    let (backup, new) = (shop.path("backup"), shop.path("new"));
    Journal::restore(&backup, &new, &Later::Acknowledged, shop.options()).unwrap();
    assert_eq!(copy.book(&sale(4)).unwrap_err().code(), "journal.outdated");
}

#[test]
fn a_trial_take_over_is_no_hindrance() {
    let (shop, _) = shop();
    import_as(&shop, "trial").unwrap().book(&sale(2)).unwrap();
    import(&shop).unwrap();
}

#[test]
fn a_new_register_in_the_old_place_is_no_hindrance() {
    let (shop, journal) = shop();
    drop(journal);
    fs::remove_file(shop.path("journal")).unwrap();
    shop.create().book(&sale(2)).unwrap();
    restore(&shop).unwrap();
}

#[test]
fn the_file_that_signs_is_found_after_an_adoption_and_after_a_rename_while_it_is_open() {
    let (shop, journal) = shop();
    journal.book(&sale(2)).unwrap();
    fs::copy(shop.path("journal"), shop.path("adopted")).unwrap();
    let adopted = shop.open("adopted");
    adopted.adopt().unwrap();
    assert_eq!(restore(&shop).unwrap_err().code(), REFUSAL);
    if cfg!(unix) {
        fs::rename(shop.path("adopted"), shop.path("renamed")).unwrap();
        adopted.book(&sale(3)).unwrap();
        assert_eq!(restore(&shop).unwrap_err().code(), REFUSAL);
    }
}

#[test]
fn a_file_that_cannot_sign_is_no_hindrance() {
    let (shop, journal) = shop();
    journal.book(&sale(2)).unwrap();
    journal.backup(&shop.path("later backup")).unwrap();
    drop(journal);
    fs::rename(shop.path("later backup"), shop.path("journal")).unwrap();
    restore(&shop).unwrap();
}

#[test]
fn a_trial_take_over_hinders_the_restore_of_its_own_backup() {
    let (shop, _) = shop();
    let trial = import_as(&shop, "trial").unwrap();
    fs::remove_file(shop.path("backup")).unwrap();
    trial.backup(&shop.path("backup")).unwrap();
    trial.book(&sale(2)).unwrap();
    assert_eq!(restore(&shop).unwrap_err().code(), REFUSAL);
}

/// A closed system is no trial, though it signs with a software key.
#[test]
fn an_imported_journal_hinders_another_import_with_which_it_shares_any_receipt() {
    let closed = Till { device: Device::new("U:ATU12345678-K1"), ..Till::default() };
    let all = closed.clone().null().sales(2).receipts.clone();
    let namesake = closed.clone().at("2024-05-13T09:00:00").null().sales(1).receipts.clone();
    for (first, second, refusal) in [
        (&all[..], &all[1..], Some(REFUSAL)),
        (&all[1..], &all[..], Some(REFUSAL)),
        (&all[..], &namesake[..], None),
    ] {
        let shop = Shop::new();
        let import = |name, receipts| {
            let mut keys = Keys::new();
            keys.add_container(closed.keys().as_bytes()).unwrap();
            let mut setup = Setup::new(NewDevice::software()).unwrap();
            setup.aes_key = keys.aes_key().unwrap().clone();
            setup.device.key_id = "U:ATU12345678-K2".parse().ok();
            fs::write(shop.path("old"), export_of(None, receipts)).unwrap();
            let (path, export) = (shop.path(name), [shop.path("old")]);
            Journal::import(&path, &export, &keys, true, setup, shop.options())
        };
        import("first", first).unwrap().0.book(&sale(1)).unwrap();
        assert_eq!(import("second", second).err().map(|error| error.code()), refusal);
    }
}
