//! Backups, restores and exports of an INSIKA journal.

use std::fs;
use std::path::Path;

use tillseal_core::insika::{Mode, Record};
use tillseal_host::journal::{Damage, TimJournal};

use crate::spoil::*;
use crate::tim_shop::{Death, Shop, report, sale};

/// A closed journal with transactions 1 to 20, and their records.
fn filled(is_version_1: bool) -> (Shop, Vec<Record>) {
    let shop = Shop::new(Mode::P256);
    let journal = shop.open();
    let sign = |number: i64| journal.sign(&sale(number, &format!("sale {number}"))).unwrap().record;
    let records = (1..=20).map(sign).collect();
    drop(journal);
    if is_version_1 {
        make_version_1(&shop.path("journal"), "records");
    }
    (shop, records)
}

fn open(shop: &Shop, name: &str) -> TimJournal {
    TimJournal::open(&shop.path(name), Default::default()).unwrap()
}

fn restore(shop: &Shop, name: &str) -> TimJournal {
    TimJournal::restore(&shop.path("backup"), &shop.path(name), &[], Default::default()).unwrap()
}

#[track_caller]
fn spoilt(shop: &Shop, spoil: impl FnOnce(&Path)) -> (u64, Vec<Damage>) {
    let _ = ["out", "spoilt"].map(|name| fs::remove_file(shop.path(name)));
    fs::copy(shop.path("journal"), shop.path("spoilt")).unwrap();
    spoil(&shop.path("spoilt"));
    let journal = open(shop, "spoilt");
    findings(journal.export(&shop.path("out"), None, None), journal.backup(&shop.path("backup")))
}

#[test]
fn a_backup_only_exports_and_its_restored_journal_takes_the_old_ones_place() {
    for is_version_1 in [false, true] {
        let (shop, _) = filled(is_version_1);
        let old = shop.open();
        old.backup(&shop.path("backup")).unwrap();
        let backup = open(&shop, "backup");
        assert_eq!(backup.sign(&sale(1, "a")).unwrap_err().code(), "journal.backup");
        assert_eq!(backup.export(&shop.path("out"), None, None).unwrap().transactions, 20);

        let new = restore(&shop, "new");
        assert_eq!(old.sign(&sale(1, "a")).unwrap_err().code(), "journal.outdated");
        assert!(new.sign(&sale(7, "sale 7")).unwrap().repeated);
        assert_eq!(new.sign(&sale(1, "a")).unwrap().record.sequence(), 21);
        assert_eq!(new.export(&shop.path("out"), None, None).unwrap().transactions, 21);
    }
}

#[test]
fn bookings_since_the_backup_are_a_gap_that_must_be_accepted_and_is_no_damage() {
    let (shop, _) = filled(false);
    shop.open().backup(&shop.path("backup")).unwrap();
    shop.open().sign(&sale(1, "lost")).unwrap();
    fs::remove_file(shop.path("journal")).unwrap();
    let new = restore(&shop, "journal");
    new.sign(&sale(1, "a")).unwrap_err();
    assert!(new.accept_gap().unwrap());
    new.backup(&shop.path("second")).unwrap();
    assert_eq!(new.sign(&sale(1, "b")).unwrap().record.sequence(), 22);
    new.sign(&report("r", "2026-01-15T20:00")).unwrap();
    new.backup(&shop.path("third")).unwrap();
}

#[test]
fn a_restore_fetches_the_answer_to_an_order_that_was_open_at_the_backup() {
    let (shop, _) = filled(false);
    shop.die(&sale(1, "open"), Death::AfterTheCard);
    shop.open().backup(&shop.path("backup")).unwrap();
    assert_eq!(restore(&shop, "new").repair().unwrap().map(|record| record.sequence()), Some(21));
}

#[test]
fn flipped_bits_and_deleted_rows_are_found() {
    for is_version_1 in [false, true] {
        let (shop, records) = filled(is_version_1);
        for number in [1, 20] {
            let signature = records[number as usize - 1].signature();
            assert_eq!(
                spoilt(&shop, |path| flip(path, signature, 9, 1)),
                (20, vec![changed(number, number)])
            );
        }
        for (rows, damage) in
            [("BETWEEN 3 AND 15", missing(13, 2)), ("> 7", Damage::End { after: Some("7".into()) })]
        {
            let sql = format!("DELETE FROM records WHERE position {rows}; VACUUM");
            assert_eq!(spoilt(&shop, |path| edit(path, &sql)), (7, vec![damage]));
            assert_eq!(
                fs::read_to_string(shop.path("out"))
                    .unwrap()
                    .matches("<transactionEncoded>")
                    .count(),
                7
            );
        }
    }
}

#[test]
fn an_export_goes_on_past_destroyed_pages() {
    let (shop, _) = filled(false);
    let journal = shop.open();
    (21..=40).for_each(|number| drop(journal.sign(&sale(1, &number.to_string())).unwrap()));
    drop(journal);
    for (table, kind, damage) in
        [("records", "internal", Damage::Structure(40)), ("tim", "leaf", Damage::State)]
    {
        let (page, _) = pages(&shop.path("journal"), table, kind)[0];
        assert_eq!(spoilt(&shop, |path| wipe_page(path, page)), (40, vec![damage]));
    }
}

#[test]
fn an_export_replaces_only_what_it_covers() {
    let ((shop, _), (other, _)) = (filled(false), filled(false));
    let journal = shop.open();
    journal.backup(&shop.path("shorter")).unwrap();
    journal.sign(&sale(1, "a")).unwrap();
    journal.export(&shop.path("out"), None, None).unwrap();
    let before = files_in(&shop.path(""));
    for (journal, name) in [
        (open(&shop, "shorter"), "out"),
        (other.open(), "out"),
        (shop.open(), "journal"),
        (shop.open(), "card"),
    ] {
        assert_eq!(
            journal.export(&shop.path(name), None, None).unwrap_err().code(),
            "journal.exists"
        );
    }
    assert_eq!(files_in(&shop.path("")), before);
}

#[test]
fn a_restore_takes_later_records_from_exports_and_refuses_other_ones() {
    let (shop, _) = filled(false);
    let old = shop.open();
    old.backup(&shop.path("backup")).unwrap();
    old.sign(&sale(1, "later")).unwrap();
    old.export(&shop.path("monday"), None, None).unwrap();
    old.sign(&report("r", "2026-01-15T20:00")).unwrap();
    old.sign(&sale(2, "last")).unwrap();
    old.export(&shop.path("tuesday"), None, None).unwrap();
    let whole = fs::read_to_string(shop.path("tuesday")).unwrap();
    fs::write(shop.path("cut"), &whole[..whole.len() - 200]).unwrap();
    let start = whole.rfind("<reportEncoded").unwrap();
    let before = whole[..start].rfind("<transactionEncoded").unwrap();
    fs::write(shop.path("gap"), [&whole[..before], &whole[start..]].concat()).unwrap();

    let restore = |files: &[&str]| {
        let files: Vec<_> = files.iter().map(|name| shop.path(name)).collect();
        TimJournal::restore(&shop.path("backup"), &shop.path("new"), &files, Default::default())
    };
    for name in ["cut", "gap"] {
        assert_eq!(restore(&[name]).map(drop).unwrap_err().code(), "journal.receipts");
        assert!(!shop.path("new").exists());
    }
    let new = restore(&["tuesday", "monday"]).unwrap();
    new.export(&shop.path("again"), None, None).unwrap();
    assert_eq!(fs::read_to_string(shop.path("again")).unwrap(), whole);
    assert_eq!(new.sign(&sale(1, "a")).unwrap().record.sequence(), 23);
}

/// A closed journal with transactions 1 to 4, and then report 1.
fn closed_day(is_version_1: bool) -> Shop {
    let shop = Shop::new(Mode::P192);
    let journal = shop.open();
    ["a", "b", "c", "d"].into_iter().for_each(|id| drop(journal.sign(&sale(1, id)).unwrap()));
    journal.sign(&report("r", "2026-01-15T20:00")).unwrap();
    drop(journal);
    if is_version_1 {
        make_version_1(&shop.path("journal"), "records");
    }
    shop
}

#[test]
fn a_row_without_a_checksum_must_agree_with_its_record_and_follow_the_one_before() {
    let shop = closed_day(true);
    let close_up = "DELETE FROM records WHERE position = 3;
                    UPDATE records SET position = position - 1 WHERE position > 3; VACUUM";
    for (sql, written, damage) in [
        ("UPDATE records SET number = 77 WHERE position = 2", 5, changed(2, 77)),
        ("UPDATE records SET date = '2026-01-16' WHERE position = 2", 5, changed(2, 2)),
        (close_up, 4, missing(1, 2)),
    ] {
        assert_eq!(spoilt(&shop, |path| edit(path, sql)), (written, vec![damage]));
    }
}

#[test]
fn a_row_is_missed_though_no_number_of_its_kind_comes_before_it() {
    let shop = closed_day(false);
    for (position, damage) in [
        (1, Damage::Missing { count: 1, after: None }),
        (5, Damage::End { after: Some("4".into()) }),
    ] {
        let sql = format!("DELETE FROM records WHERE position = {position}; VACUUM");
        assert_eq!(spoilt(&shop, |path| edit(path, &sql)), (4, vec![damage]));
    }
    assert_eq!(open(&shop, "spoilt").standing().unwrap().as_str(), "damaged");
}

#[test]
fn a_restore_refuses_an_export_with_a_record_that_it_cannot_read() {
    let shop = Shop::new(Mode::P192);
    let journal = shop.open();
    journal.backup(&shop.path("backup")).unwrap();
    ["a", "b"].into_iter().for_each(|id| drop(journal.sign(&sale(1, id)).unwrap()));
    journal.export(&shop.path("later"), None, None).unwrap();
    let whole = fs::read_to_string(shop.path("later")).unwrap();
    let (before, last) = whole.split_at(whole.rfind("<transactionEncoded").unwrap());
    let renamed = last.replace("transactionEncoded", "transaction");
    fs::write(shop.path("later"), format!("{before}{renamed}")).unwrap();
    let (backup, later) = (shop.path("backup"), [shop.path("later")]);
    let restored = TimJournal::restore(&backup, &shop.path("new"), &later, Default::default());
    assert_eq!(restored.unwrap_err().code(), "journal.receipts");
}
