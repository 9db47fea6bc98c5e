//! Nothing harmless beside a gap may hide it, and no part of the input may go unread.

use tillseal_core::report::Verdict;
use tillseal_core::rksv::{Audit, Audited, Keys, RksvOptions};
use tillseal_testkit::{Till, chain_value, export_of};

use crate::chains::lose_one;
use crate::counters::{excerpt, export_of_excerpt};
use crate::harness::{audit_with, errors, keys, says, try_audit, warnings};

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

fn in_parts(parts: &[&[String]], keys: &Keys) -> Audited {
    let parts = Vec::from_iter(parts.iter().map(|receipts| export_of(None, receipts)));
    try_audit(&parts, keys, |_| {}).unwrap()
}

#[test]
fn a_break_between_parts_is_an_error_unless_a_missing_part_explains_all_of_it() {
    let first = Till::with_sales(2);
    let keys = keys(first.keys());
    let after = |make: fn(&mut Till) -> &mut Till| {
        let mut till = first.clone();
        make(till.sales(1));
        errors(&in_parts(&[&first.receipts, &till.receipts[4..]], &keys))
    };
    assert_eq!(after(|till| till.at("2024-05-14T09:02").sales(1)), []);
    assert_eq!(
        after(|till| till.sale_with(0, |draft| draft.chain = chain_value("KASSE-1"))),
        [("chain.restart", 4)]
    );
    assert_eq!(
        after(|till| till.sale_with(5, |draft| draft.register_id = "KASSE-2".into())),
        [("chain.broken", 4)]
    );
    assert_eq!(
        after(|till| till.sale_with(5, |draft| draft.number = "2".into())),
        [("chain.broken", 4), ("sequence.number", 4)]
    );

    let mut till = Till::with_sales(1);
    till.outage(|till| till.sales(1)).null().at("2024-05-14T09:01:59").sales(1);
    let stepping_back = in_parts(&[&till.receipts[..3], &till.receipts[4..]], &keys);
    assert_eq!(errors(&stepping_back), [("chain.broken", 4)]);
}

#[test]
fn a_gap_inside_a_later_part_is_no_missing_part() {
    let mut till = Till::with_sales(5);
    till.receipts.remove(3);
    let audited = in_parts(&[&till.receipts[..2], &till.receipts[2..]], &keys(till.keys()));
    assert_eq!(errors(&audited), [("chain.broken", 4)]);
}

#[test]
fn many_missing_parts_without_turnover_are_no_error() {
    let mut till = Till::default();
    (0..11).for_each(|_| _ = till.null());
    let parts = Vec::from_iter(till.receipts.chunks(1).step_by(2));
    let audited = in_parts(&parts, &keys(till.keys()));
    assert_eq!(errors(&audited), []);
    assert_eq!(warnings(&audited), [2, 3, 4, 5, 6].map(|at| ("chain.missing_part", at)));
}

#[test]
fn a_printed_receipt_from_a_missing_part_proves_nothing() {
    let till = Till::with_sales(4);
    let parts = [&till.receipts[..2], &till.receipts[3..]].map(|part| export_of(None, part));
    let printed = vec![till.receipts[2].clone()];
    let audited = try_audit(&parts, &keys(till.keys()), |all| all.printed = printed).unwrap();
    says(&audited, "chain.printed_unchecked", &["a part that is missing"]);
    assert_eq!(audited.report.verdict, Verdict::Incomplete);
}

#[test]
fn what_a_part_that_is_cut_short_has_lost_is_no_missing_part() {
    let till = Till::with_sales(5);
    let first = export_of(None, &till.receipts[..3]);
    let parts = [&first[..first.len() - 50], &export_of(None, &till.receipts[3..])];
    let audited = try_audit(&parts, &keys(till.keys()), |_| {}).unwrap();
    assert_eq!(warnings(&audited), [("chain.hidden_gap", 3)]);
}

#[test]
fn a_wrong_aes_key_hides_no_gap_after_an_unsigned_receipt() {
    let mut till = excerpt(8, 5000);
    lose_one(till.sales(1).outage(|till| till.sales(1)), Till::null).aes_key.reverse();
    let audited = audit_with(export_of_excerpt(&till), &keys(till.keys()));
    assert_eq!(errors(&audited), [("chain.broken", 3)]);
}
