//! A till reads its journal. The sums were worked out by hand.

use tillseal_core::insika::VatClass::{Reduced1, Standard};
use tillseal_core::insika::{Fault, Item, Mode, Order, Price, Sale, Sequence, VatClass};
use tillseal_host::journal::{
    Days, Paging, TimJournal, TimRateSum, TimSelection, TimSum, TimTotals,
};

use crate::shop::{Shop, request};

fn sale(prices: &[(i64, VatClass, u16)], change: fn(&mut Sale)) -> Order {
    let item = |&(cents, class, rate)| Item::new("x", Price::new(cents, class, rate));
    let mut sale = Sale::new("a", prices.iter().map(item).collect());
    change(&mut sale);
    Order::Sale(sale)
}

/// The card is gone by the time that it is read.
fn kiosk() -> (Shop, TimJournal) {
    let shop = Shop::new(Mode::P256);
    let orders = [
        ("01-15", sale(&[(1190, Standard, 1900), (-119, Standard, 1900)], |_| {})),
        ("01-15", sale(&[(250, Reduced1, 700)], |sale| sale.net = true)),
        ("01-15", sale(&[(9900, Standard, 1900)], |sale| sale.training = true)),
        ("01-15", sale(&[(500, Standard, 1900)], |sale| sale.delivery_note = true)),
        ("01-15", Order::Report),
        ("01-15", Order::Data(vec![1])),
        ("01-16", sale(&[(116, Standard, 1600)], |sale| sale.items[0].third_party = true)),
        ("02-01", sale(&[(7, Reduced1, 700)], |_| {})),
    ];
    let journal = shop.open();
    for (index, (day, order)) in orders.into_iter().enumerate() {
        let time = format!("2026-{day}T12:00");
        journal.sign(&request(order, &format!("order {index}"), &time)).unwrap();
    }
    drop(journal);
    std::fs::remove_file(shop.path("card")).unwrap();
    let journal = shop.open();
    (shop, journal)
}

fn days(text: &str) -> TimSelection {
    text.parse::<Days>().unwrap().into()
}

#[test]
fn a_closing_has_each_rate_and_keeps_what_is_no_turnover_apart() {
    let (_shop, journal) = kiosk();
    let rate = |class, rate, cents, negative_cents, vat_cents| TimRateSum {
        class,
        rate,
        cents,
        negative_cents,
        vat_cents,
    };
    // 7 % on 2.50 are 17.5 cents, which are rounded up.
    let expected = TimTotals {
        transactions: 6,
        reports: 1,
        turnover: TimSum { count: 3, total_cents: 1455 },
        rates: vec![
            rate(Standard, 1600, 116, 0, 16),
            rate(Standard, 1900, 1071, 119, 171),
            rate(Reduced1, 700, 268, 0, 18),
        ],
        third_party: TimSum { count: 1, total_cents: 116 },
        delivery_notes: TimSum { count: 1, total_cents: 500 },
        training: TimSum { count: 1, total_cents: 9900 },
        first_number: Some(1),
        last_number: Some(6),
        missing: 0,
    };
    assert_eq!(journal.totals(&days("2026-01")).unwrap(), expected);
    assert_eq!(journal.totals(&days("2026-01-15")).unwrap().turnover.total_cents, 1339);
    assert_eq!(journal.totals(&days("2026-03")).unwrap(), TimTotals::default());
}

#[test]
fn records_are_selected_by_day_kind_and_number() {
    let (_shop, journal) = kiosk();
    let positions = |selection: TimSelection| -> Vec<u64> {
        let page = journal.entries(&selection, &Paging::default()).unwrap();
        page.entries.iter().map(|entry| entry.position).collect()
    };
    assert_eq!(positions(days("2026-01-15")), [1, 2, 3, 4, 5]);
    assert_eq!(positions(days("2026-01-16")), [6, 7]);
    let numbers = TimSelection { from_number: Some(4), until_number: Some(5), ..days("2026") };
    assert_eq!(positions(numbers), [4, 5, 6]);
    assert_eq!(
        positions(TimSelection { sequence: Some(Sequence::Transactions), ..numbers }),
        [4, 6]
    );
    assert_eq!(positions(TimSelection { from_number: Some(8), ..days("2026") }), [0; 0]);

    let reports = TimSelection { sequence: Some(Sequence::Reports), ..TimSelection::default() };
    let newest = Paging { limit: Some(1), newest_first: true, next: None };
    let page = journal.entries(&reports, &newest).unwrap();
    assert_eq!((page.entries[0].request_id.as_deref(), page.next), (Some("order 4"), None));
    assert!(page.entries[0].record.is_report());
}

#[test]
fn a_closing_counts_the_bookings_that_were_lost_in_a_gap() {
    let shop = Shop::new(Mode::P256);
    let book = |cents, id, time| {
        shop.open().sign(&request(sale(&[(cents, Standard, 1900)], |_| {}), id, time))
    };
    book(1, "a", "2026-01-14T12:00").unwrap();
    shop.card().inject(Fault::LoseAnswerForGood).unwrap();
    book(10_000, "b", "2026-01-15T12:00").unwrap_err();
    assert!(shop.open().accept_gap().unwrap());
    book(108, "c", "2026-01-15T13:00").unwrap();
    let of = |day| shop.open().totals(&days(day)).map(|it| (it.turnover.total_cents, it.missing));
    assert_eq!([of("2026-01-14").unwrap(), of("2026-01-15").unwrap()], [(1, 0), (108, 1)]);
}

#[test]
fn a_closing_has_an_agents_part_of_a_sale_and_only_the_records_that_are_selected() {
    let shop = Shop::new(Mode::P192);
    let prices = [(119, Standard, 1900), (214, Reduced1, 700)];
    let orders = [
        sale(&prices, |sale| sale.items[1].third_party = true),
        Order::Report,
        Order::Data(vec![1]),
    ];
    let journal = shop.open();
    for (index, order) in orders.into_iter().enumerate() {
        journal.sign(&request(order, &index.to_string(), "2026-01-15T12:00")).unwrap();
    }
    // The last record has no date, and so belongs to any selection without an end.
    let since = TimSelection::from(Days::between(Some("2026-01-15"), None).unwrap());
    let all = journal.totals(&since).unwrap();
    assert_eq!((all.transactions, all.third_party), (2, TimSum { count: 1, total_cents: 214 }));
    let reports = journal.totals(&TimSelection { sequence: Some(Sequence::Reports), ..since });
    assert_eq!(reports.unwrap(), TimTotals { reports: 1, ..TimTotals::default() });
}
