//! Which lists are a register's log, and which are receipts that customers were given.

use tillseal_core::report::Verdict::{Invalid, Valid};
use tillseal_core::report::{InputKind, Verdict};
use tillseal_core::verify::{self, AuditOptions};
use tillseal_testkit::{Till, edit_payload, qr_text};

use crate::handing::*;

fn printed(till: &Till, indexes: impl IntoIterator<Item = usize>) -> Vec<String> {
    indexes.into_iter().map(|index| qr_text(&till.receipts[index])).collect()
}

/// The verdict on the list, as lines and as JSON, and whether it was taken for a log.
#[track_caller]
fn judged(till: &Till, list: &[String]) -> (Verdict, bool) {
    let texts = [list.join("\n"), serde_json::to_string(list).unwrap()];
    let audits = texts.map(|text| audits(&[file("list", text)], &keys_of(till))).concat();
    let outcome = |audited: &verify::Audited| {
        let report = audited.report();
        assert_eq!(report.kind, InputKind::RksvCodes);
        (report.verdict, report.findings.iter().any(|finding| finding.code == "sequence.list"))
    };
    assert!(audits.iter().all(|audited| outcome(audited) == outcome(&audits[0])));
    outcome(&audits[0])
}

#[test]
fn a_log_is_checked_as_a_chain() {
    let (till, one_day) = (daily_till(30), Till::with_sales(30));
    assert_eq!(judged(&till, &printed(&till, 0..30)), (Valid, true));
    for (till, list) in [
        (&till, printed(&till, (0..8).chain(23..30))),
        (&till, printed(&till, (0..30).step_by(2))),
        (&till, printed(&till, (1..30).step_by(2))),
        (&till, printed(&till, [0, 1, 3])),
        (&one_day, printed(&one_day, (0..30).step_by(2))),
        (&one_day, one_day.receipts[5..].iter().step_by(2).cloned().collect()),
    ] {
        assert_eq!(judged(till, &list), (Invalid, true), "{}", list.len());
    }
}

#[test]
fn a_log_is_known_by_its_start_though_its_numbers_do_not_count() {
    let mut till = Till::with_sales(0);
    for letter in 'a'..='z' {
        till.sale_with(100, |draft| draft.number = letter.into());
    }
    assert_eq!(judged(&till, &printed(&till, (0..27).step_by(2))), (Invalid, true));
}

#[test]
fn customers_receipts_are_each_checked_alone() {
    let (till, one_day) = (daily_till(30), Till::with_sales(40));
    for (till, list) in [
        (&till, printed(&till, [3, 4, 9, 20, 21])),
        (&till, printed(&till, [0, 9, 17, 29])),
        (&till, printed(&till, [0, 1])),
        (&till, printed(&till, (1..30).map(|index| index * 7 % 30))),
        (&one_day, printed(&one_day, (1..40).filter(|index| index % 5 != 0))),
        (&one_day, printed(&one_day, 10..30)),
    ] {
        assert_eq!(judged(till, &list), (Valid, false), "{}", list.len());
    }
}

#[test]
fn beside_an_export_a_log_is_a_part_and_loose_receipts_are_printed_ones() {
    let till = daily_till(20);
    let members = [
        file("loose", printed(&till, [2, 12]).join("\n")),
        file("dep", part(&till, ..6)),
        file("log", printed(&till, 4..20).join("\n")),
    ];
    for audited in audits(&[file("z", zip(&members))], &keys_of(&till)) {
        expect(&audited, Valid, &[]);
        assert_eq!(uses(&audited), ["z=other", "z/loose=printed", "z/dep=export", "z/log=export"]);
        assert_eq!((audited.report().kind, audited.report().receipts), (InputKind::RksvExport, 20));
    }
    for audited in audits(&members[..2], &keys_of(&till)) {
        expect(&audited, Invalid, &["chain.printed_missing"]);
    }
}

#[test]
fn each_loose_receipt_can_have_its_own_report() {
    let mut till = daily_till(20);
    let each = |files: &[File], till: &Till, way| {
        handed(files, way, &keys_of(till), AuditOptions::default()).unwrap().finish_each().unwrap()
    };
    let log = [file("log", till.receipts.join("\n"))];
    assert!(each(&log, &till, Way::Seekable).receipts.is_empty());
    edit_payload(&mut till.receipts[9], 5, "0,01");
    let files =
        [file("a", printed(&till, [3, 9]).join("\n")), file("b", qr_text(&till.receipts[15]))];
    for way in WAYS {
        let each = each(&files, &till, way);
        let shown =
            each.receipts.iter().map(|(row, audited)| (&*row.file, audited.report().verdict));
        assert_eq!(Vec::from_iter(shown), [("a", Valid), ("a", Invalid), ("b", Valid)]);
        assert_eq!((each.whole.report().verdict, each.whole.report().receipts), (Invalid, 3));
    }
}

#[test]
fn the_check_of_one_receipt_takes_no_more_than_one() {
    let till = daily_till(3);
    let check = |text: &str| verify::receipt(text, &keys_of(&till), AuditOptions::default());
    expect(&check(&format!(" {}\n", qr_text(&till.receipts[1]))).unwrap(), Valid, &[]);
    for text in [till.receipts.join("\n"), till.export()] {
        assert_eq!(check(&text).unwrap_err().code(), "input.several");
    }
}
