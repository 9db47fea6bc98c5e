//! Which row or key gets the blame for damage, and what is no damage.

use std::fs;
use std::path::Path;
use std::sync::atomic::Ordering::SeqCst;

use data_encoding::HEXLOWER;
use tillseal_core::crypto::SigningKey;
use tillseal_core::rksv::register::Request;
use tillseal_core::rksv::{AesKey, Amounts};
use tillseal_host::journal::{
    CopyError, Damage, ExportOptions, JournalError, KEY_FILE, KeyStorage, NewDevice, RECORDS_FILE,
    Setup,
};
use tillseal_testkit::Device;

use crate::damage::spoilt;
use crate::shop::{Plug, Shop, sale};
use crate::spoil::*;

/// A closed journal with receipts 1 to 4, each on a day of its own from 14 May, and the JWS of each.
/// The card is down for the sale with the number `outage`.
fn four_receipts(is_version_1: bool, outage: Option<u8>) -> (Shop, Vec<String>) {
    let (shop, plug) = (Shop::new(), Plug::new("a1"));
    // With a fixed key each receipt is the same in every run, and so is what a flipped bit makes of it.
    let mut setup = Setup::new(plug.new_device()).unwrap();
    setup.aes_key = AesKey::from_bytes(&[7; 32]);
    let journal = shop.create_with(setup);
    let mut all = vec![journal.receipt(None).unwrap().requested.receipt.to_jws()];
    for number in 2..=4 {
        shop.set_clock(&format!("2024-05-{}T10:00:00", 13 + number));
        plug.pulled.fetch_or(outage == Some(number), SeqCst);
        let mut order = sale(100);
        (order.request_id, order.record) = (Some(number.to_string()), Some("[]".into()));
        all.push(journal.book(&order).unwrap().requested.receipt.to_jws());
    }
    drop(journal);
    if is_version_1 {
        make_version_1(&shop.path("journal"), "receipts");
    }
    (shop, all)
}

fn end(after: &str) -> Damage {
    Damage::End { after: Some(after.into()) }
}

#[test]
fn a_row_without_a_checksum_must_agree_with_its_receipt() {
    let (shop, _) = four_receipts(true, None);
    for (change, number) in [
        ("receipt_id = '7'", 7),
        ("time = '2024-05-15T10:00:01'", 2),
        ("serial = 'a2'", 2),
        ("record = '[}'", 2),
        ("record = CAST(x'22ff22' AS TEXT)", 2),
    ] {
        let sql = format!("UPDATE receipts SET {change} WHERE position = 2");
        assert_eq!(spoilt(&shop, |path| edit(path, &sql)), (4, vec![changed(2, number)]));
    }
}

#[test]
fn a_backup_drops_no_row_that_repeats_a_request_id() {
    let (shop, _) = four_receipts(true, None);
    let sql = "DROP INDEX requests; UPDATE receipts SET request_id = '2' WHERE position = 3";
    edit(&shop.path("journal"), sql);
    let refusal = shop.open("journal").backup(&shop.path("backup")).unwrap_err();
    let JournalError::Copy(CopyError::Damaged(damage)) = refusal else { panic!("{refusal}") };
    assert_eq!(damage, [Damage::Changed { position: 3, number: None }]);
}

#[test]
fn a_lost_end_is_told_from_a_last_row_that_has_changed() {
    let delete = "DELETE FROM receipts WHERE position = 4; VACUUM;";
    let renumber = format!("{delete} UPDATE receipts SET position = 4 WHERE position = 3");
    for is_version_1 in [false, true] {
        let (shop, all) = four_receipts(is_version_1, None);
        assert_eq!(spoilt(&shop, |path| edit(path, delete)), (3, vec![end("3")]));
        assert_eq!(spoilt(&shop, |path| edit(path, &renumber)), (3, vec![missing(1, 2), end("3")]));
        let both = |path: &Path| {
            edit(path, delete);
            flip(path, all[2].as_bytes(), all[2].len() - 10, 1);
        };
        // Without a checksum, only the lost row would have shown the change.
        let damage = if is_version_1 { vec![end("3")] } else { vec![changed(3, 3), end("3")] };
        assert_eq!(spoilt(&shop, both), (3, damage));
    }
}

#[test]
fn an_unsigned_receipt_is_not_blamed_for_a_link_that_the_next_row_has_broken() {
    // Without checksums, only a fault of its own shows that the next row is to blame.
    for (is_version_1, fault) in [(false, ""), (true, ", serial = 'a2'")] {
        let (shop, _) = four_receipts(is_version_1, Some(2));
        let sql = format!(
            "DELETE FROM receipts WHERE position = 3;
             UPDATE receipts SET position = 3{fault} WHERE position = 4; VACUUM"
        );
        assert_eq!(spoilt(&shop, |path| edit(path, &sql)), (3, vec![changed(3, 4)]));
    }
}

#[test]
fn an_excerpt_is_proven_by_the_row_after_it_and_by_no_later_one() {
    for (flipped, damage) in [(2, vec![changed(2, 2)]), (4, vec![])] {
        let (shop, all) = four_receipts(true, None);
        let jws = all[flipped - 1].as_bytes();
        flip(&shop.path("journal"), jws, jws.len() - 10, 1);
        let mut options = ExportOptions::default();
        options.until = "2024-05-15T23:59:59".parse().ok();
        let found = match shop.open("journal").export(&shop.path("out"), &options) {
            Err(JournalError::Copy(CopyError::ExportIncomplete { written, damage })) => {
                (written, damage)
            }
            other => (other.unwrap(), vec![]),
        };
        assert_eq!(found, (2, damage));
    }
}

#[test]
fn a_row_without_a_time_does_not_stretch_an_excerpt() {
    let (shop, _) = four_receipts(false, None);
    edit(&shop.path("journal"), "UPDATE receipts SET time = NULL WHERE position = 4");
    let mut options = ExportOptions::default();
    options.until = "2024-05-15T23:59:59".parse().ok();
    assert_eq!(shop.open("journal").export(&shop.path("out"), &options).unwrap(), 2);
}

#[test]
fn a_stored_key_that_is_not_the_devices_is_damage() {
    let certificate = HEXLOWER.encode(&Device::new("b2").certificate());
    let other_certificate = format!("UPDATE devices SET key = x'{certificate}'");
    let (shop, _) = four_receipts(false, None);
    assert_eq!(spoilt(&shop, |path| edit(path, &other_certificate)), (4, vec![Damage::Devices]));

    let shop = Shop::new();
    shop.create().add_device(NewDevice::software(), false).unwrap();
    let pem = SigningKey::from_bytes(&[2; 32]).unwrap().to_pem();
    let other_key = format!("UPDATE devices SET software_key = '{}' WHERE rank = 2", *pem);
    for sql in [other_key, other_certificate] {
        assert_eq!(spoilt(&shop, |path| edit(path, &sql)), (1, vec![Damage::Devices]));
    }
}

#[test]
fn a_device_that_has_never_signed_and_a_key_that_is_kept_outside_are_no_damage() {
    let (shop, [first, second]) = (Shop::new(), ["a1", "b2"].map(Plug::new));
    let mut setup = Setup::new(first.new_device()).unwrap();
    setup.key_storage = KeyStorage::Caller;
    let journal = shop.create_with(setup);
    journal.add_device(second.new_device(), true).unwrap();
    second.pulled.store(true, SeqCst);
    journal.book(&sale(1)).unwrap();
    journal.backup(&shop.path("backup")).unwrap();
    assert_eq!(journal.export(&shop.path("out"), &ExportOptions::default()).unwrap(), 2);

    // An export does not silently go without a key that its user can supply.
    let keyless = shop.open("journal").export(&shop.path("other"), &ExportOptions::default());
    assert_eq!(keyless.unwrap_err().code(), "journal.aes_key");
}

#[test]
fn a_damaged_state_is_named_and_the_aes_key_is_exported_whatever_else_is_damaged() {
    let (shop, _) = four_receipts(false, None);
    let key = shop.open("journal").aes_key().unwrap().to_base64();
    let state = "UPDATE register SET state = '{}';";
    for (sql, damage) in [
        (state.to_owned(), &[Damage::State][..]),
        (format!("{state} UPDATE devices SET key = x'00'"), &[Damage::State, Damage::Devices]),
    ] {
        assert_eq!(spoilt(&shop, |path| edit(path, &sql)), (4, damage.into()));
        assert!(fs::read_to_string(shop.path("out").join(KEY_FILE)).unwrap().contains(&*key));
    }
    let aes_key = "UPDATE register SET aes_key = 'x'";
    assert_eq!(spoilt(&shop, |path| edit(path, aes_key)), (4, vec![Damage::AesKey]));
}

/// By section 1.6 of SQLite's file format, a cell holds a row of up to 4061 bytes. A longer row fills
/// overflow pages of 4092 bytes, and leaves in its cell what is over, or 489 bytes if that is too much.
#[test]
fn rows_of_every_length_are_recovered_from_the_pages() {
    let shop = Shop::new();
    let journal = shop.create_with(Setup::new(Plug::new("a1").new_device()).unwrap());
    let book = |length: u32| {
        let mut order = sale(1);
        let digits = (0..length).map(|index| char::from(b'1' + (index % 7) as u8));
        order.record = Some(digits.collect());
        journal.book(&order).unwrap();
    };
    book(3000);
    let sql = "SELECT max(mx_payload) FROM dbstat WHERE name = 'receipts'";
    let file = rusqlite::Connection::open(shop.path("journal")).unwrap();
    let rest = file.query_one(sql, [], |row| row.get::<_, u32>(0)).unwrap() - 3000;
    drop(file);
    [16_400, 4062 + 4092, 4061 + 4092, 4062, 4061].into_iter().for_each(|row| book(row - rest));
    journal.export(&shop.path("whole"), &ExportOptions::default()).unwrap();
    drop(journal);

    let (root, _) = pages(&shop.path("journal"), "receipts", "internal")[0];
    assert_eq!(spoilt(&shop, |path| wipe_page(path, root)), (7, vec![Damage::Structure(7)]));
    assert_eq!(files_in(&shop.path("out")), files_in(&shop.path("whole")));
    assert_eq!(fs::read_to_string(shop.path("out").join(RECORDS_FILE)).unwrap().lines().count(), 6);

    // A tree that has lost its last page is still a sound one to SQLite.
    let leaves = pages(&shop.path("journal"), "receipts", "leaf");
    let [.., (before, _), (_, 1)] = leaves[..] else { panic!("{leaves:?}") };
    let prune = |path: &Path| {
        let mut file = fs::read(path).unwrap();
        let header = &mut file[(root - 1) * PAGE..];
        header[4] -= 1;
        header[8..12].copy_from_slice(&(before as u32).to_be_bytes());
        fs::write(path, file).unwrap();
    };
    assert_eq!(spoilt(&shop, prune), (7, vec![Damage::Structure(1)]));
    // So is one that has lost its second page.
    let skip = |path: &Path| {
        let mut file = fs::read(path).unwrap();
        let header = &mut file[(root - 1) * PAGE..];
        header[4] -= 1;
        header.copy_within(16..12 + 2 * leaves.len(), 14);
        fs::write(path, file).unwrap();
    };
    assert_eq!(spoilt(&shop, skip), (7, vec![Damage::Structure(leaves[1].1)]));
}

#[test]
fn a_backup_of_version_1_tells_its_status_without_the_tables_of_version_2() {
    let (shop, _) = four_receipts(true, None);
    edit(&shop.path("journal"), "UPDATE register SET is_backup = 1");
    let backup = shop.open("journal");
    assert_eq!((backup.status().unwrap().devices.len(), backup.answers().unwrap()), (1, vec![]));
}

#[test]
fn a_row_after_a_gap_is_exported_though_it_no_longer_looks_like_a_receipt() {
    let (shop, all) = four_receipts(false, None);
    let spoil = |path: &Path| {
        edit(path, "DELETE FROM receipts WHERE position = 2; VACUUM");
        flip(path, all[2].as_bytes(), 0, 1);
    };
    assert_eq!(spoilt(&shop, spoil), (3, vec![missing(1, 1), changed(3, 3)]));
}

#[test]
fn a_total_without_a_digest_is_borne_out_past_receipts_that_have_no_counter() {
    let shop = Shop::new();
    let journal = shop.create_with(Setup::new(Plug::new("a1").new_device()).unwrap());
    let amounts = |cents| Amounts([cents, 0, 0, 0, 0]);
    journal.book(&sale(100)).unwrap();
    journal.book(&Request::training(amounts(50)).into()).unwrap();
    shop.set_clock("2024-05-14T11:00:00");
    journal.book(&Request::cancellation(amounts(-30)).into()).unwrap();
    drop(journal);
    make_version_1(&shop.path("journal"), "receipts");
    let journal = shop.open("journal");
    journal.backup(&shop.path("backup")).unwrap();
    journal.book(&sale(1)).unwrap();
    assert_eq!(journal.status().unwrap().state.total_cents(), 71);
}
