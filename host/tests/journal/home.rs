//! One file, one chain: what happens to a journal's file, and whether it then signs.

use std::fs;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};

use tillseal_host::journal::{Journal, Later, Standing};

use crate::shop::{Shop, number, sale};

/// The number of the next sale, or the code of its refusal, with which the status must agree.
#[track_caller]
pub(crate) fn sell(journal: &Journal) -> Result<String, &'static str> {
    let foreseen = journal.refusal().unwrap().map(|error| error.code());
    assert_eq!(journal.status().unwrap().standing == Standing::Ready, foreseen.is_none());
    let outcome = journal.book(&sale(100)).map_err(|error| error.code());
    assert_eq!(outcome.as_ref().err(), foreseen.as_ref());
    outcome.map(|booked| number(&booked).into())
}

fn copy(shop: &Shop, from: &str, to: &str) {
    fs::write(shop.path(to), fs::read(shop.path(from)).unwrap()).unwrap();
}

fn forget_state(shop: &Shop) {
    fs::remove_dir_all(shop.path("state")).unwrap();
}

#[test]
fn the_one_file_holds_each_receipt_though_the_till_opens_and_closes_it() {
    let shop = Shop::new();
    let journal = shop.create();
    for count in 2..6 {
        assert_eq!(sell(&journal), Ok(count.to_string()));
        copy(&shop, "journal", "copy");
        assert_eq!(shop.open("copy").status().unwrap().state.receipts(), count);
        drop(shop.open("journal").status().unwrap());
    }
    let names = fs::read_dir(shop.path("")).unwrap().map(|entry| entry.unwrap().file_name());
    // Wine keeps an alternate data stream in a file of its own.
    let names = names.filter(|name| !name.to_string_lossy().contains(':'));
    assert_eq!(names.filter(|name| name.to_string_lossy().contains("journal")).count(), 1);
    assert_eq!(shop.valid_numbers(&journal).len(), 5);
}

/// The journal reads the clock while it has its locks.
#[test]
fn a_copy_in_the_middle_of_a_sale_neither_sells_nor_frees_the_locks() {
    let shop = Arc::new(Shop::new());
    drop(shop.create());
    let (mut options, inner, was_locked) =
        (shop.options(), shop.clone(), Arc::new(AtomicBool::new(false)));
    let (clock, seen) = (options.clock.take().unwrap(), was_locked.clone());
    options.clock = Some(Arc::new(move || {
        copy(&inner, "journal", "copy");
        let other = rusqlite::Connection::open(inner.path("journal")).unwrap();
        other.busy_timeout(std::time::Duration::ZERO).unwrap();
        seen.store(other.execute_batch("BEGIN IMMEDIATE").is_err(), SeqCst);
        assert_eq!(inner.open("journal").status().unwrap().state.receipts(), 1);
        clock()
    }));
    Journal::open(&shop.path("journal"), options).unwrap().book(&sale(1)).unwrap();
    assert!(was_locked.load(SeqCst));
    assert_eq!(sell(&shop.open("copy")), Err("journal.copy"));
    assert_eq!(sell(&shop.open("journal")), Ok("3".into()));
}

#[cfg(unix)]
#[test]
fn it_sells_on_after_its_file_or_its_folder_is_renamed_while_open() {
    let shop = Shop::new();
    let journal = shop.create();
    fs::create_dir(shop.path("a")).unwrap();
    fs::rename(shop.path("journal"), shop.path("a/moved")).unwrap();
    assert_eq!(sell(&journal), Ok("2".into()));
    fs::rename(shop.path("a"), shop.path("b")).unwrap();
    assert_eq!(sell(&journal), Ok("3".into()));
    assert_eq!(sell(&shop.open("b/moved")), Ok("4".into()));
    assert_eq!(shop.valid_numbers(&journal), ["1", "2", "3", "4"]);
}

#[cfg(target_os = "linux")]
#[test]
fn a_file_that_is_deleted_or_replaced_while_open_refuses_and_can_be_rescued() {
    for replaces in [false, true] {
        let shop = Shop::new();
        let journal = shop.create();
        copy(&shop, "journal", "copy");
        sell(&journal).unwrap();
        match replaces {
            true => fs::rename(shop.path("copy"), shop.path("journal")).unwrap(),
            false => fs::remove_file(shop.path("journal")).unwrap(),
        }
        assert_eq!(sell(&journal), Err("journal.moved"));
        journal.backup(&shop.path("backup")).unwrap();
        assert_eq!(shop.valid_numbers(&shop.open("backup")), ["1", "2"]);
    }
}

#[test]
fn sales_under_two_linked_names_make_one_chain() {
    let shop = Shop::new();
    drop(shop.create());
    fs::create_dir(shop.path("other")).unwrap();
    fs::hard_link(shop.path("journal"), shop.path("other/link")).unwrap();
    std::thread::scope(|scope| {
        for name in ["journal", "other/link"] {
            let journal = shop.open(name);
            scope.spawn(move || (0..30).for_each(|_| drop(journal.book(&sale(1)).unwrap())));
        }
    });
    let expected: Vec<String> = (1..=61).map(|number| number.to_string()).collect();
    assert_eq!(shop.valid_numbers(&shop.open("other/link")), expected);
}

#[test]
fn a_copy_signs_once_it_is_adopted_and_then_the_original_does_not() {
    let shop = Shop::new();
    let original = shop.create();
    copy(&shop, "journal", "copy");
    forget_state(&shop);
    let copied = shop.open("copy");
    assert_eq!(sell(&copied), Err("journal.copy"));
    assert!(copied.refusal().unwrap().unwrap().to_string().contains("adopt it"));
    assert_eq!(copied.acknowledge().unwrap_err().code(), "journal.copy");
    assert_eq!(shop.valid_numbers(&copied), ["1"]);

    copied.adopt().unwrap();
    let first = sell(&copied).unwrap();
    assert!(first.starts_with('T') && first.ends_with("-1"), "{first}");
    assert_eq!(sell(&original), Err("journal.outdated"));
    // In the same second, and from the same receipt.
    shop.forget_journals();
    original.adopt().unwrap();
    assert_ne!(sell(&original).unwrap(), first);
    assert_eq!(sell(&copied), Err("journal.outdated"));
}

#[test]
fn an_older_state_that_is_put_back_refuses() {
    for (in_place, is_open) in [(true, true), (true, false), (false, false)] {
        let shop = Shop::new();
        let journal = shop.create();
        copy(&shop, "journal", "old");
        sell(&journal).unwrap();
        let journal = Some(journal).filter(|_| is_open);
        match in_place {
            true => copy(&shop, "old", "journal"),
            false => fs::rename(shop.path("old"), shop.path("journal")).unwrap(),
        }
        let journal = journal.unwrap_or_else(|| shop.open("journal"));
        assert_eq!(sell(&journal), Err("journal.outdated"));
        journal.adopt().unwrap();
        assert!(sell(&journal).unwrap().starts_with('T'));
    }
}

/// Removes the notes that a file or a folder has in its extended attributes.
#[cfg(target_os = "linux")]
pub(crate) fn strip(path: std::path::PathBuf) {
    let mut names = [0; 1000];
    let length = rustix::fs::listxattr(&path, &mut names).unwrap_or(0);
    for name in names[..length].split(|byte| *byte == 0).filter(|name| name.starts_with(b"user.")) {
        rustix::fs::removexattr(&path, name).unwrap();
    }
}

#[cfg(target_os = "linux")]
#[test]
fn an_open_journal_tells_an_older_state_without_any_note() {
    let shop = Shop::new();
    let journal = shop.create();
    copy(&shop, "journal", "old");
    sell(&journal).unwrap();
    ["journal", ""].into_iter().for_each(|name| strip(shop.path(name)));
    forget_state(&shop);
    copy(&shop, "old", "journal");
    assert_eq!(sell(&journal), Err("journal.outdated"));
}

#[cfg(target_os = "linux")]
#[test]
fn each_note_alone_tells_an_older_state() {
    use rustix::fs::{XattrFlags, setxattr};
    for kept in ["file", "folder", "state", "none"] {
        let shop = Shop::new();
        if setxattr(shop.path(""), "user.trial", b"", XattrFlags::empty()).is_err() {
            return tillseal_testkit::skip("the scratch folder has no extended attributes");
        }
        drop(shop.create());
        copy(&shop, "journal", "old");
        sell(&shop.open("journal")).unwrap();
        (kept != "file").then(|| strip(shop.path("journal")));
        (kept != "folder").then(|| strip(shop.path("")));
        (kept != "state").then(|| forget_state(&shop));
        assert_eq!(shop.open("journal").standing().unwrap(), Standing::Ready);
        copy(&shop, "old", "journal");
        let expected = if kept == "none" { Standing::Ready } else { Standing::Outdated };
        assert_eq!(shop.open("journal").standing().unwrap(), expected, "{kept}");
    }
}

#[test]
fn a_state_folder_that_is_missing_behind_torn_or_unwritable_stops_no_sale() {
    let shop = Shop::new();
    drop(shop.create());
    let note = fs::read_dir(shop.path("state/journals")).unwrap().next().unwrap().unwrap().path();
    let behind = fs::read(&note).unwrap();
    for content in [&behind[..], &[0xff; 20], &behind[..7], &behind] {
        sell(&shop.open("journal")).unwrap();
        fs::write(&note, content).unwrap();
    }
    sell(&shop.open("journal")).unwrap();
    forget_state(&shop);
    sell(&shop.open("journal")).unwrap();
    forget_state(&shop);
    fs::write(shop.path("state"), "a file in the folder's way").unwrap();
    sell(&shop.open("journal")).unwrap();
}

#[test]
fn two_users_with_their_own_state_folders_share_a_journal() {
    let shop = Shop::new();
    let mut options = shop.options();
    options.state_folder = Some(shop.path("other user"));
    let users = [shop.create(), Journal::open(&shop.path("journal"), options).unwrap()];
    for (user, adopts) in [(1, false), (0, true), (0, true), (1, false), (1, true), (0, false)] {
        adopts.then(|| users[user].adopt().unwrap());
        sell(&users[user]).unwrap();
    }
}

#[test]
fn the_old_journal_is_outdated_as_soon_as_a_backup_of_it_is_restored() {
    let shop = Shop::new();
    let old = shop.create();
    old.backup(&shop.path("backup")).unwrap();
    assert_eq!(sell(&shop.open("backup")), Err("journal.backup"));
    assert_eq!(shop.open("backup").adopt().unwrap_err().code(), "journal.backup");
    sell(&old).unwrap();
    shop.forget_journals();
    fs::create_dir(shop.path("elsewhere")).unwrap();
    let path = shop.path("elsewhere/new");
    let (new, _) =
        Journal::restore(&shop.path("backup"), &path, &Later::Acknowledged, shop.options())
            .unwrap();
    assert_eq!(sell(&old), Err("journal.outdated"));
    sell(&new).unwrap();
}

#[test]
fn a_journal_that_was_handed_over_signs_nowhere_until_it_is_adopted() {
    let shop = Shop::new();
    let journal = shop.create();
    copy(&shop, "journal", "stray");
    assert_eq!(shop.open("stray").hand_over().unwrap_err().code(), "journal.copy");
    assert_eq!(sell(&journal), Ok("2".into()), "a copy has no say");
    journal.hand_over().unwrap();
    copy(&shop, "journal", "new");
    forget_state(&shop);
    let new = shop.open("new");
    assert_eq!([sell(&journal), sell(&new)], [const { Err("journal.handed_over") }; 2]);
    new.adopt().unwrap();
    sell(&new).unwrap();
    assert_eq!(sell(&journal), Err("journal.handed_over"));
    assert_eq!(shop.valid_numbers(&new).len(), 3);
}

#[test]
fn an_open_journal_sees_another_state_that_has_as_many_commits() {
    let shop = Shop::new();
    let journal = shop.create();
    copy(&shop, "journal", "old");
    (0..2).for_each(|_| drop(sell(&journal).unwrap()));
    copy(&shop, "old", "journal");
    let other = shop.open("journal");
    other.adopt().unwrap();
    let first = sell(&other).unwrap();
    let second = sell(&journal).unwrap();
    assert_eq!(shop.valid_numbers(&other), ["1", &first, &second]);
}

#[test]
fn a_request_is_looked_up_without_booking() {
    let shop = Shop::new();
    let journal = shop.create();
    sell(&journal).unwrap();
    shop.set_clock("2024-06-01T10:00:00");
    let mut order = sale(100);
    order.request_id = Some("a".into());
    assert_eq!(journal.look_up("a").unwrap(), None);
    let booked = journal.book(&order).unwrap();
    let found = journal.look_up("a").unwrap().unwrap();
    assert_eq!((found.preceding.len(), found.repeated), (1, true));
    assert_eq!((found.preceding, found.requested), (booked.preceding, booked.requested));
    assert_eq!(journal.look_up("").unwrap_err().code(), "journal.request_id");
    assert_eq!(journal.status().unwrap().state.receipts(), 4);
}

#[test]
fn a_look_up_waits_for_the_sale_that_is_being_signed() {
    let (shop, (signing, has_begun)) = (Shop::new(), std::sync::mpsc::channel());
    let (other, mut options, mut order) = (shop.create(), shop.options(), sale(100));
    let clock = options.clock.take().unwrap();
    options.clock = Some(Arc::new(move || {
        signing.send(()).unwrap();
        std::thread::sleep(std::time::Duration::from_millis(100));
        clock()
    }));
    order.request_id = Some("a".into());
    let journal = Journal::open(&shop.path("journal"), options).unwrap();
    std::thread::scope(|scope| {
        scope.spawn(|| journal.book(&order).unwrap());
        has_begun.recv().unwrap();
        assert!(other.look_up("a").unwrap().is_some());
    });
}

#[test]
fn the_state_from_before_a_hand_over_is_outdated() {
    let shop = Shop::new();
    let journal = shop.create();
    copy(&shop, "journal", "old");
    journal.hand_over().unwrap();
    copy(&shop, "old", "journal");
    assert_eq!(sell(&shop.open("journal")), Err("journal.outdated"));
}

#[test]
fn a_sale_waits_while_another_program_reads() {
    let shop = Shop::new();
    let journal = shop.create();
    let reader = rusqlite::Connection::open(shop.path("journal")).unwrap();
    reader.execute_batch("BEGIN; SELECT count(*) FROM receipts").unwrap();
    std::thread::scope(|scope| {
        let selling = scope.spawn(|| journal.book(&sale(1)).unwrap());
        std::thread::sleep(std::time::Duration::from_millis(300));
        let has_waited = !selling.is_finished();
        drop(reader);
        assert!(has_waited);
    });
}
