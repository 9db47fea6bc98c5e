//! An export replaces only what it covers.

use std::fs;

use tillseal_host::journal::{EXPORT_FILE, ExportOptions, Journal, KEY_FILE, RECORDS_FILE, Setup};

use crate::shop::{Plug, Shop, sale};
use crate::spoil::files_in;

fn sell_with_record(journal: &Journal) {
    let mut order = sale(1);
    order.record = Some("{\"customer\":\n \"Anna\"}".into());
    journal.book(&order).unwrap();
}

/// The export must be refused for the sake of `file`, and change nothing in the shop's folder `out`.
#[track_caller]
fn refused(shop: &Shop, journal: &Journal, options: &ExportOptions, file: &str) {
    let before = files_in(&shop.path("out"));
    let refusal = journal.export(&shop.path("out"), options).unwrap_err();
    assert!(refusal.code() == "journal.exists" && refusal.to_string().contains(file), "{refusal}");
    assert_eq!(files_in(&shop.path("out")), before);
}

#[test]
fn a_later_export_replaces_every_earlier_one_of_its_register() {
    let (shop, [first, second, third]) = (Shop::new(), ["a1", "b2", "c3"].map(Plug::new));
    let journal = shop.create_with(Setup::new(first.new_device()).unwrap());
    shop.set_clock("2024-05-15T10:00:00");
    sell_with_record(&journal);
    let mut excerpt = ExportOptions::default();
    (excerpt.from, excerpt.without_aes_key) = ("2024-05-15T00:00:00".parse().ok(), true);
    journal.export(&shop.path("out"), &excerpt).unwrap();
    for (count, card) in [(3, &second), (4, &third)] {
        journal.add_device(card.new_device(), true).unwrap();
        shop.valid_numbers(&journal);
        sell_with_record(&journal);
        assert_eq!(shop.valid_numbers(&journal).len(), count);
    }
    for (name, content) in files_in(&shop.path("out")) {
        let windows = String::from_utf8(content).unwrap().replace('\n', "\r\n");
        fs::write(shop.path("out").join(name), windows).unwrap();
    }
    journal.book(&sale(1)).unwrap();
    assert_eq!(shop.valid_numbers(&journal).len(), 5);
    let records = fs::read_to_string(shop.path("out").join(RECORDS_FILE)).unwrap();
    assert_eq!(
        ["Anna", "\"Stillgelegt\":[\"a1\",\"b2\"]"].map(|text| records.matches(text).count()),
        [3, 1]
    );
}

#[test]
fn an_export_that_has_less_replaces_nothing() {
    let (shop, [first, second]) = (Shop::new(), ["a1", "b2"].map(Plug::new));
    let journal = shop.create_with(Setup::new(first.new_device()).unwrap());
    journal.add_device(second.new_device(), false).unwrap();
    journal.backup(&shop.path("shorter")).unwrap();
    shop.set_clock("2024-05-15T10:00:00");
    journal.book(&sale(1)).unwrap();
    journal.backup(&shop.path("before retiring")).unwrap();
    journal.retire_device(&"b2".parse().unwrap()).unwrap();
    shop.valid_numbers(&journal);

    let [all, mut excerpt, mut keyless] = [(); 3].map(|()| ExportOptions::default());
    (excerpt.from, keyless.without_aes_key) = ("2024-05-15T00:00:00".parse().ok(), true);
    refused(&shop, &shop.open("shorter"), &all, EXPORT_FILE);
    refused(&shop, &shop.open("before retiring"), &all, RECORDS_FILE);
    refused(&shop, &journal, &excerpt, EXPORT_FILE);
    refused(&shop, &journal, &keyless, KEY_FILE);
}

#[test]
fn no_file_of_another_register_is_replaced_or_left_beside_the_export() {
    let (shop, other) = (Shop::new(), Shop::new());
    let (journal, neighbour) = (shop.create(), other.create());
    sell_with_record(&neighbour);
    other.valid_numbers(&neighbour);
    let foreign = files_in(&other.path("out"));
    assert_eq!(foreign.len(), 3);
    for (name, content) in foreign {
        let path = shop.path("out").join(&name);
        fs::create_dir_all(shop.path("out")).unwrap();
        for content in [&content[..], b"\x1f\x8b\x08", b"notes\n"] {
            fs::write(&path, content).unwrap();
            refused(&shop, &journal, &ExportOptions::default(), &name);
        }
        fs::write(&path, "").unwrap();
    }
    assert_eq!(shop.valid_numbers(&journal), ["1"]);
}

#[test]
fn a_key_or_a_member_that_only_the_earlier_files_have_is_not_lost() {
    let (shop, [first, second]) = (Shop::new(), ["a1", "b2"].map(Plug::new));
    let (journal, all) =
        (shop.create_with(Setup::new(first.new_device()).unwrap()), ExportOptions::default());
    journal.export(&shop.path("out"), &all).unwrap();
    assert!(!shop.path("out").join(RECORDS_FILE).exists());
    sell_with_record(&journal);
    journal.export(&shop.path("out"), &all).unwrap();
    let other_key = format!("\"certificateOrPublicKeyMap\":{{\"b2\": {},", second.device.entry());
    for (name, old, new) in [
        (KEY_FILE, "\"certificateOrPublicKeyMap\":{", &*other_key),
        (RECORDS_FILE, "\"Daten\"", "\"Tisch\":4,\"Daten\""),
    ] {
        let path = shop.path("out").join(name);
        let own = fs::read_to_string(&path).unwrap();
        assert!(own.contains(old), "{own}");
        fs::write(&path, own.replace(old, new)).unwrap();
        refused(&shop, &journal, &all, name);
        fs::write(&path, own).unwrap();
    }
}
