//! How the report stays short when faults repeat.

use tillseal_core::rksv::{Audit, Keys, RksvOptions};
use tillseal_testkit::{Device, Till, edit_payload, export_of};

use crate::aes_keys::rows_of;
use crate::chains::wrong_at_every_link;
use crate::harness::{audit, audit_with, errors, keys, says, try_audit};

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
    let parts = till.receipts.chunks(1).map(|part| export_of(None, part) + "x");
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

#[test]
fn a_row_has_the_code_of_a_finding_that_is_worded_only_at_the_end() {
    let codes = |parts: &[&[String]], keys: &Keys| {
        let parts = Vec::from_iter(parts.iter().map(|receipts| export_of(None, receipts)));
        Vec::from_iter(rows_of(&parts, keys).1.iter().map(|row| row.findings.join(" ")))
    };
    let mut till = Till::with_sales(4);
    let (right, receipts) = (keys(till.keys()), till.receipts.clone());
    let excerpt = codes(&[&receipts[1..3], &receipts[4..]], &right);
    assert_eq!(excerpt, ["start.missing", "", "chain.missing_part"]);

    let wrong = keys(Till { aes_key: vec![9; 32], ..Till::default() }.keys());
    assert_eq!(codes(&[&receipts[..2]], &wrong), ["counter.wrong_key"; 2]);

    edit_payload(&mut till.receipts[1], 5, "0,01");
    assert_eq!(codes(&[&till.receipts[..3]], &right), ["", "signature.invalid", ""]);

    let mut drifting = Till::with_sales(0);
    for _ in 0..2 {
        drifting.total += 1;
        drifting.sales(1);
    }
    assert_eq!(codes(&[&drifting.receipts], &right), ["", "counter.mismatch", "counter.mismatch"]);

    let unchained = wrong_at_every_link().receipts;
    assert_eq!(codes(&[&unchained], &right)[5], "chain.input");
    assert!(codes(&[&unchained], &wrong)[5].starts_with("chain.broken"));
}

#[test]
fn a_wrong_signing_key_is_one_finding_for_all_receipts_on_both_sides_of_an_outage() {
    let mut till = Till::with_sales(5);
    till.outage(|till| till.sales(1)).null().sales(1);
    let impostor = Till { device: Device::new("01"), ..Till::default() }.keys();
    let container = impostor.replace("\"01\"", &format!("\"{}\"", till.device.serial));
    let audited = audit_with(export_of(None, &till.receipts), &keys(container));
    assert_eq!(says(&audited, "signature.wrong_key", &[]).positions, [1..=6, 8..=9]);
}

#[test]
fn a_thousand_printed_receipts_are_listed_and_more_are_counted() {
    let till = Till::with_sales(0);
    let printed = till.clone().outage(|till| till.sales(1002)).receipts.split_off(1);
    let audited =
        try_audit(&[till.export()], &keys(till.keys()), |all| all.printed = printed).unwrap();
    let missing = audited.report.findings.iter().filter(|one| one.code == "chain.printed_missing");
    let counts: Vec<_> = missing.map(|finding| finding.count).collect();
    assert_eq!((counts.len(), counts.iter().sum()), (1000, 1002));
}

#[test]
fn the_summary_lists_twenty_registers_and_a_thousand_outages_and_counts_them_all() {
    let mut till = Till::default();
    for register in 0..21 {
        till.register_id = format!("KASSE-{register}");
        till.null();
    }
    assert_eq!(audit(&till).summary.registers.len(), 20);

    let mut till = Till::default();
    for _ in 0..1001 {
        till.null().outage(|till| till.sale(1));
    }
    let summary = audit(&till).summary;
    assert_eq!((summary.outages.len(), summary.outage_count), (1000, 1001));
}
