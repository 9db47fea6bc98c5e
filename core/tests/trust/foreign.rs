//! Key files and certificates of another register.

use tillseal_core::report::{Language, Verdict};
use tillseal_core::rksv::{AesKey, Keys};
use tillseal_testkit::{BASE64URL_NOPAD, Device, Till, edit_payload, export_of, qr_text, sha256};

use crate::authority::{namesake, vouching};
use crate::harness::{
    as_ministry, audit_with, errors, keys, only_error, says, try_audit, warnings,
};

const KEY_ID: &str = "U:ATU12345678-K1";

fn register(serial: &str, seed: &str, sales: usize) -> Till {
    let mut till =
        Till { device: Device::new(seed), aes_key: sha256(seed).into(), ..Till::default() };
    till.device.serial = serial.into();
    till.null().sales(sales);
    till
}

#[test]
fn another_registers_key_file_is_called_that() {
    let (own, other) = (register("77", "own", 3), register("78", "other", 0));
    for (export, code) in
        [(own.export(), "key.unvouched"), (export_of(None, &own.receipts), "key.missing")]
    {
        let audited = audit_with(export, &keys(other.keys()));
        says(&audited, code, &["\"77\"", "another register"]);
        says(&audited, "key.unused", &["A key file", "fits no receipt", "\"78\""]);
        assert_eq!(audited.report.verdict, Verdict::Incomplete);
    }
}

#[test]
fn a_certificate_with_another_serial_is_said_to_fit_no_receipt() {
    let (till, other) = (Till::with_sales(1), Device::new("78").certificate());
    let own = till.device.certificate();
    for (input, files, verdict) in [
        (qr_text(&till.receipts[1]), &[&other[..]][..], Verdict::Incomplete),
        (till.export(), &[&other], Verdict::Incomplete),
        (till.export(), &[&other, &own, &own], Verdict::Valid),
    ] {
        let audited = audit_with(input, &vouching(&till, files));
        says(&audited, "key.unused", &["A certificate", "fits no receipt", "\"78\"", "TEST till"]);
        assert_eq!(audited.report.verdict, verdict);
    }
}

#[test]
fn another_closed_systems_key_under_the_same_id_blames_no_receipt() {
    let other = register(KEY_ID, "other", 0);
    for (sales, counter_bytes) in [(0, 8), (3, 8), (3, 5), (1300, 8)] {
        let mut own = Till { counter_bytes, ..register(KEY_ID, "own", 0) };
        own.receipts.clear();
        own.null().sales(sales);
        let audited = audit_with(own.export(), &keys(other.keys()));
        says(&audited, "key.missing", &["another key under this id", "another register"]);
        assert_eq!(errors(&audited), []);
        assert_eq!(as_ministry(own.export(), &keys(other.keys())), Verdict::Invalid);

        for files in [[&own, &other], [&other, &own]] {
            let mut keys = Keys::new();
            files.iter().for_each(|till| keys.add_container(till.keys().as_bytes()).unwrap());
            assert_eq!(audit_with(own.export(), &keys).report.verdict, Verdict::Valid);
        }
    }
}

#[test]
fn without_an_aes_key_the_signatures_show_that_the_listed_key_is_anothers() {
    let (mut own, other) = (register(KEY_ID, "own", 3), register(KEY_ID, "other", 0));
    let public = Keys::new().add(other.keys().as_bytes()).unwrap().public_part.unwrap();
    assert_eq!(audit_with(own.export(), &keys(&public)).report.verdict, Verdict::Incomplete);
    edit_payload(&mut own.receipts[1], 5, "99,00");
    assert_eq!(errors(&audit_with(own.export(), &keys(&public))), [("signature.invalid", 2)]);
}

#[test]
fn a_key_file_whose_aes_key_fits_is_this_registers() {
    let own = register(KEY_ID, "own", 3);
    let registered = Till { aes_key: own.aes_key.clone(), ..register(KEY_ID, "other", 0) };
    assert_eq!(
        errors(&audit_with(own.export(), &keys(registered.keys()))),
        [("signature.wrong_key", 1)]
    );
}

/// The key file without its AES key.
fn public_part(till: &Till) -> String {
    Keys::new().add(till.keys().as_bytes()).unwrap().public_part.unwrap()
}

#[test]
fn a_listed_key_that_has_fitted_stands_against_a_tail_that_shares_another() {
    let (mut own, other) = (register(KEY_ID, "own", 2), register(KEY_ID, "other", 0));
    let files = [public_part(&own), public_part(&other)];
    own.device = namesake(&own.device, "forger");
    own.sales(3);
    for passed in [&files[..1], &files[..]] {
        let passed: Vec<_> = passed.iter().map(String::as_bytes).collect();
        let audited = audit_with(own.export(), &vouching(&own, &passed));
        assert_eq!(errors(&audited), [("signature.invalid", 4)]);
    }
}

#[test]
fn a_listed_key_is_anothers_wherever_the_export_is_cut() {
    let (own, other) = (register(KEY_ID, "own", 3), register(KEY_ID, "other", 0));
    let audit_in = |receipts: &[String], size: usize, listed: &Till| {
        let parts = Vec::from_iter(receipts.chunks(size).map(|part| export_of(None, part)));
        try_audit(&parts, &keys(public_part(listed)), |_| {}).unwrap()
    };
    let mut changed = own.receipts.clone();
    edit_payload(&mut changed[0], 4, "2024-05-01T10:00:00");
    for size in 1..=4 {
        let audited = audit_in(&own.receipts, size, &other);
        assert_eq!((audited.report.verdict, errors(&audited)), (Verdict::Incomplete, vec![]));
        assert_eq!(audited.summary.counts.bad_signatures, 0);
        assert!(audited.summary.keys.iter().all(|key| !key.vouched));
        for listed in [&own, &other] {
            assert_eq!(audit_in(&changed, size, listed).report.verdict, Verdict::Invalid, "{size}");
        }
    }
}

#[test]
fn a_listed_key_stands_once_it_has_signed_even_in_the_wrong_way() {
    let (listed, mut other) = (register(KEY_ID, "listed", 0), register(KEY_ID, "other", 0));
    let (input, _) = listed.receipts[0].rsplit_once('.').unwrap();
    let over_plain_text =
        listed.device.sign(qr_text(&listed.receipts[0]).rsplit_once('_').unwrap().0);
    other.receipts[0] = format!("{input}.{}", BASE64URL_NOPAD.encode(&over_plain_text));
    other.sales(3);
    let parts = [&other.receipts[..1], &other.receipts[1..]].map(|part| export_of(None, part));
    let audited = try_audit(&parts, &keys(public_part(&listed)), |_| {}).unwrap();
    assert_eq!(errors(&audited), [("signature.method", 1), ("signature.invalid", 2)]);
}

#[test]
fn the_own_key_takes_the_place_of_one_that_is_set_aside() {
    let (mut own, other) = (register(KEY_ID, "own", 6), register(KEY_ID, "other", 0));
    let (listed, foreign) = (public_part(&own), public_part(&other));
    let with_bare_key = vouching(&own, &[foreign.as_bytes(), &own.device.public_key()]);
    assert_eq!(audit_with(own.export(), &with_bare_key).report.verdict, Verdict::Valid);

    // The first signatures do not show which of the two listed keys is the right one.
    own.receipts[..3].iter_mut().for_each(|receipt| edit_payload(receipt, 5, "99,00"));
    let audited =
        audit_with(own.export(), &vouching(&own, &[foreign.as_bytes(), listed.as_bytes()]));
    assert_eq!(errors(&audited), [("signature.invalid", 1)]);
    assert!(audited.summary.keys.iter().all(|key| key.vouched));
}

#[test]
fn an_aes_key_that_was_set_apart_does_not_speak_for_the_next_key_file() {
    let (own, mut keys) = (register(KEY_ID, "own", 3), Keys::new());
    keys.set_aes_key(AesKey::from_bytes(&sha256("own")));
    keys.add(public_part(&register(KEY_ID, "other", 0)).as_bytes()).unwrap();
    assert_eq!(audit_with(own.export(), &keys).report.verdict, Verdict::Incomplete);
}

#[test]
fn a_key_file_stands_if_its_aes_key_reads_half_of_the_counters() {
    let mut own = register(KEY_ID, "own", 0);
    let registered = Till { device: namesake(&own.device, "other"), ..own.clone() };
    let noise = own.next_counter(&[0x55; 8]);
    own.sale_with(100, |draft| draft.counter = Some(noise));
    assert_eq!(
        errors(&audit_with(own.export(), &keys(registered.keys()))),
        [("signature.wrong_key", 1)]
    );
}

#[test]
fn a_long_counter_is_no_total_just_because_it_begins_with_zeros() {
    let (mut own, other) = (register(KEY_ID, "own", 0), register(KEY_ID, "other", 0));
    let by_chance = other.encrypt("KASSE-11", &[&[0, 0][..], &sha256("noise")[..14]].concat());
    (own.number, own.receipts) = (0, Vec::new());
    own.sale_with(0, |draft| draft.counter = Some(by_chance));
    assert_eq!(audit_with(own.export(), &keys(other.keys())).report.verdict, Verdict::Incomplete);
}

#[test]
fn a_key_file_is_blamed_for_lacking_a_certificate_only_once_that_counts() {
    let own = register("77", "own", 1);
    let other = Till { device: Device::new("78"), ..own.clone() };
    for (trust, warning) in [(false, ("key.unvouched", 0)), (true, ("key.lookup", 1))] {
        let audited = try_audit(&[own.export()], &keys(other.keys()), |it| {
            it.trust_export_certificates = trust
        });
        assert_eq!(warnings(&audited.unwrap()), [warning]);
    }
}

#[test]
fn a_listed_key_that_fits_once_another_is_set_aside_stands_against_a_forged_head() {
    let (own, other) = (register(KEY_ID, "own", 0), register(KEY_ID, "other", 0));
    let mut till = Till { aes_key: own.aes_key.clone(), ..Till::default() };
    till.device = namesake(&own.device, "forger");
    till.null().sales(2).device = own.device.clone();
    let files = [public_part(&other), public_part(&own)];
    let keys = vouching(&own, &[files[0].as_bytes(), files[1].as_bytes()]);
    let audited = audit_with(till.sales(3).export(), &keys);
    let finding = only_error(&audited, "signature.invalid", 1, &[]);
    assert!(!finding.message(Language::English).contains("recovered"));
}
