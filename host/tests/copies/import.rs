//! An import keeps what a journal knew, and trusts the register's own card.

use std::fs;
use std::path::Path;

use tillseal_core::crypto::{Certificate, SigningKey};
use tillseal_core::rksv::register::{Purpose, Request};
use tillseal_core::rksv::{AesKey, Keys, SoftwareSigner};
use tillseal_host::journal::{
    Damage, EXPORT_FILE, ExportOptions, Journal, JournalError, KEY_FILE, Later, NewDevice, Order,
    RECORDS_FILE, Setup,
};
use tillseal_testkit::{Device, Till, qr_text, sha256};

use crate::shop::{Plug, Shop, number, sale};
use crate::spoil::*;

/// Into the journal `name`, with the keys that lie in the export's folder.
fn import(
    shop: &Shop,
    name: &str,
    folder: &Path,
    device: NewDevice,
) -> Result<Journal, JournalError> {
    let mut keys = Keys::new();
    keys.add_container(&fs::read(folder.join(KEY_FILE)).unwrap()).unwrap();
    let mut setup = Setup::new(device).unwrap();
    setup.aes_key = keys.aes_key().unwrap().clone();
    Ok(Journal::import(&shop.path(name), &[folder.into()], &keys, false, setup, shop.options())?.0)
}

/// Into the journal `journal`, with no key but the AES key, and the card with this serial.
pub(crate) fn take_over(
    shop: &Shop,
    till: &Till,
    serial: &str,
    accept_faults: bool,
) -> Result<Journal, JournalError> {
    fs::write(shop.path("old"), till.export()).unwrap();
    let mut setup = Setup::new(Plug::new(serial).new_device()).unwrap();
    setup.aes_key = AesKey::from_bytes(till.aes_key[..].try_into().unwrap());
    let (path, export) = (shop.path("journal"), [shop.path("old")]);
    Ok(Journal::import(&path, &export, &Keys::new(), accept_faults, setup, shop.options())?.0)
}

fn basket() -> Order {
    let mut order = sale(420);
    (order.request_id, order.record) = (Some("basket-1".into()), Some("[\"Melange\"]".into()));
    order
}

#[test]
fn records_and_request_ids_come_along_and_each_import_has_a_series_of_its_own() {
    let shop = Shop::new();
    let journal = shop.create();
    let first = journal.book(&basket()).unwrap();
    shop.valid_numbers(&journal);
    let numbers = ["a", "b"].map(|name| {
        let imported = import(&shop, name, &shop.path("out"), NewDevice::software()).unwrap();
        let again = imported.book(&basket()).unwrap();
        assert!(again.repeated && again.requested.receipt == first.requested.receipt);
        let folder = shop.path(&format!("out {name}"));
        imported.export(&folder, &ExportOptions::default()).unwrap();
        assert!(
            fs::read_to_string(folder.join(RECORDS_FILE))
                .unwrap()
                .contains("\"Daten\":[\"Melange\"]")
        );
        number(&imported.book(&sale(1)).unwrap()).to_owned()
    });
    assert_ne!(numbers[0], numbers[1]);
}

#[test]
fn a_closed_register_stays_closed_through_any_number_of_imports() {
    let shop = Shop::new();
    let mut journal = shop.create();
    journal.book(&Request::closing().into()).unwrap();
    for name in ["a", "b"] {
        shop.valid_numbers(&journal);
        journal = import(&shop, name, &shop.path("out"), NewDevice::software()).unwrap();
        assert_eq!(journal.book(&sale(1)).unwrap_err().code(), "register.closed");
    }
}

#[test]
fn an_export_of_the_first_release_imports_with_its_records_and_its_closing() {
    let (shop, folder) = (Shop::new(), Path::new("tests/copies/samples/export-v1"));
    shop.set_clock("2027-01-02T10:00:00");
    let journal = import(&shop, "journal", folder, NewDevice::software()).unwrap();
    assert_eq!(number(&journal.book(&basket()).unwrap()), "2");
    assert_eq!(journal.book(&sale(1)).unwrap_err().code(), "register.closed");

    // Today's export covers that one, and so may replace it.
    fs::create_dir(shop.path("out")).unwrap();
    for (name, content) in files_in(folder) {
        fs::write(shop.path("out").join(name), content).unwrap();
    }
    assert_eq!(journal.export(&shop.path("out"), &ExportOptions::default()).unwrap(), 3);
}

#[test]
fn a_retired_card_stays_retired_through_any_number_of_imports() {
    let (shop, [old, unused, new]) = (Shop::new(), ["a1", "b2", "c3"].map(Plug::new));
    let mut journal = shop.create_with(Setup::new(old.new_device()).unwrap());
    journal.add_device(unused.new_device(), false).unwrap();
    journal.add_device(new.new_device(), true).unwrap();
    for name in ["a", "b"] {
        journal.book(&sale(1)).unwrap();
        let _ = fs::remove_dir_all(shop.path("out"));
        shop.valid_numbers(&journal);
        for retired in [&old, &unused] {
            let refusal = import(&shop, name, &shop.path("out"), retired.new_device()).unwrap_err();
            assert!(refusal.to_string().contains("retired"), "{refusal}");
        }
        journal = import(&shop, name, &shop.path("out"), new.new_device()).unwrap();
    }
}

#[test]
fn the_registers_own_card_vouches_for_its_receipts_and_no_other_does() {
    let (shop, till) = (Shop::new(), Till::with_sales(3));
    assert_eq!(take_over(&shop, &till, "b2", false).unwrap_err().code(), "register.takeover");
    let journal = take_over(&shop, &till, "5ae957ba", false).unwrap();
    journal.book(&sale(1)).unwrap();
    assert_eq!(shop.valid_numbers(&journal).len(), 5);
}

#[test]
fn a_take_over_during_an_outage_ends_it_with_the_collective_receipt() {
    let (shop, mut till) = (Shop::new(), Till::with_sales(1));
    till.outage(|till| till.sales(2));
    let journal = take_over(&shop, &till, "5ae957ba", false).unwrap();
    assert_eq!(journal.book(&sale(1)).unwrap().preceding[0].purposes, [Purpose::Collective]);
    assert_eq!(shop.valid_numbers(&journal).len(), 6);
}

#[test]
fn an_accepted_fault_is_no_damage_but_a_flipped_bit_beside_it_is() {
    for is_version_1 in [false, true] {
        let (shop, mut till) = (Shop::new(), Till::with_sales(3));
        till.sale_with(5, |draft| draft.number = "2".into()).sales(3);
        till.receipts.remove(2);
        drop(take_over(&shop, &till, "5ae957ba", true).unwrap());
        if is_version_1 {
            make_version_1(&shop.path("journal"), "receipts");
        }
        shop.open("journal").backup(&shop.path("backup")).unwrap();
        flip(&shop.path("journal"), till.receipts[4].as_bytes(), 85, 1);
        let journal = shop.open("journal");
        let export = journal.export(&shop.path("out"), &ExportOptions::default());
        let number = qr_text(&till.receipts[4]).split('_').nth(3).map(String::from);
        let damage = vec![Damage::Changed { position: 5, number }];
        assert_eq!(findings(export, journal.backup(&shop.path("second"))), (7, damage));
    }
}

#[test]
fn a_journal_that_is_read_and_moved_in_many_pieces_comes_back_whole() {
    let (shop, till) = (Shop::new(), Till::with_sales(1100));
    take_over(&shop, &till, "5ae957ba", false).unwrap().backup(&shop.path("backup")).unwrap();
    let (backup, path) = (shop.path("backup"), shop.path("new"));
    let (new, _) = Journal::restore(&backup, &path, &Later::Acknowledged, shop.options()).unwrap();
    new.export(&shop.path("out"), &ExportOptions::default()).unwrap();
    let receipts = shop.last_export().groups.remove(0).receipts;
    assert!(receipts.iter().map(|receipt| receipt.to_jws()).eq(till.receipts));
}

#[test]
fn the_old_keys_stay_for_the_export_as_far_as_they_were_given() {
    let shop = Shop::new();
    let journal = take_over(&shop, &Till::with_sales(1), "b2", true).unwrap();
    journal.export(&shop.path("out"), &ExportOptions::default()).unwrap();
    let certificate = shop.last_export().groups.remove(0).certificate.unwrap();
    assert_eq!(certificate.der(), Till::default().device.certificate());

    let (shop, mut device) = (Shop::new(), NewDevice::software());
    let mut till = Till { device: Device::new("U:ATU12345678-K1"), ..Till::default() };
    fs::write(shop.path(EXPORT_FILE), till.null().sales(1).export()).unwrap();
    fs::write(shop.path(KEY_FILE), till.keys()).unwrap();
    device.key_id = "U:ATU12345678-K2".parse().ok();
    let journal = import(&shop, "journal", &shop.path(""), device).unwrap();
    assert_eq!(shop.valid_numbers(&journal), ["1", "2"]);
}

#[test]
fn a_providers_register_is_taken_over_by_another_card_by_its_own_key_or_once_it_is_closed() {
    let till = Till::with_sales(1);
    let key = SigningKey::from_bytes(&sha256("key of 5ae957ba")).unwrap();
    let certificate = Certificate::from_der(&till.device.certificate()).unwrap();
    let own_key = SoftwareSigner::new(key, Some(certificate)).unwrap();
    for (device, is_closed, refusal) in [
        (NewDevice::software(), false, Some("journal.software_key")),
        (NewDevice::software(), true, None),
        (Plug::new("b2").new_device(), false, None),
        (NewDevice::own(Box::new(own_key)), false, None),
    ] {
        let shop = Shop::new();
        let line = serde_json::json!({"JWS-Kompakt": till.receipts[1], "Schlussbeleg": is_closed});
        fs::write(shop.path(EXPORT_FILE), till.export()).unwrap();
        fs::write(shop.path(KEY_FILE), till.keys()).unwrap();
        fs::write(shop.path(RECORDS_FILE), line.to_string()).unwrap();
        let outcome = import(&shop, "journal", &shop.path(""), device);
        assert_eq!(outcome.err().map(|error| error.code()), refusal);
    }
}

#[test]
fn a_total_without_a_digest_is_borne_out_by_the_amounts_where_no_receipt_has_a_counter() {
    let shop = Shop::new();
    drop(take_over(&shop, Till::default().cancel(-100), "5ae957ba", true).unwrap());
    make_version_1(&shop.path("journal"), "receipts");
    shop.open("journal").backup(&shop.path("backup")).unwrap();
}
