//! Which of the keys at hand a receipt is checked with.

use serde_json::{Value, json};
use tillseal_core::crypto::KeyBasis;
use tillseal_core::report::{Language, Verdict};
use tillseal_core::rksv::Keys;
use tillseal_testkit::{Device, Till, edit_payload, export_of};

use crate::authority::{export, namesake, vouching};
use crate::harness::{
    as_ministry, audit_with, errors, keys, only_error, says, try_audit, warnings,
};

fn closed(sales: usize) -> Till {
    let mut till = Till { device: Device::new("U:ATU12345678-K1"), ..Till::default() };
    till.null().sales(sales);
    till
}

fn change_first(till: &mut Till, count: usize) {
    till.receipts[..count].iter_mut().for_each(|receipt| edit_payload(receipt, 5, "99,00"));
}

#[test]
fn the_users_certificate_comes_before_one_of_the_export_with_its_serial() {
    let registered = Till::default().device;
    let mut till = Till { device: namesake(&registered, "forger"), ..Till::default() };
    let keys = vouching(&till, &[&registered.certificate()]);
    let export = till.null().sales(1).export();
    for trust in [false, true] {
        let audited = try_audit(&[&export], &keys, |it| it.trust_export_certificates = trust);
        assert_eq!(audited.unwrap().report.verdict, Verdict::Invalid);
    }
}

#[test]
fn of_two_certificates_with_one_serial_the_signatures_pick_theirs() {
    let till = Till::with_sales(1);
    let (own, other) = (till.device.certificate(), namesake(&till.device, "other").certificate());
    for files in [[&own[..], &other], [&other[..], &own]] {
        let audited = audit_with(export_of(None, &till.receipts), &vouching(&till, &files));
        assert_eq!(audited.report.verdict, Verdict::Valid);
    }
}

#[test]
fn a_bare_key_is_found_although_the_first_receipts_were_changed() {
    for (sales, changed) in [(1, 1), (2, 2), (5, 3)] {
        let mut till = closed(sales);
        change_first(&mut till, changed);
        let audited = audit_with(till.export(), &vouching(&till, &[&till.device.public_key()]));
        assert_eq!(only_error(&audited, "signature.invalid", 1, &[]).count, changed as u64);
        assert!(warnings(&audited).iter().all(|(code, _)| *code == "chain.hidden_gap"));
        assert_eq!(audited.summary.counts.bad_signatures, changed as u64);
    }
}

#[test]
fn unsigned_receipts_do_not_use_up_the_trials_of_bare_keys() {
    let mut till = Till { device: Device::new("U:ATU12345678-K1"), ..Till::default() };
    let keys = vouching(&till, &[&till.device.public_key()]);
    till.null().down = true;
    for number in 2..310 {
        till.device.serial = format!("U:ATU12345678-K{number}");
        till.sales(1);
    }
    (till.device.serial, till.down) = ("U:ATU12345678-K999".into(), false);
    assert_eq!(audit_with(till.null().export(), &keys).report.verdict, Verdict::Valid);
}

#[test]
fn a_certificate_in_the_next_group_tells_the_changed_receipts_from_the_only_sound_one() {
    let mut till = Till::with_sales(4);
    change_first(&mut till, 4);
    let export = export(&[(&[], &[], &till.receipts), (&till.device.certificate(), &[], &[])]);
    let audited =
        try_audit(&[export], &vouching(&till, &[]), |it| it.trust_export_certificates = true);
    let counts = audited.unwrap().summary.counts;
    assert_eq!((counts.bad_signatures, counts.good_signatures), (4, 1));
}

#[test]
fn a_key_id_is_compared_with_its_capitals() {
    let till = closed(1);
    let audited = audit_with(till.export(), &keys(till.keys().replace("-K1", "-k1")));
    assert_eq!(audited.report.verdict, Verdict::Incomplete);
}

#[test]
fn a_device_that_only_an_outage_names_is_listed_without_signatures() {
    let (mut till, spare) = (Till::with_sales(1), Device::new("77"));
    till.outage(|till| till.sale_with(100, |draft| draft.serial = "77".into())).null();
    let keys = vouching(&till, &[&till.device.certificate(), &spare.certificate()]);
    let used = audit_with(export_of(None, &till.receipts), &keys).summary.keys;
    let used: Vec<_> = used.iter().map(|key| (&key.serial[..], key.basis, key.receipts)).collect();
    assert_eq!(used, [("5ae957ba", KeyBasis::User, 3), ("77", KeyBasis::User, 0)]);
}

#[test]
fn for_an_outage_the_ministry_takes_a_damaged_entry_but_not_null() {
    let mut till = Till::with_sales(1);
    till.outage(|till| till.sale_with(100, |draft| draft.serial = "77".into())).null();
    let mut file: Value = serde_json::from_str(&till.keys()).unwrap();
    let damaged = json!({"id": "77", "signatureDeviceType": "CERTIFICATE", "signatureCertificateOrPublicKey": "AAAA"});
    for (entry, verdict) in [(damaged, Verdict::Valid), (json!(null), Verdict::Invalid)] {
        file["certificateOrPublicKeyMap"]["77"] = entry;
        let keys = keys(file.to_string());
        assert_eq!(audit_with(till.export(), &keys).report.verdict, Verdict::Valid);
        assert_eq!(as_ministry(till.export(), &keys), verdict);
    }
}

#[test]
fn a_missing_key_is_explained_by_what_was_passed() {
    const CAUSES: [&str; 5] =
        ["another key under", "only after", "no P-256 key", "without an id", "At hand"];
    let (till, other) = (Till::with_sales(1), Device::new("77"));
    let mut on_other_curve = till.device.certificate();
    let curve = on_other_curve.windows(4).position(|oid| oid == b"\x3d\x03\x01\x07").unwrap();
    on_other_curve[curve + 3] = 6;
    for (files, expected) in [
        (&[][..], &[][..]),
        (&[&on_other_curve[..]][..], &["no P-256 key"][..]),
        (&[&other.public_key()[..]], &["without an id", "At hand"]),
        (&[&other.certificate()[..]], &["At hand"]),
        (&[closed(0).keys().as_bytes()], &["At hand"]),
    ] {
        let audited = audit_with(export_of(None, &till.receipts), &vouching(&till, files));
        let message = says(&audited, "key.missing", &[]).message(Language::English);
        let given: Vec<_> = CAUSES.into_iter().filter(|cause| message.contains(cause)).collect();
        assert_eq!((&given[..], errors(&audited)), (expected, vec![]), "{message}");
    }
}

#[test]
fn ten_thousand_serials_are_the_limit_also_across_certificates_and_for_spellings_of_one() {
    let naming = |serial: fn(usize) -> String| {
        let mut till = Till { down: true, ..Till::default() };
        (0..10_001).for_each(|at| _ = till.sale_with(0, |draft| draft.serial = serial(at)));
        till.receipts
    };
    let different = naming(|at| at.to_string());
    let spellings = naming(|at| (0..14).map(|bit| ['a', 'A'][(at >> bit) & 1]).collect());
    let certificate = Device::new("7fffff").certificate();
    for (receipts, split) in [(different, 5000), (spellings, 0)] {
        let groups =
            [(&[][..], &[][..], &receipts[..split]), (&certificate, &[], &receipts[split..])];
        let refusal = try_audit(&[export(&groups)], &Keys::new(), |_| {}).unwrap_err();
        assert!(refusal.to_string().contains("10000 different serials"), "{refusal}");
    }
}
