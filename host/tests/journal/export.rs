//! Exports by date, the till's records, and the key file.

use std::fs;

use serde_json::{Value, json};
use tillseal_core::report::Verdict;
use tillseal_core::rksv::Handover;
use tillseal_core::rksv::register::Clock;
use tillseal_host::journal::{ExportOptions, KEY_FILE, KeyStorage, NewDevice, RECORDS_FILE, Setup};

use crate::shop::{Shop, sale};

fn between(from: &str, until: &str) -> ExportOptions {
    let mut options = ExportOptions::default();
    (options.from, options.until) = (from.parse().ok(), until.parse().ok());
    options
}

#[test]
fn an_export_by_date_is_unbroken_even_round_a_wrong_clock() {
    let shop = Shop::new();
    let journal = shop.create();
    for day in ["2024-05-15", "2024-05-16", "2024-05-01", "2024-05-17", "2024-05-18"] {
        shop.set_clock(&format!("{day}T10:00:00"));
        let mut order = sale(1);
        order.request.clock = Clock::Confirm;
        journal.book(&order).unwrap();
    }
    for (from, until, numbers) in [
        ("2024-05-16T10:00:00", "2024-05-17T10:00:00", "3 4 5"),
        ("2024-05-17T00:00:00", "", "5 6"),
        ("", "2024-05-15T23:59:59", "1 2 3 4"),
    ] {
        let _ = fs::remove_dir_all(shop.path("out"));
        journal.export(&shop.path("out"), &between(from, until)).unwrap();
        assert_eq!(shop.last_numbers().join(" "), numbers);
    }
    let nothing = journal.export(&shop.path("out"), &between("2025-01-01T00:00:00", ""));
    assert_eq!((nothing.unwrap_err().code(), shop.last_numbers().len()), ("journal.no_receipt", 4));
}

#[test]
fn a_record_is_stored_with_its_receipt_and_exported_in_the_handover_format() {
    let shop = Shop::new();
    let journal = shop.create();
    let mut order = sale(700);
    order.record = Some("{\"items\": [1,\n  2".into());
    assert!(journal.book(&order).unwrap_err().to_string().contains("line 2, column 3"));
    order.record =
        Some("{\r\n \"items\": [{\"name\": \"Käse\\n\", \"quantity\": 0.250}]\n}".into());
    let booked = journal.book(&order).unwrap();
    shop.valid_numbers(&journal);
    let path = shop.path("out").join(RECORDS_FILE);
    let line = fs::read_to_string(&path).unwrap();
    assert!(line.lines().count() == 1 && line.contains("0.250"), "{line}");
    assert_eq!(Handover::from_json(line.as_bytes()).unwrap().receipt, booked.requested.receipt);
    assert_eq!(
        serde_json::from_str::<Value>(&line).unwrap()["Daten"]["items"][0]["name"],
        json!("Käse\n")
    );
}

#[test]
fn the_aes_key_can_be_left_out() {
    let shop = Shop::new();
    let journal = shop.create();
    let mut options = ExportOptions::default();
    options.without_aes_key = true;
    assert_eq!(shop.verdicts(&journal, &options)[0], Verdict::Incomplete);
    assert!(
        !fs::read_to_string(shop.path("out").join(KEY_FILE))
            .unwrap()
            .contains(journal.aes_key().unwrap().to_base64().as_str())
    );
}

#[test]
fn an_export_never_replaces_the_file_that_holds_the_journals_key() {
    let shop = Shop::new();
    let (mut setup, path) = (Setup::new(NewDevice::software()).unwrap(), shop.path(KEY_FILE));
    let key = setup.aes_key.to_base64();
    fs::write(&path, &*key).unwrap();
    setup.key_storage = KeyStorage::File(path.clone());
    let refusal =
        shop.create_with(setup).export(&shop.path(""), &ExportOptions::default()).unwrap_err();
    assert_eq!(
        (refusal.code(), fs::read_to_string(path).unwrap()),
        ("journal.exists", key.to_string())
    );
}
