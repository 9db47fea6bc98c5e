//! Programs such as `cp` and `rm` ask for no lock, and may come at any moment.

use std::fs;
use std::path::Path;
use std::sync::Arc;

use tillseal_host::journal::{Journal, JournalError};

use crate::home::sell;
use crate::shop::{Shop, sale};

/// The refusal of a sale during which `act` gets the journal's path. The journal reads the clock while
/// it has its locks.
fn disturbed_sale(shop: &Shop, act: impl Fn(&Path) + Send + Sync + 'static) -> JournalError {
    let (mut options, path) = (shop.options(), shop.path("journal"));
    let clock = options.clock.take().unwrap();
    options.clock = Some(Arc::new(move || {
        act(&path);
        clock()
    }));
    Journal::open(&shop.path("journal"), options).unwrap().book(&sale(1)).unwrap_err()
}

#[test]
fn a_sale_writes_nothing_into_a_file_that_was_overwritten_meanwhile() {
    let shop = Shop::new();
    let journal = shop.create();
    let older = fs::read(shop.path("journal")).unwrap();
    journal.acknowledge().unwrap();
    let content = older.clone();
    let refusal = disturbed_sale(&shop, move |path| fs::write(path, &content).unwrap());
    assert_eq!((refusal.code(), refusal.problem().may_be_stored), ("journal.moved", false));
    assert!(fs::read(shop.path("journal")).unwrap() == older);
}

/// A move to another disk is a copy and a deletion, and the copy may or may not have the sale.
#[cfg(unix)]
#[test]
fn a_sale_during_which_the_file_is_deleted_may_be_stored_and_is_not_found_in_that_file() {
    let shop = Shop::new();
    let journal = shop.create();
    let refusal = disturbed_sale(&shop, |path| drop(fs::remove_file(path)));
    assert_eq!((refusal.code(), refusal.problem().may_be_stored), ("journal.maybe_stored", true));
    assert_eq!(journal.receipt(None).unwrap_err().code(), "journal.moved");
    assert_eq!(journal.look_up("a").unwrap_err().code(), "journal.moved");
}

#[test]
fn an_open_journal_signs_for_no_other_that_is_written_over_it() {
    let other = Shop::new();
    drop(other.create());
    let insika = Path::new("tests/samples/insika-journal-v2.sqlite");
    for (source, has_sold) in [(&*other.path("journal"), true), (insika, false)] {
        let shop = Shop::new();
        drop(shop.create());
        let journal = shop.open("journal");
        has_sold.then(|| sell(&journal).unwrap());
        fs::write(shop.path("journal"), fs::read(source).unwrap()).unwrap();
        assert_eq!(journal.book(&sale(1)).unwrap_err().code(), "journal.moved");
        assert_eq!(journal.adopt().unwrap_err().code(), "journal.moved");
    }
}

#[test]
fn a_copy_whose_index_does_not_fit_its_table_is_not_adopted() {
    let shop = Shop::new();
    drop(shop.create());
    fs::copy(shop.path("journal"), shop.path("copy")).unwrap();
    let tear = "PRAGMA writable_schema = ON;
                UPDATE sqlite_schema SET sql = replace(sql, '(time)', '(serial)') WHERE name = 'times'";
    rusqlite::Connection::open(shop.path("copy")).unwrap().execute_batch(tear).unwrap();
    assert_eq!(shop.open("copy").adopt().unwrap_err().code(), "journal.damaged");
    assert_eq!(sell(&shop.open("journal")), Ok("2".into()));
}
