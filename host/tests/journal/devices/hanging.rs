//! Signers that give no answer. Calls are counted, and the shop's clock ends each rest.

use std::sync::{Arc, Barrier, Condvar, Mutex, MutexGuard};
use std::thread::{self, ThreadId};
use std::time::{Duration, Instant};

use tillseal_core::rksv::register::{Purpose, Request};
use tillseal_core::rksv::{Payload, Signer, SignerError, SignerIdentity};
use tillseal_host::journal::{Booked, Journal, NewDevice, Options, Order, Setup};
use tillseal_host::signer::on_calling_thread;

use crate::shop::{Plug, Shop, sale};

/// Long enough for a signature on a busy machine.
const TIMEOUT: Duration = Duration::from_secs(2);

#[derive(Default)]
struct Seen {
    hangs: bool,
    /// How long it takes to fail.
    fails_after: Option<Duration>,
    /// How long the calling thread needs for an errand.
    typing: Option<Duration>,
    threads: Vec<ThreadId>,
    typist: Option<ThreadId>,
}

#[derive(Clone)]
struct Moody {
    plug: Plug,
    stays_on_thread: bool,
    seen: Arc<(Mutex<Seen>, Condvar)>,
}

impl Moody {
    fn new(serial: &str) -> Self {
        Self { plug: Plug::new(serial), stays_on_thread: false, seen: Arc::default() }
    }

    fn seen(&self) -> MutexGuard<'_, Seen> {
        self.seen.0.lock().unwrap()
    }

    fn hang(&self, hangs: bool) {
        self.seen().hangs = hangs;
        self.seen.1.notify_all();
    }

    fn calls(&self) -> usize {
        self.seen().threads.len()
    }

    fn options(shop: &Shop) -> Options {
        let mut options = shop.options();
        options.timeout = Some(TIMEOUT);
        options
    }

    fn shop(&self) -> Shop {
        let shop = Shop::new();
        drop(shop.create_with(Setup::new(NewDevice::own(Box::new(self.clone()))).unwrap()));
        self.seen().threads.clear();
        shop
    }

    /// As another process would open it.
    fn till(&self, shop: &Shop) -> Journal {
        let journal = Journal::open(&shop.path("journal"), Self::options(shop)).unwrap();
        journal.attach_signer(&"77".parse().unwrap(), Box::new(self.clone())).unwrap();
        journal
    }
}

impl Signer for Moody {
    fn identity(&mut self) -> Result<SignerIdentity, SignerError> {
        self.plug.identity()
    }

    fn sign(&mut self, payload: &Payload) -> Result<[u8; 64], SignerError> {
        let mut seen = self.seen();
        seen.threads.push(thread::current().id());
        let seen = self.seen.1.wait_while(seen, |seen| seen.hangs).unwrap();
        let (fails_after, typing) = (seen.fails_after, seen.typing);
        drop(seen);
        if let Some(pause) = typing {
            let typist = on_calling_thread(move || {
                thread::sleep(pause);
                thread::current().id()
            });
            self.seen().typist = typist;
        }
        if let Some(pause) = fails_after {
            thread::sleep(pause);
            return Err(SignerError::Unreachable("no route".into()));
        }
        self.plug.sign(payload)
    }

    fn needs_calling_thread(&self) -> bool {
        self.stays_on_thread
    }
}

fn is_signed(booked: &Booked) -> bool {
    booked.requested.receipt.signature().is_some()
}

fn sell(journal: &Journal) -> Booked {
    journal.book(&sale(100)).unwrap()
}

#[track_caller]
fn until<T>(mut attempt: impl FnMut() -> Option<T>) -> T {
    let start = Instant::now();
    loop {
        if let Some(found) = attempt() {
            return found;
        }
        assert!(start.elapsed() < Duration::from_secs(60));
        thread::sleep(Duration::from_millis(10));
    }
}

#[track_caller]
fn assert_ends_outage(booked: &Booked) {
    assert!(is_signed(booked));
    assert_eq!(booked.preceding[0].purposes, [Purpose::Collective]);
}

#[test]
fn twenty_four_tills_wait_for_a_hanging_signer_once() {
    for shares_one_journal in [true, false] {
        let signer = Moody::new("77");
        let shop = signer.shop();
        let (shared, start) = (signer.till(&shop), Barrier::new(24));
        signer.hang(true);
        thread::scope(|scope| {
            for _ in 0..24 {
                scope.spawn(|| {
                    let own = (!shares_one_journal).then(|| signer.till(&shop));
                    start.wait();
                    let booked = sell(own.as_ref().unwrap_or(&shared));
                    assert!(!is_signed(&booked));
                    assert_eq!(booked.failures[0].error.code(), "signer.unreachable");
                });
            }
        });
        assert_eq!(signer.calls(), 1);

        signer.hang(false);
        shop.set_clock("2024-05-14T10:00:10");
        let till = signer.till(&shop);
        assert_ends_outage(&sell(&till));
        assert_eq!(shop.valid_numbers(&till).len(), 1 + 24 + 2);
    }
}

#[test]
fn a_late_answer_is_dropped_and_ends_the_rest() {
    let signer = Moody::new("77");
    let shop = signer.shop();
    let till = signer.till(&shop);
    signer.hang(true);
    assert!(!is_signed(&sell(&till)));
    shop.set_clock("2024-05-14T11:00:00");
    assert!(!is_signed(&sell(&till)));
    assert_eq!(signer.calls(), 1, "a second call would overlap the first");
    shop.set_clock("2024-05-14T10:00:00");
    signer.hang(false);
    assert_ends_outage(&until(|| Some(sell(&till)).filter(is_signed)));
    shop.valid_numbers(&till);
}

#[test]
fn a_silent_device_gets_brief_tries_and_now_and_then_a_longer_one() {
    let signer = Moody::new("77");
    let shop = signer.shop();
    let waits: Vec<String> = (0..5)
        .map(|minute| {
            shop.set_clock(&format!("2024-05-14T10:0{minute}:00"));
            let mut options = shop.options();
            options.timeout = Some(Duration::from_millis(2400));
            let till = Journal::open(&shop.path("journal"), options).unwrap();
            till.attach_signer(&"77".parse().unwrap(), Box::new(signer.clone())).unwrap();
            signer.hang(true);
            let SignerError::Unreachable(why) = sell(&till).failures.remove(0).error else {
                panic!()
            };
            why.replace("no answer within ", "")
        })
        .collect();
    assert_eq!(waits, ["2.4s", "500ms", "500ms", "500ms", "600ms"]);
    signer.hang(false);
}

#[test]
fn a_null_receipt_and_a_new_signer_try_a_device_that_rests() {
    let signer = Moody::new("77");
    let shop = signer.shop();
    let stuck = signer.till(&shop);
    signer.hang(true);
    sell(&stuck);
    let mended = Moody::new("77");
    let till = mended.till(&shop);
    assert!(!is_signed(&sell(&till)) && mended.calls() == 0);
    let null = until(|| till.book(&Request::null().into()).ok());
    assert_eq!(null.requested.purposes, [Purpose::Collective]);

    mended.hang(true);
    sell(&till);
    till.attach_signer(&"77".parse().unwrap(), Box::new(Moody::new("77"))).unwrap();
    assert_ends_outage(&sell(&till));
    [signer, mended].iter().for_each(|signer| signer.hang(false));
}

#[test]
fn only_a_device_that_is_slow_to_fail_is_left_to_rest() {
    for (pause, calls) in [(0, 3), (600, 1)] {
        let signer = Moody::new("77");
        let shop = signer.shop();
        let till = signer.till(&shop);
        signer.seen().fails_after = Some(Duration::from_millis(pause));
        (0..3)
            .for_each(|_| assert!(sell(&till).failures[0].error.to_string().contains("no route")));
        assert_eq!(signer.calls(), calls);
        signer.seen().fails_after = None;
        assert_eq!(is_signed(&sell(&till)), pause == 0);
    }
}

#[test]
fn the_next_device_signs_while_the_first_hangs() {
    let (first, second) = (Moody::new("77"), Moody::new("78"));
    let shop = first.shop();
    let till = first.till(&shop);
    till.add_device(NewDevice::own(Box::new(second.clone())), false).unwrap();
    first.hang(true);
    assert!((0..3).all(|_| is_signed(&sell(&till))));
    assert_eq!((first.calls(), second.calls()), (1, 3));
    first.hang(false);
}

#[test]
fn a_signer_on_the_calling_thread_holds_up_no_other_till() {
    let signer = Moody { stays_on_thread: true, ..Moody::new("77") };
    let shop = signer.shop();
    let till = signer.till(&shop);
    assert!(is_signed(&sell(&till)));
    assert_eq!(signer.seen().threads, [thread::current().id()]);
    signer.hang(true);
    thread::scope(|scope| {
        let held = scope.spawn(|| sell(&till));
        until(|| (signer.calls() == 2).then_some(()));
        assert!(!is_signed(&sell(&till)) && !is_signed(&sell(&signer.till(&shop))));
        assert!(!held.is_finished() && signer.calls() == 2);
        signer.hang(false);
        assert!(!is_signed(&held.join().unwrap()));
    });
    shop.set_clock("2024-05-14T10:02:00");
    assert_ends_outage(&sell(&till));
    assert_eq!(shop.valid_numbers(&till).len(), 7);
}

#[test]
fn a_person_types_on_the_calling_thread_and_may_take_longer_than_the_time_out() {
    for stays_on_thread in [false, true] {
        let signer = Moody { stays_on_thread, ..Moody::new("77") };
        let shop = signer.shop();
        signer.seen().typing = Some(TIMEOUT + Duration::from_millis(200));
        assert!(is_signed(&sell(&signer.till(&shop))));
        assert_eq!(signer.seen().typist, Some(thread::current().id()));
    }
}

#[test]
fn a_late_call_outlives_its_journal_and_then_frees_the_signer() {
    let signer = Moody::new("77");
    let shop = signer.shop();
    signer.seen().typing = Some(Duration::ZERO);
    signer.hang(true);
    sell(&signer.till(&shop));
    assert_eq!(Arc::strong_count(&signer.seen), 2);
    signer.hang(false);
    until(|| (Arc::strong_count(&signer.seen) == 1).then_some(()));
    assert_eq!(signer.seen().typist, None, "nobody was left to ask");
}

#[test]
fn a_start_receipt_does_not_wait_for_ever() {
    let (shop, signer) = (Shop::new(), Moody::new("77"));
    signer.hang(true);
    let setup = Setup::new(NewDevice::own(Box::new(signer.clone()))).unwrap();
    let made = Journal::create(&shop.path("j"), "K".parse().unwrap(), setup, Moody::options(&shop));
    assert_eq!(made.unwrap_err().code(), "register.not_signed");
    signer.hang(false);
}

#[test]
fn the_devices_share_one_time_out_and_none_is_called_while_it_has_not_returned() {
    let [first, second, fresh] = ["77", "78", "77"].map(Moody::new);
    let shop = first.shop();
    first.till(&shop).add_device(NewDevice::own(Box::new(second.clone())), false).unwrap();
    let mut options = shop.options();
    options.timeout = Some(Duration::from_millis(100));
    let till = Journal::open(&shop.path("journal"), options).unwrap();
    let attach = |signer: &Moody| {
        signer.hang(true);
        let serial = signer.plug.device.serial.parse().unwrap();
        till.attach_signer(&serial, Box::new(signer.clone())).unwrap();
    };
    let expect = |order: Order, reasons: [&str; 2]| {
        let failures = till.book(&order).unwrap().failures;
        for (failure, reason) in failures.iter().zip(reasons) {
            assert!(failure.error.to_string().contains(reason), "{failures:?}");
        }
        assert_eq!(failures.len(), 2);
    };
    [&first, &second].into_iter().for_each(attach);
    expect(sale(1), ["within 100ms", "within 50ms"]);
    expect(sale(1), ["not returned"; 2]);
    let refusal = till.book(&Request::null().into()).unwrap_err();
    assert!(refusal.to_string().contains("not returned"), "{refusal}");
    attach(&fresh);
    expect(sale(1), ["within 100ms", "not returned"]);
    [first, second, fresh].iter().for_each(|signer| signer.hang(false));
}
