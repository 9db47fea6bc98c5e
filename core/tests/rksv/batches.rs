//! Exports of several batches, and the threads that work on them.

use std::sync::Mutex;

use tillseal_core::crypto::{Task, Workers};
use tillseal_core::report::{Language, Verdict};
use tillseal_core::rksv::{Audit, Keys, RksvOptions, Row};
use tillseal_core::verify::Audited;
use tillseal_testkit::{BASE64, Device, Till, export_of, sha256};

use crate::harness::{audit, audit_with, errors, keys, says};

/// Starts a thread for each of the last tasks, and loses the first.
struct Unreliable;

impl Workers for Unreliable {
    fn run(&self, tasks: Vec<Task<'_>>) {
        let queue = Mutex::new(tasks.into_iter().skip(1).rev());
        let next = || queue.lock().unwrap().next();
        std::thread::scope(|scope| {
            for _ in 0..3 {
                scope.spawn(|| std::iter::from_fn(next).for_each(|task| task()));
            }
        });
    }
}

/// Long receipts fill a batch with few signatures.
fn long_winded() -> Till {
    let mut till = Till { register_id: "K".repeat(800), ..Till::default() };
    till.null();
    till
}

fn hash_twice(till: &mut Till) {
    let jws = till.receipts.last().unwrap();
    let signature = till.device.sign(sha256(jws.rsplit_once('.').unwrap().0));
    till.with_signature(|_| signature);
}

fn damage(till: &mut Till) {
    till.with_signature(|signature| [&signature[..63], &[signature[63] ^ 1]].concat());
}

#[test]
fn neither_threads_nor_chunks_change_the_report_or_the_rows() {
    let mut till = long_winded();
    damage(till.sales(700));
    hash_twice(till.sales(700));
    till.sales(700).receipts.remove(1800);
    let (export, keys) = (till.export(), keys(till.keys()));
    let run = |workers: Option<&dyn Workers>, chunk_size| {
        let (mut rows, mut options) = (Vec::<Row>::new(), RksvOptions::default());
        options.workers = workers;
        options.on_row = Some(Box::new(|row| rows.push(row.clone())));
        let mut audit = Audit::new(&keys, options).unwrap();
        export.as_bytes().chunks(chunk_size).for_each(|chunk| audit.push(chunk).unwrap());
        let audited = audit.finish().unwrap();
        (errors(&audited), Audited::from(audited).json(Language::English), rows)
    };
    let alone = run(None, usize::MAX);
    assert_eq!(
        alone.0,
        [("signature.invalid", 701), ("signature.method", 1401), ("chain.broken", 1801)]
    );
    assert!(alone.2.iter().map(|row| row.jws.as_ref().unwrap()).eq(&till.receipts));
    assert!(alone == run(Some(&Unreliable), 1000));
}

#[test]
fn receipts_of_several_batches_wait_for_their_certificate_in_order() {
    let mut till = long_winded();
    let first = till.sales(1700).receipts.len();
    let late = format!(
        r#"{{"Belege-kompakt":{},"Zertifizierungsstellen":[],"Signaturzertifikat":"{}"}}"#,
        serde_json::json!(till.receipts),
        BASE64.encode(&till.device.certificate()),
    );
    till.device = Device::new("0badcafe");
    let second = export_of(Some(&till.device.clone()), &till.sales(20).receipts[first..]);
    let export = second.replacen('[', &format!("[{late},"), 1);
    let mut keys = Keys::new();
    keys.set_aes_key_file(&till.aes_key).unwrap();
    let audited = audit_with(&export, &keys);
    assert_eq!((audited.report.verdict, errors(&audited)), (Verdict::Incomplete, vec![]));
    assert_eq!(audited.summary.counts.good_signatures, 1721);
    assert_eq!(audited.report.turnover_cents, Some(till.total));
    let flawed = export.replace(r#"[],"Belege"#, r#"["AAAA"],"Belege"#);
    let audited = audit_with(flawed, &keys);
    assert_eq!(says(&audited, "certificate.group", &["Group 2 "]).receipt, Some(1702));
}

#[test]
fn a_mistake_that_was_found_once_is_named_after_the_search_has_given_up() {
    let mut till = Till::with_sales(1);
    (0..49).for_each(|_| damage(till.sales(1)));
    hash_twice(till.sales(1));
    (0..30).for_each(|_| damage(till.sales(1)));
    (0..30).for_each(|_| hash_twice(till.sales(1)));
    let audited = audit(&till);
    assert_eq!(says(&audited, "signature.method", &[]).count, 31);
    assert_eq!(audited.summary.counts.bad_signatures, 110);
}

#[test]
fn the_first_receipt_of_an_unknown_key_is_judged_by_those_of_a_later_batch() {
    let mut till = long_winded();
    let keys = keys(till.sales(39).keys());
    till.device = Device::new("0badcafe");
    let (first, rest) = till.sales(4).receipts.split_at(41);
    let group = |receipts: &[String]| {
        let receipts = serde_json::json!(receipts);
        format!(r#"{{"Signaturzertifikat":"","Belege-kompakt":{receipts}}}"#)
    };
    let counts = |empty_groups: usize| {
        let groups = [vec![group(first)], vec![group(&[]); empty_groups], vec![group(rest)]];
        let export = format!(r#"{{"Belege-Gruppe":[{}]}}"#, groups.concat().join(","));
        audit_with(export, &keys).summary.counts
    };
    assert_eq!(counts(1500), counts(0));
}
