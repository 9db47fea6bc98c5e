//! The file: its format, its permissions, and keys outside it.

use std::fs;

use rusqlite::Connection;
use tillseal_core::rksv::AesKey;
use tillseal_host::journal::{Journal, KeyStorage, NewDevice, Setup};

use crate::private_file::assert_private;
use crate::shop::{Shop, sale};

#[test]
fn other_files_are_refused_and_left_alone() {
    let shop = Shop::new();
    drop(shop.create());
    Connection::open(shop.path("journal")).unwrap().pragma_update(None, "user_version", 3).unwrap();
    Connection::open(shop.path("foreign")).unwrap().execute_batch("CREATE TABLE t (a)").unwrap();
    fs::write(shop.path("text"), "not a database, but long enough to have a header".repeat(9))
        .unwrap();
    fs::write(shop.path("empty"), "").unwrap();
    for (name, words) in [
        ("journal", "version 3"),
        ("foreign", "not a tillseal"),
        ("text", "not a tillseal"),
        ("empty", "not a tillseal"),
        ("absent", "no such"),
    ] {
        let before = fs::read(shop.path(name)).ok();
        assert!(
            Journal::open(&shop.path(name), shop.options())
                .unwrap_err()
                .to_string()
                .contains(words),
            "{name}"
        );
        assert_eq!(fs::read(shop.path(name)).ok(), before);
    }
}

#[test]
fn not_even_sql_changes_or_deletes_a_receipt() {
    let shop = Shop::new();
    drop(shop.create());
    let connection = Connection::open(shop.path("journal")).unwrap();
    for statement in ["UPDATE receipts SET jws = ''", "DELETE FROM receipts"] {
        assert!(
            connection
                .execute_batch(statement)
                .unwrap_err()
                .to_string()
                .contains("receipts cannot be")
        );
    }
}

#[test]
fn every_file_with_a_key_is_for_its_owner_only() {
    let shop = Shop::new();
    let journal = shop.create();
    journal.book(&sale(1)).unwrap();
    journal.backup(&shop.path("backup")).unwrap();
    shop.valid_numbers(&journal);
    for name in ["journal", "backup", "out/cryptographicMaterialContainer.json"] {
        assert_private(&shop.path(name));
    }
}

#[test]
fn both_keys_can_stay_outside_the_journal() {
    for in_file in [true, false] {
        let shop = Shop::new();
        let pem = tillseal_host::random_signing_key().unwrap().to_pem();
        fs::write(shop.path("key.pem"), &*pem).unwrap();
        let mut setup =
            Setup::new(NewDevice::spec(shop.path("key.pem").to_str().unwrap())).unwrap();
        let key = setup.aes_key.clone();
        fs::write(shop.path("aes.key"), &*key.to_base64()).unwrap();
        setup.key_storage =
            if in_file { KeyStorage::File(shop.path("aes.key")) } else { KeyStorage::Caller };
        drop(shop.create_with(setup));
        let content =
            String::from_utf8_lossy(&fs::read(shop.path("journal")).unwrap()).into_owned();
        assert!(!content.contains(key.to_base64().as_str()) && !content.contains("PRIVATE KEY"));

        let sell = |key: Option<AesKey>| {
            let mut options = shop.options();
            options.aes_key = key;
            let booked = Journal::open(&shop.path("journal"), options).unwrap().book(&sale(1));
            booked.map(|booked| booked.failures).map_err(|error| error.code())
        };
        assert_eq!(sell(None), if in_file { Ok(vec![]) } else { Err("journal.aes_key") });
        assert_eq!(sell(Some(AesKey::from_bytes(&[1; 32]))), Err("register.aes_key"));
        assert_eq!(sell(Some(key)), Ok(vec![]));
    }
}

#[test]
fn receipts_that_another_program_removed_are_noticed() {
    for (position, sells) in [(2, true), (3, false)] {
        let shop = Shop::new();
        let journal = shop.create();
        [1, 2].into_iter().for_each(|cents| drop(journal.book(&sale(cents)).unwrap()));
        let removal =
            format!("DROP TRIGGER keep_receipts; DELETE FROM receipts WHERE position = {position}");
        Connection::open(shop.path("journal")).unwrap().execute_batch(&removal).unwrap();
        assert_eq!(
            journal.export(&shop.path("out"), &Default::default()).unwrap_err().code(),
            "journal.export_incomplete"
        );
        assert_eq!((shop.last_numbers().len(), journal.book(&sale(3)).is_ok()), (2, sells));
    }
}

#[test]
fn neither_a_folder_nor_a_file_with_the_name_of_a_draft_is_a_journal() {
    let shop = Shop::new();
    drop(shop.create());
    fs::rename(shop.path("journal"), shop.path(".tillseal-a1")).unwrap();
    for name in ["state", ".tillseal-a1"] {
        let refusal = Journal::open(&shop.path(name), shop.options()).unwrap_err();
        assert_eq!(refusal.code(), "journal.format", "{name}");
    }
}

#[test]
fn no_journal_is_made_with_a_key_file_that_holds_another_key() {
    let (shop, mut setup) = (Shop::new(), Setup::new(NewDevice::software()).unwrap());
    fs::write(shop.path("aes.key"), &*AesKey::from_bytes(&[1; 32]).to_base64()).unwrap();
    setup.key_storage = KeyStorage::File(shop.path("aes.key"));
    let made = Journal::create(&shop.path("journal"), "K".parse().unwrap(), setup, shop.options());
    assert_eq!(made.unwrap_err().code(), "journal.aes_key");
    assert!(!shop.path("journal").exists());
}
