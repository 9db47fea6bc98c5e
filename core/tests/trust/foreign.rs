//! Key files and certificates of another register.

use tillseal_core::report::Verdict;
use tillseal_core::rksv::Keys;
use tillseal_testkit::{Device, Till, edit_payload, export_of, qr_text, sha256};

use crate::authority::vouching;
use crate::harness::{as_ministry, audit_with, errors, keys, says};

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
