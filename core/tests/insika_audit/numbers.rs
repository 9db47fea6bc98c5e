//! Which numbers are called missing or late, and where.

use tillseal_core::insika::Order;
use tillseal_core::verify::Audited;

use crate::harness::{Till, faults, message, summary, with_each_signed_byte_changed};

/// Report 1, transactions 1 to 4, reports 2 and 3, transaction 5 and report 4.
fn till() -> Till {
    let mut till = Till::new();
    till.sell(&[1]).sell(&[2]).sell(&[4]).sell(&[8]).report().report().sell(&[16]).report();
    till
}

/// The first and the last number, how many are missing, and their cents.
type Gap = (u64, u64, u64, Option<i128>);

fn gaps(audited: &Audited) -> Vec<Gap> {
    let gaps = summary(audited).gaps.iter();
    gaps.map(|gap| (gap.first, gap.last, gap.transactions, gap.cents)).collect()
}

#[test]
fn a_late_record_says_how_far_the_numbers_had_come() {
    let till = till();
    for (indexes, reached) in [
        (&[0, 2, 1][..], "The transactions had already reached no. 2."),
        (&[2, 1], "The transactions had already reached no. 2."),
        (&[4, 6, 5], "The reports had already reached no. 3."),
        (&[4, 5, 7, 6], "The transactions had already reached no. 5."),
    ] {
        let audited = till.audit_xml(&till.export_at(indexes));
        assert_eq!(faults(&audited), [format!("sequence.order@{}", indexes.len())]);
        assert!(message(&audited, "sequence.order").ends_with(reached), "{indexes:?}");
    }
}

#[test]
fn a_late_record_is_not_missing_and_leaves_the_turnover_of_the_rest_unknown() {
    let till = till();
    let cases: [(&[usize], Gap); 5] = [
        (&[0, 3, 4, 5], (1, 2, 2, Some(3))),
        (&[0, 3, 1, 4, 5], (2, 2, 1, None)),
        (&[0, 3, 4, 5, 1], (2, 2, 1, None)),
        (&[0, 4, 2, 5], (1, 3, 2, None)),
        (&[4, 1], (2, 3, 2, None)),
    ];
    for (indexes, gap) in cases {
        assert_eq!(gaps(&till.audit_xml(&till.export_at(indexes))), [gap], "{indexes:?}");
    }
}

#[test]
fn a_missing_report_is_an_error_at_the_next_one() {
    let till = till();
    assert_eq!(faults(&till.audit_xml(&till.export_at(&[5, 7, 8]))), ["sequence.report_gap@3"]);
}

#[test]
fn a_damaged_record_beside_a_gap_keeps_its_own_number() {
    let till = till();
    for (damaged, missing) in [(2, 3), (3, 2)] {
        let xml = till.export_at(&[1, damaged, 4]);
        let line = xml.lines().nth(4).unwrap();
        let changed = with_each_signed_byte_changed(line, 1).pop().unwrap();
        let audited = till.audit_xml(&xml.replace(line, &changed));
        assert_eq!(faults(&audited), ["signature.invalid@2", "sequence.gap@3"]);
        assert_eq!(gaps(&audited), [(missing, missing, 1, None)]);
    }
}

#[test]
fn only_a_report_that_ends_with_a_hash_shows_that_the_card_counts_hashes() {
    let mut till = Till::new();
    till.sign(Order::Data(vec![1])).sell(&[1]).report().report().sell(&[2]).report();
    till.sign(Order::Data(vec![2])).report();
    // In each, report 4 stands after the second hash.
    for (indexes, expected) in [
        (&[0, 1, 2, 3, 4, 5, 7, 6][..], &["sequence.doubtful_order@8"][..]),
        (&[0, 1, 3, 4, 5, 7, 6], &["sequence.gap@3", "sequence.doubtful_order@7"]),
        (&[0, 1, 2, 3, 4, 5, 7, 6, 8], &["sequence.order@8"]),
    ] {
        assert_eq!(faults(&till.audit_xml(&till.export_at(indexes))), expected, "{indexes:?}");
    }
}
