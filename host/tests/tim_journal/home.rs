//! One file, one chain, and a sample of each stored version.

use std::fs;

use tillseal_core::insika::Mode;
use tillseal_host::journal::TimJournal;

use crate::shop::{Death, Shop, sale};

/// The number of the next booking, or the code of its refusal.
fn book(journal: &TimJournal, id: &str) -> Result<u32, &'static str> {
    journal
        .sign(&sale(100, id))
        .map(|signed| signed.record.sequence())
        .map_err(|error| error.code())
}

fn open(shop: &Shop, name: &str) -> TimJournal {
    TimJournal::open(&shop.path(name), shop.options(shop.source())).unwrap()
}

fn copy(shop: &Shop, from: &str, to: &str) {
    fs::write(shop.path(to), fs::read(shop.path(from)).unwrap()).unwrap();
}

#[test]
fn a_copy_refuses_before_the_card_signs_until_it_is_adopted() {
    let shop = Shop::new(Mode::P256);
    let journal = open(&shop, "journal");
    copy(&shop, "journal", "copy");
    let copied = open(&shop, "copy");
    assert_eq!(book(&copied, "a"), Err("journal.copy"));
    assert!(copied.refusal().unwrap().unwrap().to_string().contains("adopt it"));
    assert_eq!(book(&journal, "a"), Ok(1));

    journal.hand_over().unwrap();
    copy(&shop, "journal", "copy");
    assert_eq!([&journal, &copied].map(|file| book(file, "b")), [Err("journal.handed_over"); 2]);
    copied.adopt().unwrap();
    assert_eq!(book(&copied, "b"), Ok(2));
}

#[test]
fn an_older_state_that_is_put_back_refuses_and_once_adopted_shows_its_gap() {
    let shop = Shop::new(Mode::P256);
    copy(&shop, "journal", "old");
    book(&open(&shop, "journal"), "a").unwrap();
    copy(&shop, "old", "journal");
    let journal = open(&shop, "journal");
    assert_eq!(journal.standing().unwrap().as_str(), "outdated");
    assert_eq!(book(&journal, "b"), Err("journal.outdated"));
    journal.adopt().unwrap();
    assert!(book(&journal, "b").is_err() && journal.accept_gap().unwrap());
    assert_eq!(book(&journal, "b"), Ok(2));
}

#[cfg(unix)]
#[test]
fn a_rename_and_a_link_lose_no_booking_and_a_deletion_refuses() {
    let shop = Shop::new(Mode::P256);
    let journal = open(&shop, "journal");
    fs::rename(shop.path("journal"), shop.path("moved")).unwrap();
    fs::hard_link(shop.path("moved"), shop.path("journal")).unwrap();
    let linked = open(&shop, "moved");
    std::thread::scope(|scope| {
        for (till, journal) in [&journal, &linked].into_iter().enumerate() {
            let shop = &shop;
            scope.spawn(move || {
                for sale in 0..5 {
                    book(journal, &format!("{till} {sale}")).unwrap();
                    copy(shop, "moved", &format!("copy {till}"));
                }
            });
        }
    });
    assert_eq!(shop.audit(None, None).1, 10);
    fs::remove_file(shop.path("journal"))
        .and_then(|()| fs::remove_file(shop.path("moved")))
        .unwrap();
    assert_eq!(book(&journal, "late"), Err("journal.moved"));
}

#[test]
fn a_changed_state_is_refused() {
    let shop = Shop::new(Mode::P256);
    let other = rusqlite::Connection::open(shop.path("journal")).unwrap();
    other.execute_batch("UPDATE tim SET state = replace(state, '978', '979')").unwrap();
    assert_eq!(book(&open(&shop, "journal"), "a"), Err("journal.damaged"));
}

#[test]
fn a_look_up_learns_from_the_card_what_became_of_an_interrupted_order() {
    for (death, number) in [(Death::BeforeTheCard, None), (Death::AfterTheCard, Some(1))] {
        let shop = Shop::new(Mode::P256);
        shop.die(&sale(100, "a"), death);
        let journal = shop.open();
        assert_eq!(journal.look_up("b").unwrap(), None);
        assert!(journal.state().unwrap().is_pending());
        assert_eq!(journal.look_up("a").unwrap().map(|record| record.sequence()), number);
        assert_eq!(book(&journal, "b"), Ok(number.unwrap_or(0) + 1));
    }
}

/// Each sample has the booking "a". That of version 1 has it only in the log that a crash has left.
#[test]
fn each_version_opens_whole() {
    for (sample, is_bound) in [("insika-crashed-v1", false), ("insika-journal-v2", true)] {
        let shop = Shop::empty();
        for (ending, name) in
            [("sqlite", "journal"), ("sqlite-wal", "journal-wal"), ("tim", "card")]
        {
            if let Ok(bytes) = fs::read(format!("tests/samples/{sample}.{ending}")) {
                fs::write(shop.path(name), bytes).unwrap();
            }
        }
        let journal = open(&shop, "journal");
        assert_eq!(journal.look_up("a").unwrap().unwrap().sequence(), 1);
        assert!(!shop.path("journal-wal").exists());
        if is_bound {
            assert_eq!(journal.time_zone().unwrap().as_deref(), Some("Europe/Berlin"));
            assert_eq!(book(&journal, "b"), Err("journal.copy"));
            journal.adopt().unwrap();
        }
        let mut next = sale(100, "b");
        next.time = "2026-12-30T20:00".parse().ok();
        assert_eq!(journal.sign(&next).unwrap().record.sequence(), 2);
    }
}
