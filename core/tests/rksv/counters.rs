//! What the turnover counter must show.

use tillseal_core::report::{Language, Verdict};
use tillseal_core::rksv::{Audited, Rules};
use tillseal_testkit::{BASE64, Till, edit_payload, export_of, sha256};

use crate::aes_keys::with_rows;
use crate::chains::lose_one;
use crate::harness::{audit, audit_with, errors, keys, only_error, says, try_audit, warnings};

/// A register with this total, whose earlier receipts the export lacks.
pub(crate) fn excerpt(counter_bytes: usize, total: i128) -> Till {
    Till { counter_bytes, total, receipts: vec!["earlier".into()], ..Till::default() }
}

/// The export of what [`excerpt`] has made since.
pub(crate) fn export_of_excerpt(till: &Till) -> String {
    export_of(Some(&till.device), &till.receipts[1..])
}

fn audit_excerpt(till: &Till) -> Audited {
    audit_with(export_of_excerpt(till), &keys(till.keys()))
}

/// A sale whose counter holds these bytes.
pub(crate) fn sale_holding<'a>(till: &'a mut Till, cents: i64, plain: &[u8]) -> &'a mut Till {
    let counter = till.next_counter(plain);
    till.sale_with(cents, |draft| draft.counter = Some(counter))
}

/// After the start receipt, these amounts, before each of which the register's total slips so far.
fn slipping(counter_bytes: usize, steps: &[(i128, i64)]) -> Till {
    let mut till = Till { counter_bytes, ..Till::default() };
    till.null();
    for (slip, cents) in steps {
        till.total += slip;
        till.sale(*cents);
    }
    till
}

#[test]
fn wrong_counters_are_one_error_until_a_sale_shows_that_the_drift_has_ended() {
    let (wrong, sound, null) = ((1, 100), (0, 100), (0, 0));
    let cases: [(&[_], &[u64]); 4] = [
        (&[wrong, sound, wrong], &[2, 4]),
        (&[wrong, null, wrong], &[2, 4]),
        (&[wrong, wrong, null, wrong], &[2]),
        (&[wrong, wrong, sound, wrong], &[2, 5]),
    ];
    for (steps, positions) in cases {
        let expected = Vec::from_iter(positions.iter().map(|at| ("counter.mismatch", *at)));
        assert_eq!(errors(&audit(&slipping(8, steps))), expected, "{steps:?}");
    }
    let ends_in_a_null = audit(&slipping(8, &[wrong, wrong, null]));
    assert_eq!(ends_in_a_null.report.turnover_cents, Some(202));
}

#[test]
fn another_key_is_blamed_only_for_three_counters_of_which_most_are_far_off() {
    let (ten_million_euros, far) = (1_000_000_000, 3_000_000_000);
    let cases: [(&[i128], &str, bool); 6] = [
        (&[far, far, far], "counter.wrong_key", false),
        (&[far, far, 1], "counter.wrong_key", false),
        (&[far, far], "counter.mismatch", false),
        (&[far, 1, 1], "counter.mismatch", false),
        (&[far, far, 1, 1], "counter.mismatch", false),
        (&[ten_million_euros; 3], "counter.mismatch", true),
    ];
    for (slips, code, is_drift) in cases {
        let steps = Vec::from_iter(slips.iter().map(|slip| (*slip, 100)));
        let audited = audit(&slipping(8, &steps));
        let message = only_error(&audited, code, 2, &[]).message(Language::English);
        assert_eq!(message.contains("the difference comes to"), is_drift, "{message}");
    }
}

#[test]
fn a_slip_that_the_ministry_overlooks_does_not_hide_the_next() {
    let till = slipping(16, &[(1 << 64, 100), (5, 100)]);
    assert_eq!(errors(&audit(&till)), [("counter.mismatch", 2), ("counter.mismatch", 3)]);
}

#[test]
fn an_excerpt_that_begins_under_another_key_is_faulty_from_its_first_counter() {
    let mut till = excerpt(8, 5000);
    till.aes_key.reverse();
    lose_one(till.sales(1), |till| till.sales(4)).aes_key.reverse();
    let audited = audit_excerpt(till.sales(2));
    assert_eq!(errors(&audited), [("counter.wrong_key", 1), ("chain.broken", 2)]);
    says(&audited, "counter.wrong_key", &["the number \"1\""]);
}

#[test]
fn a_start_counter_that_is_not_zero_says_whether_the_register_goes_on_from_it() {
    for (slip, goes_on) in [(0, true), (-700, false)] {
        let mut till = Till { total: 700, ..Till::default() };
        till.null().total += slip;
        let audited = audit(till.sales(2));
        let message = only_error(&audited, "counter.start", 1, &[]).message(Language::English);
        assert_eq!(message.contains("go on from this balance"), goes_on, "{message}");
    }
}

#[test]
fn a_total_beyond_any_register_is_shown_only_if_the_amounts_add_up_to_it() {
    let mut till = excerpt(16, 20_000_000_000_000);
    assert_eq!(audit_excerpt(till.sale(1)).report.turnover_cents, None);
    assert_eq!(audit_excerpt(till.sale(1)).report.turnover_cents, Some(20_000_000_000_002));

    let mut till = Till::with_sales(0);
    sale_holding(&mut till, 100, &[0x55; 8]).sale(100);
    let rows = with_rows(&till.export(), &keys(till.keys())).1;
    assert_eq!(
        Vec::from_iter(rows.iter().map(|row| row.counter_cents)),
        [Some(0), None, Some(200)]
    );
}

#[test]
fn a_counter_in_whole_euros_is_named_whether_it_is_cut_or_rounded() {
    for euros in [12_i64, 13] {
        let mut till = Till::with_sales(0);
        let audited = audit(sale_holding(&mut till, 1250, &euros.to_be_bytes()));
        only_error(&audited, "counter.encoding", 2, &["whole euros"]);

        let mut till = excerpt(8, 1000);
        let audited = audit_excerpt(sale_holding(till.null(), 250, &euros.to_be_bytes()));
        only_error(&audited, "counter.encoding", 2, &["whole euros"]);
    }
    let audited = audit(sale_holding(&mut Till::with_sales(0), 30, &[0; 8]));
    only_error(&audited, "counter.mismatch", 2, &[]);
}

#[test]
fn counters_in_the_clear_are_one_error_and_no_fault_of_the_key_even_after_a_gap() {
    let mut till = Till::default();
    for (cents, total) in [(0, 0_i64), (500, 500), (70, 570), (30, 600), (1, 601)] {
        till.sale_with(cents, |draft| draft.counter = Some(BASE64.encode(&total.to_be_bytes())));
    }
    only_error(&audit(&till), "counter.encoding", 1, &["not encrypted"]);
    till.receipts.remove(2);
    let audited = audit(&till);
    assert_eq!(errors(&audited), [("counter.encoding", 1), ("chain.broken", 3)]);
    assert!(audited.report.findings.iter().all(|one| one.code != "counter.wrong_key"));
}

#[test]
fn a_short_counter_or_a_faulty_training_receipt_hides_no_later_slip() {
    let then_slipping = |till: &mut Till| {
        till.total += 1;
        errors(&audit(till.sales(1)))
    };
    let mut till = Till::with_sales(0);
    sale_holding(&mut till, 7, &[0, 0, 7]);
    assert_eq!(then_slipping(&mut till.clone()), [("counter.length", 2), ("counter.mismatch", 3)]);
    assert_eq!(
        then_slipping(lose_one(&mut till, |till| till.sales(1))),
        [("counter.length", 2), ("chain.broken", 3), ("counter.mismatch", 4)]
    );

    let mut till = Till::with_sales(0);
    till.sale_with(0, |draft| {
        (draft.amounts[0], draft.counter) = ("?".into(), Some("VFJB".into()))
    });
    assert_eq!(then_slipping(&mut till), [("format.amount", 2), ("counter.mismatch", 3)]);
}

#[test]
fn a_counter_cut_short_after_signing_is_no_second_error() {
    let mut till = Till::with_sales(3);
    edit_payload(&mut till.receipts[2], 10, &BASE64.encode(&sha256("x")[..4]));
    assert_eq!(errors(&audit(&till)), [("signature.invalid", 3)]);
    let by_ministry =
        try_audit(&[till.export()], &keys(till.keys()), |all| all.rules = Rules::Bmf).unwrap();
    assert_eq!(warnings(&by_ministry), [("counter.length", 3)]);
}

#[test]
fn many_counters_of_four_bytes_pass_with_the_ministry_and_the_report_says_so() {
    let till = slipping(4, &[(0, 100), (0, 100)]);
    for (rules, verdict) in [(Rules::Law, Verdict::Invalid), (Rules::Bmf, Verdict::Valid)] {
        let audited =
            try_audit(&[till.export()], &keys(till.keys()), |all| all.rules = rules).unwrap();
        let message = says(&audited, "counter.length", &[]).message(Language::English);
        assert_eq!(audited.report.verdict, verdict);
        assert_eq!(message.contains("lets this pass"), rules == Rules::Bmf, "{message}");
        assert!(!message.contains("the first of"), "{message}");
    }
}

#[test]
fn a_drift_in_an_outage_hides_no_gap() {
    let mut till = Till::with_sales(1);
    till.down = true;
    for _ in 0..2 {
        till.total += 1;
        till.sales(1);
    }
    till.down = false;
    lose_one(&mut till, Till::null);
    assert_eq!(errors(&audit(&till)), [("counter.mismatch", 3), ("chain.broken", 5)]);
}

#[test]
fn a_gap_gives_its_turnover_only_from_a_counter_that_has_fitted_this_register() {
    let message = |audited: Audited| {
        says(&audited, "chain.broken", &[]).message(Language::English).to_owned()
    };
    let mut unproven = excerpt(8, 5000);
    unproven.sales(3).receipts.remove(2);
    let mut other = Till { register_id: "KASSE-2".into(), ..Till::default() };
    other.at("2024-05-14T10:00").null().sales(2);
    let mut mixed = Till::with_sales(2);
    mixed.receipts.extend(other.receipts.split_off(2));
    for message in [message(audit_excerpt(&unproven)), message(audit(&mixed))] {
        for words in ["turnover", "may also have been changed", "the first of"] {
            assert!(!message.contains(words), "{message}");
        }
    }
}
