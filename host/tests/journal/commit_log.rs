//! The log that a crash leaves at the end of the file. It is written here from `docs/formats.md`.

use std::fs;

use tillseal_testkit::sha256;

use crate::home::sell;
use crate::shop::Shop;

const PAGE: usize = 4096;
/// Where SQLite's header has the change counter, and the number of pages.
const COUNTER: std::ops::Range<usize> = 24..28;
const PAGES: std::ops::Range<usize> = 28..32;

/// The file without the room behind its database.
fn database(shop: &Shop) -> Vec<u8> {
    let file = fs::read(shop.path("journal")).unwrap();
    file[..u32::from_be_bytes(file[PAGES].try_into().unwrap()) as usize * PAGE].into()
}

fn log(before: &[u8], after: &[u8], counters: [&[u8]; 2]) -> Vec<u8> {
    let mut log = Vec::new();
    for (offset, page) in (0..).step_by(PAGE).zip(after.chunks(PAGE)) {
        if before.get(offset..offset + PAGE) != Some(page) {
            log.extend((offset as u64).to_be_bytes());
            log.extend((PAGE as u32).to_be_bytes());
            log.extend(page);
        }
    }
    let length = (log.len() as u64).to_be_bytes();
    log.extend([b"tillseal commit\0", &length[..], counters[0], counters[1]].concat());
    log.extend(sha256(&log));
    log
}

#[test]
fn a_log_counts_only_if_it_is_whole_and_belongs_to_the_database_before_it() {
    let shop = Shop::new();
    let journal = shop.create();
    let before = database(&shop);
    sell(&journal).unwrap();
    let after = database(&shop);
    assert_eq!(before.len(), after.len());
    let whole = log(&before, &after, [&before[COUNTER], &after[COUNTER]]);
    let foreign = log(&before, &after, [&[9; 4], &[9; 4]]);
    let (mut torn, mut overlong) = (whole.clone(), whole.clone());
    torn[100] ^= 1;
    overlong[whole.len() - 48] = 1;

    // A till's record can look like a log, and lie in the database's last pages.
    let mut longer = before.clone();
    longer.resize(before.len() + whole.len().next_multiple_of(PAGE) - whole.len(), 0);
    let pages = (longer.len() + whole.len()) / PAGE;
    longer[PAGES].copy_from_slice(&(pages as u32).to_be_bytes());

    let begun = [&after[..PAGE], &before[PAGE..]].concat();
    let garbled = [&[0x55; 512], &before[512..]].concat();
    for (story, file, log, receipts) in [
        ("nothing is in its place", &before, &whole, 2),
        ("the first page is in its place", &begun, &whole, 2),
        ("the first sector is garbage", &garbled, &whole, 2),
        ("the log is torn", &before, &torn, 1),
        ("it is longer than the file", &before, &overlong, 1),
        ("another program has changed the database", &before, &foreign, 1),
        ("it lies inside the database", &longer, &whole, 1),
    ] {
        fs::write(shop.path("crashed"), [&file[..], log].concat()).unwrap();
        let status = shop.open("crashed").status().unwrap();
        let found = (status.state.receipts(), status.standing.as_str());
        assert_eq!(found, (receipts, "copy"), "{story}");
    }

    // The first writer applies the log, and goes on from it.
    fs::write(shop.path("crashed"), [before, whole].concat()).unwrap();
    let crashed = shop.open("crashed");
    crashed.adopt().unwrap();
    sell(&crashed).unwrap();
    assert_eq!(shop.valid_numbers(&crashed).len(), 3);
}

/// The log of an earlier commit can hold the key of a device that is retired by now.
#[test]
fn a_finished_commit_leaves_only_zeros_behind_the_database() {
    let shop = Shop::new();
    sell(&shop.create()).unwrap();
    let file = fs::read(shop.path("journal")).unwrap();
    assert!(file[database(&shop).len()..].iter().all(|byte| *byte == 0));
}
