//! One fault gives one error, and one run finds them all.

use tillseal_core::report::{Language, Verdict};
use tillseal_core::rksv::Keys;
use tillseal_testkit::{BASE64URL, Device, Till, chain_value, edit_payload, export_of, sha256};

use crate::chains::lose_one;
use crate::harness::{audit, audit_with, errors, keys, only_error, says, try_audit, warnings};

#[test]
fn five_unrelated_faults_give_five_errors() {
    let mut till = Till::with_sales(9);
    till.sale_with(100, |draft| draft.number = "3".into()).sales(4).total += 1;
    till.sales(5).at("2024-05-14T09:00:00").sales(5);
    edit_payload(&mut till.receipts[3], 5, "1,00");
    till.receipts.remove(6);
    let expected = [
        ("signature.invalid", 4),
        ("chain.broken", 7),
        ("sequence.number", 10),
        ("counter.mismatch", 15),
        ("sequence.time", 20),
    ];
    assert_eq!(errors(&audit(&till)), expected);
}

#[test]
fn five_gaps_give_five_errors_and_fifty_give_one() {
    for (gaps, findings) in [(5, 5), (50, 1)] {
        let mut till = Till::with_sales(gaps * 3);
        (0..gaps).for_each(|gap| _ = till.receipts.remove(2 + 2 * gap));
        let audited = audit(&till);
        assert_eq!(errors(&audited).len(), findings);
        let breaks =
            audited.report.findings.iter().filter(|finding| finding.code == "chain.broken");
        assert_eq!(breaks.map(|finding| finding.count).sum::<u64>(), gaps as u64);
    }
}

#[test]
fn a_wrong_aes_key_on_ten_thousand_receipts_is_one_finding() {
    let mut till = Till::with_sales(5000);
    till.cancel(-100).train(100).outage(|till| till.sales(3)).null().sales(4993);
    till.aes_key = sha256("another key").into();
    let audited = audit(&till);
    let finding = says(&audited, "counter.wrong_key", &["AES key", "does not fit"]);
    assert_eq!(audited.report.verdict, Verdict::Incomplete);
    assert_eq!((finding.count, finding.last_receipt), (9998, Some(10_000)));
    assert_eq!(audited.report.turnover_cents, None);
}

#[test]
fn a_wrong_aes_key_is_named_in_an_excerpt_and_hides_no_gap() {
    for counter_bytes in [5, 8, 16] {
        let mut till = Till { counter_bytes, ..Till::default() };
        till.null().sales(20).aes_key = sha256("another key").into();
        till.receipts.remove(10);
        let audited = audit(&till);
        assert_eq!(errors(&audited), [("chain.broken", 11)]);
        says(&audited, "counter.wrong_key", &[]);
        till.receipts.drain(..12);
        assert!(says(&audit(&till), "counter.wrong_key", &[]).incomplete);
    }
}

#[test]
fn a_change_of_aes_key_is_one_finding() {
    let mut till = Till::with_sales(4);
    let keys = keys(till.keys());
    till.aes_key = sha256("another key").into();
    only_error(
        &audit_with(till.sales(6).export(), &keys),
        "counter.wrong_key",
        6,
        &["another key or IV"],
    );
}

#[test]
fn receipts_out_of_order_are_one_error() {
    let mut original = Till::with_sales(8);
    original.outage(|till| till.sales(2)).null().cancel(-50).sales(8);
    let moves: [fn(&mut Vec<String>); 6] = [
        |receipts| receipts.swap(4, 5),
        |receipts| receipts.swap(0, 1),
        |receipts| receipts[3..15].rotate_left(1),
        |receipts| receipts[3..15].rotate_right(4),
        |receipts| receipts.rotate_left(7),
        |receipts| receipts.reverse(),
    ];
    for (reorder, position) in moves.into_iter().zip([5, 2, 4, 4, 15, 2]) {
        let mut till = original.clone();
        reorder(&mut till.receipts);
        let audited = audit(&till);
        only_error(&audited, "chain.broken", position, &["out of order: the predecessor"]);
        assert!(audited.report.findings.iter().all(|finding| !finding.incomplete));
    }
}

#[test]
fn a_receipt_from_elsewhere_is_one_error() {
    let mut other = Till { register_id: "KASSE-2".into(), ..Till::default() };
    other.at("2023-01-01T10:00:00").null().sales(2);
    let mut till = Till::with_sales(6);
    till.receipts.insert(3, other.receipts[2].clone());
    only_error(&audit(&till), "chain.broken", 4, &["does not belong here", "\"KASSE-2\""]);
}

#[test]
fn a_restored_backup_is_one_fork() {
    let mut till = Till::with_sales(3);
    let mut restored = till.clone();
    till.sales(4);
    restored.at("2024-05-14T12:00:00").sale(1).sales(6);
    till.receipts.extend_from_slice(&restored.receipts[4..]);
    only_error(&audit(&till), "chain.broken", 9, &["forks", "no. \"4\" of 2024-05-14T09:03:00"]);
}

#[test]
fn a_reset_register_or_a_second_one_is_one_error() {
    for register_id in ["KASSE-1", "KASSE-2"] {
        let mut second = Till { register_id: register_id.into(), ..Till::default() };
        second.at("2024-05-01T08:00:00").null().sales(6);
        let mut till = Till::with_sales(4);
        till.receipts.extend(second.receipts);
        only_error(&audit(&till), "chain.restart", 6, &[register_id]);
    }
}

#[test]
fn a_block_exported_twice_is_one_error_and_counts_once() {
    let mut till = Till::with_sales(9);
    let block = till.receipts[2..6].to_vec();
    till.receipts.splice(6..6, block);
    let audited = audit(&till);
    assert_eq!(only_error(&audited, "chain.duplicate", 7, &["position 3"]).count, 4);
    assert_eq!(
        (audited.report.turnover_cents, audited.summary.months[0].cents[0]),
        (Some(till.total), till.total)
    );
}

#[test]
fn any_field_changed_after_signing_is_one_error() {
    let changes = [
        (1, "R1-AT2"),
        (2, "X"),
        (3, "7"),
        (4, "2025-01-01T00:00:00"),
        (5, "0,00"),
        (10, "VFJB"),
        (12, "AAAAAAAAAAA="),
    ];
    for (field, value) in changes {
        for index in [0, 3, 7] {
            let mut till = Till::with_sales(7);
            let before = till.receipts[index].clone();
            edit_payload(&mut till.receipts[index], field, value);
            if till.receipts[index] != before {
                only_error(&audit(&till), "signature.invalid", index as u64 + 1, &[]);
            }
        }
    }
}

#[test]
fn a_changed_unsigned_receipt_is_one_error() {
    let mut till = Till::with_sales(2);
    till.outage(|till| till.sales(3)).null().sales(1);
    edit_payload(&mut till.receipts[4], 5, "1,00");
    only_error(&audit(&till), "counter.mismatch", 5, &[]);
    only_error(
        &audit_with(till.export(), &Keys::new()),
        "chain.broken",
        6,
        &["may also have been changed"],
    );
}

#[test]
fn a_habit_of_the_register_hides_no_other_fault() {
    let mut till = Till::default();
    for cents in 0..20 {
        till.sale(cents).with_signature(|signature| Device::in_der(&signature));
    }
    till.receipts.remove(12);
    assert_eq!(errors(&audit(&till)), [("signature.length", 1), ("chain.broken", 13)]);

    let mut till = Till::with_sales(20);
    till.receipts.remove(12);
    let mut impostor = Device::new("01");
    let container = Till { device: impostor.clone(), ..Till::default() }.keys();
    impostor.serial = till.device.serial.clone();
    let entry = container.replace("\"01\"", &format!("\"{}\"", impostor.serial));
    let found = errors(&audit_with(export_of(None, &till.receipts), &keys(entry)));
    assert_eq!(
        found,
        [("certificate.serial", 1), ("signature.wrong_key", 1), ("chain.broken", 13)]
    );
}

#[test]
fn a_way_of_adding_is_one_error_however_often_it_shows() {
    let mut till = Till::with_sales(1);
    for cents in 1..30 {
        till.cancel(-cents).total += i128::from(cents);
        till.sales(2);
    }
    let audited = audit(&till);
    assert_eq!(
        only_error(&audited, "counter.mismatch", 4, &["leaves cancellations out"]).count,
        29
    );
}

#[test]
fn every_receipt_chained_to_the_register_id_is_one_error() {
    let mut till = Till::with_sales(0);
    for cents in [5, 6, 0, 7] {
        till.sale_with(cents, |draft| draft.chain = chain_value("KASSE-1"));
    }
    assert_eq!(only_error(&audit(&till), "chain.input", 2, &["hash of the register id"]).count, 4);
}

#[test]
fn a_misspelt_marker_does_not_blame_the_next_counter() {
    let mut till = Till::with_sales(1);
    till.sale_with(300, |draft| draft.counter = Some("dHJh".into())).total -= 300;
    only_error(&audit(till.sales(2)), "counter.length", 3, &["3 bytes"]);
}

#[test]
fn unsigned_receipts_at_the_end_are_counted() {
    let audited = audit(Till::with_sales(1).outage(|till| till.sale(1000).train(77).cancel(-250)));
    assert_eq!(says(&audited, "outage.unsigned_tail", &[": 3, for 7.50 EUR"]).receipt, Some(3));
    assert_eq!(audited.report.verdict, Verdict::Incomplete);
}

#[test]
fn neighbouring_gaps_each_give_their_turnover_and_many_give_the_sum() {
    let mut till = Till::with_sales(1);
    till.sale(1111).sale(1).sale(500_000).sale(1).receipts.remove(4);
    till.receipts.remove(2);
    let audited = audit(&till);
    let messages: Vec<&str> = audited
        .report
        .findings
        .iter()
        .filter(|f| f.family() == "chain")
        .map(|f| f.message(Language::English))
        .collect();
    assert!(
        matches!(messages[..], [one, other] if one.contains("11.11 EUR") && other.contains("5,000.00 EUR")),
        "{messages:?}"
    );

    let mut till = Till::with_sales(1);
    for _ in 0..30 {
        let missing = till.receipts.len();
        till.sale(250).sale(1).receipts.remove(missing);
    }
    only_error(&audit(&till), "chain.broken", 3, &["first of 30", "come to 75.00 EUR"]);
}

#[test]
fn a_run_of_wrong_counters_gives_the_whole_drift() {
    let mut till = Till::with_sales(1);
    till.total += 500;
    till.sales(1).total -= 400_000;
    only_error(
        &audit(till.sales(3)),
        "counter.mismatch",
        3,
        &["difference of 5.00 EUR", "comes to -3,995.00 EUR"],
    );
}

#[test]
fn a_gap_behind_a_faulty_receipt_still_shows() {
    let mut till = Till::with_sales(3);
    till.sale(700).sale(800).sales(2).receipts.drain(4..6);
    let mut retimed = till.clone();
    edit_payload(&mut till.receipts[3], 5, "1,00");
    let audited = audit(&till);
    assert_eq!(errors(&audited), [("signature.invalid", 4), ("chain.broken", 5)]);
    says(&audited, "chain.broken", &["15.00 EUR"]);

    // Changing both the amount and the counter would look the same, so this is no error of its own.
    edit_payload(&mut retimed.receipts[3], 4, "2024-05-14T09:02:30");
    let audited = audit(&retimed);
    assert_eq!(errors(&audited), [("signature.invalid", 4)]);
    says(&audited, "chain.hidden_gap", &["15.00 EUR"]);
}

#[test]
fn a_chain_that_is_wrong_everywhere_hides_no_other_fault() {
    let mut till = Till::with_sales(0);
    for index in 0..20 {
        till.total += if index == 9 { 4000 } else { 0 };
        till.sale_with(100, |draft| {
            draft.chain = chain_value(&draft.number);
            draft.number = draft.number.replace("17", "2");
        });
    }
    assert_eq!(
        errors(&audit(&till)),
        [("chain.input", 2), ("counter.mismatch", 11), ("sequence.number", 17)]
    );
}

#[test]
fn a_repeated_number_after_a_gap_is_an_error_of_its_own() {
    let mut till = Till::with_sales(4);
    till.sale_with(5, |draft| draft.number = "2".into()).sales(1).receipts.remove(4);
    assert_eq!(errors(&audit(&till)), [("chain.broken", 5), ("sequence.number", 5)]);
}

#[test]
fn a_fork_from_far_back_is_one_error() {
    let mut till = Till::with_sales(2);
    let mut restored = till.clone();
    till.sales(300).receipts.extend_from_slice(&restored.sale(1).sales(3).receipts[3..]);
    only_error(&audit(&till), "chain.broken", 304, &["forks", "position 3"]);
}

#[test]
fn an_amount_slipped_into_an_unsigned_receipt_is_one_error() {
    let mut till = Till::with_sales(1);
    till.outage(|till| till.sales(3)).null();
    edit_payload(&mut till.receipts[3], 6, "0,01");
    only_error(&audit(&till), "counter.mismatch", 4, &["may have been changed"]);
}

#[test]
fn a_habit_stays_one_error_across_gaps_and_outages() {
    let mut till = Till { counter_bytes: 4, ..Till::default() };
    till.null().sales(9).receipts.remove(5);
    assert_eq!(errors(&audit(&till)), [("counter.length", 1), ("chain.broken", 6)]);

    let mut till = Till::with_sales(2);
    till.outage(|till| till.sales(2)).null();
    till.receipts.iter_mut().for_each(|jws| jws.replace_range(..20, "eyJhbGciOiJub25lIn0"));
    assert_eq!(only_error(&audit(&till), "format.header", 1, &[]).count, 6);
}

#[test]
fn a_signed_receipt_answers_for_each_of_its_faults_and_hides_no_gap() {
    let mut till = Till::with_sales(2);
    till.at("2024-05-14T09:01").total += 1;
    lose_one(till.sales(1), |till| till.sales(1));
    let expected = [("sequence.time", 4), ("counter.mismatch", 4), ("chain.broken", 5)];
    assert_eq!(errors(&audit(&till)), expected);
}

#[test]
fn an_unsigned_receipt_whose_number_was_changed_is_one_error() {
    let mut till = Till::with_sales(2);
    till.outage(|till| till.sales(2)).null();
    edit_payload(&mut till.receipts[3], 3, "2");
    assert_eq!(errors(&audit(&till)), [("sequence.number", 4)]);
}

#[test]
fn a_first_receipt_that_is_no_start_receipt_is_one_error() {
    let mut unsigned = Till::with_sales(2);
    unsigned.receipts[0].clone_from(&Till::default().outage(Till::null).receipts[0]);
    let audited = audit(&unsigned);
    assert_eq!((errors(&audited), warnings(&audited)), (vec![("start.unsigned", 1)], vec![]));

    let mut sale = Till { total: 700, ..Till::default() };
    assert_eq!(errors(&audit(sale.sales(3))), [("start.not_null", 1)]);
}

#[test]
fn a_changed_receipt_earns_no_warning_about_the_counter() {
    let mut start = Till::with_sales(0);
    edit_payload(&mut start.receipts[0], 3, "7");
    let audited = audit(&start);
    assert_eq!((errors(&audited), warnings(&audited)), (vec![("signature.invalid", 1)], vec![]));

    let mut till = Till::with_sales(5);
    edit_payload(&mut till.receipts[2], 4, "2024-05-14T08:00:00");
    edit_payload(&mut till.receipts[3], 5, "?");
    let audited = audit(&till);
    assert_eq!(errors(&audited), [("signature.invalid", 3), ("format.amount", 4)]);
    assert_eq!(warnings(&audited), []);
}

#[test]
fn a_faulty_receipt_may_have_been_the_null_receipt_after_an_outage() {
    let mut changed = Till::with_sales(1);
    changed.outage(|till| till.sales(1)).sales(1);
    let mut unreadable = changed.clone();
    edit_payload(&mut changed.null().receipts[4], 5, "1,00");
    assert_eq!(errors(&audit(&changed)), [("signature.invalid", 5)]);
    unreadable.sale_with(0, |draft| draft.amounts[0] = "?".into());
    assert_eq!(errors(&audit(&unreadable)), [("format.amount", 5)]);
}

#[test]
fn a_faulty_receipt_in_an_earlier_audit_does_not_excuse_the_null_receipt() {
    let mut till = Till::with_sales(1);
    let state = audit(till.outage(|till| till.sale_with(5, |draft| draft.time = "?".into()))).state;
    let later = export_of(None, &till.sales(2).receipts[3..]);
    let audited = try_audit(&[later], &keys(till.keys()), |all| all.state = state).unwrap();
    assert_eq!(errors(&audited), [("outage.no_null", 2)]);
}

#[test]
fn a_copy_does_not_shift_the_position_of_a_repeated_number() {
    let mut till = Till::with_sales(3);
    till.sale_with(5, |draft| draft.number = "4".into());
    till.receipts.insert(2, till.receipts[1].clone());
    let audited = audit(&till);
    assert_eq!(errors(&audited), [("chain.duplicate", 3), ("sequence.number", 6)]);
    says(&audited, "sequence.number", &["used at position 5"]);
}

#[test]
fn a_register_that_signs_and_chains_the_padded_text_has_made_one_mistake() {
    let mut till = Till::default();
    for cents in [0, 1, 2] {
        let jws = till.sale(cents).receipts.pop().unwrap();
        let input = format!("{}==", jws.rsplit_once('.').unwrap().0);
        till.receipts.push(format!("{input}.{}", BASE64URL.encode(&till.device.sign(&input))));
    }
    assert_eq!(errors(&audit(&till)), [("signature.method", 1)]);

    let mut till = Till::with_sales(1);
    till.with_signature(|signature| Device::in_der(&signature));
    let with_line_end = chain_value(format!("{}\n", till.receipts[1]));
    till.sale_with(5, |draft| draft.chain = with_line_end);
    assert_eq!(errors(&audit(&till)), [("signature.length", 2), ("chain.input", 3)]);
}
