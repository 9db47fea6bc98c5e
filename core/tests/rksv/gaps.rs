//! Nothing harmless beside a gap may hide it, and no part of the input may go unread.

use tillseal_core::report::Verdict;
use tillseal_core::rksv::{Audit, Keys, RksvOptions};
use tillseal_testkit::{Till, export_of};

use crate::harness::{audit_with, errors, keys, says, try_audit};

#[test]
fn a_gap_shows_in_every_excerpt_with_or_without_keys() {
    let mut till = Till::with_sales(1);
    till.outage(|till| till.sale(70).train(5)).null().train(250).null().cancel(-70).sales(1);
    for keys in [keys(till.keys()), Keys::new()] {
        for first in 0..till.receipts.len() - 2 {
            let mut receipts = till.receipts[first..].to_vec();
            let sound = audit_with(export_of(None, &receipts), &keys);
            assert_eq!(errors(&sound), [], "from {first}");
            receipts.remove(1);
            let audited = audit_with(export_of(None, &receipts), &keys);
            assert_eq!(errors(&audited), [("chain.broken", 2)], "from {first}");
        }
    }
}

#[test]
fn an_excerpt_may_begin_with_a_sale_that_brings_the_counter_to_zero() {
    let mut till = Till::with_sales(0);
    till.sale(100).sale(-100).sales(1);
    let audited = audit_with(export_of(None, &till.receipts[2..]), &keys(till.keys()));
    assert_eq!(audited.report.verdict, Verdict::Incomplete);
}

#[test]
fn a_warning_about_the_json_hides_no_gap() {
    let mut till = Till::with_sales(1);
    till.null().sales(1);
    let first = export_of(None, &till.receipts[..2])
        .replace("]}]}", r#"]}],"x":{"Belege-kompakt":["x"]}}"#);
    let parts = [first, export_of(None, &till.receipts[3..])];
    let audited = try_audit(&parts, &keys(till.keys()), |_| {}).unwrap();
    assert_eq!(says(&audited, "chain.missing_part", &[]).receipt, Some(3));
}

#[test]
fn a_last_file_that_was_not_ended_is_read() {
    let till = Till::with_sales(3);
    let mut audit = Audit::new(&keys(till.keys()), RksvOptions::default()).unwrap();
    audit.push(export_of(None, &till.receipts[..2]).as_bytes()).unwrap();
    audit.end_part("first").unwrap();
    audit.push(export_of(None, &till.receipts[3..]).as_bytes()).unwrap();
    let audited = audit.finish().unwrap();
    says(
        &audited,
        "chain.missing_part",
        &["2024-05-14T09:01:00", "2024-05-14T09:03:00", "10.74 EUR"],
    );
    let parts = audited.summary.parts.iter().map(|part| (part.first, part.receipts));
    assert_eq!(parts.collect::<Vec<_>>(), [(1, 2), (3, 1)]);
}

#[test]
fn a_whole_export_from_a_damaged_archive_is_invalid() {
    let till = Till::with_sales(1);
    let mut audit = Audit::new(&keys(till.keys()), RksvOptions::default()).unwrap();
    audit.push(till.export().as_bytes()).unwrap();
    audit.break_off("wrong checksum");
    assert_eq!(errors(&audit.finish().unwrap()), [("format.cut_short", 0)]);
}
