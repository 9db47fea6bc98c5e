//! A till reads its journal. The sums were worked out by hand.

use std::fs;
use std::sync::atomic::Ordering::SeqCst;

use tillseal_core::rksv::register::{Clock, Purpose, Request};
use tillseal_core::rksv::{Amounts, Keys, ReceiptKind};
use tillseal_host::journal::{
    Days, Journal, JournalError, Order, Paging, Selection, Setup, Sum, Totals,
};
use tillseal_testkit::{Till, export_of};

use crate::shop::{Plug, Shop, sale};

/// Positions 1 to 5 on 14 May, 6 to 8 on 15 May, and from 9 on in June.
fn cafe() -> (Shop, Journal) {
    let (shop, plug) = (Shop::new(), Plug::new("5ae957ba"));
    let mut setup = Setup::new(plug.new_device()).unwrap();
    setup.device.trial = true;
    let journal = shop.create_with(setup);
    let book = |request: Request| journal.book(&request.into()).unwrap();
    let mut order = Order::from(Request::sale(Amounts([1200, 550, 0, 0, 0])));
    (order.request_id, order.record) = (Some("basket".into()), Some(r#"{"table":4}"#.into()));
    order.request.receipt_id = "A-1".parse().ok();
    journal.book(&order).unwrap();
    book(Request::cancellation(Amounts([0, -550, 0, 0, 0])));
    book(Request::training(Amounts([9900, 0, 0, 0, 0])));
    shop.set_clock("2024-05-14T23:59:59");
    book(Request::sale(Amounts([-200, 0, 130, 40, 7])));
    shop.set_clock("2024-05-15T00:00:00");
    plug.pulled.store(true, SeqCst);
    book(Request::sale(Amounts([300, 0, 0, 0, 0])));
    plug.pulled.store(false, SeqCst);
    shop.set_clock("2024-05-15T12:00:00");
    book(Request::sale(Amounts([0, 25, 0, 0, 0])));
    shop.set_clock("2024-06-01T08:00:00");
    book(Request::sale(Amounts([5000, 0, 0, 0, 0])));
    (shop, journal)
}

fn days(text: &str) -> Selection {
    text.parse::<Days>().unwrap().into()
}

fn positions(journal: &Journal, selection: &Selection, mut paging: Paging) -> Vec<Vec<u64>> {
    let mut pages = Vec::new();
    loop {
        let page = journal.entries(selection, &paging).unwrap();
        pages.push(page.entries.iter().map(|entry| entry.position).collect());
        paging.next = page.next;
        if page.next.is_none() {
            return pages;
        }
    }
}

#[test]
fn a_closing_keeps_cancellations_and_training_apart() {
    let (_shop, journal) = cafe();
    let day = journal.totals(&days("2024-05-14")).unwrap();
    assert_eq!((day.receipts, day.null_receipts, day.outage_receipts), (5, 1, 0));
    assert_eq!(day.sales, Sum { count: 2, cents: [1000, 550, 130, 40, 7], total_cents: 1727 });
    assert_eq!(day.cancellations, Sum { count: 1, cents: [0, -550, 0, 0, 0], total_cents: -550 });
    assert_eq!(day.turnover, Sum { count: 3, cents: [1000, 0, 130, 40, 7], total_cents: 1177 });
    assert_eq!(day.training, Sum { count: 1, cents: [9900, 0, 0, 0, 0], total_cents: 9900 });

    let month = journal.totals(&days("2024-05")).unwrap();
    assert_eq!((month.turnover.total_cents, month.outage_receipts), (1502, 1));
    assert_eq!(journal.totals(&days("2024")).unwrap().turnover.total_cents, 6502);
    assert_eq!(journal.status().unwrap().state.total_cents(), 6502);
    let since = Days::between(Some("2024-05-15"), None).unwrap();
    assert_eq!(journal.totals(&since.into()).unwrap().turnover.total_cents, 5325);
    for empty in ["2024-05-16", "2023", "2025"] {
        assert_eq!(journal.totals(&days(empty)).unwrap(), Totals::default());
    }
}

#[test]
fn an_entry_has_what_was_booked() {
    let (_shop, journal) = cafe();
    let entries = journal.entries(&Selection::default(), &Paging::default()).unwrap().entries;
    assert_eq!(entries[0].purposes, [Purpose::Start]);
    let entry = &entries[1];
    assert_eq!((entry.position, entry.receipt_id.as_str()), (2, "A-1"));
    assert_eq!((entry.kind, entry.amounts.0), (ReceiptKind::Standard, [1200, 550, 0, 0, 0]));
    assert_eq!(entry.time.to_string(), "2024-05-14T10:00:00");
    assert_eq!(entry.device.as_str(), "5ae957ba");
    assert_eq!(entry.request_id.as_deref(), Some("basket"));
    assert_eq!(entry.record.as_deref(), Some(r#"{"table":4}"#));
    let printed = journal.look_up("basket").unwrap().unwrap().requested.receipt;
    assert_eq!((&entry.jws, &entry.qr), (&printed.to_jws(), &Some(printed.to_qr())));
    let outages: Vec<_> = entries.iter().filter(|it| it.outage).map(|it| it.position).collect();
    assert_eq!(outages, [6]);
}

#[test]
fn pages_go_on_in_either_direction_and_within_every_bound() {
    let (_shop, journal) = cafe();
    let two = Paging { limit: Some(2), ..Paging::default() };
    let day = days("2024-05-14");
    assert_eq!(positions(&journal, &day, two), [&[1, 2][..], &[3, 4], &[5]]);
    let back = Paging { newest_first: true, ..two };
    assert_eq!(positions(&journal, &day, back), [&[5, 4][..], &[3, 2], &[1]]);
    let shift = Selection { from_number: "A-1".parse().ok(), until_position: Some(3), ..day };
    assert_eq!(positions(&journal, &shift, two), [[2, 3]]);
    assert_eq!(journal.totals(&shift).unwrap().turnover.total_cents, 1200);
    let opening = Selection { until_position: Some(2), ..Selection::default() };
    let Totals { first_number, last_number, .. } = journal.totals(&opening).unwrap();
    assert_eq!([first_number, last_number], ["1", "A-1"].map(|number| number.parse().ok()));
    let beyond = Selection { from_position: Some(u64::MAX), ..Selection::default() };
    assert_eq!(positions(&journal, &beyond, two), [[0; 0]]);
    let reversed = Days::between(Some("2024-06"), Some("2024-05")).unwrap();
    assert_eq!(journal.totals(&reversed.into()).unwrap_err().code(), "journal.selection");
    let (from_number, until_number) = ("A-1".parse().ok(), "1".parse().ok());
    let reversed = Selection { from_number, until_number, ..Selection::default() };
    assert_eq!(journal.totals(&reversed).unwrap_err().code(), "journal.selection");
    let unknown = Selection { until_number: "A-2".parse().ok(), ..Selection::default() };
    assert_eq!(journal.totals(&unknown).unwrap_err().code(), "journal.no_receipt");
}

#[test]
fn a_page_of_large_records_ends_early() {
    let shop = Shop::new();
    let (journal, mut order) = (shop.create(), sale(1));
    order.record = Some(format!("\"{}\"", "x".repeat((1 << 20) - 2)));
    (0..17).for_each(|_| drop(journal.book(&order).unwrap()));
    let pages = positions(&journal, &Selection::default(), Paging::default());
    assert_eq!((pages[0].len(), &pages[1][..]), (17, &[18][..]));
}

#[test]
fn a_read_only_backup_is_read_without_its_signer() {
    let (shop, journal) = cafe();
    journal.backup(&shop.path("backup")).unwrap();
    let mut permissions = fs::metadata(shop.path("backup")).unwrap().permissions();
    permissions.set_readonly(true);
    fs::set_permissions(shop.path("backup"), permissions).unwrap();
    let before = fs::read(shop.path("backup")).unwrap();
    assert_eq!(shop.open("backup").totals(&days("2024-05")).unwrap().turnover.total_cents, 1502);
    assert_eq!(fs::read(shop.path("backup")).unwrap(), before);
}

#[test]
fn damage_gives_no_sum_for_its_day_and_spares_the_others() {
    for change in [
        "DROP TRIGGER keep_receipts; DELETE FROM receipts WHERE position = 3",
        "DROP TRIGGER keep_receipts; DELETE FROM receipts WHERE position IN (1, 2)",
        "DROP TRIGGER keep_receipts; DELETE FROM receipts WHERE position = 5",
        "DROP TRIGGER keep_receipts; DELETE FROM receipts WHERE position <= 5",
        "DROP TRIGGER keep_receipts_unchanged; UPDATE receipts SET time = '2024-05-15T00:00:00' WHERE position = 5",
        "DROP TRIGGER keep_receipts_unchanged; UPDATE receipts SET record = '5' WHERE position = 2",
    ] {
        let (shop, journal) = cafe();
        rusqlite::Connection::open(shop.path("journal")).unwrap().execute_batch(change).unwrap();
        let refusal = journal.totals(&days("2024-05-14")).unwrap_err();
        assert_eq!(refusal.code(), "journal.damaged", "{change}");
        assert_eq!(journal.totals(&days("2024-06")).unwrap().turnover.total_cents, 5000);
    }
}

#[test]
fn an_imported_receipt_with_a_malformed_signature_counts() {
    let (shop, mut till) = (Shop::new(), Till::with_sales(3));
    till.receipts[2] += "AAAA";
    fs::write(shop.path("old"), export_of(Some(&till.device), &till.receipts)).unwrap();
    let mut keys = Keys::new();
    keys.add_container(till.keys().as_bytes()).unwrap();
    let mut setup = Setup::new(Plug::new("5ae957ba").new_device()).unwrap();
    (setup.device.trial, setup.aes_key) = (true, keys.aes_key().unwrap().clone());
    let (path, old) = (shop.path("journal"), [shop.path("old")]);
    let (journal, _) = Journal::import(&path, &old, &keys, true, setup, shop.options()).unwrap();
    let totals = journal.totals(&Selection::default()).unwrap();
    assert_eq!((totals.sales.count, totals.unreadable), (3, 0));
    assert_eq!(totals.turnover.total_cents, journal.status().unwrap().state.total_cents());
}

#[test]
fn days_are_read_strictly() {
    let until = |text: &str| text.parse::<Days>().map(|days| days.until.unwrap().to_string());
    for (text, last) in [("2023-02", "2023-02-28"), (" 2024-04 ", "2024-04-30")] {
        assert_eq!(until(text).unwrap(), last);
    }
    for text in ["", "24", "2024-13", "2023-02-29", "14.05.2024", "2024-05-14T10:00:00"] {
        assert!(until(text).is_err(), "{text}");
    }
}

#[test]
fn a_receipt_counts_on_the_day_that_it_bears_whatever_the_clock_did() {
    let shop = Shop::new();
    let journal = shop.create_with(Setup::new(Plug::new("77").new_device()).unwrap());
    for (time, cents, clock) in [
        ("2024-05-15T10:00:00", 1, Clock::Check),
        ("2024-05-14T11:00:00", 20, Clock::Confirm),
        ("2024-05-14T10:30:00", 300, Clock::Check),
    ] {
        shop.set_clock(time);
        let mut order = sale(cents);
        order.request.clock = clock;
        journal.book(&order).unwrap();
    }
    assert_eq!(journal.totals(&days("2024-05-14")).unwrap().turnover.total_cents, 320);
    let entries = journal.entries(&Selection::default(), &Paging::default()).unwrap().entries;
    assert!(entries.iter().map(|entry| entry.time_held).eq([false, false, false, true]));
    assert!(journal.receipt(None).unwrap().requested.time_held);
}

#[test]
fn a_list_fails_at_the_first_damaged_position_that_it_meets() {
    let (shop, journal) = cafe();
    let damage = "DROP TRIGGER keep_receipts; DROP TRIGGER keep_receipts_unchanged;
                  DELETE FROM receipts WHERE position IN (2, 3);
                  UPDATE receipts SET time = '2024-05-14T23:59:59' WHERE position = 6";
    rusqlite::Connection::open(shop.path("journal")).unwrap().execute_batch(damage).unwrap();
    let lost = Selection { from_position: Some(2), until_position: Some(3), ..Default::default() };
    for (selection, newest_first, expected) in
        [(&lost, false, 2), (&lost, true, 3), (&days("2024-05-15"), false, 6)]
    {
        let outcome = journal.entries(selection, &Paging { newest_first, ..Paging::default() });
        assert!(matches!(outcome, Err(JournalError::EntryDamaged(at)) if at == expected));
    }
}
