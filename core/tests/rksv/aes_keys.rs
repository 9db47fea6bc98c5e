//! A wrong AES key is the user's slip; a wrong counter under the right one is the register's fault.

use std::sync::Mutex;

use tillseal_core::report::{Language, StartCheck, Verdict};
use tillseal_core::rksv::{Audit, AuditState, Audited, Keys, RksvOptions, Row};
use tillseal_testkit::{BASE64, Device, Till, chain_value, export_of, qr_text, sha256};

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

fn with_rows(input: &str, keys: &Keys) -> (Audited, Vec<Row>) {
    let rows = Mutex::new(Vec::new());
    let mut options = RksvOptions::default();
    options.on_row = Some(Box::new(|row| rows.lock().unwrap().push(row.clone())));
    let mut audit = Audit::new(keys, options).unwrap();
    audit.push(input.as_bytes()).unwrap();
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
