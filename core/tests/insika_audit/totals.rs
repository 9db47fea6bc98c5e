//! Reports against bookings. A clone of the card signs what a sound one never would.

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use tillseal_core::insika::{Fault, Mode, Sale, VatClass};
use tillseal_core::report::Verdict;

use crate::harness::{
    Till, card, edited, faults, has, message, summary, with_each_signed_byte_changed,
};

type Change = fn(&mut Sale);

#[test]
fn a_report_that_is_a_cent_off_in_any_sum_is_one_error() {
    let kinds: [(Change, &str); 3] = [
        (|_| {}, "For VAT class 1 the card gives 11.01 EUR; the bookings lead to 11.00 EUR"),
        (|sale| sale.training = true, "For training the card gives 10.01 EUR"),
        (|sale| sale.delivery_note = true, "For delivery notes the card gives 10.01 EUR"),
    ];
    for (change, text) in kinds {
        let [mut till, clone] = [1000, 1001].map(|cents| {
            let mut till = Till::new();
            till.sell(&[100]).report().sell_as(&[cents], change).report().sell(&[5]).report();
            till
        });
        // Only the report is false, or the booking is, so that all later reports differ.
        for records in [4..5, 4..7] {
            till.records[records.clone()].clone_from_slice(&clone.records[records]);
            for start in [0, 2] {
                let audited = till.audit(&till.records[start..]);
                assert_eq!(faults(&audited), [format!("totals.mismatch@{}", 5 - start)]);
                assert!(message(&audited, "totals.mismatch").contains(text), "{audited:?}");
            }
        }
    }
}

#[test]
fn the_agency_sum_and_the_counters_are_compared() {
    let (mut till, mut clone) = (Till::new(), Till::new());
    till.sell(&[100]).report();
    till.records[2] =
        clone.sell_as(&[100], |sale| sale.items[0].third_party = true).report().records[2].clone();
    assert!(
        message(&till.audit(&till.records), "totals.mismatch")
            .contains("For agency business the card gives 1.00")
    );

    let (mut till, mut clone) = (Till::new(), Till::new());
    till.sell(&[]).report();
    till.records[2] = clone.sell_as(&[], |sale| sale.training = true).report().records[2].clone();
    assert!(
        message(&till.audit(&till.records), "totals.mismatch")
            .contains("For training the card counts 1 bookings")
    );
}

#[test]
fn net_amounts_keep_their_fractions() {
    // 0.02 net is 2.38 cents, so the reports give 2, 5, 7, 10 and 12.
    let (mut till, mut clone) = (Till::new(), Till::new());
    for _ in 0..5 {
        till.sell_as(&[2], |sale| sale.net = true).report();
        clone.sell(&[2]).report();
    }
    for start in 0..till.records.len() {
        assert_eq!(faults(&till.audit(&till.records[start..])), [""; 0]);
    }
    assert_eq!(summary(&till.audit(&till.records)).cards[0].reported_cents, Some(12));
    till.records[4] = clone.records[4].clone();
    assert_eq!(faults(&till.audit(&till.records)), ["totals.mismatch@5"]);
}

#[test]
fn a_card_may_round_each_month() {
    // Two months of 2.38 cents make 5 if they are added first, and 4 if they are rounded first.
    let (mut till, mut clone) = (Till::new(), Till::new());
    till.sell_as(&[2], |sale| sale.net = true)
        .at("2024-06-01T09:00")
        .sell_as(&[2], |sale| sale.net = true);
    till.records
        .push(clone.at("2024-06-01T09:00").sell(&[2]).sell(&[2]).report().records[3].clone());
    assert_eq!(faults(&till.audit(&till.records)), [""; 0]);
}

#[test]
fn a_gap_says_how_much_turnover_it_held() {
    let mut till = Till::new();
    till.sell(&[1000])
        .sell(&[2000, -500])
        .sell_as(&[300], |sale| sale.training = true)
        .sell(&[7])
        .report();
    till.sell(&[11]).sell(&[12]).sell(&[13]).report().sell(&[1]).sell(&[2]).sell(&[3]);
    let without = |gone: &[usize]| {
        let kept = till.records.iter().enumerate().filter(|(index, _)| !gone.contains(index));
        till.audit(&kept.map(|(_, record)| record.clone()).collect::<Vec<_>>())
    };
    assert_eq!(
        message(&without(&[2, 3]), "sequence.gap"),
        "Transactions that the card signed are missing. No. 2 to 3, 2 in all, belong before this record. \
         By the card's sums in report 2, the missing turnover is 15.00 EUR. That is after 5.00 EUR of returns \
         and cancellations. Beside that, 0.00 EUR of delivery notes and 3.00 EUR of training are missing."
    );
    let gaps = |gone: &[usize]| {
        summary(&without(gone))
            .gaps
            .iter()
            .map(|gap| (gap.transactions, gap.cents))
            .collect::<Vec<_>>()
    };
    assert_eq!(gaps(&[6, 8]), [(2, Some(24))]);
    assert_eq!(gaps(&[4, 5, 6]), [(2, Some(18))], "across a missing report");
    assert_eq!(gaps(&[0, 2, 11]), [(1, Some(1500)), (1, None)]);
    assert_eq!(gaps(&[0, 1, 3]), [(1, None)], "without an earlier report");
}

#[test]
fn a_gap_names_only_the_sums_that_it_held() {
    let kinds: [(&[i64], Change, &str); 3] = [
        (&[700], |_| {}, "7.00 EUR."),
        (
            &[-700],
            |sale| sale.items[0].prices[0].class = VatClass::Reduced1,
            "-7.00 EUR. That is after 7.00 EUR of returns and cancellations.",
        ),
        (
            &[700],
            |sale| sale.delivery_note = true,
            "0.00 EUR. Beside that, 7.00 EUR of delivery notes and 0.00 EUR of training are missing.",
        ),
    ];
    for (prices, change, held) in kinds {
        let mut till = Till::new();
        till.sell_as(prices, change).report();
        assert_eq!(faults(&till.audit(&till.records)), [""; 0]);
        assert_eq!(
            message(&till.audit_xml(&till.export_at(&[0, 2])), "sequence.gap"),
            format!(
                "Transactions that the card signed are missing. No. 1 belongs before this record. \
                 By the card's sums in report 2, the missing turnover is {held}"
            )
        );
    }
}

#[test]
fn many_gaps_are_added_up_if_the_turnover_of_each_is_known() {
    // Eight days, each with three sales of a euro that are left out.
    let (mut till, mut kept) = (Till::new(), vec![0]);
    for day in 0..8 {
        till.sell(&[100]).sell(&[1]).sell(&[100]).sell(&[1]).sell(&[100]).report();
        kept.extend([2, 4, 6].map(|index| 6 * day + index));
    }
    let audited = till.audit_xml(&till.export_at(&kept));
    let text = message(&audited, "sequence.gap");
    assert!(
        text.contains("the 3 gaps since the report before it together held a turnover of 3.00"),
        "{text}"
    );
    assert!(text.ends_with("Together they come to 24.00 EUR."), "{text}");

    kept.pop();
    let audited = till.audit_xml(&till.export_at(&kept));
    assert!(message(&audited, "sequence.gap").ends_with("the first of 23 such places."));
}

#[test]
fn a_damaged_booking_or_report_costs_the_comparison_of_one_report_only() {
    let mut till = Till::new();
    let xml = till.sell(&[100]).report().sell(&[200]).report().export();
    for index in [1, 2] {
        let line = xml.lines().nth(3 + index).unwrap();
        let changed = with_each_signed_byte_changed(line, 1).pop().unwrap();
        let audited = till.audit_xml(&xml.replace(line, &changed));
        assert_eq!(summary(&audited).cards[0].reports_confirmed, 2, "the first and the last");
        assert!(!has(&audited, "totals.not_compared"));
    }
}

#[test]
fn a_false_report_says_how_many_figures_differ() {
    for (prices, end) in
        [(&[101][..], "lead to 1.00 EUR."), (&[200, -99], "In all, 2 figures differ.")]
    {
        let (mut till, mut clone) = (Till::new(), Till::new());
        till.sell(&[100]).records.push(clone.sell(prices).report().records[2].clone());
        assert!(message(&till.audit(&till.records), "totals.mismatch").ends_with(end), "{end}");
    }
}

#[test]
fn a_rate_that_changes_within_a_month_is_noted() {
    let mut till = Till::new();
    till.sell(&[100]).sell_as(&[100], |sale| sale.items[0].prices[0].rate = 1600).report();
    assert!(message(&till.audit(&till.records), "totals.rate_changed").contains("VAT class 1"));
}

#[test]
fn unsigned_values_are_checked_but_not_believed() {
    let mut till = Till::new();
    till.sell(&[500, -200]).report();
    let with = |from: &[u8], to: &[u8]| {
        let mut records = till.records.clone();
        records[1] = edited(&records[1], from, to);
        faults(&till.audit(&records))
    };
    assert_eq!(with(&[0xda, 2, 0x04, 0x8c], &[0xda, 2, 0x03, 0x8c]), ["format.implausible@2"]);
    assert_eq!(with(&[0xd9, 2, 0x20, 0x0c], &[0xd9, 2, 0x10, 0x0c]), ["totals.negative@3"]);
    assert_eq!(with(&[0xc8, 2, 3, 0xd2], &[0xc8, 2, 2, 0xf4]), ["format.currency@2"]);
}

#[test]
fn an_overflow_leaves_its_sum_unchecked() {
    let mut card = card(Mode::P256, 1, 7);
    card.inject(Fault::FillMonth("2024-05".parse().unwrap(), VatClass::Standard)).unwrap();
    let mut till = Till::with(card);
    till.sell(&[100]).report().sell(&[100]).report();
    let audited = till.audit(&till.records[1..]);
    assert_eq!(
        (audited.report().verdict, faults(&audited)),
        (Verdict::Incomplete, vec!["totals.overflow@2".into()])
    );
}

proptest! {
    #![proptest_config(Config { cases: 24, rng_seed: RngSeed::Fixed(4), failure_persistence: None, ..Config::default() })]

    #[test]
    fn any_excerpt_of_random_bookings_adds_up(
        bookings in prop::collection::vec((-900i64..900, 1i64..900, any::<[bool; 5]>(), 0usize..6, 5u8..9), 1..30),
        start: prop::sample::Index,
    ) {
        let mut till = Till::new();
        for (first, second, [net, aside, training, agency, report], class, month) in bookings {
            till.at(&format!("2024-0{month}-15T09:00")).sell_as(&[first, second], |sale| {
                (sale.net, sale.training, sale.delivery_note) = (net, aside && training, aside && agency);
                sale.items[1].third_party = agency;
                sale.items[0].prices[0].class = VatClass::ALL[class];
            });
            if report {
                till.report();
            }
        }
        let records = &till.records[start.index(till.records.len())..];
        prop_assert_eq!(till.audit(records).report().verdict, Verdict::Valid);
    }
}
