//! Files of several chunks, whose digest is worked out beside the audit.

use tillseal_core::report::Verdict;
use tillseal_testkit::{Till, sha256};

use crate::handing::*;

#[test]
fn the_report_has_the_digest_of_all_bytes_as_they_are_stored() {
    let mut till = Till { register_id: "K".repeat(600), ..Till::default() };
    let export = till.null().sales(2300).export();
    assert!(export.len() > 2 << 20);
    let (keys, packed, plain) = (keys_of(&till), gzip(&export), file("a.json", &export));
    let cases = [
        (plain.clone(), export.as_bytes()),
        (file("a.json.gz", &packed), &packed),
        (file("a.zip", zip(&[plain])), export.as_bytes()),
    ];
    for (given, stored) in cases {
        let audited = try_audit(&[given], Way::Seekable, &keys).unwrap();
        let report = audited.report();
        assert_eq!((report.verdict, report.receipts), (Verdict::Valid, 2301));
        let digest = Some(sha256(stored));
        assert!(report.inputs.iter().any(|input| input.sha256 == digest));
    }
}

#[test]
fn the_first_of_two_passed_limits_is_named_however_the_file_is_handed_in() {
    let till = Till::with_sales(300);
    let export = till.export();
    let begun = export.trim_end().strip_suffix('}').unwrap();
    let deep = format!(r#"{begun},"Details":{}"#, "[".repeat(2000));
    let refusal = |text: &str, way| {
        try_audit(&[file("a.json", text)], way, &keys_of(&till)).unwrap_err().to_string()
    };
    let both = deep.clone() + &" ".repeat(1_200_000);
    for way in WAYS {
        assert_eq!(refusal(&both, way), refusal(&deep, way));
    }
}

#[test]
fn the_parts_before_a_stream_that_cannot_wait_are_still_compared_with_it() {
    let (till, mut other) = (daily_till(7), daily_till(3));
    sell_daily(&mut other, [5, 6, 7, 8]);
    // More than is held in memory. Text after an export is quick to skip.
    let long = part(&other, 2..) + &"x".repeat(33 << 20);
    let files = [file("old", part(&till, 1..)), file("new", long)];
    let audited = try_audit(&files, Way::Stream, &keys_of(&till)).unwrap();
    says(&audited, "chain.rewritten", &["\"old\" has 4", "of 4.00 EUR is gone"]);
}
