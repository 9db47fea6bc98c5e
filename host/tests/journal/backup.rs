//! Backups and restores.

use std::fs;

use tillseal_core::rksv::Keys;
use tillseal_core::rksv::register::Request;
use tillseal_host::journal::{Journal, JournalError, KEY_FILE, Later, NewDevice, Restored};

use crate::shop::{Shop, number, sale};

/// `backup` has receipts 1 and 2. Gives the journal, which went on to 6, and the QR texts of 3 to 6.
fn backed_up(shop: &Shop) -> (Journal, Vec<String>) {
    let journal = shop.create();
    journal.book(&sale(1)).unwrap();
    journal.backup(&shop.path("backup")).unwrap();
    let later = (3..=6)
        .map(|cents| journal.book(&sale(cents)).unwrap().requested.receipt.to_qr())
        .collect();
    (journal, later)
}

fn restore(shop: &Shop, files: &[&str], keys: Keys) -> Result<(Journal, Restored), JournalError> {
    let later = Later::Files(files.iter().map(|name| shop.path(name)).collect(), keys);
    Journal::restore(&shop.path("backup"), &shop.path("restored"), &later, shop.options())
}

#[test]
fn a_backup_is_one_file_that_exports_but_does_not_sell() {
    let shop = Shop::new();
    let (journal, _) = backed_up(&shop);
    fs::copy(shop.path("backup"), shop.path("copy")).unwrap();
    let backup = shop.open("copy");
    assert_eq!(shop.valid_numbers(&backup), ["1", "2"]);
    assert_eq!(backup.book(&sale(1)).unwrap_err().code(), "journal.backup");
    assert_eq!(
        backup.add_device(NewDevice::software(), false).unwrap_err().code(),
        "journal.backup"
    );
    assert_eq!(journal.backup(&shop.path("copy")).unwrap_err().code(), "journal.exists");
}

#[test]
fn a_restore_catches_up_from_an_export_and_printed_receipts_in_any_order() {
    let shop = Shop::new();
    let (journal, _) = backed_up(&shop);
    shop.valid_numbers(&journal);
    let printed = [7, 8].map(|cents| journal.book(&sale(cents)).unwrap().requested.receipt.to_qr());
    fs::write(shop.path("scanned"), format!("{}\n{}\n{0}", printed[1], printed[0])).unwrap();
    let (restored, Restored { added, .. }) =
        restore(&shop, &["scanned", "out/dep-export.json"], Keys::new()).unwrap();
    let state = restored.status().unwrap().state;
    assert_eq!((added, state.receipts(), state.total_cents()), (6, 8, 1 + 3 + 4 + 5 + 6 + 7 + 8));
    restored.book(&sale(9)).unwrap();
    assert_eq!(shop.valid_numbers(&restored).len(), 9);
}

#[test]
fn a_restore_refuses_later_receipts_that_do_not_reach_the_end() {
    let shop = Shop::new();
    let (journal, later) = backed_up(&shop);
    shop.valid_numbers(&journal);
    let export = fs::read_to_string(shop.export_file()).unwrap();
    let start = journal.receipt(Some(&"1".parse().unwrap())).unwrap().requested.receipt.to_qr();
    for (text, words) in [
        (
            [&later[0], &later[2], &later[3]].map(String::as_str).join("\n"),
            "no. \"5\" does not fit",
        ),
        (later[0].replace("_0,03_", "_0,01_"), "counter"),
        (export[..export.len() - 100].into(), "damaged"),
        (start, "end before the backup"),
    ] {
        fs::write(shop.path("later"), text).unwrap();
        let message = restore(&shop, &["later"], Keys::new()).unwrap_err().to_string();
        assert!(message.contains(words) && !shop.path("restored").exists(), "{message}");
    }
}

#[test]
fn receipts_of_a_device_that_the_backup_lacks_need_its_key() {
    let shop = Shop::new();
    let (journal, _) = backed_up(&shop);
    let new = journal.add_device(NewDevice::software(), true).unwrap();
    journal.book(&sale(7)).unwrap();
    shop.valid_numbers(&journal);
    assert!(
        restore(&shop, &["out/dep-export.json"], Keys::new())
            .unwrap_err()
            .to_string()
            .contains("no key")
    );
    let mut keys = Keys::new();
    keys.add_container(&fs::read(shop.path("out").join(KEY_FILE)).unwrap()).unwrap();
    let (restored, outcome) = restore(&shop, &["out/dep-export.json"], keys).unwrap();
    assert_eq!(
        (shop.valid_numbers(&restored).len(), outcome.unknown_device.as_ref()),
        (7, Some(new.serial()))
    );
}

#[test]
fn an_acknowledged_restore_repeats_no_number_of_the_lost_receipts() {
    let shop = Shop::new();
    drop(backed_up(&shop));
    shop.forget_journals();
    let restore = |name| {
        Journal::restore(
            &shop.path("backup"),
            &shop.path(name),
            &Later::Acknowledged,
            shop.options(),
        )
    };
    assert_eq!(restore("journal").unwrap_err().code(), "journal.exists");
    fs::write(shop.path("lost-wal"), "the log of a journal that is gone").unwrap();
    assert!(restore("lost").unwrap_err().to_string().contains("lost-wal"));
    let (restored, _) = restore("restored").unwrap();
    assert!(number(&restored.book(&sale(1)).unwrap()).starts_with('T'));
    assert_eq!(shop.valid_numbers(&restored).len(), 3);

    // The same backup once more, now with the new series as its later receipts.
    let later = Later::Files(vec![shop.export_file()], Keys::new());
    let (again, _) =
        Journal::restore(&shop.path("backup"), &shop.path("again"), &later, shop.options())
            .unwrap();
    again.book(&sale(1)).unwrap();
    let numbers = shop.valid_numbers(&again);
    assert!(numbers[2].ends_with("-1") && numbers[3].ends_with("-1") && numbers[2] != numbers[3]);
}

#[test]
fn a_journals_own_export_brings_back_request_ids_records_and_the_closing() {
    let shop = Shop::new();
    let (journal, _) = backed_up(&shop);
    let mut order = sale(7);
    (order.request_id, order.record) = (Some("a".into()), Some("[\"Melange\"]".into()));
    journal.book(&order).unwrap();
    journal.book(&Request::closing().into()).unwrap();
    shop.valid_numbers(&journal);
    let (restored, outcome) = restore(&shop, &["out/dep-export.json"], Keys::new()).unwrap();
    assert_eq!(
        (outcome.added, outcome.with_request_id, number(&restored.book(&order).unwrap())),
        (6, 1, "7")
    );
    assert_eq!(restored.book(&sale(1)).unwrap_err().code(), "register.closed");
    let records = fs::read(shop.path("out/receipt-records.jsonl")).unwrap();
    fs::remove_dir_all(shop.path("out")).unwrap();
    shop.valid_numbers(&restored);
    assert_eq!(fs::read(shop.path("out/receipt-records.jsonl")).unwrap(), records);
}
