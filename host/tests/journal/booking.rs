//! Turns, request ids and numbers.

use std::sync::atomic::Ordering::SeqCst;
use std::thread;

use tillseal_core::rksv::Amounts;
use tillseal_core::rksv::register::Request;
use tillseal_host::journal::{Order, Setup};

use crate::shop::{Plug, Shop, number, sale};

fn named(mut order: Order, id: &str) -> Order {
    order.request_id = Some(id.into());
    order
}

#[test]
fn threads_with_one_journal_or_their_own_take_turns_while_it_is_exported() {
    let shop = Shop::new();
    let shared = shop.create();
    thread::scope(|scope| {
        for index in 0..4 {
            let (shop, shared) = (&shop, &shared);
            scope.spawn(move || {
                let own = shop.open("journal");
                for count in 0..20 {
                    let journal = if index < 2 { shared } else { &own };
                    journal.book(&sale(1)).unwrap();
                    journal.book(&named(sale(100), &count.to_string())).unwrap();
                }
            });
        }
        (0..3).for_each(|_| drop(shop.valid_numbers(&shared)));
    });
    assert_eq!(
        shop.valid_numbers(&shared),
        (1..=101).map(|number| number.to_string()).collect::<Vec<_>>()
    );
    assert_eq!(shared.status().unwrap().state.total_cents(), 4 * 20 + 20 * 100);
}

#[test]
fn a_repeated_request_gives_the_whole_booking_again_even_after_closing() {
    let shop = Shop::new();
    let journal = shop.create();
    journal.book(&sale(1)).unwrap();
    shop.set_clock("2024-06-01T10:00:00");
    let first = journal.book(&named(sale(250), "a")).unwrap();
    journal.book(&Request::closing().into()).unwrap();
    let again = shop.open("journal").book(&named(sale(250), "a")).unwrap();
    assert_eq!((first.preceding.len(), first.repeated, again.repeated), (1, false, true));
    assert_eq!((&again.preceding, &again.requested), (&first.preceding, &first.requested));
    assert_eq!(journal.receipt(Some(&"4".parse().unwrap())).unwrap(), again);
    assert_eq!(shop.valid_numbers(&journal).len(), 5);
}

#[test]
fn a_request_id_with_another_request_or_a_used_number_is_an_error_and_stores_nothing() {
    let shop = Shop::new();
    let journal = shop.create();
    journal.book(&named(sale(250), "a")).unwrap();
    let mut renumbered = sale(250);
    renumbered.request.receipt_id = "1".parse().ok();
    let other_rate = Request::sale(Amounts([0, 250, 0, 0, 0]));
    for order in [
        sale(251),
        other_rate.into(),
        Request::training(Amounts([250, 0, 0, 0, 0])).into(),
        renumbered.clone(),
    ] {
        assert_eq!(
            journal.book(&named(order, "a")).unwrap_err().code(),
            "journal.request_conflict"
        );
    }
    assert_eq!(journal.book(&renumbered).unwrap_err().code(), "register.number_used");
    assert_eq!(journal.book(&named(sale(1), "")).unwrap_err().code(), "journal.request_id");
    assert_eq!(shop.valid_numbers(&journal), ["1", "2"]);
}

#[test]
fn a_signer_that_panics_leaves_the_journal_as_it_was() {
    let (shop, plug) = (Shop::new(), Plug::new("77"));
    let journal = shop.create_with(Setup::new(plug.new_device()).unwrap());
    plug.pulled.store(true, SeqCst);
    journal.book(&sale(1)).unwrap();
    plug.pulled.store(false, SeqCst);
    assert!(thread::scope(|scope| scope.spawn(|| journal.book(&sale(666))).join()).is_err());
    assert_eq!(number(&journal.book(&sale(2)).unwrap()), "4");
    assert_eq!(shop.valid_numbers(&journal).len(), 4);
}

#[test]
fn the_start_receipt_may_have_the_tills_number_and_a_record_at_most_one_mebibyte() {
    let (shop, mut setup) = (Shop::new(), Setup::new(Plug::new("77").new_device()).unwrap());
    setup.start_receipt_id = "A-0".parse().ok();
    let (journal, mut order) = (shop.create_with(setup), sale(1));
    order.record = Some("1".repeat((1 << 20) + 1));
    assert_eq!(journal.book(&order).unwrap_err().code(), "journal.record");
    assert_eq!(number(&journal.receipt(None).unwrap()), "A-0");
}

/// The test tells the first sale the machine's uptime, with a clock that is a day behind.
#[cfg(target_os = "linux")]
#[test]
fn a_system_clock_that_was_set_forward_by_a_day_is_noticed() {
    use tillseal_core::rksv::{LocalTime, register::Uptime};
    let Ok(boot) = std::fs::read_to_string("/proc/sys/kernel/random/boot_id") else {
        return tillseal_testkit::skip("the system does not name its boot");
    };
    let seconds = rustix::time::clock_gettime(rustix::time::ClockId::Boottime).tv_sec;
    let (shop, mut order) = (Shop::new(), sale(1));
    order.request.uptime = Some(Uptime::new(u32::from_str_radix(&boot[..8], 16).unwrap(), seconds));
    let yesterday = LocalTime::from_unix_seconds(tillseal_host::unix_now() - 86_400).unwrap();
    shop.set_clock(&yesterday.to_string());
    shop.create().book(&order).unwrap();

    let mut options = shop.options();
    options.clock = None;
    let journal = tillseal_host::journal::Journal::open(&shop.path("journal"), options).unwrap();
    assert_eq!(journal.book(&sale(1)).unwrap_err().code(), "register.clock");
}
