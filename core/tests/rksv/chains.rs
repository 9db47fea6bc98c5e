//! What the chain, the order and the times of receipts must show.

use tillseal_core::report::StartCheck;
use tillseal_core::rksv::register::{Duty, State};
use tillseal_core::rksv::{AesKey, Keys};
use tillseal_testkit::{Device, Till, chain_value, edit_payload, export_of, qr_text};

use crate::harness::{NOW, audit, audit_with, errors, keys, only_error, says, warnings};

/// The same register, whose export has the receipts at these positions.
fn picked(till: &Till, positions: &[usize]) -> Till {
    let receipts = positions.iter().map(|position| till.receipts[position - 1].clone()).collect();
    Till { receipts, ..till.clone() }
}

/// Makes a training receipt that the export leaves out, so that the counter does not show the gap.
pub(crate) fn lose_one(till: &mut Till, next: impl FnOnce(&mut Till) -> &mut Till) -> &mut Till {
    let index = till.receipts.len();
    next(till.train(5)).receipts.remove(index);
    till
}

/// A start receipt, and five sales that are each chained to the hash of their own number.
pub(crate) fn wrong_at_every_link() -> Till {
    let mut till = Till::with_sales(0);
    for _ in 0..5 {
        till.sale_with(100, |draft| draft.chain = chain_value(&draft.number));
    }
    till
}

#[test]
fn a_shuffled_stretch_is_one_error() {
    let till = picked(&Till::with_sales(7), &[1, 2, 6, 7, 5, 3, 4, 8]);
    only_error(&audit(&till), "chain.broken", 3, &["out of order: the predecessor"]);
}

#[test]
fn receipts_that_were_slipped_in_do_not_use_up_their_numbers() {
    let mut till = Till::with_sales(2);
    let mut other = till.clone();
    other.train(5);
    for number in ["5", "4"] {
        other.sale_with(9, |draft| draft.number = number.into());
    }
    till.sales(3).receipts.splice(3..3, other.receipts.split_off(4));
    assert_eq!(errors(&audit(&till)), [("chain.broken", 4)]);
}

#[test]
fn a_receipt_out_of_order_is_found_behind_a_thousand_gaps() {
    let mut till = Till::with_sales(0);
    till.down = true;
    for _ in 0..1030 {
        lose_one(&mut till, |till| till.sale(1).sale(1));
    }
    let before = till.receipts.len();
    let tail = till.sales(6).receipts.split_off(before);
    till.receipts.extend([1, 2, 4, 5, 0].map(|index| tail[index].clone()));
    let audited = audit_with(till.export(), &Keys::new());
    assert_eq!(errors(&audited), [("chain.broken", 2), ("chain.broken", before as u64 + 1)]);
    let breaks = audited.report.findings.iter().filter(|one| one.code == "chain.broken");
    assert_eq!(Vec::from_iter(breaks.map(|finding| finding.count)), [1031, 1]);
}

#[test]
fn a_second_start_is_an_error_even_as_a_sale_or_after_a_changed_receipt() {
    let mut second = Till { register_id: "KASSE-2".into(), ..Till::default() };
    second.at("2024-05-14T10:00").sales(2);
    let mut till = Till::with_sales(3);
    till.receipts.extend(second.receipts);
    assert_eq!(errors(&audit(&till)), [("chain.restart", 5)]);
    edit_payload(&mut till.receipts[3], 5, "1,00");
    assert_eq!(errors(&audit(&till)), [("signature.invalid", 4), ("chain.restart", 5)]);
}

#[test]
fn a_changed_receipt_does_not_excuse_a_new_register_id() {
    let mut till = Till::with_sales(2);
    till.register_id = "KASSE-2".into();
    edit_payload(&mut till.sales(2).receipts[2], 5, "1,00");
    assert_eq!(errors(&audit(&till)), [("signature.invalid", 3), ("sequence.register", 4)]);
}

#[test]
fn an_unreadable_chain_value_is_taken_for_right_only_after_a_sound_receipt() {
    let mut till = Till::with_sales(3);
    till.sale_with(100, |draft| draft.chain = "?".into()).sales(1).receipts.remove(3);
    assert_eq!(errors(&audit(&till)), [("format.chain", 4), ("counter.mismatch", 4)]);
    edit_payload(&mut till.receipts[2], 4, "2024-05-14T09:02:30");
    assert_eq!(errors(&audit(&till)), [("signature.invalid", 3), ("format.chain", 4)]);
}

#[test]
fn a_chain_that_is_wrong_everywhere_hides_no_restart_fork_or_later_gap() {
    let mut restarted = wrong_at_every_link();
    restarted.receipts.extend_from_slice(&Till::default().at("2024-05-14T10:00").null().receipts);
    assert_eq!(errors(&audit(&restarted)), [("chain.input", 2), ("chain.restart", 7)]);

    let mut forked = wrong_at_every_link();
    let start = chain_value(&forked.receipts[0]);
    forked.sale_with(100, |draft| draft.chain = start);
    assert_eq!(errors(&audit(&forked)), [("chain.input", 2), ("chain.broken", 7)]);

    let mut mended = wrong_at_every_link();
    lose_one(mended.sales(2), |till| till.sales(1));
    assert_eq!(errors(&audit(&mended)), [("chain.input", 2), ("chain.broken", 9)]);
}

#[test]
fn separate_gaps_without_turnover_are_not_blamed_on_the_hashing() {
    let mut till = Till::with_sales(0);
    for _ in 0..5 {
        lose_one(&mut till, |till| till.sales(2));
    }
    assert_eq!(errors(&audit(&till)), [2, 4, 6, 8, 10].map(|at| ("chain.broken", at)));
}

#[test]
fn changed_receipts_before_a_gap_are_not_blamed_on_the_hashing() {
    let mut till = Till::with_sales(5);
    lose_one(&mut till, |till| till.sales(1));
    for index in 2..5 {
        edit_payload(&mut till.receipts[index], 4, &format!("2024-05-14T09:0{index}:30"));
    }
    assert_eq!(errors(&audit(&till)), [("signature.invalid", 3), ("chain.broken", 7)]);
}

#[test]
fn a_register_that_hashes_wrongly_and_never_adds_has_both_errors() {
    let mut till = Till { total: 5000, ..Till::default() };
    for cents in 1..8 {
        till.total -= i128::from(cents);
        till.sale_with(cents, |draft| draft.chain = chain_value(&draft.number));
    }
    let found = errors(&audit(&till));
    assert!(matches!(found[..], [("chain.broken", 2), ("counter.mismatch", _)]), "{found:?}");
}

#[test]
fn a_receipt_after_a_gap_in_an_outage_is_no_frozen_chain() {
    let mut till = Till::with_sales(1);
    till.outage(|till| lose_one(till, |till| till.sales(1))).null();
    assert_eq!(errors(&audit(&till)), [("chain.broken", 3)]);
}

#[test]
fn only_the_counter_tells_a_frozen_chain_from_an_unsigned_receipt_that_was_slipped_in() {
    let without_keys = |till: &Till| errors(&audit_with(till.export(), &Keys::new()));
    let mut repeating = Till::with_sales(2);
    let last_value = chain_value(&repeating.receipts[1]);
    repeating.outage(|till| till.sale_with(500, |draft| draft.chain = last_value)).null();
    assert_eq!(errors(&audit(&repeating)), [("chain.frozen", 4)]);
    assert_eq!(without_keys(&repeating), [("chain.broken", 4)]);

    let [mut forger, mut signed, mut unsigned] = [2; 3].map(Till::with_sales);
    forger.outage(|till| till.sale_with(900, |draft| draft.number = "X".into()));
    signed.sales(2).receipts.insert(3, forger.receipts[3].clone());
    assert_eq!(without_keys(&signed), [("chain.broken", 5)]);
    unsigned.outage(|till| till.sales(1)).null().receipts.insert(3, forger.receipts[3].clone());
    assert_eq!(errors(&audit(&unsigned)), [("chain.broken", 5)]);

    edit_payload(&mut unsigned.receipts[3], 4, "?");
    assert_eq!(without_keys(&unsigned), [("format.time", 4)]);
}

#[test]
fn a_chain_value_changed_after_signing_is_no_frozen_chain() {
    let mut till = Till::with_sales(2);
    let last_signed = chain_value(&till.receipts[2]);
    till.outage(|till| till.sales(1)).null().sales(1);
    edit_payload(&mut till.receipts[4], 12, &last_signed);
    assert_eq!(errors(&audit(&till)), [("signature.invalid", 5)]);
}

#[test]
fn a_chain_freezes_in_an_excerpt_and_under_a_wrong_key() {
    let mut till = Till::with_sales(1);
    let last_signed = chain_value(&till.receipts[1]);
    till.outage(|till| till.cancel(-5).sale_with(70, |draft| draft.chain = last_signed)).null();
    assert_eq!(errors(&audit(&picked(&till, &[3, 4, 5]))), [("chain.frozen", 2)]);
    till.aes_key.reverse();
    assert_eq!(errors(&audit(&till)), [("chain.frozen", 4)]);
}

#[test]
fn a_take_over_needs_a_last_receipt_that_is_unchanged_and_has_no_successor() {
    let whole = Till::with_sales(5);
    let mut changed = whole.clone();
    edit_payload(&mut changed.receipts[5], 4, "2024-05-14T10:00:00");
    for (till, is_refused) in [
        (picked(&whole, &[4, 5, 6]), false),
        (picked(&whole, &[1, 2, 3, 4, 6, 5]), true),
        (picked(&whole, &[4, 5, 6, 1, 2, 3]), true),
        (changed, true),
    ] {
        let refusal = take_over(&till).err();
        assert_eq!(refusal.is_some(), is_refused, "{refusal:?}");
        assert!(refusal.is_none_or(|text| text.contains("last receipt is in doubt")));
    }
}

fn take_over(till: &Till) -> Result<State, String> {
    let key = AesKey::from_bytes(till.aes_key.first_chunk().unwrap());
    State::take_over(&audit(till), &key, 8, true, NOW).map_err(|error| error.to_string())
}

#[test]
fn a_take_over_owes_the_null_receipt_of_an_outage_until_it_is_made() {
    let owes = |till: &Till| take_over(till).unwrap().due(NOW).contains(&Duty::CollectiveReceipt);
    let mut till = Till::with_sales(1);
    assert!(owes(till.outage(|till| till.sales(1))));
    assert!(owes(till.sales(1)));
    assert!(!owes(till.null()));
}

#[test]
fn a_list_with_a_gap_is_invalid_only_in_the_form_that_the_register_stores() {
    let till = picked(&Till::with_sales(5), &[6, 5, 3, 2]);
    let found = |list: Vec<String>| errors(&audit_with(list.join("\n"), &keys(till.keys())));
    assert_eq!(found(till.receipts.clone()), [("chain.list_gap", 2)]);
    assert_eq!(found(till.receipts.iter().map(|jws| qr_text(jws)).collect()), []);
}

#[test]
fn the_summary_says_whether_an_export_begins_with_its_start_receipt() {
    let start = |till: &mut Till| audit(till.sales(2)).summary.start;
    let with_total = |total| Till { total, ..Till::default() };
    assert_eq!(start(with_total(0).null()), Some(StartCheck::Fits));
    assert_eq!(start(with_total(700).null()), Some(StartCheck::Faulty));
    assert_eq!(
        start(with_total(0).sale_with(0, |draft| draft.amounts[1] = "-0,00".into())),
        Some(StartCheck::Fits)
    );
    assert_eq!(
        start(with_total(0).sale_with(0, |draft| draft.chain = chain_value("x"))),
        Some(StartCheck::Doubtful)
    );
}

#[test]
fn the_time_may_step_back_once_in_each_repeated_hour() {
    let (lawful, wrong) = ("sequence.repeated_hour", "sequence.time");
    let steps = |times: &[&str]| {
        let mut till = Till::with_sales(0);
        times.iter().for_each(|time| _ = till.at(time).null());
        let findings = audit(&till).report.findings.into_iter();
        Vec::from_iter(findings.filter(|one| one.family() == "sequence").map(|one| one.code))
    };
    let [early, late, after] = ["2024-10-27T02:10", "2024-10-27T02:50", "2024-10-27T03:10"];
    assert_eq!(steps(&[late, early, late, early]), [lawful, wrong]);
    assert_eq!(steps(&[after, late, early]), [wrong, lawful]);
    assert_eq!(steps(&[late, early, "2025-10-26T02:50", "2025-10-26T02:10"]), [lawful, lawful]);
    assert_eq!(steps(&["2025-10-26T02:50", early]), [wrong]);
}

#[test]
fn only_a_certificate_that_was_replaced_counts_as_returning() {
    let signed_by = |serials: [&str; 3]| {
        let mut till = Till::default();
        for serial in serials {
            till.device = Device::new(serial);
            till.null();
        }
        audit_with(export_of(None, &till.receipts), &Keys::new())
    };
    assert_eq!(says(&signed_by(["77", "78", "77"]), "certificate.returned", &[]).receipt, Some(3));
    for serials in [["0077"; 3], ["U:ATU12345678-K1", "U:ATU12345678-K2", "U:ATU12345678-K1"]] {
        let findings = signed_by(serials).report.findings;
        assert!(findings.iter().all(|one| one.code != "certificate.returned"), "{serials:?}");
    }
}

#[test]
fn an_excerpt_with_a_gap_is_still_an_excerpt() {
    let audited = audit(&picked(&Till::with_sales(6), &[2, 3, 5, 6]));
    assert_eq!(errors(&audited), [("chain.broken", 3)]);
    assert_eq!(warnings(&audited), [("start.missing", 1)]);
}
