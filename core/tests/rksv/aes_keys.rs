//! A wrong AES key is the user's slip; a wrong counter under the right one is the register's fault.

use std::sync::Mutex;

use tillseal_core::report::{Language, StartCheck, Verdict};
use tillseal_core::rksv::{Audit, AuditState, Audited, Keys, RksvOptions, Row};
use tillseal_testkit::{BASE64, Device, Till, chain_value, export_of, qr_text, sha256};

use crate::counters::{excerpt, export_of_excerpt, sale_holding};
use crate::harness::{
    as_ministry, audit, audit_with, errors, keys, only_error, says, try_audit, warnings,
};

fn till(counter_bytes: usize, sales: usize) -> Till {
    let mut till = Till { counter_bytes, ..Till::default() };
    till.null().sales(sales);
    till
}

/// The key file of `till` with the AES key that `seed` gives.
fn wrong_file(till: &Till, seed: usize) -> String {
    Till { aes_key: sha256(format!("key {seed}")).into(), ..till.clone() }.keys()
}

pub(crate) fn with_rows(input: &str, keys: &Keys) -> (Audited, Vec<Row>) {
    rows_of(&[input], keys)
}

pub(crate) fn rows_of(parts: &[impl AsRef<[u8]>], keys: &Keys) -> (Audited, Vec<Row>) {
    let rows = Mutex::new(Vec::new());
    let mut options = RksvOptions::default();
    options.on_row = Some(Box::new(|row| rows.lock().unwrap().push(row.clone())));
    let mut audit = Audit::new(keys, options).unwrap();
    for part in parts {
        audit.push(part.as_ref()).unwrap();
        audit.end_part("").unwrap();
    }
    (audit.finish().unwrap(), rows.into_inner().unwrap())
}

#[test]
fn a_wrong_key_never_convicts_and_shows_no_counter() {
    for counter_bytes in [5, 6, 8, 16] {
        let till = till(counter_bytes, 3);
        let inputs = [
            till.export(),
            export_of(None, &till.receipts[..1]),
            export_of(None, &till.receipts[1..]),
            export_of(None, &till.receipts[3..]),
            qr_text(&till.receipts[0]),
            qr_text(&till.receipts[2]),
        ];
        for seed in 0..12 {
            for (index, input) in inputs.iter().enumerate() {
                let (audited, rows) = with_rows(input, &keys(wrong_file(&till, seed)));
                let case = format!("{counter_bytes} bytes, key {seed}, input {index}");
                assert_eq!(errors(&audited), [], "{case}");
                assert_eq!(audited.report.turnover_cents, None, "{case}");
                assert!(rows.iter().all(|row| row.counter_cents.is_none()), "{case}");
                // Five bytes of noise can pass for a sale's counter.
                assert!(audited.report.verdict == Verdict::Incomplete || index == 5, "{case}");
                let mut messages =
                    audited.report.findings.iter().map(|f| f.message(Language::English));
                assert!(messages.all(|message| !message.contains("EUR")), "{case}");
            }
        }
        assert_eq!(as_ministry(till.export(), &keys(wrong_file(&till, 0))), Verdict::Invalid);
    }
}

#[test]
fn of_several_keys_the_one_that_fits_is_used() {
    for counter_bytes in [5, 8] {
        let till = till(counter_bytes, 4);
        let checksum = audit(&till).summary.aes_key_checksum;
        for place in [0, 7, 20] {
            let mut all = Keys::new();
            for seed in 0..=20 {
                let file = if seed == place { till.keys() } else { wrong_file(&till, seed) };
                all.add_container(file.as_bytes()).unwrap();
            }
            for (input, verdict) in [
                (till.export(), Verdict::Valid),
                (export_of(None, &till.receipts[2..]), Verdict::Incomplete),
            ] {
                let (audited, rows) = with_rows(&input, &all);
                assert_eq!(audited.report.verdict, verdict);
                assert_eq!(audited.report.turnover_cents, Some(till.total));
                assert_eq!(rows.last().unwrap().counter_cents, Some(till.total));
                assert_eq!(audited.summary.aes_key_checksum, checksum);
                assert!(audited.report.findings.iter().all(|one| one.family() != "counter"));
            }
        }
    }
}

#[test]
fn loose_receipts_of_two_registers_each_find_their_key() {
    let one = till(8, 1);
    let mut other = Till { register_id: "B".into(), aes_key: vec![9; 32], ..Till::default() };
    other.null().sale(777);
    let list = [&one.receipts[1], &other.receipts[1]].map(|jws| qr_text(jws)).join("\n");
    let mut both = keys(one.keys());
    let (audited, rows) = with_rows(&list, &both);
    assert_eq!((audited.report.verdict, rows[1].counter_cents), (Verdict::Valid, None));
    both.add_container(other.keys().as_bytes()).unwrap();
    let counters = Vec::from_iter(with_rows(&list, &both).1.iter().map(|row| row.counter_cents));
    assert_eq!(counters, [Some(one.total), Some(777)]);
}

#[test]
fn the_key_file_of_another_register_is_called_that() {
    let other = Till { device: Device::new("77"), aes_key: vec![9; 32], ..Till::default() };
    let audited = audit_with(till(8, 3).export(), &keys(other.keys()));
    says(&audited, "counter.wrong_key", &["key file of another register"]);
    assert_eq!(audited.report.verdict, Verdict::Incomplete);
}

#[test]
fn a_wrong_counter_under_a_proven_key_is_an_error_wherever_it_stands() {
    for counter_bytes in [5, 8] {
        for spoilt in 0..5 {
            let mut till = Till { counter_bytes, ..Till::default() };
            for index in 0..5 {
                let noise = (index == spoilt).then(|| BASE64.encode(&sha256("x")[..counter_bytes]));
                till.sale_with(index * 100, |draft| draft.counter = noise);
            }
            let mut all = keys(wrong_file(&till, 1));
            all.add_container(till.keys().as_bytes()).unwrap();
            let found = errors(&audit_with(till.export(), &all));
            assert!(
                matches!(found[..], [(code, at)] if code.starts_with("counter.") && at == spoilt as u64 + 1),
                "{counter_bytes} bytes, at {spoilt}: {found:?}"
            );
        }
    }
}

#[test]
fn a_saved_state_remembers_which_key_is_proven() {
    let mut till = till(8, 2);
    let (right, wrong) = (keys(till.keys()), keys(wrong_file(&till, 1)));
    let state = audit(&till).state.unwrap().to_json();
    let resume = |till: &Till, keys| {
        let state = AuditState::from_json(state.as_bytes()).ok();
        try_audit(&[export_of(None, &till.receipts[3..])], keys, |all| all.state = state).unwrap()
    };
    assert_eq!(resume(till.clone().sales(3), &wrong).report.verdict, Verdict::Incomplete);
    till.aes_key.reverse();
    assert_eq!(errors(&resume(till.sales(3), &right)), [("counter.wrong_key", 1)]);
}

#[test]
fn a_known_mistake_proves_the_key_right() {
    type Ids = fn(u64) -> String;
    let mistakes: [(Ids, &str); 3] = [
        (|number| format!("{number}KASSE-1"), "number before the register id"),
        (|number| format!("KASSE-1_{number}"), "a _ between"),
        (|_| "KASSE-1".into(), "register id alone"),
    ];
    for (ids, words) in mistakes {
        let mut till = Till::default();
        for (number, cents, total) in [(1, 0, 0_i64), (2, 500, 500), (3, 70, 570)] {
            let counter = till.encrypt(&ids(number), &total.to_be_bytes());
            till.sale_with(cents, |draft| draft.counter = Some(counter));
        }
        assert_eq!(only_error(&audit(&till), "counter.method", 1, &[words]).count, 3);
        assert_eq!(errors(&audit_with(till.export(), &keys(wrong_file(&till, 1)))), []);
    }

    let key = Till::default().aes_key;
    let mut till = Till { aes_key: BASE64.encode(&key)[..32].into(), ..Till::default() };
    till.null().sales(2).aes_key = key;
    only_error(&audit(&till), "counter.method", 1, &["base64 text"]);
}

#[test]
fn a_short_key_is_an_error_only_if_the_register_uses_it() {
    let mut short = Till { aes_key: vec![5; 16], ..Till::default() };
    short.null().sales(2);
    only_error(&audit(&short), "key.aes_length", 0, &["16 bytes", "It fits the counters"]);
    assert_eq!(as_ministry(short.export(), &keys(short.keys())), Verdict::Valid);

    let (export, mut all) = (till(8, 2).export(), keys(short.keys()));
    let audited = audit_with(&export, &all);
    assert_eq!((errors(&audited), warnings(&audited)), (vec![], vec![("key.aes_length", 0)]));
    assert_eq!(as_ministry(&export, &all), Verdict::Invalid);
    all.add_container(Till::default().keys().as_bytes()).unwrap();
    assert_eq!(audit_with(&export, &all).report.verdict, Verdict::Valid);
}

#[test]
fn a_loose_null_receipt_says_whether_it_is_a_start_receipt() {
    let chained = |number: &str, chain: String| {
        let mut till = Till::default();
        till.sale_with(0, |draft| (draft.number, draft.chain) = (number.into(), chain));
        qr_text(&till.receipts[0])
    };
    let (with_key, mut without) = (keys(Till::default().keys()), Keys::new());
    without.add_certificates(&Till::default().device.certificate()).unwrap();
    let doubtful = (Some(StartCheck::Doubtful), vec![("start.doubtful", 1)]);
    let mut monthly = till(8, 1);
    monthly.null();
    for (code, keys, expected) in [
        (chained("A", chain_value("KASSE-1")), &without, (Some(StartCheck::Fits), vec![])),
        (
            chained("A", chain_value("kasse-1")),
            &without,
            (Some(StartCheck::Faulty), vec![("start.chain", 1)]),
        ),
        (chained("A", chain_value("x")), &with_key, doubtful.clone()),
        (chained("0001", chain_value("x")), &without, doubtful),
        (chained("A", chain_value("x")), &without, (Some(StartCheck::Later), vec![])),
        (qr_text(&monthly.receipts[2]), &with_key, (Some(StartCheck::Later), vec![])),
        (qr_text(&monthly.receipts[1]), &with_key, (None, vec![])),
    ] {
        let (audited, rows) = with_rows(&code, keys);
        assert_eq!((rows[0].start, warnings(&audited)), expected, "{code}");
        assert_eq!(audited.summary.start, rows[0].start);
    }
}

/// `wrong` keys of other registers, and then the right one.
fn right_key_after(wrong: usize) -> Keys {
    let (till, mut all) = (Till::default(), Keys::new());
    for file in (0..wrong).map(|seed| wrong_file(&till, seed)).chain([till.keys()]) {
        all.add_container(file.as_bytes()).unwrap();
    }
    all
}

/// Audits the receipts of `till` from `index` on, after the state that `earlier` has left.
fn resume(earlier: &Audited, till: &Till, index: usize, keys: &Keys) -> Audited {
    let state = earlier.state.clone();
    try_audit(&[export_of(None, &till.receipts[index..])], keys, |all| all.state = state).unwrap()
}

fn has(audited: &Audited, code: &str) -> bool {
    audited.report.findings.iter().any(|finding| finding.code == code)
}

/// Five bytes of noise lie within 2^19 of zero once in a million tries, and half as far for two keys.
#[test]
fn a_counter_is_shown_if_noise_would_fit_so_well_once_in_a_million_tries() {
    for (wrong, limit) in [(0, 1 << 19), (1, 1 << 18)] {
        for (total, is_shown) in [(limit - 1, true), (limit, false)] {
            let mut till = excerpt(5, total - 1);
            till.sale(1);
            for input in [export_of_excerpt(&till), qr_text(&till.receipts[1])] {
                let audited = audit_with(&input, &right_key_after(wrong));
                assert_eq!(audited.report.turnover_cents, is_shown.then_some(total), "{input}");
                assert_eq!(has(&audited, "counter.unconfirmed"), !is_shown, "{total}: {input}");
                assert!(!has(&audited, "counter.wrong_key"), "{total}: {input}");
            }
        }
    }
}

/// Five bytes of noise lie within 2^7 of zero once in four billion tries.
#[test]
fn a_counter_is_held_against_a_receipt_if_noise_would_fit_so_well_once_in_four_billion_tries() {
    for (wrong, limit) in [(0, 1 << 7), (1, 1 << 6)] {
        for (total, is_proven) in [(limit - 1, true), (limit, false)] {
            let mut till = excerpt(5, total);
            sale_holding(till.null(), 1, &[0x55; 5]);
            let audited = audit_with(export_of_excerpt(&till), &right_key_after(wrong));
            let expected = Vec::from_iter(is_proven.then_some(("counter.mismatch", 2)));
            assert_eq!(errors(&audited), expected, "{total}");
        }
    }
}

#[test]
fn a_key_that_is_only_likely_convicts_of_nothing_and_gives_no_total_once_it_is_contradicted() {
    let mut till = excerpt(5, 1 << 18);
    till.null().train(1 << 29).total += 1 << 29;
    let likely = |till: &Till| audit_with(export_of_excerpt(till), &keys(till.keys()));
    let audited = likely(till.sale(100));
    assert_eq!(errors(&audited), []);
    assert_eq!(warnings(&audited), [("start.missing", 1), ("counter.wrong_key", 3)]);

    till.sale(1 << 28).sale(100).receipts.remove(4);
    let audited = likely(&till);
    assert_eq!(
        (errors(&audited), audited.report.turnover_cents),
        (vec![("chain.broken", 4)], None)
    );
}

#[test]
fn what_a_key_that_is_not_proven_makes_of_the_counters_is_never_an_error() {
    let found = |till: &Till| errors(&audit_with(export_of_excerpt(till), &keys(till.keys())));
    let in_euros = ((1_i64 << 36) / 100).to_be_bytes();
    assert_eq!(found(sale_holding(excerpt(5, 1 << 36).null(), 0, &in_euros[3..])), []);
    // Thirteen mistakes are tried, so one of them must fit better than the right way.
    assert_eq!(found(sale_holding(&mut excerpt(5, 0), 100, &[100, 0, 0, 0, 0])), []);

    let mut jumping = excerpt(9, 1 << 69);
    for jump in [0, 1 << 64, (1 << 69) + 1] {
        jumping.total += jump;
        jumping.sale(1);
    }
    assert_eq!(found(&jumping), []);
}

#[test]
fn a_wrong_key_adds_no_error_to_a_repeated_number_or_a_short_counter() {
    let wrong = keys(wrong_file(&Till::default(), 0));
    let mut repeated = till(8, 0);
    repeated.sale_with(0, |draft| draft.number = "1".into());
    assert_eq!(errors(&audit_with(repeated.export(), &wrong)), [("sequence.number", 2)]);

    let audited = audit_with(sale_holding(&mut till(8, 3), 5, &[0; 4]).export(), &wrong);
    let finding = only_error(&audited, "counter.length", 5, &[]);
    assert!(!finding.message(Language::English).contains("decrypts"));
    assert_eq!(warnings(&audited), [("counter.wrong_key", 1)]);
}

#[test]
fn the_ministry_fails_a_wrong_key_only_where_a_counter_contradicts_it() {
    let (till, wrong) = (till(8, 1), keys(wrong_file(&Till::default(), 0)));
    assert_eq!(as_ministry(qr_text(&till.receipts[0]), &wrong), Verdict::Invalid);
    assert_eq!(as_ministry(qr_text(&till.receipts[1]), &wrong), Verdict::Valid);
    // Four bytes of zero do not prove one of two keys, but nor do they contradict it.
    assert_eq!(as_ministry(self::till(4, 0).export(), &right_key_after(1)), Verdict::Valid);
}

#[test]
fn a_key_that_does_not_fit_is_named_with_the_others_that_were_tried() {
    let till = till(8, 2);
    let foreign = Till { device: Device::new("77"), aes_key: vec![9; 32], ..Till::default() };
    let short = Till { aes_key: vec![5; 16], ..Till::default() };
    let message = |others: &[String]| {
        let mut all = keys(wrong_file(&till, 0));
        others.iter().for_each(|file| all.add_container(file.as_bytes()).unwrap());
        let audited = audit_with(till.export(), &all);
        says(&audited, "counter.wrong_key", &["with the IV"]).message(Language::English).to_owned()
    };
    assert!(!message(&[]).contains("any other"));
    assert!(message(&[foreign.keys(), short.keys()]).contains("any other of the 3 keys"));
    assert!(!has(&audit_with(till.export(), &keys(short.keys())), "counter.unconfirmed"));
}

#[test]
fn a_change_of_key_is_an_error_even_if_both_keys_are_given() {
    let mut till = till(8, 2);
    let mut both = keys(till.keys());
    till.aes_key.reverse();
    both.add_container(till.keys().as_bytes()).unwrap();
    assert_eq!(errors(&audit_with(till.sales(3).export(), &both)), [("counter.wrong_key", 4)]);
}

#[test]
fn a_start_counter_that_no_key_reads_is_blamed_on_its_key() {
    let mut till = Till::default();
    sale_holding(&mut till, 0, &[0x55; 8]).sales(2);
    let audited = audit_with(till.export(), &right_key_after(1));
    only_error(&audited, "counter.wrong_key", 1, &["another key or IV"]);
    let checksum = BASE64.encode(&sha256(BASE64.encode(&till.aes_key))[..3]);
    assert_eq!(audited.summary.aes_key_checksum.unwrap(), checksum);

    let mut short = Till { aes_key: vec![5; 16], ..Till::default() };
    sale_holding(&mut short, 0, &[0x55; 8]).sales(2);
    assert_eq!(errors(&audit(&short)), [("key.aes_length", 0), ("counter.start", 1)]);
}

#[test]
fn what_a_wrong_key_read_before_the_right_one_was_found_is_forgotten() {
    let mut till = excerpt(5, 1 << 32);
    let audited = audit_with(export_of_excerpt(till.sales(3)), &right_key_after(1));
    assert_eq!((errors(&audited), audited.report.turnover_cents), (vec![], Some(till.total)));

    // Among sixteen keys a mistake takes three such counters to prove.
    let mut till = excerpt(5, 1 << 32);
    (0..4).for_each(|_| _ = with_swapped_iv(&mut till));
    let audited = audit_with(export_of_excerpt(&till), &right_key_after(15));
    let found = errors(&audited);
    assert!(matches!(found[..], [("counter.method", _)]), "{found:?}");
}

/// A null receipt whose IV has the number before the register id.
fn with_swapped_iv(till: &mut Till) -> &mut Till {
    let plain = &till.total.to_be_bytes()[16 - till.counter_bytes..];
    let counter = till.encrypt(&format!("{}KASSE-1", till.number + 1), plain);
    till.sale_with(0, |draft| draft.counter = Some(counter))
}

#[test]
fn known_mistakes_are_tried_on_the_first_eight_counters() {
    for (noisy, expected) in [(7, vec![("counter.method", 8)]), (8, vec![])] {
        let mut till = excerpt(8, 5000);
        till.aes_key.reverse();
        till.sales(noisy).aes_key.reverse();
        let export = export_of_excerpt(with_swapped_iv(&mut till));
        let mut found = errors(&audit_with(export, &keys(till.keys())));
        found.retain(|(code, _)| *code == "counter.method");
        assert_eq!(found, expected);
    }
}

#[test]
fn a_start_counter_that_is_written_as_text_proves_the_key() {
    let mut till = Till::default();
    let code = qr_text(&sale_holding(&mut till, 0, b"00000000").receipts[0]);
    assert_eq!(errors(&audit_with(code, &keys(till.keys()))), [("counter.start", 1)]);
}

#[test]
fn loose_receipts_of_one_register_confirm_a_key_together_and_for_no_other() {
    let mut one = excerpt(5, 1 << 32);
    one.sale(1).sale(1 << 25);
    let mut other = Till { register_id: "B".into(), ..excerpt(5, 1 << 25) };
    other.sale(1);
    let codes = [&one.receipts[1], &one.receipts[2], &other.receipts[1]].map(|jws| qr_text(jws));
    let (audited, rows) = with_rows(&codes.join("\n"), &keys(one.keys()));
    let counters = Vec::from_iter(rows.iter().map(|row| row.counter_cents));
    assert_eq!(counters, [None, Some(one.total), None]);
    assert_eq!(audited.report.verdict, Verdict::Valid);
    assert!(has(&audit_with(codes[..2].join("\n"), &keys(one.keys())), "counter.unconfirmed"));

    let mut both = keys(one.keys());
    both.add_container(wrong_file(&one, 0).as_bytes()).unwrap();
    assert_eq!(audit_with(&codes[0], &both).report.verdict, Verdict::Valid);
}

#[test]
fn a_key_that_becomes_likely_in_a_chain_confirms_the_counters_before() {
    let mut till = excerpt(5, 1 << 25);
    till.sale(1).sale(1 << 22).sale(1).receipts.remove(2);
    let audited = audit_with(export_of_excerpt(&till), &keys(till.keys()));
    assert_eq!(audited.report.turnover_cents, Some(till.total));
    assert!(!has(&audited, "counter.unconfirmed"));
}

/// Five bytes of noise lie within 2^31 of the counter before once in 256 tries.
#[test]
fn counters_that_lie_further_apart_than_noise_does_once_in_256_tries_confirm_no_key() {
    for (between, is_shown) in [(0x7654_3210, true), (0x8765_4321, false)] {
        let mut till = excerpt(5, 1 << 36);
        (0..12).for_each(|_| till.sale(1).total += between);
        let codes = Vec::from_iter(till.receipts[1..].iter().map(|jws| qr_text(jws)));
        let (_, rows) = with_rows(&codes.join("\n"), &keys(till.keys()));
        assert_eq!(rows[11].counter_cents, is_shown.then_some(till.total - between));
    }
}

#[test]
fn a_state_keeps_neither_a_wrong_key_nor_what_it_made_of_the_counters() {
    let (right, wrong) = (right_key_after(0), keys(wrong_file(&Till::default(), 0)));
    let mut till = excerpt(8, 5000);
    let earlier = audit_with(export_of_excerpt(till.sales(2)), &wrong);
    till.sales(3);
    assert_eq!(errors(&resume(&earlier, &till, 3, &wrong)), []);
    let audited = resume(&earlier, &till, 3, &right);
    assert_eq!(errors(&audited), []);
    says(&audited, "start.earlier_part", &["holds no total"]);
    let keyless = resume(&earlier, &till, 3, &Keys::new());
    assert!(
        !says(&keyless, "start.earlier_part", &[]).message(Language::English).contains("total")
    );
}

#[test]
fn a_state_keeps_the_total_of_an_excerpt_whose_key_is_likely() {
    let (mut till, right) = (excerpt(5, 1 << 18), right_key_after(0));
    let earlier = audit_with(export_of_excerpt(till.null()), &right);
    let cancelled = resume(&earlier, till.clone().cancel(-4), 2, &right);
    assert_eq!(cancelled.report.turnover_cents, Some((1 << 18) - 4));
    till.total += 1;
    let audited = resume(&earlier, till.sales(1), 2, &right);
    assert_eq!(errors(&audited), [("counter.mismatch", 1)]);
    assert!(
        !says(&audited, "start.earlier_part", &[]).message(Language::English).contains("total")
    );
}

#[test]
fn a_state_does_not_take_the_wrong_byte_order_for_the_right_one() {
    let (mut till, right) = (excerpt(8, 0), right_key_after(0));
    let export = export_of_excerpt(sale_holding(&mut till, 1250, &1250_i64.to_le_bytes()));
    let earlier = audit_with(export, &right);
    only_error(&earlier, "counter.method", 1, &["byte order"]);
    sale_holding(&mut till, 1, &1251_i64.to_le_bytes());
    only_error(&resume(&earlier, &till, 2, &right), "counter.method", 1, &["byte order"]);
}

#[test]
fn a_wrong_counter_at_the_head_of_an_excerpt_is_an_error_whichever_key_comes_first() {
    for (counter_bytes, total) in [(8, 5000), (5, 1 << 32)] {
        for noisy in 0..5 {
            let mut till = excerpt(counter_bytes, total);
            till.aes_key.reverse();
            till.sales(noisy).aes_key.reverse();
            till.cancel(-7).train(3).sales(3);
            for wrong in [0, 1, 5] {
                let audited = audit_with(export_of_excerpt(&till), &right_key_after(wrong));
                let found = errors(&audited);
                let case = format!("{counter_bytes} bytes, {noisy} wrong, key {wrong}: {found:?}");
                assert_eq!(found.len(), noisy.min(1), "{case}");
                assert!(found.iter().all(|(code, _)| code.starts_with("counter.")), "{case}");
                assert_eq!(audited.report.turnover_cents, Some(till.total), "{case}");
            }
        }
    }
}

#[test]
fn a_gap_before_the_right_key_is_found_is_no_wrong_counter() {
    for missing in [2, 3] {
        let mut till = excerpt(5, 1 << 32);
        till.sales(1).sale(1 << 32).sale(1 << 32).sales(3).receipts.remove(missing);
        let audited = audit_with(export_of_excerpt(&till), &right_key_after(1));
        assert_eq!(errors(&audited), [("chain.broken", missing as u64)]);
    }
}
