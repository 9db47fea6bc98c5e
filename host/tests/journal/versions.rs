//! A sample of each stored version. Those of version 1 were written by the release that had it.

use std::fs;

use rusqlite::Connection;
use tillseal_host::journal::{Journal, Later};

use crate::home::sell;
use crate::shop::{Shop, number, sale};

fn take(shop: &Shop, sample: &str, name: &str) {
    fs::write(shop.path(name), fs::read(format!("tests/samples/{sample}")).unwrap()).unwrap();
}

/// On the evening of the day on which most samples were made.
fn shop() -> Shop {
    let shop = Shop::new();
    shop.set_clock("2026-12-30T20:00:00");
    shop
}

/// The file has the start receipt and the sale "a". Only its log has the sale "b" and the
/// cancellation "c".
pub(crate) fn crashed() -> Shop {
    let shop = shop();
    take(&shop, "crashed-v1.sqlite", "journal");
    take(&shop, "crashed-v1.sqlite-wal", "journal-wal");
    shop
}

/// The sample has a start receipt and, on 14 May 2024, a sale of 12.50 with the request id "a".
#[test]
fn a_journal_of_version_1_binds_itself_when_it_is_first_opened() {
    let shop = Shop::new();
    take(&shop, "journal-v1.sqlite", "journal");
    let journal = shop.open("journal");
    fs::copy(shop.path("journal"), shop.path("copy")).unwrap();
    assert_eq!(sell(&shop.open("copy")), Err("journal.copy"));
    let mut repeated = sale(1250);
    repeated.request_id = Some("a".into());
    assert_eq!(number(&journal.book(&repeated).unwrap()), "2");
    shop.set_clock("2024-06-01T10:00:00");
    journal.book(&sale(1)).unwrap();
    assert_eq!(shop.valid_numbers(&journal), ["1", "2", "3", "4"]);
    assert!(
        fs::read_to_string(shop.path("out/receipt-records.jsonl")).unwrap().contains("Melange")
    );
}

#[test]
fn of_two_copies_of_version_1_the_first_that_sells_is_the_journal() {
    let shop = Shop::new();
    let [looked_at, used] = ["looked at", "journal"].map(|name| {
        take(&shop, "journal-v1.sqlite", name);
        shop.open(name)
    });
    assert_eq!(sell(&used), Ok("3".into()));
    assert_eq!(sell(&looked_at), Err("journal.outdated"));
    take(&shop, "journal-v1.sqlite", "journal");
    assert_eq!(sell(&used), Err("journal.outdated"));
}

#[test]
fn the_log_that_a_crash_of_version_1_left_goes_into_the_file() {
    let shop = crashed();
    let journal = shop.open("journal");
    assert!(!shop.path("journal-wal").exists());
    assert_eq!(number(&journal.look_up("c").unwrap().unwrap()), "4");
    assert_eq!(sell(&journal), Ok("5".into()));
    assert_eq!(shop.valid_numbers(&journal), ["1", "2", "3", "4", "5"]);
}

#[test]
fn a_torn_log_of_version_1_gives_what_sqlite_reads_of_it() {
    let log = fs::read("tests/samples/crashed-v1.sqlite-wal").unwrap();
    let mut counts = std::collections::BTreeSet::new();
    for place in (0..log.len()).step_by(2900).chain([20, 36, log.len() - 1]) {
        let mut flipped = log.clone();
        flipped[place] ^= 4;
        for torn in [&log[..=place], &flipped] {
            let [ours, theirs] = [crashed(), crashed()];
            for shop in [&ours, &theirs] {
                fs::write(shop.path("journal-wal"), torn).unwrap();
            }
            let sqlite = Connection::open(theirs.path("journal")).unwrap();
            let count: u32 =
                sqlite.query_one("SELECT count(*) FROM receipts", [], |row| row.get(0)).unwrap();
            assert_eq!(sell(&ours.open("journal")), Ok((count + 1).to_string()), "{place}");
            counts.insert(count);
        }
    }
    assert_eq!(Vec::from_iter(counts), [2, 3, 4]);
}

/// The plain connection stands for the older release. It loses its locks when the journal closes a
/// handle, as that release's did when its process copied the folder.
#[cfg(target_os = "linux")]
#[test]
fn while_the_older_release_has_it_open_it_is_read_but_not_changed() {
    let shop = crashed();
    let older = Connection::open(shop.path("journal")).unwrap();
    older.execute_batch("UPDATE register SET devices_version = 7").unwrap();
    let journal = shop.open("journal");
    assert_eq!(shop.valid_numbers(&journal).len(), 4);
    let refusal = journal.book(&sale(1)).unwrap_err();
    assert!(refusal.to_string().contains("earlier tillseal"), "{refusal}");
    older.execute_batch("UPDATE register SET devices_version = 8").unwrap();
    drop(older);
    assert_eq!(sell(&journal), Ok("5".into()));
}

#[test]
fn a_backup_of_either_version_stays_as_it_is_and_restores() {
    for sample in ["backup-v1.sqlite", "backup-v2.sqlite"] {
        let shop = shop();
        take(&shop, sample, "backup");
        let backup = shop.open("backup");
        assert_eq!(sell(&backup), Err("journal.backup"));
        assert_eq!(shop.valid_numbers(&backup), ["1", "2"]);
        let (from, to) = (shop.path("backup"), shop.path("new"));
        let (new, _) = Journal::restore(&from, &to, &Later::Acknowledged, shop.options()).unwrap();
        sell(&new).unwrap();
        assert_eq!(shop.valid_numbers(&new).len(), 3);
        assert_eq!(fs::read(from).unwrap(), fs::read(format!("tests/samples/{sample}")).unwrap());
    }
}

#[test]
fn a_journal_of_version_1_is_outdated_by_a_restore_of_its_backup() {
    let shop = crashed();
    take(&shop, "backup-v1.sqlite", "backup");
    Journal::restore(&shop.path("backup"), &shop.path("new"), &Later::Acknowledged, shop.options())
        .unwrap();
    assert_eq!(sell(&shop.open("journal")), Err("journal.outdated"));
}

/// Its process was killed while it wrote the pages of the sale "b", which only the log has whole.
#[test]
fn a_journal_of_version_2_opens_with_the_log_of_its_last_commit() {
    let shop = shop();
    take(&shop, "crashed-v2.sqlite", "journal");
    let journal = shop.open("journal");
    assert_eq!(shop.valid_numbers(&journal), ["1", "2", "3"]);
    assert_eq!(sell(&journal), Err("journal.copy"));
    journal.adopt().unwrap();
    assert_eq!(number(&journal.look_up("b").unwrap().unwrap()), "3");
    sell(&journal).unwrap();
    assert_eq!(shop.valid_numbers(&journal).len(), 4);
}

/// Gives a write-ahead log the checksums that section 4.2 of SQLite's file format asks for.
fn seal(log: &mut [u8]) {
    let word = if log[3] & 1 == 1 { u32::from_be_bytes } else { u32::from_le_bytes };
    let mut sums = [0_u32; 2];
    let mut add = |bytes: &[u8]| {
        for [one, other] in bytes.as_chunks().0.as_chunks().0 {
            sums[0] = sums[0].wrapping_add(word(*one)).wrapping_add(sums[1]);
            sums[1] = sums[1].wrapping_add(word(*other)).wrapping_add(sums[0]);
        }
        sums.map(u32::to_be_bytes).concat()
    };
    let sum = add(&log[..24]);
    log[24..32].copy_from_slice(&sum);
    for frame in log[32..].chunks_mut(24 + 4096) {
        add(&frame[..8]);
        let sum = add(&frame[24..]);
        frame[16..24].copy_from_slice(&sum);
    }
}

#[test]
fn a_log_of_version_1_with_sound_frames_gives_what_sqlite_reads_of_it() {
    let log = fs::read("tests/samples/crashed-v1.sqlite-wal").unwrap();
    let last = log.len() - (24 + 4096);
    for (story, place, byte, receipts) in [
        ("from a big-endian machine", 3, 0x83, 4),
        ("of another kind", 3, 0x84, 2),
        ("with a wrong checksum in its header", 24, !log[24], 2),
        ("a frame of an earlier log", last + 8, !log[last + 8], 3),
        ("a frame for page 0", last + 3, 0, 3),
    ] {
        let mut changed = log.clone();
        changed[place] = byte;
        seal(&mut changed);
        changed[place] = byte;
        let [ours, theirs] = [crashed(), crashed()];
        for shop in [&ours, &theirs] {
            fs::write(shop.path("journal-wal"), &changed).unwrap();
        }
        let sqlite = Connection::open(theirs.path("journal")).unwrap();
        let count: u32 =
            sqlite.query_one("SELECT count(*) FROM receipts", [], |row| row.get(0)).unwrap();
        let read = ours.open("journal").status().unwrap().state.receipts();
        assert_eq!([read, count.into()], [receipts; 2], "{story}");
    }
}

#[test]
fn an_outdated_journal_of_version_1_is_bound_to_its_file_too() {
    let (shop, other_machine) = (Shop::new(), Shop::new());
    ["journal", "outdated"].into_iter().for_each(|name| take(&shop, "journal-v1.sqlite", name));
    sell(&shop.open("journal")).unwrap();
    assert_eq!(sell(&shop.open("outdated")), Err("journal.outdated"));
    fs::write(other_machine.path("copy"), fs::read(shop.path("outdated")).unwrap()).unwrap();
    assert_eq!(sell(&other_machine.open("copy")), Err("journal.copy"));
}

#[cfg(target_os = "linux")]
#[test]
fn a_sale_waits_a_moment_for_an_older_release_that_has_only_read() {
    let shop = Shop::new();
    take(&shop, "journal-v1.sqlite", "journal");
    let older = Connection::open(shop.path("journal")).unwrap();
    older.execute_batch("PRAGMA journal_mode = WAL; SELECT count(*) FROM receipts").unwrap();
    let before = fs::read(shop.path("journal")).unwrap();
    let journal = shop.open("journal");
    assert!(fs::read(shop.path("journal")).unwrap() == before);
    std::thread::spawn(move || {
        std::thread::sleep(std::time::Duration::from_millis(200));
        drop(older);
    });
    assert_eq!(number(&journal.book(&sale(1)).unwrap()), "3");
}
