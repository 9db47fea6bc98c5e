//! Parts that cover the same time, with the same receipts or with others.

use tillseal_core::report::{Language, Verdict};
use tillseal_core::rksv::Audited;
use tillseal_testkit::{Till, export_of};

use crate::harness::{audit, errors, keys, only_error, says, try_audit, warnings};

/// The sales of the version that is checked first, at the positions 2 to 5.
const FIRST: [(u8, i64); 4] = [(2, 2), (3, 3), (4, 4), (5, 5)];

/// A start receipt on 1 May 2024, and then sales at ten o'clock, each with its day and its euros.
fn selling(sales: &[(u8, i64)]) -> Till {
    let mut till = Till::default();
    till.at("2024-05-01T10:00").null();
    for (day, euros) in sales {
        till.at(&format!("2024-05-{day:02}T10:00")).sale(100 * euros);
    }
    till
}

fn picked(till: &Till, indexes: &[usize]) -> Vec<String> {
    indexes.iter().map(|index| till.receipts[*index].clone()).collect()
}

fn series(parts: &[&[String]]) -> Audited {
    let till = Till::default();
    let exports: Vec<_> = parts.iter().map(|part| export_of(Some(&till.device), part)).collect();
    try_audit(&exports, &keys(till.keys()), |_| {}).unwrap()
}

/// Each version is its part's number, its receipts that the other lacks, and their euros.
#[track_caller]
fn assert_versions(audited: &Audited, old: (u8, u64, i64), new: (u8, u64, i64)) {
    let versions = format!(
        "\"part {}\" has {} of the receipts, with a turnover of {}.00 EUR, and \"part {}\" has {}, with {}.00 EUR.",
        old.0, old.1, old.2, new.0, new.1, new.2
    );
    let message = says(audited, "chain.rewritten", &[&versions]).message(Language::English);
    let gone = format!(" A turnover of {}.00 EUR is gone.", old.2 - new.2);
    let rest = message.split_once(&versions).unwrap().1;
    assert_eq!(rest, if old.2 > new.2 { &gone[..] } else { "" });
}

#[test]
fn what_is_gone_is_what_the_version_that_reaches_further_lacks() {
    let first = selling(&FIRST);
    for (sales, position, old, new) in [
        // It ends earlier, so the sales after its end are no difference.
        (&[(2, 2), (3, 30)][..], 3, (1, 1, 30), (0, 1, 3)),
        // Of two that end together, the one with less turnover is taken for the newer.
        (&[(2, 2), (3, 3), (4, 4), (5, 1)], 5, (0, 1, 5), (1, 1, 1)),
        (&[(2, 2), (3, 3), (4, 4), (5, 9)], 5, (1, 1, 9), (0, 1, 5)),
        (&[(2, 2), (3, 3), (4, 5), (5, 4)], 4, (0, 2, 9), (1, 2, 9)),
        (&[(2, 2), (3, 3), (7, 7)], 4, (0, 2, 9), (1, 0, 0)),
    ] {
        let second = selling(sales);
        for begin in [0, position - 1] {
            // A part that begins after the end of the first does not cover its time.
            if begin > 0 && sales[begin - 1].0 > 5 {
                continue;
            }
            let audited = series(&[&first.receipts, &second.receipts[begin..]]);
            only_error(&audited, "chain.rewritten", position as u64, &[]);
            assert_versions(&audited, old, new);
            assert_eq!((audited.report.receipts, audited.report.turnover_cents), (5, Some(1400)));
        }
    }
}

#[test]
fn a_version_with_other_numbers_lacks_the_receipts_that_it_replaces() {
    let first = selling(&FIRST);
    for (time, new) in [("2024-05-07T10:00", (1, 0, 0)), ("2024-05-04T10:00", (1, 1, 1))] {
        let mut second = Till { number: 100, ..selling(&FIRST[..2]) };
        second.at(time).sale(100).at("2024-05-08T10:00").sale(100);
        let audited = series(&[&first.receipts, &second.receipts]);
        only_error(&audited, "chain.rewritten", 4, &["no. \"4\" of 2024-05-04"]);
        assert_versions(&audited, (0, 2, 9), new);
    }
}

#[test]
fn a_part_does_not_lack_what_follows_its_last_receipt_in_the_same_second() {
    let till = selling(&[(2, 2), (3, 3), (4, 4), (4, 5)]);
    let audited = series(&[&till.receipts, &picked(&till, &[0, 1, 3])]);
    only_error(&audited, "chain.rewritten", 3, &[]);
    assert_versions(&audited, (0, 1, 3), (1, 0, 0));
}

#[test]
fn a_clock_that_went_back_does_not_hide_what_is_gone() {
    for (sales, indexes, gone) in [
        ([(2, 2), (3, 3), (6, 6), (5, 5)], &[0, 1, 3][..], 3),
        ([(2, 2), (7, 7), (4, 4), (5, 5)], &[0, 1, 3, 4], 7),
    ] {
        let till = selling(&sales);
        let audited = series(&[&till.receipts, &picked(&till, indexes)]);
        assert_versions(&audited, (0, 1, gone), (1, 0, 0));
    }
}

#[test]
fn a_receipt_that_was_moved_to_the_end_is_one_fault_and_counts_once() {
    let till = selling(&FIRST);
    let audited = series(&[&till.receipts, &picked(&till, &[0, 1, 3, 4, 2])]);
    only_error(&audited, "chain.rewritten", 3, &[]);
    assert_eq!(audited.report.receipts, 5);
}

#[test]
fn what_follows_a_rewritten_stretch_is_still_checked() {
    let first = selling(&FIRST);
    let mut lacking = first.clone();
    lacking.total += 1;
    lacking.at("2024-05-06T10:00").sale_with(600, |draft| draft.number = "2".into());
    assert_eq!(
        errors(&series(&[&first.receipts, &picked(&lacking, &[0, 1, 3, 4, 5])])),
        [("chain.rewritten", 3), ("sequence.number", 6), ("counter.mismatch", 6)]
    );

    let mut signed_anew = selling(&[(2, 2), (3, 3), (4, 1), (5, 5), (6, 6)]);
    signed_anew.total += 1;
    signed_anew.sale(700);
    assert_eq!(
        errors(&series(&[&first.receipts, &signed_anew.receipts])),
        [("chain.rewritten", 4), ("counter.mismatch", 7)]
    );
}

#[test]
fn no_part_is_missing_before_one_that_continues_the_other_version() {
    let second = selling(&[(2, 2), (3, 3), (4, 1), (5, 5), (6, 6), (7, 7)]);
    let (within, beyond) = second.receipts.split_at(5);
    let audited = series(&[&selling(&FIRST).receipts, within, beyond]);
    assert_eq!((errors(&audited), warnings(&audited)), (vec![("chain.rewritten", 4)], vec![]));
}

#[test]
fn the_finding_names_the_part_that_holds_the_first_differing_receipt() {
    let (first, second) = (selling(&FIRST), selling(&[(2, 2), (3, 3), (4, 1), (5, 5)]));
    let audited = series(&[&first.receipts[..3], &first.receipts[3..], &second.receipts]);
    only_error(&audited, "chain.rewritten", 4, &["\"part 1\" and \"part 2\" cover"]);
}

#[test]
fn after_a_state_two_new_parts_are_compared_by_their_own_positions() {
    let (first, second) = (selling(&FIRST), selling(&[(2, 2), (3, 3), (5, 5), (6, 6)]));
    let state = audit(&selling(&FIRST[..1])).state;
    let lacking = picked(&first, &[2, 4]);
    for (later, old, new) in
        [(&second.receipts[2..], (0, 2, 9), (1, 1, 5)), (&lacking[..], (0, 1, 4), (1, 0, 0))]
    {
        let parts = [&first.receipts[2..], later].map(|part| export_of(Some(&first.device), part));
        let audited =
            try_audit(&parts, &keys(first.keys()), |options| options.state = state.clone());
        let audited = audited.unwrap();
        only_error(&audited, "chain.rewritten", 2, &[]);
        assert_versions(&audited, old, new);
    }
}

#[test]
fn a_second_copy_of_a_faulty_export_adds_no_error() {
    let mut receipts = picked(&selling(&FIRST), &[0, 1, 1, 2, 3, 4]);
    receipts[4] = "x".into();
    let twice = series(&[&receipts, &receipts]);
    assert_eq!(errors(&twice), errors(&series(&[&receipts])));
    says(&twice, "sequence.overlap", &["repeats 6"]);
}

#[test]
fn a_group_of_repeated_receipts_is_not_empty() {
    let till = selling(&FIRST);
    let group = |receipts| {
        let export = export_of(Some(&till.device), receipts).parse::<serde_json::Value>();
        export.unwrap()["Belege-Gruppe"][0].take()
    };
    let (old, new) = till.receipts.split_at(3);
    let parts = [vec![group(old)], vec![group(old), group(new)]];
    let parts = parts.map(|groups| serde_json::json!({ "Belege-Gruppe": groups }).to_string());
    let audited = try_audit(&parts, &keys(till.keys()), |_| {}).unwrap();
    assert_eq!((audited.report.verdict, warnings(&audited)), (Verdict::Valid, vec![]));
}

#[test]
fn a_state_that_is_only_repeated_is_no_idle_period() {
    let till = selling(&FIRST);
    let state = audit(&till).state;
    let audited =
        try_audit(&[till.export()], &keys(till.keys()), |options| options.state = state).unwrap();
    assert_eq!((audited.report.receipts, warnings(&audited)), (0, vec![]));
}
