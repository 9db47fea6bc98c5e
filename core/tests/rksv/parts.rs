//! Exports that come in parts: as a series, after a saved state, or as an excerpt alone.

use tillseal_core::report::{Language, Severity, Verdict};
use tillseal_core::rksv::{Audit, AuditState, Audited, Keys, RksvOptions};
use tillseal_testkit::{Till, edit_payload, export_of};

use crate::harness::{audit, audit_with, errors, keys, only_error, says, try_audit, warnings};

fn part(till: &Till, range: impl std::slice::SliceIndex<[String], Output = [String]>) -> String {
    export_of(Some(&till.device), &till.receipts[range])
}

/// Through the stored form of the state.
fn resume(earlier: &Audited, export: &str, keys: &Keys) -> Audited {
    let state =
        AuditState::from_json(earlier.state.as_ref().unwrap().to_json().as_bytes()).unwrap();
    try_audit(&[export], keys, |options| options.state = Some(state)).unwrap()
}

/// Every rule that looks back is broken once.
fn faulty_till() -> Till {
    let mut till = Till::with_sales(2);
    till.cancel(-5).total += 1;
    till.sales(2).sale_with(7, |draft| draft.number = "2".into()).sales(1);
    till.outage(|till| till.sales(2))
        .at("2024-05-20T09:00")
        .sales(3)
        .at("2024-05-19T09:00")
        .sales(1);
    till.at("2024-06-01T02:00").sales(2).at("2024-06-01T08:00").sales(1);
    till.sale_with(9, |draft| draft.register_id = "OTHER".into()).sales(2);
    till
}

#[test]
fn a_series_has_the_findings_of_the_whole() {
    let till = faulty_till();
    let whole = audit(&till).report;
    for cut in 1..till.receipts.len() {
        let series =
            try_audit(&[part(&till, ..cut), part(&till, cut..)], &keys(till.keys()), |_| {})
                .unwrap();
        assert_eq!(series.report, whole, "cut at {cut}");
    }
}

#[test]
fn a_saved_state_carries_every_rule_across_any_cut() {
    let (till, keys) = (faulty_till(), keys(faulty_till().keys()));
    let codes = |audits: &[&Audited]| {
        let findings = audits.iter().flat_map(|audited| &audited.report.findings);
        let lasting = findings.filter(|f| f.severity == Severity::Error || f.family() == "period");
        let mut codes: Vec<&str> = lasting.map(|finding| finding.code).collect();
        codes.sort_unstable();
        codes
    };
    let expected = [
        "counter.mismatch",
        "outage.no_null",
        "period.monthly",
        "period.outage",
        "sequence.number",
        "sequence.register",
        "sequence.time",
    ];
    assert_eq!(codes(&[&audit(&till)]), expected);
    for cut in 1..till.receipts.len() {
        let first = audit_with(part(&till, ..cut), &keys);
        let second = resume(&first, &part(&till, cut..), &keys);
        assert_eq!(codes(&[&first, &second]), expected, "cut at {cut}");
        assert_eq!(second.report.turnover_cents, Some(till.total));
    }
}

#[test]
fn an_excerpt_is_incomplete_until_its_past_is_supplied() {
    let till = Till::with_sales(9);
    let keys = keys(till.keys());
    let alone = audit_with(part(&till, 5..), &keys);
    assert_eq!(
        (alone.report.verdict, alone.report.turnover_cents),
        (Verdict::Incomplete, Some(till.total))
    );
    assert_eq!(warnings(&alone), [("start.missing", 1)]);
    let continued = resume(&audit_with(part(&till, ..5), &keys), &part(&till, 5..), &keys);
    assert_eq!((continued.report.verdict, warnings(&continued)), (Verdict::Valid, vec![]));
}

#[test]
fn after_a_state_a_gap_is_a_missing_part_and_an_overlap_counts_once() {
    let till = Till::with_sales(9);
    let keys = keys(till.keys());
    let first = audit_with(part(&till, ..5), &keys);
    let gap = resume(&first, &part(&till, 6..), &keys);
    assert_eq!(gap.report.verdict, Verdict::Incomplete);
    says(&gap, "chain.missing_part", &["after no. \"5\"", "before no. \"7\""]);
    let overlap = resume(&first, &part(&till, 3..), &keys);
    assert_eq!((overlap.report.verdict, overlap.report.receipts), (Verdict::Valid, 5));
}

#[test]
fn a_state_remembers_that_its_receipts_were_not_valid() {
    let till = Till::with_sales(9);
    let keys = keys(till.keys());
    let second = resume(&audit_with(part(&till, 2..4), &keys), &part(&till, 4..6), &keys);
    let third = resume(&second, &part(&till, 6..), &keys);
    says(&third, "start.earlier_part", &["invalid or not fully checked"]);
}

#[test]
fn a_truncated_part_is_not_blamed_on_the_next() {
    let till = Till::with_sales(9);
    let first = part(&till, ..5);
    let parts = [&first[..first.len() - 50], &part(&till, 5..)];
    assert_eq!(
        errors(&try_audit(&parts, &keys(till.keys()), |_| {}).unwrap()),
        [("format.cut_short", 0)]
    );
}

/// The sample was saved after the first 16 receipts of [`faulty_till`].
#[test]
fn a_state_of_version_1_still_opens() {
    let till = faulty_till();
    let state = AuditState::from_json(include_bytes!("../samples/audit-state-v1.json")).unwrap();
    let mut later = till.clone();
    later.sale_with(1, |draft| draft.number = "3".into());
    let audited =
        try_audit(&[part(&later, 16..)], &keys(till.keys()), |options| options.state = Some(state))
            .unwrap();
    assert_eq!(errors(&audited), [("sequence.register", 2), ("sequence.number", 5)]);
    assert_eq!(warnings(&audited), [("start.earlier_part", 0), ("period.monthly", 1)]);
    assert_eq!(audited.report.turnover_cents, Some(later.total));
}

#[test]
fn a_damaged_or_newer_state_is_refused() {
    let sample = include_str!("../samples/audit-state-v1.json");
    let (head, numbers) = sample.rsplit_once(":\"").unwrap();
    for (text, word) in [
        (sample[..sample.len() - 9].to_owned(), "damaged"),
        (sample.replace(r#""totals":["#, r#""totals":["1","2","#), "damaged"),
        (sample.replace("eyJ", &"A".repeat(600_000)), "damaged"),
        (format!("{head}:\"AAAA{}", &numbers[4..]), "damaged"),
        (sample.replace("state\":1", "state\":3"), "version 3"),
        ("{}".into(), "not a state"),
    ] {
        assert!(
            AuditState::from_json(text.as_bytes()).unwrap_err().to_string().contains(word),
            "{word}"
        );
    }
}

#[test]
fn an_idle_period_after_a_state_is_no_error() {
    let till = Till::with_sales(2);
    let audited = resume(&audit(&till), &part(&till, ..0), &keys(till.keys()));
    assert_eq!(
        (audited.report.verdict, warnings(&audited)),
        (Verdict::Valid, vec![("format.no_receipts", 0)])
    );
}

#[test]
fn a_state_without_a_total_cannot_make_a_counter_valid() {
    let mut till = Till::with_sales(3);
    let first = audit_with(part(&till, 1..3), &Keys::new());
    assert_eq!(
        resume(&first, &part(&till, 3..), &keys(till.keys())).report.verdict,
        Verdict::Incomplete
    );
    till.aes_key.reverse();
    says(
        &resume(&first, &part(&till, 3..), &keys(till.keys())),
        "counter.wrong_key",
        &["does not fit"],
    );
}

#[test]
fn the_state_of_another_register_is_named() {
    let mut other = Till { register_id: "KASSE-2".into(), ..Till::default() };
    let audited = resume(&audit(&Till::with_sales(1)), &other.null().export(), &keys(other.keys()));
    only_error(&audited, "chain.restart", 1, &["from \"KASSE-1\" to \"KASSE-2\""]);
}

#[test]
fn a_gap_between_parts_is_a_missing_part_unless_damage_explains_it() {
    let till = Till::with_sales(9);
    let (first, second) = (part(&till, ..5), part(&till, 6..));
    for (first, error, is_missing) in [
        (first[..first.len() - 5].to_owned(), "format.cut_short", false),
        (first.clone() + "x", "format.trailing", true),
    ] {
        let audited = try_audit(&[&first, &second], &keys(till.keys()), |_| {}).unwrap();
        assert!(errors(&audited).contains(&(error, 0)));
        let is_named = warnings(&audited).iter().any(|(code, _)| *code == "chain.missing_part");
        assert_eq!(is_named, is_missing);
    }
}

#[test]
fn a_part_without_receipts_is_named_unless_it_is_damaged() {
    let till = Till::with_sales(2);
    let empty = part(&till, ..0);
    let parts = [&empty[..], &till.export(), &empty[..empty.len() - 4]];
    let audited = try_audit(&parts, &keys(till.keys()), |_| {}).unwrap();
    assert_eq!(errors(&audited), [("format.cut_short", 0)]);
    assert_eq!(warnings(&audited), [("format.empty_part", 0)]);
    says(&audited, "format.empty_part", &["\"part 0\""]);
}

#[test]
fn there_is_no_verdict_on_nothing_or_on_a_last_part_that_is_wholly_lost() {
    let till = Till::with_sales(2);
    let begin = || Audit::new(&keys(till.keys()), RksvOptions::default()).unwrap();
    assert_eq!(begin().finish().unwrap_err().code(), "input.unrecognised");
    let mut audit = begin();
    audit.push(till.export().as_bytes()).unwrap();
    audit.end_part("2024").unwrap();
    audit.break_off("the archive ends");
    assert!(audit.finish().is_err());
}

#[test]
fn a_state_is_valid_only_if_its_own_audit_was() {
    let mut till = Till::with_sales(5);
    let keys = keys(till.keys());
    till.receipts.remove(1);
    let later = resume(&audit_with(part(&till, ..3), &keys), &part(&till, 3..), &keys);
    assert_eq!(
        (later.report.verdict, warnings(&later)),
        (Verdict::Incomplete, vec![("start.earlier_part", 0)])
    );
}

#[test]
fn a_repeated_number_is_traced_to_the_first_genuine_receipt_that_has_it() {
    let mut till = Till::with_sales(5);
    for _ in 0..2 {
        till.sale_with(100, |draft| draft.number = "3".into()).sales(1);
    }
    for changed in [1, 4] {
        edit_payload(&mut till.receipts[changed], 3, "3");
    }
    let keys = keys(till.keys());
    let first = audit_with(part(&till, ..6), &keys);
    assert_eq!(errors(&first), [("signature.invalid", 2), ("signature.invalid", 5)]);
    assert!(warnings(&first).iter().all(|(code, _)| *code != "sequence.number"));
    for (audited, place) in [
        (audit(&till), "used at position 3."),
        (resume(&first, &part(&till, 6..), &keys), "checked earlier, at position 3."),
    ] {
        let findings = audited.report.findings.iter().filter(|one| one.code == "sequence.number");
        let names_it = findings.map(|one| one.message(Language::English).ends_with(place));
        assert_eq!(Vec::from_iter(names_it), [true, true]);
    }
}

#[test]
fn a_state_of_version_1_knows_the_receipts_that_a_part_repeats() {
    let till = faulty_till();
    let state = AuditState::from_json(include_bytes!("../samples/audit-state-v1.json")).ok();
    let repeated = [part(&till, 13..16)];
    let audited = try_audit(&repeated, &keys(till.keys()), |options| options.state = state);
    says(&audited.unwrap(), "sequence.overlap", &["repeats 3"]);
}

#[test]
fn a_part_in_another_encoding_gets_a_warning_that_names_it() {
    let till = Till::with_sales(1);
    let marked = format!("\u{feff}{}", till.export());
    let wide: Vec<u8> = marked.encode_utf16().flat_map(u16::to_le_bytes).collect();
    for (file, encoding) in [(marked.as_bytes(), "byte order mark"), (&wide, "UTF-16")] {
        says(&audit_with(file, &keys(till.keys())), "format.file_encoding", &[encoding]);
    }
}
