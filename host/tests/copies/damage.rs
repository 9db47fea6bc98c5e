//! A damaged journal gives no backup, and an export of all that is readable.

use std::fs;

use tillseal_host::journal::{Damage, ExportOptions, Journal, KEY_FILE, Later, RECORDS_FILE};
use tillseal_testkit::sha256;

use crate::shop::{Shop, sale};
use crate::spoil::*;

/// A closed journal with receipts 1 to 40, each sale with a record, and the JWS of each.
fn filled(is_version_1: bool) -> (Shop, Vec<String>) {
    let shop = Shop::new();
    let journal = shop.create();
    let mut all = vec![journal.receipt(None).unwrap().requested.receipt.to_jws()];
    for number in 2..=40 {
        let mut order = sale(number);
        // One record is longer than a page.
        let filler = "x".repeat(if number == 30 { 9000 } else { 100 });
        order.record = Some(format!("[\"record {number}.\", \"{filler}\"]"));
        all.push(journal.book(&order).unwrap().requested.receipt.to_jws());
    }
    drop(journal);
    if is_version_1 {
        make_version_1(&shop.path("journal"), "receipts");
    }
    (shop, all)
}

/// Spoils a fresh copy of the journal, `spoilt`, and exports that into `out`.
#[track_caller]
pub(crate) fn spoilt(shop: &Shop, spoil: impl FnOnce(&std::path::Path)) -> (u64, Vec<Damage>) {
    let _ = (fs::remove_dir_all(shop.path("out")), fs::remove_file(shop.path("spoilt")));
    fs::copy(shop.path("journal"), shop.path("spoilt")).unwrap();
    spoil(&shop.path("spoilt"));
    let journal = shop.open("spoilt");
    let export = journal.export(&shop.path("out"), &ExportOptions::default());
    let found = findings(export, journal.backup(&shop.path("backup")));
    assert!(!shop.path("backup").exists());
    found
}

fn exported(shop: &Shop, all: &[String]) -> usize {
    let export = fs::read_to_string(shop.export_file()).unwrap();
    all.iter().filter(|jws| export.matches(*jws).count() == 1).count()
}

#[test]
fn a_flipped_bit_in_any_part_of_any_receipt_is_found() {
    for is_version_1 in [false, true] {
        let (shop, all) = filled(is_version_1);
        for number in [1, 17, 40] {
            let jws = all[number as usize - 1].as_bytes();
            // The header, an amount, the chain value and the signature; the highest bit breaks UTF-8.
            for offset in [3, 85, jws.len() - 92, jws.len() - 10, jws.len() - 1] {
                for mask in [0x01, 0x80] {
                    let found = spoilt(&shop, |path| flip(path, jws, offset, mask));
                    assert_eq!(found, (40, vec![changed(number, number)]), "{offset} {mask}");
                    assert_eq!(exported(&shop, &all), 39);
                }
            }
        }
    }
}

#[test]
fn a_flipped_bit_in_a_tills_record_is_found() {
    let (shop, _) = filled(false);
    assert_eq!(spoilt(&shop, |path| flip(path, b"record 17.", 8, 1)), (40, vec![changed(17, 17)]));
    spoilt(&shop, |path| flip(path, b"[\"record 17.", 0, 1));
    assert!(
        fs::read_to_string(shop.path("out").join(RECORDS_FILE)).unwrap().contains("record 17.")
    );
}

#[test]
fn deleted_rows_are_counted_wherever_they_were() {
    for is_version_1 in [false, true] {
        let (shop, _) = filled(is_version_1);
        for (rows, written, damage) in [
            ("BETWEEN 6 AND 18", 27, missing(13, 5)),
            ("<= 13", 27, Damage::Missing { count: 13, after: None }),
            ("> 27", 27, Damage::End { after: Some("27".into()) }),
            ("> 0", 0, Damage::End { after: None }),
        ] {
            let sql = format!("DELETE FROM receipts WHERE position {rows}; VACUUM");
            assert_eq!(spoilt(&shop, |path| edit(path, &sql)), (written, vec![damage]));
        }
        let renumber = "DELETE FROM receipts WHERE position = 39;
                        UPDATE receipts SET position = 39 WHERE position = 40; VACUUM";
        assert_eq!(spoilt(&shop, |path| edit(path, renumber)), (39, vec![changed(39, 40)]));
    }
}

#[test]
fn an_export_goes_on_past_a_destroyed_page() {
    let (shop, all) = filled(false);
    let leaves = pages(&shop.path("journal"), "receipts", "leaf");
    let [(_, before), (page, lost), ..] = leaves[..] else { panic!("{leaves:?}") };
    assert_eq!(
        spoilt(&shop, |path| wipe_page(path, page)),
        (40 - lost, vec![missing(lost, before)])
    );
    assert_eq!(exported(&shop, &all) as u64, 40 - lost);

    let (root, _) = pages(&shop.path("journal"), "receipts", "internal")[0];
    assert_eq!(spoilt(&shop, |path| wipe_page(path, root)), (40, vec![Damage::Structure(40)]));
    let rescued = files_in(&shop.path("out"));
    fs::remove_dir_all(shop.path("out")).unwrap();
    shop.valid_numbers(&shop.open("journal"));
    assert_eq!(rescued, files_in(&shop.path("out")));
}

#[test]
fn a_file_that_was_cut_short_gives_the_receipts_in_what_is_left() {
    let (shop, all) = filled(false);
    let (last, lost) = *pages(&shop.path("journal"), "receipts", "leaf").last().unwrap();
    let cut = |path: &std::path::Path| {
        fs::write(path, &fs::read(path).unwrap()[..(last - 1) * PAGE]).unwrap()
    };
    let (written, damage) = spoilt(&shop, cut);
    assert_eq!((written, exported(&shop, &all) as u64), (40 - lost, 40 - lost));
    assert!(damage.contains(&Damage::End { after: Some(written.to_string()) }), "{damage:?}");
}

#[test]
fn damage_to_the_state_or_the_keys_keeps_no_receipt_from_the_export() {
    let (shop, _) = filled(false);
    let key = shop.open("journal").aes_key().unwrap().to_base64();
    let has_key = || fs::read_to_string(shop.path("out").join(KEY_FILE)).unwrap().contains(&*key);
    assert_eq!(spoilt(&shop, |path| flip(path, b"\"total\":\"8", 9, 1)), (40, vec![Damage::State]));
    assert!(has_key());
    assert_eq!(spoilt(&shop, |path| flip(path, key.as_bytes(), 5, 2)), (40, vec![Damage::AesKey]));
    for (table, damage) in
        [("register", &[Damage::State, Damage::AesKey][..]), ("devices", &[Damage::Devices])]
    {
        let (page, _) = pages(&shop.path("journal"), table, "leaf")[0];
        assert_eq!(spoilt(&shop, |path| wipe_page(path, page)), (40, damage.into()));
    }
}

#[test]
fn a_table_whose_definition_is_damaged_gives_no_backup() {
    let (shop, _) = filled(false);
    for (text, offset, mask) in [
        ("    failure TEXT", 4, 0x80),
        ("    silence TEXT", 4, 0x01),
        ("\n    silence TEXT", 0, 0x01),
        ("TABLE device_notes", 6, 0x01),
        ("TABLE answers", 6, 0x80),
    ] {
        fs::copy(shop.path("journal"), shop.path("spoilt")).unwrap();
        flip(&shop.path("spoilt"), text.as_bytes(), offset, mask);
        let refusal = shop.open("spoilt").backup(&shop.path("backup")).unwrap_err();
        assert_eq!(refusal.code(), "journal.damaged", "{text}: {refusal}");
        assert!(!shop.path("backup").exists());
    }
}

#[test]
fn answers_that_cannot_be_read_are_not_taken_for_none() {
    let (shop, _) = filled(false);
    flip(&shop.path("journal"), b"proof TEXT NOT NULL\n)", 20, 0x01);
    assert!(shop.open("journal").answers().is_err());
}

#[test]
fn an_export_goes_on_past_a_garbled_column_before_the_position() {
    let (shop, all) = filled(false);
    let definition = b"receipts (\n    position";
    // The first two spaces become a name that is not UTF-8, and a comma.
    flip(&shop.path("journal"), definition, 12, b' ' ^ b',');
    flip(&shop.path("journal"), b"receipts (\n ,", 11, 0x80);
    let export = shop.open("journal").export(&shop.path("out"), &ExportOptions::default());
    assert_eq!(export.unwrap_err().code(), "journal.export_incomplete");
    assert_eq!(exported(&shop, &all), 40);
}

#[test]
fn a_backup_checks_the_total_of_a_state_that_has_no_digest() {
    let (shop, _) = filled(true);
    flip(&shop.path("journal"), b"\"total\":\"8", 9, 1);
    let refusal = shop.open("journal").backup(&shop.path("backup")).unwrap_err();
    assert!(refusal.to_string().contains("state is damaged"), "{refusal}");
}

#[test]
fn a_damaged_backup_is_not_restored() {
    let (shop, all) = filled(false);
    shop.open("journal").backup(&shop.path("backup")).unwrap();
    flip(&shop.path("backup"), all[16].as_bytes(), 85, 1);
    let restored = Journal::restore(
        &shop.path("backup"),
        &shop.path("new"),
        &Later::Acknowledged,
        shop.options(),
    );
    assert_eq!(
        (restored.unwrap_err().code(), shop.path("new").exists()),
        ("journal.damaged", false)
    );
    shop.open("journal").book(&sale(1)).unwrap();
}

#[test]
fn an_excerpt_is_not_held_up_by_damage_outside_its_period() {
    let (shop, all) = filled(false);
    shop.set_clock("2024-05-15T10:00:00");
    shop.open("journal").book(&sale(1)).unwrap();
    flip(&shop.path("journal"), all[16].as_bytes(), 85, 1);
    let mut options = ExportOptions::default();
    options.from = "2024-05-15T00:00:00".parse().ok();
    assert_eq!(shop.open("journal").export(&shop.path("out"), &options).unwrap(), 1);
}

#[test]
fn whatever_bit_flips_a_backup_or_an_export_that_succeeds_is_whole() {
    let (shop, all) = filled(false);
    let sound = fs::read(shop.path("journal")).unwrap();
    shop.valid_numbers(&shop.open("journal"));
    let whole = files_in(&shop.path("out"));
    let mut refusals = 0;
    for seed in 0..150 {
        let noise = sha256(format!("flip {seed}"));
        let mut bytes = sound.clone();
        let at = u32::from_be_bytes(*noise.first_chunk().unwrap()) as usize % bytes.len();
        // Half of the flips go into the pages' headers, which are a small part of the file.
        bytes[if seed % 2 == 0 { at } else { at / PAGE * PAGE + at % 24 }] ^= 1 << (noise[4] % 8);
        let [name, backup, out, again] =
            ["j", "b", "o", "a"].map(|kind| shop.path(&format!("{kind}{seed}")));
        fs::write(&name, bytes).unwrap();
        let Ok(journal) = Journal::open(&name, shop.options()) else { continue };
        let is_whole = |out: &std::path::Path| {
            let files = files_in(out);
            let export = String::from_utf8_lossy(&files["dep-export.json"]);
            all.iter().all(|jws| export.matches(jws).count() == 1)
                && files[RECORDS_FILE] == whole[RECORDS_FILE]
        };
        match journal.export(&out, &ExportOptions::default()) {
            Ok(count) => assert!(count == 40 && is_whole(&out), "seed {seed}"),
            Err(error) => {
                assert_eq!(error.code(), "journal.export_incomplete", "seed {seed}: {error}");
                refusals += 1;
            }
        }
        if journal.backup(&backup).is_ok() {
            let backup = Journal::open(&backup, shop.options()).unwrap();
            backup.export(&again, &ExportOptions::default()).unwrap();
            assert!(is_whole(&again), "seed {seed}");
        }
    }
    assert!(refusals > 10, "{refusals}");
}

#[test]
fn a_backup_during_sales_is_a_whole_journal_of_one_moment() {
    let (shop, _) = filled(false);
    let journal = shop.open("journal");
    std::thread::scope(|scope| {
        let selling = scope.spawn(|| (0..60).for_each(|_| drop(journal.book(&sale(1)).unwrap())));
        for round in 0.. {
            let name = format!("backup {round}");
            journal.backup(&shop.path(&name)).unwrap();
            let backup = shop.open(&name);
            let count = backup.export(&shop.path("out"), &ExportOptions::default()).unwrap();
            assert_eq!(count, backup.status().unwrap().state.receipts());
            if selling.is_finished() {
                break;
            }
        }
    });
}
