//! A cause is named where the data singles it out, and nowhere else.

use tillseal_core::report::{Language, Verdict};
use tillseal_core::rksv::{Audited, Keys};
use tillseal_testkit::{BASE64, Till, chain_value, export_of, sha256};

use crate::harness::{audit, audit_with, errors, keys, only_error, says};

/// A register that books `amounts`, and whose counter shows what `write` makes of the total.
fn writing(counter_bytes: usize, amounts: &[i64], mut write: impl FnMut(i128) -> i128) -> Audited {
    let mut till = Till { counter_bytes, ..Till::default() };
    till.null();
    for cents in amounts {
        let plain = write(till.total + i128::from(*cents)).to_be_bytes();
        let counter = till.next_counter(&plain[16 - counter_bytes..]);
        till.sale_with(*cents, |draft| draft.counter = Some(counter));
    }
    audit(&till)
}

/// The total is negative at positions 3 to 6 and at 9.
const DIP: [i64; 9] = [1000, -7600, 400, 0, 300, 9000, 100, -5000, 8000];

#[test]
fn a_counter_that_goes_wrong_below_zero_is_one_error_with_its_cause() {
    type Write = fn(i128) -> i128;
    let cases: [(usize, Write, &str); 7] = [
        (5, |total| (total as u32).into(), "unsigned 32-bit"),
        (8, |total| (total as u32).into(), "unsigned 32-bit"),
        (8, |total| total.rem_euclid(1 << 40), "unsigned 40-bit"),
        (16, |total| (total as u64).into(), "unsigned 64-bit"),
        (8, i128::abs, "absolute value"),
        (8, |total| total.max(0), "writes zero"),
        (8, |total| if total < 0 { 1 << 63 | -total } else { total }, "sign bit"),
    ];
    for (counter_bytes, write, words) in cases {
        let audited = writing(counter_bytes, &DIP, write);
        let finding = only_error(&audited, "counter.mismatch", 3, &[words]);
        assert_eq!(finding.positions, [3..=6, 9..=9], "{words}");
        assert_eq!(audited.report.turnover_cents, Some(6200));
    }
}

#[test]
fn a_register_that_goes_on_from_zero_is_one_error() {
    let mut lost = 0;
    let audited = writing(8, &[1000, -7600, 400, -900, 50], |total| {
        lost = total.min(lost);
        total - lost
    });
    only_error(&audited, "counter.mismatch", 3, &["writes zero"]);
}

#[test]
fn a_total_that_overflows_32_bits_is_named() {
    let audited = writing(8, &[2_000_000_000, 200_000_000, 5], |total| (total as i32).into());
    only_error(&audited, "counter.mismatch", 3, &["only 32 bits"]);
}

#[test]
fn a_counter_that_lags_is_told_from_an_amount_that_is_left_out() {
    let mut before = 0;
    let lagging = writing(8, &[100, 250, 70, 0, 31], |total| std::mem::replace(&mut before, total));
    assert_eq!(only_error(&lagging, "counter.mismatch", 2, &["before it adds"]).count, 4);
    let frozen = writing(8, &[100, 250, 70], |_| 0);
    assert_eq!(only_error(&frozen, "counter.mismatch", 2, &["Betrag-Satz-Normal out"]).count, 3);
}

#[test]
fn a_counter_that_several_habits_would_explain_names_none() {
    let audited = writing(8, &[-500], |_| 0);
    let message = only_error(&audited, "counter.mismatch", 2, &[]).message(Language::English);
    assert!(message.ends_with("a difference of 5.00 EUR."), "{message}");
}

/// Three unsigned sales at positions 4 to 6 and a null receipt, of which those in `frozen` are
/// chained to the last signed receipt.
fn with_outage(frozen: &[u64]) -> Till {
    let mut till = Till::with_sales(2);
    let last_signed = chain_value(&till.receipts[2]);
    for position in 4..=7 {
        till.down = position < 7;
        till.sale_with(if till.down { 500 } else { 0 }, |draft| {
            if frozen.contains(&position) {
                draft.chain = last_signed.clone();
            }
        });
    }
    till.sales(2);
    till
}

#[test]
fn a_chain_that_stands_still_in_an_outage_is_named() {
    for frozen in [&[5, 6, 7][..], &[5, 6], &[7]] {
        let audited = audit(&with_outage(frozen));
        let finding = only_error(&audited, "chain.frozen", frozen[0], &["unsigned receipts"]);
        assert_eq!(finding.count, frozen.len() as u64);
    }
    only_error(&audit_with(with_outage(&[5, 6, 7]).export(), &Keys::new()), "chain.frozen", 5, &[]);
}

#[test]
fn an_unsigned_receipt_that_was_slipped_in_is_no_frozen_chain() {
    let mut till = Till::with_sales(2);
    let mut forger = till.clone();
    forger.outage(|till| till.sale_with(900, |draft| draft.number = "X".into()));
    till.sales(2).receipts.insert(3, forger.receipts[3].clone());
    let audited = audit(&till);
    let message = only_error(&audited, "chain.broken", 5, &["forks"]).message(Language::English);
    assert!(!message.contains("backup"), "{message}");
}

#[test]
fn a_break_gives_the_dates_on_both_sides() {
    let mut till = Till::with_sales(1);
    till.sales(3).at("2024-05-20T08:00:00").sales(1).receipts.drain(2..5);
    only_error(&audit(&till), "chain.broken", 3, &["2024-05-14T09:01:00 and 2024-05-20T08:00:00"]);
}

#[test]
fn without_the_counter_many_breaks_are_not_blamed_on_the_register() {
    let halved = Vec::from_iter(Till::with_sales(20).receipts.into_iter().step_by(2));
    let audited = audit_with(export_of(None, &halved), &Keys::new());
    assert_eq!(errors(&audited), [("chain.broken", 2)]);
}

#[test]
fn sales_rewritten_as_unsigned_leave_the_verdict_open() {
    let mut till = Till::with_sales(0);
    till.outage(|till| till.sale(100).sale(250));
    let audited = audit(&till);
    assert!(says(&audited, "outage.unsigned_tail", &[": 2, for 3.50 EUR"]).incomplete);
    assert_eq!(audited.report.verdict, Verdict::Incomplete);
    assert_eq!(crate::harness::as_ministry(till.export(), &keys(till.keys())), Verdict::Valid);
}

#[test]
fn the_next_counter_tells_which_habit_it_was_and_that_explains_a_later_one() {
    let mut shown = [0, 350, 350].into_iter();
    let lagging = writing(8, &[100, 250, 70], |_| shown.next().unwrap());
    assert_eq!(only_error(&lagging, "counter.mismatch", 2, &["before it adds"]).count, 2);
    let skipping = writing(8, &[100, 250], |total| total - 100);
    only_error(&skipping, "counter.mismatch", 2, &["Betrag-Satz-Normal out"]);
}

#[test]
fn a_counter_that_stays_at_zero_while_the_total_falls_is_one_error() {
    let audited = writing(8, &[1000, -7600, -400, 9000], |total| total.max(0));
    assert_eq!(only_error(&audited, "counter.mismatch", 3, &["writes zero"]).count, 2);
}

#[test]
fn no_habit_is_named_that_does_not_give_every_counter_found() {
    let mut shown = [0, 7].into_iter();
    for audited in [
        writing(8, &[70_000], |total| total % (1 << 16)),
        writing(8, &[70_000], |total| -total),
        writing(8, &[100, 250], |_| shown.next().unwrap()),
    ] {
        let message = only_error(&audited, "counter.mismatch", 2, &[]).message(Language::English);
        assert!(!message.contains("The register"), "{message}");
    }
}

#[test]
fn an_unsigned_receipt_shows_a_habit_that_is_known_or_that_no_forger_would_cause() {
    let mut till = Till::with_sales(1);
    till.train(77).total += 77;
    till.outage(|till| till.sales(1)).null();
    only_error(&audit(&till), "counter.mismatch", 4, &["adds training receipts"]);

    let mut till = Till::with_sales(0);
    for down in [false, true] {
        till.down = down;
        till.sale_with(700, |draft| draft.amounts[1] = "0,50".into());
    }
    till.down = false;
    let audited = audit(till.null());
    assert_eq!(only_error(&audited, "counter.mismatch", 2, &["Ermaessigt-1 out"]).count, 2);
}

#[test]
fn a_chain_over_any_padded_or_respelt_jws_is_named() {
    let till = Till::with_sales(1);
    let (input, signature) = till.receipts[1].rsplit_once('.').unwrap();
    // The payload has 98 bytes, and so one character of padding.
    for hashed in [format!("{input}=.{signature}=="), format!("{input}=.{signature}")] {
        let audited = audit(till.clone().sale_with(5, |draft| draft.chain = chain_value(hashed)));
        only_error(&audited, "chain.input", 3, &["JWS padded"]);
    }
    let mut respelt = till.clone();
    respelt.receipts[1] = format!("{input}.{}", signature.replace('-', "+").replace('_', "/"));
    only_error(&audit(respelt.sales(1)), "chain.input", 3, &["standard base64 alphabet"]);
}

#[test]
fn a_known_mistake_in_the_start_value_is_an_error_even_without_keys() {
    let digest = sha256("Bü1");
    let in_hex = format!("{:08X}", u32::from_be_bytes(*digest.first_chunk().unwrap()));
    for (chain, words) in [
        (BASE64.encode("Bü1\0\0\0\0".as_bytes()), "not hashed"),
        (BASE64.encode("Bü1    ".as_bytes()), "not hashed"),
        (chain_value("B?1"), "in ASCII"),
        (BASE64.encode(&digest[24..]), "last 8 bytes"),
        (BASE64.encode(in_hex.as_bytes()), "hexadecimal digits"),
    ] {
        let mut till = Till { register_id: "Bü1".into(), ..Till::default() };
        till.sale_with(0, |draft| draft.chain = chain);
        only_error(&audit_with(till.export(), &Keys::new()), "start.chain", 1, &[words]);
    }
}
