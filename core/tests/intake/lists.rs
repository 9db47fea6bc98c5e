//! Which lists are a register's log, and which are receipts that customers were given.

use tillseal_core::report::Verdict::{Incomplete, Invalid, Valid};
use tillseal_core::report::{InputKind, Verdict};
use tillseal_core::verify::{self, AuditOptions, Audited};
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

fn stored(till: &Till, indexes: impl IntoIterator<Item = usize>) -> Vec<String> {
    indexes.into_iter().map(|index| till.receipts[index].clone()).collect()
}

fn audit_list(list: &[String]) -> Audited {
    try_audit(&[file("list", list.join("\n"))], Way::Seekable, &keys_of(&Till::default())).unwrap()
}

#[track_caller]
fn assert_logs<const N: usize>(cases: [(Vec<String>, bool); N]) {
    for (index, (list, expected)) in cases.into_iter().enumerate() {
        let audited = audit_list(&list);
        let is_log = audited.report().findings.iter().any(|one| one.code == "sequence.list");
        assert_eq!(is_log, expected, "case {index}");
    }
}

#[test]
fn a_log_is_from_one_register_and_nine_in_ten_follow_in_time() {
    let till = Till::with_sales(11);
    let mut two_registers = Till { register_id: "BAR".into(), ..Till::with_sales(2) };
    let mut set_back = Till::with_sales(2);
    assert_logs([
        (stored(two_registers.sales(2), 1..5), false),
        (stored(&till, (2..=10).chain([1])), false),
        (stored(&till, (2..=11).chain([1])), true),
        (stored(&till, [1, 2, 2, 3]), true),
        (stored(set_back.at("2024-05-14T08:00").sales(1), 1..4), true),
    ]);
}

#[test]
fn a_list_of_neighbours_is_a_log_by_its_start_its_form_or_its_span() {
    let (till, daily) = (Till::with_sales(16), daily_till(13));
    let (mut lettered, mut nulls) = (Till::with_sales(0), Till::default());
    for letter in 'a'..='d' {
        lettered.sale_with(100, |draft| draft.number = letter.into());
        nulls.null();
    }
    let until = |time| {
        let mut till = Till::with_sales(0);
        printed(till.at("2024-05-15T09:00").null().sales(1).at(time).sales(1), 1..4)
    };
    assert_logs([
        (printed(&till, 0..3), true),
        (printed(&till, [0, 1, 2, 3, 5]), false),
        (printed(&till, [0, 1, 2, 3, 4, 6]), true),
        (stored(&lettered, 1..4), true),
        (stored(&till, [1, 2, 9]), true),
        (stored(&till, [1, 2, 9, 16]), false),
        (printed(&daily, 1..12), false),
        (printed(&daily, 1..13), true),
        (until("2024-05-16T09:00:00"), false),
        (until("2024-05-16T09:00:01"), true),
        (stored(&nulls, 0..3), true),
        (stored(&nulls, [0, 1, 3]), false),
    ]);
}

#[test]
fn five_hundred_neighbours_of_one_day_are_a_log() {
    let mut till = Till::with_sales(0);
    // Unsigned receipts are quicker to make and to check.
    till.outage(|till| till.sales(500));
    assert_logs([(printed(&till, 1..500), false), (printed(&till, 1..501), true)]);
}

#[test]
fn receipts_far_apart_are_a_log_if_they_are_twelve_stored_ones_and_most_are_sales() {
    let mut till = Till::default();
    for _ in 0..24 {
        till.null();
    }
    till.sales(28);
    let apart = |first, count| (first..).step_by(4).take(count);
    assert_logs([
        (stored(&till, apart(4, 12)), true),
        (printed(&till, apart(4, 12)), false),
        (stored(&till, apart(8, 11)), false),
        (stored(&till, apart(0, 12)), false),
    ]);
}

#[test]
fn a_log_in_another_order_has_its_gaps_reported() {
    let till = daily_till(16);
    let mut other = Till { register_id: "BAR".into(), ..Till::default() };
    let mixed = [stored(&till, [1, 2, 4]), stored(other.null().sales(3), 0..4)].concat();
    let gapped = |first| (first..16).rev().filter(|index| *index != 13);
    for (list, verdict, gaps) in [
        (stored(&till, (0..16).rev()), Valid, &[][..]),
        (stored(&till, (1..16).rev()), Valid, &[]),
        (stored(&till, gapped(1)), Invalid, &[2]),
        (printed(&till, gapped(0)), Invalid, &[2]),
        (printed(&till, gapped(1)), Incomplete, &[2]),
        (mixed, Invalid, &[3]),
    ] {
        let audited = audit_list(&list);
        expect(&audited, verdict, &vec!["chain.list_gap"; gaps.len()]);
        let found = audited.report().findings.iter().filter(|one| one.code == "chain.list_gap");
        assert_eq!(Vec::from_iter(found.filter_map(|finding| finding.receipt)), gaps);
    }
    expect(&audit_list(&stored(&till, [0, 1, 2, 4])), Invalid, &["chain.broken"]);
}

#[test]
fn a_changed_receipt_in_an_unsorted_log_leaves_it_open_whether_there_is_a_gap() {
    let mut till = daily_till(6);
    edit_payload(&mut till.receipts[2], 5, "0,01");
    let audited = audit_list(&stored(&till, (0..6).rev()));
    let findings = &audited.report().findings;
    assert!(findings.iter().find(|one| one.code == "chain.list_gap").unwrap().incomplete);
}

#[test]
fn a_short_list_is_a_part_only_if_it_is_unbroken_and_lies_beside_a_log() {
    let till = daily_till(9);
    let (log, export) = (till.receipts[..6].join("\n"), part(&till, ..6));
    for (whole, indexes, used_as, verdict) in [
        (&log, [6, 7], "short=export", Valid),
        (&log, [2, 4], "short=printed", Valid),
        (&export, [6, 7], "short=printed", Invalid),
    ] {
        let members = [file("short", printed(&till, indexes).join("\n")), file("whole", whole)];
        let audited = try_audit(&members, Way::Seekable, &keys_of(&till)).unwrap();
        assert_eq!((&uses(&audited)[0][..], audited.report().verdict), (used_as, verdict));
    }
}

#[test]
fn loose_receipts_stay_in_the_order_in_which_they_were_given() {
    let mut till = daily_till(9);
    edit_payload(&mut till.receipts[8], 5, "0,01");
    let files = [8, 3].map(|index| file("receipt", qr_text(&till.receipts[index])));
    for audited in audits(&files, &keys_of(&till)) {
        let findings = &audited.report().findings;
        let error = findings.iter().find(|finding| finding.code == "signature.invalid");
        assert_eq!(error.unwrap().receipt, Some(1));
    }
}

#[test]
fn loose_receipts_are_printed_ones_unless_the_check_of_the_export_has_begun() {
    let till = daily_till(9);
    let loose = file("loose", printed(&till, [0, 5]).join("\n"));
    let (whole, excerpt) = (file("dep", till.export()), file("dep", part(&till, 2..)));
    for audited in audits(&[loose.clone(), whole], &keys_of(&till)) {
        assert_eq!(uses(&audited), ["loose=printed", "dep=export"]);
    }
    for audited in audits(&[excerpt, loose], &keys_of(&till)) {
        assert_eq!(uses(&audited), ["dep=export", "loose=printed"]);
    }
    let files = [file("dep", part(&till, ..3)), file("loose", qr_text(&till.receipts[5]))];
    let late = try_audit(&files, Way::Stream, &keys_of(&till)).unwrap();
    expect(&late, Incomplete, &["format.unread"]);
}

#[test]
fn a_list_with_an_unreadable_receipt_beside_an_export_counts_as_not_read() {
    let till = daily_till(3);
    let list = format!("{}\n_R1-AT1_", qr_text(&till.receipts[1]));
    for audited in audits(&[file("list", list), file("dep", till.export())], &keys_of(&till)) {
        expect(&audited, Incomplete, &["format.unread"]);
    }
}

#[test]
fn more_printed_receipts_than_the_limit_beside_an_export_give_no_verdict() {
    let till = daily_till(3);
    let list = qr_text(&till.receipts[1]) + &"\n_".repeat(100_000);
    let files = [file("list", list), file("dep", till.export())];
    let refusal = try_audit(&files, Way::Seekable, &keys_of(&till)).unwrap_err();
    assert_eq!(refusal.code(), "input.limit");
}
