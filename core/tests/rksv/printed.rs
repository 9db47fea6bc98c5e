//! Printed receipts: alone, and against an export.

use tillseal_core::report::{Language, Verdict};
use tillseal_core::rksv::{Audited, Keys, Receipt};
use tillseal_testkit::{Device, Till, edit_payload, export_of, qr_text};

use crate::harness::{
    as_ministry, audit_with, errors, keys, only_error, says, try_audit, warnings,
};

fn look_for(printed: &[&String], till: &Till, receipts: &[String]) -> Audited {
    let export = export_of(Some(&till.device), receipts);
    let printed = printed.iter().map(|jws| qr_text(jws)).collect();
    try_audit(&[export], &keys(till.keys()), |options| options.printed = printed).unwrap()
}

#[test]
fn printed_receipts_that_are_in_the_export_leave_it_valid() {
    let till = Till::with_sales(5);
    let audited =
        look_for(&[&till.receipts[2], &till.receipts[5], &till.receipts[2]], &till, &till.receipts);
    assert_eq!(
        (audited.report.verdict, audited.summary.printed, audited.summary.printed_found),
        (Verdict::Valid, 2, 2)
    );
}

#[test]
fn a_printed_receipt_shows_that_the_end_was_cut_off() {
    let mut till = Till::with_sales(4);
    till.sale(1234);
    let audited = look_for(&[&till.receipts[5]], &till, &till.receipts[..4]);
    only_error(&audited, "chain.printed_missing", 0, &["no. \"6\"", "12.34 EUR", "cut off"]);
}

#[test]
fn a_printed_receipt_shows_that_the_journal_was_signed_anew() {
    let mut honest = Till::with_sales(1);
    let mut rewritten = honest.clone();
    honest.sale(9900);
    rewritten.sale(100).sales(2);
    let audited = look_for(&[&honest.receipts[2]], &rewritten, &rewritten.receipts);
    only_error(
        &audited,
        "chain.printed_missing",
        3,
        &["99.00 EUR", "Another receipt with its number"],
    );
}

#[test]
fn a_printed_receipt_that_proves_nothing_leaves_the_verdict_open() {
    let till = Till::with_sales(5);
    let mut misread = till.receipts[3].clone();
    misread.replace_range(misread.len() - 9..misread.len() - 5, "AAAA");
    let mut other = Till { register_id: "KASSE-2".into(), ..Till::default() };
    other.null();
    for (printed, word) in [
        (&misread, "signature is false"),
        (&other.receipts[0], "another register"),
        (&till.receipts[1], "older"),
    ] {
        let audited = look_for(&[printed], &till, &till.receipts[2..]);
        assert!(says(&audited, "chain.printed_unchecked", &[word]).incomplete);
        assert_eq!(errors(&audited), []);
    }
}

#[test]
fn loose_receipts_are_each_checked_on_their_own() {
    let mut till = Till::with_sales(5);
    let mut certificate = Keys::new();
    certificate.add_certificates(&till.device.certificate()).unwrap();
    let ocr = till.receipts[1].parse::<Receipt>().unwrap().to_ocr();
    let mut lines =
        vec![qr_text(&till.receipts[4]), ocr, till.receipts[2].clone(), qr_text(&till.receipts[4])];
    let audited = audit_with(lines.join("\n"), &certificate);
    assert_eq!(
        (audited.report.verdict, audited.report.receipts, audited.report.turnover_cents),
        (Verdict::Valid, 4, None)
    );
    says(&audited, "counter.not_read", &["not read"]);

    edit_payload(&mut lines[2], 5, "1,00");
    lines.push("Total_1".into());
    assert_eq!(
        errors(&audit_with(lines.join("\n"), &certificate)),
        [("signature.invalid", 3), ("format.fields", 5)]
    );

    let with_key = audit_with(qr_text(&till.receipts[5]), &keys(till.keys()));
    assert_eq!(with_key.report.turnover_cents, Some(till.total));

    till.outage(|till| till.sales(1));
    let unsigned = audit_with(qr_text(&till.receipts[6]), &certificate);
    assert_eq!(
        (unsigned.report.verdict, warnings(&unsigned)),
        (Verdict::Incomplete, vec![("outage.unsigned", 1)])
    );
}

#[test]
fn every_missing_printed_receipt_is_listed() {
    let till = Till::with_sales(25);
    let audited =
        look_for(&till.receipts[1..].iter().collect::<Vec<_>>(), &till, &till.receipts[..1]);
    assert_eq!(errors(&audited).len(), 25);
}

#[test]
fn a_misread_serial_does_not_convict_the_export() {
    let till = Till::with_sales(2);
    let mut misread = till.receipts[1].clone();
    edit_payload(&mut misread, 11, "5ae957b8");
    assert_eq!(look_for(&[&misread], &till, &till.receipts).report.verdict, Verdict::Incomplete);
}

#[test]
fn a_printed_receipt_from_within_the_exports_time_must_be_in_it() {
    let mut till = Till::with_sales(2);
    let [earlier, within] = ["2024-05-13T09:00", "2024-05-14T09:02:30"].map(|time| {
        let mut other = till.clone();
        other.at(time).sale_with(500, |draft| draft.number = "X".into()).receipts.pop().unwrap()
    });
    till.sales(2);
    for (printed, first, verdict) in [
        (&within, 0, Verdict::Invalid),
        (&within, 1, Verdict::Invalid),
        (&earlier, 0, Verdict::Invalid),
        (&earlier, 1, Verdict::Incomplete),
    ] {
        let audited = look_for(&[printed], &till, &till.receipts[first..]);
        assert_eq!((audited.report.verdict, audited.summary.printed_found), (verdict, 0));
    }
}

#[test]
fn a_printed_receipt_shows_that_a_period_was_not_idle() {
    let mut till = Till::with_sales(2);
    let keys = keys(till.keys());
    let state = audit_with(till.export(), &keys).state;
    let printed = vec![qr_text(&till.sales(1).receipts[3])];
    let audited = try_audit(&[export_of(None, &[])], &keys, |options| {
        (options.state, options.printed) = (state, printed)
    });
    assert_eq!(errors(&audited.unwrap()), [("chain.printed_missing", 0)]);
}

#[test]
fn loose_receipts_are_refused_where_an_export_is_needed() {
    let till = Till::with_sales(1);
    let (keys, code) = (keys(till.keys()), qr_text(&till.receipts[1]));
    let state = audit_with(till.export(), &keys).state;
    assert!(try_audit(&[&code], &keys, |options| options.state = state).is_err());
    assert!(try_audit(&[&code], &keys, |options| options.printed = vec![code.clone()]).is_err());
}

#[test]
fn a_loose_receipts_chain_value_is_no_error_under_either_rule_set() {
    let mut till = Till::with_sales(1);
    let code = qr_text(&till.sale_with(100, |draft| draft.chain = "AAAA".into()).receipts[2]);
    assert_eq!(warnings(&audit_with(&code, &keys(till.keys()))), [("format.chain", 1)]);
    assert_eq!(as_ministry(&code, &keys(till.keys())), Verdict::Valid);
}

#[test]
fn a_loose_receipts_short_counter_is_an_error_that_the_ministry_passes_at_four_bytes() {
    for (counter_bytes, verdict) in [(4, Verdict::Valid), (2, Verdict::Invalid)] {
        let mut till = Till { counter_bytes, ..Till::default() };
        let code = qr_text(&till.null().sale(100).receipts[1]);
        assert_eq!(errors(&audit_with(&code, &keys(till.keys()))), [("counter.length", 1)]);
        assert_eq!(as_ministry(&code, &keys(till.keys())), verdict);
    }
}

#[test]
fn a_wrong_aes_key_gives_a_loose_receipt_no_turnover() {
    let till = Till::with_sales(1);
    let wrong = Till { aes_key: vec![7; 32], ..Till::default() }.keys();
    let audited = audit_with(qr_text(&till.receipts[1]), &keys(wrong));
    assert_eq!(
        (audited.report.turnover_cents, warnings(&audited)),
        (None, vec![("counter.wrong_key", 1)])
    );
}

#[test]
fn a_loose_unsigned_receipt_needs_no_key() {
    let mut till = Till::with_sales(0);
    let code = qr_text(&till.outage(|till| till.sale(100)).receipts[1]);
    assert_eq!(warnings(&audit_with(code, &Keys::new())), [("outage.unsigned", 1)]);
}

#[test]
fn a_customers_receipt_that_was_booked_as_training_gets_a_finding() {
    let mut till = Till::with_sales(1);
    till.train(800).train(900).sales(1);
    let audited = look_for(&[&till.receipts[1], &till.receipts[2]], &till, &till.receipts);
    assert_eq!(warnings(&audited), [("chain.printed_training", 3)]);
    says(&audited, "chain.printed_training", &["no. \"3\"", "8.00 EUR", "booked as training"]);
}

#[test]
fn a_printed_code_that_differs_from_its_receipt_names_the_field() {
    let till = Till::with_sales(3);
    for (field, value, words) in [
        (3, "X", "receipt number differs: it is \"X\" on paper and \"3\" in"),
        (4, "2024-05-14T08:00:00", "time differs: it is \"2024-05-14T08:00:00\" on paper"),
        (6, "1,00", "first reduced rate differs"),
        (11, "77", "serial differs"),
    ] {
        let mut printed = till.receipts[2].clone();
        edit_payload(&mut printed, field, value);
        let audited = look_for(&[&printed], &till, &till.receipts);
        assert_eq!(says(&audited, "chain.printed_differs", &[words]).receipt, Some(3));
        assert_eq!(audited.report.verdict, Verdict::Incomplete);
    }

    let mut changed = till.receipts.clone();
    edit_payload(&mut changed[2], 5, "0,01");
    let audited = look_for(&[&till.receipts[2]], &till, &changed);
    says(&audited, "chain.printed_missing", &["normal rate differs", "\"0,01\" in the export"]);
}

#[test]
fn an_absent_receipt_is_placed_by_its_time_among_the_parts() {
    let till = Till::with_sales(7);
    let (missing, unchecked) = ("chain.printed_missing", "chain.printed_unchecked");
    // The receipts are from 9:00 to 9:07, and those from 9:03 to 9:05 are in no part.
    for (first, time, code, ending) in [
        (0, "08:59", missing, "is not in the export."),
        (0, "09:00", missing, "it was left out."),
        (1, "09:01", unchecked, "of this excerpt."),
        (0, "09:01", missing, "it was left out."),
        (0, "09:04", unchecked, "a part that is missing."),
        (0, "09:07", missing, "its end was cut off."),
    ] {
        let mut other = Till { number: 100, ..till.clone() };
        let printed = qr_text(&other.at(&format!("2024-05-14T{time}")).sale(500).receipts[8]);
        let parts =
            [first..3, 6..8].map(|part| export_of(Some(&till.device), &till.receipts[part]));
        let audited =
            try_audit(&parts, &keys(till.keys()), |options| options.printed = vec![printed]);
        let audited = audited.unwrap();
        let message = says(&audited, code, &[]).message(Language::English);
        assert!(message.ends_with(ending), "{time}: {message}");
    }
}

#[test]
fn an_absent_receipt_convicts_without_a_signature_but_not_without_a_key() {
    let till = Till::with_sales(2);
    let mut unsigned = till.clone();
    unsigned.outage(|till| till.sale(500));
    let audited = look_for(&[&unsigned.receipts[3]], &till, &till.receipts);
    only_error(&audited, "chain.printed_missing", 0, &["is unsigned"]);

    let mut keyless = Till { device: Device::new("77"), ..till.clone() };
    let audited = look_for(&[&keyless.sale(500).receipts[3]], &till, &till.receipts);
    says(&audited, "chain.printed_unchecked", &["no key for its serial"]);
    assert_eq!(audited.report.verdict, Verdict::Incomplete);
}

#[test]
fn a_printed_receipt_belongs_to_an_export_that_names_its_register_anywhere() {
    let mut till = Till { register_id: "KASSE-2".into(), ..Till::with_sales(1) };
    till.sales(2);
    let audited = look_for(&[&till.receipts[3]], &till, &till.receipts[..3]);
    assert_eq!(errors(&audited), [("chain.printed_missing", 0), ("sequence.register", 3)]);
}

#[test]
fn an_unreadable_printed_receipt_and_differing_fields_are_counted() {
    let till = Till::with_sales(1);
    let printed = vec![qr_text(&till.receipts[1]), "Total".into()];
    let refusal = try_audit(&[till.export()], &Keys::new(), |options| options.printed = printed);
    assert!(refusal.unwrap_err().to_string().contains("at position 2 "));

    let mut misread = till.receipts[1].clone();
    (5..8).for_each(|field| edit_payload(&mut misread, field, "1,00"));
    says(&look_for(&[&misread], &till, &till.receipts), "chain.printed_differs", &["3 fields"]);
}

fn loose(till: &Till, indexes: &[usize]) -> Audited {
    let codes: Vec<_> = indexes.iter().map(|index| qr_text(&till.receipts[*index])).collect();
    audit_with(codes.join("\n"), &keys(till.keys()))
}

#[test]
fn the_turnover_of_loose_receipts_is_the_counter_of_the_latest() {
    let mut till = Till::with_sales(0);
    till.sale(100).at("2024-05-14T12:00").sale(200).at("2024-05-14T12:00").sale(400);
    assert_eq!(loose(&till, &[2, 1]).report.turnover_cents, Some(300));
    assert_eq!(loose(&till, &[2, 3]).report.turnover_cents, Some(700));
    // One without a time may be the latest.
    edit_payload(&mut till.receipts[3], 4, "noon");
    assert_eq!(loose(&till, &[2, 3]).report.turnover_cents, None);
}

#[test]
fn only_a_loose_null_receipt_that_begins_its_chain_must_have_a_counter_of_zero() {
    let carried_over = loose(Till { total: 500, ..Till::default() }.null(), &[0]);
    only_error(&carried_over, "counter.start", 1, &["5.00 EUR"]);
    assert_eq!(carried_over.report.turnover_cents, None);

    let mut till = Till::default();
    till.sale(100).null().sale(-100);
    for (index, expected) in [(0, vec![("start.not_null", 1)]), (1, vec![]), (2, vec![])] {
        let audited = loose(&till, &[index]);
        assert_eq!((audited.report.verdict, warnings(&audited)), (Verdict::Valid, expected));
    }
}

#[test]
fn a_loose_counter_that_was_encrypted_wrongly_is_reported() {
    let mut swapped = Till::with_sales(0);
    let counter = swapped.encrypt("2KASSE-1", &100_i64.to_be_bytes());
    swapped.sale_with(100, |draft| draft.counter = Some(counter));
    only_error(&loose(&swapped, &[1]), "counter.method", 1, &["number before the register id"]);

    let mut noisy = Till::with_sales(1);
    let counter = noisy.next_counter(&[0x70; 8]);
    let audited = loose(noisy.sale_with(100, |draft| draft.counter = Some(counter)), &[1, 2]);
    assert_eq!(
        (audited.report.verdict, warnings(&audited), audited.report.turnover_cents),
        (Verdict::Valid, vec![("counter.wrong_key", 2)], None)
    );
}
