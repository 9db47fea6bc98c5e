//! How the report stays short when faults repeat.

use tillseal_core::rksv::{Audit, RksvOptions};
use tillseal_testkit::{Till, edit_payload};

use crate::harness::{audit, errors, keys, try_audit};

/// With a changed amount at these positions.
fn spoilt(positions: impl Iterator<Item = usize> + Clone) -> Till {
    let mut till = Till::with_sales(positions.clone().max().unwrap());
    positions.for_each(|position| edit_payload(&mut till.receipts[position - 1], 5, "0,01"));
    till
}

#[test]
fn twenty_separate_faults_are_listed_and_more_become_one_finding() {
    assert_eq!(errors(&audit(&spoilt((2..42).step_by(2)))).len(), 20);
    let audited = audit(&spoilt((2..44).step_by(2).chain([43])));
    assert_eq!(errors(&audited), [("signature.invalid", 2)]);
    let finding =
        audited.report.findings.iter().find(|one| one.code == "signature.invalid").unwrap();
    assert_eq!((finding.count, finding.positions.len()), (22, 21));
    assert_eq!(finding.positions[19..], [40..=40, 42..=43]);
}

#[test]
fn fifty_causes_of_one_code_are_told_apart_and_none_is_dropped() {
    let mut till = Till::with_sales(0);
    for register in 2..62 {
        till.sales(1);
        till.register_id = format!("KASSE-{register}");
    }
    let audited = audit(&till);
    let findings = audited.report.findings.iter().filter(|one| one.code == "sequence.register");
    let counts: Vec<_> = findings.map(|finding| finding.count).collect();
    assert_eq!((counts.len(), counts.iter().sum()), (50, 59));
}

#[test]
fn a_fault_of_each_file_is_one_finding_with_a_count() {
    let till = Till::with_sales(2);
    let parts = till.receipts.chunks(1).map(|part| tillseal_testkit::export_of(None, part) + "x");
    let audited = try_audit(&parts.collect::<Vec<_>>(), &keys(till.keys()), |_| {}).unwrap();
    assert_eq!(errors(&audited), [("format.trailing", 0)]);
    assert_eq!(audited.report.findings[0].count, 3);
}

#[test]
fn each_row_has_the_codes_that_showed_at_it() {
    let mut till = Till::with_sales(4);
    till.receipts.remove(2);
    let mut codes = Vec::new();
    let mut options = RksvOptions::default();
    options.on_row = Some(Box::new(|row| codes.push(row.findings.join(" "))));
    let mut audit = Audit::new(&keys(till.keys()), options).unwrap();
    audit.push(till.export().as_bytes()).unwrap();
    audit.finish().unwrap();
    assert_eq!(codes, ["", "", "chain.broken", ""]);
}
