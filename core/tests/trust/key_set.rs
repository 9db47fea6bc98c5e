//! What `Keys` keeps of the files that it is given.

use data_encoding::HEXLOWER;
use serde_json::json;
use tillseal_core::crypto::{Certificate, KeyBasis};
use tillseal_core::report::Verdict;
use tillseal_core::rksv::{AesKey, ContainerKey, Keys};
use tillseal_testkit::{BASE64, Device, Till, export_of};
use x509_cert::der::{Decode, Encode};

use crate::authority::{Authority, ECDSA_WITH_SHA256, der, namesake, vouching};
use crate::harness::{audit_with, says, warnings};

fn aes_keys(keys: &Keys) -> Vec<String> {
    keys.aes_keys().map(|key| key.to_base64().to_string()).collect()
}

fn container(aes_key: &str) -> Vec<u8> {
    json!({ "base64AESKey": aes_key }).to_string().into()
}

#[test]
fn setting_an_aes_key_replaces_the_others() {
    let mut keys = Keys::new();
    keys.add_aes_key_file(&[1; 32]).unwrap();
    keys.set_aes_key_file(&[2; 32]).unwrap();
    assert_eq!(aes_keys(&keys), [BASE64.encode(&[2; 32])]);
    keys.set_aes_key(AesKey::from_bytes(&[3; 32]));
    assert_eq!(aes_keys(&keys), [BASE64.encode(&[3; 32])]);
}

#[test]
fn an_aes_key_is_kept_once_however_it_is_spelt_and_so_is_each_damaged_one() {
    let till = Till::with_sales(1);
    let keys = vouching(&till, &[&container(&HEXLOWER.encode(&till.aes_key))]);
    assert_eq!(aes_keys(&keys), [BASE64.encode(&till.aes_key)]);

    for (second, count) in [("AAAA", 1), ("AAAAAAAA", 2)] {
        let mut keys = Keys::new();
        keys.add(&container("AAAA")).and_then(|_| keys.add(&container(second))).unwrap();
        assert_eq!(says(&audit_with(till.export(), &keys), "key.aes_length", &[]).count, count);
    }
}

#[test]
fn how_a_container_spells_its_aes_key_is_no_matter_when_only_that_is_taken() {
    let (till, mut keys) = (Till::with_sales(1), Keys::new());
    keys.add_aes_key_file(&container(&HEXLOWER.encode(&till.aes_key))).unwrap();
    keys.add(&till.device.certificate()).unwrap();
    assert_eq!(warnings(&audit_with(till.export(), &keys)), []);
}

#[test]
fn a_short_aes_key_is_taken_only_from_a_file_that_was_passed_as_one() {
    let mut till = Till::default();
    till.aes_key.truncate(16);
    let (file, mut keys) = (BASE64.encode(&till.aes_key), Keys::new());
    assert_eq!(keys.add(file.as_bytes()).unwrap_err().code(), "key.aes_length");
    keys.add_aes_key_file(file.as_bytes()).unwrap();
    assert_eq!(
        audit_with(till.null().sales(2).export(), &keys).report.turnover_cents,
        Some(till.total)
    );
}

#[test]
fn a_registers_own_key_counts_unless_a_container_has_a_key_for_its_serial() {
    let till = Till::with_sales(1);
    let listing = |device| Till { device, ..Till::default() }.keys();
    for (file, verdict) in [
        (BASE64.encode(&till.aes_key), Verdict::Valid),
        (listing(Device::new("77")), Verdict::Valid),
        (till.keys().replace("MIIB", "MIIC"), Verdict::Valid),
        (listing(namesake(&till.device, "registered")), Verdict::Invalid),
    ] {
        let mut keys = vouching(&till, &[file.as_bytes()]);
        let own = ContainerKey::from_der(&till.device.certificate()).unwrap();
        keys.add_own(&till.device.serial.parse().unwrap(), own);
        let audited = audit_with(export_of(None, &till.receipts), &keys);
        assert_eq!(
            (audited.report.verdict, audited.summary.keys[0].basis),
            (verdict, KeyBasis::User),
            "{file}"
        );
    }
}

#[test]
fn a_file_is_noted_once() {
    let mut keys = Keys::new();
    ["a", "b", "a"].into_iter().for_each(|name| keys.note_file(name, b"key"));
    assert_eq!(keys.files().len(), 2);
}

#[test]
fn a_hundred_different_revocation_lists_are_taken_and_no_more() {
    let (root, mut keys) = (Authority::new("01", "Root"), Keys::new());
    let list = |reason| root.list(&[(&root.device, "200101000000Z", reason)]);
    assert!(!keys.has_revocation_lists());
    (0..100).chain([0]).for_each(|reason| keys.add_revocation_list(&list(reason)).unwrap());
    assert!(keys.has_revocation_lists());
    assert_eq!(keys.add_revocation_list(&list(100)).unwrap_err().code(), "input.limit");
}

#[test]
fn a_certificate_may_have_64_kib() {
    let small = x509_cert::Certificate::from_der(&Device::new("01").certificate()).unwrap();
    let body = small.tbs_certificate().to_der().unwrap();
    for (size, is_read) in [(65_536, true), (65_537, false)] {
        // Two heads of four bytes: the certificate's and the signature's.
        let signature = vec![0; size - body.len() - ECDSA_WITH_SHA256.len() - 8];
        let large = der(0x30, &[&body, ECDSA_WITH_SHA256, &der(0x03, &[&signature])]);
        assert_eq!((large.len(), Certificate::from_der(&large).is_ok()), (size, is_read));
    }
}
