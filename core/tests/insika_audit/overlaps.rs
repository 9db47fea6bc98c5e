//! Files of one card that cover the same numbers.

use tillseal_core::insika::Order;
use tillseal_core::verify::Audited;

use crate::harness::{Till, audit, audit_files, errors, faults, message};

/// Report 1, transactions 1 and 2, report 2, transactions 3 and 4, and report 3.
fn till(second: i64) -> Till {
    let mut till = Till::new();
    till.sell(&[100]).sell(&[second]).report().sell(&[300]).sell(&[400]).report();
    till
}

fn series(till: &Till, files: &[&[usize]]) -> Audited {
    audit(&Vec::from_iter(files.iter().map(|indexes| till.export_at(indexes))), &till.keys())
}

#[test]
fn the_note_says_which_records_are_repeated() {
    let audited = series(&till(200), &[&[0, 1, 2, 3], &[1, 2, 3, 4]]);
    assert_eq!((audited.report().receipts, faults(&audited)), (5, vec![]));
    assert!(
        message(&audited, "sequence.overlap")
            .contains("3 of the records unchanged, from transaction 1 to report 2")
    );
}

#[test]
fn a_gap_after_an_overlap_is_inside_the_file() {
    let till = till(200);
    assert_eq!(faults(&series(&till, &[&[0, 1, 2, 3], &[5]])), ["chain.missing_part@5"]);
    assert_eq!(faults(&series(&till, &[&[0, 1, 2, 3], &[3, 5]])), ["sequence.gap@5"]);
}

#[test]
fn a_repeat_within_either_file_is_the_only_error() {
    let till = till(200);
    let audited = series(&till, &[&[0, 1, 2, 1], &[1, 2, 3]]);
    assert_eq!(
        (audited.report().receipts, faults(&audited)),
        (5, vec!["sequence.repeat@4".into()])
    );
    assert_eq!(
        faults(&series(&till, &[&[0, 1, 2, 3, 4], &[2, 3, 4, 1, 5]])),
        ["sequence.repeat@6"]
    );
}

#[test]
fn other_items_under_a_repeated_signature_are_an_error() {
    let till = till(200);
    let changed = till.records[1].clone().with_items(vec![0xa7, 1, 9], None);
    let audited = audit(&[till.export_at(&[0, 1]), till.export_of(&[changed])], &till.keys());
    assert!(errors(&audited).contains(&"signature.items"));
}

#[test]
fn a_file_may_begin_with_a_report_that_does_not_count_the_hash_before_it() {
    let mut till = Till::new();
    till.sell(&[100]).report().sign(Order::Data(vec![1])).sell(&[200]);
    for second in [&[2, 4][..], &[2, 3, 4]] {
        assert_eq!(faults(&series(&till, &[&[0, 1, 3, 2], second])), ["sequence.doubtful_order@4"]);
    }
}

#[test]
fn a_report_that_a_file_lacks_inside_the_overlap_is_an_error() {
    let till = till(200);
    for first in [&[0, 1, 2, 3][..], &[0, 1, 2, 3, 4], &[0, 1, 2, 3, 4, 5, 6]] {
        let audited = series(&till, &[first, &[0, 1, 2, 4, 5, 6]]);
        assert_eq!(faults(&audited), ["chain.rewritten@4"], "{first:?}");
    }
}

#[test]
fn of_two_versions_the_one_that_reaches_further_is_the_newer() {
    let [till, clone] = [200, 900].map(till);
    let cases: [(&[usize], &[usize], &str, &str); 3] = [
        (&[0, 1, 2], &[0, 1, 2, 3], "\"a\" and \"b\"", "the second has 1, with 9.00 EUR."),
        (&[0, 1, 2, 3, 4], &[0, 1, 2], "\"b\" and \"a\"", "A turnover of 7.00 EUR is gone."),
        (&[0, 1, 2, 3, 4], &[0, 1, 2, 3], "\"b\" and \"a\"", "A turnover of 7.00 EUR is gone."),
    ];
    for (first, second, names, end) in cases {
        let files = [("a", till.export_at(first)), ("b", clone.export_at(second))];
        let audited = audit_files(&files, &till.keys());
        let text = message(&audited, "chain.rewritten");
        assert!(text.contains(names) && text.ends_with(end), "{text}");
    }
}

#[test]
fn a_rewritten_report_is_named_with_the_file_that_had_it() {
    let [till, clone] = [200, 900].map(till);
    let files = [
        ("a", till.export_at(&[0, 1, 2])),
        ("b", till.export_at(&[3])),
        ("c", clone.export_at(&[3])),
    ];
    let audited = audit_files(&files, &till.keys());
    assert_eq!(faults(&audited), ["chain.rewritten@4"]);
    let text = message(&audited, "chain.rewritten");
    assert!(
        text.contains("\"b\" and \"c\" cover the same numbers, but differ from report 2 on"),
        "{text}"
    );
    assert!(!text.contains("gone"), "{text}");
}
