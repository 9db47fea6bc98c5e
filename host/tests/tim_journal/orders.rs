//! Request ids, crashes, strangers and exports.

use std::fs;

use tillseal_core::insika::*;
use tillseal_core::iso7816::{Card, CardError};
use tillseal_core::verify::{Audit, Keys};
use tillseal_host::journal::{Journal, JournalError, TimJournal, TimOptions};

use crate::shop::{Death, Shop, report, request, sale};

fn code<T: std::fmt::Debug>(result: Result<T, JournalError>) -> &'static str {
    result.unwrap_err().code()
}

#[test]
fn a_repeated_request_needs_no_card_and_must_be_the_same() {
    let shop = Shop::new(Mode::P256);
    let first = shop.open().sign(&sale(100, "a")).unwrap();
    fs::rename(shop.path("card"), shop.path("pulled")).unwrap();
    let mut later = sale(100, "a");
    later.time = None;
    let again = shop.open().sign(&later).unwrap();
    assert_eq!((again.record, again.repeated, first.repeated), (first.record, true, false));
    assert_eq!(code(shop.open().sign(&sale(101, "a"))), "journal.request_conflict");
    assert_eq!(
        code(shop.open().sign(&report("a", "2026-01-15T12:00"))),
        "journal.request_conflict"
    );
    assert_eq!(code(shop.open().sign(&sale(100, ""))), "journal.request_id");
    assert_eq!(code(shop.open().sign(&sale(100, "b"))), "tim.unreachable");
    assert!(!shop.open().state().unwrap().is_pending());
}

#[test]
fn a_crash_on_either_side_of_the_card_is_repaired_by_the_next_order() {
    for (death, signed) in [(Death::BeforeTheCard, false), (Death::AfterTheCard, true)] {
        let shop = Shop::new(Mode::P192);
        shop.die(&sale(100, "a"), death);
        assert!(shop.open().state().unwrap().is_pending());
        let next = shop.open().sign(&sale(200, "b")).unwrap();
        assert_eq!(
            (next.recovered.is_some(), next.record.sequence()),
            (signed, 1 + u32::from(signed))
        );
        assert_eq!(shop.open().sign(&sale(100, "a")).unwrap().repeated, signed);
        assert_eq!(shop.audit(None, None), ("valid", 2, vec![]));
    }
}

#[test]
fn reading_the_sums_does_not_destroy_the_answer_to_an_interrupted_report() {
    let shop = Shop::new(Mode::P192);
    shop.die(&report("r", "2026-01-15T12:00"), Death::AfterTheCard);
    assert_eq!(shop.open().sums(None, CorruptMonths::Refuse).unwrap().sequence, 1);
    assert_eq!(shop.audit(None, None), ("valid", 1, vec![]));
}

#[test]
fn an_export_without_the_card_says_that_an_order_is_open() {
    let shop = Shop::new(Mode::P192);
    shop.die(&sale(100, "a"), Death::AfterTheCard);
    fs::rename(shop.path("card"), shop.path("pulled")).unwrap();
    let export = shop.open().export(&shop.path("out"), None, None).unwrap();
    assert_eq!((export.pending, export.transactions), (true, 0));
    assert_eq!(code(shop.open().sign(&sale(1, "b"))), "tim.undecided");
    assert_eq!(code(shop.open().accept_gap()), "tim.undecided");
}

#[test]
fn one_tim_belongs_to_one_journal() {
    let shop = Shop::new(Mode::P256);
    shop.open().sign(&sale(100, "a")).unwrap();
    let mut options = TimOptions::from(shop.source());
    assert_eq!(
        code(TimJournal::create(&shop.path("second"), shop.source().into())),
        "tim.foreign_number"
    );
    assert!(!shop.path("second").exists());
    options.take_over = true;
    TimJournal::create(&shop.path("second"), options).unwrap().sign(&sale(250, "a")).unwrap();

    let refused = shop.open().sign(&sale(1, "b"));
    assert!(matches!(
        refused,
        Err(JournalError::Tim(TimError::ForeignNumber(Sequence::Transactions, 2, 2)))
    ));
    assert_eq!(
        [shop.open().accept_gap().unwrap(), shop.open().accept_gap().unwrap()],
        [true, false]
    );
    assert_eq!(shop.open().sign(&sale(1, "b")).unwrap().record.sequence(), 3);
    assert_eq!(shop.audit(None, None).0, "invalid");

    let twin = Shop::new(Mode::P256);
    let with_twin = TimJournal::open(&shop.path("journal"), twin.source().into()).unwrap();
    assert_eq!(code(with_twin.sign(&sale(1, "c"))), "tim.other_card");
    assert_eq!(shop.open().sign(&sale(1, "c")).unwrap().record.sequence(), 4);
}

#[test]
fn a_request_whose_signature_is_gone_is_never_booked_a_second_time() {
    let shop = Shop::new(Mode::P192);
    shop.card().inject(Fault::LoseAnswerForGood).unwrap();
    for _ in 0..2 {
        assert_eq!(code(shop.open().sign(&sale(100, "a"))), "tim.answer_gone");
    }
    assert!(shop.open().accept_gap().unwrap());
    assert_eq!(code(shop.open().sign(&sale(100, "a"))), "journal.request_given_up");
    assert_eq!(shop.open().sums(None, CorruptMonths::Refuse).unwrap().classes[0].turnover, 100);
}

#[test]
fn threads_with_journals_of_their_own_take_turns() {
    let shop = Shop::new(Mode::P192);
    std::thread::scope(|scope| {
        for till in 0..3 {
            let journal = shop.open();
            scope.spawn(move || {
                (0..10).for_each(|n| drop(journal.sign(&sale(1, &format!("{till}-{n}"))).unwrap()))
            });
        }
    });
    assert_eq!(shop.audit(None, None), ("valid", 30, vec![]));
}

#[test]
fn an_excerpt_begins_with_the_report_before_it() {
    let shop = Shop::new(Mode::P256);
    let journal = shop.open();
    for day in 1..=3 {
        let time = format!("2026-01-0{day}T12:00");
        journal.sign(&request(sale(100, "-").order, &format!("s{day}"), &time)).unwrap();
        journal.sign(&report(&format!("r{day}"), &time)).unwrap();
    }
    assert_eq!(shop.audit(Some("2026-01-02"), Some("2026-01-02")), ("valid", 3, vec![]));
    assert_eq!(shop.audit(None, Some("2026-01-02")).1, 4);
    let late = journal.export(&shop.path("out"), "2026-02-01".parse().ok(), None);
    assert_eq!(code(late), "journal.no_receipt");
    let number = |sequence, number| {
        journal.record(sequence, number).unwrap().map(|record| record.sequence())
    };
    assert_eq!(
        [
            number(Sequence::Reports, None),
            number(Sequence::Transactions, Some(2)),
            number(Sequence::Reports, Some(4))
        ],
        [Some(3), Some(2), None]
    );
}

#[test]
fn an_export_replaces_only_a_file_of_which_nothing_is_lost() {
    let (shop, other) = (Shop::new(Mode::P256), Shop::new(Mode::P192));
    let (journal, out) = (shop.open(), shop.path("out"));
    for day in 1..=3 {
        journal.sign(&report(&format!("r{day}"), &format!("2026-01-0{day}T12:00"))).unwrap();
    }
    let day = |day: u8| format!("2026-01-0{day}").parse().ok();
    fs::write(&out, "").unwrap();
    assert_eq!(journal.export(&out, day(3), None).unwrap().reports, 2);
    assert_eq!(code(journal.export(&out, None, day(2))), "journal.exists");
    fs::write(&out, fs::read_to_string(&out).unwrap().replace('\n', "\r\n")).unwrap();
    assert_eq!(journal.export(&out, None, None).unwrap().reports, 3);

    let whole = fs::read(&out).unwrap();
    assert_eq!(code(journal.export(&out, day(3), None)), "journal.exists");
    assert_eq!(code(other.open().export(&out, None, None)), "journal.exists");
    assert_eq!(fs::read(&out).unwrap(), whole);
    fs::write(&out, "notes").unwrap();
    assert_eq!(code(journal.export(&out, None, None)), "journal.exists");
}

#[test]
fn the_exports_of_one_day_after_another_are_a_valid_series() {
    // A sale, undated data or a report, with a blank between two days.
    for days in ["sr sr s", "sd s s", "dsrsd ds sr", "r r r", "srs s rs"] {
        let shop = Shop::new(Mode::P256);
        let journal = shop.open();
        let dates = [1, 2, 3].map(|day| format!("2026-01-0{day}"));
        for (kinds, date) in days.split(' ').zip(&dates) {
            for (index, kind) in kinds.chars().enumerate() {
                let order = match kind {
                    's' => sale(100, "-").order,
                    'd' => Order::Data(vec![1]),
                    _ => Order::Report,
                };
                let time = format!("{date}T12:0{index}");
                journal.sign(&request(order, &time, &time)).unwrap();
            }
        }
        let mut keys = Keys::new();
        keys.add_certificates(journal.state().unwrap().certificate().der()).unwrap();
        let mut audit = Audit::new(&keys, Default::default()).unwrap();
        for date in dates {
            journal.export(&shop.path(&date), date.parse().ok(), date.parse().ok()).unwrap();
            audit.push(&fs::read(shop.path(&date)).unwrap()).unwrap();
            audit.end_part(&date).unwrap();
        }
        let report = audit.finish().unwrap().report().clone();
        assert_eq!(report.verdict.as_str(), "valid", "{days}: {:?}", report.findings);
        assert!(report.findings.iter().all(|finding| finding.code != "start.excerpt"), "{days}");
    }
}

#[test]
fn sums_can_be_read_for_a_period_that_passes_the_card_s_months() {
    let shop = Shop::new(Mode::P256);
    shop.open().sign(&sale(100, "a")).unwrap();
    let sums = |first: &str, last: &str| {
        let months = (first.parse().unwrap(), last.parse().unwrap());
        shop.open().sums(Some(months), CorruptMonths::Refuse)
    };
    assert_eq!(sums("2025-01", "2099-12").unwrap().classes[0].turnover, 100);
    assert_eq!(code(sums("2025-01", "2025-12")), "tim.date_out_of_range");
    assert_eq!(sums("2025-01", "2026-01").unwrap().classes[0].turnover, 100);
    let last = shop.open().survey().unwrap().status.last_month;
    sums(&last.to_string(), "2099-12").unwrap();
    assert_eq!(code(sums("2099-01", "2099-12")), "tim.date_out_of_range");
}

#[test]
fn a_shared_card_takes_a_fault_while_it_is_in_use_and_notices_a_swap() {
    let shop = Shop::new(Mode::P256);
    let mut card = shop.card().shared();
    let report = b"\x80\x42\x01\x00\x0a\xcd\x04\x20\x26\x01\x15\xce\x02\x12\x00\x00";
    card.begin().unwrap();
    card.transmit(b"\x00\xa4\x00\x0c\x02\x11\x10").unwrap();
    assert_eq!(card.transmit(b"\x00\xb0\x00\x00\x01").unwrap(), [0x30, 0x90, 0x00]);
    shop.card().inject(Fault::Refuse(Refusal::InternalWarning)).unwrap();
    assert_eq!(card.transmit(report).unwrap(), [0x98, 0xd2]);
    assert!(card.transmit(report).unwrap().ends_with(&[0x90, 0x00]));
    assert_eq!(Client::new(shop.card()).status().unwrap().last_report, 1);
    fs::copy(Shop::new(Mode::P256).path("card"), shop.path("card")).unwrap();
    assert_eq!(card.transmit(report), Err(CardError::ResetOrRemoved));
}

#[test]
fn each_standard_names_the_other_s_journal() {
    let shop = Shop::new(Mode::P192);
    assert!(matches!(
        Journal::open(&shop.path("journal"), Default::default()),
        Err(JournalError::OtherStandard)
    ));
    fs::copy("tests/samples/journal-v1.sqlite", shop.path("rksv")).unwrap();
    assert!(matches!(
        TimJournal::open(&shop.path("rksv"), Default::default()),
        Err(JournalError::OtherStandard)
    ));
}

/// The sample holds a booking and a report, and a second booking whose answer is still on its card.
#[test]
fn version_1_opens_and_goes_on() {
    let shop = Shop::empty();
    fs::copy("tests/samples/insika-journal-v1.sqlite", shop.path("journal")).unwrap();
    fs::copy("tests/samples/insika-journal-v1.tim", shop.path("card")).unwrap();
    let journal = TimJournal::open(&shop.path("journal"), shop.options(shop.source())).unwrap();
    assert!(journal.sign(&sale(100, "a")).unwrap().repeated);
    assert_eq!(
        journal.sign(&report("next", "2026-01-16T12:00")).unwrap().recovered.unwrap().sequence(),
        2
    );
    assert_eq!(shop.audit(None, None), ("valid", 4, vec![]));
}

#[test]
fn the_repeat_of_an_interrupted_order_gets_the_record_that_the_card_has_signed() {
    let shop = Shop::new(Mode::P192);
    shop.die(&sale(100, "a"), Death::AfterTheCard);
    let journal = shop.open();
    let again = journal.sign(&sale(100, "a")).unwrap();
    assert_eq!((again.repeated, again.record.sequence()), (true, 1));
    let last = |sequence| journal.record(sequence, None).unwrap();
    assert_eq!([last(Sequence::Transactions), last(Sequence::Reports)], [Some(again.record), None]);
}

#[test]
fn without_a_report_an_excerpt_begins_after_the_last_dated_record_before_it() {
    let shop = Shop::new(Mode::P192);
    let journal = shop.open();
    let sold = || sale(100, "-").order;
    for (order, time) in [(sold(), "01T12"), (Order::Data(vec![1]), "01T13"), (sold(), "03T12")] {
        journal.sign(&request(order, time, &format!("2026-01-{time}:00"))).unwrap();
    }
    let export = |day: &str| journal.export(&shop.path(day), day.parse().ok(), day.parse().ok());
    assert_eq!(export("2026-01-03").unwrap().transactions, 2);
    assert_eq!(code(export("2026-01-02")), "journal.no_receipt");
}
