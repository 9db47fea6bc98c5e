//! A damaged state signs nothing.

use std::fs;
use std::ops::Range;

use rusqlite::Connection;
use tillseal_core::rksv::Amounts;
use tillseal_core::rksv::register::Request;

use crate::shop::{Shop, sale};

/// Where the value that `query` selects stands in the file.
pub(crate) fn bytes_of(path: &std::path::Path, query: &str) -> Option<Range<usize>> {
    let value: String =
        Connection::open(path).unwrap().query_one(query, [], |row| row.get(0)).unwrap();
    let file = fs::read(path).unwrap();
    let mut places =
        file.windows(value.len()).enumerate().filter(|(_, part)| *part == value.as_bytes());
    let (start, _) = places.next()?;
    places.next().is_none().then_some(start..start + value.len())
}

#[test]
fn a_flipped_bit_anywhere_in_the_state_is_refused_whatever_the_last_receipt_is() {
    let lasts = [
        Request::sale(Amounts([100, 0, 0, 0, 0])),
        Request::cancellation(Amounts([-100, 0, 0, 0, 0])),
        Request::training(Amounts([100, 0, 0, 0, 0])),
    ];
    for (round, last) in lasts.into_iter().enumerate() {
        let (shop, order) = (Shop::new(), sale(1250));
        let (journal, path) = (shop.create(), shop.path("journal"));
        journal.book(&order).and_then(|_| journal.book(&last.into())).unwrap();
        let whole = fs::read(&path).unwrap();
        let queries = ["SELECT state FROM register", "SELECT content FROM home"];
        for index in queries.into_iter().flat_map(|query| bytes_of(&path, query).unwrap()) {
            let mut damaged = whole.clone();
            damaged[index] ^= 1 << ((index + 3 * round) % 8);
            fs::write(&path, &damaged).unwrap();
            assert_eq!(journal.book(&order).unwrap_err().code(), "journal.damaged", "{index}");
            assert!(journal.adopt().is_err() && journal.acknowledge().is_err());
        }
        fs::write(&path, whole).unwrap();
        journal.book(&order).unwrap();
        assert_eq!(shop.valid_numbers(&journal).len(), 4);
    }
}

/// Version 1 has no digest. The sample's total is 12.50, and its last receipt is a cancellation.
#[test]
fn a_state_that_version_1_stored_is_checked_against_the_receipts() {
    for (right, wrong) in
        [("\"1250\"", "\"1350\""), ("KASSE-1", "KASSE-3"), ("2026-12-30", "2026-12-20")]
    {
        let shop = crate::versions::crashed();
        let change = "UPDATE register SET state = replace(state, ?, ?)";
        Connection::open(shop.path("journal")).unwrap().execute(change, [right, wrong]).unwrap();
        let journal = shop.open("journal");
        journal.acknowledge().unwrap();
        assert_eq!(journal.standing().unwrap().as_str(), "damaged");
        assert_eq!(journal.book(&sale(1)).unwrap_err().code(), "journal.damaged", "{wrong}");
    }
}

#[test]
fn a_file_that_is_cut_short_signs_nothing() {
    let shop = Shop::new();
    let (journal, mut order) = (shop.create(), sale(1));
    order.record = Some(format!("\"{}\"", "x".repeat(20_000)));
    journal.book(&order).and_then(|_| journal.book(&sale(1))).unwrap();
    let file = fs::read(shop.path("journal")).unwrap();
    let pages = u32::from_be_bytes(file[28..32].try_into().unwrap()) as usize;
    fs::write(shop.path("journal"), &file[..(pages - 1) * 4096]).unwrap();
    assert_eq!(shop.open("journal").book(&sale(1)).unwrap_err().code(), "journal.damaged");
}

#[test]
fn a_file_signs_nothing_if_its_last_receipt_its_end_or_its_backup_mark_has_changed() {
    let other_receipt =
        "DROP TRIGGER keep_receipts_unchanged; UPDATE receipts SET jws = jws || 'A'";
    for (sql, lost_pages, code) in [
        (other_receipt, 0, "journal.tampered"),
        ("CREATE TABLE unread AS SELECT zeroblob(20000)", 1, "journal.damaged"),
        ("UPDATE register SET is_backup = 1", 0, "journal.backup"),
    ] {
        let shop = Shop::new();
        drop(shop.create());
        Connection::open(shop.path("journal")).unwrap().execute_batch(sql).unwrap();
        let file = fs::read(shop.path("journal")).unwrap();
        let pages = u32::from_be_bytes(file[28..32].try_into().unwrap()) as usize;
        fs::write(shop.path("journal"), &file[..(pages - lost_pages) * 4096]).unwrap();
        let journal = shop.open("journal");
        assert_ne!(journal.standing().unwrap().as_str(), "ready");
        assert_eq!(journal.book(&sale(1)).unwrap_err().code(), code);
    }
}
